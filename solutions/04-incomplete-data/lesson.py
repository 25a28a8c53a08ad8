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
# An insurer seldom has complete data on its customers' losses. The customer pays any loss below an agreed amount, the **deductible**, so small losses are never reported. The insurer pays at most another amount, the **policy limit**, so for a large loss the file says only that the limit was paid. Old records may give only the number of losses in each class. A doctor has a similar problem: when a trial ends, many patients are still well. **Can we estimate the distribution from such data, and can we still see whether a model fits?**
#
# **Time.** About 120 minutes, with a break marked after 55. The exercises and practice are extra.
#
# **Goals.** You will learn to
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
# Data Set B is an example from the textbook *Loss Models*, not the records of a real insurer. It holds 20 payments, and the largest is 15,743. Like the book, we replace this value with 3,476, so that the graphs are easier to read. Never change data like this in a real analysis. Lesson 5 puts the original value back, and the conclusion changes.

# %%
payments = ll.datasets.load("data_set_b").values
payments[payments == 15743] = 3476
print(payments)
print(f"n = {len(payments)}, mean = {payments.mean():.2f}")

# %% [markdown]
# These data are complete, which makes them a good place to practise: we can hide part of them and compare the result with the whole. Our model is the exponential, now written with its scale $\beta = 1/\lambda$, so that $S(x) = e^{-x/\beta}$. From the whole sample, $\hat\beta$ is the mean, 811.05.
#
# No model describes reality completely. We want one that is simple, and good enough for our purpose. There are two ways to judge that: by graphs, as here, and by tests, as in the next two lessons.
#
# ## Truncation: values that are never recorded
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
# The score is $-n/\beta + \sum (x_i - t)/\beta^2$, and it is zero at $\hat\beta = \bar x - t$. The exponential has **no memory**: the amount by which a value exceeds $t$ is again exponential, with the same scale. Other families have no such simple formula, but their likelihood is built in the same way.

# %%
seen = payments[payments > 50]
print(f"n = {len(seen)}, mean = {seen.mean():.2f}, estimated scale = {seen.mean() - 50:.2f}")

# %% [markdown]
# In the toolkit, a `Sample` records how the data were observed, and `ll.fit` builds the matching likelihood. For data that arrive already truncated you would write `ll.Sample(seen, left_truncation=50)`. The fit's `cdf` is then $F$, which describes all losses. Its `corrected_cdf` is $F^*$, which describes the reported ones.

# %%
truncated = ll.fit(ll.Sample(payments).truncate(50), "exponential")
truncated

# %% [markdown]
# **Predict.** Suppose that you forget the truncation and fit the values as if they were complete. Will the estimated scale be too large or too small? By how much, at $t = 500$?

# %% name="truncation_explorer" tries=[{"t": 500}]
widgets.truncation_explorer(payments)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The uncorrected scale is too large by exactly $t$, and its curve gives probability to the grey region, where no value could appear. The corrected curve starts where the data start. Its estimate varies as values are lost, but it is not systematically too large.
#
# </details>

# %% [markdown]
# The correction has a limit. What the fit says about losses below $t$ comes from the model alone, and no plot of these data can check it.
#
# ## Censoring: values that we know in part
#
# Now suppose that every loss is reported, but that the policy pays at most $u = 1000$. Five payments are known only to exceed $u$. They are **censored** on the right. Unlike truncated values, they are in the sample, and we can count them.
#
# A censored unit tells us that the event $X > u$ happened, so it contributes the probability $S(u)$ in place of a density. With $m$ exact values among the $n$,
#
# $$
# \ell(\beta) = \sum_{\text{exact}} \log f(x_i) + (n - m)\log S(u)
# = -m\log\beta - \frac{\tau}{\beta}, \qquad \tau = \sum_{\text{exact}} x_i + (n - m)\,u .
# $$
#
# The maximum is at $\hat\beta = \tau/m$. Every unit adds to the total $\tau$, but we divide only by the number of exact values. The observed information is $m/\hat\beta^2$, so the standard error is $\hat\beta/\sqrt m$: precision depends on the number of exact values.

# %%
total, m = np.minimum(payments, 1000).sum(), np.sum(payments <= 1000)
print(f"total {total:.0f}, m = {m}, scale {total / m:.1f}, se {total / m / np.sqrt(m):.1f}")

# %%
censored = ll.fit(ll.Sample(payments).censor(1000), "exponential")
censored

# %% [markdown]
# **Predict.** Two mistakes are common: treating the censored values as if they were exactly $u$, and leaving them out. At $u = 1000$, which does more harm? Will the standard error warn you?

# %% name="censoring_explorer" tries=[{"u": 1000, "treat": "exact"}, {"u": 1000, "treat": "absent"}]
widgets.censoring_explorer(payments)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# At $u = 1000$ the right treatment gives a scale of 718. Taking the limit as exact gives 538.5, and dropping those units gives 384.7. Both mistakes also *shrink* the standard error, so the wrong answer looks more certain than the right one. The plot does warn you, because the curve rises above the data.
#
# Notice that censoring leaves $F$ itself unchanged. It only ends the range over which we can compare it with the data.
#
# </details>

# %% [markdown]
# ## Looking at the fit
#
# In every graph, compare the data with the *corrected* model, from $t$ to $u$. The picture of the data depends on their form. We explain the new ones below.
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
assert len(payments) - m == 5

# %% name="ecdfs" alt="Two ECDFs with fitted exponential curves. The truncated one starts at 50 and rises to 1. The censored one stops at 1000, at a height of three quarters. Both staircases stay close to their curves."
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

# %% name="differences" alt="Two zigzag plots of the gap between data and model. For the truncated sample it is positive up to about 600, peaks at 0.134, and then stays near zero. For the censored sample it stays within 0.1 of zero."
fig, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
plots.difference(truncated, ax=left).set(title="truncated at 50", xlabel="payment")
plots.difference(censored, ax=right).set(title="censored at 1000", xlabel="payment", ylabel="")
left.set_ylim(-0.2, 0.2)
plt.show()

# %% [markdown]
# Ignore the zigzag: $D$ always jumps up by $1/n$ at each value, and falls between values as the model rises. Look for long ranges on one side of zero. On the left, $D$ is positive for most payments below 600, and reaches 0.134. So the sample has more small payments than the model expects. On the right the gap never passes 0.1.
#
# > **Break.** This is a good place to stop. About 65 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## P-P and Q-Q plots
#
# Write $x_{(1)} \le \dots \le x_{(n)}$ for the ordered values. A **P-P plot** (probability against probability) shows the empirical probability at each $x_{(j)}$ against the model's probability $F^*(x_{(j)})$. A good model gives points near the diagonal. The obvious empirical probability is $j/n$, but it puts the largest value at 1, which the model can never match. We should ask where $F^*(X_{(j)})$ falls *on average* when the model is true.
#
# If $X$ has the continuous distribution function $F^*$, then $U = F^*(X)$ is uniform between 0 and 1, because $U \le z$ exactly when $X$ is at most its $z$ quantile, which has probability $z$. So $F^*(X_{(j)})$ is the $j$th smallest of $n$ uniform values. For it to lie at $z$, one value must be there, $j - 1$ below and $n - j$ above. Counting the ways to choose them shows that its density at $z$ is
#
# $$
# \frac{n!}{(j-1)!\,(n-j)!}\, z^{j-1}(1-z)^{n-j}.
# $$
#
# To find the mean, written $\mathrm{E}$, multiply by $z$ and integrate, using $\int_0^1 z^j(1-z)^k\,dz = j!\,k!/(j+k+1)!$:
#
# $$
# \mathrm{E}\,F^*(X_{(j)})
# = \frac{n!}{(j-1)!\,(n-j)!}\cdot\frac{j!\,(n-j)!}{(n+1)!} = \frac{j}{n+1}.
# $$
#
# In words, $n$ points cut the unit interval into $n + 1$ pieces, all of the same average length. A simulation with $n = 4$ should give $1/5$, $2/5$, $3/5$ and $4/5$.

# %%
uniform = np.random.default_rng(1).random((100_000, 4))
np.sort(uniform, axis=1).mean(axis=0).round(3)

# %% [markdown]
# So the P-P plot uses the **plotting positions** $p_j = j/(n+1)$. A **Q-Q plot** (quantile against quantile) makes the same comparison in the units of the data. It shows $x_{(j)}$ against the model's quantile, the $x$ at which $F^*(x) = p_j$. For our truncated exponential, $F^*(x) = 1 - e^{-(x-t)/\beta}$, and the quantile is $t - \beta\log(1 - p_j)$.

# %%
scale = truncated.params["scale"]
positions = np.arange(1, len(seen) + 1) / (len(seen) + 1)
probabilities = 1 - np.exp(-(np.sort(seen) - 50) / scale)
quantiles = 50 - scale * np.log(1 - positions)
print(f"last P-P point: model {probabilities[-1]:.3f}, data {positions[-1]:.3f}")
print(f"last Q-Q point: model {quantiles[-1]:.0f}, data {seen.max():.0f}")

# %% name="pp_and_qq" alt="A P-P plot whose points run a little above the diagonal in its lower half, and a Q-Q plot whose two largest points lie well above the diagonal."
fig, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.6))
plots.pp(truncated, ax=left).set_title("P-P")
plots.qq(truncated, ax=right).set_title("Q-Q")
plt.show()

# %% [markdown]
# Both plots have the data on the vertical axis. The P-P plot shows the extra small payments again, as a series of points above the diagonal. In the Q-Q plot those points are squeezed into the corner, and we see something else: the two largest payments are well above what the model expects. Points above the diagonal at the right end mean that the model's tail is too **light**: it gives too little probability to large values. More small values *and* more large ones suggest a population that is more spread out than the exponential. But could chance alone do this?
#
# **Predict.** How straight is a Q-Q plot of 20 values when the model is true? And with 1,000 values from a heavier tail, which of the two plots will show it more plainly?

# %% tags=["author"]
quoted("0.134", ll.ks_test(truncated, "known").statistic)
given("0.1")
assert ll.ks_test(censored, "known").statistic < 0.1
grid = np.arange(130, 560)
assert (ll.empirical(seen).cdf(grid) > truncated.corrected_cdf(grid)).all()

# %% name="probability_plot_explorer" tries=[{"n": 20, "sample": 8}, {"n": 1000, "population": "heavier tail"}]
widgets.probability_plot_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Try each sample at $n = 20$. The true model gives bends as large as ours, and you could hardly say which population a sample came from. At $n = 1000$ the Q-Q plot shows the heavier tail clearly. A P-P plot always ends near both corners, so it cannot show the far tail, and is best for the middle. A Q-Q plot magnifies the tail, where an insurer's largest costs are.
#
# </details>

# %% [markdown]
# ## Grouped data
#
# Data Set C, from the same textbook, records 227 payments only as counts $O_j$ in classes $(c_{j-1}, c_j]$. We truncate it at 7,500, which leaves 128. A unit in class $j$ contributes the probability of that class under the corrected model:
#
# $$
# \ell(\theta) = \sum_j O_j \log\big[F^*(c_j) - F^*(c_{j-1})\big].
# $$
#
# Here $\theta$ stands for the parameters of any family. There is no formula for the maximum, even for the exponential, so we try many scales and keep the best.

# %%
edges = np.array([7_500, 17_500, 32_500, 67_500, 125_000, 300_000, np.inf])
counts = np.array([42, 29, 28, 17, 9, 3])
scales = np.arange(20_000, 80_000)
corrected = 1 - np.exp(-(edges - 7_500) / scales[:, np.newaxis])
logliks = np.log(np.diff(corrected, axis=1)) @ counts
print(f"scale {scales[logliks.argmax()]}, log-likelihood {logliks.max():.3f}")

# %%
classes = ll.Sample.grouped(edges, counts, left_truncation=7_500)
rivals = [ll.fit(classes, "exponential"), ll.fit(classes, "weibull")]
for fit in rivals:
    estimates = ", ".join(f"{name} {value:.5g}" for name, value in fit.params.items())
    print(f"{fit.label:12} {estimates}, log-likelihood {fit.loglik:.3f}")

# %% [markdown]
# The ECDF is now known only at the class edges. Joining those points by straight lines gives the **ogive**. Its slope is the **histogram**, whose bar over class $j$ has height $O_j / [n\,(c_j - c_{j-1})]$. Dividing by the width matters when the classes are as unequal as these. The last class has no upper edge, and so no bar.

# %% name="ogive" alt="The ogive of Data Set C with two fitted curves. The Weibull passes through every point. The exponential is too low at the first two edges and too high at the last two."
ax = plots.cdf(rivals)
ax.set_xlabel("payment")
plt.show()

# %% alt="The histogram of Data Set C with two fitted densities. The exponential is far below the first bar. The Weibull follows all the bars."
ax = plots.density(rivals)
ax.set_xlabel("payment")
plt.show()

# %% [markdown]
# Judge the ogive at its dots, because the data say nothing about the lines between them. The exponential has too few small values and too few large ones, and this time the pattern is clear. It gives the first class 20% of the payments, where the data have 33%. Beyond 300,000 it expects $n\,[1 - F^*(300{,}000)] = 0.17$ payments, and there are 3. The Weibull, with shape 0.48, passes close to every dot.
#
# ## Censoring at different times
#
# Leukaemia is a cancer of the blood. In a clinical trial, 21 patients whose symptoms had gone (they were in **remission**) received the drug 6-MP. In nine of them the disease returned (they had a **relapse**). The other twelve were still in remission when last seen, after 6 to 35 weeks. A plus sign marks them.

# %% tags=["author"]
quoted("227", ll.datasets.load("data_set_c").n)
quoted("128", classes.n)
textbook = ll.datasets.load("data_set_c").truncate(7_500)
assert (textbook.counts == counts).all() and (textbook.edges == edges).all()
quoted("20%", rivals[0].corrected_cdf(17_500))
quoted("33%", counts[0] / counts.sum())
quoted("0.17", 128 * (1 - rivals[0].corrected_cdf(300_000)))
quoted("0.48", rivals[1].params["shape"])

# %% name="weeks"
trial = ll.datasets.load("leukaemia_6mp")
weeks, relapsed = trial.values, ~trial.censored
print(*(f"{weeks[i]:.0f}{'' if relapsed[i] else '+'}" for i in np.lexsort((~relapsed, weeks))))

# %% [markdown]
# The likelihood is as before, with each censored patient contributing $S$ at their own time, and the exponential estimate is still $\tau/m$. This assumes that censoring is **independent** of the outcome. If patients left the trial *because* they felt a relapse coming, it would be wrong, and nothing in these data could tell us so.
#
# We can no longer compute the ECDF. We cannot say what fraction had relapsed by week 20, because some patients left the trial before then. So we go one step at a time. At each relapse time $y_j$, let $r_j$ patients be **at risk**, that is, still in the trial at $y_j$ and with no earlier relapse. If $m_j$ of them relapse, the estimated chance of getting past $y_j$, having reached it, is $1 - m_j/r_j$. To survive to $x$ is to get past every step on the way, which gives the **Kaplan-Meier estimate**
#
# $$
# S_n(x) = \prod_{y_j \le x} \Big(1 - \frac{m_j}{r_j}\Big).
# $$
#
# A patient censored exactly at $y_j$ counts as at risk there. Without censoring the product simplifies to $1 - F_n(x)$.

# %%
survival = 1.0
for y in np.unique(weeks[relapsed]):
    at_risk, relapses = np.sum(weeks >= y), np.sum(relapsed & (weeks == y))
    survival *= 1 - relapses / at_risk
    print(f"week {y:2.0f}: {relapses} of {at_risk:2} relapse, S = {survival:.3f}")

# %% name="kaplan_meier" alt="The Kaplan-Meier curve of the 6-MP patients falls in seven steps to 0.448 and then runs level to week 35. The exponential and Weibull survival curves both pass through the steps."
remission = [ll.fit(trial, "exponential"), ll.fit(trial, "weibull")]
ax = plots.cdf(remission, survival=True)
ax.set_xlabel("weeks in remission")
plt.show()

# %% [markdown]
# The toolkit draws the same steps, with a small mark at each censored time. A late relapse makes a taller step, because few patients remain at risk. The curve stops at week 35, still at 0.448: the data say nothing about later times. The flat part at the end is based on only five patients, so it is weak evidence against either model. Both put the median remission near half a year, at 27.6 and 25.8 weeks.
#
# ## One likelihood for all
#
# Every case in this lesson follows one rule. A unit contributes the probability, or density, of what was recorded, divided by the probability that it would be recorded at all.
#
# | what we know | contribution | in the toolkit |
# |---|---|---|
# | $X = x$ | $f(x)$ | `ll.Sample(values)` |
# | $X > u$ | $S(u)$ | `ll.Sample(values, censored=flags)` |
# | $X \le x_U$ | $F(x_U)$ | `ll.Sample.intervals(lower, upper)`, with `-np.inf` as its lower bound |
# | $x_L < X \le x_U$ | $F(x_U) - F(x_L)$ | `ll.Sample.grouped(edges, counts)` or `ll.Sample.intervals(lower, upper)` |
# | seen only because $X > t$ | divide by $S(t)$ | add `left_truncation=t` |
# | seen only because $X$ is below a limit | divide by $F$ at that limit | add `right_truncation=limit` |
#
# Two rows are new. A concentration that is too low to measure is censored on the *left*. Lesson 11 has data that are truncated on the *right*.
#
# The cases can be combined, and each unit may have its own $t$ and $u$. In this course both refer to the whole loss, with nothing subtracted. A loss that passed a deductible $t$ and reached a limit $u$ contributes $S(u)/S(t)$. Here are our payments with both. For the exponential, each unit adds to the total only its amount above $t$.

# %%
recorded, at_limit = np.minimum(seen, 1000), seen > 1000
both = ll.fit(ll.Sample(recorded, censored=at_limit, left_truncation=50), "exponential")
print(f"scale {np.sum(recorded - 50) / np.sum(~at_limit):.1f} by hand", end=", ")
print(f"{both.params['scale']:.1f} from the fit (se {both.se['scale']:.1f})")

# %% [markdown]
# ## Back to the question
#
# We can estimate the distribution, if the likelihood describes how the data were observed. The twenty payments gave a scale of 811 when complete, 802 when truncated and 718 when censored, with standard errors of about 180. Leaving out the censored values would have almost halved the estimate.
#
# We can also still check the fit, between $t$ and $u$. The graphs show that the exponential fits Data Set C badly. For Data Set B they do not decide: is a gap of 0.134 large? To answer that, we need a test.
#
# ## Summary
#
# - A truncated value is absent and uncounted. A censored value is present, and known only by a bound.
# - Truncation divides the likelihood by $S(t)$. Censoring and grouping replace a density with a probability.
# - Compare the data with the corrected $F^*$ and $f^*$. When censoring times differ, Kaplan-Meier takes the place of the ECDF.
# - Under a true model $F^*(X_{(j)})$ has mean $j/(n+1)$. P-P plots show the middle best, and Q-Q plots the tails.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.fit??` in a new cell. You can now read the whole sum: exact values, censored values, intervals, and the term that is subtracted for truncation.
#
# $$
# \ell(\theta) = \sum_{\text{exact}} \log f(x) + \sum_{\text{censored}} \log S(u) + \sum_{\text{intervals}} \log\{F(x_U) - F(x_L)\} - \sum_{\text{all}} \log S(t)
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(4)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 5](../05-distance-tests/lesson.ipynb) measures the gap between data and model, and gives it a p-value.
#
# ## References
#
# - *Model Selection*. Lecture notes, Instituto Superior de Economia e Gestão. Many examples of lessons 4 to 7 come from it.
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
