# %% [markdown]
# # Exercises 5: distance tests
#
# These exercises go with [lesson 5](lesson.ipynb). Data arrive as NumPy arrays, not always in order.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The two gaps
#
# Return the pair $(D^+, D^-)$ for a complete sample `x` and a continuous distribution function `cdf`, which you can call on an array. $D^+$ is the most by which the ECDF lies above the model, and $D^-$ the most by which it lies below. The sample may hold ties, and the model may fit very badly.


# %% [markdown] tags=["author"]
# Sort the sample, and let $z_j = F(x_{(j)})$. Between observations the ECDF is level while the model rises. So the ECDF is furthest above the model at the top of a step, and furthest below it at the foot of one:
#
# $$
# D^+ = \max_j \{j/n - z_j\}, \qquad D^- = \max_j \{z_j - (j - 1)/n\} .
# $$
#
# Among tied values the last gives the top and the first the foot, so ties need no special care.


# %%
def ks_gaps(x, cdf):
    """The pair (d_plus, d_minus)."""
    ### BEGIN SOLUTION
    z, j = cdf(np.sort(x)), np.arange(1, len(x) + 1)
    return np.max(j / len(x) - z), np.max(z - (j - 1) / len(x))
    ### END SOLUTION


# %% tags=["author"]
def exponential_cdf(rng):
    scale = rng.randint(20, 40)
    return lambda x: 1 - np.exp(-x / scale)


declare.function(
    "ks-gaps",
    ks_gaps,
    returns=["d_plus", "d_minus"],
    cases={
        "a sample in any order": lambda rng: (rng.exponential(30, 6), exponential_cdf(rng)),
        "tied values": lambda rng: (
            rng.permutation(np.repeat(rng.uniform(1, 60, 2).round(), [3, 4])),
            exponential_cdf(rng),
        ),
        "a model far above the ECDF": lambda rng: (
            rng.uniform(90, 200, 5),
            exponential_cdf(rng),
        ),
        "a model far below the ECDF": lambda rng: (
            rng.uniform(0.1, 2, 5),
            exponential_cdf(rng),
        ),
        "negative values": lambda rng: (rng.logistic(-0.5, 1, 8), lambda x: 1 / (1 + np.exp(-x))),
    },
    forbid=["likelab", "scipy.stats.kstest", "scipy.stats.ks_1samp"],
    hints=[
        "Sort the values first, and number them from 1.",
        "D+ compares the model with the top of each step, and D- with its foot.",
    ],
)


# %% tags=["wrong"]
# The values must be sorted before they are matched with the steps.
def ks_gaps(x, cdf):
    z, j = cdf(x), np.arange(1, len(x) + 1)
    return np.max(j / len(x) - z), np.max(z - (j - 1) / len(x))


# %% tags=["wrong"]
# Your D- uses the top of each step. The model is furthest above the ECDF at the foot.
def ks_gaps(x, cdf):
    z, j = cdf(np.sort(x)), np.arange(1, len(x) + 1)
    return np.max(j / len(x) - z), np.max(z - j / len(x))


# %% tags=["wrong"]
# The two are exchanged. D+ is where the data lie above the model.
def ks_gaps(x, cdf):
    z, j = cdf(np.sort(x)), np.arange(1, len(x) + 1)
    return np.max(z - (j - 1) / len(x)), np.max(j / len(x) - z)


# %% tags=["alternative"]
def ks_gaps(x, cdf):
    return max(np.mean(x <= v) - cdf(v) for v in x), max(cdf(v) - np.mean(x < v) for v in x)


# %% [markdown]
# ## 2. Kolmogorov's series
#
# Return the large-sample p-value of a KS statistic `d` from `n` values with known parameters, using only the first `terms` terms of the series. Do not cut the result off at 0 or 1. Then try it on the lesson's 0.134 from 19 values: how many terms does that need?


# %% [markdown] tags=["author"]
# With $z = d\sqrt{n}$, the large-sample probability of a larger statistic is
#
# $$
# 2\sum_{i=1}^{\infty} (-1)^{i-1} e^{-2i^2z^2} .
# $$
#
# The terms alternate and shrink, so the error is below the first one left out. For $d = 0.134$ and $n = 19$ they are 1.011, 0.131, 0.004 and 0.00004, so three terms give three decimals.


# %%
def kolmogorov_pvalue(d, n, terms):
    """The first terms of the series for the probability of a KS statistic above d."""
    ### BEGIN SOLUTION
    i = np.arange(1, terms + 1)
    return 2 * np.sum((-1.0) ** (i - 1) * np.exp(-2 * i**2 * n * d**2))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "kolmogorov-series",
    kolmogorov_pvalue,
    cases={
        "two or three terms": lambda rng: (
            rng.uniform(0.08, 0.12),
            rng.randint(15, 30),
            rng.randint(2, 4),
        ),
        "one term": lambda rng: (rng.uniform(0.08, 0.12), rng.randint(60, 100), 1),
        "many terms": lambda rng: (
            rng.uniform(0.01, 0.02),
            rng.randint(15, 40),
            2 * rng.randint(7, 12),
        ),
        "a result above 1": lambda rng: (
            rng.uniform(0.02, 0.04),
            rng.randint(15, 30),
            rng.choice([1, 3, 5]),
        ),
    },
    forbid=["likelab", "scipy.stats"],
    hints=["The series is in z, which is d times the square root of n.", "The signs alternate."],
    equivalent={"the power of -1 is the same": ["i + 1"]},
)


# %% tags=["wrong"]
# The series is in z, not in d itself. Multiply d by the square root of n.
def kolmogorov_pvalue(d, n, terms):
    i = np.arange(1, terms + 1)
    return 2 * np.sum((-1.0) ** (i - 1) * np.exp(-2 * i**2 * d**2))


# %% tags=["wrong"]
# That is the probability of a smaller statistic. The p-value is that of a larger one.
def kolmogorov_pvalue(d, n, terms):
    i = np.arange(1, terms + 1)
    return 1 - 2 * np.sum((-1.0) ** (i - 1) * np.exp(-2 * i**2 * n * d**2))


# %% tags=["wrong"]
# You are one term short. A range stops before its upper end.
def kolmogorov_pvalue(d, n, terms):
    i = np.arange(1, terms)
    return 2 * np.sum((-1.0) ** (i - 1) * np.exp(-2 * i**2 * n * d**2))


# %% tags=["alternative"]
def kolmogorov_pvalue(d, n, terms):
    z = d * n**0.5
    return sum(2 * (-1) ** i * np.exp(-2 * ((i + 1) * z) ** 2) for i in range(terms))


# %% [markdown]
# ## 3. Stephens's table
#
# Is the life of the yarn below lognormal? Both parameters must be estimated. Use the lesson's table, by hand or through the toolkit.
#
# Give the KS statistic `yarn_d` that the table calls for, and the adjusted statistic `yarn_adjusted`. Then set `yarn_verdict`:
#
# - `"a"`: The lognormal is not rejected at 15%.
# - `"b"`: It is rejected at 15%, but not at 5%.
# - `"c"`: It is rejected at 5%, but not at 1%.
# - `"d"`: It is rejected at 1%.

# %%
cycles = ll.datasets.load("yarn").values

# %% [markdown] tags=["author"]
# The cycles are lognormal if their logarithms are normal. So we find $D$ for the logarithms, against the normal with their mean and standard deviation (divisor $n - 1$). With both estimated, the table's adjustment is $D(\sqrt{n} - 0.01 + 0.85/\sqrt{n})$, and its 1% point is 1.035.

# %%
### BEGIN SOLUTION
yarn_test = ll.ks_test(ll.fit(cycles, "lognormal"), method="stephens", resamples=99)
yarn_d, yarn_adjusted, yarn_verdict = yarn_test.statistic, yarn_test.adjusted, "d"
### END SOLUTION

# %% tags=["author"]
assert yarn_adjusted > 1.035
declare.values(
    "stephens-yarn",
    "yarn_d",
    "yarn_adjusted",
    "yarn_verdict",
    options={"yarn_verdict": "abcd"},
    rtol=0.005,
    points=3,
    hints=[
        "The lognormal is the normal case, applied to the logarithms.",
        "A result of `ll.ks_test` with Stephens's method has `statistic` and `adjusted`.",
    ],
    why="The parameters were estimated, so the row for the normal applies, to the logarithms. The adjusted statistic is beyond its 1% point.",
)

# %% tags=["wrong"]
# You have tested the normal model on the cycles themselves. We want the lognormal.
yarn_test = ll.ks_test(ll.fit(cycles, "normal"), method="stephens", resamples=99)
yarn_d, yarn_adjusted = yarn_test.statistic, yarn_test.adjusted

# %% tags=["wrong"]
# That verdict comes from the row for known parameters. These were estimated.
yarn_verdict = "c"

# %% tags=["wrong"]
# `yarn_adjusted` uses the row for known parameters, but both were estimated.
yarn_adjusted = yarn_d * (10 + 0.12 + 0.011)

# %% tags=["alternative"]
from scipy import stats

logs = np.log(cycles)
yarn_d = stats.kstest(logs, stats.norm(logs.mean(), logs.std(ddof=1)).cdf).statistic
yarn_adjusted, yarn_verdict = (10 - 0.01 + 0.085) * yarn_d, "d"

# %% [markdown]
# ## 4. Anderson-Darling under censoring
#
# Of `n` units, some were censored at the point $u$. The array `z` holds $F^*$ at each *uncensored* value, and may have ties. The number `z_u` is $F^*(u)$, which is below 1. Return $A^2$, from the lesson's general formula.


# %% [markdown] tags=["author"]
# In terms of $v = F^*(x)$, the statistic is $n$ times the integral of $(F_n - v)^2/\{v(1 - v)\}$ from 0 to $z_u$. Between two neighbouring values the ECDF is a constant, $c = j/n$, and
#
# $$
# \frac{(c - v)^2}{v(1 - v)} = \frac{c^2}{v} + \frac{(1 - c)^2}{1 - v} - 1 .
# $$
#
# From $a$ to $b$ this integrates to $c^2\log(b/a) + (1 - c)^2\log\{(1 - a)/(1 - b)\} - (b - a)$. Add over the stretches. The lengths add to $z_u$, and the first stretch has $c = 0$, so it needs no logarithm of 0.


# %%
def anderson_darling(z, n, z_u):
    """The Anderson-Darling statistic of a sample censored at one point."""
    ### BEGIN SOLUTION
    knots = np.concatenate([[0], np.sort(z), [z_u]])
    levels = np.arange(len(z) + 1) / n
    first = np.sum((1 - levels) ** 2 * -np.diff(np.log(1 - knots)))
    second = np.sum(levels[1:] ** 2 * np.diff(np.log(knots[1:])))
    return n * (first + second - z_u)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "anderson-darling",
    anderson_darling,
    cases={
        "values in any order": lambda rng: (
            rng.uniform(0.01, 0.7, 4),
            rng.randint(5, 8),
            rng.uniform(0.7, 0.9),
        ),
        "tied values": lambda rng: (
            rng.permutation(np.repeat(rng.uniform(0.01, 0.7, 3), [2, 1, 3])),
            8,
            0.8,
        ),
        "one uncensored value": lambda rng: (
            rng.uniform(0.01, 0.3, 1),
            rng.randint(3, 9),
            rng.uniform(0.3, 0.5),
        ),
        "a large sample that fits badly": lambda rng: (
            rng.uniform(0.01, 0.3, 60),
            rng.randint(80, 120),
            rng.uniform(0.4, 0.6),
        ),
        "a value very near 0": lambda rng: (
            rng.uniform([1e-6, 0.1, 0.1], [1e-4, 0.6, 0.6]),
            rng.randint(4, 8),
            0.7,
        ),
    },
    points=3,
    forbid=["likelab"],
    hints=[
        "Put 0 before the sorted values and `z_u` after them. The ECDF is level between neighbours.",
        "The ECDF rises by 1/n at each value, so it ends below 1.",
        "The second sum leaves out the first stretch, where it would need the logarithm of 0.",
    ],
)


# %% tags=["wrong"]
# Your ECDF reaches 1. Its steps are 1/n, where n counts the censored units too.
def anderson_darling(z, n, z_u):
    knots = np.concatenate([[0], np.sort(z), [z_u]])
    levels = np.arange(len(z) + 1) / len(z)
    first = np.sum((1 - levels) ** 2 * -np.diff(np.log(1 - knots)))
    return n * (first + np.sum(levels[1:] ** 2 * np.diff(np.log(knots[1:]))) - z_u)


# %% tags=["wrong"]
# That is the short form, which holds only when nothing is censored.
def anderson_darling(z, n, z_u):
    z, m = np.sort(z), len(z)
    return -m - np.mean((2 * np.arange(1, m + 1) - 1) * (np.log(z) + np.log(1 - z[::-1])))


# %% tags=["wrong"]
# Your first term is -n. The integral stops at u, so it is -n times F*(u).
def anderson_darling(z, n, z_u):
    knots = np.concatenate([[0], np.sort(z), [z_u]])
    levels = np.arange(len(z) + 1) / n
    first = np.sum((1 - levels) ** 2 * -np.diff(np.log(1 - knots)))
    return n * (first + np.sum(levels[1:] ** 2 * np.diff(np.log(knots[1:]))) - 1)


# %% tags=["alternative"]
def anderson_darling(z, n, z_u):
    from itertools import pairwise

    from scipy.integrate import quad

    def integrand(v):
        return (np.sum(z <= v) / n - v) ** 2 / (v * (1 - v))

    return n * sum(quad(integrand, a, b)[0] for a, b in pairwise([0, *np.unique(z), z_u]))


# %% [markdown]
# ## 5. A bootstrap p-value
#
# Test the exponential model, with its scale estimated, on the complete sample `x`. Use the Cramér-von Mises statistic. So that everyone gets the same answer, the resamples are drawn for you: each row of the array `resamples` is one sample from the fitted model. No resample has exactly the statistic of `x`. Return the pair of the observed statistic and the bootstrap p-value.


# %% [markdown] tags=["author"]
# For one sorted sample, fit the scale by its mean and put $z_j = 1 - \exp(-x_{(j)}/\bar x)$. The statistic is
#
# $$
# \frac{1}{12n} + \sum_j \left(z_j - \frac{2j - 1}{2n}\right)^2 .
# $$
#
# The data were compared with a model fitted to themselves, so each resample must be too. If $b$ of the $B$ resamples have a larger statistic, then $p = (b + 1)/(B + 1)$. The code treats the data as one more row, which adds both 1s.


# %%
def bootstrap_cvm(x, resamples):
    """The pair (statistic, pvalue)."""
    ### BEGIN SOLUTION
    samples, n = np.sort(np.vstack([x, resamples]), axis=1), len(x)
    z = 1 - np.exp(-samples / samples.mean(axis=1, keepdims=True))
    statistics = 1 / (12 * n) + np.sum((z - (np.arange(n) + 0.5) / n) ** 2, axis=1)
    return statistics[0], np.mean(statistics >= statistics[0])
    ### END SOLUTION


# %% tags=["author"]
def with_resamples(rng, x, number):
    return x, rng.exponential(x.mean(), (number, len(x)))


declare.function(
    "bootstrap-cvm",
    bootstrap_cvm,
    returns={"statistic": 1, "pvalue": 3},
    cases={
        "a sample that fits": lambda rng: with_resamples(rng, rng.exponential(40, 6), 99),
        "a sample that fits badly": lambda rng: with_resamples(rng, rng.uniform(20, 100, 10), 149),
        "a larger sample with more resamples": lambda rng: with_resamples(
            rng, 7 * rng.weibull(1.1, 25), 99
        ),
    },
    points=4,
    forbid=["likelab", "scipy.stats.goodness_of_fit", "scipy.stats.cramervonmises"],
    hints=[
        "First write a function that fits the exponential to one sample and returns its statistic.",
        "Apply that same function to the data and to every row.",
        "The real sample is counted among the resamples, above and below the fraction line.",
    ],
)


# %% tags=["wrong"]
# You have compared every resample with the model fitted to the data. Each needs its own fit.
def bootstrap_cvm(x, resamples):
    z, n = 1 - np.exp(-np.sort(np.vstack([x, resamples]), axis=1) / x.mean()), len(x)
    statistics = 1 / (12 * n) + np.sum((z - (np.arange(n) + 0.5) / n) ** 2, axis=1)
    return statistics[0], np.mean(statistics >= statistics[0])


# %% tags=["wrong"]
# Your p-value is b/B. Count the real sample too, by adding 1 to both.
def bootstrap_cvm(x, resamples):
    samples, n = np.sort(np.vstack([x, resamples]), axis=1), len(x)
    z = 1 - np.exp(-samples / samples.mean(axis=1, keepdims=True))
    statistics = 1 / (12 * n) + np.sum((z - (np.arange(n) + 0.5) / n) ** 2, axis=1)
    return statistics[0], np.mean(statistics[1:] >= statistics[0])


# %% tags=["alternative"]
def bootstrap_cvm(x, resamples):
    def distance(sample):
        n = len(sample)
        z = sorted(1 - np.exp(-sample / np.mean(sample)))
        return 1 / (12 * n) + sum((z[j - 1] - (2 * j - 1) / (2 * n)) ** 2 for j in range(1, n + 1))

    beyond = sum(distance(row) >= distance(x) for row in resamples)
    return distance(x), (beyond + 1) / (len(resamples) + 1)


# %% [markdown]
# ## 6. Your own claims
#
# The next cell draws 35 losses from your student id. They are truncated on the left at 200. Fit the exponential model, by hand or with the toolkit. Give the KS statistic `my_d`, Stephens's adjusted statistic `my_adjusted`, and the Anderson-Darling statistic `my_a2`.

# %%
my_rng = student_rng(STUDENT_ID, "my-distances")
my_levels = (my_rng.permutation(35) + my_rng.uniform(0.1, 0.9, size=35)) / 35
my_losses = 200 + 900 * (-np.log(my_levels)) ** my_rng.uniform(0.8, 1.25)

# %% [markdown] tags=["author"]
# Under truncation at 200, $F^*(x) = 1 - e^{-(x - 200)/\beta}$. So the excesses over 200 are an ordinary exponential sample, and $\hat\beta$ is their mean. Both statistics compare the data with this $F^*$. The exponential row of the table adjusts $D$ to $(D - 0.2/n)(\sqrt{n} + 0.26 + 0.5/\sqrt{n})$.

# %%
### BEGIN SOLUTION
mine = ll.fit(ll.Sample(my_losses, left_truncation=200), "exponential")
my_d = ll.ks_test(mine, resamples=1).statistic
my_adjusted = (my_d - 0.2 / 35) * (np.sqrt(35) + 0.26 + 0.5 / np.sqrt(35))
my_a2 = ll.ad_test(mine, resamples=1).statistic
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-distances",
    "my_d",
    "my_adjusted",
    "my_a2",
    points=3,
    hints=[
        "Both the estimate and the distribution function must allow for the truncation.",
        "The excess over 200 is exponential too, so the table's exponential row applies.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# You have ignored the truncation at 200. The data must be compared with F*.
mine = ll.fit(my_losses, "exponential")
my_d = ll.ks_test(mine, resamples=1).statistic
my_adjusted = (my_d - 0.2 / 35) * (np.sqrt(35) + 0.26 + 0.5 / np.sqrt(35))
my_a2 = ll.ad_test(mine, resamples=1).statistic

# %% tags=["wrong"]
# `my_adjusted` uses the row for known parameters, but the scale was estimated.
my_adjusted = my_d * (np.sqrt(35) + 0.12 + 0.11 / np.sqrt(35))

# %% tags=["alternative"]
excess = np.sort(my_losses) - 200
z = 1 - np.exp(-excess / excess.mean())
my_d = max(ks_gaps(z, lambda v: v))
my_adjusted = (my_d - 0.2 / 35) * (35**0.5 + 0.26 + 0.5 / 35**0.5)
my_a2 = -35 - np.mean(np.arange(1, 70, 2) * np.log(z * (1 - z[::-1])))

# %% [markdown]
# ## 7. Reading a report
#
# A report fits a Weibull model to 60 complete lifetimes, with no ties. It tests the fit on the same lifetimes, using the KS table for known parameters. Choose one of these letters for each case below.
#
# - `"a"`: A valid test would reject the model at 5%.
# - `"b"`: A valid test would not reject the model at 5%.
# - `"c"`: We cannot tell without doing a valid test.
# - `"d"`: The model has been shown to be true.
#
# Set `first_report` to what follows if the reported p-value is 0.02, and `second_report` to what follows if it is 0.20.

# %%
### BEGIN SOLUTION
first_report, second_report = "a", "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "reading-a-report",
    "first_report",
    "second_report",
    options="abcd",
    hints=["Is the valid p-value larger or smaller than the reported one?"],
    why="Fitting brings the model closer to the data, so the table for known parameters gives a p-value that is too large. A valid one is smaller: 0.02 stays below 5%, but 0.20 could land on either side.",
)

# %% tags=["wrong"]
# The reported p-value is too large, and can be so by a factor of ten. The valid one may be under 5%.
second_report = "b"

# %% tags=["wrong"]
# The error has a known direction. If even a conservative test rejects, a valid one will.
first_report = "c"

# %% tags=["wrong"]
# No p-value shows a model to be true.
second_report = "d"

# %% tags=["alternative"]
first_report, second_report = "A", "C"

# %% [markdown]
# ## 8. In your own words
#
# A lognormal model is fitted to 50 claims, and the Kolmogorov-Smirnov statistic is $D = 0.15$. One analyst compares this with $1.36/\sqrt{50} = 0.19$, and writes "the claims are lognormal". Another runs a parametric bootstrap, refitting each resample, and gets $p = 0.007$.
#
# In about five sentences, explain why they disagree, what you conclude, and what you would look at next.

# %% [markdown]
# ### BEGIN SOLUTION
# The value 0.19 is for a distribution that is fixed before the data are seen. Here the two parameters were estimated from the same claims, which pulls the curve towards the ECDF and makes $D$ smaller than the table expects. The bootstrap repeats the estimation in every resample, so its p-value is the valid one, and I reject the lognormal model. Even a $D$ below the right critical value would not have shown that the claims are lognormal. Next I would draw a P-P or Q-Q plot to see where the model fails, and try other families.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Explains that estimating the parameters makes $D$ smaller, so the classical value is too large.": 1,
        "Trusts the bootstrap, because it refits, and rejects the model.": 1,
        "Proposes a plot that shows where the model fails, or another useful next step.": 1,
    },
)
