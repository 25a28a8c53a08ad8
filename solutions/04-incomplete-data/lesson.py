# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Incomplete data
#
# An insurer rarely sees its customers' losses whole. Small losses fall under the deductible and are never reported. Large ones reach the policy limit, and the file says only that the limit was paid. Old records survive as counts in classes. A doctor has the same trouble: when a trial ends, many patients are still well. **Can we recover the distribution from what is left, and can we still see whether a model fits?**
#
# **Goals.** In about an hour you will learn to
#
# - tell truncation from censoring, and write the likelihood for each, and for grouped data;
# - correct a model so that it describes what could be observed;
# - compute the Kaplan-Meier estimate;
# - read a difference plot, a P-P plot and a Q-Q plot, and know what each can hide.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## Twenty payments
#
# Data Set B, from the textbook *Loss Models*, holds 20 insurance payments. The largest is 15,743. We follow the book in replacing it with 3,476, so that the graphs fit on the page. That is harmless in an illustration and would be wrong in an analysis. Lesson 5 puts the true value back, and the conclusion changes.

# %%
payments = ll.datasets.load("data_set_b").values
payments[payments == 15743] = 3476
print(payments)
print(f"n = {len(payments)}, mean = {payments.mean():.2f}")

# %% [markdown]
# These data are complete, which makes them a good place to practise: we can hide part of them and compare the result with the whole. Our model is the exponential, now written with its scale $\beta = 1/\lambda$, so that $S(x) = e^{-x/\beta}$. From the whole sample, $\hat\beta$ is the mean, 811.05.
#
# No model is a full description of reality, and one that tried to be would be of no use. We ask only that it be simple, and good enough for the purpose. There are two ways to judge that: by graphs, as here, and by tests, as in the next two lessons.
#
# ## Truncation: values that we never hear of
#
# Suppose that losses below $t = 50$ are not reported. The sample is then **truncated** on the left at $t$. We do not know the missing values, and we do not even know how many there were.
#
# What we see is a sample from the distribution of $X$ *given* $X > t$. For $x > t$, the definition of conditional probability gives its distribution function, and differentiating gives its density:
#
# $$
# F^*(x) = \frac{F(x) - F(t)}{1 - F(t)}, \qquad f^*(x) = \frac{f(x)}{1 - F(t)} .
# $$
#
# Both are 0 below $t$. We call $F^*$ and $f^*$ the **corrected** model. The division scales up what is left of the density so that its area is 1 again. The likelihood is the density of what we observed, so it is built from $f^*$:
#
# $$
# \ell(\beta) = \sum_{i=1}^n \big[\log f(x_i) - \log S(t)\big]
# = -n\log\beta - \frac{1}{\beta}\sum_{i=1}^n (x_i - t).
# $$
#
# The score is $-n/\beta + \sum (x_i - t)/\beta^2$, and it is zero at $\hat\beta = \bar x - t$. This is the exponential's lack of memory: the excess over any threshold is again exponential, with the same scale. Other families have no such short cut, but the same likelihood serves them all.

# %%
seen = payments[payments > 50]
print(f"n = {len(seen)}, mean = {seen.mean():.2f}, estimated scale = {seen.mean() - 50:.2f}")

# %% [markdown]
# In the toolkit, a `Sample` carries the way in which it was observed, and `ll.fit` builds the likelihood to match. For data that arrive already truncated you would write `ll.Sample(seen, left_truncation=50)`. The fit's `cdf` is then $F$, and its `corrected_cdf` is $F^*$.

# %%
truncated = ll.fit(ll.Sample(payments).truncate(50), "exponential")
truncated

# %% [markdown]
# **Predict.** Suppose that you forget the truncation and fit the values as they stand. Will the estimated scale be too large or too small? By how much, at $t = 500$?

# %%
widgets.truncation_explorer(payments)

# %% [markdown]
# **What to notice.** The uncorrected scale is too large by exactly $t$, and its curve gives probability to the grey region, where no value could appear. The corrected curve starts where the data start. Its estimate wanders as values are lost, but it carries no built-in excess. The correction has a price: what the fit says about losses below $t$ rests on the model alone, and no plot of these data can check it.
#
# ## Censoring: values that we know in part
#
# Now suppose that every loss is reported, but that the policy pays at most $u = 1000$. Five payments are known only to exceed $u$. They are **censored** on the right. Unlike truncated values, they are in the sample, and we can count them.
#
# A censored unit tells us that the event $X > u$ happened, so it contributes the probability $S(u)$ in place of a density. With $r$ exact values among the $n$,
#
# $$
# \ell(\beta) = \sum_{\text{exact}} \log f(x_i) + (n - r)\log S(u)
# = -r\log\beta - \frac{T}{\beta}, \qquad T = \sum_{\text{exact}} x_i + (n - r)\,u .
# $$
#
# The maximum is at $\hat\beta = T/r$. Every unit adds to the total $T$, but only the exact ones count in the divisor. The observed information is $r/\hat\beta^2$, so the standard error is $\hat\beta/\sqrt r$: precision depends on the number of exact values.

# %%
total, r = np.minimum(payments, 1000).sum(), np.sum(payments <= 1000)
print(f"T = {total:.0f}, r = {r}, scale = {total / r:.1f}, se = {total / r / np.sqrt(r):.1f}")

# %%
censored = ll.fit(ll.Sample(payments).censor(1000), "exponential")
censored

# %% [markdown]
# **Predict.** There are two tempting ways to avoid this work: treat the censored values as if they were exactly $u$, or leave them out. Which does more harm? Will the standard error warn you?

# %%
widgets.censoring_explorer(payments)

# %% [markdown]
# **What to notice.** At $u = 1000$ the right treatment gives a scale of 718. Taking the limit as exact gives 538.5, and dropping those units gives 384.7. Both mistakes also *shrink* the standard error, so the wrong answer looks the more certain. The plot does warn you, since the curve climbs above the data. Notice that censoring leaves $F$ itself unchanged. It only ends the range over which we can compare it with the data.
#
# ## Looking at the fit
#
# The rule for every graph is to compare like with like: the data against the *corrected* model, from $t$ to $u$. Which picture of the data to use depends on their form.
#
# | data | picture of the data | compare with |
# |---|---|---|
# | individual values | ECDF | $F^*$ |
# | values censored at different points | Kaplan-Meier estimate | $F^*$ |
# | counts in classes | ogive | $F^*$ |
# | classes, or many individual values | histogram | $f^*$ |
# | a discrete variable | observed frequencies | its probabilities |
#
# Nineteen values are too few for a useful histogram, so we use the ECDF $F_n$.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

quoted("15,743", ll.datasets.load("data_set_b").values.max())
quoted("811.05", payments.mean())
quoted("718", censored.params["scale"])
quoted("538.5", np.minimum(payments, 1000).mean())
quoted("384.7", payments[payments <= 1000].mean())
assert len(payments) - r == 5

# %% alt="Two ECDFs with fitted exponential curves. The truncated one starts at 50 and rises to 1. The censored one stops at 1000, at a height of three quarters. Both staircases stay close to their curves."
fig, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.6))
plots.cdf(truncated, ax=left).set(title="truncated at 50", xlabel="payment")
plots.cdf(censored, ax=right).set(title="censored at 1000", xlabel="payment")
plt.show()

# %% [markdown]
# Both fits look reasonable, but a steep curve makes vertical gaps hard to judge. It is easier to plot the gap itself:
#
# $$
# D(x) = F_n(x) - F^*(x).
# $$

# %% alt="Two saw-tooth plots of the gap between data and model. For the truncated sample it is positive up to about 600, peaks at 0.134, and then stays near zero. For the censored sample it stays within 0.1 of zero."
fig, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
plots.difference(truncated, ax=left).set(title="truncated at 50", xlabel="payment")
plots.difference(censored, ax=right).set(title="censored at 1000", xlabel="payment", ylabel="")
left.set_ylim(-0.2, 0.2)
plt.show()

# %% [markdown]
# The teeth mean nothing: $D$ jumps by $1/n$ at each value, and slides down as the model catches up. Look for long stretches on one side of zero. On the left, $D$ is positive for most payments below 600, and reaches 0.134. There the model understates the distribution function: the sample has more small payments than it expects. On the right the gap never passes 0.1.
#
# ## P-P and Q-Q plots
#
# Write $x_{(1)} \le \dots \le x_{(n)}$ for the ordered values. A **P-P plot** sets the empirical probability at each $x_{(j)}$ against the model's probability $F^*(x_{(j)})$. A good model gives points near the diagonal. The obvious empirical probability is $j/n$, but it puts the largest value at 1, which the model can never match. We should ask where $F^*(X_{(j)})$ falls *on average* when the model is true.
#
# If $X$ has the continuous distribution function $F^*$, then $U = F^*(X)$ is uniform between 0 and 1, because $P(U \le z) = P(X \le F^{*-1}(z)) = z$. So $F^*(X_{(j)})$ is the $j$th smallest of $n$ uniform values. For it to lie at $z$, one value must be there, $j - 1$ below and $n - j$ above. Counting the ways to choose them gives the density
#
# $$
# g_j(z) = \frac{n!}{(j-1)!\,(n-j)!}\, z^{j-1}(1-z)^{n-j}.
# $$
#
# Its mean follows from the beta integral $\int_0^1 z^a(1-z)^b\,dz = a!\,b!/(a+b+1)!$:
#
# $$
# E\,F^*(X_{(j)}) = \int_0^1 z\,g_j(z)\,dz
# = \frac{n!}{(j-1)!\,(n-j)!}\cdot\frac{j!\,(n-j)!}{(n+1)!} = \frac{j}{n+1}.
# $$
#
# In words, $n$ points cut the unit interval into $n + 1$ pieces, all of the same average length. A simulation with $n = 4$ should give fifths.

# %%
uniform = np.random.default_rng(1).random((100_000, 4))
np.sort(uniform, axis=1).mean(axis=0).round(3)

# %% [markdown]
# So the P-P plot uses the **plotting positions** $p_j = j/(n+1)$. A **Q-Q plot** makes the same comparison in the units of the data. It sets $x_{(j)}$ against the model's quantile, the $x$ at which $F^*(x) = p_j$. For our truncated exponential, $F^*(x) = 1 - e^{-(x-t)/\beta}$, and the quantile is $t - \beta\log(1 - p_j)$.

# %%
scale = truncated.params["scale"]
positions = np.arange(1, len(seen) + 1) / (len(seen) + 1)
probabilities = 1 - np.exp(-(np.sort(seen) - 50) / scale)
quantiles = 50 - scale * np.log(1 - positions)
print(f"last P-P point: model {probabilities[-1]:.3f}, data {positions[-1]:.3f}")
print(f"last Q-Q point: model {quantiles[-1]:.0f}, data {seen.max():.0f}")

# %% alt="A P-P plot whose points run a little above the diagonal in its lower half, and a Q-Q plot whose two largest points lie well above the diagonal."
fig, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.6))
plots.pp(truncated, ax=left).set_title("P-P")
plots.qq(truncated, ax=right).set_title("Q-Q")
plt.show()

# %% [markdown]
# The P-P plot shows the surplus of small payments again, as a run above the diagonal. The Q-Q plot crowds those into its corner and shows something else: the two largest payments are well above what the model expects. More small values *and* more large ones suggest a population more spread out than the exponential. But could chance do as much?
#
# **Predict.** How straight is a Q-Q plot of 20 values when the model is true? And with 1,000 values from a heavier tail, which of the two plots will show it more plainly?

# %% tags=["author"]
quoted("0.134", ll.ks_test(truncated, "known").statistic)
given("0.1")
assert ll.ks_test(censored, "known").statistic < 0.1
grid = np.arange(130, 560)
assert (ll.empirical(seen).cdf(grid) > truncated.corrected_cdf(grid)).all()

# %%
widgets.probability_plot_explorer()

# %% [markdown]
# **What to notice.** Step through the samples at $n = 20$. The true model gives bends as large as ours, and you could hardly say which population you were looking at. At $n = 1000$ the answer is plain. A P-P plot is pinned at both corners, so it is blind to the far tail and best for the middle. A Q-Q plot magnifies the tail, where an insurer's money is.
#
# ## Grouped data
#
# Data Set C records 227 payments only as counts $n_j$ in classes $(c_{j-1}, c_j]$. We truncate it at 7,500, which leaves 128. A unit in class $j$ contributes the probability of that class under the corrected model:
#
# $$
# \ell(\theta) = \sum_j n_j \log\big[F^*(c_j) - F^*(c_{j-1})\big].
# $$
#
# Here $\theta$ stands for the parameters of any family. There is no formula for the maximum, even for the exponential, so we search.

# %%
edges = np.array([7_500, 17_500, 32_500, 67_500, 125_000, 300_000, np.inf])
counts = np.array([42, 29, 28, 17, 9, 3])
scales = np.arange(20_000, 80_000)
corrected = 1 - np.exp(-(edges - 7_500) / scales[:, np.newaxis])
logliks = np.log(np.diff(corrected, axis=1)) @ counts
print(f"scale {scales[logliks.argmax()]}, log-likelihood {logliks.max():.3f}")

# %%
classes = ll.datasets.load("data_set_c").truncate(7_500)
rivals = [ll.fit(classes, "exponential"), ll.fit(classes, "weibull")]
for fit in rivals:
    estimates = ", ".join(f"{name} {value:.5g}" for name, value in fit.params.items())
    print(f"{fit.label:12} {estimates}, log-likelihood {fit.loglik:.3f}")

# %% [markdown]
# The ECDF is now known only at the class edges. Joining those points by straight lines gives the **ogive**. Its slope is the **histogram**, whose bar over class $j$ has height $n_j / [n\,(c_j - c_{j-1})]$. Dividing by the width matters when the classes are as unequal as these. The last class has no upper edge, and so no bar.

# %% alt="The ogive of Data Set C with two fitted curves. The Weibull passes through every point. The exponential is too low at the first two edges and too high at the last two."
ax = plots.cdf(rivals)
ax.set_xlabel("payment")
plt.show()

# %% alt="The histogram of Data Set C with two fitted densities. The exponential is far below the first bar. The Weibull follows all the bars."
ax = plots.density(rivals)
ax.set_xlabel("payment")
plt.show()

# %% [markdown]
# Judge the ogive at its dots, since the lines between them are only a convention. The exponential misses in the pattern that we suspected before, and now clearly. It gives the first class 20% of the payments, where the data have 33%. Beyond 300,000 it expects 0.17 payments, and there are 3. The Weibull, with shape 0.48, passes close to every dot.
#
# ## Censoring at different times
#
# In a leukaemia trial, 21 patients in remission received the drug 6-MP. Nine relapsed. The other twelve were still in remission when last seen, after anything from 6 to 35 weeks. A plus sign marks them.

# %% tags=["author"]
quoted("227", ll.datasets.load("data_set_c").n)
quoted("128", classes.n)
assert (classes.counts == counts).all() and (classes.edges == edges).all()
quoted("20%", rivals[0].corrected_cdf(17_500))
quoted("33%", counts[0] / counts.sum())
quoted("0.17", 128 * (1 - rivals[0].corrected_cdf(300_000)))
quoted("0.48", rivals[1].params["shape"])

# %%
trial = ll.datasets.load("leukaemia_6mp")
weeks, relapsed = trial.values, ~trial.censored
print(*(f"{weeks[i]:.0f}{'' if relapsed[i] else '+'}" for i in np.lexsort((~relapsed, weeks))))

# %% [markdown]
# The likelihood is as before, with each censored patient contributing $S$ at their own time, and the exponential estimate is still $T/r$. This assumes that censoring is **independent** of the outcome. If patients left the trial *because* they felt a relapse coming, it would be wrong, and nothing in these data could tell us so.
#
# The ECDF is in more trouble: we cannot say what fraction had relapsed by week 20, since some were lost before then. So we go one step at a time. At each relapse time $y_j$, let $r_j$ patients be **at risk**, that is, followed up to $y_j$ at least and with no earlier relapse. If $m_j$ of them relapse, the estimated chance of getting past $y_j$, having reached it, is $1 - m_j/r_j$. To survive to $x$ is to get past every step on the way, which gives the **Kaplan-Meier estimate**
#
# $$
# S_n(x) = \prod_{y_j \le x} \Big(1 - \frac{m_j}{r_j}\Big).
# $$
#
# A patient censored exactly at $y_j$ counts as at risk there. Without censoring the product collapses to $1 - F_n(x)$.

# %%
survival = 1.0
for y in np.unique(weeks[relapsed]):
    at_risk, relapses = np.sum(weeks >= y), np.sum(relapsed & (weeks == y))
    survival *= 1 - relapses / at_risk
    print(f"week {y:2.0f}: {relapses} of {at_risk:2} relapse, S = {survival:.3f}")

# %% alt="The Kaplan-Meier curve of the 6-MP patients falls in seven steps to 0.448 and then runs level to week 35. The exponential and Weibull survival curves both pass through the steps."
remission = [ll.fit(trial, "exponential"), ll.fit(trial, "weibull")]
ax = plots.cdf(remission, survival=True)
ax.set_xlabel("weeks in remission")
plt.show()

# %% [markdown]
# The toolkit draws the same steps, with a tick at each censored time. A late relapse makes a taller step, because few patients remain at risk. The curve stops at week 35, still at 0.448: beyond that the data are silent. The level stretch at the end rests on just five patients, so it is weak evidence against either model. Both put the median remission near half a year, at 27.6 and 25.8 weeks.
#
# ## One likelihood for all
#
# Every case in this lesson follows one rule. A unit contributes the probability, or density, of what was recorded, divided by the probability that it would be recorded at all.
#
# | what we know | contribution | in the toolkit |
# |---|---|---|
# | $X = x$ | $f(x)$ | `ll.Sample(values)` |
# | $X > u$ | $S(u)$ | `ll.Sample(values, censored=flags)` |
# | $X \le b$ | $F(b)$ | `ll.Sample.intervals(lower, upper)`, with `-np.inf` as its lower bound |
# | $a < X \le b$ | $F(b) - F(a)$ | `ll.Sample.grouped(edges, counts)` or `ll.Sample.intervals(lower, upper)` |
# | seen only because $X > t$ | divide by $S(t)$ | add `left_truncation=t` |
# | seen only because $X \le b$ | divide by $F(b)$ | add `right_truncation=b` |
#
# Two rows are the mirror images of ours. A pollutant too faint to measure is censored on the left, and lesson 11 meets data that are truncated on the right. The cases combine freely. A loss that passed a deductible $t$ and reached a limit $u$ contributes $S(u)/S(t)$, and each unit may have its own $t$ and $u$.
#
# ## Back to the question
#
# We can recover the distribution, if we tell the likelihood how the data were observed. The twenty payments gave a scale of 811 when complete, 802 when truncated and 718 when censored, with standard errors of about 180. Ignoring the censoring would have cost up to half of the estimate.
#
# We can also still check the fit, between $t$ and $u$. The graphs condemn the exponential for Data Set C. For Data Set B they leave a doubt: is a gap of 0.134 large? That calls for a test.
#
# ## Summary
#
# - A truncated value is absent and uncounted. A censored value is present, and known only by a bound.
# - Truncation divides the likelihood by $S(t)$. Censoring and grouping replace a density with a probability.
# - Compare the data with the corrected $F^*$ and $f^*$. When censoring times differ, Kaplan-Meier takes the place of the ECDF.
# - Under a true model $F^*(X_{(j)})$ has mean $j/(n+1)$. P-P plots show the middle best, and Q-Q plots the tails.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 5](../05-distance-tests/lesson.ipynb) measures the gap between data and model, and gives it a p-value.
#
# ## References
#
# - *Model Selection*. Lecture notes, Instituto Superior de Economia e Gestão. Lessons 4 to 7 follow its examples.
# - Klugman, S. A., Panjer, H. H. and Willmot, G. E. *Loss Models*. The source of Data Sets B and C.
# - Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations. *Journal of the American Statistical Association* 53, 457–481.
# - Freireich, E. J. and others (1963). *Blood* 21, 699–716. The source of the trial data, which we take from the R package `MASS`.

# %% tags=["author"]
assert (trial.n, relapsed.sum(), np.sum(weeks > 23)) == (21, 9, 5)
assert len(np.unique(weeks[relapsed])) == 7 and weeks.max() == 35
quoted("0.448", survival)
quoted("0.448", ll.empirical(trial).sf(35))
quoted("27.6", remission[0].quantile(0.5))
quoted("25.8", remission[1].quantile(0.5))
quoted("802", truncated.params["scale"])
assert all(175 < se < 190 for se in (truncated.se["scale"], censored.se["scale"], 811 / 20**0.5))
