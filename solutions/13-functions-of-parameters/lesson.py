# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 13. Functions of parameters
#
# An insurer has records of 20 payments, from 27 to 15,743. It wants to pay less, and has two plans. With a **deductible** of 500, the customer pays the first 500 of each loss. With a **policy limit** of 2,000, the insurer pays at most 2,000. **What does each plan save, and how sure is that?**
#
# We can fit a model and find standard errors for its parameters. But the insurer did not ask about parameters. It asked about a function of them, as most people do.
#
# **Time.** About 115 minutes, with a break marked after 55. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - write the saving from a deductible or a limit as an area under the survival function;
# - find the standard error of any function of the parameters, by the delta method;
# - see when that method fails, and use a profile interval in its place;
# - derive Greenwood's formula, and say why no estimate can beat the information.

# %%
import matplotlib.pyplot as plt
import numpy as np
from explorers import saving_explorer, tangent_explorer
from scipy import stats

import likelab as ll
from likelab import plots

plots.use_style()

# %% [markdown]
# ## The limited mean
#
# The payments are Data Set B of Klugman, Panjer and Willmot. It is a textbook's table, and we use it unchanged, as in lesson 7. So far the insurer has paid every loss in full, so each payment is a whole loss.

# %% name="data"
payments = ll.datasets.load("data_set_b").values
n = len(payments)
print(payments.astype(int))
print(f"n = {n}, mean = {payments.mean():.1f}")

# %% [markdown]
# Let $X$ be a loss. Under a limit $u$ the insurer pays $\min(X, u)$. The average of this is the **limited mean**, $\mathrm{E}\min(X, u)$.
#
# It has a simple picture. Cut the payment into thin layers, each of thickness $dx$. The layer at height $x$ is paid only if $X > x$, and that has the probability $S(x)$, the survival function. Adding the layers up to $u$ gives
#
# $$
# \mathrm{E}\min(X, u) = \int_0^u S(x)\,dx .
# $$
#
# With no limit, the whole area under $S$ is the mean $\mathrm{E}X$. So **a limit $u$ saves the area to the right of $u$**, which is $\mathrm{E}X - \mathrm{E}\min(X, u)$. Under a deductible $t$ the customer pays $\min(X, t)$. So **a deductible $t$ saves the area to the left of $t$**, which is $\mathrm{E}\min(X, t)$.

# %% name="areas" alt="A survival function falls quickly and then has a long, low tail. The area left of 500 is shaded as the deductible's saving, and the tail right of 2,000 as the limit's."
fit = ll.fit(payments, "lognormal")
x = np.linspace(1, 6000, 600)
fig, ax = plt.subplots()
ax.plot(x, fit.sf(x), color="black")
ax.fill_between(x, fit.sf(x), where=x <= 500, alpha=0.5, label="saved by the deductible")
ax.fill_between(x, fit.sf(x), where=x >= 2000, alpha=0.5, hatch="//", label="saved by the limit")
ax.set(xlim=(0, 6000), ylim=(0, 1), xlabel="payment x", ylabel="S(x)")
ax.legend()
plt.show()

# %% [markdown]
# The curve is the survival function of a fitted lognormal, which we use again below. The deductible takes a little from every loss. The limit takes a lot from a few, and its thin area goes on far beyond the edge of the picture.
#
# ## The estimate: invariance
#
# We begin with the exponential model, because it can be done on paper. With scale $\beta$ it has $S(x) = e^{-x/\beta}$, and the integral gives
#
# $$
# \psi(\beta) = \mathrm{E}\min(X, u) = \beta\left(1 - e^{-u/\beta}\right).
# $$
#
# We write $\psi$ for whichever function of the parameters we care about. Its maximum likelihood estimate is $\hat\psi = \psi(\hat\beta)$. This is **invariance**, and the reason is short. The likelihood belongs to a distribution, whatever number we use to name it. The best distribution is the one with scale $\hat\beta$, and its limited mean is $\psi(\hat\beta)$.
#
# As in lesson 1, $\hat\beta$ is the sample mean, and its standard error is $\hat\beta/\sqrt n$. We take $u = 2{,}000$.

# %%
scale, scale_se = payments.mean(), payments.mean() / np.sqrt(n)
limited = scale * (1 - np.exp(-2000 / scale))
print(f"scale {scale:.1f}, standard error {scale_se:.1f}, limited mean {limited:.1f}")

# %% [markdown]
# ## The standard error: the delta method
#
# Invariance does not hold for standard errors. We cannot put one into $\psi$, because it is a distance and not a value of $\beta$. We need to know how far $\psi$ moves when $\hat\beta$ moves.
#
# Near the true $\beta$, a smooth curve is close to its tangent line, whose slope is the derivative $\psi'(\beta)$:
#
# $$
# \psi(\hat\beta) \approx \psi(\beta) + \psi'(\beta)\,(\hat\beta - \beta).
# $$
#
# On the right, only $\hat\beta$ is random. Adding a constant to it leaves its spread as it is. Multiplying it by $\psi'$ multiplies its spread by $|\psi'|$. We do not know $\beta$, so we take the slope at $\hat\beta$:
#
# $$
# \operatorname{se}(\hat\psi) = |\psi'(\hat\beta)|\,\operatorname{se}(\hat\beta).
# $$
#
# This is the **delta method**. In a large sample $\hat\beta$ is nearly normal, and a straight line keeps it normal. So $\hat\psi \pm 1.96\operatorname{se}(\hat\psi)$ is a 95% Wald interval. For the limited mean, the product rule shows that the slope is $\psi'(\beta) = 1 - e^{-u/\beta}(1 + u/\beta)$.

# %% name="by-hand"
ratio = 2000 / scale
slope = 1 - np.exp(-ratio) * (1 + ratio)
limited_se = slope * scale_se
print(f"slope {slope:.4f}, standard error {limited_se:.1f}")

# %% [markdown]
# The limited mean is 1,074.6, with a standard error of 130.5. That is 12% of the estimate, while the mean itself has 22%. The limit has removed the part that we know least about.
#
# **Predict.** Now take $\psi = S(x) = e^{-x/\beta}$, the chance of a payment above $x$. The widget takes our fitted scale as the truth. Its left panel shows $\psi$ and its tangent, and the grey band holds 95% of the estimates $\hat\beta$. Its right panel shows the distribution of $\hat\psi$, turned on its side, with the delta method's normal curve. With $n = 20$, will the Wald interval cover the truth more often for $x = 1{,}000$ or for $x = 6{,}000$?

# %% tags=["author"]
from scipy import integrate, optimize

from likelab.course.authoring import given, quoted

given("1.96")
quoted("27", payments.min())
quoted("15,743", payments.max())
quoted("1,074.6", integrate.quad(stats.expon(scale=scale).sf, 0, 2000)[0])
quoted("130.5", limited_se)
quoted("12%", limited_se / limited)
quoted("22%", scale_se / scale)
assert abs(limited_se - 130.454) < 1e-3


def coverage(at, size):
    means = np.random.default_rng(0).gamma(size, scale / size, 400_000)
    estimates = np.exp(-at / means)
    errors = (estimates - np.exp(-at / scale)) / (estimates * at / means / np.sqrt(size))
    return np.mean(np.abs(errors) < 1.96), np.mean(errors > 1.96)


quoted("94%", coverage(1000, 20)[0])
quoted("85%", coverage(6000, 20)[0])
assert coverage(6000, 500)[0] > 0.94
assert coverage(6000, 20)[1] < 0.002

# %% name="tangent" tries=[{"x": 1000, "n": 20}, {"x": 6000, "n": 20}, {"x": 6000, "n": 500}]
tangent_explorer(scale)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# For 1,000. There the curve is nearly straight across the band, and the interval covers 94% of the time. For 6,000 the curve bends strongly. The estimates are skewed, the normal curve reaches below zero, and the interval covers only 85% of the time. When it misses, it is too low, so it makes the risk look small. A larger sample narrows the band until any smooth curve looks straight: at $n = 500$ the coverage is close to 95%.
#
# </details>

# %% [markdown]
# ## Several parameters
#
# The exponential has too short a tail for these data. Lesson 7's AIC prefers the lognormal, in which $\log X$ is normal with mean $\mu$ and standard deviation $\sigma$. Its mean is $\psi = e^{\mu + \sigma^2/2}$, a function of two parameters.
#
# The tangent line becomes a tangent plane. Write $a = \partial\psi/\partial\mu$ and $b = \partial\psi/\partial\sigma$ for the two slopes. Then $\hat\psi - \psi \approx a(\hat\mu - \mu) + b(\hat\sigma - \sigma)$, and the variance of this sum is
#
# $$
# a^2\operatorname{Var}(\hat\mu) + 2ab\operatorname{Cov}(\hat\mu, \hat\sigma) + b^2\operatorname{Var}(\hat\sigma) = \nabla\psi^\top\, V\, \nabla\psi .
# $$
#
# Here $\nabla\psi = (a, b)$ is the **gradient**, and $V$ is the covariance matrix of the estimates: the inverse of the observed information. The form on the right holds for any number of parameters. The middle term happens to be zero for a lognormal sample with no censoring or truncation. In most models it is not, and leaving it out is a common mistake.
#
# For the mean, $a = \psi$ and $b = \sigma\psi$.

# %% name="gradient"
mu_hat, sigma_hat = fit.params["mu"], fit.params["sigma"]
mean_hat = np.exp(mu_hat + sigma_hat**2 / 2)
gradient = np.array([mean_hat, sigma_hat * mean_hat])
mean_se = np.sqrt(gradient @ fit.cov @ gradient)
print(f"mean {mean_hat:.1f}, standard error {mean_se:.1f}")

# %% [markdown]
# `ll.delta_method` does the same, and finds the gradient numerically. Give it a function whose arguments have the names of the parameters.


# %% name="toolkit"
def mean(mu, sigma):
    return np.exp(mu + sigma**2 / 2)


wald = ll.delta_method(fit, mean)
wald

# %% [markdown]
# > **Break.** This is a good place to stop. About 60 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Where the delta method fails
#
# That Wald interval runs from 178 to 2,254. Can the mean really be 178, when 14 of the 20 payments are larger? The method has two weak points.
#
# **The function may bend** across the likely values of the parameters, as $e^{\mu + \sigma^2/2}$ does. Then the answer depends on how we write the quantity. For $\log\psi$ the standard error is $\operatorname{se}(\hat\psi)/\hat\psi$. Its Wald interval, with $e$ raised to each end, gives 518 to 2,855: a different interval for the same quantity.
#
# **The slope may be zero.** Suppose that $\psi = \theta^2$ for some parameter $\theta$, and the true $\theta$ is 0. The tangent is flat, so it predicts no spread at all. But $\hat\psi = \hat\theta^2$ does vary, as a multiple of a chi-square variable. No sample size makes that normal.
#
# ## The profile interval of a function
#
# Lesson 3 found an interval without a straight line or a parabola, and the idea works for any function. For each value $c$, find the best distribution whose $\psi$ equals $c$. Its log-likelihood is the **profile log-likelihood**. With $\theta$ for all the parameters together,
#
# $$
# \ell_p(c) = \max\{\ell(\theta) : \psi(\theta) = c\}.
# $$
#
# The 95% **profile interval** holds every $c$ with $\ell_p(c) \ge \ell(\hat\theta) - 1.92$. The drop 1.92 is half the 5% point of chi-square with one degree of freedom, because $\psi = c$ is one restriction.
#
# For the lognormal mean, the restriction says that $\mu = \log c - \sigma^2/2$. That leaves only $\sigma$ to choose, so we try 400 values and keep the best. SciPy's lognormal takes $\sigma$ and the median $e^\mu$.

# %% name="profile-code"
sigmas = np.linspace(0.7, 3, 400)[:, np.newaxis]


def profile(c):
    medians = np.exp(np.log(c) - sigmas**2 / 2)
    return stats.lognorm.logpdf(payments, sigmas, scale=medians).sum(axis=1).max()


# %% name="profile" alt="The profile log-likelihood of the mean falls steeply to the left of its peak and slowly to the right. A dashed parabola with the same peak is too high on the left and too low on the right."
means = np.linspace(100, 5000, 246)
drops = np.array([profile(c) for c in means]) - fit.loglik
fig, ax = plt.subplots()
ax.plot(means, drops, label="profile")
ax.plot(means, -(((means - mean_hat) / mean_se) ** 2) / 2, "--", label="delta method")
ax.axhline(-1.92, color="grey", linewidth=1)
ax.set(ylim=(-4, 0.3), xlabel="mean payment c", ylabel="log-likelihood below its top")
ax.legend()
plt.show()

# %% [markdown]
# Each interval is the range over which its curve is above the grey line. The delta method replaces the profile by the parabola with the same top and curvature. But the data rule out a small mean firmly, and a large one only weakly: a few huge losses may simply not have happened yet.

# %%
inside = means[drops >= -1.92]
mean_interval = fit.interval(mean)
print(f"from the grid    {inside[0]:.0f} to {inside[-1]:.0f}")
print(f"from the toolkit {mean_interval[0]:.0f} to {mean_interval[1]:.0f}")

# %% [markdown]
# The profile interval is 603 to 3,972. The interval for $\log\psi$ has just the logarithms of these ends. And a profile interval never holds an impossible value, because each of its values belongs to some distribution. It is still a large-sample method, but usually a much better one.
#
# Now for the two plans. `ll.Distribution` makes a distribution from its parameters, and, like a fit, it knows its `limited_mean`.


# %% name="savings"
def deductible_saving(mu, sigma):
    return ll.Distribution("lognormal", mu=mu, sigma=sigma).limited_mean(500)


def limit_saving(mu, sigma):
    model = ll.Distribution("lognormal", mu=mu, sigma=sigma)
    return model.mean - model.limited_mean(2000)


# %% [markdown]
# **Predict.** The widget shades the saved area, and draws both intervals for it. The deductible of 500 and the limit of 2,000 each save a few hundred. Which of the two savings do 20 payments tell us more precisely?

# %% tags=["author"]
assert ll.fit(payments, "exponential").aic > fit.aic + 10
assert abs(mean_se**2 - 280_364) < 1 and abs(fit.cov[0, 1]) < 1e-9
quoted("178", wald.lower)
quoted("2,254", wald.upper)
quoted("14", np.sum(payments > wald.lower))
quoted("518", mean_hat * np.exp(-1.96 * mean_se / mean_hat))
quoted("2,855", mean_hat * np.exp(1.96 * mean_se / mean_hat))
quoted("1.92", stats.chi2.isf(0.05, 1) / 2)
for text, bracket in ("603", (300, 1200)), ("3,972", (1200, 6000)):
    quoted(text, optimize.brentq(lambda c: profile(c) - fit.loglik + 1.920729, *bracket))
for text, function in ("10%", deductible_saving), ("86%", limit_saving):
    found = ll.delta_method(fit, function)
    quoted(text, found.se / found.estimate)
assert found.lower < 0 and np.sum(payments > 2000) == 2

# %% name="saving" tries=[{"cut": "deductible", "amount": 500}, {"cut": "limit", "amount": 2000}]
saving_explorer(fit)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The deductible's, by far. Its standard error is 10% of the estimate, and the two intervals almost agree. Every payment tells us about the area on the left. The limit's saving has a standard error of 86%, and its Wald interval includes negative savings, which are impossible. That area lies in the tail, where we have just two payments.
#
# </details>

# %% [markdown]
# ## Greenwood's formula
#
# The delta method needs no family. Lesson 4's Kaplan-Meier estimate $S_n(x)$ of the survival function is a product over the failure times $y_j$ up to $x$. At $y_j$ there are $r_j$ units at risk and $m_j$ fail, so the fraction $p_j = 1 - m_j/r_j$ survives. Logarithms turn the product into a sum:
#
# $$
# \log S_n(x) = \sum_{y_j \le x} \log p_j .
# $$
#
# Given $r_j$, each $p_j$ is a binomial proportion, with estimated variance $p_j(1 - p_j)/r_j$. The logarithm has the slope $1/p_j$, so $\log p_j$ has the variance $(1 - p_j)/(r_j p_j) = m_j/\{r_j(r_j - m_j)\}$. The terms are nearly uncorrelated: earlier failures change how many units reach a step, but not their chance to survive it. So their variances add. One more use of the delta method undoes the logarithm, and multiplies the standard error by $S_n$:
#
# $$
# \operatorname{se}\{S_n(x)\} = S_n(x)\sqrt{\sum_{y_j \le x} \frac{m_j}{r_j(r_j - m_j)}} .
# $$
#
# This is **Greenwood's formula**. Let us try it on a censored sample: the weeks until leukaemia returned in 21 treated patients. Up to week 10, it returned in 3 of the 21 at risk in week 6, in 1 of 17 in week 7, and in 1 of 15 in week 10. Censored patients also leave those at risk.

# %% name="greenwood"
at_risk, failed = np.array([21, 17, 15]), np.array([3, 1, 1])
survival = np.prod(1 - failed / at_risk)
survival_se = survival * np.sqrt(np.sum(failed / (at_risk * (at_risk - failed))))
curve = ll.empirical(ll.datasets.load("leukaemia_6mp"))
print(f"by hand  {survival:.4f}, standard error {survival_se:.4f}")
print(f"toolkit  {curve.sf(10):.4f}, standard error {curve.se(10):.4f}")

# %% [markdown]
# With no censoring, the formula reduces to the usual $\sqrt{S_n(1 - S_n)/n}$ of a proportion.
#
# ## Could another estimate do better?
#
# Our standard errors are large. Is that the fault of maximum likelihood, or of the data?
#
# Take one parameter $\theta$, and any estimate $T$ that is **unbiased** for $\psi$: its mean is $\psi(\theta)$ for every $\theta$. The likelihood $L$ is the density of the sample, so this says $\int T L = \psi$, where the integral is over all possible samples. Differentiate both sides with respect to $\theta$. $T$ depends only on the data, and $L' = \ell' L$ because $\ell = \log L$. This gives $\mathrm{E}(T\ell') = \psi'$.
#
# The same step on $\int L = 1$ gives $\int \ell' L = 0$, so the score $\ell'$ has mean zero. Differentiating once more gives $\int (\ell'' + \ell'^2) L = 0$, or $\mathrm{E}(\ell'^2) = -\mathrm{E}(\ell'')$: **the variance of the score is the expected information** $I(\theta)$. These steps need a smooth model whose range of values does not depend on $\theta$.
#
# Since the score has mean zero, $\mathrm{E}(T\ell') = \psi'$ is its covariance with $T$. A correlation lies between −1 and 1, so $\psi'^2 \le \operatorname{Var}(T)\,I(\theta)$, and therefore
#
# $$
# \operatorname{Var}(T) \ge \frac{\psi'(\theta)^2}{I(\theta)} .
# $$
#
# This is the **Cramér-Rao bound**. In large samples $\hat\theta$ has the variance $1/I(\theta)$, so the right side is the delta method's variance of $\hat\psi$. Maximum likelihood is then as precise as an unbiased estimate can be.
#
# Let us see it. For the exponential scale, $\psi' = 1$ and $I = n/\beta^2$, so no unbiased estimate has a standard deviation below $\beta/\sqrt n$. The distribution's median is $\beta\log 2$, so the sample median divided by $\log 2$ is another estimate, and nearly unbiased. We compare it with the sample mean, at $\beta = 1$ and $n = 100$.

# %% name="bound" alt="Two histograms of estimates, both centred near the true scale of 1. That of the mean follows the normal curve of the bound. That of the median is clearly wider."
samples = np.random.default_rng(1).exponential(1, size=(10_000, 100))
estimates = {"mean": samples.mean(axis=1), "median / log 2": np.median(samples, axis=1) / np.log(2)}
edges = np.linspace(0.5, 1.6, 56)
fig, ax = plt.subplots()
for name, values in estimates.items():
    ax.hist(values, edges, density=True, alpha=0.5, label=f"{name}: sd {values.std():.3f}")
ax.plot(edges, stats.norm.pdf(edges, 1, 0.1), color="black", label="the bound: sd 0.100")
ax.set(xlabel="estimate of the scale, from 100 values", ylabel="density", ylim=(0, 5.5))
ax.legend()
plt.show()

# %% [markdown]
# The mean reaches the bound. The median's variance is about twice as large, so it needs twice the data for the same precision. We say that its **efficiency** is about one half. Our wide intervals are therefore not the method's fault: 20 payments hold little information.
#
# ## Back to the question
#
# All this assumed that the family is right. So before we answer, we try others.

# %% name="families"
print("family         AIC  deductible  limit")
for family in ("lognormal", "pareto", "weibull", "gamma", "exponential"):
    other = ll.fit(payments, family)
    savings = other.limited_mean(500), other.mean - other.limited_mean(2000)
    print(f"{family:12} {other.aic:5.1f} {savings[0]:11.0f} {savings[1]:6.0f}")

# %% name="answer"
for name, saving in {"deductible": deductible_saving, "limit": limit_saving}.items():
    low, high = fit.interval(saving)
    print(f"{name:11} {saving(mu_hat, sigma_hat):.0f}, 95% interval {low:.0f} to {high:.0f}")

# %% [markdown]
# The deductible saves about 350 per loss on average, with a 95% interval of 270 to 410. The Pareto fits almost as well as the lognormal, and it agrees.
#
# The limit saves about 480 per loss, but the interval is 90 to 3,000, and the Pareto gives an estimate that is much larger. The insurer can plan on the deductible. For the limit, it needs many more large losses.
#
# ## Summary
#
# - A deductible saves the area under $S$ on its left, and a limit the area on its right.
# - To estimate a function of the parameters, put the estimates into it.
# - The delta method replaces the function by its tangent. It fails where the function bends or is flat.
# - The profile interval needs no tangent, and stays among the possible values. Prefer it.
# - Greenwood's formula is the delta method for the Kaplan-Meier estimate.
# - In large samples no unbiased estimate beats maximum likelihood, if the family is right.
#
# | name | formula | in code |
# |---|---|---|
# | limited mean | $\int_0^u S(x)\,dx$ | `fit.limited_mean(u)` |
# | delta method | $\operatorname{se}^2 = \nabla\psi^\top V \nabla\psi$ | `ll.delta_method(fit, function)` |
# | profile interval | $\ell_p(c) \ge \ell(\hat\theta) - 1.92$ | `fit.interval(function)` |
# | Greenwood's formula | $\operatorname{se}^2 = S_n^2\sum m_j/\{r_j(r_j - m_j)\}$ | `ll.empirical(sample).se(x)` |

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.delta_method??` in a cell. Find where it takes the slopes of your function, and where it combines them with the covariance matrix.
#
# $$
# \operatorname{se}(\hat\psi) = \sqrt{\nabla\psi^\top\, V\, \nabla\psi}
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(13)

# %% [markdown]
# Now try the [exercises](exercises.ipynb).
#
# ## References
#
# - Klugman, S. A., Panjer, H. H. and Willmot, G. E. *Loss Models: From Data to Decisions.* Wiley. The source of the payments, and of the limited mean.
# - Pawitan, Y. (2001). *In All Likelihood.* Oxford University Press. Invariance, the delta method, profiles and the bound.
# - Greenwood, M. (1926). *The Natural Duration of Cancer.* Reports on Public Health and Medical Subjects 33. London: HMSO.
# - Freireich, E. J. and others (1963). *Blood* 21, 699–716. The source of the remission times, which we take from the R package `MASS`.

# %% tags=["author"]
patients = ll.datasets.table("leukaemia_6mp").query("treatment == '6-MP'")
for week, risk, count in zip((6, 7, 10), at_risk, failed, strict=True):
    assert (patients.weeks >= week).sum() == risk
    assert ((patients.weeks == week) & (patients.relapse == 1)).sum() == count
assert abs(curve.se(10) - survival_se) < 1e-12
assert 1.9 < estimates["median / log 2"].var() / estimates["mean"].var() < 2.2
assert abs(estimates["mean"].std() - 0.1) < 0.002
quoted("350", round(deductible_saving(mu_hat, sigma_hat), -1))
quoted("480", round(limit_saving(mu_hat, sigma_hat), -1))
for text, end in zip(("270", "410"), fit.interval(deductible_saving), strict=True):
    quoted(text, round(end, -1))
quoted("90", round(fit.interval(limit_saving)[0], -1))
quoted("3,000", round(fit.interval(limit_saving)[1], -2))
pareto = ll.fit(payments, "pareto")
assert pareto.aic - fit.aic < 1 and abs(pareto.limited_mean(500) - 350) < 15
assert pareto.mean - pareto.limited_mean(2000) > 1.4 * 480
