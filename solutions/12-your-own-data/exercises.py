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
# Write `power_tail(losses, threshold, level, years)`. The array `losses` holds all the losses of `years` years, small ones included. Fit the power law to those strictly above `threshold`. Return the estimated shape, and the return period in years of a loss above `level`, which is higher than the threshold.


# %% [markdown] tags=["author"]
# Above the threshold $t$, the power law has $S(x) = (t/x)^\gamma$. For $k$ such losses,
#
# $$
# \ell(\gamma) = k\log\gamma - \gamma\sum_i \log(x_i/t) - \sum_i \log x_i ,
# $$
#
# so $\hat\gamma = k/\sum_i \log(x_i/t)$. In $T$ years there were $k/T$ of them a year, and the share $(t/x)^\gamma$ exceed a level $x$. The return period is the reciprocal of that yearly rate, $(T/k)(x/t)^\gamma$.


# %%
def power_tail(losses, threshold, level, years):
    """The pair (shape, return period)."""
    ### BEGIN SOLUTION
    large = losses[losses > threshold]
    shape = len(large) / np.sum(np.log(large / threshold))
    return shape, years / len(large) * (level / threshold) ** shape
    ### END SOLUTION


# %% tags=["author"]
def record(rng, shape, at_threshold, above):
    threshold = rng.randint(2, 20) * 1.0
    multiples = [
        *rng.uniform(0.2, 0.9, 3),
        *[1] * at_threshold,
        *(1.1 + rng.pareto(shape, above).round(1)),
    ]
    level = threshold * rng.uniform(3, 9)
    return threshold * rng.permutation(multiples), threshold, level, rng.randint(4, 20) / 2


declare.function(
    "power-tail",
    power_tail,
    returns=["shape", "return period"],
    cases={
        "losses on both sides of the threshold": lambda rng: record(rng, 2, 0, 5),
        "losses exactly at the threshold": lambda rng: record(rng, 1.5, 2, 5),
        "a very heavy tail": lambda rng: record(rng, 0.5, 0, 8),
        "a level passed many times a year": lambda rng: record(rng, 1.5, 0, 600),
    },
    forbid=["likelab", "scipy.stats"],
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


# %% [markdown] tags=["author"]
# A unit that enters at $t_i$ and is last seen at $x_i$ adds $\log S(x_i) - \log S(t_i)$, and $\log\lambda$ too if it died. With $m$ deaths,
#
# $$
# \ell(\lambda) = m\log\lambda - \lambda\sum_i (x_i - t_i) .
# $$
#
# The derivative is zero at $\hat\lambda = m/\sum_i (x_i - t_i)$: the deaths over the time observed at risk.


# %%
def late_entry_rate(entry, age, died):
    """The maximum likelihood estimate of a constant hazard."""
    ### BEGIN SOLUTION
    return np.sum(died) / np.sum(age - entry)
    ### END SOLUTION


# %% tags=["author"]
def residents(rng, entry_age, died, unit=1):
    entry = unit * entry_age * rng.uniform(0.7, 1.1, len(died))
    return entry, entry + unit * rng.uniform(1, 25, len(died)), rng.permutation(died)


declare.function(
    "late-entry",
    late_entry_rate,
    cases={
        "deaths and survivors": lambda rng: residents(rng, 70, [1, 0, 0, 1, 1]),
        "no survivors": lambda rng: residents(rng, 70, [1, 1, 1]),
        "entry at age 0": lambda rng: residents(rng, 0, [1, 0, 0, 1, 0, 0]),
        "ages far below 1": lambda rng: residents(rng, 70, [1, 0, 1, 1], unit=0.001),
        "no deaths": lambda rng: residents(rng, 70, [0, 0, 0]),
    },
    forbid=["likelab"],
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


# %% [markdown] tags=["author"]
# An exact value contributes $\log f(x)$. A value known to lie between $a$ and $b$ contributes $\log\{S(a) - S(b)\}$. Since $S(0) = 1$ and $S(\infty) = 0$, the second form also covers censoring on the left and on the right.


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
def bounds(rng, size, kinds):
    rows = []
    for kind in rng.permutation(kinds):
        a, b = size * rng.uniform([0.3, 1.3], [1.2, 2.5])
        rows.append(
            {"exact": (a, a), "interval": (a, b), "below": (0, a), "above": (b, np.inf)}[kind]
        )
    return rng.uniform(0.8, 3.5), size * rng.uniform(0.7, 1.4), *np.transpose(rows)


declare.function(
    "bounds-loglik",
    bounds_loglik,
    cases={
        "exact values and intervals": lambda rng: bounds(rng, 10, ["exact", "interval"] * 2),
        "a lower bound of 0": lambda rng: bounds(rng, 30, ["below", "exact", "interval"]),
        "an infinite upper bound": lambda rng: bounds(rng, 30, ["above", "exact", "interval"]),
        "no exact value": lambda rng: bounds(rng, 5, ["below", "interval", "above"]),
        "only exact values, far below 1": lambda rng: bounds(rng, 0.01, ["exact"] * 4),
    },
    forbid=["likelab"],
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

# %% [markdown] tags=["author"]
# A status of 1 is a right-censored life. A bearing is in the log only if it outlived 200 hours, so each term is divided by $S(200)$. The fitted Weibull then describes all bearings, and its median solves $S(m) = 1/2$, so $m = \beta(\log 2)^{1/\gamma}$.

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
    rtol=0.005,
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

# %% [markdown] tags=["author"]
# The wider model has a shape and a scale for each sex, and its maximised log-likelihood is the sum of the two groups'. So $W = 2(\ell_{\text{women}} + \ell_{\text{men}} - \ell_{\text{pooled}})$. It has four parameters against two, which gives 2 degrees of freedom.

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
    rtol=0.005,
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
# - `"b"`: It lies between 6.5 and 19.8, because every model should be included.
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
    why="The gamma and the lognormal both pass their checks, and the data cannot tell them apart. They disagree this far into the tail, so an honest report gives both. The exponential is rejected, so it is left out.",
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
# The next cell draws insurance losses from your student id. Losses below the deductible of 500 were never reported. The policy limit is 8,000, and like the deductible it refers to the whole loss, so a value of 8,000 means "8,000 or more".
#
# Fit the lognormal and the Weibull. Set `my_difference` to the Weibull's AIC minus the lognormal's. Set `my_share` to the probability, under the lognormal fit, that a *reported* loss exceeds 20,000.

# %%
my_losses = student_rng(STUDENT_ID, "my-claims").lognormal(7.6, 1.1, size=300)
my_losses = np.minimum(my_losses[my_losses > 500], 8000)

# %% [markdown] tags=["author"]
# An exact loss contributes $f(x)/S(500)$, and one at the limit $S(8000)/S(500)$. Both families have two parameters, so the difference in AIC is twice the lognormal's lead in log-likelihood. A reported loss exceeds 20,000 with the probability $S(20000)/S(500)$.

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

# %% [markdown]
# ## 8. Your project
#
# This is the project that [lesson 12](lesson.ipynb) describes, with its rubric. Choose a data set, ask one question whose answer is a number, and write a report of 300 to 500 words with one or two figures.
#
# Add code cells here for your analysis, and write the report in the text cell below. If the data are your own, type them into a cell, or hand in the file with this notebook. The grader runs your cells, so keep each one to a few seconds.

# %% [markdown]
# ### BEGIN SOLUTION
# One report that would earn full marks, with its Q-Q plot beside it:
#
# **Question and data.** A weaver wants to know after how many cycles 1% of threads have broken. The data are the cycles to failure of 100 threads at 2.3% strain (Picciotto, 1970). They run from 15 to 829.
#
# **Design.** Every thread was tested until it broke, so no value is censored or truncated, and the likelihood is a product of densities. I assume that the threads are independent and come from one batch.
#
# **Models and checks.** I chose three families before fitting. The Weibull and the gamma are level on AIC, at 1254.4 and 1254.5, and the lognormal is well behind, at 1267.5. A bootstrap Anderson-Darling test rejects the lognormal ($p < 0.001$), but not the Weibull ($p = 0.18$) or the gamma ($p = 0.09$). In the Q-Q plot the three weakest threads, at 15, 20 and 20 cycles, lie nearer to the Weibull line than to the gamma line. The strongest thread lies above both lines, which matters little for this question.
#
# **Answer.** The Weibull model gives 14 cycles, with a 95% profile interval of 8 to 22. The gamma gives 20 cycles, with an interval of 12 to 31. So the answer probably lies between about 8 and 31 cycles, and a cautious weaver should plan for the lower end.
#
# **Limits.** Among 100 threads we expect only one below the 1% point, so the answer rests on the shape of each model's lower tail more than on the data there. That is why two models that fit equally well differ by nearly a half. Neither is known to be true. The result holds for this strain only. Testing many more threads for just 50 cycles would be a cheap way to do better.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "project",
    rubric={
        "Question and data: one question with a number for its answer; the source, unit and size of the data.": 2,
        "Design: how the data were collected, and a likelihood that allows for any censoring, truncation or grouping.": 2,
        "Models and checks: at least three plausible families ranked; a plot and a valid test of fit (or why none applies), read correctly.": 2,
        "Answer: the estimate with an interval, under every model that is not rejected.": 2,
        "Limits: what the answer assumes and what would change it, with no claim that a model is true.": 2,
    },
)
