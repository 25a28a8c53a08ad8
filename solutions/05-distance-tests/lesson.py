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
# In lesson 4 the widest gap between the exponential model and the ECDF of nineteen textbook payments was 0.134. Even a true model leaves some gap, because the sample is random. **Is this gap larger than chance would give? And is the answer the same when we put back the very large payment that we replaced?**
#
# Many books have tables for this question. We will see that they are often used wrongly, and that this can change the conclusion.
#
# **Time.** About 125 minutes, with a break marked after 70. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - compute the Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling statistics;
# - find a one-sided or two-sided p-value when the model is fully specified;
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
# The null hypothesis is **simple** if it names one distribution, such as the exponential with scale 800. It is **composite** if it names only a family, and leaves the parameters to be estimated. The classical theory is for a simple hypothesis, but in practice the hypothesis is nearly always composite.
#
# ## The widest gap
#
# The **Kolmogorov-Smirnov (KS) statistic** is the greatest vertical distance between the ECDF and the corrected model:
#
# $$
# D_n = \sup_x \,\lvert F_n(x) - F^*(x) \rvert .
# $$
#
# We need not search every $x$. Between observations $F_n$ is constant and $F^*$ rises, so the gap is widest at the top or at the bottom of a step. At the ordered value $x_{(j)}$ the ECDF jumps from $(j-1)/n$ to $j/n$. Hence $D_n$ is the larger of
#
# $$
# D^+ = \max_j \Big[\frac{j}{n} - F^*(x_{(j)})\Big]
# \quad\text{and}\quad
# D^- = \max_j \Big[F^*(x_{(j)}) - \frac{j-1}{n}\Big].
# $$
#
# The gap at the bottom of a step is only a limit, because $F_n$ has already jumped at $x_{(j)}$. So the definition has "sup", the smallest upper bound, and not "max". Let us try it on a classroom example: five times to failure, in days, with an exponential model fitted to them.

# %%
days = np.sort(ll.datasets.load("equipment_failures").values)
model = 1 - np.exp(-days / days.mean())
j = np.arange(1, 6)
above, below = j / 5 - model, model - (j - 1) / 5
print("      x      F  above  below")
print(np.column_stack([days, model, above, below]).round(3))

# %% [markdown]
# The largest entry in the last two columns is $D_5 = 0.217$, at the top of the third step.

# %% name="gap" alt="The ECDF of five failure times and the fitted exponential curve. A thick bar marks the widest gap, from the curve up to the top of the third step at 0.83 days."
equipment = ll.fit(days, "exponential")
ax = plots.ks_gap(equipment)
ax.set_xlabel("days to failure")
plt.show()

# %% [markdown]
# **Predict.** The fitted scale is 1.72 days. If the scale were much smaller, would the widest gap lie at the top of a step or at its bottom? Can any scale bring $D_5$ down to zero?

# %% name="gap-explorer" tries=[{"scale": 0.5}, {"scale": 1.7}, {"scale": 4.0}]
widgets.gap_explorer(days)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# With a small scale the curve runs above the staircase, and the widest gap is at the bottom of a step. With a large one it is at the top. A continuous curve must miss one end of a step by half its height, so $D_n$ is never below $1/(2n)$. Notice too that the fitted scale is close to the one that makes the gap smallest. This will matter soon.
#
# </details>

# %% [markdown]
# ## When the parameters are known
#
# Lesson 4 showed that if $F^*$ is true and continuous, the values $F^*(X_i)$ are uniform. The formulas for $D^+$ and $D^-$ use the data only through those values. So the distribution of $D_n$ is the same for every continuous model, and one table is enough. For large $n$ it has **Kolmogorov's limit**, which we state without proof:
#
# $$
# P(\sqrt n\,D_n > z) \;\to\; 2\sum_{i=1}^\infty (-1)^{i-1} e^{-2i^2z^2}.
# $$
#
# Where the probability is small, the first term is nearly all of it. Setting $2e^{-2z^2} = \alpha$ and solving for $z$ gives a **crude rule**: reject if $D_n$ is above the **critical value**,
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
# The first term alone is very accurate here. The rule is crude, or rough, only because it uses a large-sample limit. In a small sample the exact distribution is better. Now for the payments, truncated at 50. With `method="known"` the toolkit treats the fitted scale as if it had been given in advance.

# %%
original = ll.datasets.load("data_set_b").values
payments = np.where(original == 15743, 3476, original)
fit = ll.fit(ll.Sample(payments).truncate(50), "exponential")
classical = ll.ks_test(fit, method="known")
classical

# %%
classical.table

# %% [markdown]
# The working table has the same layout as ours, with negative gaps shown as 0. The widest is 0.134, at the payment of 161. It is far below the crude critical value $1.36/\sqrt{19} = 0.312$, and the exact p-value is 0.841. But the result includes a warning, and the next section explains it.
#
# ## When the parameters are estimated
#
# We did not name the scale in advance. We estimated it from the same data, and that moved the curve towards the ECDF.
#
# **Predict.** The widget draws thousands of samples from a true model and applies the crude rule at 5%. Change the source of the parameters from "known" to "same data". How often will the rule now reject: 4%, 2%, or less? Will a larger sample solve the problem?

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

# %% name="estimation" tries=[{"source": "same data", "n": 20}, {"source": "same data", "n": 200}]
widgets.estimation_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# With known parameters the histogram follows Kolmogorov's curve, and the rule rejects a little under 5% of the time. With a scale estimated from the same data it rejects about 0.3%. With the Weibull's two parameters it almost never does. A larger sample does not help, because the error of the estimate and the gap both shrink as $1/\sqrt n$.
#
# </details>

# %% [markdown]
# A test that rejects a true model less often than its level says is called **conservative**. That sounds safe, but such a test also rejects a *false* model less often than it could. There are three ways to correct it.
#
# ### Split the sample
#
# With plenty of data, we can estimate the parameters on one random part and test on the rest. The curve is then not fitted to the values that test it. But choose "other half" in the widget. The rule now rejects about 10% of true exponential models, and more for the Weibull. The reason is that we are testing the *estimated* distribution, which really is a little wrong. Splitting works only if the part used for estimation is much larger than the other, and then few values are left for the test.
#
# The two errors can cancel each other. Choose "half of the data", which estimates from a random half and tests on the *whole* sample. The level is close to 5% again. Both methods are seldom used, because their result depends on the random split.
#
# ### Four more families
#
# The next method depends on the family, and from here on we use more families than the exponential and the Weibull. Each of these four has a positive range and two parameters.
#
# | family | definition | its right tail |
# |---|---|---|
# | **gamma** | $f(x) = x^{\gamma-1}e^{-x/\beta}/\{\beta^\gamma\,\Gamma(\gamma)\}$ | about as light as the exponential's |
# | **lognormal** | $\log X$ is normal, with mean $\mu$ and standard deviation $\sigma$ | heavier |
# | **log-logistic** | $S(x) = 1/\{1 + (x/\beta)^\gamma\}$ | very heavy: it falls like a power of $x$ |
# | **Pareto** | $S(x) = (1 + x/\beta)^{-\gamma}$ | very heavy too |
#
# As before, $\gamma$ is a shape and $\beta$ a scale. The gamma function $\Gamma(\gamma)$ is the constant that makes the area 1; in code it is `scipy.special.gamma`. For a complete lognormal sample, the maximum likelihood estimates of $\mu$ and $\sigma$ are the mean and the standard deviation (with divisor $n$) of the $\log x_i$. In the toolkit the names are `"gamma"`, `"lognormal"`, `"loglogistic"` and `"pareto"`.
#
# ### Use a table made for the family
#
# If we multiply exponential data by a constant, the fitted scale is multiplied too, and the values $F^*(x_i)$ stay as they were. So the distribution of $D_n$ does not depend on the true scale, and one table is enough for the whole family. The same is true for the normal family. Stephens (1974) found adjustments that also remove nearly all dependence on $n$.
#
# | case | adjusted statistic | 15% | 10% | 5% | 2.5% | 1% |
# |---|---|---|---|---|---|---|
# | all known | $(\sqrt n + 0.12 + 0.11/\sqrt n)\,D_n$ | 1.138 | 1.224 | 1.358 | 1.480 | 1.628 |
# | normal | $(\sqrt n - 0.01 + 0.85/\sqrt n)\,D_n$ | 0.775 | 0.819 | 0.895 | 0.955 | 1.035 |
# | exponential | $(D_n - 0.2/n)(\sqrt n + 0.26 + 0.5/\sqrt n)$ | 0.926 | 0.990 | 1.094 | 1.190 | 1.308 |
#
# Reject if the adjusted statistic exceeds the entry for your level. For the normal row, compute $D_n$ with the sample mean and the standard deviation with divisor $n - 1$ (`ddof=1` in NumPy). For the lognormal, use that row on the logarithms of the data. The exponential row also holds for data truncated at $t$, because $x - t$ is exponential. Here are the five failures. The toolkit's result holds $D_n$ as `statistic`, and the adjusted statistic as `adjusted`.

# %%
widest = max(above.max(), below.max())
adjusted = (widest - 0.2 / 5) * (np.sqrt(5) + 0.26 + 0.5 / np.sqrt(5))
print(f"adjusted statistic {adjusted:.3f}")
ll.ks_test(equipment, method="stephens")

# %% [markdown]
# The adjusted statistic, 0.481, is below 0.926, so the exponential is not rejected even at 15%. With only five values it is hard to reject any model: at the 5% level, $D_5$ would have to exceed 0.44.
#
# The Weibull and log-logistic families allow such tables too, and for them the toolkit simulates the critical values. For the gamma, or for data censored at a fixed point, the distribution depends on the unknown parameters, so no single table is possible.
#
# ### Simulate the whole procedure
#
# The **parametric bootstrap** finds the distribution that we need by simulation.
#
# 1. Draw a new sample, or **resample**, from the fitted model, and truncate and censor it as the data were.
# 2. **Fit the model again** to that sample, and compute its distance from its own fit.
# 3. Repeat $B$ times, and count the number $b$ of distances at least as large as the one observed.
#
# The p-value is $p = (b + 1)/(B + 1)$. The added 1 counts the observed sample as one of the samples, so $p$ is never 0. Step 2 is essential: the curve was fitted to the data, so it must be fitted to each resample too.

# %% tags=["author"]
given("0.12", "0.11", "0.01", "0.85", "0.2", "0.26", "0.5", "2.5%")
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
# This is the toolkit's default method. It reads the truncation and censoring from the sample, and fits all the resamples at once. The draws are repeatable, and another `seed` gives other draws.

# %%
test = ll.ks_test(fit, seed=1)
test

# %% name="bootstrap" alt="A histogram of the simulated KS statistics, skewed to the right. The observed 0.134 lies left of the middle, and about seven tenths of the area is shaded beyond it."
ax = plots.null_distribution(test)

# %% [markdown]
# The shaded area is the p-value, about 0.69. Our gap is smaller than most that a true model leaves. The 5% critical value has fallen from 0.30 to 0.24.
#
# The two bootstraps differ a little because they drew different samples. This simulation error, or **Monte Carlo error**, has the standard error $\sqrt{p(1-p)/B}$, here 0.005. More resamples reduce it, but they add no information about the population.
#
# For the exponential, the bootstrap is exact apart from that error. Where the distribution of the statistic depends on the true parameters, it is an approximation, since we simulate from their estimates.
#
# > **Break.** This is a good place to stop. About 55 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## A one-sided test
#
# Sometimes only one direction matters. The maintenance plan of lesson 2 assumed that the air conditioning has exponential intervals with a mean of 100 hours. Longer intervals would do no harm. We want to know only whether they are *shorter* than planned.
#
# Shorter values make the distribution function *higher*. So the alternative is that $F(x) > F^*(x)$ for some $x$, and the **one-sided KS test** uses only $D^+$, the widest gap with the data above the model. With known parameters its limit has a single term:
#
# $$
# P(\sqrt n\,D^+ > z) \;\to\; e^{-2z^2}.
# $$
#
# This is half of the first term of Kolmogorov's series. To look for values that are *larger* than the model says, use $D^-$ in the same way.

# %%
hours = np.sort(ll.datasets.load("aircondit7").values)
d_plus = np.max(np.arange(1, 25) / 24 - (1 - np.exp(-hours / 100)))
print(f"D+ = {d_plus:.3f}, large-sample p = {np.exp(-2 * 24 * d_plus**2):.3f}")

# %% [markdown]
# In the toolkit, `alternative="greater"` uses $D^+$ and `"less"` uses $D^-$. The words describe $F$, not the values. With the scale fixed, nothing is estimated, and the bootstrap simulates the distribution for $n = 24$.

# %%
plan = ll.fit(hours, "exponential", fixed={"scale": 100})
one_sided = ll.ks_test(plan, alternative="greater", seed=1)
two_sided = ll.ks_test(plan, seed=1)
print(f"one-sided p = {one_sided.pvalue:.3f}, two-sided p = {two_sided.pvalue:.3f}")

# %% tags=["author"]
quoted("0.07", one_sided.pvalue)
assert np.isclose(one_sided.statistic, d_plus) and one_sided.pvalue > 0.05
assert abs(two_sided.pvalue / one_sided.pvalue - 2) < 0.2

# %% [markdown]
# The one-sided p-value is 0.07, about half of the two-sided one. It is above 0.05, so this test does not reject the plan. In lesson 2 the profile interval only just excluded it. That method assumed the exponential family and asked only about the mean, so it could detect a smaller difference.
#
# Choose the side before you look at the data. If you choose the side with the wider gap afterwards, you will reject a true model twice as often as you should.
#
# ## Adding up the gaps
#
# The KS statistic uses a single point. The **Cramér-von Mises (CvM) statistic** uses them all, by averaging the squared gap over the model. The **Anderson-Darling (AD) statistic** first divides by $F^*(1 - F^*)$:
#
# $$
# \text{CvM} = n\int_t^u (F_n - F^*)^2 f^*\,dx, \qquad
# A^2 = n\int_t^u \frac{(F_n - F^*)^2}{F^*(1 - F^*)}\, f^*\,dx .
# $$
#
# The integrals run from the truncation point to the censoring point, or over the whole range if there is none. Why do we divide? The count $nF_n(x)$ is binomial, so $F_n(x)$ has variance $F^*(1 - F^*)/n$. The ECDF is noisy in the middle and precise near 0 and 1. Anderson-Darling measures each gap in its own standard deviations, which gives the tails more weight.
#
# **Predict.** In this widget the model is fully specified and slightly wrong. Over a short range, the true distribution function is lower than the model's, always by the same amount. We call this error the flaw. The **power** of a test is the probability that it rejects a false model. Which test has the most power when the flaw is in the middle? What happens to each as you move it into the tail?

# %% tags=["author"]
quoted("0.69", test.pvalue)
quoted("0.30", classical.critical_value())
quoted("0.24", test.critical_value())
quoted("0.005", test.monte_carlo_error)

# %% name="tail" tries=[{"place": 0.5}, {"place": 0.99}]
widgets.tail_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# In the middle, KS does best against this narrow flaw. In the tail the same flaw is much larger than the noise. But KS and CvM lose power there, and AD gains power. No test is best against every kind of error. Choose by what matters in your problem, and choose before you see the p-values.
#
# </details>

# %% [markdown]
# ### Computing them
#
# Put $z = F^*(x)$, so that $f^*dx = dz$. Between two neighbouring values $F_n$ is constant, and
#
# $$
# \frac{(F_n - z)^2}{z(1-z)} = \frac{F_n^2}{z} + \frac{(1-F_n)^2}{1-z} - 1 ,
# $$
#
# which integrates to logarithms. Let $y_1 < \dots < y_k$ be the distinct uncensored values, with $y_0 = t$ and $y_{k+1} = u$. Write $z_j = F^*(y_j)$, so that $z_0 = 0$. Adding the integrals between neighbouring values gives
#
# $$
# A^2 = -n z_{k+1} + n\sum_{j=0}^{k} \{1 - F_n(y_j)\}^2 \log\frac{1 - z_j}{1 - z_{j+1}} + n\sum_{j=1}^{k} F_n(y_j)^2 \log\frac{z_{j+1}}{z_j}.
# $$
#
# This form allows for truncation, censoring and ties. Here $n$ counts every unit, censored or not, and so does the divisor of $F_n$. Without censoring $F_n(y_k) = 1$, and the last term of the first sum is 0. In that case, with $z_j = F^*(x_{(j)})$ for all $n$ ordered values, both statistics have short forms:
#
# $$
# A^2 = -n - \sum_{j=1}^n \frac{2j-1}{n}\big[\log z_j + \log(1 - z_{n+1-j})\big],
# $$
#
# $$
# \text{CvM} = \frac{1}{12n} + \sum_{j=1}^n \Big(z_j - \frac{2j-1}{2n}\Big)^2 .
# $$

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
# The statistics agree with ours, and all three bootstrap p-values are far above 0.05. Estimation affects all three in the same way. For $A^2$ the 5% critical value is 2.492 in a large sample with known parameters, but about 1.3 for a fitted exponential.
#
# ## Other data, other questions
#
# **Censoring.** The comparison stops at $u$, and the gap $F^*(u) - F_n(u)$ at that end counts towards $D_n$. If censoring times differ, the Kaplan-Meier estimate takes the place of $F_n$, for as long as a tenth of the units are still in view. The tables then no longer hold, but the bootstrap can draw censoring times too. If tied values show that the data were rounded, it rounds the resamples too. Here is the 6-MP trial of lesson 4.

# %%
ll.ad_test(ll.fit(ll.datasets.load("leukaemia_6mp"), "weibull"), seed=1)

# %% [markdown]
# **Two samples.** The widest gap between two ECDFs tests whether two samples share one distribution, whatever it may be. If they do, every way of dividing all the values into two groups of those sizes is equally likely. The p-value is the share of those divisions that give a gap at least as wide as ours. Here are the air conditioners of two aircraft.

# %%
ll.ks_test(ll.datasets.load("aircondit7"), ll.datasets.load("aircondit"), seed=1)

# %% [markdown]
# **Where they do not apply.** Grouped data hide $F_n$ inside each class. For a discrete model the values $F^*(X_i)$ are not uniform, and the KS tables are conservative. For both, use the chi-square test of lesson 6. And a value that sits exactly on the truncation point has $z_1 = 0$, which makes $A^2$ infinite, though KS and CvM still work. In each case the toolkit explains the problem. Here it does so for some fire losses that were recorded from exactly 1 million upward.

# %%
try:
    ll.ad_test(ll.fit(ll.datasets.load("danish_fire"), "pareto"))
except ll.DataError as error:
    print(error)

# %% [markdown]
# ## Back to the question
#
# A gap of 0.134 is not unusual, and the changed payments give no reason to reject the exponential. That does not show it to be true. With nineteen values, only a gap above 0.24 would have led to rejection, and many other models would pass as well.
#
# Now we change the largest payment back from 3,476 to its original 15,743.

# %%
restored = ll.fit(ll.Sample(original).truncate(50), "exponential")
three_tests(restored)

# %% [markdown]
# The classical KS test gives $p = 0.08$ and does not reject the model. But we estimated the scale, so that p-value is not valid. The bootstrap gives about 0.01 for the same statistic, so we reject the model. CvM and AD give even smaller p-values. The exponential cannot explain both the many small payments and the very large one. An insurer who used the classical table would have kept a model under which such a payment is almost impossible.
#
# ## Summary
#
# - KS takes the widest gap between $F_n$ and $F^*$, on both sides or on one side chosen in advance. CvM adds up the squared gaps, and AD weights them towards the tails.
# - The classical tables, and the rule $1.36/\sqrt n$, are for parameters fixed in advance. After estimation they reject far too seldom.
# - Stephens's table corrects this for a few families. The parametric bootstrap corrects it in general, by refitting every resample.
# - A model that is not rejected may still be false, especially in a small sample.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.ks_test??` in a new cell, and find the two gaps. They are computed for a whole table of samples at once, one in each row, which is why the bootstrap is fast.
#
# $$
# D^+ = \max_j \Big[\frac{j}{n} - z_j\Big], \qquad D^- = \max_j \Big[z_j - \frac{j-1}{n}\Big]
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(5)

# %% [markdown]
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
