# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Cox's test
#
# On a loom, the warp threads are stretched and released thousands of times, and a broken thread stops the work. In a fatigue experiment, 100 lengths of yarn were stretched again and again until they broke. Engineers describe such lifetimes by a lognormal, a gamma or a Weibull distribution. The three look alike, yet they disagree about the early breaks that matter most. **Do the data rule any of them out, and what share of the yarn breaks within 30 cycles?**
#
# None of the three families is a special case of another, so the test of lesson 7 does not apply. Cox (1961) found a way to repair it.
#
# **Goals.** In about an hour you will learn to
#
# - say why Wilks's theorem fails for separate families;
# - work out what likelihood ratio a model predicts for itself, and test it on that prediction;
# - read the two directions of Cox's test together;
# - measure the test's size and power, and bootstrap it for small or censored samples.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## Three plausible models
#
# The data are the cycles to failure at a strain of 2.3%. We follow the analysis of Assane, Pereira and Pereira (2018).

# %%
yarn = ll.datasets.load("yarn")
n = yarn.n
fits = {name: ll.fit(yarn, name) for name in ("lognormal", "gamma", "weibull")}
for name, fit in fits.items():
    print(f"{name:10} log-likelihood {fit.loglik:.2f}   F(30) = {fit.cdf(30):.3f}")
lognormal, gamma, weibull = fits.values()

# %% alt="A histogram of the yarn lifetimes with three fitted densities. The gamma and Weibull curves are close together. The lognormal has a higher, earlier peak and a longer tail."
ax = plots.density(list(fits.values()), edges=np.arange(0, 851, 50))
ax.set_xlabel("cycles to failure")
plt.show()

# %% [markdown]
# All three follow the histogram tolerably. But look at the left edge, where the lognormal density is slow to leave zero. It expects 1.1% of the yarn to break within 30 cycles, and the Weibull expects 3.3%, three times as much.
#
# The lognormal's log-likelihood is 6.56 below the Weibull's. Is that a lot?
#
# ## Why Wilks's theorem fails
#
# In lesson 7 we would have doubled the difference and looked it up in a chi-square table. That worked because the wider model contained the null model. It could never fit worse, and if the null model was true it gained only a little by chasing noise, whatever the sample size.
#
# Two families $f$ and $g$ are **separate** if a typical member of one is neither a member of the other nor a limit of its members. Write $\ell_f$ and $\ell_g$ for their maximised log-likelihoods. Now the difference $\ell_f - \ell_g$ can have either sign. With two parameters on each side, the degrees of freedom would be zero. And if $f$ is true, $g$ is wrong by a fixed amount and loses a little on every observation. The difference does not settle down. It grows in proportion to $n$.
#
# We can still find its distribution by simulation: draw samples of 100 from a fitted model, and fit both families to each.
#
# **Predict.** Suppose that the yarn really is lognormal. Will the simulated differences centre on zero? Which of the three pairs of models will be the hardest to tell apart?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("2.3%")
quoted("1.1%", lognormal.cdf(30))
quoted("3.3%", weibull.cdf(30))
quoted("6.56", weibull.loglik - lognormal.loglik)

# %%
widgets.cox_explorer(yarn)

# %% [markdown]
# **What to notice.** Each model expects to win, and by a definite margin. A true lognormal would beat the Weibull by about 8. In our sample it loses by more than 6, which lies outside its histogram and well inside the Weibull's. For the gamma and the Weibull the histograms overlap, and the observed value sits comfortably in both.
#
# ## Cox's statistic
#
# That is the whole idea: **compare the likelihood ratio with what the null model predicts for it.** To do so without simulation we need its mean and variance.
#
# Suppose that $f$ is true, with parameter $\theta$. As the sample grows, the fit of the wrong family tends to the **pseudo-true** model $g_\ast$ of lesson 9: the member of $g$ with the highest expected log-density under $f$. One observation $X$ then adds
#
# $$
# D = \log f(X;\theta) - \log g_\ast(X)
# $$
#
# to the difference of log-likelihoods. (The $D$ of lesson 9 was an average with the opposite sign. Here a positive $D$ favours $f$.) Its expectation $\mathrm{E}(D)$ under $f$ is the Kullback-Leibler divergence of $g_\ast$ from $f$, so it is positive. We do not know $\theta$, so we use $\hat\theta$, and subtract the prediction from the observation:
#
# $$
# T = \ell_f - \ell_g - n\,\mathrm{E}_{\hat\theta}(D).
# $$
#
# A sum of $n$ independent copies of $D$ has variance $n \operatorname{Var}(D)$. But $T$ varies less than that. A sample that happens to push the likelihood ratio up may also move $\hat\theta$, and the prediction moves with it. To first order $\hat\theta$ is a linear function of the score, so the part of $D$ that the score can explain cancels. What remains is the residual variance from a regression of $D$ on the score:
#
# $$
# v = \operatorname{Var}(D) - C^\top I^{-1} C .
# $$
#
# Here $I$ is the expected information of one observation, which is the covariance matrix of its score, and the vector $C$ holds the covariances between the score and $D$. It is also the gradient of $\mathrm{E}_\theta(D)$ with respect to $\theta$. Cox showed that if $f$ is true, then in large samples
#
# $$
# T^* = \frac{T}{\sqrt{n v}}
# $$
#
# is standard normal. At the 5% level we reject $f$ if $|T^*| > 1.96$. The sign says more. If $g$ is true, $f$ does worse than it promised and $T^*$ is **negative**. A large **positive** value means that the data depart from $f$ in the direction away from $g$.
#
# ## By hand: lognormal against Weibull
#
# For this pair the expectations have closed forms. Under the lognormal model $\log X = \mu + \sigma Z$, where $Z$ is standard normal. The Weibull log-density is $\log\gamma - \log x + y - e^y$, with $y = \gamma(\log x - \log\beta)$. Since $\mathrm{E}(e^{aZ}) = e^{a^2/2}$, its expectation is
#
# $$
# \log\gamma - \mu + \gamma(\mu - \log\beta) - \exp\{\gamma(\mu - \log\beta) + \gamma^2\sigma^2/2\}.
# $$
#
# Setting both derivatives to zero gives the pseudo-true Weibull: $\gamma = 1/\sigma$ and $\log\beta = \mu + \sigma/2$. Then $y = Z - \tfrac12$, and the parameters drop out of $D$ altogether:
#
# $$
# D = -\tfrac12\log 2\pi - \tfrac12 Z^2 - (Z - \tfrac12) + e^{Z - 1/2}.
# $$
#
# So $\mathrm{E}(D) = 1 - \tfrac12\log 2\pi = 0.0811$. Because this does not depend on $\mu$ or $\sigma$, its gradient $C$ is zero, and a few more normal integrals give $v = \operatorname{Var}(D) = e - \tfrac52 = 0.2183$.

# %%
mean, v = 1 - np.log(2 * np.pi) / 2, np.e - 5 / 2
difference = lognormal.loglik - weibull.loglik
print(f"observed {difference:.2f}, expected {n * mean:.2f}, sd {np.sqrt(n * v):.2f}")
print(f"T* = {(difference - n * mean) / np.sqrt(n * v):.3f}")

# %% [markdown]
# The lognormal falls more than three standard deviations short of its own prediction, and we reject it.
#
# That does not make the Weibull right. It must face its own test, with the roles exchanged. The pseudo-true lognormal simply takes the mean and standard deviation of $\log X$. For a Weibull these are $\mu = \log\beta - 0.5772/\gamma$ and $\sigma = \pi/(\gamma\sqrt6)$, where 0.5772 is Euler's constant. Again the parameters drop out, and this time $\mathrm{E}(D) = 0.0906$ and $v = 0.2834$.

# %%
print(f"T* = {(weibull.loglik - lognormal.loglik - n * 0.0906) / np.sqrt(n * 0.2834):.2f}")

# %% [markdown]
# The Weibull wins by about as much as it said it would.
#
# ## By hand: any pair
#
# For most pairs the integrals are awkward, but we can replace them by averages over one huge sample from the fitted null model. Let us test the gamma against the Weibull. Fitting the Weibull to the huge sample gives the pseudo-true model.

# %% tags=["author"]
given("1.96")
quoted("0.0811", mean)
quoted("0.2183", v)
quoted("0.5772", np.euler_gamma)
backward = ll.cox_test(weibull, lognormal)
quoted("0.0906", backward.expected / n)
quoted("0.2834", backward.deviation**2 / n)
quoted("8", n * mean)

# %%
rng = np.random.default_rng(1)
huge = rng.gamma(gamma.params["shape"], gamma.params["scale"], size=200_000)
nearest = ll.fit(huge, "weibull")
d = np.log(gamma.pdf(huge)) - np.log(nearest.pdf(huge))
print(f"E(D) = {d.mean():.4f}, Var(D) = {d.var():.4f}")

# %% [markdown]
# The gamma's two scores are linear functions of $\log x$ and of $x$, so we regress $D$ on those and a constant.

# %%
design = np.column_stack([np.ones(len(huge)), np.log(huge), huge])
residuals = d - design @ np.linalg.lstsq(design, d)[0]
t = gamma.loglik - weibull.loglik - n * d.mean()
print(f"v = {residuals.var():.4f}, T* = {t / np.sqrt(n * residuals.var()):.2f}")

# %% [markdown]
# For this pair the regression removes only a little of the variance. The gamma passes easily.
#
# ## The same from the toolkit
#
# `ll.cox_test` follows this recipe for any two continuous families. In place of a random sample it uses a quadrature rule, a short list of weighted points that gives the averages almost exactly. Its first argument is the null model, and it shows the reverse test as well.

# %%
ll.cox_test(lognormal, weibull)

# %% [markdown]
# The first row is our calculation by hand. The result holds it as `.difference`, `.expected`, `.statistic` and `.pvalue`, and `.reverse` is the second row.
#
# Each of the two tests can come out significantly negative, not significant, or significantly positive, so there are nine outcomes.
#
# | | $g$'s test negative | $g$'s test not significant | $g$'s test positive |
# |---|---|---|---|
# | **$f$'s test negative** | reject both: the truth may lie between them | choose $g$ | reject both: look beyond $g$ |
# | **$f$'s test not significant** | choose $f$ | the data cannot decide | choose $f$, warily |
# | **$f$'s test positive** | reject both: look beyond $f$ | choose $g$, warily | reject both |
#
# This is what sets Cox's test apart from the AIC and from the tracking interval of lesson 9. Those ask which model is *closer* to the truth, and one of them always is. Cox's test asks of each whether it could *be* the truth, and it can say no to both. Here are all six directions.

# %% alt="A plane with the two Cox statistics as axes and a shaded band along each. The gamma-Weibull pair lies in the central square. Both pairs with the lognormal lie to its left, where only the rival survives."
tests = [ll.cox_test(f, g) for f, g in [(lognormal, weibull), (lognormal, gamma), (gamma, weibull)]]
ax = plots.cox_plane(tests)

# %% [markdown]
# Inside the upright band $f$ survives, and inside the level band $g$ does. The grey words say which models are left. The lognormal is rejected against either rival. The gamma and the Weibull land in the central square: these 100 lifetimes cannot separate them.
#
# ## Checking the published figures
#
# Table 6 of the paper gives the same six statistics.

# %%
printed = [-3.048, -0.549, -3.033, 0.773, 1.016, 0.967]
directions = [each for test in tests for each in (test, test.reverse)]
for test, theirs in zip(directions, printed, strict=True):
    pair = f"{test.null_fit.label} against {test.rival_fit.label}"
    print(f"{pair:27} ours {test.statistic:6.3f} (p = {test.pvalue:.3f})   printed {theirs:6.3f}")

# %% [markdown]
# The middle two agree to every digit, which is good evidence that we have the same data. The first two are close but not equal. Before you read on, think what could cause a small discrepancy in one pair and none in another.
#
# The paper computes this pair from the estimates, by closed forms that are algebraically the same as ours. They multiply small differences by $n$, so they are sensitive to the last digits of what goes in. Below, `t_f` and `t_g` are $T/n$ with the lognormal and the Weibull as the null model, and `near_` marks a pseudo-true value. Let us try exact and rounded estimates.


# %%
def closed_forms(mu, sigma2, scale, shape):
    near_shape, near_log_scale = sigma2**-0.5, mu + sigma2**0.5 / 2
    t_f = shape * np.log(scale) - near_shape * near_log_scale - np.log(shape / near_shape)
    t_f -= mu * (shape - near_shape)
    near_mu, near_sigma2 = np.log(scale) - 0.5772 / shape, 1.6449 / shape**2
    t_g = shape * (mu - near_mu) + np.log(sigma2 / near_sigma2) / 2
    return n * np.array([t_f, t_g]) / np.sqrt(n * np.array([0.2183, 0.2834]))


# %%
(mu, sigma), (shape, scale) = lognormal.arguments, weibull.arguments
print("exact:  ", closed_forms(mu, sigma**2, scale, shape).round(3))
print("rounded:", closed_forms(5.16, 0.59, 247.9, 1.604).round(3))

# %% [markdown]
# > **A note on the source.** The printed −3.048 and −0.549 appear when the estimates are rounded first. The printed gamma-Weibull statistics, 1.016 and 0.967, do not reproduce, and we do not know why. We can check ours in another way. Each model expects to win, and the two tie almost exactly, so both statistics must be negative. None of this changes the paper's conclusions. The lesson for our own work is to round at the end, and only there.
#
# ## Size and power
#
# The normal distribution of $T^*$ is a large-sample result. The **size** of a test is how often it really rejects a true model, and its **power** is how often it rejects a false one. For the lognormal and the Weibull neither depends on the parameters: changing them only shifts and stretches $\log x$, which leaves the likelihood ratio as it was. So one simulation covers every case.
#
# **Predict.** With 20 observations, will the size be above or below 5%? How many observations will you need to reject the wrong model nine times in ten?

# %% tags=["author"]
given("-3.048", "-0.549", "1.016", "0.967")
assert list(closed_forms(5.16, 0.59, 247.9, 1.604).round(3)) == [-3.048, -0.549]
assert 0.8 < residuals.var() / d.var() < 0.99

# %%
widgets.cox_power_explorer()

# %% [markdown]
# **What to notice.** In small samples the null distribution is narrower than the normal curve, so the test rejects a true model well under 5% of the time. It is **conservative**. It is also weak: at $n = 20$ the two histograms overlap so much that the wrong model usually escapes. You need 80 to 100 observations to catch it nine times in ten.
#
# The paper measures the same rates from 500 samples at each size. `ll.cox_statistics` tests a whole table of samples at once, so we can afford 2,000.

# %%
printed_rates = {20: (0.988, 0.160), 60: (0.968, 0.670), 100: (0.964, 0.938)}
for size, (keeps, rejects) in printed_rates.items():
    samples = rng.lognormal(size=(2000, size))
    kept = np.mean(abs(ll.cox_statistics(samples, "lognormal", "weibull")) <= 1.96)
    power = np.mean(abs(ll.cox_statistics(samples, "weibull", "lognormal")) > 1.96)
    print(f"n = {size:3}: keeps the lognormal {kept:.3f} (printed {keeps:.3f}),", end=" ")
    print(f"rejects the Weibull {power:.3f} (printed {rejects:.3f})")

# %% [markdown]
# A rate $p$ from $B$ samples has standard error $\sqrt{p(1-p)/B}$, which is up to 0.022 for the paper and 0.011 for us. By that measure the two studies broadly agree. The command `likelab tables` reruns all of the paper's tables at full size.
#
# ## Small and censored samples
#
# Where the normal limit is poor we can use the parametric bootstrap of lesson 5: draw samples from the fitted null model, and compute $T^*$ for each. Since their distribution is neither centred nor symmetric, the p-value is twice the smaller of the two tail probabilities, or 1 if that is less.
#
# The bootstrap also lets us go beyond the paper, to censored data. Suppose that the experiment had stopped at 300 cycles. Every resample is then censored at 300 too, and the resamples supply the mean and variance as well as the p-value. The toolkit takes this route by itself. For a small complete sample, ask for it with `method="bootstrap"`.

# %% tags=["author"]
quoted("0.022", np.sqrt(0.25 / 500))
quoted("0.011", np.sqrt(0.25 / 2000))

# %%
stopped = yarn.censor(300)
censored = ll.cox_test(ll.fit(stopped, "lognormal"), ll.fit(stopped, "weibull"), seed=1)
censored

# %% [markdown]
# We have hidden the 21 longest lifetimes, and the lognormal is rejected as firmly as before: no resample was as extreme, so its p-value is the smallest that 1,999 resamples can give. The evidence against it does not come from the long tail. It comes from the shortest lifetimes. Three threads broke within 20 cycles, where the fitted lognormal expects 0.24 of a thread.
#
# ## Where the test does not apply
#
# Cox's test needs separate families. If $f$ is a special case of $g$, then $g_\ast$ is $f$ itself, $D$ is zero, and $T^*$ would be $0/0$. The gamma and the Weibull come near this trouble when their shapes are close to 1, since both contain the exponential. The test also needs the mean and variance of $D$ to exist, and a heavy-tailed null model can make them infinite. The toolkit refuses such cases, and says why.

# %% tags=["author"]
quoted("21", stopped.censored.sum())
quoted("0.24", n * lognormal.cdf(20))
assert (yarn.values <= 20).sum() == 3 and censored.pvalue <= tests[0].pvalue
assert censored.statistic < censored.null_distribution.min()

# %%
for null in ("exponential", "loglogistic"):
    try:
        ll.cox_test(ll.fit(yarn, null), weibull)
    except ll.DataError as error:
        print(error, end="\n\n")

# %% [markdown]
# ## Back to the question
#
# The data rule out the lognormal, with $p = 0.002$ against either rival. They cannot choose between the gamma and the Weibull. That does not prove either of them true. Cox's test notices only those departures that change how a model fares against its rival, so the checks of lesson 5 are still worth making.
#
# The two survivors put the share of yarn that breaks within 30 cycles at 2.2% and 3.3%, and each of those figures has its own sampling error. The lognormal's 1.1% now looks too hopeful. It is awkward to be left with two answers and no way to combine them. The next lesson offers one.
#
# ## Summary
#
# - For separate families the log-likelihood ratio is not chi-square. It is roughly normal, with a mean that grows with $n$.
# - Cox's $T^*$ is the observed ratio less the null model's prediction, in standard deviations. A negative value points towards the rival.
# - Test in both directions. The verdict may be one model, both or neither.
# - In small samples the test is conservative and has little power. Bootstrap it there, and for censored data.
#
# | name | symbol | lognormal against Weibull | Weibull against lognormal |
# |---|---|---|---|
# | expected gain for each unit | $\mathrm{E}(D)$ | 0.0811 | 0.0906 |
# | variance for each unit | $v$ | 0.2183 | 0.2834 |
# | statistic for the yarn | $T^*$ | −3.139 | −0.469 |
#
# Now try the [exercises](exercises.ipynb). Then [lesson 11](../11-bayesian-evidence/lesson.ipynb) weighs all three families at once.
#
# ## References
#
# - Assane, C. C., Pereira, B. de B. and Pereira, C. A. de B. (2018). Model choice in separate families: a comparison between the FBST and the Cox test. *Communications in Statistics - Simulation and Computation*. doi:10.1080/03610918.2018.1458139. Lessons 10 and 11 follow it.
# - Cox, D. R. (1961). Tests of separate families of hypotheses. *Proceedings of the 4th Berkeley Symposium* 1, 105–123.
# - Cox, D. R. (1962). Further results on tests of separate families of hypotheses. *Journal of the Royal Statistical Society B*, 406–424.
# - Pereira, B. de B. (1978). Empirical comparisons of some tests of separate families of hypotheses. *Metrika* 25, 219–234. The closed forms.
# - Quesenberry, C. P. and Kent, J. (1982). Selecting among probability distributions used in reliability. *Technometrics* 24, 59–65. The yarn data.

# %% tags=["author"]
quoted("0.002", tests[0].pvalue)
quoted("0.002", tests[1].pvalue)
quoted("2.2%", gamma.cdf(30))
quoted("-3.139", tests[0].statistic)
quoted("-0.469", tests[0].reverse.statistic)
