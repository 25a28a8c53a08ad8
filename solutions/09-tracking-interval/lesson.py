# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. Tracking intervals
#
# In lesson 8 two families fitted the twenty electronic components well. The Weibull had an AIC of 69.57, and the generalised exponential 70.22. Lower is better, so the Weibull wins. But another twenty components would give other numbers. **Is the Weibull really the closer to the truth, or is its lead just luck?**
#
# The likelihood ratio test of lesson 7 cannot say, since neither family is a special case of the other. Nor do we wish to assume that either is true. We need to know what a difference of AICs estimates, and then to give it a standard error.
#
# **Goals.** In about an hour you will learn to
#
# - measure how far a wrong model lies from the truth;
# - say what a difference of AICs estimates;
# - compute Vuong's test and the tracking interval, for complete and censored data;
# - check an interval's coverage by simulation, and check a published result.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets
from likelab.simulation import simulate

plots.use_style()

# %%
lifetimes = ll.datasets.load("electronic_components").values
n = len(lifetimes)
f = ll.fit(lifetimes, "weibull")
g = ll.fit(lifetimes, "generalized_exponential")
print(f"AIC {f.aic:.2f} against {g.aic:.2f}")

# %% [markdown]
# ## The distance from the truth
#
# Let $f_0$ be the true density, which we never know, and $f$ a model. On one new observation $X$, the model scores a log-likelihood of $\log f(X)$, where the truth would score $\log f_0(X)$. The average shortfall is the **Kullback-Leibler divergence**
#
# $$
# \operatorname{KL}(f_0, f) = E_0 \log\frac{f_0(X)}{f(X)} = \int f_0(x)\log\frac{f_0(x)}{f(x)}\,dx ,
# $$
#
# where $E_0$ is the mean under the truth. It is never negative. To see why, use $\log v \le v - 1$ with $v = f/f_0$: this gives $-\operatorname{KL} \le \int f - \int f_0 = 0$. It is zero only if the model is the truth. It does not depend on the unit of time. It is not symmetric, so it is a distance only in a loose sense.
#
# To practise, we need a truth that we know. Take a gamma distribution with shape 2 and scale 1, and an exponential model with the same mean. We can find the divergence by averaging over many draws, or let the toolkit integrate.

# %%
truth = ll.Distribution("gamma", shape=2, scale=1)
model = ll.Distribution("exponential", scale=2)
x = truth.random(np.random.default_rng(9), 1_000_000)
print(f"by simulation  {np.mean(np.log(truth.pdf(x) / model.pdf(x))):.4f}")
print(f"by integration {ll.kl_divergence(truth, model):.4f}")

# %% [markdown]
# A family is **well specified** if it contains the truth, and **misspecified** if not. Even a misspecified family has a best member. Its parameter is the **pseudo-true value** $\theta_*$, which makes the divergence smallest, or equally makes $E_0\log f(X;\theta)$ largest.
#
# The average log-likelihood $\ell(\theta)/n$ tends to that same mean as the sample grows. So maximum likelihood still works when the model is wrong: $\hat\theta$ tends to $\theta_*$. It is then sometimes called a quasi-maximum likelihood estimate.
#
# **Predict.** The widget fits a Weibull to our gamma truth, with the best scale for each shape. Will the best shape be the gamma's own shape of 2? Can the divergence reach zero?

# %%
widgets.divergence_explorer(truth)

# %% [markdown]
# **What to notice.** The bowl is lowest near a shape of 1.5, and its floor is 0.0068, not zero. No Weibull is this gamma. Yet the best one is so near that it loses only about 0.7 of log-likelihood in 100 observations. A fit to our million draws finds that same member.

# %%
nearest = {family: ll.pseudo_true(truth, family) for family in ("weibull", "lognormal")}
for member in nearest.values():
    print(f"{member}: divergence {ll.kl_divergence(truth, member):.4f}")
print("fitted:", {name: round(value, 3) for name, value in ll.fit(x, "weibull").params.items()})

# %% [markdown]
# Both families are wrong, but the Weibull is less wrong than the lognormal. That is what we shall mean by **closer**.
#
# ## What a difference of AICs estimates
#
# In practice we use the fitted model, not the pseudo-true one. Its **risk** is its divergence from the truth, averaged over the samples that we might have fitted it to. For a family with $d$ parameters,
#
# $$
# \text{risk} \approx \operatorname{KL}\bigl(f_0, f(\cdot\,;\theta_*)\bigr) + \frac{d}{2n}.
# $$
#
# The first term is the price of a wrong family. The second is the price of estimation. Strictly, $d$ stands for the trace of $VJ^{-1}$, where $V$ is the variance of one unit's score and $J$ is its mean curvature. In a well specified family $V = J$ and the trace is $d$. Akaike's approximation uses $d$ in any case.
#
# Can we estimate the risk? Split the divergence in two:
#
# $$
# \operatorname{KL}(f_0, f) = E_0\log f_0(X) - E_0\log f(X).
# $$
#
# For the second part we have $\ell(\hat\theta)/n$, but it flatters the model. The fit does better than $\theta_*$ on its own sample, by about $d/(2n)$, and worse on new data by the same amount. Taking off both gives $(\ell(\hat\theta) - d)/n$, which is $-\text{AIC}/(2n)$.
#
# The first part involves the truth alone, and no model tells us its value. That is why a single AIC means nothing. But it is the same for every model, so it cancels from a difference. For rival fits $f$ and $g$, the difference of risks $\Delta$ is estimated by
#
# $$
# D = \frac{\text{AIC}_f - \text{AIC}_g}{2n} = -\frac{(\ell_f - \ell_g) - (d_f - d_g)}{n}.
# $$
#
# A **negative** $D$ favours $f$. Unlike a difference of AICs, $D$ does not grow with the sample. It is the log-likelihood that we lose on each new observation by using $f$ in place of $g$.
#
# ## A standard error for the difference
#
# The difference $\ell_f - \ell_g$ is a sum with one term for each unit:
#
# $$
# a_i = \log f(x_i;\hat\theta_f) - \log g(x_i;\hat\theta_g).
# $$

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("1.5")
quoted("69.57", f.aic)
quoted("70.22", g.aic)
quoted("0.0068", ll.kl_divergence(truth, nearest["weibull"]))
quoted("0.7", 100 * ll.kl_divergence(truth, nearest["weibull"]))
assert round(nearest["weibull"].params["shape"], 1) == 1.5

# %% alt="A stem for each of the twenty components. Thirteen in the middle point up a little, favouring the Weibull. The four shortest lifetimes point down much further, favouring the generalised exponential."
ax = plots.unit_differences(f, g)
ax.set_xlabel("lifetime")
plt.show()

# %% [markdown]
# Each stem is one component's vote. Thirteen favour the Weibull, but the four shortest lifetimes vote strongly the other way. The whole lead is 0.32, and the shortest lifetime alone is worth $-0.33$. A lead no larger than one vote is not much of a lead.
#
# So $D$ is a mean, apart from its sign and a constant, and we know how to find the standard error of a mean. Estimating the parameters adds little to it, because each log-likelihood is flat at its maximum. With $\bar a$ the mean of the $a_i$, put
#
# $$
# \hat\omega^2 = \frac1n\sum_{i=1}^n (a_i - \bar a)^2 .
# $$
#
# Vuong (1989) showed that the central limit theorem applies, provided that the two pseudo-true densities differ. Then $D$ is roughly normal, with mean $\Delta$ and standard error $\hat\omega/\sqrt n$. **Vuong's test** of the hypothesis that the two models are equally close uses
#
# $$
# z = \frac{(\ell_f - \ell_g) - (d_f - d_g)}{\sqrt n\,\hat\omega} = \frac{-D}{\hat\omega/\sqrt n}.
# $$
#
# At the 5% level it chooses $f$ if $z > 1.96$, chooses $g$ if $z < -1.96$, and otherwise does not choose. An interval says more, since it shows how large the difference may be. The 95% **tracking interval** of Commenges and others (2008) is
#
# $$
# D \pm 1.96\,\frac{\hat\omega}{\sqrt n}.
# $$
#
# It has its own name because its target moves. The difference of risks includes the price of estimation, which shrinks as $n$ grows, and the interval tracks it.

# %%
a = np.log(f.pdf(lifetimes) / g.pdf(lifetimes))
D = -a.mean()  # each model has two parameters, so there is no correction
se = a.std() / np.sqrt(n)
print(f"D = {D:.4f}, interval {D - 1.96 * se:.4f} to {D + 1.96 * se:.4f}, z = {-D / se:.3f}")

# %%
interval = ll.tracking_interval(f, g)
interval

# %%
ll.vuong_test(f, g)

# %% [markdown]
# The interval runs from $-0.072$ to $0.040$, and the p-value is 0.57. We cannot tell which model is closer. That does not show that they are equally close, nor that either fits. We shall come to the warning shortly.
#
# The method can decide when there is something to decide. Here is the Weibull against the inverse Weibull.

# %% tags=["author"]
given("1.96", "-1.96")
quoted("0.32", a.sum())
quoted("-0.33", a[0])
quoted("-0.072", interval.lower)
quoted("0.040", interval.upper)
quoted("0.57", ll.vuong_test(f, g).pvalue)
assert (a > 0).sum() == 13

# %%
ll.tracking_interval(f, ll.fit(lifetimes, "inverse_weibull"))

# %% [markdown]
# ## Under censoring
#
# In a life test that stops at $s$, a survivor's term in the log-likelihood is $\log S(s)$. So its vote is
#
# $$
# a_i = \log S_f(s) - \log S_g(s),
# $$
#
# and all else stays the same. The mean and the variance run over all $n$ units. We call this the **per-unit** variance. Let us try it on the second design of lesson 8, with both models fitted to the censored sample.

# %%
sample = ll.UnifiedHybrid(k=7, r=13, t1=1.9, t2=2.8).apply(lifetimes)
f2, g2 = ll.fit(sample, "weibull"), ll.fit(sample, "generalized_exponential")
y = sample.values
a2 = np.log(np.where(sample.censored, f2.sf(y) / g2.sf(y), f2.pdf(y) / g2.pdf(y)))
print(f"D = {-a2.mean():.4f}, margin {1.96 * a2.std() / np.sqrt(n):.4f}")

# %% [markdown]
# Now all six designs, from the toolkit.

# %%
designs = [(7, 10, 1.9, 2.8), (7, 13, 1.9, 2.8), (7, 17, 1.9, 2.8)]
designs += [(11, 14, 1.7, 2.8), (11, 18, 1.7, 2.6), (16, 19, 1.7, 2.3)]
samples = {"complete": lifetimes}
samples |= {f"case {i}": ll.UnifiedHybrid(*d).apply(lifetimes) for i, d in enumerate(designs, 1)}
pairs = {
    name: (ll.fit(data, "weibull"), ll.fit(data, "generalized_exponential"))
    for name, data in samples.items()
}
ours = {name: ll.tracking_interval(*pair) for name, pair in pairs.items()}

# %% alt="Seven tracking intervals, for the complete data and the six censored cases. All cross zero. The censored ones are shorter and are centred almost on zero."
ax = plots.tracking_intervals(ours)

# %% [markdown]
# All seven contain zero. It may seem odd that less data gives shorter intervals, but the target has changed. A censored comparison judges the models only on what the test can see: the density up to $s$, and the chance of passing $s$. On that range the two fits are almost the same curve. They may still disagree about the tail, and the interval is silent on that.
#
# ## Checking the paper
#
# Sayyareh and Panahi (2018) extended the tracking interval to unified hybrid censoring, and analysed these same seven samples. Their intervals all lie below zero, and they conclude that the Weibull is closer.

# %%
printed = [(-0.0191, -0.0131), (-0.6229, -0.1937), (-0.3770, -0.1639), (-0.3128, -0.1580)]
printed += [(-0.2521, -0.1062), (-0.3816, -0.1673), (-0.2521, -0.1062)]
print(f"{'printed':>22} {'ours':>21}")
for (name, found), (low, high) in zip(ours.items(), printed, strict=True):
    print(f"{name:9} {low:7.4f} to {high:7.4f}    {found.lower:7.4f} to {found.upper:7.4f}")

# %% [markdown]
# When you cannot reproduce a result, suspect your own work first, and then look for a check that depends on neither calculation. An interval has a centre and a width, so take them in turn. Before you read on, work out what difference of log-likelihoods the printed centre of case 1 implies.
#
# **The centre.** For the complete data the printed centre is $-0.0161$, which agrees with our $D$. For case 1 it is $-0.41$, so the Weibull would lead by $20 \times 0.41$, about 8. Is that possible? Both families contain the exponential, at a shape of 1. So the generalised exponential fits at least as well as the exponential does, and the Weibull's lead over it can be no more than its lead over the exponential.

# %%
for (name, data), limits in zip(samples.items(), printed, strict=True):
    most = pairs[name][0].loglik - ll.fit(data, "exponential").loglik
    print(f"{name:9} implied lead {-n * np.mean(limits):5.2f}, largest possible {most:.3f}")

# %% [markdown]
# None of the six censored centres can come from maximised likelihoods of these data. Notice also that cases 4 and 6 are printed with the same interval, though one has 14 failures and the other 16.
#
# **The width.** The paper uses another variance, its formula 3.14. Let $b(x) = \log f(x) - \log g(x)$, and let $m$ units fail. The formula takes the variance of $b$ over all $n$ lifetimes, and adds $(n - m)/n$ times its variance over the $n - m$ hidden ones. That needs the very lifetimes that censoring hid. In a replay like ours we have them, so we can see whether it explains the gap.

# %%
for name, pair in pairs.items():
    found = ll.tracking_interval(*pair, method="paper", complete=lifetimes)
    print(f"{name:9} {found.lower:7.4f} to {found.upper:7.4f}")

# %% [markdown]
# It does not. For complete data it is our own variance, and yet our interval is 19 times as long as the printed one.
#
# > **A note on the source.** The paper's seven intervals for these data do not reproduce, and we do not know why. Its idea, an interval for a difference of risks under censoring, is sound and useful. The paper also analyses 35 measurements on spearmint oil. It does not print them and we found no copy, so we leave that example out.
#
# ## Does the interval cover?
#
# A 95% interval promises to hold its target in 95% of samples. We can test that promise where we know the truth. Draw 400 lifetimes from our gamma distribution, censor them at its median, and compare the lognormal, as $f$, with the Weibull. The target is the difference of their divergences, for data censored at that point.

# %% tags=["author"]
given("3.14")
quoted("-0.0161", np.mean(printed[0]))
quoted("-0.41", np.mean(printed[1]))
quoted("0.41", -np.mean(printed[1]))
quoted("19", (interval.upper - interval.lower) / np.ptp(printed[0]))
assert all(found.lower < 0 < found.upper for found in ours.values())
assert [samples[case].exact.sum() for case in ("case 4", "case 6")] == [14, 16]

# %%
median = truth.quantile(0.5)
risks = [
    ll.kl_divergence(truth, ll.pseudo_true(truth, family, censored_at=median), censored_at=median)
    for family in ("lognormal", "weibull")
]
target = risks[0] - risks[1]
print(f"target {target:.4f}")

# %% [markdown]
# `ll.fit_batch` fits a whole array of samples at once, and `contributions` gives each unit's term of the log-likelihood.


# %%
def trial(rng, size):
    batch = ll.TypeI(median).censor_batch(truth.random(rng, (size, 400)))
    first, second = ll.fit_batch(batch, "lognormal"), ll.fit_batch(batch, "weibull")
    votes = first.contributions(batch) - second.contributions(batch)
    estimate, error = -votes.mean(axis=1), votes.std(axis=1) / np.sqrt(400)
    return {"D": estimate, "se": error, "covers": np.abs(estimate - target) <= 1.96 * error}


study = simulate(trial, 4000, seed=9, progress=False)
study

# %% [markdown]
# The mean of $D$ falls just below the target, by under a tenth of one sample's standard error. The coverage is 91%, a little short of the promise, and the simulation's standard error shows that the shortfall is real.
#
# **Predict.** The widget repeats this study at four sizes, so it takes a few seconds to appear. Will the coverage be better or worse with 50 units? What will formula 3.14 do to the intervals? Then choose coinciding rivals: the truth becomes exponential, and the rivals are the generalised exponential and the Weibull. Will the histogram still look normal?

# %% tags=["author"]
quoted("91%", study.mean["covers"])
assert 0 < target - study.mean["D"] < 0.1 * study.mean["se"]
assert study.mean["covers"] + 4 * study.se["covers"] < 0.95

# %%
widgets.coverage_explorer()

# %% [markdown]
# **What to notice.** With distinct rivals and 50 units, the coverage is only about 84%. It climbs slowly with $n$. Most misses are short intervals on one side: a sample that lacks very early failures has both a low $D$ and a small $\hat\omega$. So treat a narrow verdict from a small sample with care. The option `method="bootstrap"` refits both models to resamples of the units, and gives a second opinion on the standard error.
#
# Formula 3.14 covers almost always, because its intervals are far too long. At $n = 400$ its standard error is about 4 times the real scatter of $D$. It charges for disagreements in the tail that never entered the censored likelihood.
#
# With coinciding rivals the histogram is far from normal, and more data do not cure it.
#
# ### When the rivals coincide
#
# Two families can be **nested**, one inside the other. They can be **separate**, with no member in common, like the lognormal and the Weibull. Or they can **overlap**. The Weibull and the generalised exponential overlap, because both contain the exponential.
#
# If the truth lies in the overlap, both fits tend to the same density. Every vote $a_i$ tends to zero, and so does $\hat\omega$. Then $z$ is a ratio of two vanishing quantities, and its limit is not normal. In the widget the interval covers too often. With unequal numbers of parameters it can err the other way.
#
# Vuong's remedy is to test first whether $n\hat\omega^2$ is larger than two true models would give. The toolkit makes such a check. It warns that the fits **nearly coincide** if the check fails, or if $n\hat\omega^2$ is below 1. For our components $n\hat\omega^2$ is 0.32. That fits with lesson 8, where a constant hazard could not be ruled out. For nested families, use the likelihood ratio test.
#
# The paper's own simulation is of this kind. Its truth is a Weibull with shape 1 and rate 2, which is exponential, so the difference of risks is zero. Let us rerun one design of its Table 1. Here $f$ is the generalised exponential.


# %%
def paper_trial(rng, size):
    scheme = ll.UnifiedHybrid(k=19, r=33, t1=1.5, t2=3)
    batch = scheme.censor_batch(rng.exponential(1 / 2, (size, 50)))
    first, second = ll.fit_batch(batch, "generalized_exponential"), ll.fit_batch(batch, "weibull")
    votes = first.contributions(batch) - second.contributions(batch)
    estimate, margin = -votes.mean(axis=1), 1.96 * votes.std(axis=1) / np.sqrt(50)
    return {"lower": estimate - margin, "upper": estimate + margin}


rerun = simulate(paper_trial, 4000, seed=9, progress=False)
rerun

# %% [markdown]
# The mean interval is about $-0.012$ to $0.012$, centred on zero as it should be. The paper prints 0.037 to 0.076, which favours the Weibull, though both families contain the truth.
#
# Its Tables 3 and 4 replace the fitted Weibull by a fully specified one, with shape 1 and rate 0.5. You can do that by fixing both parameters, as in `ll.fit(data, "weibull", fixed={"shape": 1, "scale": 2})`, and then $d_g = 0$. That model is far from the truth, and we agree with the paper that it loses. The command `likelab tables` reruns all four tables and sets the figures side by side.
#
# ## Back to the question
#
# The Weibull's lead may well be luck. The difference of risks is estimated at $-0.016$ for each component, with a tracking interval from $-0.072$ to $0.040$. The fits are so alike that even this interval is only a rough guide. None of the six censored tests can tell the models apart either.
#
# If the estimates of $D$ and $\omega$ were exactly right, the interval would just exclude zero at $n = (1.96\,\hat\omega/D)^2$, or about 240 components. With twenty, choose between these two on other grounds, and check that your conclusions hold under both.
#
# ## Summary
#
# - The Kullback-Leibler divergence is the log-likelihood that a model loses on each observation. Maximum likelihood finds the member of a family that loses least.
# - A difference of AICs, divided by $2n$, estimates a difference of risks. Its standard error comes from the spread of the units' own differences.
# - An interval that contains zero means that we cannot tell. One that excludes zero names the closer model, which may still be a poor one.
# - The normal limit is slow to arrive, and it fails when the two fits coincide.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 10](../10-cox-test/lesson.ipynb) asks a different question of two separate families: could this one be true, given how well the other fits?
#
# ## References
#
# - Akaike, H. (1973). Information theory and an extension of the maximum likelihood principle. *Second International Symposium on Information Theory*, 267–281.
# - Commenges, D., Sayyareh, A., Letenneur, L., Guedj, J. and Bar-Hen, A. (2008). Estimating a difference of Kullback-Leibler risks using a normalized difference of AIC. *Annals of Applied Statistics* 2, 1123–1142.
# - Kullback, S. and Leibler, R. (1951). On information and sufficiency. *Annals of Mathematical Statistics* 22, 79–86.
# - Sayyareh, A. and Panahi, H. (2018). *Model selection based on tracking interval under unified hybrid censored samples.* It writes $h$ for our true density $f_0$.
# - Vuong, Q. H. (1989). Likelihood ratio tests for model selection and non-nested hypotheses. *Econometrica* 57, 307–333.

# %% tags=["author"]
import re

given("0.037", "0.076", "0.5")
explorer = widgets.coverage_explorer()
quoted("84%", float(re.search(r"([\d.]+)%", explorer.render().readout)[1]) / 100)
readout = explorer.render({"n": 400, "variance": "paper"}).readout
scatter, average = map(float, re.findall(r"0\.\d{4}", readout)[1:])
quoted("4", average / scatter)
quoted("0.32", n * a.var())
quoted("-0.012", rerun.mean["lower"])
quoted("0.012", rerun.mean["upper"])
quoted("-0.016", D)
assert round((1.96 * a.std() / D) ** 2, -1) == 240
