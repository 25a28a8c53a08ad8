# %% [markdown]
# # Exercises 12: your own data
#
# These exercises go with [lesson 12](lesson.ipynb). You will write the likelihoods of the lesson's three studies, take a new file from text to an estimate, and decide what an analysis lets you say.

# %%
import io

import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. A power law for the tail
#
# Write `power_tail(losses, threshold, level, years)`. The array `losses` holds all the losses of `years` years, small ones included. Fit the power law to those strictly above `threshold`. Return the estimated shape, and the return period in years of a loss above `level`.


# %%
def power_tail(losses, threshold, level, years):
    """The pair (shape, return period)."""
    ### BEGIN SOLUTION
    large = losses[losses > threshold]
    shape = len(large) / np.sum(np.log(large / threshold))
    return shape, years / len(large) * (level / threshold) ** shape
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(1201)
declare.function(
    "power-tail",
    power_tail,
    returns=["shape", "return period"],
    practice=[
        (np.array([1.2, 1.7, 2.5, 4.0, 9.0, 30.0]), 2.0, 50.0, 3),
        (np.array([3.0, 8.0, 12.0, 15.0, 41.0]), 10.0, 100.0, 2),
    ],
    hidden=[
        (1 + rng.pareto(shape, n), threshold, level, years)
        for shape, n, threshold, level, years in [
            (1.3, 200, 3.5, 80.0, 7),
            (2.1, 90, 1.6, 25.0, 4),
            (0.9, 500, 12.0, 900.0, 15),
        ]
    ],
    forbid=["ll.fit", "ll.analyse", "scipy.stats"],
    hints=[
        "Keep only the losses above the threshold, and call their number k.",
        "The yearly rate above `level` is the yearly rate above the threshold times the share of those losses that exceed `level`.",
    ],
)


# %% tags=["wrong"]
# Your second value is the yearly rate. The return period is its reciprocal.
def power_tail(losses, threshold, level, years):
    large = losses[losses > threshold]
    shape = len(large) / np.sum(np.log(large / threshold))
    return shape, len(large) / years * (threshold / level) ** shape


# %% tags=["wrong"]
# The power law describes only the losses above the threshold, so the yearly rate must count those, not all the losses.
def power_tail(losses, threshold, level, years):
    large = losses[losses > threshold]
    shape = len(large) / np.sum(np.log(large / threshold))
    return shape, years / len(losses) * (level / threshold) ** shape


# %% tags=["wrong"]
# Divide each loss by the threshold before you take its logarithm.
def power_tail(losses, threshold, level, years):
    large = losses[losses > threshold]
    shape = len(large) / np.sum(np.log(large))
    return shape, years / len(large) * (level / threshold) ** shape


# %% tags=["alternative"]
def power_tail(losses, threshold, level, years):
    excess = [np.log(x) - np.log(threshold) for x in losses if x > threshold]
    share = np.exp(-np.log(level / threshold) / np.mean(excess))
    return 1 / np.mean(excess), years / (len(excess) * share)


# %% [markdown]
# ## 2. Late entry
#
# Under the exponential model with rate $\lambda$, $\log S(x) = -\lambda x$ and the hazard is $\lambda$. Put these into the lesson's log-likelihood for Channing House, and set its derivative to zero.
#
# Write `late_entry_rate(entry, age, died)`, which returns the estimate $\hat\lambda$ that you find. The arrays hold each unit's age at entry, its age when last seen, and 1 for a death or 0 for a survivor.


# %%
def late_entry_rate(entry, age, died):
    """The maximum likelihood estimate of a constant hazard."""
    ### BEGIN SOLUTION
    return np.sum(died) / np.sum(age - entry)
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(1202)
entries = [rng.uniform(20, 70, n) for n in (9, 40, 150)]
declare.function(
    "late-entry",
    late_entry_rate,
    practice=[
        (np.array([60.0, 70.0, 65.0]), np.array([72.0, 75.0, 88.0]), np.array([1, 0, 1])),
        (np.array([0.0, 2.0, 5.0, 1.0]), np.array([3.0, 9.0, 6.0, 8.0]), np.array([0, 0, 1, 0])),
    ],
    hidden=[(t, t + rng.exponential(13, len(t)), rng.binomial(1, 0.6, len(t))) for t in entries],
    forbid=["ll.fit", "ll.analyse"],
    hints=[
        "Each death adds the logarithm of the rate. What does each unit add through its two survival terms?",
        "The estimate is a number of events divided by a total time. Which time were the units seen to be at risk?",
    ],
)


# %% tags=["wrong"]
# The truncation term is missing. A unit was not under observation before it entered.
def late_entry_rate(entry, age, died):
    return np.sum(died) / np.sum(age)


# %% tags=["wrong"]
# You have counted every unit as a death. Survivors add time at risk, but no event.
def late_entry_rate(entry, age, died):
    return len(age) / np.sum(age - entry)


# %% tags=["wrong"]
# The survivors were at risk too. Their time belongs in the total.
def late_entry_rate(entry, age, died):
    return np.sum(died) / np.sum((age - entry) * died)


# %% tags=["alternative"]
def late_entry_rate(entry, age, died):
    return np.mean(died == 1) / (np.mean(age) - np.mean(entry))


# %% [markdown]
# ## 3. A likelihood for bounds
#
# The log-logistic family with shape $\gamma$ and scale $\beta$ has
#
# $$
# S(x) = \frac{1}{1 + (x/\beta)^\gamma}, \qquad f(x) = \frac{\gamma}{x}\,S(x)\,\bigl(1 - S(x)\bigr).
# $$
#
# Write `bounds_loglik(shape, scale, lower, upper)`, its log-likelihood for arrays of bounds like those of the salinity file. Equal bounds are an exact value, a lower bound may be 0, and an upper bound may be `np.inf`. There is no truncation.


# %%
def bounds_loglik(shape, scale, lower, upper):
    """The log-logistic log-likelihood of exact, censored and interval data."""
    ### BEGIN SOLUTION
    above_lower = 1 / (1 + (lower / scale) ** shape)
    above_upper = 1 / (1 + (upper / scale) ** shape)
    exact = lower == upper
    density = shape / lower[exact] * above_lower[exact] * (1 - above_lower[exact])
    return np.sum(np.log(density)) + np.sum(np.log((above_lower - above_upper)[~exact]))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "bounds-loglik",
    bounds_loglik,
    practice=[
        (2.0, 10.0, np.array([5.0, 8.0, 20.0]), np.array([5.0, 12.0, np.inf])),
        (3.0, 30.0, np.array([0.0, 25.0, 15.0, 47.0]), np.array([12.0, 25.0, np.inf, 47.0])),
    ],
    hidden=[
        (1.7, 6.3, np.array([0.0, 2.2, 7.1, 9.0]), np.array([1.5, 2.2, 11.0, np.inf])),
        (4.2, 51.0, np.array([33.0, 40.0, 64.0, 58.5]), np.array([45.0, np.inf, 64.0, 58.5])),
        (0.8, 0.4, np.array([0.07, 0.3, 1.9, 0.0, 0.6]), np.array([0.07, 0.9, np.inf, 0.2, 0.6])),
    ],
    forbid=["ll.fit", "ll.analyse"],
    points=3,
    hints=[
        "The mask `lower == upper` separates the rows that need a density from those that need a probability.",
        "NumPy gives S(0) = 1 and S(inf) = 0 from the formula, so open bounds need no special case.",
    ],
)


# %% tags=["wrong"]
# The exact values are missing from your sum. Each adds the logarithm of its density.
def bounds_loglik(shape, scale, lower, upper):
    between = 1 / (1 + (lower / scale) ** shape) - 1 / (1 + (upper / scale) ** shape)
    return np.sum(np.log(between[lower < upper]))


# %% tags=["wrong"]
# You have treated every interval as right-censored. A finite upper bound is information too.
def bounds_loglik(shape, scale, lower, upper):
    above, exact = 1 / (1 + (lower / scale) ** shape), lower == upper
    return np.sum(np.log(above)) + np.sum(np.log(shape / lower[exact] * (1 - above[exact])))


# %% tags=["alternative"]
def bounds_loglik(shape, scale, lower, upper):
    total = 0.0
    for a, b in zip(lower / scale, upper / scale, strict=True):
        if a == b:
            total += np.log(shape / scale * a ** (shape - 1) / (1 + a**shape) ** 2)
        else:
            total += np.log(1 / (1 + a**shape) - 1 / (1 + b**shape))
    return total


# %% [markdown]
# ## 4. From a file to an estimate
#
# A workshop sends you the made-up records below, with this note: "Status 1 means that the bearing was still running when we last looked. Bearings that broke in the first 200 hours were returned to the supplier and never logged."
#
# Read the file with `ll.read_sample(io.StringIO(records), ...)` and fit a Weibull model that respects the note. Set `bearing_shape` to its shape, and `bearing_median` to the median life of all bearings, logged or not.

# %%
records = """Bearing log
id;hours;status
B01;412,5;0
B02;1.630,0;1
B03;268,0;0
B04;955,5;0
B05;1.210,0;0
B06;740,0;1
B07;331,5;0
B08;1.875,0;0
B09;590,0;0
B10;2.000,0;1
B11;1.044,5;0
B12;224,0;0
B13;1.380,0;1
B14;803,0;0
"""

# %%
### BEGIN SOLUTION
bearings = ll.read_sample(io.StringIO(records), censored="status", left_truncation=200, quiet=True)
bearing_fit = ll.fit(bearings, "weibull")
bearing_shape, bearing_median = bearing_fit.params["shape"], bearing_fit.quantile(0.5)
### END SOLUTION

# %% tags=["author"]
declare.values(
    "bearings",
    "bearing_shape",
    "bearing_median",
    hints=[
        "Read the file with no options first. The message names two options, and the note says which is right.",
        "The second sentence of the note describes left truncation.",
        "`fit.quantile` describes the whole population.",
    ],
)

# %% tags=["wrong"]
# Failures and survivors are swapped. In this file a status of 1 means censored.
swapped = ll.read_sample(io.StringIO(records), event="status", left_truncation=200, quiet=True)
bearing_fit = ll.fit(swapped, "weibull")
bearing_shape, bearing_median = bearing_fit.params["shape"], bearing_fit.quantile(0.5)

# %% tags=["wrong"]
# The early failures never reached the log, so the sample is truncated at 200 hours.
bearing_fit = ll.fit(ll.read_sample(io.StringIO(records), censored="status", quiet=True), "weibull")
bearing_shape, bearing_median = bearing_fit.params["shape"], bearing_fit.quantile(0.5)

# %% tags=["alternative"]
logged = ll.read_sample(io.StringIO(records), "hours", "status", failed=0, quiet=True)
bearing_shape, bearing_scale = ll.fit(logged.truncate(200), "weibull").params.values()
bearing_median = bearing_scale * np.log(2) ** (1 / bearing_shape)

# %% [markdown]
# ## 5. Men and women
#
# The lesson pooled the residents of Channing House. The option `where={"sex": "female"}` of `ll.read_sample` keeps the women, and `"male"` keeps the men. Fit a Weibull model to each group.
#
# The two groups are independent, so their log-likelihoods add, and the pooled Weibull is a special case of this wider model. Set `sex_statistic` to the likelihood ratio statistic $W$ of the pooled model against the wider one, and `sex_df` to its degrees of freedom.

# %%
channing_file = ll.datasets.path("channing_house")

# %%
### BEGIN SOLUTION
pooled, women, men = (
    ll.fit(ll.read_sample(channing_file, where=where, quiet=True), "weibull")
    for where in ({}, {"sex": "female"}, {"sex": "male"})
)
sex_statistic = 2 * (women.loglik + men.loglik - pooled.loglik)
sex_df = 2
### END SOLUTION

# %% tags=["author"]
declare.values(
    "men-and-women",
    "sex_statistic",
    "sex_df",
    atol={"sex_statistic": 0.02},
    hints=[
        "You need three fits: women, men, and everyone.",
        "The degrees of freedom are the number of parameters that the wider model adds.",
    ],
)

# %% tags=["wrong"]
# That is the gain in log-likelihood. W is twice the gain.
sex_statistic = sex_statistic / 2

# %% tags=["wrong"]
# Each group has its own shape and its own scale. Count the parameters of both models.
sex_df = 1

# %% tags=["alternative"]
by_sex = [ll.read_sample(channing_file, where={"sex": s}, quiet=True) for s in ("male", "female")]
sex_df = 4 - 2
aic_gain = ll.fit(ll.datasets.load("channing_house"), "weibull").aic - sum(
    ll.fit(group, "weibull").aic for group in by_sex
)
sex_statistic = round(aic_gain + 2 * sex_df, 2)

# %% [markdown]
# ## 6. What can you report?
#
# An analyst fits three families to 150 flood heights, the largest of which is 6 metres. The heights are independent and complete.
#
# | model | delta AIC | test of fit | against the best | height exceeded with probability 0.001 (95% interval) |
# |---|---|---|---|---|
# | gamma | 0 | p = 0.41 | | 7.1 (6.5 to 7.9) |
# | lognormal | 0.9 | p = 0.33 | p = 0.72 | 9.4 (8.2 to 11.0) |
# | exponential | 85 | p = 0.001 | p < 0.001 | 16.8 (14.4 to 19.8) |
#
# An engineer needs the height in the last column. Set `flood_report` to the letter of the best report.
#
# - `"a"`: It is 7.1, and between 6.5 and 7.9, because the gamma has the lowest AIC.
# - `"b"`: It lies between 6.5 and 19.8, because every model deserves a say.
# - `"c"`: It depends on the model. The data support both 7.1 and 9.4, and heights up to about 11 cannot be ruled out.
# - `"d"`: It is 7.1, because the gamma has a probability of 0.41 of being true, the highest of the three.

# %%
### BEGIN SOLUTION
flood_report = "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "flood-report",
    "flood_report",
    options="abcd",
    hints=["Which models survive their checks? Do those agree on the question that was asked?"],
)

# %% tags=["wrong"]
# That interval assumes the gamma family. The data cannot tell the gamma from the lognormal, which gives a different answer.
flood_report = "a"

# %% tags=["wrong"]
# The exponential is rejected and far behind in AIC, so its answer has no support.
flood_report = "b"

# %% tags=["wrong"]
# A p-value is not the probability that a model is true.
flood_report = "d"

# %% tags=["alternative"]
flood_report = "C"

# %% [markdown]
# ## 7. Your own claims
#
# The next cell draws insurance losses from your student id. Losses below the deductible of 500 were never reported. The policy limit is 8,000, so a value of 8,000 means "8,000 or more".
#
# Fit the lognormal and the Weibull. Set `my_difference` to the Weibull's AIC minus the lognormal's. Set `my_share` to the probability, under the lognormal fit, that a *reported* loss exceeds 20,000.

# %%
my_losses = student_rng(STUDENT_ID, "my-claims").lognormal(7.6, 1.1, size=300)
my_losses = np.minimum(my_losses[my_losses > 500], 8000)

# %%
### BEGIN SOLUTION
my_sample = ll.Sample(my_losses, censored=my_losses == 8000, left_truncation=500)
my_lognormal = ll.fit(my_sample, "lognormal")
my_difference = ll.fit(my_sample, "weibull").aic - my_lognormal.aic
my_share = my_lognormal.sf(20000) / my_lognormal.sf(500)
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-claims",
    "my_difference",
    "my_share",
    atol={"my_difference": 0.02},
    rtol=0.005,
    points=3,
    hints=[
        "Build one `ll.Sample` with both `censored` and `left_truncation`, and fit both families to it.",
        "A reported loss is one that exceeds 500, so `my_share` is a conditional probability.",
    ],
)

# %% tags=["wrong"]
# `my_share` is the probability among all losses. Divide by the probability that a loss is reported.
my_share = my_lognormal.sf(20000)

# %% tags=["wrong"]
# The values at the policy limit are censored, not exact.
my_sample = ll.Sample(my_losses, left_truncation=500)
my_lognormal = ll.fit(my_sample, "lognormal")
my_difference = ll.fit(my_sample, "weibull").aic - my_lognormal.aic
my_share = my_lognormal.sf(20000) / my_lognormal.sf(500)

# %% tags=["wrong"]
# The deductible truncates the sample at 500, and your fits do not allow for it.
my_sample = ll.Sample(my_losses, censored=my_losses == 8000)
my_lognormal = ll.fit(my_sample, "lognormal")
my_difference = ll.fit(my_sample, "weibull").aic - my_lognormal.aic
my_share = my_lognormal.sf(20000) / my_lognormal.sf(500)

# %% tags=["alternative"]
my_bounds = ll.Sample.intervals(my_losses, np.where(my_losses < 8000, my_losses, np.inf))
first, second = (ll.fit(my_bounds.truncate(500), name) for name in ("lognormal", "weibull"))
my_difference = 2 * (first.loglik - second.loglik)
my_share = 1 - first.corrected_cdf(20000)
