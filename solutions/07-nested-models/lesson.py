# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Nested models
#
# Suppose that an insurer has set its prices by assuming that payments are exponential, with a mean of 1,200. It then receives twenty claims. The payments average 1,424, and one of them is 15,743. **Must the insurer change its mean, its distribution, or neither?**
#
# A model with more parameters always fits at least as well as a special case of it, so a better fit alone proves nothing. Lessons 5 and 6 asked whether one model is good enough. Here we ask whether a larger model is so much better that we should use it.
#
# **Time.** About 120 minutes, with a break marked after 70. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - say why the likelihood ratio is a good test statistic;
# - recognise nested models, and test one against the other;
# - check Wilks's theorem by simulation, and know two ways in which it fails;
# - rank models by AIC and BIC, and say how each penalises an extra parameter;
# - read a full comparison table, and defend a choice.

# %%
import numpy as np
from scipy import optimize, stats

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## One model inside another
#
# The payments are Data Set B, a textbook table. This time we keep its original largest value.

# %%
payments = ll.datasets.load("data_set_b")
x = payments.values
print(x.astype(int))

# %% [markdown]
# We need a family that contains the insurer's model. The gamma distribution of lesson 5, with shape $\gamma$ and scale $\beta$, has mean $\gamma\beta$ and density
#
# $$
# f(x;\gamma,\beta) = \frac{x^{\gamma-1} e^{-x/\beta}}{\beta^\gamma\,\Gamma(\gamma)}, \qquad x > 0.
# $$
#
# Each of the insurer's two assumptions is a **constraint**: an equation that the parameters must satisfy. The mean is 1,200 if $\gamma\beta = 1200$, and the distribution is exponential if $\gamma = 1$.
#
# Two families can be related in three ways. We use these words in the rest of the course.
#
# | the families are | if | example |
# |---|---|---|
# | **nested** | one is a special case of the other, obtained by constraining parameters | the exponential and the gamma |
# | **overlapping** | they share some members, but neither contains the other | the gamma and the Weibull, which share the exponential |
# | **separate** | they have no member in common | the lognormal and the Weibull |
#
# Overlapping and separate families are both called **non-nested**. This lesson tests nested families. Lessons 9 to 11 compare non-nested ones.
#
# ## Why a ratio of likelihoods?
#
# Begin with the simplest problem: there are only two possible distributions, and both are fully specified. Say that the payments are exponential, and the mean is either $\theta_0 = 1200$ (the null hypothesis $H_0$) or $\theta_1 = 2000$ (the alternative $H_1$). A test is a set of samples for which we reject $H_0$. At level $\alpha$, this set may have probability at most $\alpha$ under $H_0$. Its power is its probability under $H_1$. Which set gives the most power?
#
# Adding a sample to the set uses up probability under $H_0$, in proportion to its likelihood $L(\theta_0)$. It adds power in proportion to $L(\theta_1)$. So we should first add the samples that use the least for each unit of power, and stop when we have used $\alpha$. This is the **Neyman-Pearson lemma**: among all tests of level $\alpha$, the most powerful one rejects $H_0$ when
#
# $$
# \Lambda = \frac{L(\theta_0)}{L(\theta_1)}
# $$
#
# is below a critical value, chosen so that this has probability $\alpha$ under $H_0$.
#
# For our two exponentials, $\log\Lambda = n\log(2000/1200) - n\bar x\,(1/1200 - 1/2000)$. This is small when $\bar x$ is large, so the best test rejects for a large sample mean. Let us compare it with two other sensible tests, all at the 5% level.

# %%
unit = np.random.default_rng(7).exponential(size=(100_000, 20))
power = {}
for name, statistic in {"mean": np.mean, "median": np.median, "largest": np.max}.items():
    critical = np.quantile(statistic(1200 * unit, axis=1), 0.95)
    power[name] = np.mean(statistic(2000 * unit, axis=1) > critical)
    print(f"reject if the {name} is above {critical:.0f}: power {power[name]:.2f}")

# %% tags=["author"]
from likelab.course.authoring import given, quoted

quoted("0.76", power["mean"])
quoted("0.76", stats.gamma.sf(stats.gamma.isf(0.05, 20) * 1200 / 2000, 20))
quoted("0.55", power["median"])
quoted("0.43", power["largest"])

# %% [markdown]
# The test based on the mean has power 0.76. The median has 0.55, and the largest value 0.43. The lemma says that no other test can do better than the mean.
#
# ## The likelihood ratio test
#
# Our hypotheses are composite: each leaves some parameters unknown. Then there is usually no test that is best against every alternative. But we can keep the idea of the lemma, and use the best member of each model.
#
# Let $\Theta$ be the set of all parameter values, and $\Theta_0$ the part of it that satisfies the constraint. The null hypothesis $H_0$ says that $\theta$ lies in $\Theta_0$, and the alternative says that it lies in the rest. The **likelihood ratio** is now
#
# $$
# \Lambda = \frac{\sup_{\theta\in\Theta_0} L(\theta)}{\sup_{\theta\in\Theta} L(\theta)} .
# $$
#
# The denominator is a maximum over a larger set, so $\Lambda$ lies between 0 and 1. A value near 1 means that the constraint hardly lowers the likelihood. A small value is evidence against $H_0$. It is more convenient to use
#
# $$
# W = -2\log\Lambda = 2(\ell_1 - \ell_0),
# $$
#
# where $\ell_0$ and $\ell_1$ are the highest log-likelihoods with and without the constraint. Now large values are evidence against $H_0$.
#
# How large? $W$ varies from sample to sample, and we need its distribution when $H_0$ is true. Take one parameter, with true value $\theta_0$. Near its top the log-likelihood is almost a parabola, whose curvature is the observed information $j(\hat\theta)$. So
#
# $$
# W = 2\{\ell(\hat\theta) - \ell(\theta_0)\} \approx j(\hat\theta)\,(\hat\theta - \theta_0)^2
# = \left(\frac{\hat\theta - \theta_0}{\operatorname{se}(\hat\theta)}\right)^2 .
# $$
#
# In a large sample this is the square of a standard normal variable. With several constraints we get one such square for each. That is **Wilks's theorem**: under $H_0$, $W$ is approximately chi-square on
#
# $$
# \nu = d_1 - d_0
# $$
#
# degrees of freedom, where $d_0$ and $d_1$ count the free parameters of the two models. For $\nu = 1$, a test at level $\alpha = 0.05$ rejects when $W$ exceeds 3.84.
#
# ## Is the mean 1,200?
#
# First we find $\ell_1$ from the gamma fit with no constraint.

# %% tags=["author"]
given("0.05")
quoted("1,424", x.mean())
quoted("15,743", x.max())
quoted("3.84", stats.chi2.isf(0.05, 1))

# %%
gamma = ll.fit(payments, "gamma")
gamma

# %% [markdown]
# Under $H_0$ the scale must be $1200/\gamma$, which leaves only the shape free. We must maximise over it again. If we kept the shape of the first fit, $\ell_0$ would be too low and $W$ too large.


# %%
def loglik_with_mean(shape, mean):
    return np.sum(stats.gamma.logpdf(x, shape, scale=mean / shape))


best = optimize.minimize_scalar(lambda shape: -loglik_with_mean(shape, 1200), bounds=(0.01, 10))
w = 2 * (gamma.loglik + best.fun)
print(f"shape {best.x:.4f}, log-likelihood {-best.fun:.4f}")
print(f"W = {w:.4f}, p = {stats.chi2.sf(w, 1):.4f}")

# %% [markdown]
# The constraint lowers the log-likelihood by only 0.17. ($W$ is a small difference of two large numbers, so do not round them first.) If the mean were 1,200, a $W$ of 0.344 or more would occur in 56% of samples. In the toolkit, `fixed` can hold the mean as well as a parameter. The test takes the smaller model first, and `method="asymptotic"` asks for Wilks's p-value.

# %%
priced = ll.fit(payments, "gamma", fixed={"mean": 1200})
ll.likelihood_ratio_test(priced, gamma, method="asymptotic")

# %% [markdown]
# **Predict.** We have not rejected 1,200, but that does not make it true. The widget repeats the test for other means. Which agrees less with a sample mean of 1,424: a true mean of 700, or one of 2,500?

# %% tags=["author"]
quoted("0.17", w / 2)
quoted("0.344", w)
quoted("56%", stats.chi2.sf(w, 1))

# %% name="mean" tries=[{"mean": 700}, {"mean": 2500}]
widgets.mean_explorer(payments, "gamma", np.arange(600, 4001, 100), default=1200)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The mean of 700 is rejected and 2,500 is not, although it is further away. The grey curve is the profile log-likelihood of the mean, and the vertical line drops from its top by $W/2$. The means that are not rejected run from about 820 to 2,800. They are exactly the profile interval of lesson 2, `gamma.interval("mean")`. So the test and the interval are two views of one curve, and twenty payments say little about the mean.
#
# </details>

# %% [markdown]
# ## Is the distribution exponential?
#
# Now the constraint is $\gamma = 1$. The exponential estimate of the scale is $\bar x$, so $\ell_0 = -n\log\bar x - n$, which is −165.23.

# %% tags=["author"]
low, high = gamma.interval("mean")
quoted("820", low)
quoted("2,800", high)
quoted("-165.23", -20 * np.log(x.mean()) - 20)

# %%
exponential = ll.fit(payments, "exponential")
against_gamma = ll.likelihood_ratio_test(exponential, gamma, method="asymptotic")
against_gamma

# %% [markdown]
# This time $W = 5.87$, with a p-value of 0.015, so we reject the exponential. But both tests used a large-sample theorem, and we have only twenty values. We should check how accurate it is.
#
# ## Wilks's theorem by simulation
#
# The bootstrap of lesson 5 works here too. We draw many samples from the fitted *null* model, fit both models to each, and collect the values of $W$. As in lesson 3, `ll.fit_batch` fits all the samples at once.

# %%
rng = np.random.default_rng(1)
samples = rng.exponential(x.mean(), size=(9999, len(x)))
narrow, wide = ll.fit_batch(samples, "exponential"), ll.fit_batch(samples, "gamma")
simulated = 2 * (wide.loglik - narrow.loglik)
print(f"above 3.84: {np.mean(simulated > 3.84):.3f}")
print(f"p = {(1 + np.sum(simulated >= against_gamma.statistic)) / (1 + len(simulated)):.3f}")

# %% name="bootstrap" alt="A histogram of simulated likelihood ratio statistics, mostly near zero with a thin tail. The observed value lies far out in the tail."
ax = plots.null_distribution(simulated, observed=against_gamma.statistic)

# %% [markdown]
# Most samples gain almost nothing from the extra parameter, and few gain as much as ours. The simulated p-value is about 0.02. That is a little above Wilks's, and we still reject. Passing `method="bootstrap"` to the test does all this for you, and repeats any censoring and truncation. If you name no method, the toolkit takes the bootstrap wherever the theorem is too rough.
#
# **Predict.** In the widget the data are always exponential. In very small samples, will the rule "reject above 3.84" reject too often or too seldom? And what will happen to $W$ if the alternative is the lognormal, which has two parameters but does not contain the exponential?

# %% tags=["author"]
quoted("5.87", against_gamma.statistic)
quoted("0.015", against_gamma.pvalue)
quoted("0.02", np.mean(simulated >= against_gamma.statistic))
assert np.mean(simulated >= against_gamma.statistic) > against_gamma.pvalue

# %% name="wilks" tries=[{"n": 5}, {"n": 20}, {"n": 100, "family": "lognormal"}]
widgets.wilks_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# At $n = 5$ the test rejects a true model about twice as often as it should. At $n = 20$ it rejects about 6%, and by $n = 100$ the error is hard to see. The limit is the same for the gamma and the Weibull: only the number of constraints matters. For the lognormal, $W$ is often negative, and more data move it further from the curve.
#
# </details>

# %% [markdown]
# > **Break.** This is a good place to stop. About 50 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## A null on the boundary
#
# **Wilks's theorem is for nested models only**, and it has a second condition. Our argument let the estimate fall on either side of the null value. That fails when the null model lies on the **boundary**, or edge, of the wider one's parameter set. It may even be only a *limit* of the wider model, which we still count as nested.
#
# Lesson 6 rejected a Poisson model for a table of counts, which were overdispersed. The **negative binomial** family allows for that. It has a mean $\lambda$ and a second parameter, the size $\kappa$, and its variance is $\lambda + \lambda^2/\kappa$. It becomes the Poisson when $1/\kappa$ reaches 0, and $1/\kappa$ cannot be negative.
#
# Suppose that the data are Poisson. In about half of all samples the variance falls below the mean. Then the best negative binomial is the Poisson itself, and $W = 0$. In the other half $W$ behaves as usual. So $W$ is 0 in half of the samples, and chi-square on one degree of freedom in the rest. For $W > 0$, **the usual p-value must be halved** (Self and Liang 1987). Otherwise the test is conservative. The toolkit halves it for you.

# %%
counts = ll.datasets.load("count_table")
poisson, wider = ll.fit(counts, "poisson"), ll.fit(counts, "negative_binomial")
ll.likelihood_ratio_test(poisson, wider, method="asymptotic")

# %% [markdown]
# The evidence for overdispersion is very strong. The horse kicks of lesson 6 are an example with $W = 0$: their variance is just below their mean, so `ll.fit` finds no finite size and advises the Poisson.
#
# The exponential lies on a boundary too, that of the **Pareto** family, $S(x) = (1 + x/\beta)^{-\gamma}$. The Pareto's tail is heavier, and it tends to the exponential as $\gamma$ and $\beta$ grow in proportion.

# %%
pareto = ll.fit(payments, "pareto")
limit = ll.likelihood_ratio_test(exponential, pareto, method="bootstrap", resamples=4999, seed=1)
print(limit.verdict)
print(f"W = 0 in {np.mean(limit.null_distribution < 1e-6):.0%} of the resamples")

# %% [markdown]
# With twenty values, well over half the resamples have $W = 0$, so halving the p-value is only a rough correction, and the bootstrap is safer. Notice also that $W = 14.32$ is much larger than it was for the gamma. The Pareto seems to be the better of the two, but they are not nested, and we need another way to compare them.
#
# ## AIC and BIC
#
# The maximised log-likelihood makes a model look better than it is, because the same data are used to fit it and to judge it. By Wilks's theorem, fitting $d$ parameters raises $\ell$ by about $d/2$ above its value at the true parameters. On *new* data the fitted parameters would do worse than the true ones, also by about $d/2$. So $\ell$ is about $d$ higher than the log-likelihood that we should expect on new data. Akaike (1974) subtracted $d$ and multiplied by $-2$, which gives the **Akaike information criterion**:
#
# $$
# \text{AIC} = -2\ell + 2d .
# $$
#
# Schwarz (1978) asked instead which model is more probable, in the Bayesian sense of lesson 11. His large-sample answer is written in two ways, as **Schwarz's Bayesian criterion** or as the **Bayesian information criterion**:
#
# $$
# \text{SBC} = \ell - \frac{d}{2}\log n, \qquad \text{BIC} = -2\,\text{SBC} = -2\ell + d\log n .
# $$
#
# **Lower is better for AIC and BIC, and higher for SBC.** The models need not be nested, but they must be fitted to the same sample. Only differences have a meaning, and a difference below about 2 is weak evidence. Here $n$ counts all the units, censored or not. We compute the criteria by hand below, and a fit also holds them as `aic`, `bic` and `sbc`.

# %% tags=["author"]
quoted("14.32", limit.statistic)
assert np.mean(limit.null_distribution < 1e-6) > 0.6
assert ll.datasets.load("horse_kicks").values.var() < 0.61

# %%
for fit in (exponential, gamma, pareto):
    d = len(fit.free)
    aic, bic = -2 * fit.loglik + 2 * d, -2 * fit.loglik + d * np.log(fit.n)
    print(f"{fit.label:12} d = {d}   AIC {aic:.2f}   BIC {bic:.2f}")

# %% [markdown]
# Both criteria prefer the Pareto. For nested models that differ by one parameter, we now have three rules, and each compares the same $W$ with a different limit.
#
# | rule | takes the wider model if | gain needed in $\ell$ |
# |---|---|---|
# | AIC | $W > 2$ | $1$ |
# | test at 5% | $W > 3.84$ | $1.92$ |
# | BIC | $W > \log n$ | $(\log n)/2$ |
#
# **Predict.** The widget draws Weibull samples and lets each rule choose between the exponential and the Weibull. With a true shape of 1, the extra parameter is useless. Which rules will stop choosing it as $n$ grows? Which will be first to notice a shape of 1.1?

# %% tags=["author"]
quoted("1.92", stats.chi2.isf(0.05, 1) / 2)
given("1.1")

# %% name="penalty" tries=[{"shape": 1.0}, {"shape": 1.1}]
widgets.penalty_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# AIC keeps choosing the useless parameter, however large the sample. In the limit it does so 16% of the time, which is the probability that chi-square exceeds 2. The test stays at 5%. Only BIC's error goes to zero, because its limit $\log n$ keeps rising. That limit is above the test's from $n = 47$. So AIC is the first to notice a shape of 1.1, and in large samples BIC is the last.
#
# </details>

# %% [markdown]
# Neither criterion is wrong, because they have different aims. AIC aims at good predictions. BIC aims to find the true model, if it is on the list.
#
# ## The comparison table
#
# `ll.compare` puts the results of lessons 5 to 7 in one table. It gives each test of fit a bootstrap p-value. We try it first on the sample of lessons 4 to 6, in which the largest payment is replaced by 3,476 and the data are truncated at 50.

# %% tags=["author"]
quoted("16%", stats.chi2.sf(2, 1))
quoted("47", np.ceil(np.exp(stats.chi2.isf(0.05, 1))))

# %%
truncated = ll.Sample(np.minimum(x, 3476)).truncate(50)
table = ll.compare(truncated, ["exponential", "weibull"], resamples=1999, seed=1)
table

# %% [markdown]
# Neither model is rejected: all six p-values are far above 0.05.
#
# You might now choose the model with the lowest KS, AD or chi-square statistic, or with the highest likelihood. The Weibull is better on all four. But that tells us little, because these scores ignore the number of parameters, and the larger model nearly always wins. The higher p-value is not a good reason either. A p-value helps us choose only when one model is rejected and the other is not.
#
# AIC, BIC and SBC all prefer the exponential, and the test agrees.

# %%
test = ll.likelihood_ratio_test(table["exponential"].fit, table["weibull"].fit, method="asymptotic")
print(test.verdict)

# %% [markdown]
# When two models fit about equally well we take the simpler. This is the principle of **parsimony**, or Occam's razor. So for this sample we choose the exponential.
#
# Parsimony does not always favour the smaller model. For the 128 grouped payments of Data Set C, the test shows that the shape is clearly needed.

# %% tags=["author"]
for score in ("ks", "ad", "chi_square"):
    assert getattr(table["weibull"], score) < getattr(table["exponential"], score)
    assert min(getattr(table[name], f"{score}_pvalue") for name in ("weibull", "exponential")) > 0.4

# %%
bands = ll.datasets.load("data_set_c").truncate(7500)
print(ll.likelihood_ratio_test(ll.fit(bands, "exponential"), ll.fit(bands, "weibull")).verdict)

# %% [markdown]
# ## Choosing with judgement
#
# We return to the twenty original payments, with a short list of families that are commonly used for losses. All were defined in lesson 3 or lesson 5. We need the tests of fit as well as the criteria, because the best model in a list may still be a bad one.

# %%
families = ["exponential", "gamma", "weibull", "lognormal", "loglogistic", "pareto"]
ranking = ll.compare(payments, families, resamples=1999, seed=1)
ranking

# %% name="criteria" alt="AIC and BIC above their lowest values for six models. The log-logistic, lognormal and Pareto lie within 1 of the best. The Weibull, gamma and exponential are higher by about 6, 9 and 13."
ax = plots.criteria(ranking)

# %% [markdown]
# The dotted line is 2 above the best value. Three long-tailed models lie to its left, so AIC cannot tell them apart. None of them is rejected by a test of fit. (The note about the Pareto counts the resamples whose best Pareto was its exponential limit.) The gamma's AIC is 9.3 above the best, and the Anderson-Darling test rejects it. The chi-square test does not: with only four classes it cannot see how large the largest payment is.
#
# **The gamma is better than the exponential, but it still does not fit.** A likelihood ratio test assumes that the wider model is true. So we should repeat our test of the mean with the models that do fit.

# %%
for fit in ranking.fits[:3]:
    held = ll.fit(payments, fit.family, fixed={"mean": 1200})
    p = ll.likelihood_ratio_test(held, fit, method="asymptotic").pvalue
    median, tail = fit.quantile([0.5, 0.99])
    print(f"{fit.label:12} p = {p:.2f}   median {median:.0f}   99% quantile {tail:.0f}")

# %% [markdown]
# None of the three rejects a mean of 1,200. They agree closely on the median, but their 99% quantiles run from about 11,700 to 16,100. No statistic will make the last choice for us. Some questions help:
#
# - **What is the model for?** To insure very large losses we need the tail. For a typical payment the centre matters, and any of the three will do.
# - **What has worked before?** Prefer a family that has fitted similar data, or that theory suggests, to one that you found by searching.
# - **How many models were tried?** Among hundreds, some will fit by chance. Make a short list before you look at the data. P-values and intervals do not allow for the search.
# - **Does the answer depend on the choice?** If it does, report the range.
#
# ## Back to the question
#
# The insurer may keep its mean for now. No plausible model rejects 1,200, though the data would allow values far from it too.
#
# It should stop using the exponential, which the tests of fit reject, as does the likelihood ratio test against the Pareto. That model puts the 99% quantile at about 6,600, while the three that fit best put it roughly twice as high. Much of this evidence comes from one payment: with 15,743 replaced, the exponential passed. So a real insurer should first check that the payment was recorded correctly. If it was, it is the most informative value in the sample.
#
# ## Summary
#
# - Between two fully specified distributions, the likelihood ratio gives the most powerful test. For composite hypotheses we use the best member of each model.
# - For nested models, $W = 2(\ell_1 - \ell_0)$ is approximately chi-square, with one degree of freedom for each constraint. Refit the other parameters under the constraint.
# - In small samples, simulate from the null model. If a single constraint puts the null on the boundary, halve the p-value. If the models are not nested, the theorem does not apply.
# - A parameter must raise $\ell$ by 1 for AIC, and by $(\log n)/2$ for BIC.
# - A ranking does not show that the winner fits. Test it, keep the list short, and choose with the purpose in mind.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.likelihood_ratio_test??` in a new cell. Find the statistic, the degrees of freedom, and the place where a null on the boundary changes the p-value.
#
# $$
# W = 2(\ell_1 - \ell_0), \qquad \nu = d_1 - d_0
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(7)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 8](../08-hybrid-censoring/lesson.ipynb) studies life tests that stop early, and lesson 9 finds a standard error for a difference of AICs.
#
# ## References
#
# - Akaike, H. (1974). A new look at the statistical model identification. *IEEE Transactions on Automatic Control* 19, 716–723.
# - Klugman, S. A., Panjer, H. H. and Willmot, G. E. *Loss Models.* The source of Data Sets B and C.
# - *Model Selection.* Lecture notes, Instituto Superior de Economia e Gestão. We follow its examples.
# - Neyman, J. and Pearson, E. S. (1933). On the problem of the most efficient tests of statistical hypotheses. *Philosophical Transactions of the Royal Society A* 231, 289–337.
# - Schwarz, G. (1978). Estimating the dimension of a model. *Annals of Statistics* 6, 461–464.
# - Self, S. G. and Liang, K.-Y. (1987). Asymptotic properties of maximum likelihood estimators and likelihood ratio tests under nonstandard conditions. *Journal of the American Statistical Association* 82, 605–610.
# - Wilks, S. S. (1938). The large-sample distribution of the likelihood ratio for testing composite hypotheses. *Annals of Mathematical Statistics* 9, 60–62.

# %% tags=["author"]
quoted("9.3", ranking["gamma"].delta)
assert ranking["gamma"].ad_pvalue < 0.05 and ranking["exponential"].rejected
tails = [model.quantile(0.99) for model in ranking.fits[:3]]
quoted("11,700", round(min(tails), -2))
quoted("16,100", round(max(tails), -2))
quoted("6,600", round(exponential.quantile(0.99), -2))
for model in ranking.fits[:3]:
    assert (
        ll.likelihood_ratio_test(ll.fit(payments, model.family, {"mean": 1200}), model).pvalue
        > 0.05
    )
