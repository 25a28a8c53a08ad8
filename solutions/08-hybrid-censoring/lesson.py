# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. Hybrid censoring
#
# In a **life test**, units are switched on together and run until they fail. In a textbook example with twenty electronic components, the first failed at time 0.03. The last failed at 5.09, long after most of the others, and the test equipment was in use all that time. **Could the laboratory have stopped at about half that time, and what would it have lost?**
#
# In lesson 4 we had no control over the censoring. Here we choose it, so we want to know in advance how much information it loses.
#
# **Time.** About 125 minutes, with a break marked after 75. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - work out when a life test stops, under seven common rules;
# - write one likelihood that serves for all of them;
# - split information into what was observed and what is missing;
# - read the shape of a hazard from the total time on test.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets
from likelab.simulation import simulate

plots.use_style()

# %% [markdown]
# ## The data
#
# The lifetimes are from the textbook of Murthy, Xie and Jiang (2004), which gives no unit of time. Because all twenty are known, we can work out what any shorter test would have seen, and compare it with the complete data.

# %%
lifetimes = ll.datasets.load("electronic_components").values
n = len(lifetimes)
print(lifetimes)

# %% [markdown]
# ## When to stop
#
# In a life test the failures arrive in order. Write $Y_j = x_{(j)}$ for the time of the $j$-th failure, and $s$ for the time at which the test stops. Units that fail by $s$ are seen. The rest are censored at $s$.
#
# A rule for stopping is called a censoring **scheme**. The two simplest are to stop at a fixed time $T$, which is **Type I** censoring, or at a fixed failure number $r$, which is **Type II**. Each has a weakness. A Type I test may end with very few failures, and so with little to analyse. A Type II test may take too long.
#
# The **hybrid** schemes combine a time and a count. Each still has one of the two weaknesses, so the **generalised** hybrid schemes of Chandrasekar, Childs and Balakrishnan (2004) add a protection against it: a smaller count $k < r$, or a second time.
#
# | scheme | stops at $s$ = | what can go wrong |
# |---|---|---|
# | Type I | $T$ | too few failures |
# | Type II | $Y_r$ | too long a wait |
# | hybrid I | $\min(Y_r, T)$ | too few failures |
# | hybrid II | $\max(Y_r, T)$ | too long a wait |
# | generalised hybrid I | $\max(Y_k, \min(Y_r, T))$ | a long wait for $Y_k$, or only $k$ failures |
# | generalised hybrid II | $\min(\max(Y_r, T_1), T_2)$ | too few failures by $T_2$ |
#
# The **unified hybrid** scheme of Balakrishnan, Rasouli and Sanjari Farsipour (2008) has both protections. Fix two counts $k < r$ and two times $T_1 < T_2$. Then
#
# $$
# s = \max\bigl(Y_k,\ \min(\max(Y_r, T_1),\ T_2)\bigr).
# $$
#
# Read it from the inside out. Aim for $r$ failures, but run until $T_1$ at least, because the equipment is reserved until then. Stop at the deadline $T_2$ even without $r$ failures. But never stop before $k$ failures. No rule can promise both a deadline and a number of failures. This one keeps the deadline unless that would leave fewer than $k$.


# %%
def stopping_time(x, k, r, t1, t2):
    y = np.sort(x)
    return max(y[k - 1], min(max(y[r - 1], t1), t2))  # Python counts from 0


s = stopping_time(lifetimes, k=7, r=13, t1=1.9, t2=2.8)
print(f"stop at {s}, with {np.sum(lifetimes <= s)} failures")

# %% [markdown]
# The toolkit has a class for each row of the table, and one for the unified scheme. For example, `ll.TypeI(2)` stops at time 2, and `ll.TypeII(13)` at the 13th failure. Applying a scheme gives a censored sample. The sample remembers its scheme, so a bootstrap will run the same test on every resample.

# %%
scheme = ll.UnifiedHybrid(k=7, r=13, t1=1.9, t2=2.8)
sample = scheme.apply(lifetimes)
sample

# %% name="timeline" alt="Twenty horizontal lines, one for each component, ordered by lifetime. Thirteen end in a failure by the stopping line at 2.38. Seven cross it and go on as dotted lines."
ax = plots.timeline(lifetimes, scheme)

# %% [markdown]
# Each line is one component. The solid parts are what the laboratory sees. The dotted parts are known to us only because we have the complete data. A censored unit still gives information: its solid line says that it lasted at least 2.38.
#
# ### The six cases
#
# The two failures $Y_k < Y_r$ and the two times $T_1 < T_2$ can fall in six orders.
#
# | case | order | stops at | in words |
# |---|---|---|---|
# | 1 | $Y_k < Y_r < T_1 < T_2$ | $T_1$ | $r$ failures came early |
# | 2 | $Y_k < T_1 < Y_r < T_2$ | $Y_r$ | a quick start, and $r$ failures in time |
# | 3 | $Y_k < T_1 < T_2 < Y_r$ | $T_2$ | a quick start, but time runs out |
# | 4 | $T_1 < Y_k < Y_r < T_2$ | $Y_r$ | a slow start, and $r$ failures in time |
# | 5 | $T_1 < Y_k < T_2 < Y_r$ | $T_2$ | a slow start, and time runs out |
# | 6 | $T_1 < T_2 < Y_k < Y_r$ | $Y_k$ | the test must run past the deadline |
#
# **Predict.** The widget starts in case 2, and the grey band runs from $T_1$ to $T_2$. Use the list of lifetimes to answer. What is the largest $r$ that gives case 1? What is the smallest $r$ that gives case 3? What is the smallest $k$ that makes the test run past its deadline?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.5", "2.1")
quoted("0.03", lifetimes.min())
quoted("5.09", lifetimes.max())
assert [np.sum(lifetimes <= time) for time in (1.9, 2.1, 2.8)] == [11, 12, 14]
quoted("2.38", s)
assert s == scheme.stopping_time(lifetimes) and sample.exact.sum() == 13

# %% name="counts" tries=[{"r": 11}, {"r": 12}, {"r": 14}, {"r": 15}, {"k": 14}, {"k": 15}]
widgets.life_test_explorer(lifetimes, scheme, sliders=["k", "r"])

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Eleven units fail before $T_1$, so $r = 11$ or less gives case 1. Fourteen fail before $T_2$, so $r = 15$ or more gives case 3. Whatever $r$ is, the test stops inside the grey band. It leaves the band only in case 6, when $k$ is 15 or more.
#
# </details>

# %% [markdown]
# **Predict.** Now the counts are fixed and you can move the times. Does lowering $T_1$ to 0.5 change the case? Does it change the data that you see? What happens if you then lower $T_2$ to 2.1?

# %% tries=[{"t1": 0.5}, {"t1": 0.5, "t2": 2.1}]
widgets.life_test_explorer(lifetimes, scheme, sliders=["t1", "t2"])

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# With $T_1 = 0.5$, case 2 becomes case 4, but the test still stops at the 13th failure and gives the same data. With $T_2 = 2.1$ as well, time runs out first. That is case 5, with only 12 failures.
#
# </details>

# %% [markdown]
# Here are six designs, or choices of $k$, $r$, $T_1$ and $T_2$, that give the six cases for our data. We will use them again in lesson 9.

# %%
designs = [(7, 10, 1.9, 2.8), (7, 13, 1.9, 2.8), (7, 17, 1.9, 2.8)]
designs += [(11, 14, 1.7, 2.8), (11, 18, 1.7, 2.6), (16, 19, 1.7, 2.3)]
for design in designs:
    test = ll.UnifiedHybrid(*design)
    stop, seen = test.stopping_time(lifetimes), test.apply(lifetimes).exact.sum()
    print(f"{test}: case {test.case(lifetimes).number}, s = {stop:.2f}, {seen} failures")

# %% [markdown]
# ## One likelihood for every scheme
#
# Suppose that $m$ units have failed when the test stops. Each failure contributes its density. Each of the $n - m$ survivors contributes the probability $S(s)$ of lasting beyond $s$:
#
# $$
# \ell(\theta) = \sum_{j=1}^{m} \log f(Y_j;\theta) + (n - m)\log S(s;\theta).
# $$
#
# The scheme does not appear in the formula. That is because the decision to stop uses only the clock and the failures already seen. Given those, the decision is certain, whatever $\theta$ is, so it adds no factor to the likelihood. The scheme still decides how $m$ and $s$ vary from one test to the next, which is why a bootstrap must repeat it.
#
# For the exponential model, $\log f(y) = \log\lambda - \lambda y$ and $\log S(s) = -\lambda s$. So
#
# $$
# \ell(\lambda) = m\log\lambda - \lambda\tau, \qquad \tau = \sum_{j=1}^m Y_j + (n - m)s .
# $$
#
# The total $\tau$, which we met in lesson 4, is called the **total time on test**. It is the combined length of the solid lines in the timeline. As in lesson 1, the estimate is failures over time, $\hat\lambda = m/\tau$, and the observed information is $m/\lambda^2$.

# %%
m = np.sum(lifetimes <= s)
total_time = np.minimum(lifetimes, s).sum()
rate = m / total_time
print(f"total time on test {total_time:.2f}, rate {rate:.4f}, standard error {rate / m**0.5:.4f}")

# %%
ll.fit(sample, "exponential")

# %% [markdown]
# ## What censoring costs
#
# Imagine that we learn the $n - m$ hidden lifetimes $Y_{m+1},\dots,Y_n$. Each would replace a term $\log S(s)$ by $\log f(Y_j)$. So the log-likelihood of the complete data is
#
# $$
# \ell_{\text{complete}}(\theta) = \ell(\theta) + \sum_{j=m+1}^{n} \log\frac{f(Y_j;\theta)}{S(s;\theta)} .
# $$
#
# The fraction is a density that we met in lesson 4: that of a lifetime truncated at $s$. The hidden lifetimes are a truncated sample that we did not see. Now differentiate twice, change the sign, and average over those lifetimes. Each of the three terms becomes an information, and we have the **missing information principle** (Louis, 1982):
#
# $$
# \text{observed information} = \text{complete information} - \text{missing information}.
# $$
#
# For one unit of a large test, in which a share $S(s)$ is censored, this becomes
#
# $$
# I_{\text{observed}} = I_{\text{complete}} - S(s)\,\xi ,
# $$
#
# where $\xi$ is the information in one lifetime truncated at $s$. From here on, $I$ is the expected information of *one* unit, so lesson 1's $I$ is $n$ times as large. All three terms are expected values, so $I_{\text{observed}}$ is what we expect from the part that will be observed. The missing part $\xi$ equals the variance of the score among units that last beyond $s$. If the model is true and smooth in its parameters, the estimate from a large test is roughly normal, with variance $1/(n I_{\text{observed}})$. This holds in all six cases, because $s$ tends to $T_1$, $T_2$ or a quantile of the lifetimes as $n$ grows.
#
# For the exponential the calculation is easy. It has no memory, so the life that remains after $s$ is again exponential, and $\xi = 1/\lambda^2$, the same as for a new unit. Hence
#
# $$
# I_{\text{observed}} = \frac{1}{\lambda^2} - \frac{S(s)}{\lambda^2} = \frac{F(s)}{\lambda^2}.
# $$
#
# So the share of the information that we keep is the share of units that fail. With 13 of 20, it is 65%. To plan a test, guess $\lambda$ and use the standard error $\lambda/\sqrt{n F(s)}$.
#
# Let us check this by simulation. We take $\lambda = 1$ and stop when half of the units are expected to have failed. Then $n$ times the variance of $\hat\lambda$ should be 2, where complete data would give 1. `simulate` calls our function on batches of samples, and reports each mean with its standard error.

# %% tags=["author"]
quoted("65%", m / n)


# %%
def trial(rng, size):
    x, stop = rng.exponential(1.0, (size, 400)), np.log(2)
    estimate = np.sum(x <= stop, axis=1) / np.minimum(x, stop).sum(axis=1)
    return {"n times the squared error": 400 * (estimate - 1) ** 2}


study = simulate(trial, 10_000, seed=8, progress=False)
study

# %% [markdown]
# The result is close to 2, as the formula says.
#
# > **Break.** This is a good place to stop. About 50 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## What censoring costs with two parameters
#
# With several parameters, the three informations are matrices. `ll.missing_information` finds them for a fit, computing $\xi$ by numerical integration.

# %% tags=["author"]
name = "n times the squared error"
assert abs(study.mean[name] - 2) < 3 * study.se[name]

# %%
censored_fit = ll.fit(sample, "weibull")
ll.missing_information(censored_fit)

# %% [markdown]
# The last column is the observed information that gives the fit its standard errors. The scale has lost about the share that was censored, as in the exponential model. The shape has lost more than that, because long lifetimes say much about the shape.
#
# Before a test is run there is no sample. We then guess a distribution and use `ll.expected_information`, as the next widget does with the Weibull fit to all twenty lifetimes.
#
# **Predict.** For the exponential, stopping when half have failed multiplies the standard error by $\sqrt 2 = 1.41$. Will the factor for the Weibull shape $\gamma$ be larger or smaller than that? Which parameter has the larger factor when only a fifth of the units fail?

# %% tags=["author"]
quoted("1.41", np.sqrt(2))
split = ll.missing_information(censored_fit)
lost = split.missing.diagonal() / split.complete.diagonal()
assert abs(lost[1] - 7 / 20) < 0.01 and lost[0] > 0.5

# %% name="cost" tries=[{"failed": 0.5}, {"failed": 0.2}]
weibull = ll.fit(lifetimes, "weibull")
widgets.censoring_cost_explorer(weibull)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Censoring the last tenth of the units loses little information, and saves the longest wait. At one half, the factors are 1.68 for the shape and 1.50 for the scale. In much shorter tests the scale $\beta$ has the larger factor. It is the time by which 63% have failed, which is far beyond the end of a short test. The region also tilts: a few early failures may mean a small shape with a large scale, or the reverse.
#
# </details>

# %% [markdown]
# ## Which family?
#
# So far we have assumed a family. Let us compare the Weibull with three others that are used for lifetimes, on the complete data.
#
# | family | definition | its hazard |
# |---|---|---|
# | **generalised exponential** | $F(x) = (1 - e^{-x/\beta})^\gamma$ | rises or falls towards a constant; $\gamma = 1$ is the exponential |
# | **inverse Weibull** | $F(x) = \exp\{-(x/\beta)^{-\gamma}\}$ | rises to a peak, then falls |
# | **Burr XII** | $S(x) = (1 + x^{\gamma_1})^{-\gamma_2}$, with two shapes | falls, or rises and then falls |

# %% tags=["author"]
half = ll.expected_information(weibull, censored_at=weibull.quantile(0.5)).se_ratio
fifth = ll.expected_information(weibull, censored_at=weibull.quantile(0.2)).se_ratio
quoted("1.68", half["shape"])
quoted("1.50", half["scale"])
quoted("63%", weibull.cdf(weibull.params["scale"]))
assert fifth["scale"] > fifth["shape"]

# %%
families = ["weibull", "generalized_exponential", "burr12", "inverse_weibull"]
fits = {family: ll.fit(lifetimes, family) for family in families}
pvalues = {family: ll.ks_test(fit, resamples=1999, seed=1).pvalue for family, fit in fits.items()}
for family, fit in fits.items():
    print(f"{family:24} AIC {fit.aic:.2f}   bootstrap KS p = {pvalues[family]:.3f}")

# %% [markdown]
# The Weibull and the generalised exponential have the lowest AICs, 69.57 and 70.22, and neither is rejected. The other two have AICs that are higher by 7 or more, and the KS test rejects both at the 5% level.

# %% alt="The empirical survival function of the twenty components with four fitted curves. The Weibull and generalised exponential follow it closely. The Burr XII and inverse Weibull fall too fast at first and then too slowly."
ax = plots.cdf(list(fits.values()), survival=True)
ax.set_xlabel("time")
plt.show()

# %% [markdown]
# The Burr XII and the inverse Weibull have heavy tails. They fall below the data in the middle, and predict too many survivors at the end.
#
# ### The total time on test plot
#
# Families differ most clearly in their **hazard** $h(x) = f(x)/S(x)$, the rate of failure among units still running. A rising hazard means wear. A falling one means that the weak units fail first. We can see which we have without fitting anything.
#
# Let $\tau_j$ be the total time on test at the $j$-th failure:
#
# $$
# \tau_j = Y_1 + \dots + Y_j + (n - j)\,Y_j .
# $$
#
# The step $\tau_j - \tau_{j-1}$ is the running time that it took to produce one more failure, so it estimates one over the hazard. The **scaled TTT plot** (TTT is total time on test) draws $\tau_j/\tau_n$ against $j/n$. A constant hazard gives equal steps on average, and so the diagonal. A rising hazard gives shorter and shorter steps, and a **concave** curve: one that bends downward and lies above the diagonal. A falling hazard gives a **convex** curve, below the diagonal. A hazard that falls and then rises gives a curve that is convex and then concave. A hazard with one peak gives the reverse.
#
# For a model, the height of the same curve at the share $p$ is $\int_0^{F^{-1}(p)} S(x)\,dx$ divided by the mean.

# %% tags=["author"]
assert [p <= 0.05 for p in pvalues.values()] == [False, False, True, True]
quoted("69.57", weibull.aic)
quoted("70.22", fits["generalized_exponential"].aic)
assert sorted(fit.aic for fit in fits.values())[2] > 70.22 + 7

# %%
y = np.sort(lifetimes)
tau = np.cumsum(y) + (n - np.arange(1, n + 1)) * y
print("by hand:", np.round(tau / tau[-1], 3)[:8])
print("toolkit:", ll.scaled_ttt(lifetimes)["ttt"].round(3)[1:9])

# %% name="ttt" alt="The scaled TTT plot. The data start just below the diagonal and then curve above it. The curve of the fitted Weibull is gently concave."
ax = plots.ttt(weibull)

# %% [markdown]
# After the first few failures the data lie above the diagonal. This suggests a rising hazard, which both of the best families can have. But twenty points make a rough curve.
#
# **Predict.** Set the shape to 1, so that the hazard is constant. Will samples of twenty often lie as far above the diagonal as our data do? What about a shape of 0.5, or of 2?

# %% name="ttt-explorer" tries=[{"shape": 0.5}, {"shape": 1}, {"shape": 2}]
widgets.ttt_explorer(lifetimes)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Shapes of 0.5 and 2 give curves quite unlike ours. At a shape of 1, though, about 13% of samples lie higher on average than the data. So the plot suggests mild wear, but does not prove it. The fit says the same: the Weibull shape is 1.20, with a 95% profile interval from 0.80 to 1.68.
#
# </details>

# %% [markdown]
# ### A survival curve from the same steps
#
# Because each step of $\tau$ estimates one over the hazard, we can build a whole survival curve from the steps. Between one failure and the next, take the hazard to be constant. Its estimate is the number of failures at the end of that period, divided by the time on test within it. For any model, $S(x) = e^{-H(x)}$, where $H(x)$ is the area under the hazard from 0 to $x$. This gives the **piecewise exponential estimator**, or PEXE, of Kim and Proschan (1991).
#
# It works for censored samples too. The total time on test at any time $y$ is the sum of $\min(x_i, y)$ over all units, failed or censored. Here is our stopped test, in which no failures are tied.

# %%
failures = np.sort(sample.values[~sample.censored])
on_test = np.array([np.minimum(sample.values, time).sum() for time in failures])
hazard = 1 / np.diff(on_test, prepend=0)
area = np.cumsum(hazard * np.diff(failures, prepend=0))
print("by hand:", np.exp(-area).round(3)[-6:])
print("toolkit:", ll.pexe(sample).sf(failures).round(3)[-6:])

# %% tags=["author"]
import re

readout = widgets.ttt_explorer(lifetimes).render({"shape": 1}).readout
quoted("13%", float(re.search(r"([\d.]+)%", readout)[1]) / 100)
quoted("1.20", weibull.params["shape"])
quoted("0.80", weibull.interval("shape", method="profile")[0])
quoted("1.68", weibull.interval("shape", method="profile")[1])

# %% alt="Survival in the censored test. The Kaplan-Meier staircase, the continuous PEXE, dashed, that runs along its lower corners, and the smooth Weibull fit all fall from 1 to about a third by the stopping time."
ax = plots.pexe_curve(censored_fit)
ax.set_xlabel("time")
plt.show()

# %% [markdown]
# The staircase is the Kaplan-Meier estimate, which is one minus the ECDF here because nothing is censored before the stop. It drops at each failure and is flat in between. The PEXE spreads each drop over the time since the previous failure, so it is continuous. Neither says anything about times after the test stopped. A model does, but these data cannot check it there. We will see the PEXE again in lesson 11.
#
# ## Back to the question
#
# We compare the Weibull fits to the complete test and the stopped one. `quantile_interval` gives a 95% profile interval for a quantile.

# %%
for label, fit in ("complete", weibull), ("stopped", censored_fit):
    low, high = fit.quantile_interval(0.5, method="profile")
    late_low, late_high = fit.quantile_interval(0.95, method="profile")
    print(f"{label:9} median {fit.quantile(0.5):.2f} ({low:.2f} to {high:.2f})", end="   ")
    print(f"95% quantile {fit.quantile(0.95):.1f} ({late_low:.1f} to {late_high:.1f})")

# %% [markdown]
# Stopping at the thirteenth failure would have ended the test at 2.38, after 47% of the time. It would have kept 65% of the information about an exponential rate. Under the Weibull model the estimate of the median life moves little, from 1.50 to 1.65.
#
# The loss is in the tail. The 95% interval for the time by which nearly all components have failed becomes several times as wide. The evidence of wear also disappears: the fitted shape falls from 1.20 to 0.98. So the short test is good enough to estimate a typical life, but not to learn how these components age.
#
# ## Summary
#
# - A scheme is a formula for the stopping time. The unified hybrid scheme keeps a deadline unless that would leave fewer than $k$ failures.
# - The likelihood is the same under every scheme: a density for each failure, and $S(s)$ for each survivor.
# - Observed information is complete information minus missing information. For the exponential, the share kept is the share that failed.
# - A concave TTT plot points to a rising hazard. Judge it against samples of the same size.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.expected_information??` in a new cell, and find the three informations.
#
# $$
# I_{\text{observed}} = I_{\text{complete}} - S(s)\,\xi
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(8)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 9](../09-tracking-interval/lesson.ipynb) asks whether the Weibull's small lead over the generalised exponential means anything.
#
# ## References
#
# - Balakrishnan, N., Rasouli, A. and Sanjari Farsipour, N. (2008). Exact likelihood inference based on an unified hybrid censored sample from the exponential distribution. *Journal of Statistical Computation and Simulation* 78.
# - Chandrasekar, B., Childs, A. and Balakrishnan, N. (2004). Exact likelihood inference for the exponential distribution under generalized Type-I and Type-II hybrid censoring. *Naval Research Logistics* 51, 994–1004.
# - Kim, J. S. and Proschan, F. (1991). Piecewise exponential estimator of the survivor function. *IEEE Transactions on Reliability* 40, 134–139.
# - Louis, T. A. (1982). Finding the observed information matrix when using the EM algorithm. *Journal of the Royal Statistical Society B* 44, 226–233.
# - Murthy, D. N. P., Xie, M. and Jiang, R. (2004). *Weibull Models*. Wiley. The source of the data.
# - Sayyareh, A. and Panahi, H. (2018). *Model selection based on tracking interval under unified hybrid censored samples.* The six designs, and our copy of the data, come from it.

# %% tags=["author"]
assert np.allclose(np.exp(-area), ll.pexe(sample).sf(failures))
quoted("47%", s / lifetimes.max())
quoted("1.50", weibull.quantile(0.5))
quoted("1.65", censored_fit.quantile(0.5))
quoted("0.98", censored_fit.params["shape"])
assert np.ptp(censored_fit.quantile_interval(0.95, method="profile")) > 3 * np.ptp(
    weibull.quantile_interval(0.95, method="profile")
)
