# %% [markdown]
# # Exercises 4: incomplete data
#
# These exercises go with [lesson 4](lesson.ipynb). Data arrive as NumPy arrays, not always in order. An array `censored` holds `True` where the value is right-censored.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The corrected distribution function
#
# Losses have the distribution function `cdf`, which you can call on a number or an array. Only those above `t` are reported. Return the array of $F^*(x)$ at the points `x`, some of which may lie at or below `t`.


# %% [markdown] tags=["author"]
# A reported loss is one with $X > t$. For $x > t$,
#
# $$
# F^*(x) = P(X \le x \mid X > t) = \frac{F(x) - F(t)}{1 - F(t)} .
# $$
#
# For $x \le t$ the probability is 0, so we replace a negative numerator by 0.


# %%
def corrected_cdf(cdf, x, t):
    """F*(x) for data truncated on the left at t."""
    ### BEGIN SOLUTION
    return np.maximum(cdf(x) - cdf(t), 0) / (1 - cdf(t))
    ### END SOLUTION


# %% tags=["author"]
def weibull_cdf(rng):
    shape, scale = rng.randint(13, 26) / 10, rng.randint(50, 90)
    return lambda x: 1 - np.exp(-((x / scale) ** shape))


def long_tail_cdf(rng):
    scale = rng.randint(300, 900)
    return lambda x: x / (scale + x)


declare.function(
    "corrected-cdf",
    corrected_cdf,
    cases={
        "points above the truncation point": lambda rng: (
            weibull_cdf(rng),
            rng.uniform(50, 150, 4),
            rng.uniform(20, 45),
        ),
        "points below it and exactly at it": lambda rng: (
            weibull_cdf(rng),
            np.array([rng.uniform(1, 35), 40, rng.uniform(45, 99)]),
            40.0,
        ),
        "a long-tailed distribution": lambda rng: (
            long_tail_cdf(rng),
            rng.uniform(700, 2000, 4),
            rng.uniform(200, 700),
        ),
        "no truncation": lambda rng: (weibull_cdf(rng), rng.uniform(5, 150, 3), 0.0),
        "points that are whole numbers": lambda rng: (
            weibull_cdf(rng),
            rng.randint(45, 150, 3),
            rng.randint(20, 45),
        ),
    },
    hints=[
        "F* is a conditional probability: of a loss between t and x, given a loss above t.",
        "No reported loss is below t. `np.maximum` or `np.where` can deal with those points.",
    ],
)


# %% tags=["wrong"]
# Your F* is negative below the truncation point. It should be 0 there.
def corrected_cdf(cdf, x, t):
    return (cdf(x) - cdf(t)) / (1 - cdf(t))


# %% tags=["wrong"]
# Your F* never reaches 1. Divide by the probability that a loss is reported at all.
def corrected_cdf(cdf, x, t):
    return np.maximum(cdf(x) - cdf(t), 0)


# %% tags=["wrong"]
# Shifting the distribution by t is right for the exponential only. Condition on X > t instead.
def corrected_cdf(cdf, x, t):
    return cdf(np.maximum(x - t, 0))


# %% tags=["wrong"]
# Your F* still counts the losses below t. Subtract their probability before you divide.
def corrected_cdf(cdf, x, t):
    return np.where(x > t, cdf(x) / (1 - cdf(t)), 0)


# %% tags=["alternative"]
def corrected_cdf(cdf, x, t):
    return [1 - (1 - cdf(value)) / (1 - cdf(t)) if value > t else 0.0 for value in x]


# %% [markdown]
# ## 2. Truncated and censored at once
#
# Machines join a study at ages `t`, one for each machine, and only because they are still working then. Some may join at age 0. They leave it at ages `x`, by failure or by censoring. Write the Weibull log-likelihood, as one number. With shape $\gamma$ and scale $\beta$,
#
# $$
# S(x) = \exp\{-(x/\beta)^\gamma\}, \qquad f(x) = \frac{\gamma}{\beta}\Big(\frac{x}{\beta}\Big)^{\gamma-1} S(x).
# $$


# %% [markdown] tags=["author"]
# A machine that fails contributes $f(x)/S(t)$, and a censored one $S(x)/S(t)$. Write $f = hS$, with the hazard $h(x) = (\gamma/\beta)(x/\beta)^{\gamma-1}$. Then every machine has the factor $S(x)/S(t)$, and the failures also have $h(x)$:
#
# $$
# \ell = \sum_{\text{failed}} \log h(x_i) - \sum_{\text{all}} \{(x_i/\beta)^\gamma - (t_i/\beta)^\gamma\} .
# $$


# %%
def weibull_loglik(shape, scale, x, censored, t):
    """The log-likelihood of left-truncated, right-censored lifetimes."""
    ### BEGIN SOLUTION
    log_hazard = np.log(shape / scale) + (shape - 1) * np.log(x[~censored] / scale)
    return np.sum(log_hazard) - np.sum((x / scale) ** shape - (t / scale) ** shape)
    ### END SOLUTION


# %% tags=["author"]
def study(rng, shape, n, censored, late=1, unit=1):
    t = unit * 10.0 * rng.randint(1, 4, n) * (np.arange(n) < late * n)
    x = t + unit * rng.uniform(1, 50, n)
    model = shape * rng.uniform(0.8, 1.2), unit * rng.uniform(30, 70)
    return *model, x, rng.permutation(np.resize(censored, n)), t


declare.function(
    "truncated-censored-loglik",
    weibull_loglik,
    cases={
        "failures and censored machines": lambda rng: study(rng, 2, 5, [True, False, False]),
        "no censoring": lambda rng: study(rng, 1.5, 4, [False]),
        "every machine censored": lambda rng: study(rng, 2, 3, [True]),
        "machines that join at age 0": lambda rng: study(
            rng, 0.7, 6, [True, False, False], late=0.5
        ),
        "ages far below 1": lambda rng: study(rng, 2, 5, [True, False, False], unit=0.001),
        "hundreds of machines": lambda rng: study(rng, 1.5, 600, [True, False]),
    },
    points=3,
    forbid=["likelab"],
    hints=[
        "A failure contributes log f, and a censored machine log S. `x[~censored]` are the failures.",
        "Every machine, censored or not, is in the sample only because it outlived its own t.",
    ],
)


# %% tags=["wrong"]
# The truncation term is missing. Each machine's contribution must be divided by S(t).
def weibull_loglik(shape, scale, x, censored, t):
    log_hazard = np.log(shape / scale) + (shape - 1) * np.log(x[~censored] / scale)
    return np.sum(log_hazard) - np.sum((x / scale) ** shape)


# %% tags=["wrong"]
# You have treated the censored machines as failures. They contribute S, not f.
def weibull_loglik(shape, scale, x, censored, t):
    log_hazard = np.log(shape / scale) + (shape - 1) * np.log(x / scale)
    return np.sum(log_hazard) - np.sum((x / scale) ** shape - (t / scale) ** shape)


# %% tags=["wrong"]
# You have corrected only the failures for truncation. The censored machines were truncated too.
def weibull_loglik(shape, scale, x, censored, t):
    log_hazard = np.log(shape / scale) + (shape - 1) * np.log(x[~censored] / scale)
    return np.sum(log_hazard + (t[~censored] / scale) ** shape) - np.sum((x / scale) ** shape)


# %% tags=["wrong"]
# You have added log S(t). Dividing by S(t) subtracts its logarithm.
def weibull_loglik(shape, scale, x, censored, t):
    log_hazard = np.log(shape / scale) + (shape - 1) * np.log(x[~censored] / scale)
    return np.sum(log_hazard) - np.sum((x / scale) ** shape + (t / scale) ** shape)


# %% tags=["alternative"]
def weibull_loglik(shape, scale, x, censored, t):
    from scipy import stats

    model = stats.weibull_min(shape, scale=scale)
    return np.sum(np.where(censored, model.logsf(x), model.logpdf(x)) - model.logsf(t))


# %% [markdown]
# ## 3. Kaplan-Meier
#
# Return the Kaplan-Meier estimate $S_n$ at the single time `at`. A failure exactly at `at` counts, and a unit censored at a failure time is still at risk at that time. Several units may fail at once. The estimate is 1 before the first failure, and by convention it keeps its last value after the last unit.


# %% [markdown] tags=["author"]
# To outlive `at`, a unit must get through each failure time $y_j$ up to it. Of the $r_j$ units with a time of $y_j$ or more, $m_j$ fail then. So the chance of getting through is estimated by $1 - m_j/r_j$, and these conditional probabilities multiply. Before the first failure the product is empty, and equals 1.


# %%
def kaplan_meier(x, censored, at):
    """The estimated probability of surviving beyond the time `at`."""
    ### BEGIN SOLUTION
    times, failures = np.unique(x[~censored & (x <= at)], return_counts=True)
    at_risk = np.sum(x >= times[:, np.newaxis], axis=1)
    return np.prod(1 - failures / at_risk)
    ### END SOLUTION


# %% tags=["author"]
def follow_up(rng, failed, lost, at, last_fails=False):
    """Units in this order of time, and some more, shuffled and put on an uneven clock."""
    more = rng.randint(7, 12, rng.randint(1, 5))
    ranks = np.concatenate([failed, lost, more])
    censored = np.arange(len(ranks)) >= len(failed)
    ranks[-1], censored[-1] = 12, not last_fails
    clock, order = np.cumsum(rng.randint(1, 6, 21)), rng.permutation(len(ranks))
    return 1.0 * clock[ranks][order], censored[order], np.interp(at, np.arange(21), clock)


declare.function(
    "kaplan-meier",
    kaplan_meier,
    cases={
        "no ties": lambda rng: follow_up(rng, [1, 3, 4, 6], [2, 5, 7], 4.5),
        "tied failures": lambda rng: follow_up(rng, [1, 1, 3, 3, 3, 6], [2, 5], 4.5),
        "units censored at a failure time": lambda rng: follow_up(
            rng, [1, 2, 3, 6], [1, 2, 3, 3, 5], 4.5
        ),
        "a failure exactly at the time asked for": lambda rng: follow_up(
            rng, [1, 3, 4, 6], [2, 5], 4
        ),
        "a time before the first failure": lambda rng: follow_up(
            rng, [2, 3, 5], [1, 4], rng.choice([0.5, 1.5])
        ),
        "a time after the last unit": lambda rng: follow_up(rng, [1, 3, 4], [2, 5], 20),
        "a last unit that fails": lambda rng: follow_up(
            rng, [1, 3], [2], rng.choice([12, 20]), last_fails=True
        ),
    },
    points=3,
    forbid=["likelab", "scipy.stats.ecdf"],
    hints=[
        "Go through the distinct failure times up to and including `at`.",
        "At each, count the failures, and the units whose time is that or later.",
    ],
)


# %% tags=["wrong"]
# You have left out the censored units. They are at risk until they are censored.
def kaplan_meier(x, censored, at):
    return np.mean(x[~censored] > at)


# %% tags=["wrong"]
# You have counted the censored units as failures.
def kaplan_meier(x, censored, at):
    return np.mean(x > at)


# %% tags=["wrong"]
# A failure exactly at `at` must count, since S is the probability of lasting longer than that.
def kaplan_meier(x, censored, at):
    times, failures = np.unique(x[~censored & (x < at)], return_counts=True)
    return np.prod(1 - failures / np.sum(x >= times[:, np.newaxis], axis=1))


# %% tags=["wrong"]
# A unit that is censored at a failure time is still at risk at that time.
def kaplan_meier(x, censored, at):
    times, failures = np.unique(x[~censored & (x <= at)], return_counts=True)
    return np.prod(1 - failures / (failures + np.sum(x > times[:, np.newaxis], axis=1)))


# %% tags=["wrong"]
# Your risk set leaves out the units whose time is the failure time itself. They were at risk too.
def kaplan_meier(x, censored, at):
    times, failures = np.unique(x[~censored & (x <= at)], return_counts=True)
    return np.prod(1 - failures / np.sum(x > times[:, np.newaxis], axis=1))


# %% tags=["alternative"]
def kaplan_meier(x, censored, at):
    survival = 1.0
    for rank, (time, lost) in enumerate(sorted(zip(x, censored, strict=True))):
        if time <= at and not lost:
            survival *= 1 - 1 / (len(x) - rank)
    return survival


# %% [markdown]
# ## 4. The quantiles of a Q-Q plot
#
# A sample of `n` values is truncated on the left at `t`, and the model is the Weibull of exercise 2. Return the array of the `n` model quantiles against which a Q-Q plot sets the ordered values. You will need to solve $F^*(x) = p$ for $x$, at the lesson's plotting positions $p = j/(n+1)$.


# %% [markdown] tags=["author"]
# Since $1 - F^*(x) = S(x)/S(t)$, the equation $F^*(x) = p$ says that $(t/\beta)^\gamma - (x/\beta)^\gamma = \log(1 - p)$. Solving for $x$,
#
# $$
# x = \beta\,\{(t/\beta)^\gamma - \log(1 - p)\}^{1/\gamma} .
# $$


# %%
def model_quantiles(shape, scale, t, n):
    """The quantiles of the truncated Weibull at the n plotting positions, in increasing order."""
    ### BEGIN SOLUTION
    p = np.arange(1, n + 1) / (n + 1)
    return scale * ((t / scale) ** shape - np.log(1 - p)) ** (1 / shape)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "model-quantiles",
    model_quantiles,
    cases={
        "a shape above 1": lambda rng: (
            rng.uniform(1.4, 3),
            rng.uniform(9, 40),
            rng.uniform(5, 20),
            rng.randint(3, 7),
        ),
        "a shape below 1": lambda rng: (
            rng.uniform(0.5, 0.9),
            rng.uniform(200, 900),
            rng.uniform(30, 99),
            rng.randint(3, 7),
        ),
        "no truncation": lambda rng: (
            rng.uniform(0.6, 2),
            rng.uniform(0.5, 3),
            0.0,
            rng.randint(3, 7),
        ),
        "a single value": lambda rng: (
            rng.uniform(1.4, 3),
            rng.uniform(9, 40),
            rng.uniform(5, 20),
            1,
        ),
    },
    hints=[
        "The plotting positions are j/(n + 1), for j from 1 to n.",
        "1 - F*(x) equals S(x)/S(t). Set that to 1 - p, and take logarithms.",
    ],
)


# %% tags=["wrong"]
# These are the quantiles of the whole population. The data come from the corrected F*.
def model_quantiles(shape, scale, t, n):
    return scale * (-np.log(1 - np.arange(1, n + 1) / (n + 1))) ** (1 / shape)


# %% tags=["wrong"]
# Adding t to the quantiles works only for the exponential. A Weibull remembers its age.
def model_quantiles(shape, scale, t, n):
    return t + scale * (-np.log(1 - np.arange(1, n + 1) / (n + 1))) ** (1 / shape)


# %% tags=["wrong"]
# Some books use (j - 1/2)/n. Our plotting positions are the means of F* at the ordered values.
def model_quantiles(shape, scale, t, n):
    p = (np.arange(n) + 0.5) / n
    return scale * ((t / scale) ** shape - np.log(1 - p)) ** (1 / shape)


# %% tags=["alternative"]
def model_quantiles(shape, scale, t, n):
    from scipy import stats

    model = stats.weibull_min(shape, scale=scale)
    return model.ppf(np.linspace(model.cdf(t), 1, n + 2)[1:-1])


# %% [markdown]
# ## 5. Grouped repair bills
#
# A garage reports only bills above 100, in the classes below. Use the toolkit as you like.
#
# - `bar_height` is the height of the histogram over the class from 500 to 1000, on the density scale.
# - `bill_scale` is the maximum likelihood estimate of the exponential scale.
# - `expected_large` is the number of these bills that the fitted model expects above 2500.

# %%
edges = np.array([100, 250, 500, 1000, 2500, np.inf])
counts = np.array([46, 41, 35, 27, 11])

# %% [markdown] tags=["author"]
# The bar's area is its share of the bills, $35/160$, and its width is 500. A reported bill falls in the class from $a$ to $b$ with the probability $\{S(a) - S(b)\}/S(100)$. The estimate maximises the sum of each count times the logarithm of that probability. The expected number above 2500 is $160\,S(2500)/S(100) = 160\,e^{-2400/\hat\beta}$.

# %%
### BEGIN SOLUTION
bills = ll.fit(ll.Sample.grouped(edges, counts, left_truncation=100), "exponential")
bar_height = counts[2] / counts.sum() / 500
bill_scale = bills.params["scale"]
expected_large = counts.sum() * (1 - bills.corrected_cdf(2500))
### END SOLUTION

# %% tags=["author"]
declare.values(
    "repair-bills",
    "bar_height",
    "bill_scale",
    "expected_large",
    points=3,
    rtol=0.005,
    hints=[
        "The area of a bar is the fraction of the sample in its class.",
        "`ll.Sample.grouped` does not guess the truncation. Give it `left_truncation`.",
        "A fit's `cdf` describes all bills, and its `corrected_cdf` the reported ones.",
    ],
)

# %% tags=["wrong"]
# `bar_height` is the area of the bar. Divide by the width of the class.
bar_height = counts[2] / counts.sum()

# %% tags=["wrong"]
# Your fit ignores the truncation, as if bills below 100 could have been reported and none was.
bills = ll.fit(ll.Sample.grouped(edges, counts), "exponential")
bill_scale = bills.params["scale"]
expected_large = counts.sum() * bills.sf(2500)

# %% tags=["wrong"]
# `expected_large` uses the population's F. These bills are all above 100, so use F*.
expected_large = counts.sum() * bills.sf(2500)

# %% tags=["wrong"]
# `bar_height` is in bills per unit of width. Divide by the number of bills too.
bar_height = counts[2] / 500


# %% tags=["alternative"]
scales = np.arange(300.0, 2000.0)
probabilities = -np.diff(np.exp(-(edges - 100) / scales[:, np.newaxis]), axis=1)
bill_scale = scales[np.argmax(np.log(probabilities) @ counts)]
bar_height, expected_large = 35 / 80_000, 160 * np.exp(-2400 / bill_scale)

# %% [markdown]
# ## 6. Your own claims
#
# The next cell draws the losses of 40 claims from your student id. Losses below 250 were never reported. Those above 2000 are recorded as 2000, and marked in `my_censored`. The deductible has not been subtracted.
#
# Fit the exponential model. Give the estimate `my_scale`, its standard error `my_se`, and `my_unreported`, the estimated fraction of *all* losses that are never reported.

# %%
my_losses = np.minimum(250 + student_rng(STUDENT_ID, "my-claims").exponential(1300, 40), 2000)
my_censored = my_losses == 2000

# %% [markdown] tags=["author"]
# An exact loss contributes $f(x)/S(250)$, and a censored one $S(2000)/S(250)$. With $m$ exact losses, and $\tau = \sum_i (x_i - 250)$ over all 40,
#
# $$
# \ell(\beta) = -m\log\beta - \tau/\beta .
# $$
#
# The score is zero at $\hat\beta = \tau/m$, where the information is $m/\hat\beta^2$. So the standard error is $\hat\beta/\sqrt{m}$. The unreported fraction is $F(250) = 1 - e^{-250/\hat\beta}$.

# %%
### BEGIN SOLUTION
my_scale = np.sum(my_losses - 250) / np.sum(~my_censored)
my_se = my_scale / np.sqrt(np.sum(~my_censored))
my_unreported = 1 - np.exp(-250 / my_scale)
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-claims",
    "my_scale",
    "my_se",
    "my_unreported",
    points=3,
    hints=[
        "By hand, combine the lesson's two estimates. Or give `ll.Sample` both facts.",
        "The unreported fraction is a probability under the population's F, not under F*.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# Your estimate allows for the censoring, but not for the truncation at 250.
my_scale = np.sum(my_losses) / np.sum(~my_censored)
my_se = my_scale / np.sqrt(np.sum(~my_censored))
my_unreported = 1 - np.exp(-250 / my_scale)

# %% tags=["wrong"]
# Your estimate treats the censored losses as exactly 2000.
my_scale = np.mean(my_losses) - 250
my_se = my_scale / np.sqrt(40)
my_unreported = 1 - np.exp(-250 / my_scale)

# %% tags=["wrong"]
# The standard error depends on the number of exact values, not on all 40.
my_se = my_scale / np.sqrt(40)

# %% tags=["alternative"]
mine = ll.fit(ll.Sample(my_losses, censored=my_censored, left_truncation=250), "exponential")
my_scale, my_se, my_unreported = mine.params["scale"], mine.se["scale"], mine.cdf(250)

# %% [markdown]
# ## 7. Three judgements
#
# A retirement home records its residents' ages at death. People who died before they could move in are not in its records. Set `home` to the letter that describes this.
#
# - `"a"`: Each resident's lifetime is truncated on the left at the age of entry.
# - `"b"`: Each resident's lifetime is censored at the age of entry.
# - `"c"`: The sample is complete, since every death in the home is recorded.
#
# In a Q-Q plot of 2,000 losses, with the data on the vertical axis, the last fifty points curve far above the diagonal. The P-P plot looks straight. Set `tail` to the right conclusion.
#
# - `"a"`: The plots contradict each other, so one of them is wrong.
# - `"b"`: The model's tail is too heavy.
# - `"c"`: The model's tail is too light.
#
# A model fits losses above a deductible closely in every plot. Set `below` to what that shows about the losses under the deductible.
#
# - `"a"`: The model describes them too, since the likelihood was corrected.
# - `"b"`: Nothing: there we rely on the model without being able to check it.
# - `"c"`: There are few of them.

# %%
### BEGIN SOLUTION
home, tail, below = "a", "c", "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "judgements",
    "home",
    "tail",
    "below",
    options="abc",
    hints=[
        "Can the missing units be counted? And are the largest losses above or below the model's?"
    ],
    why="People who died before entry are missing altogether, which is truncation. Losses above the diagonal are larger than the model expects, and a P-P plot squeezes that tail out of sight. No reported loss says anything about the shape below the deductible.",
)

# %% tags=["wrong"]
# A censored unit is in the sample with a bound. Those who died before entry are not in it at all.
home = "b"

# %% tags=["wrong"]
# Points above the diagonal are losses larger than the model expects.
tail = "b"

# %% tags=["wrong"]
# F* is the same whatever the shape of the density below the deductible, so no plot can check that.
below = "a"

# %% tags=["alternative"]
home, tail, below = "A", "C", "B"

# %% [markdown]
# ## 8. In your own words
#
# Fifty lamps were tested for 1,000 hours. Ten failed, after 480 hours on average, and the other 40 were still burning at the end. One analyst reports a mean life of 480 hours. Another fits an exponential model to all 50 lamps, and reports 4,480 hours.
#
# In about five sentences, explain why the two differ so much, which is the better estimate, and what it relies on.

# %% [markdown]
# ### BEGIN SOLUTION
# The first analyst kept only the lamps that failed early, so 480 hours is far too low: four lamps in five lasted more than 1,000. Those 40 lamps are censored, not missing, and each contributes the probability $S(1000)$ to the likelihood. The exponential estimate is then the total time on test, 44,800 hours, divided by the 10 failures, and it is the better of the two. But it lies far beyond the end of the test, and assumes that the failure rate stays constant there. If lamps wear out, the true mean is lower, and these data can say little about that.
# ### END SOLUTION

# %% tags=["author"]
assert (10 * 480 + 40 * 1000) / 10 == 4480
declare.written(
    "interpret",
    rubric={
        "Says that the mean of the failures is biased downwards, and why.": 1,
        "Explains how the censored lamps enter the likelihood or the total time.": 1,
        "Notes that 4,480 hours is an extrapolation that relies on a constant failure rate.": 1,
    },
)
