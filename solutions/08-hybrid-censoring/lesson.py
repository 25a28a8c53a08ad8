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
# Twenty electronic components were switched on together and run until they failed. The first went at time 0.03. The last held out until 5.09, and kept the test bench busy for a long time after most of the others were dead. **Could the laboratory have stopped at about half that time, and what would it have lost?**
#
# In lesson 4 censoring was something that happened to the data. Here we choose it, and so we want to know its price beforehand.
#
# **Goals.** In about an hour you will learn to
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
# The lifetimes come from Murthy, Xie and Jiang (2004), by way of the paper of Sayyareh and Panahi (2018) that this lesson and the next follow. No unit of time is stated. Because all twenty are known, we can replay the test under any rule and compare the result with the full record.

# %%
lifetimes = ll.datasets.load("electronic_components").values
n = len(lifetimes)
print(lifetimes)

# %% [markdown]
# ## When to stop
#
# In a life test the failures arrive in order. Write $Y_j = x_{(j)}$ for the time of the $j$-th failure, and $s$ for the time at which the test stops. Units that fail by $s$ are seen. The rest are censored at $s$.
#
# The two simplest rules are to stop at a fixed time $T$, which is **Type I** censoring, or at a fixed failure number $r$, which is **Type II**. Each has a flaw. A Type I test may end with hardly any failures, and so with nothing to analyse. A Type II test may go on for longer than anyone can wait.
#
# The **hybrid** schemes combine a time and a count. They keep one flaw each, so the **generalised** hybrid schemes of Chandrasekar, Childs and Balakrishnan (2004) add a safety net: a smaller count $k < r$, or a second time.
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
# The **unified hybrid** scheme of Balakrishnan, Rasouli and Sanjari Farsipour (2008) has both nets. Fix two counts $k < r$ and two times $T_1 < T_2$. Then
#
# $$
# s = \max\bigl(Y_k,\ \min(\max(Y_r, T_1),\ T_2)\bigr).
# $$
#
# Read it from the inside out. Aim for $r$ failures, but run until $T_1$ at least, since the bench is booked anyway. Give up at the deadline $T_2$. Yet whatever the clock says, insist on $k$ failures. No rule can promise both a deadline and a number of failures. This one keeps the deadline unless that would leave fewer than $k$.


# %%
def stopping_time(x, k, r, t1, t2):
    y = np.sort(x)
    return max(y[k - 1], min(max(y[r - 1], t1), t2))  # Python counts from 0


s = stopping_time(lifetimes, k=7, r=13, t1=1.9, t2=2.8)
print(f"stop at {s}, with {np.sum(lifetimes <= s)} failures")

# %% [markdown]
# The toolkit has a class for each row of the table, from `ll.TypeI` to `ll.GeneralizedHybridII`, and one for the unified scheme. Applying a scheme gives a censored sample. The sample remembers its scheme, so a bootstrap will run the same test on every resample.

# %%
scheme = ll.UnifiedHybrid(k=7, r=13, t1=1.9, t2=2.8)
sample = scheme.apply(lifetimes)
sample

# %% alt="Twenty horizontal lines, one for each component, ordered by lifetime. Thirteen end in a failure by the stopping line at 2.38. Seven cross it and go on as dotted lines."
ax = plots.timeline(lifetimes, scheme)

# %% [markdown]
# Each line is one component. The solid parts are what the laboratory sees. The dotted parts are known to us only because the real test ran to the end. A censored unit is not a lost unit: its solid line says that it lasted at least 2.38.
#
# ### The six cases
#
# The two failures $Y_k < Y_r$ and the two times $T_1 < T_2$ can fall in six orders.
#
# | case | order | stops at | in words |
# |---|---|---|---|
# | 1 | $Y_k < Y_r < T_1 < T_2$ | $T_1$ | $r$ failures came early |
# | 2 | $Y_k < T_1 < Y_r < T_2$ | $Y_r$ | a quick start, and the aim is met |
# | 3 | $Y_k < T_1 < T_2 < Y_r$ | $T_2$ | a quick start, but time runs out |
# | 4 | $T_1 < Y_k < Y_r < T_2$ | $Y_r$ | a slow start, and the aim is met |
# | 5 | $T_1 < Y_k < T_2 < Y_r$ | $T_2$ | a slow start, and time runs out |
# | 6 | $T_1 < T_2 < Y_k < Y_r$ | $Y_k$ | overtime |
#
# **Predict.** The widget starts in case 2. Which single slider can take you to case 1, and also to case 3? Does lowering $T_1$ to 0.5 change the data that you see? What must you do to make the test run past its deadline?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.5")
quoted("0.03", lifetimes.min())
quoted("5.09", lifetimes.max())
quoted("2.38", s)
assert s == scheme.stopping_time(lifetimes) and sample.exact.sum() == 13

# %%
widgets.life_test_explorer(lifetimes, scheme)

# %% [markdown]
# **What to notice.** The aim $r$ alone moves the test through cases 1, 2 and 3, and the stop stays inside the grey band. Lowering $T_1$ to 0.5 turns case 2 into case 4 and changes nothing else: the two cases differ only in their history. The test leaves the band only in case 6. For that, raise $k$ to 16, since the sixteenth failure comes after the deadline.
#
# The paper chooses six designs, one for each case. We shall use them again in lesson 9.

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
# The scheme has vanished from the formula. That is because the decision to stop uses only the clock and the failures already seen. Given those, the decision is certain, whatever $\theta$ is, so it adds no factor to the likelihood. The scheme still decides how $m$ and $s$ vary from one test to the next, which is why a bootstrap must repeat it.
#
# For the exponential model, $\log f(y) = \log\lambda - \lambda y$ and $\log S(s) = -\lambda s$. So
#
# $$
# \ell(\lambda) = m\log\lambda - \lambda\tau, \qquad \tau = \sum_{j=1}^m Y_j + (n - m)s .
# $$
#
# Here $\tau$ is the **total time on test**, the combined length of the solid lines in the timeline. As in lesson 1, the estimate is failures over time, $\hat\lambda = m/\tau$, and the observed information is $m/\lambda^2$.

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
# Imagine that the hidden lifetimes $z_1,\dots,z_{n-m}$ were revealed. Each would replace a term $\log S(s)$ by $\log f(z_i)$. So the log-likelihood of the complete data is
#
# $$
# \ell_{\text{complete}}(\theta) = \ell(\theta) + \sum_{i=1}^{n-m} \log\frac{f(z_i;\theta)}{S(s;\theta)} .
# $$
#
# The fraction is a density that we met in lesson 4: that of a lifetime truncated at $s$. The hidden lifetimes are a truncated sample that we never got to see. Now differentiate twice, change the sign, and average over those lifetimes. Each of the three terms becomes an information, and we have the **missing information principle** (Louis, 1982):
#
# $$
# \text{observed information} = \text{complete information} - \text{missing information}.
# $$
#
# For one unit of a large test, in which a share $q = F(s)$ fails, this reads
#
# $$
# I_{\text{observed}} = I_{\text{complete}} - (1 - q)\,\xi ,
# $$
#
# where $\xi$ is the information in one lifetime truncated at $s$. All three are now expected informations, so $I_{\text{observed}}$ is what we expect from the part that will be observed. The missing part $\xi$ equals the variance of the score among units that outlive $s$. If the model is true and smooth in its parameters, the estimate from a large test is roughly normal, with variance $1/(n I_{\text{observed}})$. This holds in all six cases, since $s$ settles down to $T_1$, $T_2$ or a quantile of the lifetimes as $n$ grows.
#
# The exponential makes the sum easy. It has no memory, so the life that remains after $s$ is again exponential, and $\xi = 1/\lambda^2$, the same as for a new unit. Hence
#
# $$
# I_{\text{observed}} = \frac{1}{\lambda^2} - \frac{1 - q}{\lambda^2} = \frac{q}{\lambda^2}.
# $$
#
# Only failures count. With 13 of 20 seen, we keep 65% of the information.
#
# > **A note on the source.** Theorem 3.1 of the paper has $I_{\text{complete}} + (1 - q)\,\xi$, with a plus sign. You can decide between the two without any algebra. Ask what each says when nearly every unit is censored. Then run the simulation below.
#
# We take $\lambda = 1$ and stop when half of the units are expected to have failed. With the minus sign, $n$ times the variance of $\hat\lambda$ should be $1/0.5 = 2$. With the plus sign it should be $1/1.5 = 0.67$. `simulate` calls our function on batches of samples, and reports each mean with its standard error.

# %% tags=["author"]
given("3.1", "1.5")
quoted("65%", m / n)
quoted("0.67", 1 / 1.5)


# %%
def trial(rng, size):
    x, stop = rng.exponential(1.0, (size, 400)), np.log(2)
    estimate = np.sum(x <= stop, axis=1) / np.minimum(x, stop).sum(axis=1)
    return {"n times the squared error": 400 * (estimate - 1) ** 2}


study = simulate(trial, 10_000, seed=8, progress=False)
study

# %% [markdown]
# The result is close to 2. Hiding data cannot make an estimate more precise, as the plus sign would have it.
#
# ### Two parameters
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
# Before a test is run there is no sample to split. We then guess a distribution and use `ll.expected_information`, as the next widget does with the Weibull fit to all twenty lifetimes.
#
# **Predict.** For the exponential, stopping when half have failed multiplies the standard error by $\sqrt 2 = 1.41$. Will the Weibull shape $\gamma$ suffer more or less than that? Which parameter suffers more when only a fifth of the units fail?

# %% tags=["author"]
quoted("1.41", np.sqrt(2))
split = ll.missing_information(censored_fit)
lost = split.missing.diagonal() / split.complete.diagonal()
assert abs(lost[1] - 7 / 20) < 0.01 and lost[0] > 0.5

# %%
weibull = ll.fit(lifetimes, "weibull")
widgets.censoring_cost_explorer(weibull)

# %% [markdown]
# **What to notice.** Giving up the last tenth of the failures costs little, though it saves the longest wait. At one half, the factors are 1.68 for the shape and 1.50 for the scale. In much shorter tests the scale $\beta$ suffers most. It is the time by which 63% have failed, so a short test can only extrapolate to it. The region also tilts: a few early failures may mean a small shape with a large scale, or the reverse.
#
# ## Which family?
#
# So far we have assumed a family. The paper tries four on the complete data. It writes each with two parameters called $p$ and $b$, so we must translate ours before comparing.
#
# | family | the paper's form | $p$ | $b$ |
# |---|---|---|---|
# | Weibull | $S = \exp(-p x^b)$ | $\beta^{-\gamma}$ | $\gamma$ |
# | generalised exponential | $F = (1 - e^{-bx})^p$ | $\gamma$ | $1/\beta$ |
# | Burr XII | $S = (1 + x^b)^{-p}$ | `k` | `c` |
# | inverse Weibull | $F = \exp(-p x^{-b})$ | $\beta^{\gamma}$ | $\gamma$ |
#
# We add Burr III, $F = (1 + x^{-b})^{-p}$, which the paper uses for another data set.

# %% tags=["author"]
half = ll.expected_information(weibull, censored_at=weibull.quantile(0.5)).se_ratio
fifth = ll.expected_information(weibull, censored_at=weibull.quantile(0.2)).se_ratio
quoted("1.68", half["shape"])
quoted("1.50", half["scale"])
quoted("63%", weibull.cdf(weibull.params["scale"]))
assert fifth["scale"] > fifth["shape"]

# %%
to_paper = {
    "weibull": lambda shape, scale: (scale**-shape, shape),
    "generalized_exponential": lambda shape, scale: (shape, 1 / scale),
    "burr12": lambda c, k: (k, c),
    "inverse_weibull": lambda shape, scale: (scale**shape, shape),
    "burr3": lambda c, k: (k, c),
}
fits = {family: ll.fit(lifetimes, family) for family in to_paper}

# %%
for family, fit in fits.items():
    p, b = to_paper[family](**fit.params)
    ks = ll.ks_test(fit, method="known")
    distance = f"KS {ks.statistic:.4f} (p-value {ks.pvalue:.2f})"
    print(f"{family:24} p = {p:.4f}  b = {b:.4f}  AIC {fit.aic:.2f}  {distance}")

# %% [markdown]
# The paper's Table 7 agrees with these to about three digits, and to two for the inverse Weibull, where it has $p = 0.7157$ for our 0.7117. Its p-values treat the parameters as known, so we did the same. Lesson 5 showed that such p-values are too large. Even so, the order is clear: the Weibull and the generalised exponential lead, with AICs of 69.57 and 70.22, and the others trail by 7 or more.

# %% alt="The empirical survival function of the twenty components with four fitted curves. The Weibull and generalised exponential follow it closely. The Burr XII and inverse Weibull fall too fast at first and then too slowly."
ax = plots.cdf(list(fits.values())[:4], survival=True)
ax.set_xlabel("time")
plt.show()

# %% [markdown]
# The Burr XII and the inverse Weibull have heavy tails. They fall below the data in the middle, and then keep too many components alive at the end.
#
# ### The total time on test plot
#
# Families differ most plainly in their **hazard** $h(x) = f(x)/S(x)$, the rate of failure among units still running. A rising hazard means wear. A falling one means that the weak units go first. We can see which we have without fitting anything.
#
# Let $\tau_j$ be the total time on test at the $j$-th failure:
#
# $$
# \tau_j = Y_1 + \dots + Y_j + (n - j)\,Y_j .
# $$
#
# The step $\tau_j - \tau_{j-1}$ is the running time that it took to produce one more failure, so it estimates one over the hazard. The **scaled TTT plot** draws $\tau_j/\tau_n$ against $j/n$. A constant hazard gives equal steps on average, and so the diagonal. A rising hazard gives shrinking steps and a concave curve. A falling one gives a convex curve. A bathtub-shaped hazard is convex and then concave, and a hazard with one peak is concave and then convex.
#
# For a model with mean $\mu$, the same curve at the share $q$ is $\frac{1}{\mu}\int_0^{F^{-1}(q)} S(x)\,dx$.

# %% tags=["author"]
given("0.7157")
quoted("0.7117", to_paper["inverse_weibull"](**fits["inverse_weibull"].params)[0])
quoted("69.57", weibull.aic)
quoted("70.22", fits["generalized_exponential"].aic)
assert sorted(fit.aic for fit in fits.values())[2] > 70.22 + 7

# %%
y = np.sort(lifetimes)
tau = np.cumsum(y) + (n - np.arange(1, n + 1)) * y
print("by hand:", np.round(tau / tau[-1], 3)[:8])
print("toolkit:", ll.scaled_ttt(lifetimes)["ttt"].round(3)[1:9])

# %% alt="The scaled TTT plot. The data start just below the diagonal and then bow above it. The curve of the fitted Weibull is gently concave."
ax = plots.ttt(weibull)

# %% [markdown]
# After the first few failures the data bow above the diagonal. The paper reads this as a rising hazard, which both leading families can have. But twenty points make a rough curve.
#
# **Predict.** Set the shape to 1, so that the hazard is constant. Will samples of twenty often stray as far above the diagonal as our data do? What about a shape of 0.5, or of 2?

# %%
widgets.ttt_explorer(lifetimes)

# %% [markdown]
# **What to notice.** Shapes of 0.5 and 2 give curves quite unlike ours. At a shape of 1, though, about 13% of samples lie higher than the data. The plot suggests mild wear and does not establish it. The fit says the same: the Weibull shape is 1.20, with a 95% profile interval from 0.80 to 1.68.
#
# ### A survival curve from the same steps
#
# If each step of $\tau$ estimates one over the hazard, we can build a whole survival curve from the steps. Between one failure and the next, take the hazard to be constant: the number of failures at the end of that stretch, over the time on test within it. Then $S(x)$ is $e^{-H(x)}$, where $H(x)$ is the area under the hazard up to $x$. This is the **piecewise exponential estimator**, or PEXE, of Kim and Proschan (1991). It works for censored samples too.

# %% tags=["author"]
import re

readout = widgets.ttt_explorer(lifetimes).render({"shape": 1}).readout
quoted("13%", float(re.search(r"([\d.]+)%", readout)[1]) / 100)
quoted("1.20", weibull.params["shape"])
quoted("0.80", weibull.interval("shape")[0])
quoted("1.68", weibull.interval("shape")[1])

# %% alt="Survival in the censored test. The Kaplan-Meier staircase, the continuous PEXE, dashed, that runs along its lower corners, and the smooth Weibull fit all fall from 1 to about a third by the stopping time."
ax = plots.pexe_curve(censored_fit)
ax.set_xlabel("time")
plt.show()

# %% [markdown]
# The staircase is the Kaplan-Meier estimate, which is one minus the ECDF here because nothing is censored before the stop. It drops at each failure and is flat in between. The PEXE spreads each drop over the wait that led up to it, so it is continuous. Neither says anything beyond the stop. Only a model does that, and only on trust. We shall see the PEXE again in lesson 11.
#
# ## Back to the question

# %%
for label, fit in ("complete", weibull), ("stopped", censored_fit):
    low, high = fit.quantile_interval(0.5)
    late_low, late_high = fit.quantile_interval(0.95)
    print(f"{label:9} median {fit.quantile(0.5):.2f} ({low:.2f} to {high:.2f})", end="   ")
    print(f"95% quantile {fit.quantile(0.95):.1f} ({late_low:.1f} to {late_high:.1f})")

# %% [markdown]
# Stopping at the thirteenth failure would have freed the bench at 2.38, after 47% of the time. It would have kept 65% of the information about an exponential rate. Under the Weibull model the estimate of the median life moves little, from 1.50 to 1.65.
#
# The loss is in the tail. The 95% interval for the time by which nearly all components have failed becomes several times as wide. The hint of wear goes too: the fitted shape falls from 1.20 to 0.98. So the short test would do to estimate a typical life, but not to learn how these components age.
#
# ## Summary
#
# - A scheme is a formula for the stopping time. The unified hybrid scheme keeps a deadline unless that would leave fewer than $k$ failures.
# - The likelihood is the same under every scheme: a density for each failure, and $S(s)$ for each survivor.
# - Observed information is complete information minus missing information. For the exponential, the share kept is the share that failed.
# - A concave TTT plot points to a rising hazard. Judge it against samples of the same size.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 9](../09-tracking-interval/lesson.ipynb) asks whether the Weibull's small lead over the generalised exponential means anything.
#
# ## References
#
# - Balakrishnan, N., Rasouli, A. and Sanjari Farsipour, N. (2008). Exact likelihood inference based on an unified hybrid censored sample from the exponential distribution. *Journal of Statistical Computation and Simulation* 78.
# - Chandrasekar, B., Childs, A. and Balakrishnan, N. (2004). Exact likelihood inference for the exponential distribution under generalized Type-I and Type-II hybrid censoring. *Naval Research Logistics* 51, 994–1004.
# - Kim, J. S. and Proschan, F. (1991). Piecewise exponential estimator of the survivor function. *IEEE Transactions on Reliability* 40, 134–139.
# - Louis, T. A. (1982). Finding the observed information matrix when using the EM algorithm. *Journal of the Royal Statistical Society B* 44, 226–233.
# - Murthy, D. N. P., Xie, M. and Jiang, R. (2004). *Weibull Models*. Wiley. The source of the data.
# - Sayyareh, A. and Panahi, H. (2018). *Model selection based on tracking interval under unified hybrid censored samples.* It writes $d$ for our number of failures $m$.

# %% tags=["author"]
quoted("47%", s / lifetimes.max())
quoted("1.50", weibull.quantile(0.5))
quoted("1.65", censored_fit.quantile(0.5))
quoted("0.98", censored_fit.params["shape"])
assert np.ptp(censored_fit.quantile_interval(0.95)) > 3 * np.ptp(weibull.quantile_interval(0.95))
