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
# In lesson 8 two families fitted the twenty electronic components well. The Weibull had an AIC of 69.57, and the generalised exponential 70.22. Lower is better, so the Weibull is ahead. But another twenty components would give other numbers. **Is the Weibull really closer to the true distribution, or is it ahead by chance?**
#
# The likelihood ratio test of lesson 7 cannot answer, because the two families are not nested. We also do not want to assume that either of them is true. We need to know what a difference of AICs estimates, and then to give it a standard error.
#
# **Time.** About 110 minutes, with a break marked after 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - measure how far a wrong model lies from the truth;
# - say what a difference of AICs estimates;
# - compute Vuong's test and the tracking interval, for complete and censored data;
# - check by simulation how often an interval covers its target, and correct it in a small sample.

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
# Let $f_0$ be the true density, or "the truth", which we never know. Let $f$ be a model. One new observation $X$ has the log-likelihood $\log f(X)$ under the model, and $\log f_0(X)$ under the truth. The average amount that the model loses is the **Kullback-Leibler divergence**
#
# $$
# \operatorname{KL}(f_0, f) = \mathrm{E}_0 \log\frac{f_0(X)}{f(X)} = \int f_0(x)\log\frac{f_0(x)}{f(x)}\,dx ,
# $$
#
# where $\mathrm{E}_0$ is the mean under the truth. The divergence is never negative. To see why, use $\log(f/f_0) \le f/f_0 - 1$, which gives $-\operatorname{KL} \le \int f - \int f_0 = 0$. It is zero only if the model is the truth. It does not depend on the unit of time. It changes if we exchange $f_0$ and $f$, so it is not a distance in the strict sense.
#
# To practise, we need a truth that we know. Take a gamma distribution with shape 2 and scale 1, and an exponential model with the same mean. `ll.Distribution` makes a distribution from given parameters. We can find the divergence by averaging over many draws, or let the toolkit integrate.

# %%
truth = ll.Distribution("gamma", shape=2, scale=1)
model = ll.Distribution("exponential", scale=2)
x = truth.random(np.random.default_rng(9), 1_000_000)
print(f"by simulation  {np.mean(np.log(truth.pdf(x) / model.pdf(x))):.4f}")
print(f"by integration {ll.kl_divergence(truth, model):.4f}")

# %% [markdown]
# A family is **well specified** if it contains the truth, and **misspecified** if not. Even a misspecified family has a best member. Its parameter is the **pseudo-true value** $\theta_*$, which makes the divergence smallest, and so makes $\mathrm{E}_0\log f(X;\theta)$ largest.
#
# The average log-likelihood $\ell(\theta)/n$ tends to that same mean as the sample grows. So maximum likelihood still works when the model is wrong: $\hat\theta$ tends to $\theta_*$. It is then sometimes called a quasi-maximum likelihood estimate.
#
# **Predict.** The widget fits a Weibull to our gamma truth, with the best scale for each shape. Will the best shape be the gamma's own shape of 2? Can the divergence reach zero?

# %% name="divergence" tries=[{"shape": 1.5}, {"shape": 2.0}]
widgets.divergence_explorer(truth)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The divergence is lowest near a shape of 1.5, where it is 0.0068, not zero. No Weibull equals this gamma. But the best one is so close that it loses only about 0.7 of log-likelihood in 100 observations.
#
# </details>

# %% [markdown]
# `ll.pseudo_true` finds the best member of a family. A fit to our million draws finds almost the same Weibull.

# %%
nearest = {family: ll.pseudo_true(truth, family) for family in ("weibull", "lognormal")}
for member in nearest.values():
    print(f"{member}: divergence {ll.kl_divergence(truth, member):.4f}")
print("fitted:", {name: round(value, 3) for name, value in ll.fit(x, "weibull").params.items()})

# %% [markdown]
# Both families are wrong, but the Weibull is less wrong than the lognormal. That is what we mean by **closer**.
#
# ## What a difference of AICs estimates
#
# In practice we use the fitted model, not the pseudo-true one. Its **risk** is its divergence from the truth, averaged over the samples that we might have fitted it to. For a family with $d$ parameters,
#
# $$
# \text{risk} \approx \operatorname{KL}\bigl(f_0, f(\cdot\,;\theta_*)\bigr) + \frac{d}{2n}.
# $$
#
# The first term is the loss from using a wrong family. The second is the loss from estimating its parameters. That term is derived for a well specified family, and Akaike's approximation uses it for a misspecified one too.
#
# Can we estimate the risk? Split the divergence in two:
#
# $$
# \operatorname{KL}(f_0, f) = \mathrm{E}_0\log f_0(X) - \mathrm{E}_0\log f(X).
# $$
#
# We could estimate the second part by $\ell(\hat\theta)/n$, but that is too high. As in lesson 7, the fit does better than $\theta_*$ on its own sample, by about $d/(2n)$, and worse on new data by the same amount. Subtracting both gives $(\ell(\hat\theta) - d)/n$, which is $-\text{AIC}/(2n)$.
#
# The first part involves the truth alone, and no model tells us its value. That is why a single AIC means nothing. But it is the same for every model, so it cancels from a difference. Call two competing fits, or **rivals**, $f$ and $g$. Let $\Delta$ be the risk of $f$ minus the risk of $g$. Its estimate is
#
# $$
# \hat\Delta = \frac{\text{AIC}_f - \text{AIC}_g}{2n} = -\frac{(\ell_f - \ell_g) - (d_f - d_g)}{n}.
# $$
#
# A **negative** $\hat\Delta$ favours $f$. Unlike a difference of AICs, it does not grow with the sample. It estimates the log-likelihood that we lose on each new observation by using $f$ in place of $g$.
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

# %% name="units" alt="A vertical line for each of the twenty components. Thirteen in the middle point up a little, favouring the Weibull. The four shortest lifetimes point down much further, favouring the generalised exponential."
ax = plots.unit_differences(f, g)
ax.set_xlabel("lifetime")
plt.show()

# %% [markdown]
# Each vertical line is one component's $a_i$, and a positive value favours the Weibull. Thirteen are positive, but the four shortest lifetimes strongly favour the other model. The sum is 0.32, and the shortest lifetime alone contributes $-0.33$. So a single observation matters as much as the whole difference.
#
# Apart from its sign and a constant, $\hat\Delta$ is the mean of the $a_i$, and we know how to find the standard error of a mean. Estimating the parameters adds little to it, because each log-likelihood is flat at its maximum. With $\bar a$ the mean of the $a_i$, put
#
# $$
# \hat\omega^2 = \frac1n\sum_{i=1}^n (a_i - \bar a)^2 .
# $$
#
# Vuong (1989) showed that the central limit theorem applies, provided that the two pseudo-true densities differ. Then $\hat\Delta$ is roughly normal, with mean $\Delta$ and standard error $\hat\omega/\sqrt n$. **Vuong's test** of the hypothesis that the two models are equally close uses
#
# $$
# z = \frac{(\ell_f - \ell_g) - (d_f - d_g)}{\sqrt n\,\hat\omega} = \frac{-\hat\Delta}{\hat\omega/\sqrt n}.
# $$
#
# At the 5% level it chooses $f$ if $z > 1.96$, chooses $g$ if $z < -1.96$, and otherwise does not choose. An interval says more, since it shows how large the difference may be. The 95% **tracking interval** of Commenges and others (2008) is
#
# $$
# \hat\Delta \pm 1.96\,\frac{\hat\omega}{\sqrt n}.
# $$
#
# It is a confidence interval whose target $\Delta$ changes with $n$, because the loss from estimation shrinks as $n$ grows. The interval follows, or *tracks*, that target. If it lies completely below zero, we conclude that $f$ is closer. If it lies completely above zero, $g$ is closer. If it contains zero, we cannot tell.

# %%
a = np.log(f.pdf(lifetimes) / g.pdf(lifetimes))
estimate = -a.mean()  # each model has two parameters, so there is no correction
se = a.std() / np.sqrt(n)
print(f"estimate {estimate:.4f}, z = {-estimate / se:.3f}")
print(f"interval {estimate - 1.96 * se:.4f} to {estimate + 1.96 * se:.4f}")

# %%
interval = ll.tracking_interval(f, g, method="per-unit")
interval

# %%
ll.vuong_test(f, g, method="per-unit")

# %% [markdown]
# The interval runs from $-0.072$ to $0.040$, and the p-value is 0.57. We cannot tell which model is closer. That does not show that they are equally close, or that either fits. `method="per-unit"` asks for these textbook formulas, and we explain the warnings later in this lesson. The result holds the `estimate` and its limits `lower` and `upper`, and the option `level=0.9` would give a 90% interval.
#
# A rival may also be fully specified, such as a supplier's claim that the lifetimes are lognormal with $\mu = 3$ and $\sigma = 2$. Fix its parameters with `fixed`. Nothing is then estimated, so $d_g = 0$.

# %% tags=["author"]
given("1.96", "-1.96", "0.9")
quoted("0.32", a.sum())
quoted("-0.33", a[0])
quoted("-0.072", interval.lower)
quoted("0.040", interval.upper)
quoted("0.57", ll.vuong_test(f, g, method="per-unit").pvalue)
assert (a > 0).sum() == 13

# %%
claim = ll.fit(lifetimes, "lognormal", fixed={"mu": 3, "sigma": 2})
against_claim = ll.tracking_interval(f, claim, method="per-unit")
against_claim

# %% [markdown]
# This interval lies completely below zero, which says that the fitted Weibull is closer to the truth than the claim. The warning says that twenty units may be too few for this method, so we will check the result at the end of the lesson.
#
# > **Break.** This is a good place to stop. About 45 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Under censoring
#
# In a life test that stops at $s$, a survivor's term in the log-likelihood is $\log S(s)$. So its difference is
#
# $$
# a_i = \log S_f(s) - \log S_g(s),
# $$
#
# and everything else stays the same. The mean and the variance are taken over all $n$ units, failed or censored. The toolkit calls this the **per-unit** method. Let us try it on the second design of lesson 8, with both models fitted to the censored sample.

# %%
sample = ll.UnifiedHybrid(k=7, r=13, t1=1.9, t2=2.8).apply(lifetimes)
f2, g2 = ll.fit(sample, "weibull"), ll.fit(sample, "generalized_exponential")
y = sample.values
a2 = np.log(np.where(sample.censored, f2.sf(y) / g2.sf(y), f2.pdf(y) / g2.pdf(y)))
print(f"estimate {-a2.mean():.4f}, margin {1.96 * a2.std() / np.sqrt(n):.4f}")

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
intervals = {name: ll.tracking_interval(*pair, method="per-unit") for name, pair in pairs.items()}

# %% name="designs" alt="Seven tracking intervals, for the complete data and the six censored cases. All cross zero. The censored ones are shorter and are centred almost on zero."
ax = plots.tracking_intervals(intervals)

# %% [markdown]
# All seven contain zero. It may seem strange that less data gives shorter intervals, but the target has changed. A censored comparison judges the models only on what the test can see: the density up to $s$, and the chance of passing $s$. On that range the two fits are almost the same curve. They may still disagree about the tail, and the interval says nothing about that.
#
# ## Does the interval cover?
#
# A 95% interval should contain its target in 95% of samples. The share in which it really does is its **coverage**. We can measure it when we know the truth. Draw 400 lifetimes from our gamma distribution, censor them at its median, and compare the lognormal, as $f$, with the Weibull. Both have two parameters, so the terms $d/(2n)$ cancel. The target is then the difference of their divergences, for data censored at that point.

# %% tags=["author"]
assert all(found.lower < 0 < found.upper for found in intervals.values())
assert against_claim.upper < 0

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
    a = first.contributions(batch) - second.contributions(batch)
    estimate, se = -a.mean(axis=1), a.std(axis=1) / np.sqrt(400)
    return {"estimate": estimate, "se": se, "covers": np.abs(estimate - target) <= 1.96 * se}


study = simulate(trial, 4000, seed=9, progress=False)
study

# %% [markdown]
# The mean of the estimates is very close to the target. But the coverage is 91%, and the simulation's standard error shows that the difference from 95% is not just chance.
#
# **Predict.** The widget repeats this study at four sample sizes, so it takes a few seconds to appear. Will the coverage be better or worse with 50 units? Then choose coinciding rivals: the truth becomes exponential, and the rivals are the generalised exponential and the Weibull, which both contain it. Will the histogram still look normal?

# %% tags=["author"]
quoted("91%", study.mean["covers"])
assert 0 < target - study.mean["estimate"] < 0.1 * study.mean["se"]
assert study.mean["covers"] + 4 * study.se["covers"] < 0.95

# %% name="coverage" tries=[{"n": 50}, {"n": 400, "contest": "coinciding"}]
widgets.coverage_explorer(paper=False)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# With distinct rivals and 50 units, the coverage is only about 84%. It rises slowly with $n$. Most of the intervals that miss are short and on the same side: a sample with no very early failures has both a low $\hat\Delta$ and a small $\hat\omega$.
#
# With coinciding rivals the histogram is far from normal, and more data do not help.
#
# </details>

# %% [markdown]
# ### When the rivals coincide
#
# Vuong's test needs non-nested families, and one more condition. Recall from lesson 7 that non-nested families are either *separate*, with no member in common, or *overlapping*. The Weibull and the generalised exponential overlap, because both contain the exponential.
#
# If the truth lies in the overlap, both fits tend to the same density: they **coincide**. Every $a_i$ tends to zero, and so does $\hat\omega$. Then the numerator and the denominator of $z$ both tend to zero, and its limit is not normal. In the widget the interval covers too often. With unequal numbers of parameters it can cover too seldom.
#
# Vuong's solution is to test first whether $n\hat\omega^2$ is larger than two true models would give. The toolkit makes such a check. It warns that the fits **nearly coincide** if the check fails, or if $n\hat\omega^2$ is below 1. For our components $n\hat\omega^2$ is 0.32. That agrees with lesson 8, where the data allowed a constant hazard. For nested families, use the likelihood ratio test.
#
# ## A calibrated interval
#
# The number 1.96 comes from the normal limit, and we have seen that the limit can be poor. We can replace it by simulation, and so get a *calibrated* interval, as in lesson 3.
#
# Suppose for a moment that the fit $f$ is the truth. Then we know $\Delta$. We can draw resamples, fit both models to each, and see which values $(\hat\Delta - \Delta)/\operatorname{se}$ really takes. Its 2.5% and 97.5% quantiles replace $-1.96$ and 1.96. We do the same with $g$ as the truth, and keep the more cautious value on each side. For Vuong's test, the resamples come from a distribution to which both models are equally close.
#
# Here are the textbook and the calibrated results, for the Weibull against three rivals.

# %%
rivals = {"gen. exponential": g, "lognormal": ll.fit(lifetimes, "lognormal"), "the claim": claim}
results = {}
for name, rival in rivals.items():
    for label, method in ("textbook", "per-unit"), ("calibrated", "calibrated"):
        found = ll.tracking_interval(f, rival, method=method, seed=1)
        p = ll.vuong_test(f, rival, method=method, seed=1).pvalue
        results[name, label] = found
        print(f"{name:17}{label:11} {found.lower:6.3f} to {found.upper:6.3f}   Vuong p = {p:.3f}")

# %% tags=["author"]
given("2.5%", "97.5%")
assert [found.upper < 0 for found in results.values()] == [False, False, True, False, True, True]
assert results["lognormal", "calibrated"].upper > 0
pvalues = [ll.vuong_test(f, r, method="calibrated", seed=1).pvalue for r in rivals.values()]
assert [p <= 0.05 for p in pvalues] == [False, False, True]

# %% [markdown]
# Against the lognormal, the conclusion changes. The textbook interval excludes zero, and would tell us that the Weibull is closer. The calibrated interval is wider and contains zero, so twenty lifetimes do not show that. Against the supplier's claim, both methods say that the Weibull is closer. Against the generalised exponential, both say that we cannot tell.
#
# When they disagree, trust the calibrated result. (The calibrated test and interval use different simulations, so they too can disagree in a close case.) The truth may also have a heavier tail than both models, so the toolkit adds the log-logistic as a third truth whenever it fits about as well. If you name no method, the toolkit calibrates whenever the sample is small, and prints the textbook result beside it. The exercises use the textbook method.
#
# ## Back to the question
#
# The Weibull may well be ahead by chance. The difference of risks is estimated at $-0.016$ for each component, with a tracking interval from $-0.072$ to $0.040$. The two fits nearly coincide, so that interval is only a rough guide, but the calibrated one contains zero too. None of the six censored tests can tell the models apart either.
#
# If the estimates of $\Delta$ and $\omega$ were exactly right, the interval would just exclude zero at $n = (1.96\,\hat\omega/\hat\Delta)^2$, or about 240 components. That is only a guide, because the formula assumes that the fits do not coincide. With twenty, choose between these two for other reasons, such as past experience, and check that your conclusions are the same under both.
#
# ## Summary
#
# - The Kullback-Leibler divergence is the log-likelihood that a model loses on each observation. Maximum likelihood finds the member of a family that loses least.
# - A difference of AICs, divided by $2n$, estimates a difference of risks. Its standard error comes from the spread of the units' own differences.
# - An interval that contains zero means that we cannot tell. One that excludes zero names the closer model, which may still be a poor one.
# - The normal approximation needs a large sample, and it fails when the two fits coincide. In a small sample, use the calibrated method.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.tracking_interval??` in a new cell. Find the units' differences $a_i$, the estimate and its standard error.
#
# $$
# \hat\Delta = -\bar a + \frac{d_f - d_g}{n}, \qquad \hat\Delta \pm 1.96\,\frac{\hat\omega}{\sqrt n}
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(9)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 10](../10-cox-test/lesson.ipynb) asks a different question about two non-nested families: could this one be true, given how well the other fits?
#
# ## References
#
# - Akaike, H. (1973). Information theory and an extension of the maximum likelihood principle. *Second International Symposium on Information Theory*, 267–281.
# - Commenges, D., Sayyareh, A., Letenneur, L., Guedj, J. and Bar-Hen, A. (2008). Estimating a difference of Kullback-Leibler risks using a normalized difference of AIC. *Annals of Applied Statistics* 2, 1123–1142.
# - Kullback, S. and Leibler, R. (1951). On information and sufficiency. *Annals of Mathematical Statistics* 22, 79–86.
# - Sayyareh, A. and Panahi, H. (2018). *Model selection based on tracking interval under unified hybrid censored samples.* It extends the tracking interval to hybrid censoring.
# - Vuong, Q. H. (1989). Likelihood ratio tests for model selection and non-nested hypotheses. *Econometrica* 57, 307–333.

# %% tags=["author"]
import re

explorer = widgets.coverage_explorer(paper=False)
quoted("84%", float(re.search(r"([\d.]+)%", explorer.render().readout)[1]) / 100)
quoted("0.32", n * a.var())
quoted("-0.016", estimate)
assert round((1.96 * a.std() / estimate) ** 2, -1) == 240
