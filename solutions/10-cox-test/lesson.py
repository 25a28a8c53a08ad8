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
# Yarn is the thread from which cloth is made. A weaving machine stretches and releases each thread thousands of times, and a broken thread stops the work. In an experiment, 100 pieces of yarn were stretched again and again until they broke. One stretch is called a cycle. Engineers describe such lifetimes by a lognormal, a gamma or a Weibull distribution. The three look alike, but they disagree about the early breaks, which matter most. **Do the data reject any of them, and what share of the yarn breaks within 30 cycles?**
#
# The three families are non-nested, so the test of lesson 7 does not apply. Cox (1961) found a way to adapt it.
#
# **Time.** About 85 minutes, with a break marked after 55. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - say why Wilks's theorem fails for non-nested families;
# - work out what log-likelihood ratio a model predicts for itself, and test it on that prediction;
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
# Each value is the number of cycles until a piece broke, when it was stretched by 2.3% of its length.

# %%
yarn = ll.datasets.load("yarn")
n = yarn.n
fits = {name: ll.fit(yarn, name) for name in ("lognormal", "gamma", "weibull")}
for name, fit in fits.items():
    print(f"{name:10} log-likelihood {fit.loglik:.2f}   F(30) = {fit.cdf(30):.3f}")
lognormal, gamma, weibull = fits.values()

# %% name="densities" alt="A histogram of the yarn lifetimes with three fitted densities. The gamma and Weibull curves are close together. The lognormal has a higher, earlier peak and a longer tail."
ax = plots.density(list(fits.values()), edges=np.arange(0, 851, 50))
ax.set_xlabel("cycles to failure")
plt.show()

# %% [markdown]
# All three follow the histogram fairly well. But look at the left edge, where the lognormal density stays near zero for longer. It expects 1.1% of the yarn to break within 30 cycles, and the Weibull expects 3.3%, three times as much.
#
# The lognormal's log-likelihood is 6.56 below the Weibull's. Is that a lot?
#
# ## Why Wilks's theorem fails
#
# In lesson 7 we would have doubled the difference and looked it up in a chi-square table. That worked because the wider model contained the null model. It could never fit worse, and if the null model was true it gained only a little, from fitting random noise, whatever the sample size.
#
# Now take two non-nested families $f$ and $g$. In the words of lesson 7, the lognormal and the Weibull are *separate*: they have no member in common. So are the lognormal and the gamma. The gamma and the Weibull *overlap*, because both contain the exponential. But the yarn is far from exponential, so for these data they behave like separate families.
#
# Write $\ell_f$ and $\ell_g$ for the maximised log-likelihoods. The difference $\ell_f - \ell_g$ can now have either sign. With two parameters on each side, the degrees of freedom would be zero. And if $f$ is true, $g$ is wrong by a fixed amount and loses a little on every observation. So the difference does not stay small. It grows in proportion to $n$.
#
# We can still find its distribution by simulation: draw samples of 100 from a fitted model, and fit both families to each.
#
# **Predict.** Suppose that the yarn really is lognormal. Will the simulated differences have a mean of zero? Which of the three pairs of models will be the hardest to tell apart?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("2.3%")
quoted("1.1%", lognormal.cdf(30))
quoted("3.3%", weibull.cdf(30))
quoted("6.56", weibull.loglik - lognormal.loglik)

# %% name="predictions" tries=[]
widgets.cox_explorer(yarn)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# No. Each model predicts that it will have the higher log-likelihood. If the lognormal were true, it would be ahead of the Weibull by about 8. In our sample it is behind by more than 6. That value lies outside the lognormal's histogram and well inside the Weibull's.
#
# The gamma and the Weibull are the hardest pair. Their histograms overlap, and the observed value is typical of both.
#
# </details>

# %% [markdown]
# ## Cox's statistic
#
# Cox's idea is to **compare the log-likelihood ratio, $\ell_f - \ell_g$, with what the null model predicts for it.** To do so without simulation we need its mean and variance.
#
# Suppose that $f$ is true, with parameter $\theta$. As the sample grows, the fit of the wrong family tends to the **pseudo-true** model $g_\ast$ of lesson 9: the member of $g$ with the highest expected log-density under $f$. One observation $X$ then adds
#
# $$
# a = \log f(X;\theta) - \log g_\ast(X)
# $$
#
# to the difference of log-likelihoods. As in lesson 9, a positive $a$ favours $f$. Its mean $\mathrm{E}(a)$ under $f$ is the Kullback-Leibler divergence of $g_\ast$ from $f$, so it is positive. We do not know $\theta$, so we compute this mean with $\hat\theta$. The null model then predicts that $\ell_f - \ell_g$ will be $n\,\mathrm{E}(a)$.
#
# How far from this prediction can chance take us? A sum of $n$ independent values of $a$ has variance $n \operatorname{Var}(a)$. But the error of the prediction varies less than that. A sample that raises the likelihood ratio by chance may also move $\hat\theta$, and the prediction moves with it. In a large sample $\hat\theta$ is nearly a linear function of the score, so the part of $a$ that the score explains cancels. Subtract from $a$ its best linear prediction from the score, as in a linear regression. What is left, the residual, has the variance
#
# $$
# v = \operatorname{Var}(a) - C^\top I^{-1} C .
# $$
#
# Here $I$ is the expected information of one observation, which is the covariance matrix of its score, and the vector $C$ holds the covariances between the score and $a$. ($C^\top$ is $C$ written as a row.) $C$ is also the gradient of $\mathrm{E}(a)$ with respect to $\theta$. Cox showed that if $f$ is true, then in large samples
#
# $$
# T^* = \frac{\ell_f - \ell_g - n\,\mathrm{E}(a)}{\sqrt{n v}}
# $$
#
# is standard normal. At the 5% level we reject $f$ if $|T^*| > 1.96$. The sign says more. If $g$ is true, $f$ does worse than it predicted and $T^*$ is **negative**. A large **positive** value means that the data differ from $f$, but in the opposite direction from $g$.
#
# ## By hand: lognormal against Weibull
#
# For this pair the expectations have exact formulas. Under the lognormal model $\log X = \mu + \sigma Z$, where $Z$ is standard normal. The Weibull log-density is $\log\gamma - \log x + y - e^y$, with $y = \gamma(\log x - \log\beta)$. Since $\mathrm{E}(e^{\gamma\sigma Z}) = e^{\gamma^2\sigma^2/2}$, its expectation is
#
# $$
# \log\gamma - \mu + \gamma(\mu - \log\beta) - \exp\{\gamma(\mu - \log\beta) + \gamma^2\sigma^2/2\}.
# $$
#
# Setting both derivatives to zero gives the pseudo-true Weibull: $\gamma = 1/\sigma$ and $\log\beta = \mu + \sigma/2$. Then $y = Z - \tfrac12$, and the parameters cancel from $a$:
#
# $$
# a = -\tfrac12\log 2\pi - \tfrac12 Z^2 - (Z - \tfrac12) + e^{Z - 1/2}.
# $$
#
# So $\mathrm{E}(a) = 1 - \tfrac12\log 2\pi = 0.0811$. Because this does not depend on $\mu$ or $\sigma$, its gradient $C$ is zero, and a few more normal integrals give $v = \operatorname{Var}(a) = e - \tfrac52 = 0.2183$.

# %%
mean, v = 1 - np.log(2 * np.pi) / 2, np.e - 5 / 2
difference = lognormal.loglik - weibull.loglik
print(f"observed {difference:.2f}, expected {n * mean:.2f}, sd {np.sqrt(n * v):.2f}")
print(f"T* = {(difference - n * mean) / np.sqrt(n * v):.3f}")

# %% [markdown]
# The observed difference is more than three standard deviations below the lognormal's prediction, so we reject the lognormal.
#
# That does not make the Weibull right. We must test it too, with the roles exchanged. The pseudo-true lognormal simply takes the mean and standard deviation of $\log X$. For a Weibull these are $\mu = \log\beta - 0.5772/\gamma$ and $\sigma = \pi/(\gamma\sqrt6)$, where 0.5772 is Euler's constant, `np.euler_gamma`. Again the parameters cancel, and this time $\mathrm{E}(a) = 0.0906$ and $v = 0.2834$.

# %%
print(f"T* = {(weibull.loglik - lognormal.loglik - n * 0.0906) / np.sqrt(n * 0.2834):.2f}")

# %% [markdown]
# This is between $-1.96$ and 1.96, so the Weibull is not rejected. It is ahead by about as much as it predicted.
#
# ## By hand: any pair
#
# For most pairs the integrals are hard, but we can replace them by averages over one very large sample from the fitted null model. Let us test the gamma against the Weibull. Fitting the Weibull to that sample gives the pseudo-true model.

# %% tags=["author"]
given("1.96")
quoted("0.0811", mean)
quoted("0.2183", v)
quoted("0.5772", np.euler_gamma)
backward = ll.cox_test(weibull, lognormal, method="asymptotic")
quoted("0.0906", backward.expected / n)
quoted("0.2834", backward.deviation**2 / n)
quoted("8", n * mean)

# %%
rng = np.random.default_rng(1)
huge = rng.gamma(gamma.params["shape"], gamma.params["scale"], size=200_000)
nearest = ll.fit(huge, "weibull")
a = np.log(gamma.pdf(huge)) - np.log(nearest.pdf(huge))
print(f"E(a) = {a.mean():.4f}, Var(a) = {a.var():.4f}")

# %% [markdown]
# The gamma's two scores are linear functions of $\log x$ and of $x$, so we regress $a$ on those and a constant. `np.linalg.lstsq` finds the least squares coefficients.

# %%
design = np.column_stack([np.ones(len(huge)), np.log(huge), huge])
residuals = a - design @ np.linalg.lstsq(design, a)[0]
v_gamma = residuals.var()
t_star = (gamma.loglik - weibull.loglik - n * a.mean()) / np.sqrt(n * v_gamma)
print(f"v = {v_gamma:.4f}, T* = {t_star:.2f}")

# %% [markdown]
# For this pair the regression removes only a little of the variance. Again $|T^*|$ is below 1.96, so the gamma is not rejected.
#
# > **Break.** This is a good place to stop. About 30 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## The same from the toolkit
#
# `ll.cox_test` takes the same steps for any two continuous families. In place of a random sample it uses numerical integration, which gives the averages almost exactly. Its first argument is the null model, and it shows the reverse test as well. `method="asymptotic"` asks for the normal limit.

# %%
ll.cox_test(lognormal, weibull, method="asymptotic")

# %% [markdown]
# The first row is our calculation by hand. The result holds $\ell_f - \ell_g$ as `difference`, $n\,\mathrm{E}(a)$ as `expected`, $T^*$ as `statistic`, and the `pvalue`. The second row is `reverse`.
#
# Each $T^*$ can be significantly negative (below $-1.96$), not significant, or significantly positive (above 1.96). So there are nine outcomes.
#
# | | $g$'s test negative | $g$'s test not significant | $g$'s test positive |
# |---|---|---|---|
# | **$f$'s test negative** | reject both: the truth may lie between them | choose $g$ | reject both: look beyond $g$ |
# | **$f$'s test not significant** | choose $f$ | the data cannot decide | choose $f$, with caution |
# | **$f$'s test positive** | reject both: look beyond $f$ | choose $g$, with caution | reject both |
#
# So Cox's test is different from the AIC and from the tracking interval of lesson 9. Those ask only which model is *closer* to the truth, even if both are wrong. Cox's test asks of each whether it could *be* the truth, and it can say no to both. Here are all six directions.

# %% name="plane" alt="A plane with the two Cox statistics as axes and a shaded band along each. The gamma-Weibull pair lies in the central square. Both pairs with the lognormal lie to its left, where only the rival survives."
pairs = [(lognormal, weibull), (lognormal, gamma), (gamma, weibull)]
tests = [ll.cox_test(f, g, method="asymptotic") for f, g in pairs]
ax = plots.cox_plane(tests)

# %% [markdown]
# Inside the vertical band $f$ is not rejected, and inside the horizontal band $g$ is not. The grey words say which models are left. The lognormal is rejected against either rival. The gamma and the Weibull are in the central square: these 100 lifetimes cannot tell them apart.
#
# ## Size and power
#
# The normal distribution of $T^*$ is a large-sample result. The **size** of a test is how often it really rejects a true model, and its **power** is how often it rejects a false one. For the lognormal and the Weibull neither depends on the parameters: changing them only shifts and stretches $\log x$, which leaves the likelihood ratio as it was. So one simulation covers every case.
#
# **Predict.** With 20 observations, will the size be above or below 5%? How many observations will you need to reject the wrong model nine times in ten?

# %% tags=["author"]
assert 0.8 < residuals.var() / a.var() < 0.99 and abs(t_star) < 1.96

# %% name="power" tries=[{"n": 20}, {"n": 80}, {"n": 100}]
widgets.cox_power_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# In small samples the null distribution is narrower than the normal curve, so the test rejects a true model well under 5% of the time. It is conservative. It also has little power: at $n = 20$ the two histograms overlap so much that the wrong model is usually not rejected. You need 80 to 100 observations to reject it nine times in ten.
#
# </details>

# %% [markdown]
# You can run such a study yourself. `ll.cox_statistics` tests a whole table of samples at once, one sample in each row.

# %%
for size in (20, 60, 100):
    samples = rng.lognormal(size=(2000, size))
    true = np.mean(abs(ll.cox_statistics(samples, "lognormal", "weibull")) > 1.96)
    false = np.mean(abs(ll.cox_statistics(samples, "weibull", "lognormal")) > 1.96)
    print(f"n = {size:3}: rejects the true lognormal {true:.3f}, the false Weibull {false:.3f}")

# %% [markdown]
# A rate $p$ from $B$ samples has the standard error $\sqrt{p(1-p)/B}$, which here is at most 0.011.
#
# ## Small and censored samples
#
# Where the normal limit is poor we can use the parametric bootstrap of lesson 5: draw samples from the fitted null model, and compute $T^*$ for each. Their distribution is not symmetric around zero, so we treat each side by itself. On each side, count the $b$ resamples at or beyond the observed value, and compute $(b + 1)/(B + 1)$. The p-value is twice the smaller of the two results, but never more than 1.
#
# The bootstrap also works for censored data. Suppose that the experiment had stopped at 300 cycles. Every resample is then censored at 300 too, and the resamples supply the mean and variance as well as the p-value. If you name no method, the toolkit takes the bootstrap for any small or censored sample.

# %% tags=["author"]
quoted("0.011", np.sqrt(0.25 / 2000))

# %%
stopped = yarn.censor(300)
censored = ll.cox_test(ll.fit(stopped, "lognormal"), ll.fit(stopped, "weibull"), seed=1)
censored

# %% [markdown]
# We have hidden the 21 longest lifetimes, and the lognormal is still rejected. No resample was as extreme as the data, so its p-value is the smallest that 1,999 resamples can give. So the long tail is not needed to reject it. The shortest lifetimes give strong evidence. Three threads broke within 20 cycles, and the fitted lognormal expects only 0.24.
#
# ## Where the test does not apply
#
# Cox's test needs a null model that is not a member of the rival family. If $f$ is nested in $g$, then $g_\ast$ is $f$ itself, $a$ is zero, and $T^*$ would be $0/0$. Overlapping families have the same problem near their overlap: for the gamma and the Weibull, when the shapes are close to 1. The test also needs the mean and variance of $a$ to exist, and a heavy-tailed null model can make them infinite. The toolkit refuses such cases, and says why.

# %% tags=["author"]
quoted("21", stopped.censored.sum())
quoted("0.24", n * lognormal.cdf(20))
assert (yarn.values <= 20).sum() == 3 and censored.pvalue <= tests[0].pvalue
assert censored.statistic < censored.null_distribution.min()

# %%
for null in ("exponential", "loglogistic"):
    try:
        ll.cox_test(ll.fit(yarn, null), weibull, method="asymptotic")
    except ll.DataError as error:
        print(error, end="\n\n")

# %% [markdown]
# ## Back to the question
#
# The data reject the lognormal, with $p = 0.002$ against either rival. They cannot choose between the gamma and the Weibull. That does not prove either of them true. Cox's test notices only errors that change how a model compares with its rival, so the tests of lesson 5 are still useful.
#
# The two remaining models put the share of yarn that breaks within 30 cycles at 2.2% and 3.3%, and each of those figures has its own sampling error. The lognormal's 1.1% now looks too optimistic. We are left with two answers, and the next lesson shows how to combine them.
#
# ## Summary
#
# - For non-nested families the log-likelihood ratio is not chi-square. It is roughly normal, with a mean that grows with $n$.
# - Cox's $T^*$ is the observed log-likelihood ratio minus the null model's prediction, in standard deviations. A negative value points towards the rival.
# - Test in both directions. You may be left with one model, both or neither.
# - In small samples the test is conservative and has little power. Bootstrap it there, and for censored data.
#
# | name | symbol | lognormal against Weibull | Weibull against lognormal |
# |---|---|---|---|
# | expected gain for each unit | $\mathrm{E}(a)$ | 0.0811 | 0.0906 |
# | variance for each unit | $v$ | 0.2183 | 0.2834 |
# | statistic for the yarn | $T^*$ | −3.139 | −0.469 |

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.cox_test??` in a new cell. Find the mean of $a$, the variance $v$, and the statistic.
#
# $$
# v = \operatorname{Var}(a) - C^\top I^{-1} C, \qquad T^* = \frac{\ell_f - \ell_g - n\,\mathrm{E}(a)}{\sqrt{n v}}
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(10)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 11](../11-bayesian-evidence/lesson.ipynb) compares all three families at once.
#
# ## References
#
# - Assane, C. C., Pereira, B. de B. and Pereira, C. A. de B. (2018). Model choice in separate families: a comparison between the FBST and the Cox test. *Communications in Statistics - Simulation and Computation*. doi:10.1080/03610918.2018.1458139. The analysis of the yarn in lessons 10 and 11 comes from it.
# - Cox, D. R. (1961). Tests of separate families of hypotheses. *Proceedings of the 4th Berkeley Symposium* 1, 105–123.
# - Cox, D. R. (1962). Further results on tests of separate families of hypotheses. *Journal of the Royal Statistical Society B*, 406–424.
# - Pereira, B. de B. (1978). Empirical comparisons of some tests of separate families of hypotheses. *Metrika* 25, 219–234. The exact formulas.
# - Quesenberry, C. P. and Kent, J. (1982). Selecting among probability distributions used in reliability. *Technometrics* 24, 59–65. The yarn data.

# %% tags=["author"]
quoted("0.002", tests[0].pvalue)
quoted("0.002", tests[1].pvalue)
quoted("2.2%", gamma.cdf(30))
quoted("-3.139", tests[0].statistic)
quoted("-0.469", tests[0].reverse.statistic)
