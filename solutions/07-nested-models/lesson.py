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
# An insurer has priced a policy on a mean payment of 1,200 and an exponential distribution. Twenty payments have now come in. They average 1,424, and one of them is 15,743. **Must the insurer give up its mean, its distribution, or neither?**
#
# A model with more parameters always fits at least as well as a special case of it, so a better fit alone proves nothing. Lessons 5 and 6 asked whether one model is good enough. Here we ask whether a larger one is enough of an improvement.
#
# **Goals.** In about an hour you will learn to
#
# - recognise nested models, and test one against the other by the likelihood ratio;
# - check Wilks's theorem by simulation, and know two ways in which it fails;
# - rank models by AIC and BIC, and say what each charges for a parameter;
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
# The payments are Data Set B, a textbook table. This time we keep its true largest value.

# %%
payments = ll.datasets.load("data_set_b")
x = payments.values
print(x.astype(int))

# %% [markdown]
# We need a family wide enough to hold both of the insurer's beliefs. The **gamma distribution** with shape $\gamma$ and scale $\beta$ has mean $\gamma\beta$ and density
#
# $$
# f(x;\gamma,\beta) = \frac{x^{\gamma-1} e^{-x/\beta}}{\beta^\gamma\,\Gamma(\gamma)}, \qquad x > 0,
# $$
#
# where the gamma function $\Gamma(\gamma)$ makes the area 1. Each belief is a constraint on its parameters. The mean is 1,200 if $\gamma\beta = 1200$, and the distribution is exponential if $\gamma = 1$.
#
# A model is **nested** in another if we can obtain it from the other by constraining parameters. The exponential is nested in the gamma, and also in the Weibull. A normal distribution with mean 3 is nested in the normal family. But the gamma and the Weibull are not nested: they share the exponential, and neither contains the other.
#
# ## The likelihood ratio
#
# Let $\Theta$ be the set of all parameter values, and $\Theta_0$ the part of it that meets the constraint. The null hypothesis $H_0$ says that $\theta$ lies in $\Theta_0$, and the alternative says that it lies in the rest. We let each model do its best, and form the **likelihood ratio**
#
# $$
# \Lambda = \frac{\sup_{\theta\in\Theta_0} L(\theta)}{\sup_{\theta\in\Theta} L(\theta)} .
# $$
#
# The denominator searches a larger set, so $\Lambda$ lies between 0 and 1. A value near 1 means that the constraint costs little, and a small value counts against $H_0$. It is more convenient to use
#
# $$
# W = -2\log\Lambda = 2(\ell_1 - \ell_0),
# $$
#
# where $\ell_0$ and $\ell_1$ are the highest log-likelihoods with and without the constraint. Now large values count against $H_0$.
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
# First we find $\ell_1$ from the free gamma fit.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.05")
quoted("1,424", x.mean())
quoted("15,743", x.max())
quoted("3.84", stats.chi2.isf(0.05, 1))

# %%
gamma = ll.fit(payments, "gamma")
gamma

# %% [markdown]
# Under $H_0$ the scale must be $1200/\gamma$, which leaves only the shape free. We must maximise over it again. Keeping the shape of the free fit would handicap the null model, and make $W$ too large.


# %%
def loglik_with_mean(shape, mean):
    return np.sum(stats.gamma.logpdf(x, shape, scale=mean / shape))


best = optimize.minimize_scalar(lambda shape: -loglik_with_mean(shape, 1200), bounds=(0.01, 10))
w = 2 * (gamma.loglik + best.fun)
print(f"shape {best.x:.4f}, log-likelihood {-best.fun:.4f}")
print(f"W = {w:.4f}, p = {stats.chi2.sf(w, 1):.4f}")

# %% [markdown]
# The constraint costs only 0.17 in log-likelihood. If the mean were 1,200, a $W$ of 0.344 or more would arise in 56% of samples. In the toolkit, `fixed` holds a parameter or the mean, and the test takes the narrower model first.

# %%
priced = ll.fit(payments, "gamma", fixed={"mean": 1200})
ll.likelihood_ratio_test(priced, gamma)

# %% [markdown]
# > **A note on the source.** The lecture *Model Selection* has 0.346 and a p-value of 0.5564, from log-likelihoods rounded to three decimals. $W$ is a small difference of large numbers, so round only at the end.
#
# **Predict.** We have not rejected 1,200, but that does not make it true. The widget repeats the test for other means. Which is more at odds with a sample mean of 1,424: a true mean of 700, or one of 2,500?

# %% tags=["author"]
quoted("0.17", w / 2)
quoted("0.344", w)
quoted("56%", stats.chi2.sf(w, 1))
given("0.346", "0.5564")

# %%
widgets.mean_explorer(payments, "gamma", np.arange(600, 4001, 100), default=1200)

# %% [markdown]
# **What to notice.** The mean of 700 is rejected and 2,500 is not, although it is further away. The grey curve is the profile log-likelihood of the mean, and the vertical line drops from its top by $W/2$. The means that survive run from about 820 to 2,800. They are exactly the profile interval of lesson 2, `gamma.interval("mean")`. So the test and the interval are two views of one curve, and twenty payments say little about the mean.
#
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
against_gamma = ll.likelihood_ratio_test(exponential, gamma)
against_gamma

# %% [markdown]
# This constraint is costly: $W = 5.87$, with a p-value of 0.015. But both tests have leaned on a large-sample theorem, with only twenty values. We should find out how far it can be trusted.
#
# ## Wilks's theorem by simulation
#
# The bootstrap of lesson 5 works here too. We draw many samples from the fitted *null* model, fit both models to each, and collect the values of $W$. `ll.fit_batch` fits all the samples at once.

# %%
rng = np.random.default_rng(1)
samples = rng.exponential(x.mean(), size=(9999, len(x)))
narrow, wide = ll.fit_batch(samples, "exponential"), ll.fit_batch(samples, "gamma")
simulated = 2 * (wide.loglik - narrow.loglik)
print(f"above 3.84: {np.mean(simulated > 3.84):.3f}")
print(f"p = {(1 + np.sum(simulated >= against_gamma.statistic)) / (1 + len(simulated)):.3f}")

# %% alt="A histogram of simulated likelihood ratio statistics, piled up near zero with a thin tail. The observed value lies far out in the tail."
ax = plots.null_distribution(simulated, observed=against_gamma.statistic)

# %% [markdown]
# Most samples gain almost nothing from the extra parameter, and few gain as much as ours. The simulated p-value is about 0.02. That is a little above Wilks's, and the verdict stands. Passing `method="bootstrap"` to the test does all this for you, and repeats any censoring and truncation.
#
# **Predict.** In the widget the data are always exponential. In very small samples, will the rule "reject above 3.84" reject too often or too seldom? And what will happen to $W$ if the alternative is the lognormal, which has two parameters but does not contain the exponential?

# %% tags=["author"]
quoted("5.87", against_gamma.statistic)
quoted("0.015", against_gamma.pvalue)
quoted("0.02", np.mean(simulated >= against_gamma.statistic))
assert np.mean(simulated >= against_gamma.statistic) > against_gamma.pvalue

# %%
widgets.wilks_explorer()

# %% [markdown]
# **What to notice.** At $n = 5$ the test rejects a true model about twice as often as it should. At $n = 20$ it rejects about 6%, and by $n = 100$ the error is hard to see. The limit is the same for the gamma and the Weibull: only the number of constraints matters. For the lognormal, $W$ is often negative, and more data make it drift further from the curve. **Wilks's theorem is for nested models only.** Lessons 9 and 10 treat the others.
#
# ## A null on the boundary
#
# The theorem has a second condition. Our argument let the estimate fall on either side of the null value. That fails when the null model is a *limit* of the wider one, at the edge of its parameter set.
#
# Lesson 6 rejected a Poisson model for a table of counts, which were overdispersed. The **negative binomial** family allows for that. Its variance is $m + m^2/s$, for a mean $m$ and a size $s$. It becomes the Poisson when $1/s$ reaches 0, and $1/s$ cannot be negative.
#
# Suppose that the data are Poisson. In about half of all samples the variance falls below the mean. Then the best negative binomial is the Poisson itself, and $W = 0$. In the other half $W$ behaves as usual. So $W$ follows an equal mixture of 0 and chi-square on one degree of freedom, and for $W > 0$ **the usual p-value must be halved** (Self and Liang 1987). Forgetting this makes the test too cautious.

# %%
counts = ll.datasets.load("count_table")
ll.likelihood_ratio_test(ll.fit(counts, "poisson"), ll.fit(counts, "negative_binomial"))

# %% [markdown]
# The evidence for overdispersion is overwhelming. The horse kicks belong to the other half: their variance is just below their mean, so `ll.fit` finds no finite size and advises the Poisson.
#
# The exponential lies on a boundary too, that of the **Pareto** family, $S(x) = (1 + x/\beta)^{-\gamma}$. The Pareto's tail is heavier, and it tends to the exponential as $\gamma$ and $\beta$ grow in proportion.

# %%
pareto = ll.fit(payments, "pareto")
limit = ll.likelihood_ratio_test(exponential, pareto, method="bootstrap", resamples=4999, seed=1)
print(limit.verdict)
print(f"W = 0 in {np.mean(limit.null_distribution < 1e-6):.0%} of the resamples")

# %% [markdown]
# With twenty values, well over half the resamples have $W = 0$, so the mixture is only a rough guide and the bootstrap is safer. Notice also that $W = 14.32$ is much larger than it was for the gamma. The Pareto seems to be the better of the two, but they are not nested, and we need another way to compare them.
#
# ## AIC and BIC
#
# The maximised log-likelihood flatters a model, because the same data choose the parameters and judge them. Fitting $d$ parameters raises it by about $d/2$ above that of the true values; that is Wilks's theorem again. On *new* data the fitted values would do worse than the true ones, by about $d/2$ as well. So $\ell$ overstates the skill in prediction by about $d$. Akaike (1974) subtracted this bias, and multiplied by $-2$:
#
# $$
# \text{AIC} = -2\ell + 2d .
# $$
#
# Schwarz (1978) asked instead which model has the higher probability in a Bayesian analysis of a large sample. His criterion is written in two ways:
#
# $$
# \text{SBC} = \ell - \frac{d}{2}\log n, \qquad \text{BIC} = -2\,\text{SBC} = -2\ell + d\log n .
# $$
#
# **Lower is better for AIC and BIC, and higher for SBC.** The models need not be nested, but they must be fitted to the same sample. Only differences mean anything, and a difference below about 2 is weak evidence.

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
# Both criteria prefer the Pareto. For nested models that differ by one parameter, we now have three rules, and each sets a hurdle for the same $W$.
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

# %%
widgets.penalty_explorer()

# %% [markdown]
# **What to notice.** AIC goes on taking the useless parameter however large the sample. In the limit it does so 16% of the time, the chance that chi-square exceeds 2, and the simulation comes within two points of that. Only BIC's error dwindles, because its hurdle keeps rising. It passes the test's hurdle at $n = 47$. The price is that BIC is then the slowest to notice a real but small effect. Neither criterion is wrong. AIC aims at good predictions, and BIC at finding the true model if it is on the list.
#
# ## The comparison table
#
# `ll.compare` gathers everything from lessons 5 to 7. We try it first on the running example of those lessons, in which the largest payment is replaced by 3,476 and the sample is truncated at 50.

# %% tags=["author"]
quoted("16%", stats.chi2.sf(2, 1))
quoted("47", np.ceil(np.exp(stats.chi2.isf(0.05, 1))))

# %%
truncated = ll.Sample(np.minimum(x, 3476)).truncate(50)
edges = [50, 150, 250, 500, 1000, 2000, np.inf]
table = ll.compare(truncated, ["exponential", "weibull"], edges=edges)
table

# %% [markdown]
# Both models pass. Their Kolmogorov-Smirnov (KS) and Anderson-Darling (AD) statistics are far below the usual 5% points, 0.312 and 2.492, though lesson 5 showed that those are lenient after estimation.
#
# The textbook *Loss Models* lists five scores by which one might choose: the lowest KS, AD or chi-square statistic, the highest chi-square p-value, and the highest likelihood. The Weibull wins all five. That is no surprise, for four of them ignore the number of parameters. The p-value does allow for it, but 0.95 against 0.84 means only that both models pass. A p-value is a useful guide when one model passes and the other plainly fails.
#
# AIC, BIC and SBC all prefer the exponential, and the test agrees.

# %%
test = ll.likelihood_ratio_test(table["exponential"].fit, table["weibull"].fit)
print(test.verdict)

# %% [markdown]
# When two models fit about equally well we take the simpler. This is the principle of **parsimony**, or Occam's razor. So for this sample we choose the exponential.
#
# > **A note on the source.** The same lecture gives the exponential an SBC of −147.35, where we find −147.53. Its remark that BIC needs a gain of $\log n$ applies to $2\ell$; for $\ell$ the gain is half that.
#
# Parsimony does not always favour the smaller model. For the 128 grouped payments of Data Set C, the shape earns its place many times over.

# %% tags=["author"]
quoted("0.95", table["weibull"].chi_square_pvalue)
quoted("0.84", table["exponential"].chi_square_pvalue)
quoted("-147.53", table["exponential"].sbc)
given("-147.35", "2.492")
quoted("0.312", 1.36 / np.sqrt(19))

# %%
bands = ll.datasets.load("data_set_c").truncate(7500)
print(ll.likelihood_ratio_test(ll.fit(bands, "exponential"), ll.fit(bands, "weibull")).verdict)

# %% [markdown]
# ## Choosing with judgement
#
# We return to the twenty original payments, with a short list of families that are commonly used for losses. The **lognormal** makes $\log X$ normal, and the **log-logistic** has $S(x) = 1/\{1 + (x/\beta)^\gamma\}$. We ask for bootstrap p-values too. A criterion only ranks the models, and the best of a bad list is still bad.

# %%
families = ["exponential", "gamma", "weibull", "lognormal", "loglogistic", "pareto"]
ranking = ll.compare(payments, families, resamples=1999, seed=1)
ranking

# %% alt="AIC and BIC above their lowest values for six models. The log-logistic, lognormal and Pareto lie within 1 of the best. The Weibull, gamma and exponential trail by about 6, 9 and 13."
ax = plots.criteria(ranking)

# %% [markdown]
# Three long-tailed models lie to the left of the dotted line, and the data cannot separate them. None fails a test of fit. (The note about the Pareto counts resamples in which it ran off to its exponential limit.) The gamma trails by 9.3, and the Anderson-Darling test rejects it. The chi-square test does not: with only four classes it cannot see how far out the largest payment lies.
#
# **Beating the exponential did not make the gamma right.** A likelihood ratio test assumes that the wider model is true, so our test of the mean needs a second look.

# %%
for fit in ranking.fits[:3]:
    held = ll.fit(payments, fit.family, fixed={"mean": 1200})
    p = ll.likelihood_ratio_test(held, fit).pvalue
    median, tail = fit.quantile([0.5, 0.99])
    print(f"{fit.label:12} p = {p:.2f}   median {median:.0f}   99% point {tail:.0f}")

# %% [markdown]
# None of the three rejects a mean of 1,200. They agree closely on the median, but their 99% points run from about 11,700 to 16,100. No statistic will make the last choice for us. Some questions help:
#
# - **What is the model for?** To price cover for very large losses we need the tail. For a typical payment the centre matters, and any of the three will do.
# - **What has worked before?** A family with a good record on similar data, or a reason behind it, deserves more credit than one found by search.
# - **How many models were tried?** Among hundreds, some will fit by chance. Draw up a short list before you look. P-values and intervals take no account of the search.
# - **Does the answer depend on the choice?** If it does, report the range.
#
# ## Back to the question
#
# The insurer may keep its mean for now. No plausible model rejects 1,200, though the data would allow values far from it too.
#
# It should give up the exponential, which the tests of fit and the likelihood ratio both reject. That model puts the 99% point at about 6,600, while the three that fit best put it roughly twice as high. Much of this evidence comes from one payment: with 15,743 replaced, the exponential passed. So the first thing to do is to check that the payment was recorded correctly. If it was, it is the most informative value in the sample.
#
# ## Summary
#
# - For nested models, $W = 2(\ell_1 - \ell_0)$ is approximately chi-square, with one degree of freedom for each constraint. Refit the other parameters under the constraint.
# - In small samples, simulate from the null model. If a single constraint puts the null on the boundary, halve the p-value. If the models are not nested, the theorem does not apply.
# - A parameter must raise $\ell$ by 1 for AIC, and by $(\log n)/2$ for BIC.
# - A ranking does not show that the winner fits. Test it, keep the list short, and choose with the purpose in mind.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 8](../08-hybrid-censoring/lesson.ipynb) turns to life tests that stop early, and lesson 9 puts a standard error on a difference of AICs.
#
# ## References
#
# - Akaike, H. (1974). A new look at the statistical model identification. *IEEE Transactions on Automatic Control* 19, 716–723.
# - Klugman, S. A., Panjer, H. H. and Willmot, G. E. *Loss Models.* The source of Data Sets B and C.
# - *Model Selection.* Lecture notes, Instituto Superior de Economia e Gestão. We follow its examples.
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
