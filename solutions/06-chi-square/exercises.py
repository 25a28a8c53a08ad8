# %% [markdown]
# # Exercises 6: the chi-square test
#
# These exercises go with [lesson 6](lesson.ipynb). Classes are $(c_{j-1}, c_j]$, and arguments that hold several numbers are NumPy arrays. The data are made up.
#
# For a p-value you may use `special.chdtrc(df, x)`, the chi-square probability above `x`. It is the same as `scipy.stats.chi2.sf(x, df)`.

# %%
import numpy as np
from scipy import special

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The statistic and its p-value
#
# You have the `observed` and `expected` counts of some classes, from a model with `d` estimated parameters. Return Pearson's statistic, its degrees of freedom and the p-value. Do not merge any classes, not even one with no observations.


# %% [markdown] tags=["author"]
# The statistic is $X^2 = \sum_j (O_j - E_j)^2/E_j$. Of the $k$ counts only $k - 1$ are free, since their total is fixed, and each estimated parameter takes one more. That leaves $k - 1 - d$ degrees of freedom. Large values count against the model, so the p-value is the upper tail.


# %%
def pearson(observed, expected, d):
    """The triple (statistic, df, pvalue)."""
    ### BEGIN SOLUTION
    total = np.sum((observed - expected) ** 2 / expected)
    freedom = len(observed) - 1 - d
    return total, freedom, special.chdtrc(freedom, total)
    ### END SOLUTION


# %% tags=["author"]
def table(rng, classes, d, empty=False):
    n, shares = 15 * classes, np.full(classes, 1 / classes)
    expected = 4 + rng.multinomial(2 * (n - 4 * classes), shares) / 2
    return rng.multinomial(n, [*np.full(classes - 1, 1 / (classes - empty)), 0]), expected, d


def thin_tail(rng):
    observed = np.append(rng.randint(10, 40, 3), 2)
    return observed, observed + np.array([2.5, -3, 2, -1.5]), 1


def close_table(rng):
    observed = rng.randint(10, 40, 4)
    return observed, observed + rng.permutation([1.5, -0.5, -2, 1]), 2


declare.function(
    "pearson",
    pearson,
    returns=["statistic", "df", "pvalue"],
    cases={
        "known parameters": lambda rng: table(rng, 4, 0),
        "estimated parameters": lambda rng: table(rng, 6, rng.randint(1, 4)),
        "a class with no observations": lambda rng: table(rng, 5, 1, empty=True),
        "a very close fit": lambda rng: close_table(rng),
        "a class that expects less than 1": lambda rng: thin_tail(rng),
    },
    forbid=["likelab", "scipy.stats.chisquare", "scipy.stats.power_divergence"],
    hints=[
        "Each squared difference is divided by what the model expects in that class.",
        "The fixed total costs one degree of freedom, and so does each estimated parameter.",
    ],
)


# %% tags=["wrong"]
# You have divided by the observed counts. The variance of a count comes from the model.
def pearson(observed, expected, d):
    total, freedom = np.sum((observed - expected) ** 2 / observed), len(observed) - 1 - d
    return total, freedom, special.chdtrc(freedom, total)


# %% tags=["wrong"]
# Your degrees of freedom take no account of the estimated parameters.
def pearson(observed, expected, d):
    total = np.sum((observed - expected) ** 2 / expected)
    return total, len(observed) - 1, special.chdtrc(len(observed) - 1, total)


# %% tags=["wrong"]
# Your p-value is the lower tail. It is large values that count against the model.
def pearson(observed, expected, d):
    total, freedom = np.sum((observed - expected) ** 2 / expected), len(observed) - 1 - d
    return total, freedom, special.chdtr(freedom, total)


# %% tags=["wrong"]
# The arguments of `chdtrc` are exchanged. The degrees of freedom come first.
def pearson(observed, expected, d):
    total = np.sum((observed - expected) ** 2 / expected)
    freedom = len(observed) - 1 - d
    return total, freedom, special.chdtrc(total, freedom)


# %% tags=["wrong"]
# The counts have a fixed total, which costs one more degree of freedom.
def pearson(observed, expected, d):
    total = np.sum((observed - expected) ** 2 / expected)
    freedom = len(observed) - d
    return total, freedom, special.chdtrc(freedom, total)


# %% tags=["alternative"]
def pearson(observed, expected, d):
    from scipy import stats

    x2 = sum(o * o / e for o, e in zip(observed, expected, strict=True)) - sum(observed)
    return [x2, observed.size - d - 1, 1 - stats.chi2.cdf(x2, observed.size - d - 1)]


# %% [markdown]
# ## 2. Expected counts under truncation
#
# A sample of `n` values is left-truncated at `edges[0]`, which may be 0. The last edge is infinite. Return the expected count of each class under a Weibull model, whose survival function is $S(x) = \exp\{-(x/\beta)^\gamma\}$ for the `shape` $\gamma$ and `scale` $\beta$.


# %% [markdown] tags=["author"]
# A value is in the sample only if it exceeds $c_0$, so the probability of a class is conditional on that:
#
# $$
# E_j = n\,\frac{S(c_{j-1}) - S(c_j)}{S(c_0)} .
# $$
#
# Since $S(\infty) = 0$, these add up to $n$.


# %%
def expected_counts(edges, n, shape, scale):
    """An array with one expected count for each class."""
    ### BEGIN SOLUTION
    survival = np.exp(-((edges / scale) ** shape))
    return n * (survival[:-1] - survival[1:]) / survival[0]
    ### END SOLUTION


# %% tags=["author"]
def edges_from(rng, first, width):
    return np.array([first, *(first + width * np.cumsum(rng.uniform(0.5, 1.5, 3))), np.inf])


declare.function(
    "expected-counts",
    expected_counts,
    cases={
        "a truncated sample, with a shape above 1": lambda rng: (
            edges_from(rng, 4, 3),
            rng.randint(40, 200),
            rng.uniform(1.4, 2.5),
            rng.uniform(6, 12),
        ),
        "a truncated sample, with a shape below 1": lambda rng: (
            edges_from(rng, 100, 400),
            rng.randint(40, 200),
            rng.uniform(0.5, 0.8),
            rng.uniform(300, 900),
        ),
        "no truncation": lambda rng: (
            edges_from(rng, 0, 1),
            rng.randint(40, 200),
            rng.uniform(0.7, 2),
            rng.uniform(1, 3),
        ),
    },
    forbid=["likelab"],
    hints=[
        "Do your expected counts add up to n?",
        "Divide the probability of each class by the probability of exceeding the truncation point.",
    ],
)


# %% tags=["wrong"]
# Your counts add up to less than n when the sample is truncated. Use the corrected distribution.
def expected_counts(edges, n, shape, scale):
    return -n * np.diff(np.exp(-((edges / scale) ** shape)))


# %% tags=["wrong"]
# You have shifted the data by the truncation point. That works only for the exponential, which
# has no memory. Condition on exceeding the point instead.
def expected_counts(edges, n, shape, scale):
    return -n * np.diff(np.exp(-(((edges - edges[0]) / scale) ** shape)))


# %% tags=["alternative"]
def expected_counts(edges, n, shape, scale):
    corrected = 1 - np.exp((edges[0] / scale) ** shape - (edges / scale) ** shape)
    return list(n * np.diff(corrected))


# %% [markdown]
# ## 3. Merge the tail
#
# In a table of counts it is usually the right tail that is thin. Merge the last class into the one before it, again and again, until the last class expects at least `least`. Leave the other classes alone. Return the new observed and expected counts. You may assume that at least two classes will remain.


# %% [markdown] tags=["author"]
# Each merge makes the last class the sum of a longer tail. So we look for the shortest tail whose expected counts add up to `least` or more. The same classes are then added in both arrays, which keeps both totals.


# %%
def merge_tail(observed, expected, least):
    """The pair (observed, expected) after merging."""
    ### BEGIN SOLUTION
    last = len(expected) - 1
    while expected[last:].sum() < least:
        last -= 1
    return tuple(np.append(column[:last], column[last:].sum()) for column in (observed, expected))
    ### END SOLUTION


# %% tags=["author"]
def thin_table(rng, tail, least):
    expected = np.append(rng.randint(40, 120, rng.randint(1, 3)) / 2, tail)
    return rng.poisson(expected), expected, least


declare.function(
    "merge-tail",
    merge_tail,
    returns=["observed", "expected"],
    cases={
        "a tail that needs several merges": lambda rng: thin_table(rng, [12, 4, 2, 0.5], 5),
        "a table that needs none": lambda rng: thin_table(rng, [12, 6.5], 5),
        "a tail that adds up to exactly `least`": lambda rng: thin_table(rng, [12, 3, 2], 5),
        "a thin class just before the tail, which stays": lambda rng: thin_table(
            rng, [3, 4.5, 1.5], 5
        ),
        "another value of `least`": lambda rng: thin_table(
            rng, [9, 6, 2.5, 0.5, 0.25], rng.choice([1, 10])
        ),
        "a last class just short of `least`": lambda rng: thin_table(rng, [8, 4.96], 5),
    },
    forbid=["likelab"],
    hints=[
        "Let the expected counts decide, and then do the same to both arrays.",
        "Move a position leftwards from the end until the expected counts from there on add up to enough.",
    ],
    equivalent={"the loop passes over an empty tail": ["len(expected) + 1", "len(expected) - 0"]},
)


# %% tags=["wrong"]
# You have let the observed counts decide. The rules are about expected counts.
def merge_tail(observed, expected, least):
    last = len(expected) - 1
    while observed[last:].sum() < least:
        last -= 1
    return tuple(np.append(column[:last], column[last:].sum()) for column in (observed, expected))


# %% tags=["wrong"]
# You have dropped the small classes. Their units must stay in the table.
def merge_tail(observed, expected, least):
    return observed[expected >= least], expected[expected >= least]


# %% tags=["wrong"]
# A last class that expects exactly `least` is large enough.
def merge_tail(observed, expected, least):
    last = len(expected) - 1
    while expected[last:].sum() <= least:
        last -= 1
    return tuple(np.append(column[:last], column[last:].sum()) for column in (observed, expected))


# %% tags=["alternative"]
def merge_tail(observed, expected, least):
    if expected[-1] >= least:
        return observed, expected
    shorter = [[*counts[:-2], counts[-2] + counts[-1]] for counts in (observed, expected)]
    return merge_tail(*shorter, least)


# %% [markdown]
# ## 4. An estimate from the counts alone
#
# Find the scale of an exponential model by maximising the grouped log-likelihood $\sum_j O_j \log p_j$. As before, the sample is truncated at `edges[0]` and the last edge is infinite. A class may be empty. Leave it out of the sum, since its probability can round to 0. The estimate lies between 1 and 1,000. You may use `scipy.optimize`, or your own search.


# %% [markdown] tags=["author"]
# For the exponential, $S(c)/S(c_0) = e^{-(c - c_0)/\beta}$. So the class probabilities are
#
# $$
# p_j = e^{-(c_{j-1} - c_0)/\beta} - e^{-(c_j - c_0)/\beta} .
# $$
#
# With classes of unequal width, the score of $\sum_j O_j\log p_j$ has no root in closed form. We minimise its negative between the given bounds.


# %%
def grouped_scale(edges, observed):
    """The maximum likelihood estimate of the scale."""
    ### BEGIN SOLUTION
    from scipy.optimize import minimize_scalar

    def minus_loglik(scale):
        survival = np.exp(-(edges - edges[0]) / scale)
        return -np.sum(observed * np.log(survival[:-1] - survival[1:]))

    return minimize_scalar(minus_loglik, bounds=(1.0, 1000.0)).x
    ### END SOLUTION


# %% tags=["author"]
def grouped(rng, scale, first, kept=1):
    edges = scale * (first + np.array([0, 0.4, 0.9, 1.6, np.inf]))
    return edges, kept * (rng.randint(-4, 5, 4) + np.array([33, 26, 21, 20]))


declare.function(
    "grouped-scale",
    grouped_scale,
    cases={
        "a truncated sample": lambda rng: grouped(rng, rng.uniform(40, 200), 0.6),
        "no truncation": lambda rng: grouped(rng, rng.uniform(20, 90), 0),
        "an empty class": lambda rng: grouped(rng, rng.uniform(40, 200), 0.6, [1, 1, 0, 1]),
        "an estimate below 10": lambda rng: grouped(rng, rng.uniform(4, 7), 1),
        "an estimate near 1,000": lambda rng: grouped(rng, rng.uniform(820, 860), 0.2),
    },
    rtol=0.005,
    points=3,
    forbid=["ll.fit", "ll.families"],
    hints=[
        "Write the log-likelihood as a function of the scale first, with class probabilities that add up to 1.",
        "`scipy.optimize.minimize_scalar` takes `bounds`. Give it minus the log-likelihood.",
    ],
)


# %% tags=["wrong"]
# Your class probabilities ignore the truncation at the first edge.
def grouped_scale(edges, observed):
    grid = np.geomspace(1, 1000, 7000)
    return grid[np.argmax(np.log(-np.diff(np.exp(-edges / grid[:, np.newaxis]))) @ observed)]


# %% tags=["wrong"]
# You have left out the open class. Its units are evidence too, and its probability is the
# survival function at its lower edge.
def grouped_scale(edges, observed):
    grid = np.geomspace(1, 1000, 7000)
    shares = -np.diff(np.exp(-(edges[:-1] - edges[0]) / grid[:, np.newaxis]))
    return grid[np.argmax(np.log(shares) @ observed[:-1])]


# %% tags=["alternative"]
def grouped_scale(edges, observed):
    from scipy import optimize

    def cost(scale):
        cdf = 1 - np.exp(-edges / scale)
        return -np.sum(observed * np.log(np.diff(cdf) / (1 - cdf[0])))

    return optimize.minimize_scalar(cost, bounds=(1, 1000)).x


# %% [markdown]
# ## 5. Faults in cloth
#
# An inspector counted the faults in each of 180 rolls of cloth. Estimate the Poisson mean by the sample mean, and set `fault_mean`. Start from the classes 0, 1, ..., 6 and "7 or more", and merge the right tail until the strict rule is met. Set `fault_statistic`, `fault_df` and `fault_pvalue` for the merged table. You may use the toolkit.

# %%
faults = np.array([0, 1, 2, 3, 4, 5, 6, 7])
rolls = np.array([52, 51, 35, 20, 12, 6, 3, 1])

# %% [markdown] tags=["author"]
# The mean is the number of faults divided by the 180 rolls. The class of $k$ faults expects $180\,e^{-\mu}\mu^k/k!$ rolls. "5 or more" expects fewer than 5, so the last class is "4 or more", and takes what the others leave. Five classes and one estimate give $5 - 1 - 1 = 3$ degrees of freedom.

# %%
### BEGIN SOLUTION
fault_mean = faults @ rolls / rolls.sum()
fault_below = 180 * np.exp(-fault_mean) * fault_mean ** faults[:4] / special.factorial(faults[:4])
fault_expected = np.append(fault_below, 180 - fault_below.sum())
fault_observed = np.append(rolls[:4], rolls[4:].sum())
fault_statistic = np.sum((fault_observed - fault_expected) ** 2 / fault_expected)
fault_df = 3
fault_pvalue = special.chdtrc(fault_df, fault_statistic)
### END SOLUTION

# %% tags=["author"]
assert 180 * special.pdtrc(4, fault_mean) < 5 <= fault_expected.min()
declare.values(
    "faults",
    "fault_mean",
    "fault_statistic",
    "fault_df",
    "fault_pvalue",
    rtol={"fault_mean": 0.005, "fault_statistic": 0.005, "fault_pvalue": 0.02},
    hints=[
        "Each number of faults counts as many times as there are rolls with it.",
        "The last class takes all the probability that the others leave. Count the classes after merging.",
    ],
)

# %% tags=["wrong"]
# The mean was estimated, which costs a degree of freedom.
fault_df = 4
fault_pvalue = special.chdtrc(fault_df, fault_statistic)

# %% tags=["wrong"]
# These belong to the table before merging, whose last classes expect far fewer than 5 rolls.
unmerged = ll.chi_square_test(
    ll.fit(ll.Sample(faults, counts=rolls), "poisson"), edges=np.arange(-1, 7), method="asymptotic"
)
fault_statistic, fault_df, fault_pvalue = unmerged.statistic, unmerged.df, unmerged.pvalue

# %% tags=["wrong"]
# The arguments of `chdtrc` are exchanged. The degrees of freedom come first.
fault_pvalue = special.chdtrc(fault_statistic, fault_df)

# %% tags=["alternative"]
cloth = ll.chi_square_test(ll.fit(np.repeat(faults, rolls), "poisson"), method="asymptotic")
fault_mean, fault_statistic = cloth.fit.mean, round(cloth.statistic, 2)
fault_df, fault_pvalue = cloth.df, cloth.pvalue

# %% [markdown]
# ## 6. Your own claims
#
# The next cell draws 120 claims from your student id. Only claims above 100 were recorded. Test an exponential model in the classes `my_edges`, with no merging, and with the scale estimated **from the class counts**, by maximising the grouped likelihood. Set `my_scale`, `my_statistic` and `my_pvalue`, which may be very small, so do not round it. You may use your functions, or the toolkit with `method="asymptotic"`.

# %%
my_rng = student_rng(STUDENT_ID, "my-claims")
my_claims = 100 + 300 * my_rng.weibull(0.65, size=120)
while my_claims[my_claims > 650].mean() < 1150:  # so that everyone has some very large claims
    my_claims = 100 + 300 * my_rng.weibull(0.65, size=120)
my_edges = np.array([100, 160, 250, 400, 650, np.inf])

# %% [markdown] tags=["author"]
# Count the claims in the five classes. Exercise 4 gives the scale from those counts, and exercise 2, with shape 1, the expected counts. The scale comes from the grouped likelihood, so $X^2$ has $5 - 1 - 1 = 3$ degrees of freedom.

# %%
### BEGIN SOLUTION
my_fit = ll.fit(ll.Sample(my_claims, left_truncation=100), "exponential")
my_test = ll.chi_square_test(my_fit, edges=my_edges, estimate="grouped", method="asymptotic")
my_scale, my_statistic, my_pvalue = my_test.fit.params["scale"], my_test.statistic, my_test.pvalue
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-claims",
    "my_scale",
    "my_statistic",
    "my_pvalue",
    atol={"my_statistic": 0.01},
    points=3,
    hints=[
        "`np.histogram(my_claims, my_edges)[0]` gives the counts.",
        "Use exercises 4, 2 and 1 in that order. An exponential is a Weibull with shape 1.",
    ],
    rtol={"my_scale": 0.005, "my_statistic": 0.005, "my_pvalue": 0.01},
)

# %% tags=["wrong"]
# This scale comes from the individual values. Estimate it from the five counts.
my_test = ll.chi_square_test(my_fit, edges=my_edges, method="asymptotic")
my_scale, my_statistic, my_pvalue = my_test.fit.params["scale"], my_test.statistic, my_test.pvalue

# %% tags=["wrong"]
# Your p-value has one degree of freedom too many. The scale was estimated.
my_pvalue = special.chdtrc(4, my_statistic)

# %% tags=["alternative"]
my_counts = np.histogram(my_claims, my_edges)[0]
my_scale = grouped_scale(my_edges, my_counts)
my_statistic, _, my_pvalue = pearson(my_counts, expected_counts(my_edges, 120, 1, my_scale), 1)

# %% [markdown]
# ## 7. A result near the limit
#
# A colleague fits a Weibull model to 400 individual lifetimes, and then counts them into four classes that each expect 100. She finds $X^2 = 4.5$. The 5% points of chi-square on 1, 2 and 3 degrees of freedom are 3.84, 5.99 and 7.81. Set `close_call` to the letter of the best advice.
#
# - `"a"`: Reject the model at 5%. There is one degree of freedom, and 4.5 exceeds 3.84.
# - `"b"`: The model has passed at 5%. There are three degrees of freedom, and 4.5 is below 7.81.
# - `"c"`: These figures do not settle it. Estimate from the four counts, or use the bootstrap.
# - `"d"`: Try other edges until the result is clear.

# %%
### BEGIN SOLUTION
close_call = "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "close-call",
    "close_call",
    options="abcd",
    hints=["Which data did her estimates come from?"],
    why="With estimates from the individual values, the statistic lies between chi-square on 1 and on 3 degrees of freedom. Her 4.5 is beyond the first critical value and short of the second, so the bounds disagree.",
)

# %% tags=["wrong"]
# One degree of freedom is right for estimates from the counts. Hers came from the individual
# values, which leaves the statistic larger.
close_call = "a"

# %% tags=["wrong"]
# Three degrees of freedom are right for known parameters. Fitting has made the statistic smaller.
close_call = "b"

# %% tags=["wrong"]
# Classes chosen by their result no longer give a 5% test.
close_call = "d"

# %% tags=["alternative"]
close_call = "C"

# %% [markdown]
# ## 8. In your own words
#
# A Poisson model is fitted to the numbers of claims on 100,000 policies, by the grouped likelihood. Pearson's statistic is about 26, on 2 degrees of freedom, so $p < 0.001$.
#
# | claims | 0 | 1 | 2 | 3 or more |
# |---|---|---|---|---|
# | observed | 90,580 | 8,870 | 521 | 29 |
# | expected | 90,484 | 9,048 | 452 | 15 |
#
# In about five sentences, say where the model fails and what might cause it. Would you still use it to predict the share of policies with no claim? With three or more?

# %% [markdown]
# ### BEGIN SOLUTION
# The model is rejected: the gaps are too large to be chance. Most of the statistic comes from the last two classes. There are too many policies with no claim or with several, and too few with exactly one, as happens when some policyholders have a higher rate than others. For the share with no claim the model is still useful, since it gives 90.5% against the observed 90.6%, and so large a sample detects even small faults. For three or more claims it predicts only half of what was seen, so I would use a model with a longer tail, such as the negative binomial.
# ### END SOLUTION

# %% tags=["author"]
seen = np.array([90580, 8870, 521, 29])
fitted = 1e5 * np.exp(-0.1) * np.array([1, 0.1, 0.005, np.exp(0.1) - 1.105])
assert list(fitted.round()) == [90484, 9048, 452, 15]
assert round(np.sum((seen - fitted) ** 2 / fitted)) == 26
declare.written(
    "interpret",
    rubric={
        "Rejects the model, and finds that the last two classes contribute most.": 1,
        "Describes the pattern as more spread than the Poisson allows, with a possible cause.": 1,
        "Separates significance from size: the model serves for no claims, but not for the tail.": 1,
    },
)
