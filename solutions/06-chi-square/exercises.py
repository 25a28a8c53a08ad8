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
# You have the `observed` and `expected` counts of some classes, from a model with `d` estimated parameters. Return Pearson's statistic, its degrees of freedom and the p-value. Do not merge any classes.


# %%
def pearson(observed, expected, d):
    """The triple (statistic, df, pvalue)."""
    ### BEGIN SOLUTION
    total = np.sum((observed - expected) ** 2 / expected)
    freedom = len(observed) - 1 - d
    return total, freedom, special.chdtrc(freedom, total)
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(6101)
hidden_shares = [rng.dirichlet(np.full(k, 20)) for k in (4, 7, 12)]
declare.function(
    "pearson",
    pearson,
    returns=["statistic", "df", "pvalue"],
    practice=[
        (np.array([12, 7, 11]), np.array([10.0, 10.0, 10.0]), 0),
        (np.array([31, 18, 6, 9, 16]), np.array([26.5, 21.0, 12.5, 8.0, 12.0]), 2),
    ],
    hidden=[
        (rng.multinomial(173, p), 173 * p, d) for p, d in zip(hidden_shares, (1, 2, 3), strict=True)
    ],
    forbid=["ll.chi_square_test", "scipy.stats.chisquare", "scipy.stats.power_divergence"],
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


# %% tags=["alternative"]
def pearson(observed, expected, d):
    from scipy import stats

    x2 = sum(o * o / e for o, e in zip(observed, expected, strict=True)) - sum(observed)
    return [x2, observed.size - d - 1, 1 - stats.chi2.cdf(x2, observed.size - d - 1)]


# %% [markdown]
# ## 2. Expected counts under truncation
#
# A sample of `n` values is left-truncated at `edges[0]`, which may be 0. The last edge is infinite. Return the expected count of each class under a Weibull model, whose survival function is $S(x) = \exp\{-(x/\beta)^\gamma\}$ for the `shape` $\gamma$ and `scale` $\beta$.


# %%
def expected_counts(edges, n, shape, scale):
    """An array with one expected count for each class."""
    ### BEGIN SOLUTION
    survival = np.exp(-((edges / scale) ** shape))
    return n * (survival[:-1] - survival[1:]) / survival[0]
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "expected-counts",
    expected_counts,
    practice=[
        (np.array([0.0, 1.0, 2.0, np.inf]), 50, 1.0, 1.5),
        (np.array([100.0, 250.0, 500.0, 1000.0, np.inf]), 80, 0.7, 400.0),
    ],
    hidden=[
        (np.array([3.3, 5.1, 8.7, np.inf]), 67, 1.83, 6.9),
        (np.array([410.0, 930.0, 2170.0, 5300.0, 11900.0, np.inf]), 311, 0.57, 1730.0),
        (np.array([0.71, 0.83, 0.97, 1.09, np.inf]), 143, 4.1, 0.93),
    ],
    forbid=["ll.chi_square_test", "ll.fit"],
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
declare.function(
    "merge-tail",
    merge_tail,
    returns=["observed", "expected"],
    practice=[
        (np.array([40, 33, 16, 5, 5, 1]), np.array([39.0, 35.5, 18.0, 5.0, 2.0, 0.5]), 5),
        (np.array([22, 20, 5, 3]), np.array([25.0, 15.0, 5.0, 5.0]), 5),
        (np.array([52, 28, 9, 8, 3]), np.array([50.0, 30.0, 12.0, 6.0, 2.0]), 10),
    ],
    hidden=[
        (np.array([71, 47, 29, 13, 2, 4, 3]), np.array([68.3, 54.1, 27.7, 12.6, 3.9, 1.7, 0.7]), 5),
        (
            np.array([17, 43, 37, 14, 9, 1, 2]),
            np.array([19.1, 41.3, 38.9, 15.4, 5.2, 2.3, 0.8]),
            10,
        ),
        (np.array([83, 19, 6, 0, 1, 1]), np.array([81.7, 22.6, 4.43, 0.91, 0.27, 0.09]), 1),
        (np.array([61, 27, 11, 4]), np.array([58.6, 31.3, 8.1, 5.0]), 5),
    ],
    forbid=["ll.chi_square_test"],
    hints=[
        "Let the expected counts decide, and then do the same to both arrays.",
        "Move a position leftwards from the end until the expected counts from there on add up to enough.",
    ],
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
# Find the scale of an exponential model by maximising the grouped log-likelihood $\sum_j O_j \log p_j$. As before, the sample is truncated at `edges[0]` and the last edge is infinite. The estimate lies between 1 and 1,000. You may use `scipy.optimize`, or your own search.


# %%
def grouped_scale(edges, observed):
    """The maximum likelihood estimate of the scale."""
    ### BEGIN SOLUTION
    low, high = 1.0, 1000.0
    for _ in range(8):
        grid = np.linspace(low, high, 41)
        shares = -np.diff(np.exp(-(edges - edges[0]) / grid[:, np.newaxis]))
        top = np.argmax(np.log(shares) @ observed)
        low, high = grid[max(top - 1, 0)], grid[min(top + 1, 40)]
    return (low + high) / 2
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "grouped-scale",
    grouped_scale,
    practice=[
        (np.array([0.0, 10.0, 30.0, np.inf]), np.array([21, 19, 10])),
        (np.array([50.0, 100.0, 200.0, 400.0, np.inf]), np.array([18, 25, 22, 15])),
    ],
    hidden=[
        (np.array([7.0, 19.0, 43.0, 97.0, np.inf]), np.array([37, 41, 29, 13])),
        (np.array([130.0, 210.0, 370.0, np.inf]), np.array([23, 31, 47])),
        (np.array([11.0, 17.0, 29.0, 41.0, 67.0, np.inf]), np.array([59, 53, 17, 0, 7])),
    ],
    rtol=1e-3,
    points=3,
    forbid=["ll.fit", "ll.fit_batch", "ll.chi_square_test"],
    hints=[
        "Write the log-likelihood as a function of the scale first, with class probabilities that add up to 1.",
        "`scipy.optimize.minimize_scalar` takes `bounds`. Give it minus the log-likelihood.",
    ],
)


# %% tags=["wrong"]
# Your class probabilities ignore the truncation at the first edge.
def grouped_scale(edges, observed):
    grid = np.geomspace(1, 1000, 60_000)
    return grid[np.argmax(np.log(-np.diff(np.exp(-edges / grid[:, np.newaxis]))) @ observed)]


# %% tags=["wrong"]
# You have left out the open class. Its units are evidence too, and its probability is the
# survival function at its lower edge.
def grouped_scale(edges, observed):
    grid = np.geomspace(1, 1000, 60_000)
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
    rtol={"fault_mean": 1e-3, "fault_statistic": 5e-3, "fault_pvalue": 0.02},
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
    ll.fit(ll.Sample(faults, counts=rolls), "poisson"), edges=np.arange(-1, 7)
)
fault_statistic, fault_df, fault_pvalue = unmerged.statistic, unmerged.df, unmerged.pvalue

# %% tags=["alternative"]
cloth = ll.chi_square_test(ll.fit(np.repeat(faults, rolls), "poisson"))
fault_mean, fault_statistic = cloth.fit.mean, round(cloth.statistic, 2)
fault_df, fault_pvalue = cloth.df, cloth.pvalue

# %% [markdown]
# ## 6. Your own claims
#
# The next cell draws 120 claims from your student id. Only claims above 100 were recorded. Test an exponential model in the classes `my_edges`, with no merging, and with the scale estimated **from the class counts**. Set `my_scale`, `my_statistic` and `my_pvalue`. You may use your functions or the toolkit.

# %%
my_claims = 100 + 300 * student_rng(STUDENT_ID, "my-claims").weibull(0.9, size=120)
my_edges = np.array([100, 160, 250, 400, 650, np.inf])

# %%
### BEGIN SOLUTION
my_fit = ll.fit(ll.Sample(my_claims, left_truncation=100), "exponential")
my_test = ll.chi_square_test(my_fit, edges=my_edges, estimate="grouped")
my_scale, my_statistic, my_pvalue = my_test.fit.params["scale"], my_test.statistic, my_test.pvalue
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-claims",
    "my_scale",
    "my_statistic",
    "my_pvalue",
    atol={"my_statistic": 0.01, "my_pvalue": 0.001},
    points=3,
    hints=[
        "`np.histogram(my_claims, my_edges)[0]` gives the counts.",
        "Use exercises 4, 2 and 1 in that order. An exponential is a Weibull with shape 1.",
    ],
)

# %% tags=["wrong"]
# This scale comes from the individual values. Estimate it from the five counts.
my_test = ll.chi_square_test(my_fit, edges=my_edges)
my_scale, my_statistic, my_pvalue = my_test.fit.params["scale"], my_test.statistic, my_test.pvalue

# %% tags=["wrong"]
# Your p-value has one degree of freedom too many. The scale was estimated.
my_pvalue = special.chdtrc(4, my_statistic)

# %% tags=["alternative"]
my_counts = np.histogram(my_claims, my_edges)[0]
my_scale = grouped_scale(my_edges, my_counts)
my_statistic, _, my_pvalue = pearson(my_counts, expected_counts(my_edges, 120, 1, my_scale), 1)

# %% [markdown]
# ## 7. A close call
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
    "close-call", "close_call", options="abcd", hints=["Which data did her estimates come from?"]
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
