# %% [markdown]
# # Exercises 8: hybrid censoring
#
# These exercises go with [lesson 8](lesson.ipynb). You will run life tests, write their likelihood, and work out what they lose. As in the lesson, $Y_j$ is the time of the $j$-th failure, $s$ is the stopping time, and a failure at $s$ itself is seen.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. Which case?
#
# A unified hybrid test has counts $k < r$ and times $T_1 < T_2$. Given the lifetimes `x`, in any order, return the number of the case that occurs, from 1 to 6 as in the lesson's table, and the number of failures seen. No two lifetimes are equal, and none equals $T_1$ or $T_2$.


# %% [markdown] tags=["author"]
# The test stops at $s = \max\{Y_k, \min(\max(Y_r, T_1), T_2)\}$, and sees the lifetimes up to $s$. If $Y_k < T_1$, the case is 1, 2 or 3, as $Y_r$ falls before $T_1$, between the two times, or after $T_2$. If $Y_k$ is between them, it is 4 or 5, as $Y_r$ falls before or after $T_2$. If $Y_k > T_2$, it is 6.


# %%
def outcome(x, k, r, t1, t2):
    """The pair (case, failures)."""
    ### BEGIN SOLUTION
    y = np.sort(x)
    kth, rth = y[k - 1], y[r - 1]
    if kth > t2:
        case = 6
    elif kth > t1:
        case = 4 if rth < t2 else 5
    else:
        case = 1 if rth < t1 else 2 if rth < t2 else 3
    return case, int(np.sum(y <= max(kth, min(max(rth, t1), t2))))
    ### END SOLUTION


# %% tags=["author"]
def life_test(rng, counts):
    """`counts` gives the numbers that fail before T1 and before T2."""
    k = rng.randint(2, 5)
    r = k + rng.randint(2, 5)
    y = np.cumsum(rng.randint(2, 9, r + 4)) * 1.0
    t1, t2 = y[list(counts(k, r))] - [1.5, 0.5]
    return rng.permutation(y), k, r, t1, t2


declare.function(
    "outcome",
    outcome,
    returns=["case", "failures"],
    cases={
        "more than r fail before the first time": lambda rng: life_test(
            rng, lambda k, r: (r + 1, r + 2)
        ),
        "exactly r fail before the first time": lambda rng: life_test(rng, lambda k, r: (r, r + 1)),
        "one fewer than r fail before the first time": lambda rng: life_test(
            rng, lambda k, r: (r - 1, r + 1)
        ),
        "exactly k fail before the first time, and r before the second": lambda rng: life_test(
            rng, lambda k, r: (k, r)
        ),
        "exactly k fail before the first time, and fewer than r before the second": lambda rng: (
            life_test(rng, lambda k, r: (k, r - 1))
        ),
        "fewer than k fail before the first time, and r or more before the second": lambda rng: (
            life_test(rng, lambda k, r: (k - 1, r + rng.randint(2)))
        ),
        "exactly k fail before the second time": lambda rng: life_test(
            rng, lambda k, r: (k - 1, k)
        ),
        "fewer than k fail before the second time": lambda rng: life_test(
            rng, lambda k, r: (0, rng.choice([0, k - 1]))
        ),
    },
    forbid=["likelab"],
    hints=[
        "Sort the lifetimes first. The k-th failure then has index `k - 1`.",
        "The k-th failure decides among cases 1 to 3, cases 4 and 5, and case 6.",
        "For the count, find the stopping time and compare every lifetime with it.",
    ],
    equivalent={
        "no lifetime equals T1 or T2": ["kth >= t2", "kth >= t1", "rth <= t2", "rth <= t1"]
    },
)


# %% tags=["wrong"]
# You have left out the failure that stops the test. A failure at the stopping time is seen.
def outcome(x, k, r, t1, t2):
    y = np.sort(x)
    kth, rth = y[k - 1], y[r - 1]
    case = (0, 2, 3)[np.searchsorted([t1, t2], kth)] + np.searchsorted([t1, t2], rth) + 1
    return case, np.sum(y < max(kth, min(max(rth, t1), t2)))


# %% tags=["wrong"]
# In case 6 your test stops at the deadline. It must wait for the k-th failure.
def outcome(x, k, r, t1, t2):
    y = np.sort(x)
    kth, rth = y[k - 1], y[r - 1]
    case = (0, 2, 3)[np.searchsorted([t1, t2], kth)] + np.searchsorted([t1, t2], rth) + 1
    return case, np.sum(y <= min(max(rth, t1), t2))


# %% tags=["wrong"]
# Your indices are one too high. The k-th failure has the index `k - 1`, since the first has 0.
def outcome(x, k, r, t1, t2):
    y = np.sort(x)
    kth, rth = y[k], y[r]
    if kth > t2:
        case = 6
    elif kth > t1:
        case = 4 if rth < t2 else 5
    else:
        case = 1 if rth < t1 else 2 if rth < t2 else 3
    return case, int(np.sum(y <= max(kth, min(max(rth, t1), t2))))


# %% tags=["wrong"]
# Your index for the k-th failure is one too high. The first failure has the index 0.
def outcome(x, k, r, t1, t2):
    y = np.sort(x)
    kth, rth = y[k], y[r - 1]
    if kth > t2:
        case = 6
    elif kth > t1:
        case = 4 if rth < t2 else 5
    else:
        case = 1 if rth < t1 else 2 if rth < t2 else 3
    return case, int(np.sum(y <= max(kth, min(max(rth, t1), t2))))


# %% tags=["wrong"]
# Your index for the r-th failure is one too high. The first failure has the index 0.
def outcome(x, k, r, t1, t2):
    y = np.sort(x)
    kth, rth = y[k - 1], y[r]
    if kth > t2:
        case = 6
    elif kth > t1:
        case = 4 if rth < t2 else 5
    else:
        case = 1 if rth < t1 else 2 if rth < t2 else 3
    return case, int(np.sum(y <= max(kth, min(max(rth, t1), t2))))


# %% tags=["alternative"]
def outcome(x, k, r, t1, t2):
    early, in_time = sum(value < t1 for value in x), sum(value < t2 for value in x)
    if in_time < k:
        return 6, k
    if early >= r:
        return 1, early
    case, failures = (2, r) if in_time >= r else (3, in_time)
    return case + 2 * (early < k), failures


# %% [markdown]
# ## 2. The log-likelihood of a stopped test
#
# A test of `n` units stops at time `s`, having seen the failure times in the array `failures`. Write its log-likelihood under the Weibull model, for which
#
# $$
# S(x) = \exp\{-(x/\beta)^\gamma\}, \qquad f(x) = \frac{\gamma}{\beta}\Bigl(\frac{x}{\beta}\Bigr)^{\gamma - 1} S(x).
# $$
#
# The `shape` $\gamma$ and the `scale` $\beta$ are single numbers. The test may have seen no failure at all, or every one.


# %% [markdown] tags=["author"]
# Each of the $m$ failures contributes its density. Each of the other $n - m$ units is known only to outlive $s$, and contributes $S(s)$. With $z_i = x_i/\beta$,
#
# $$
# \ell = \sum_{i=1}^m \{\log(\gamma/\beta) + (\gamma - 1)\log z_i - z_i^\gamma\} - (n - m)(s/\beta)^\gamma .
# $$


# %%
def weibull_loglik(shape, scale, failures, n, s):
    """The log-likelihood of the failures and of the units that outlived the test."""
    ### BEGIN SOLUTION
    z = failures / scale
    seen = np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)
    return seen - (n - len(failures)) * (s / scale) ** shape
    ### END SOLUTION


# %% tags=["author"]
def stopped(rng, m, n, s, at_failure=False):
    failures = np.append(np.sort(rng.randint(1, 8, m - at_failure) / 8), [1] * at_failure)
    return rng.uniform(0.6, 2.4), s * rng.uniform(0.7, 1.5), s * failures, n, s


declare.function(
    "weibull-loglik",
    weibull_loglik,
    cases={
        "a test that stops at a fixed time": lambda rng: stopped(rng, 4, rng.randint(6, 15), 40.0),
        "a test that stops at a failure": lambda rng: stopped(
            rng, 4, rng.randint(6, 15), 25.0, at_failure=True
        ),
        "no failures": lambda rng: stopped(rng, 0, rng.randint(6, 15), 10.0),
        "no survivors": lambda rng: stopped(rng, 5, 5, 300.0, at_failure=True),
        "times far below 1": lambda rng: stopped(rng, 5, 7, 0.02),
    },
    forbid=["likelab"],
    hints=[
        "There is one term for each failure, and one for each survivor.",
        "A survivor contributes the logarithm of S at the stopping time.",
    ],
)


# %% tags=["wrong"]
# You have left out the survivors. Each of them contributes the logarithm of S(s).
def weibull_loglik(shape, scale, failures, n, s):
    z = failures / scale
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)


# %% tags=["wrong"]
# Your survivors are censored at the last failure. The test may have run on after that, to `s`.
def weibull_loglik(shape, scale, failures, n, s):
    z = failures / scale
    seen = np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)
    return seen - (n - len(failures)) * z.max() ** shape


# %% tags=["wrong"]
# You have treated the survivors as failures at `s`. They need the survival function, not the density.
def weibull_loglik(shape, scale, failures, n, s):
    z = np.append(failures, [s] * (n - len(failures))) / scale
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)


# %% tags=["wrong"]
# You give all n units a term for surviving. Only those that did not fail have one.
def weibull_loglik(shape, scale, failures, n, s):
    z = failures / scale
    seen = np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)
    return seen - n * (s / scale) ** shape


# %% tags=["alternative"]
def weibull_loglik(shape, scale, failures, n, s):
    from scipy import stats

    model = stats.weibull_min(shape, scale=scale)
    return model.logpdf(failures).sum() + (n - failures.size) * model.logsf(s)


# %% [markdown]
# ## 3. The scaled total time on test
#
# For complete lifetimes `x`, in any order, and perhaps with ties, return the array of the $n$ heights $\tau_j/\tau_n$ of the scaled TTT plot, for $j = 1,\dots,n$.


# %% [markdown] tags=["author"]
# At the $j$-th failure, the failed units have run for $Y_1 + \dots + Y_j$, and each of the other $n - j$ for $Y_j$. So
#
# $$
# \tau_j = \sum_{i=1}^j Y_i + (n - j)Y_j ,
# $$
#
# and $\tau_n$ is the sum of all the lifetimes.


# %%
def ttt_heights(x):
    """The n heights, ending with 1."""
    ### BEGIN SOLUTION
    y = np.sort(x)
    still_running = len(y) - np.arange(1, len(y) + 1)
    return (np.cumsum(y) + still_running * y) / y.sum()
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "ttt-heights",
    ttt_heights,
    cases={
        "lifetimes in any order": lambda rng: 40 * rng.weibull(1.5, rng.randint(5, 8)),
        "tied whole numbers": lambda rng: rng.permutation(
            np.repeat(rng.randint(1, 90, 3), [2, 1, 3])
        ),
        "only two lifetimes": lambda rng: rng.uniform(0.1, 3, 2),
    },
    forbid=["likelab"],
    hints=[
        "Sort the lifetimes. `np.cumsum` then gives the time run by the units that have failed.",
        "At the j-th failure, n - j units are still running, and each has run for that long.",
    ],
)


# %% tags=["wrong"]
# You have counted only the units that have failed. Those still running have been on test too.
def ttt_heights(x):
    return np.cumsum(np.sort(x)) / np.sum(x)


# %% tags=["wrong"]
# The lifetimes do not come in order. Sort them first.
def ttt_heights(x):
    return (np.cumsum(x) + np.arange(len(x))[::-1] * x) / np.sum(x)


# %% tags=["wrong"]
# You count one running unit too many. Just after the first failure, n - 1 are left.
def ttt_heights(x):
    y = np.sort(x)
    tau = np.cumsum(y) + (len(y) - np.arange(len(y))) * y
    return tau / tau[-1]


# %% tags=["alternative"]
def ttt_heights(x):
    return [np.minimum(x, time).sum() / sum(x) for time in sorted(x)]


# %% [markdown]
# ## 4. The piecewise exponential estimator
#
# Return the PEXE of the survival function at each failure time, in increasing order of time. The array `x` holds each unit's time, in any order, and `censored` is True for a unit that was withdrawn then without failing. No two failures are tied.
#
# Between one failure and the next (or from 0 to the first), the hazard is 1 divided by the time that all units together spent on test in that period. A unit that is withdrawn in the middle of a period counts for the part that it ran, and one withdrawn exactly at its end counts for all of it.


# %% [markdown] tags=["author"]
# By the time $t$, the total time on test is $\tau(t) = \sum_i \min(x_i, t)$. Between the failures $Y_{j-1}$ and $Y_j$, with $Y_0 = 0$, the hazard is $1/\{\tau(Y_j) - \tau(Y_{j-1})\}$. Survival is the exponential of minus the area under the hazard:
#
# $$
# S(Y_k) = \exp\left\{-\sum_{j=1}^k \frac{Y_j - Y_{j-1}}{\tau(Y_j) - \tau(Y_{j-1})}\right\} .
# $$


# %%
def pexe_survival(x, censored):
    """One survival probability for each failure."""
    ### BEGIN SOLUTION
    edges = np.append(0, np.sort(x[~censored]))
    on_test = np.array([np.minimum(x, edge).sum() for edge in edges])
    return np.exp(-np.cumsum(np.diff(edges) / np.diff(on_test)))
    ### END SOLUTION


# %% tags=["author"]
def withdrawals(rng, failed, withdrawn):
    """Units in this order of time, shuffled and put on an uneven clock."""
    clock, order = np.cumsum(rng.randint(1, 9, 6)) * 1.0, rng.permutation(len(failed + withdrawn))
    return clock[failed + withdrawn][order], order >= len(failed)


declare.function(
    "pexe-survival",
    pexe_survival,
    points=3,
    cases={
        "units withdrawn in the middle of a period": lambda rng: withdrawals(
            rng, [0, 2, 5], [1, 3, 3, 4]
        ),
        "no withdrawals": lambda rng: withdrawals(rng, [0, 1, 2, 3], []),
        "a unit withdrawn exactly at a failure": lambda rng: withdrawals(rng, [0, 1, 3], [1, 2]),
        "withdrawals before the first failure and after the last": lambda rng: withdrawals(
            rng, [1, 2, 3], [0, 4, 5]
        ),
    },
    forbid=["likelab"],
    hints=[
        "By any time t, a unit has been on test for the smaller of t and its own time.",
        "Find the total time on test at 0 and at each failure. `np.diff` gives each period's share.",
        "The area under the hazard grows by hazard times length over each period. Then take exp(-area).",
    ],
)


# %% tags=["wrong"]
# This is the Kaplan-Meier estimate. The PEXE uses the time on test in each period.
def pexe_survival(x, censored):
    return np.cumprod([1 - 1 / np.sum(x >= time) for time in np.sort(x[~censored])])


# %% tags=["wrong"]
# You count only the units that reach the end of a period. One withdrawn on the way ran for part of it.
def pexe_survival(x, censored):
    return np.exp(-np.cumsum([1 / np.sum(x >= time) for time in np.sort(x[~censored])]))


# %% tags=["wrong"]
# You have added up the hazards. Multiply each by the length of its period to get an area.
def pexe_survival(x, censored):
    on_test = [np.minimum(x, edge).sum() for edge in np.append(0, np.sort(x[~censored]))]
    return np.exp(-np.cumsum(1 / np.diff(on_test)))


# %% tags=["wrong"]
# Your hazard adds 1 at each failure. Its area is the period's length over the time on test of all the units.
def pexe_survival(x, censored):
    return np.exp(-np.arange(1, np.sum(~censored) + 1))


# %% tags=["alternative"]
def pexe_survival(x, censored):
    survival, start, result = 1.0, 0.0, []
    for end in sorted(x[np.logical_not(censored)]):
        hazard = 1 / sum(max(min(time, end) - start, 0) for time in x)
        survival *= np.exp(-hazard * (end - start))
        result.append(survival)
        start = end
    return result


# %% [markdown]
# ## 5. Plan a test
#
# You expect some relays to have exponential lifetimes with a mean of 800 hours. You will put 60 on test and stop at 500 hours. From the expected information, find
#
# - `kept`, the information about the rate in the stopped test, as a share of that in a complete one;
# - `relative_se`, the standard error of the estimated rate divided by the rate;
# - `hours_needed`, the stopping time at which that relative standard error would be 0.15. Do not round the expected number of failures.

# %% [markdown] tags=["author"]
# With $m$ failures, the information about the rate is $m/\lambda^2$. We expect $m = 60F(s)$, so the share kept is $F(500) = 1 - e^{-500/800}$, and the relative standard error is $1/\sqrt{60F(s)}$. For that to be 0.15 we need $F(s) = 1/(60 \times 0.15^2)$, and then $s = -800\log\{1 - F(s)\}$.

# %%
### BEGIN SOLUTION
kept = 1 - np.exp(-500 / 800)
relative_se = 1 / np.sqrt(60 * kept)
hours_needed = -800 * np.log(1 - 1 / (60 * 0.15**2))
### END SOLUTION

# %% tags=["author"]
declare.values(
    "plan",
    "kept",
    "relative_se",
    "hours_needed",
    points=3,
    rtol=0.005,
    hints=[
        "For the exponential, the share of information kept is the share that is expected to fail.",
        "The variance of the estimate is 1 over n times the observed information of one unit.",
        "For the last part, first find the share that must fail, and then invert F.",
    ],
)

# %% tags=["wrong"]
# That is the share that is missing. The share kept is the chance of failing before the stop.
kept = np.exp(-500 / 800)

# %% tags=["wrong"]
# You have added the missing information. It must be subtracted.
relative_se = 1 / np.sqrt(60 * (1 + np.exp(-500 / 800)))

# %% tags=["wrong"]
# That is the standard error for complete data. Only the expected failures count.
relative_se = 1 / np.sqrt(60)

# %% tags=["wrong"]
# The expected failures do not grow in proportion to the time. Invert F for `hours_needed`.
hours_needed = 500 / (60 * 0.15**2 * kept)

# %% tags=["alternative"]
relays = ll.Distribution("exponential", scale=800)
ratio = ll.expected_information(relays, censored_at=500).se_ratio["scale"]
kept, relative_se = ratio**-2, ratio / 60**0.5
hours_needed = relays.quantile(0.15**-2 / 60)

# %% [markdown]
# ## 6. Read a TTT plot
#
# The scaled TTT plot of 300 disk drives starts well below the diagonal and is convex at first. It crosses the diagonal near the middle, and is concave from there to the end. Set `hazard_shape` to the letter of the best reading.
#
# - `"a"`: The hazard rises throughout, so a Weibull with a shape above 1 should fit.
# - `"b"`: The hazard falls at first and later rises, which no Weibull can do.
# - `"c"`: The hazard rises to a peak and then falls, as a lognormal's does.
# - `"d"`: The two halves cancel, so the hazard is constant.

# %%
### BEGIN SOLUTION
hazard_shape = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "hazard-shape",
    "hazard_shape",
    options="abcd",
    hints=["The slope of the plot estimates one over the hazard. Where is the slope growing?"],
    why="The slope of the plot is one over the hazard. A convex stretch means a falling hazard and a concave one a rising hazard, so this is a bathtub. A Weibull hazard never changes direction.",
)

# %% tags=["wrong"]
# A hazard that rises throughout gives a curve that is concave throughout.
hazard_shape = "a"

# %% tags=["wrong"]
# A hazard with one peak rises first, so its curve is concave first.
hazard_shape = "c"

# %% tags=["wrong"]
# A constant hazard keeps the curve near the diagonal all the way, and 300 units leave little noise.
hazard_shape = "d"

# %% tags=["alternative"]
hazard_shape = "B"

# %% [markdown]
# ## 7. Your own life test
#
# The next cell draws the lifetimes of 40 bearings, in hours, from your student id. Run a unified hybrid test on them with $k = 15$, $r = 26$, $T_1 = 300$ and $T_2 = 550$. From what that test would have seen, compute
#
# - `my_stop`, the stopping time;
# - `my_rate`, the estimated rate under the exponential model;
# - `my_shape`, the estimated shape under the Weibull model.
#
# You may use the toolkit.

# %%
my_bearings = 500 * student_rng(STUDENT_ID, "my-life-test").weibull(1.6, size=40)

# %% [markdown] tags=["author"]
# The test stops at $s = \max\{Y_{15}, \min(\max(Y_{26}, 300), 550)\}$. The rate is the number of failures by then, divided by the time on test $\sum_i \min(x_i, s)$. The shape maximises the log-likelihood of exercise 2.

# %%
### BEGIN SOLUTION
my_scheme = ll.UnifiedHybrid(k=15, r=26, t1=300, t2=550)
my_stop = my_scheme.stopping_time(my_bearings)
my_rate = np.sum(my_bearings <= my_stop) / np.minimum(my_bearings, my_stop).sum()
my_shape = ll.fit(my_scheme.apply(my_bearings), "weibull").params["shape"]
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-life-test",
    "my_stop",
    "my_rate",
    "my_shape",
    points=3,
    hints=[
        "A scheme's `apply` method returns the censored sample, ready for `ll.fit`.",
        "The rate is the number of failures over the total time on test, survivors included.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# Your estimates use all 40 lifetimes. The test would not have seen those beyond the stop.
my_rate = 1 / my_bearings.mean()
my_shape = ll.fit(my_bearings, "weibull").params["shape"]

# %% tags=["wrong"]
# You have dropped the survivors. They belong in the sample, censored at the stop.
my_rate = 1 / my_bearings[my_bearings <= my_stop].mean()
my_shape = ll.fit(my_bearings[my_bearings <= my_stop], "weibull").params["shape"]

# %% tags=["wrong"]
# `my_rate` is the scale, or mean life. The rate is its reciprocal.
my_rate = 1 / my_rate

# %% tags=["wrong"]
# `my_rate` leaves out the survivors. Their time on test belongs in the total.
my_rate = 1 / my_bearings[my_bearings <= my_stop].mean()

# %% tags=["alternative"]
ordered = sorted(my_bearings)
my_stop = max(ordered[14], min(max(ordered[25], 300), 550))
seen = ll.Sample(my_bearings).censor(my_stop)
my_rate = 1 / ll.fit(seen, "exponential").params["scale"]
my_shape = ll.fit(seen, "weibull").params["shape"]

# %% [markdown]
# ## 8. In your own words
#
# A hybrid life test of 60 relays stopped at its deadline of 500 hours, after 15 failures. The exponential estimate of the mean life is 1,750 hours, with a standard error of 452. The manager expected a standard error of $1750/\sqrt{60} = 226$, and asks what went wrong and what to change next time.
#
# Answer in about five sentences. Say also how far you trust the figure of 1,750 hours.

# %% [markdown]
# ### BEGIN SOLUTION
# Nothing went wrong. For the exponential model the information comes from the failures, and only a quarter of the relays failed, so we have a quarter of the information and twice the standard error: $1750/\sqrt{15} = 452$. To do better we need more failures, from a later deadline, more relays, or a scheme that runs on until a chosen number have failed. That costs time or money, and the length of the test may no longer be known in advance. The mean of 1,750 hours also assumes that the hazard stays constant long after 500 hours, which this test cannot check.
# ### END SOLUTION

# %% tags=["author"]
assert (round(1750 / 15**0.5), round(1750 / 60**0.5)) == (452, 226)
declare.written(
    "interpret",
    rubric={
        "Explains that precision depends on the 15 failures, and not on the 60 relays.": 1,
        "Proposes a design that gives more failures, and names its cost.": 1,
        "Notes that the mean is an extrapolation beyond 500 hours.": 1,
    },
)
