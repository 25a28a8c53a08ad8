# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Distance tests
#
# In lesson 4 the exponential model missed the ECDF of nineteen insurance payments by 0.134. Any model misses a random sample by something. **Is this gap more than chance would leave? And does the answer hold when we restore the one very large payment that we had toned down?**
#
# Tables for this question have been in print for generations. We shall find that the usual way of using them is wrong, and that it can change the verdict.
#
# **Goals.** In about an hour you will learn to
#
# - compute the Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling statistics;
# - find a p-value when the model is fully specified;
# - explain why that p-value is too large once parameters have been estimated;
# - get a valid one from Stephens's table or from the parametric bootstrap.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## What is being tested
#
# A **goodness-of-fit test** has the null hypothesis that the data came from the stated model. The alternative is that they came from anything else. We measure the distance between data and model, and ask how often a sample from the model would be at least as far away. That probability is the **p-value**. We reject the model if it is at most a chosen level $\alpha$, usually 0.05.
#
# The null hypothesis is **simple** if it names one distribution, such as the exponential with scale 800. It is **composite** if it names only a family, and leaves the parameters to be estimated. The classical theory is for the simple case. Practice is nearly always composite.
#
# ## The widest gap
#
# The **Kolmogorov-Smirnov (KS) statistic** is the greatest vertical distance between the ECDF and the corrected model:
#
# $$
# D_n = \sup_x \,\lvert F_n(x) - F^*(x) \rvert .
# $$
#
# We need not search every $x$. Between observations $F_n$ is level and $F^*$ rises, so the gap is widest at the top or at the foot of a step. At the ordered value $x_{(j)}$ the ECDF jumps from $(j-1)/n$ to $j/n$. Hence $D_n$ is the larger of
#
# $$
# D^+ = \max_j \Big[\frac{j}{n} - F^*(x_{(j)})\Big]
# \quad\text{and}\quad
# D^- = \max_j \Big[F^*(x_{(j)}) - \frac{j-1}{n}\Big].
# $$
#
# The foot of a step is approached but never reached, which is why the definition has a supremum and not a maximum. Let us try it on five times to failure of a piece of equipment, in days, with an exponential model fitted to them.

# %%
days = np.sort(ll.datasets.load("equipment_failures").values)
model = 1 - np.exp(-days / days.mean())
j = np.arange(1, 6)
above, below = j / 5 - model, model - (j - 1) / 5
print("      x      F  above  below")
print(np.column_stack([days, model, above, below]).round(3))

# %% [markdown]
# The largest entry in the last two columns is $D_5 = 0.217$, at the top of the third step.

# %% alt="The ECDF of five failure times and the fitted exponential curve. A thick bar marks the widest gap, from the curve up to the top of the third step at 0.83 days."
equipment = ll.fit(days, "exponential")
ax = plots.ks_gap(equipment)
ax.set_xlabel("days to failure")
plt.show()

# %% [markdown]
# **Predict.** The fitted scale is 1.72 days. If the scale were much smaller, would the widest gap lie at the top of a step or at its foot? Can any scale bring $D_5$ down to zero?

# %%
widgets.gap_explorer(days)

# %% [markdown]
# **What to notice.** With a small scale the curve runs above the staircase, and the gap is at the foot of a step. With a large one it is at the top. A continuous curve must miss one end of a step by half its height, so $D_n$ is never below $1/(2n)$. Notice too that the fitted scale is close to the one that makes the gap smallest. We shall return to that.
#
# ## When the parameters are known
#
# Lesson 4 showed that if $F^*$ is true and continuous, the values $F^*(X_i)$ are uniform. The formulas for $D^+$ and $D^-$ use the data only through those values. So the distribution of $D_n$ is the same for every continuous model, and one table serves them all. For large $n$ it has **Kolmogorov's limit**, which we state without proof:
#
# $$
# P(\sqrt n\,D_n > z) \;\to\; 2\sum_{i=1}^\infty (-1)^{i-1} e^{-2i^2z^2}.
# $$
#
# Where the probability is small, the first term is nearly all of it. Setting $2e^{-2z^2} = \alpha$ and solving for $z$ gives a **crude rule**: reject if
#
# $$
# D_n > \frac{z_\alpha}{\sqrt n}, \qquad z_\alpha = \sqrt{-\tfrac12\log(\alpha/2)} .
# $$

# %%
i = np.arange(1, 101)
for alpha in (0.10, 0.05, 0.01):
    z = np.sqrt(-np.log(alpha / 2) / 2)
    series = 2 * np.sum((-1.0) ** (i - 1) * np.exp(-2 * i**2 * z**2))
    print(f"alpha = {alpha:.2f}: z = {z:.2f}, and the whole series gives {series:.5f}")

# %% [markdown]
# The first term loses almost nothing here. The rule is crude because it uses the limit for a small sample, and the exact distribution is better there. Now for the payments, truncated at 50. With `method="known"` the toolkit treats the fitted scale as if it had been given in advance.

# %%
original = ll.datasets.load("data_set_b").values
payments = np.where(original == 15743, 3476, original)
fit = ll.fit(ll.Sample(payments).truncate(50), "exponential")
classical = ll.ks_test(fit, method="known")
classical

# %%
classical.table

# %% [markdown]
# The working table has the same layout as ours, with negative gaps shown as 0. The widest is 0.134, at the payment of 161. It is far below the crude critical value $1.36/\sqrt{19} = 0.312$, and the exact p-value is 0.841. But the result carries a warning.
#
# ## When the parameters are estimated
#
# We did not name the scale in advance. We chose it to suit these very data, and so pulled the curve towards the staircase.
#
# **Predict.** The widget draws thousands of samples from a true model and applies the crude rule at 5%. Change the source of the parameters from "known" to "same data". How often will the rule now reject: 4%, 2%, or less? Will a larger sample put it right?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.05", "1.36", "0.83")
quoted("0.134", classical.statistic)
quoted("161", classical.location)
quoted("0.841", classical.pvalue)
quoted("0.312", 1.36 / np.sqrt(19))
quoted("0.217", max(above.max(), below.max()))
quoted("1.72", days.mean())
gaps = [
    ll.ks_test(ll.fit(days, "exponential", {"scale": s}), "known").statistic for s in (1, 1.6, 3)
]
assert gaps[1] < above.max() < gaps[1] + 0.03 and min(gaps[0], gaps[2]) > 0.3

# %%
widgets.estimation_explorer()

# %% [markdown]
# **What to notice.** With known parameters the histogram follows Kolmogorov's curve, and the rule rejects a little under 5% of the time. With a scale estimated from the same data it rejects about 0.3%. With the Weibull's two parameters it almost never does. A larger sample is no cure, because the error of the estimate and the gap both shrink as $1/\sqrt n$.
#
# Such a test is called **conservative**. That sounds safe, but here it protects the model: a test that seldom rejects a true model is also slow to reject a false one. There are three remedies.
#
# ### Split the sample
#
# With plenty of data, we can estimate the parameters on one random part and test on the rest. The curve is then no longer drawn towards the values that judge it. But choose "other half" in the widget. The rule now rejects about 10% of true exponential models, and more for the Weibull. We are testing the *estimated* distribution, which really is a little wrong. Splitting works only if the part used for estimation is much the larger, and then few values are left for the test.
#
# Oddly, the two errors can be made to cancel. Choose "half of the data", which estimates from a random half and tests on the *whole* sample. The level is close to 5% again. Both schemes are rarely used, since they lose power and their verdict depends on the split.
#
# ### Use a table made for the family
#
# If we multiply exponential data by a constant, the fitted scale is multiplied too, and the values $F^*(x_i)$ stay as they were. So the distribution of $D_n$ does not depend on the true scale, and it can be tabulated once for the whole family. The same holds for the normal. Stephens (1974) found adjustments that also remove nearly all dependence on $n$.
#
# | case | adjusted statistic | 15% | 10% | 5% | 2.5% | 1% |
# |---|---|---|---|---|---|---|
# | all known | $(\sqrt n + 0.12 + 0.11/\sqrt n)\,D_n$ | 1.138 | 1.224 | 1.358 | 1.480 | 1.628 |
# | normal | $(\sqrt n - 0.01 + 0.85/\sqrt n)\,D_n$ | 0.775 | 0.819 | 0.895 | 0.955 | 1.035 |
# | exponential | $(D_n - 0.2/n)(\sqrt n + 0.26 + 0.5/\sqrt n)$ | 0.926 | 0.990 | 1.094 | 1.190 | 1.308 |
#
# Reject if the adjusted statistic exceeds the entry for your level. The normal row assumes the sample mean and the standard deviation with divisor $n - 1$. It serves for the lognormal too, after taking logarithms. Here are the five failures.

# %%
widest = max(above.max(), below.max())
adjusted = (widest - 0.2 / 5) * (np.sqrt(5) + 0.26 + 0.5 / np.sqrt(5))
print(f"adjusted statistic {adjusted:.3f}")
ll.ks_test(equipment, method="stephens")

# %% [markdown]
# The adjusted statistic, 0.481, is below 0.926, so the exponential is not rejected even at 15%. With five values, little could be: the toolkit turns the 5% entry back into a gap, and $D_5$ would have to exceed 0.44.
#
# > **A note on the source.** The lecture that gives this example prints 0.332, and writes the last term of the adjustment as $0.5/5$ where its table has $0.5/\sqrt n$. In our copy the last column is headed 0.001, but holds the values for 0.01. The conclusion stands.
#
# The Weibull and log-logistic families allow such tables too, and for them the toolkit simulates the critical values. For the gamma, or for data censored at a fixed point, the distribution depends on the unknown parameters, and no single table can serve.
#
# ### Simulate the whole procedure
#
# The **parametric bootstrap** makes the table that we need on the spot.
#
# 1. Draw a sample from the fitted model, and truncate and censor it as the data were.
# 2. **Fit the model again** to that sample, and compute its distance from its own fit.
# 3. Repeat $B$ times, and count the number $b$ of distances at least as large as the one observed.
#
# The p-value is $p = (b + 1)/(B + 1)$. The added 1 counts the real sample among the rest, so $p$ is never 0. Step 2 is the heart of the method: it gives every resample the advantage that the data had.

# %% tags=["author"]
given("0.12", "0.11", "0.01", "0.85", "0.2", "0.26", "0.5", "2.5%", "0.332", "0.001")
given("1.138", "1.224", "1.358", "1.480", "1.628", "0.775", "0.819", "0.895", "0.955", "1.035")
given("0.926", "0.990", "1.094", "1.190", "1.308")
quoted("0.481", adjusted)
quoted("0.44", 1.094 / (np.sqrt(5) + 0.26 + 0.5 / np.sqrt(5)) + 0.2 / 5)
explorer = widgets.estimation_explorer()
for source, shown in ("same data", "0.3%"), ("other half", "9.4%"), ("half of the data", "4.0%"):
    assert f"rejects {shown}" in explorer.render({"source": source}).readout
given("0.3%")


# %%
def distance_from_own_fit(x, t):
    model = 1 - np.exp(-(np.sort(x) - t) / (x.mean() - t))
    j = np.arange(1, len(x) + 1)
    return max(np.max(j / len(x) - model), np.max(model - (j - 1) / len(x)))


# %%
resamples = 50 + np.random.default_rng(1).exponential(fit.params["scale"], size=(9999, 19))
simulated = np.array([distance_from_own_fit(x, 50) for x in resamples])
b = np.sum(simulated >= distance_from_own_fit(fit.sample.values, 50))
print(f"b = {b}, p = {(b + 1) / (9999 + 1):.3f}")

# %% [markdown]
# This is the toolkit's default method. It reads the truncation and censoring from the sample, and fits all the resamples at once.

# %%
test = ll.ks_test(fit, seed=1)
test

# %% alt="A histogram of the simulated KS statistics, skewed to the right. The observed 0.134 lies left of the middle, and about seven tenths of the area is shaded beyond it."
ax = plots.null_distribution(test)

# %% [markdown]
# The shaded area is the p-value, about 0.69. Our gap is smaller than most that a true model leaves. The 5% critical value has fallen from 0.30 to 0.24.
#
# The two bootstraps differ a little because they drew different samples. This **Monte Carlo error** has the standard error $\sqrt{p(1-p)/B}$, here 0.005. More resamples reduce it, but they add no information about the population.
#
# For the exponential, the bootstrap is exact but for that error. Where the distribution of the statistic depends on the true parameters, it is an approximation, since we simulate from their estimates.
#
# ## Adding up the gaps
#
# The KS statistic uses a single point. The **Cramér-von Mises (CvM) statistic** uses them all, by averaging the squared gap over the model. The **Anderson-Darling (AD) statistic** first divides by $F^*(1 - F^*)$:
#
# $$
# \omega_n^2 = n\int_t^u (F_n - F^*)^2 f^*\,dx, \qquad
# A^2 = n\int_t^u \frac{(F_n - F^*)^2}{F^*(1 - F^*)}\, f^*\,dx .
# $$
#
# The integrals run from the truncation point to the censoring point, or over the whole range if there is none. Why that divisor? The count $nF_n(x)$ is binomial, so $F_n(x)$ has variance $F^*(1 - F^*)/n$. The ECDF is noisy in the middle and precise near 0 and 1. Anderson-Darling measures each gap in its own standard deviations, which gives the tails more weight.
#
# **Predict.** The widget plants a flaw in a fully specified model: a dip of fixed depth in the true distribution function. The **power** of a test is the chance that it rejects. Which test has most power when the flaw is in the middle? What happens to each as you move it into the tail?

# %% tags=["author"]
quoted("0.69", test.pvalue)
quoted("0.30", classical.critical_value())
quoted("0.24", test.critical_value())
quoted("0.005", test.monte_carlo_error)

# %%
widgets.tail_explorer()

# %% [markdown]
# **What to notice.** In the middle, KS does best against this narrow flaw. In the tail the same depth stands far outside the band of noise, yet KS and CvM lose power there, while AD gains it. No test is best against everything. Choose by what matters in your problem, and choose before you see the p-values.
#
# ### Computing them
#
# Put $z = F^*(x)$, so that $f^*dx = dz$. Between two neighbouring values $F_n$ is a constant $c$, and
#
# $$
# \frac{(c - z)^2}{z(1-z)} = \frac{c^2}{z} + \frac{(1-c)^2}{1-z} - 1 ,
# $$
#
# which integrates to logarithms. Let $y_1 < \dots < y_k$ be the distinct uncensored values, with $y_0 = t$ and $y_{k+1} = u$. Write $z_j = F^*(y_j)$ and $c_j = F_n(y_j)$. Adding up the stretches gives
#
# $$
# A^2 = -n z_{k+1} + n\sum_{j=0}^{k} (1 - c_j)^2 \log\frac{1 - z_j}{1 - z_{j+1}} + n\sum_{j=1}^{k} c_j^2 \log\frac{z_{j+1}}{z_j}.
# $$
#
# This form allows for truncation, censoring and ties. Here $n$ counts every unit, censored or not. Without censoring $c_k = 1$, and the last term of the first sum is 0. In that case, with $z_j = F^*(x_{(j)})$ for all $n$ ordered values, both statistics have short forms:
#
# $$
# A^2 = -n - \sum_{j=1}^n \frac{2j-1}{n}\big[\log z_j + \log(1 - z_{n+1-j})\big],
# $$
#
# $$
# \omega_n^2 = \frac{1}{12n} + \sum_{j=1}^n \Big(z_j - \frac{2j-1}{2n}\Big)^2 .
# $$
#
# > **A note on the source.** Our copy of the lecture subtracts the two logarithms in the short form. They must be added.

# %%
z = fit.corrected_cdf(np.sort(fit.sample.values))
n = len(z)
weights = (2 * np.arange(1, n + 1) - 1) / n
a_squared = -n - np.sum(weights * (np.log(z) + np.log(1 - z[::-1])))
print(f"AD {a_squared:.4f}, CvM {1 / (12 * n) + np.sum((z - weights / 2) ** 2):.4f}")


# %%
def three_tests(fit):
    for name, run in {"KS": ll.ks_test, "CvM": ll.cvm_test, "AD": ll.ad_test}.items():
        known, bootstrap = run(fit, method="known"), run(fit, seed=1)
        pvalues = f"as if known {known.pvalue:.3f}, bootstrap {bootstrap.pvalue:.4f}"
        print(f"{name:4}{known.statistic:.4f}   p-value {pvalues}")


three_tests(fit)

# %% [markdown]
# The statistics agree with ours, and no test comes near rejecting. Estimation affects all three in the same way. For $A^2$ the 5% critical value is 2.492 in a large sample with known parameters, but about 1.3 for a fitted exponential.
#
# ## Other data, other questions
#
# **Censoring.** The comparison stops at $u$, and the gap $F^*(u) - F_n(u)$ at that end counts towards $D_n$. If censoring times differ, the Kaplan-Meier estimate takes the place of $F_n$. The tables then no longer hold, but the bootstrap can draw censoring times too. It also repeats any rounding that ties reveal, as in the 6-MP trial.

# %%
ll.ad_test(ll.fit(ll.datasets.load("leukaemia_6mp"), "weibull"), seed=1)

# %% [markdown]
# **One side.** To ask only whether values run smaller than the model says, so that $F > F^*$ somewhere, use $D^+$ with `alternative="greater"`. For the opposite, `"less"` uses $D^-$.
#
# **Two samples.** The widest gap between two ECDFs tests whether two samples share one distribution, whatever it may be. If they do, every way of dealing the pooled values into two groups of those sizes is equally likely, which gives the p-value. Here are the air conditioners of two aircraft.

# %%
ll.ks_test(ll.datasets.load("aircondit7"), ll.datasets.load("aircondit"), seed=1)

# %% [markdown]
# **Where they do not apply.** Grouped data hide $F_n$ inside each class. For a discrete model the values $F^*(X_i)$ are not uniform, and the KS tables are conservative. Both cases belong to the chi-square test of lesson 6. And a value that sits exactly on the truncation point has $z_1 = 0$, which makes $A^2$ infinite, though KS and CvM still work. In each case the toolkit says so.

# %%
try:
    ll.ad_test(ll.fit(ll.datasets.load("danish_fire"), "pareto"))
except ll.DataError as error:
    print(error)

# %% [markdown]
# ## Back to the question
#
# A gap of 0.134 is nothing unusual, and the toned-down payments give no reason to reject the exponential. That does not show it to be true. With nineteen values, only a gap above 0.24 would have counted, and many other models would pass as well.
#
# Now we restore the largest payment, from 3,476 to its true 15,743.

# %%
restored = ll.fit(ll.Sample(original).truncate(50), "exponential")
three_tests(restored)

# %% [markdown]
# The classical KS test gives 0.08 and lets the model pass. The bootstrap gives about 0.01 for the very same statistic, and rejects it. CvM and AD reject more firmly still. The exponential cannot account for both the many small payments and the one huge one. An insurer who trusted the usual table would have kept a model that makes such a payment look almost impossible.
#
# ## Summary
#
# - KS takes the widest gap between $F_n$ and $F^*$. CvM adds up the squared gaps, and AD weights them towards the tails.
# - The classical tables, and the rule $1.36/\sqrt n$, are for parameters fixed in advance. After estimation they reject far too seldom.
# - Stephens's table mends this for a few families. The parametric bootstrap mends it in general, by refitting every resample.
# - A model that is not rejected is not thereby true, least of all in a small sample.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 6](../06-chi-square/lesson.ipynb) tests models on grouped data and counts.
#
# ## References
#
# - *Model Selection*. Lecture notes, Instituto Superior de Economia e Gestão. The source of the tests on Data Set B, which is from Klugman, Panjer and Willmot, *Loss Models*.
# - *Testing Goodness-of-Fit*. Lecture slides. The source of the five failures and of the table of adjusted statistics.
# - Marsaglia, G. and Marsaglia, J. (2004). Evaluating the Anderson-Darling distribution. *Journal of Statistical Software* 9(2). The toolkit's p-value for $A^2$ with known parameters.
# - Stephens, M. A. (1974). EDF statistics for goodness of fit and some comparisons. *Journal of the American Statistical Association* 69, 730–737.

# %% tags=["author"]
quoted("2.492", ll.ad_test(ll.fit(days, "exponential", {"scale": 1}), "stephens").critical_value())
quoted("1.3", ll.ad_test(fit, seed=1).critical_value())
quoted("0.08", ll.ks_test(restored, "known").pvalue)
quoted("0.01", ll.ks_test(restored, seed=1).pvalue)
assert max(run(restored, seed=1).pvalue for run in (ll.cvm_test, ll.ad_test)) < 0.003
assert 1 - restored.corrected_cdf(15743) < 1e-4
