# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. Likelihood
#
# The air conditioning of a Boeing 720 failed many times, and the maintenance records say how many hours it ran each time. Once it lasted 3 hours, and once 210. The aircraft has just been repaired again. **How often does the system fail, and what is the chance that it runs for the next 100 hours without failing?**
#
# To answer, we need a probability model and a way to let the data choose its parameter. We use the likelihood, and the rest of the course is built on it.
#
# **Time.** About 110 minutes, with a break marked after 55. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - write down a log-likelihood, and say what it does and does not mean;
# - code it so that it is right for one parameter value or for thousands;
# - find the maximum likelihood estimate from the score, and its standard error from the information;
# - check the fitted model against the data.
#
# Run each cell with Shift+Enter as you reach it. A paragraph marked **Predict** asks a question about the interactive figure below it. Write down your guess, try the figure, and only then open the answer.

# %%
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## The data
#
# Proschan (1963) published these intervals between failures, in hours. They come sorted by size.

# %%
hours = ll.datasets.load("aircondit7").values
print(hours)
print(f"n = {len(hours)}, total = {hours.sum():.0f}, mean = {hours.mean():.1f}")

# %% name="histogram" alt="A histogram of the 24 intervals. The first bar is the tallest, and the bars get shorter towards a long right tail."
ax = plots.density(hours, edges=np.arange(0, 241, 30))
ax.set_xlabel("hours between failures")
plt.show()

# %% [markdown]
# Short intervals are the most common, and a few are very long. Half are under 42 hours, though the mean is 64.1. A normal distribution would be a poor description: it is symmetric, and it would give some probability to negative times.
#
# ## A model with one parameter
#
# Suppose that failures happen at random, at a constant **rate** of $\lambda$ per hour that does not depend on how long the system has been running. Then the time $X$ to the next failure has the **exponential distribution**. Its density $f$, distribution function $F$ and survival function $S$ are, for $x > 0$,
#
# $$
# f(x;\lambda) = \lambda e^{-\lambda x}, \qquad
# F(x;\lambda) = 1 - e^{-\lambda x}, \qquad
# S(x;\lambda) = e^{-\lambda x}.
# $$
#
# Here $F(x)$ is the probability of a failure within $x$ hours, and $S(x) = 1 - F(x)$ is the probability of none. The mean time between failures is $1/\lambda$, which is also called the **scale**.
#
# We also suppose that each repair makes the system as good as new, so that the intervals $x_1,\dots,x_n$ are independent and share one distribution. These are assumptions, and we will check some of them later. First we need a value for $\lambda$.
#
# ## The likelihood
#
# Because the intervals are independent, their joint density is a product. Usually we fix $\lambda$ and ask which data might occur. Now the data have occurred, so we fix them and let $\lambda$ vary. Read in this direction, the joint density is the **likelihood**:
#
# $$
# L(\lambda) = \prod_{i=1}^n f(x_i;\lambda) = \prod_{i=1}^n \lambda e^{-\lambda x_i}.
# $$
#
# A rate with a high likelihood is one under which data like ours have a high density. Let us try two rates.

# %%
for rate in (0.01, 0.02):
    print(f"L({rate}) = {np.prod(rate * np.exp(-rate * hours)):.3g}")

# %% [markdown]
# Both numbers are tiny, and that does not matter. Their size even depends on the unit of time: in minutes, every density would be 60 times smaller. Only **ratios** of likelihoods have a meaning. The data have 3.5 times the density under $\lambda = 0.02$ that they have under $\lambda = 0.01$.
#
# That is a statement about the data. It does not say that one rate is 3.5 times as probable as the other. The likelihood is not a probability distribution for $\lambda$, and its area need not be 1. To give probabilities to parameters we would need a prior distribution as well, as in lesson 11.
#
# With a few hundred observations the product would be too small for the computer, which would round it to zero. So we work with its natural logarithm, the **log-likelihood**. The logarithm turns the product into a sum:
#
# $$
# \ell(\lambda) = \sum_{i=1}^n \log f(x_i;\lambda)
# = \sum_{i=1}^n (\log\lambda - \lambda x_i)
# = n\log\lambda - \lambda\sum_{i=1}^n x_i .
# $$
#
# Since the logarithm is increasing, $L$ and $\ell$ have their maximum at the same place. A ratio of likelihoods becomes a difference of log-likelihoods. Notice too that the data enter only through $n$ and their total. Under this model the total is a **sufficient statistic**: nothing else in the sample tells us about $\lambda$.
#
# **Predict.** In the left panel below, each vertical line shows the density at one observation, and the likelihood is the product of their heights. As you raise the rate, which lines will get longer and which shorter? Why does the likelihood stop rising?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.01", "0.02")
quoted("3", hours.min())
quoted("210", hours.max())
quoted("64.1", hours.mean())
assert (hours < 42).mean() == 0.5
quoted("3.5", np.prod(stats.expon.pdf(hours, scale=50) / stats.expon.pdf(hours, scale=100)))
assert np.prod(stats.expon.pdf(np.tile(hours, 10), scale=64)) == 0

# %% name="rate_explorer" tries=[{"rate": 0.016}]
widgets.rate_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The area under a density is always 1, so the curve can only gain height in one place by losing it in another. A high rate favours the short intervals and makes the long ones almost impossible. A low rate spreads the density thinly over everything. The best rate is near 0.016, where the tangent line in the right panel is horizontal.
#
# </details>

# %% [markdown]
# ## Three ways to code it
#
# Each of the three expressions for $\ell$ suggests a function. We can add up log-densities from SciPy, add up our own terms, or use the final formula. Take care with SciPy: it asks for the scale $1/\lambda$, not the rate.


# %%
def loglik_scipy(rate, x):
    return np.sum(stats.expon.logpdf(x, scale=1 / rate))


def loglik_terms(rate, x):
    return np.sum(np.log(rate) - rate * x)


def loglik(rate, x):
    return len(x) * np.log(rate) - rate * np.sum(x)


# %%
for function in (loglik_scipy, loglik_terms, loglik):
    print(f"{function.__name__:13} {function(0.01, hours):.4f}")

# %% [markdown]
# They agree. Writing a function in two ways and comparing the answers is a cheap test, and a good habit.
#
# ### The broadcasting trap
#
# To draw the curve we want $\ell$ at many rates at once. The last function already does this, because it adds up the data before it multiplies by the rates.

# %%
rates = np.array([0.01, 0.02, 0.03])
loglik(rates, hours)

# %% [markdown]
# The other two multiply an array of rates by an array of data. NumPy pairs arrays element by element, and it cannot pair 3 rates with 24 observations.

# %%
try:
    loglik_terms(rates, hours)
except ValueError as error:
    print(error)

# %% [markdown]
# An error is the better outcome, because we notice it. See what happens if the array holds exactly 24 rates.

# %%
grid = np.linspace(0.005, 0.03, 24)
print(f"{loglik_terms(grid, hours):.4f}")

# %% [markdown]
# We asked for 24 values and got one, with no error. NumPy gave the first rate to the first observation, the second rate to the second, and so on, and then added everything up. The result looks like a log-likelihood, but it is not one. The same mistake is even easier to make in the language R, which repeats the shorter vector until it fits the longer.
#
# There are two solutions. `np.vectorize` wraps a function in a loop that passes it one rate at a time. Or we can give the rates an axis of their own. Then NumPy **broadcasts** them against the data, making a table with a row for each rate and a column for each observation, and we add along the rows.

# %% tags=["author"]
given("0.016")
assert np.argmax(loglik(np.arange(1, 41) / 1000, hours)) + 1 == 16


# %%
looped_scipy = np.vectorize(loglik_scipy, excluded={1})  # argument 1, the data, stays whole
looped_terms = np.vectorize(loglik_terms, excluded={1})


def loglik_table(rate, x):
    column = np.asarray(rate)[..., np.newaxis]
    return np.sum(np.log(column) - column * x, axis=-1)


print(looped_scipy(rates, hours), looped_terms(rates, hours), loglik_table(rates, hours), sep="\n")

# %% [markdown]
# ### What each way costs
#
# We now have four functions that are right for any array of rates. Let us time them on a grid of 1,000 rates. One call can be too quick for the clock, so we repeat each for a tenth of a second and take the average.

# %%
grid = np.linspace(0.001, 0.06, 1000)
ways = {
    "SciPy, looped": looped_scipy,
    "terms, looped": looped_terms,
    "table": loglik_table,
    "formula": loglik,
}
for name, way in ways.items():
    calls, start = 0, time.perf_counter()
    while (seconds := time.perf_counter() - start) < 0.1:
        way(grid, hours)
        calls += 1
    print(f"{name:13} {1000 * seconds / calls:8.3f} ms")

# %% [markdown]
# Your times will differ from anyone else's, but the order should not. `np.vectorize` is convenient but not fast: it still makes 1,000 Python calls, and SciPy checks its arguments in every one. Broadcasting moves the loop into compiled code. The formula is quickest, because algebra has removed most of the work. For one curve, any of them will do. For the thousands of fits in a simulation, the difference decides whether you wait a second or an hour.

# %% name="curve" alt="The log-likelihood against the rate. It climbs steeply from the left, peaks at 0.0156 and falls slowly to the right."
ax = plots.loglik_curve(lambda rate: loglik(rate, hours), (0.001, 0.06), name="rate λ")

# %% [markdown]
# The curve has a single peak, and it is not symmetric. On the left it falls steeply, because $n\log\lambda$ tends to minus infinity as the rate approaches zero. On the right the term $-\lambda\sum x_i$ matters most, and the curve falls almost in a straight line.
#
# > **Break.** This is a good place to stop. About 55 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## The score and the estimate
#
# The **maximum likelihood estimate** $\hat\lambda$ is the rate at which $\ell$ is highest. The slope of the log-likelihood is called the **score**. It is the slope of the tangent line that you moved above:
#
# $$
# \ell'(\lambda) = \frac{n}{\lambda} - \sum_{i=1}^n x_i .
# $$
#
# At a smooth peak the slope is zero. Solving this **likelihood equation**, $\ell'(\lambda) = 0$, gives
#
# $$
# \hat\lambda = \frac{n}{\sum_i x_i} = \frac{1}{\bar x},
# $$
#
# where $\bar x$ is the sample mean. The estimate is the number of failures divided by the time it took to see them, as you might have guessed. The advantage of likelihood is that the same steps work in problems where we cannot guess.

# %%
n = len(hours)
rate_hat = n / hours.sum()
print(f"estimate {rate_hat:.6f}, log-likelihood {loglik(rate_hat, hours):.4f}")

# %% [markdown]
# ## The information and the standard error
#
# A zero slope could also mark a minimum, so we look at the second derivative. With its sign changed, it is the **observed information**:
#
# $$
# j(\lambda) = -\ell''(\lambda) = \frac{n}{\lambda^2}.
# $$
#
# This is positive for every rate. The curve bends downward everywhere, so our solution is its only maximum.
#
# The information also measures how sharp the peak is. If it is large, the likelihood falls quickly as we move away from $\hat\lambda$, so the data determine the rate precisely. If it is small, many rates fit almost equally well. The average of $j$ over all the samples that the model could produce is the **expected information** $I(\lambda)$. Here the two are equal, because $j$ does not involve the values $x_i$.
#
# A central result of likelihood theory makes this precise. For a smooth model and a large sample, the estimate varies from sample to sample roughly as a normal variable does, centred on the true value, with variance $1/I(\lambda)$. The estimated standard deviation of an estimate is called its **standard error**. Using the observed information, it is
#
# $$
# \operatorname{se}(\hat\lambda) = \frac{1}{\sqrt{j(\hat\lambda)}} = \frac{\hat\lambda}{\sqrt n}.
# $$

# %%
information = n / rate_hat**2
se = 1 / np.sqrt(information)
print(f"information {information:.1f}, standard error {se:.6f}")

# %% [markdown]
# It may seem strange that the curvature of one sample's curve can tell us how other samples would behave. We can test the claim by simulation, where we know the true rate.
#
# **Predict.** The next interactive figure, or **widget**, draws samples from an exponential distribution with our fitted rate. It moves each log-likelihood up so that its maximum is zero. How large must $n$ be to halve the spread of the estimates that you see at $n = 24$? Will the formula $\lambda/\sqrt n$ still be accurate at $n = 6$?

# %% name="information_explorer" tries=[{"n": 6}, {"n": 24}, {"n": 96}]
widgets.information_explorer(rate_hat)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# As $n$ grows, the curves get narrower and their peaks get closer together. Halving the spread takes four times as much data, $n = 96$. At $n = 6$ some estimates are far too large, and their standard deviation is about 1.5 times what the formula says. At $n = 24$ it is only 1.1 times. A standard error from the information is a large-sample approximation, and for our sample it is a reasonable one.
#
# </details>

# %% [markdown]
# ## The same from the toolkit
#
# The **toolkit** is this course's library, which we imported as `ll`. Its function `ll.fit` takes the data and the name of a **family**: a set of distributions that differ only in their parameters. Like SciPy, it describes the exponential by its scale, and it shows the rate as well.

# %% tags=["author"]
quoted("0.0156", rate_hat)
for text, size in ("1.5", 6), ("1.1", 24):
    quoted(text, stats.invgamma(size, scale=size).std() * np.sqrt(size))

# %%
fit = ll.fit(hours, "exponential")
fit

# %% [markdown]
# The rate, its standard error and the log-likelihood are the ones that we found by hand. AIC and BIC are for comparing models, and lesson 7 explains them.
#
# To use these numbers in code, read them from the fit.
#
# | code | what it gives |
# |---|---|
# | `fit.params["scale"]` | the estimate of a parameter, by its name |
# | `fit.se["scale"]` | its standard error |
# | `fit.loglik` | the log-likelihood at the estimate |
# | `fit.pdf(x)`, `fit.cdf(x)`, `fit.sf(x)` | $f(x)$, $F(x)$ and $S(x)$ of the fitted model |
# | `fit.quantile(p)` | the **quantile**: the $x$ at which $F(x) = p$ |
#
# For the exponential you can ask for the `"rate"` as well as the `"scale"`.

# %%
for name in ("scale", "rate"):
    print(f"{name:6} {fit.params[name]:.5g}, standard error {fit.se[name]:.5g}")
print(f"log-likelihood {fit.loglik:.4f}")

# %% [markdown]
# The estimate of the scale is simply $1/\hat\lambda$. This is the **invariance** of maximum likelihood: to estimate any function of the parameter, put the estimate into it. So the estimate of the survival probability $S(100)$ is $e^{-100\hat\lambda}$. The median solves $S(x) = 1/2$, so its estimate is $(\log 2)/\hat\lambda$.

# %%
print(f"S(100): {np.exp(-100 * rate_hat):.3f} by hand, {fit.sf(100):.3f} from the fit")
print(f"median: {np.log(2) / rate_hat:.1f} by hand, {fit.quantile(0.5):.1f} from the fit")

# %% [markdown]
# ## Does the model fit?
#
# Maximum likelihood finds the best exponential distribution, even when every exponential distribution is a bad one. So we compare the fit with an estimate that assumes no family. The **empirical distribution function** (ECDF) is the fraction of the sample at or below $x$:
#
# $$
# F_n(x) = \frac{\text{number of } x_i \le x}{n}.
# $$
#
# Its graph looks like a staircase. It rises by $1/n$ at each observation, and by more where several values are equal, or **tied**. Unlike a histogram, it needs no choice of classes.

# %%
for x in (25, 50, 100, 200):
    print(f"x = {x:3}:  ECDF {np.mean(hours <= x):.3f}   model {fit.cdf(x):.3f}")

# %% name="ecdf" alt="The ECDF of the intervals as a staircase, with the fitted exponential distribution function running through it."
ax = plots.cdf(fit)
ax.set_xlabel("hours between failures")
plt.show()

# %% [markdown]
# Compare the heights of the two lines. Where the staircase is above the curve, the sample holds more short intervals than the model expects. Where it is below, the sample holds fewer. If the model is wrong, the staircase stays on one side of the curve over a long range. Here the staircase crosses the curve again and again, and the widest gap, at 50 hours, is 0.08.
#
# Is that small? Even a true model leaves gaps, since the sample is random. To see how large, we draw 30 samples from the fitted model. Our curve was fitted to the mean of our data, so for a fair comparison we rescale each simulated sample to that same mean.

# %% name="simulated_ecdfs" alt="Thirty pale ECDFs of simulated exponential samples form a band. The ECDF of the data runs inside it, apart from one flat part in the upper tail."
simulated = np.random.default_rng(1).exponential(1 / rate_hat, size=(30, n))
simulated *= hours.mean() / simulated.mean(axis=1, keepdims=True)

fig, ax = plt.subplots()
for sample in simulated:
    ax.ecdf(sample, color="lightgrey", linewidth=1)
plots.cdf(fit, ax=ax)
ax.set(xlim=(0, 250), xlabel="hours between failures")
plt.show()

# %% [markdown]
# Our staircase runs among the grey ones, apart from a flat part before the three longest intervals. Most samples have some odd feature like this. The widest gap of every grey staircase is wider than ours. So nothing in these data would be unusual in an exponential sample. That does not prove the model true: with 24 observations, other distributions would pass as well. The plot cannot check independence either, because the intervals were sorted and we do not know their order in time. Lesson 5 turns the widest gap into a formal test.
#
# ## Back to the question
#
# The system fails at an estimated rate of 0.0156 per hour, or once in about 64 hours. The standard error is 0.0032, a fifth of the estimate, so 24 failures give only a rough value for the rate.
#
# The estimated chance of running for the next 100 hours is 0.21. Simple counting agrees: 5 of the 24 intervals were that long. The model adds something that counting cannot give: an answer for any length of time, based on all 24 observations.
#
# ## Summary
#
# - The likelihood is the density of the observed data, read as a function of the parameter. Only its ratios matter, and it is not a probability for the parameter.
# - Before you trust a log-likelihood function on an array, check the shape of what it returns.
# - The score is zero at the estimate, and the curvature there gives the standard error.
# - A maximum says nothing about the quality of the fit. Plot the model against the ECDF.
#
# | name | symbol | for the exponential model |
# |---|---|---|
# | log-likelihood | $\ell(\lambda)$ | $n\log\lambda - \lambda\sum x_i$ |
# | score | $\ell'(\lambda)$ | $n/\lambda - \sum x_i$ |
# | observed information | $j(\lambda)$ | $n/\lambda^2$ |
# | estimate | $\hat\lambda$ | $1/\bar x$ |
# | standard error | $1/\sqrt{j(\hat\lambda)}$ | $\hat\lambda/\sqrt n$ |

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# The toolkit is written to be read. Type a function's name and two question marks in a cell, and run it. Try `ll.fit??`. Below the help text, find where it adds up the log-densities, `log_f`, and where it climbs to the maximum. Lesson 2 explains the climb, and lesson 4 the other terms of the sum.
#
# $$
# \hat\theta \text{ maximises } \ell(\theta) = \sum_{i=1}^n \log f(x_i;\theta).
# $$
#
# Here $\theta$ stands for the parameter of any family.

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(1)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 2](../02-newton-raphson/lesson.ipynb) finds the maximum without a formula, and turns the curve into a confidence interval.
#
# ## References
#
# - Proschan, F. (1963). Theoretical explanation of observed decreasing failure rate. *Technometrics* 5, 375–383. The source of the data, which we take from the R package `boot`.
# - Rigon, T. *R per l'analisi statistica multivariata. Unità J: analisi di verosimiglianza.* Lecture slides, Università Milano-Bicocca. The examples of lessons 1 to 3 come from it.

# %% tags=["author"]
gaps = stats.ks_1samp(hours, fit.cdf)
quoted("0.08", gaps.statistic)
assert np.all(stats.ks_1samp(simulated, fit.cdf, axis=1).statistic > gaps.statistic)
quoted("50", gaps.statistic_location)
quoted("64", fit.mean)
quoted("0.0032", se)
quoted("0.21", fit.sf(100))
quoted("5", np.sum(hours > 100))
