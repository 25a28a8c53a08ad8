# %% [markdown]
# # Exercises 1: likelihood
#
# These exercises go with [lesson 1](lesson.ipynb). In each function, `x` is a NumPy array of positive observations.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The same model, by its scale
#
# In terms of its scale $\beta = 1/\lambda$, the exponential density is $f(x;\beta) = e^{-x/\beta}/\beta$. Derive the log-likelihood $\ell(\beta)$ of a sample, and write it for a single number `scale`.
#
# Your function must work for one observation and for thousands, in any unit.


# %% [markdown] tags=["author"]
# One observation has $\log f(x_i;\beta) = -\log\beta - x_i/\beta$. The observations are independent, so their logarithms add:
#
# $$
# \ell(\beta) = -n\log\beta - \frac{1}{\beta}\sum_i x_i .
# $$
#
# We add logarithms because a product of thousands of densities would be rounded to zero.


# %%
def exponential_loglik(scale, x):
    """The log-likelihood of the scale, as one number."""
    ### BEGIN SOLUTION
    return -len(x) * np.log(scale) - np.sum(x) / scale
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "exponential-loglik",
    exponential_loglik,
    cases={
        "a small sample": lambda rng: (rng.uniform(20, 80), rng.exponential(40, rng.randint(3, 7))),
        "a single observation": lambda rng: (rng.uniform(2, 9), rng.exponential(5, 1)),
        "values far below 1": lambda rng: (rng.uniform(0.01, 0.05), rng.exponential(0.02, 6)),
        "thousands of observations": lambda rng: (rng.uniform(20, 80), rng.exponential(40, 3000)),
        "tied values, a thousand times the scale": lambda rng: (
            rng.uniform(0.5, 2),
            np.repeat(rng.uniform(2000, 5000, 2), 2),
        ),
    },
    forbid=["likelab"],
    hints=[
        "Take the logarithm of one density first, and then add over the sample.",
        "The logarithm of 1/scale is minus the logarithm of the scale, and there are n of them.",
        "A product of thousands of densities is rounded to zero. Add logarithms instead.",
    ],
)


# %% tags=["wrong"]
# You have used `scale` as if it were the rate, which is its reciprocal.
def exponential_loglik(scale, x):
    return len(x) * np.log(scale) - scale * np.sum(x)


# %% tags=["wrong"]
# The logarithm of the scale appears only once. Every observation contributes one.
def exponential_loglik(scale, x):
    return -np.log(scale) - np.sum(x) / scale


# %% tags=["wrong"]
# Multiplying the densities fails for a large sample, because the product is rounded to zero.
# Take logarithms first.
def exponential_loglik(scale, x):
    return np.log(np.prod(np.exp(-x / scale) / scale))


# %% tags=["alternative"]
from scipy import stats


def exponential_loglik(scale, x):
    return stats.expon.logpdf(x, scale=scale).sum()


# %% [markdown]
# ## 2. A whole curve at once
#
# Some lifetimes have a much longer tail than the exponential allows. One model for them, a special case of the log-logistic distribution, has the density
#
# $$
# f(x;\beta) = \frac{\beta}{(\beta + x)^2}, \qquad x > 0.
# $$
#
# Write its log-likelihood for an **array** `scales`, and return an array with one value for each scale. This time no total can replace the data, so avoid the broadcasting trap. The scales may be whole numbers, and the sample may be large.


# %% [markdown] tags=["author"]
# Since $\log f(x;\beta) = \log\beta - 2\log(\beta + x)$,
#
# $$
# \ell(\beta) = n\log\beta - 2\sum_i \log(\beta + x_i).
# $$
#
# Every scale must meet every observation. A column of scales plus a row of observations gives that table, and we add along each row.


# %%
def long_tail_loglik(scales, x):
    """An array of log-likelihoods, as long as scales."""
    ### BEGIN SOLUTION
    column = scales[:, np.newaxis]
    return np.sum(np.log(column) - 2 * np.log(column + x), axis=1)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "long-tail-loglik",
    long_tail_loglik,
    cases={
        "more observations than scales": lambda rng: (rng.uniform(1, 30, 3), 9 * rng.pareto(1, 5)),
        "as many scales as observations": lambda rng: (rng.uniform(1, 30, 4), 9 * rng.pareto(1, 4)),
        "scales that are whole numbers": lambda rng: (rng.randint(1, 30, 3), 9 * rng.pareto(1, 4)),
        "values far below 1": lambda rng: (rng.uniform(0.005, 0.03, 3), rng.exponential(0.01, 5)),
        "hundreds of observations": lambda rng: (rng.uniform(10, 90, 3), 40 * rng.pareto(1, 600)),
        "more scales than observations": lambda rng: (rng.uniform(1, 30, 4), 9 * rng.pareto(1, 2)),
    },
    forbid=["likelab"],
    hints=[
        "Make a table with a row for each scale and a column for each observation.",
        "Give `scales` a second axis of length 1 with `np.newaxis`, and tell `np.sum` which axis to add along.",
    ],
)


# %% tags=["wrong"]
# You have added along the wrong axis, which gives one value for each observation.
def long_tail_loglik(scales, x):
    column = scales[:, np.newaxis]
    return np.sum(np.log(column) - 2 * np.log(column + x), axis=0)


# %% tags=["wrong"]
# This is the broadcasting trap: each scale has met only one observation, not the whole sample.
def long_tail_loglik(scales, x):
    return np.sum(np.log(scales) - 2 * np.log(scales + x))


# %% tags=["wrong"]
# The denominator is squared, so its logarithm counts twice.
def long_tail_loglik(scales, x):
    column = scales[:, np.newaxis]
    return np.sum(np.log(column) - np.log(column + x), axis=1)


# %% tags=["wrong"]
# The logarithm of the scale appears only once. Every observation contributes one.
def long_tail_loglik(scales, x):
    return np.log(scales) - 2 * np.sum(np.log(scales[:, np.newaxis] + x), axis=1)


# %% tags=["alternative"]
def long_tail_loglik(scales, x):
    return [np.log(scale / (scale + x) ** 2).sum() for scale in scales]


# %% [markdown]
# ## 3. Score and information for a new model
#
# The Rayleigh distribution describes parts that wear out. Its density is
#
# $$
# f(x;\beta) = \frac{2x}{\beta^2}\, e^{-x^2/\beta^2}, \qquad x > 0.
# $$
#
# On paper, find the log-likelihood, the score and the observed information. Then return the estimate $\hat\beta$ and its standard error $1/\sqrt{j(\hat\beta)}$. Both have short formulas.


# %% [markdown] tags=["author"]
# Write $Q = \sum_i x_i^2$. The log-likelihood is $\ell(\beta) = \sum_i \log(2x_i) - 2n\log\beta - Q/\beta^2$, so the score is
#
# $$
# \ell'(\beta) = -\frac{2n}{\beta} + \frac{2Q}{\beta^3} .
# $$
#
# It is zero at $\hat\beta^2 = Q/n$. The observed information is
#
# $$
# j(\beta) = -\ell''(\beta) = -\frac{2n}{\beta^2} + \frac{6Q}{\beta^4} .
# $$
#
# Putting $Q = n\hat\beta^2$ gives $j(\hat\beta) = 4n/\hat\beta^2$, which is positive, so this is a maximum. The standard error is $1/\sqrt{j(\hat\beta)} = \hat\beta/(2\sqrt{n})$.


# %%
def rayleigh_estimate(x):
    """The pair (estimate, standard error)."""
    ### BEGIN SOLUTION
    root_mean_square = np.sqrt(np.mean(x**2))
    return root_mean_square, root_mean_square / (2 * np.sqrt(len(x)))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "rayleigh",
    rayleigh_estimate,
    returns=["estimate", "standard error"],
    cases={
        "a small sample": lambda rng: rng.uniform(20, 90) * rng.weibull(2, rng.randint(3, 7)),
        "values below 1": lambda rng: 0.3 * rng.weibull(2, rng.randint(3, 9)),
        "a large sample": lambda rng: rng.uniform(200, 900) * rng.weibull(2, rng.randint(100, 300)),
    },
    forbid=["likelab"],
    points=3,
    hints=[
        "The log-likelihood depends on the scale through a logarithm and through the sum of the squared observations.",
        "At the estimate, the sum of squares equals n times the squared scale. Use that to simplify the information.",
    ],
)


# %% tags=["wrong"]
# Your standard error copies the exponential model's formula. This model has its own information.
def rayleigh_estimate(x):
    return np.sqrt(np.mean(x**2)), np.sqrt(np.mean(x**2) / len(x))


# %% tags=["wrong"]
# Your second value is the variance, 1/j. The standard error is its square root.
def rayleigh_estimate(x):
    return np.sqrt(np.mean(x**2)), np.mean(x**2) / (4 * len(x))


# %% tags=["wrong"]
# Your information is half of what it should be. Check the second derivative of each of the two terms.
def rayleigh_estimate(x):
    return np.sqrt(np.mean(x**2)), np.sqrt(np.mean(x**2) / (2 * len(x)))


# %% tags=["wrong"]
# You have estimated the square of the scale. Differentiate with respect to the scale itself.
def rayleigh_estimate(x):
    return np.mean(x**2), np.mean(x**2) / np.sqrt(len(x))


# %% tags=["alternative"]
def rayleigh_estimate(x):
    b = np.linalg.norm(x) / np.sqrt(x.size)
    return [b, (6 * x @ x / b**4 - 2 * x.size / b**2) ** -0.5]


# %% [markdown]
# ## 4. The empirical distribution function
#
# Return the ECDF of the sample `x` at each of the `points`, as an array. The sample may be in any order and may hold ties. So may the points, which may also lie below or above the whole sample.


# %% [markdown] tags=["author"]
# The ECDF at $t$ is the number of observations with $x_i \le t$, divided by $n$. That is the mean of the comparisons `x <= t`, which needs no sorting and counts ties properly. A column of points makes one row of comparisons for each.


# %%
def ecdf(points, x):
    """An array of fractions, as long as points."""
    ### BEGIN SOLUTION
    return np.mean(x <= points[:, np.newaxis], axis=1)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "ecdf",
    ecdf,
    cases={
        "points and sample in any order": lambda rng: (rng.uniform(2, 8, 4), rng.uniform(0, 10, 7)),
        "points equal to tied values": lambda rng: (
            rng.permutation([2.0, 3, 5, 5]),
            rng.permutation([2.0, 2, 5, 5, *rng.randint(1, 8, 4)]),
        ),
        "points beyond both ends of the sample": lambda rng: (
            rng.uniform([0, 3, 10], [1, 7, 20]),
            rng.uniform(2, 9, 6),
        ),
    },
    forbid=["likelab", "scipy.stats.ecdf"],
    hints=["The mean of an array of True and False is the fraction that are True."],
)


# %% tags=["wrong"]
# You count only the values below each point. The ECDF includes those equal to it.
def ecdf(points, x):
    return np.mean(x < points[:, np.newaxis], axis=1)


# %% tags=["wrong"]
# These are counts. The ECDF is a fraction of the sample.
def ecdf(points, x):
    return np.sum(x <= points[:, np.newaxis], axis=1)


# %% tags=["wrong"]
# A binary search needs sorted data, and the sample may be in any order.
def ecdf(points, x):
    return np.searchsorted(x, points, side="right") / len(x)


# %% tags=["alternative"]
def ecdf(points, x):
    return np.searchsorted(np.sort(x), points, side="right") / len(x)


# %% [markdown]
# ## 5. Another aircraft
#
# Here are the hours between air-conditioning failures on a second Boeing 720. Fit the exponential model, by hand or with the toolkit, and set
#
# - `other_rate` to the estimated rate per hour, and `other_se` to its standard error;
# - `other_survival` to the estimated probability of running for more than 100 hours;
# - `other_median` to the median of the fitted distribution.

# %%
other_hours = ll.datasets.load("aircondit").values
print(other_hours)

# %% [markdown] tags=["author"]
# The score $n/\lambda - \sum_i x_i$ is zero at $\hat\lambda = 1/\bar x$. The information is $n/\lambda^2$, so the standard error is $\hat\lambda/\sqrt{n}$. By invariance, the estimate of $S(100)$ is $e^{-100\hat\lambda}$. The median $m$ solves $e^{-\hat\lambda m} = 1/2$, so $m = (\log 2)/\hat\lambda$.

# %%
### BEGIN SOLUTION
other_rate = 1 / other_hours.mean()
other_se = other_rate / np.sqrt(len(other_hours))
other_survival = np.exp(-100 * other_rate)
other_median = np.log(2) / other_rate
### END SOLUTION

# %% tags=["author"]
declare.values(
    "other-aircraft",
    "other_rate",
    "other_se",
    "other_survival",
    "other_median",
    hints=[
        "The table at the end of the lesson has the first two. The others follow by invariance."
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# `other_median` is the median of the data. We want the median of the fitted distribution.
other_median = np.median(other_hours)

# %% tags=["wrong"]
# `other_survival` is the probability of failing within 100 hours, not of lasting longer.
other_survival = 1 - other_survival

# %% tags=["wrong"]
# `other_se` is the standard error of the scale. We want that of the rate.
other_se = other_hours.mean() / np.sqrt(len(other_hours))

# %% tags=["alternative"]
other = ll.fit(other_hours, "exponential")
other_rate = 1 / other.params["scale"]
other_se = other.se["scale"] * other_rate**2
other_survival, other_median = other.sf(100), other.quantile(0.5)

# %% [markdown]
# ## 6. Your own aircraft
#
# The next cell simulates 20 intervals from your student id. Under the exponential model, set
#
# - `my_rate` to the estimate $\hat\lambda$;
# - `my_loglik` to $\ell(\hat\lambda)$;
# - `my_ratio` to $L(0.01)/L(\hat\lambda)$, the likelihood of one failure in 100 hours relative to the best rate.

# %%
my_rng = student_rng(STUDENT_ID, "my-aircraft")
my_hours = my_rng.exponential(60, size=20).round() + 1
while my_hours.mean() > 90:  # so that nobody's best rate is 0.01 itself
    my_hours = my_rng.exponential(60, size=20).round() + 1
print(my_hours)

# %% [markdown] tags=["author"]
# The log-likelihood is $\ell(\lambda) = n\log\lambda - \lambda\sum_i x_i$. At $\hat\lambda = n/\sum_i x_i$ its second term is $-n$, so $\ell(\hat\lambda) = n(\log\hat\lambda - 1)$. The ratio of likelihoods is $\exp\{\ell(0.01) - \ell(\hat\lambda)\}$.

# %%
### BEGIN SOLUTION
my_rate = 1 / my_hours.mean()
my_loglik = len(my_hours) * (np.log(my_rate) - 1)
my_ratio = np.exp(len(my_hours) * np.log(0.01) - 0.01 * my_hours.sum() - my_loglik)
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-aircraft",
    "my_rate",
    "my_loglik",
    "my_ratio",
    points=3,
    hints=["A ratio of likelihoods is the exponential of a difference of log-likelihoods."],
    atol={"my_loglik": 0.01},
    rtol=0.005,
)

# %% tags=["wrong"]
# `my_ratio` is a ratio of log-likelihoods, which has no meaning. We want a ratio of likelihoods.
my_ratio = (len(my_hours) * np.log(0.01) - 0.01 * my_hours.sum()) / my_loglik

# %% tags=["wrong"]
# `my_ratio` is still a difference of log-likelihoods. Undo the logarithm.
my_ratio = np.log(my_ratio)

# %% tags=["wrong"]
# `my_rate` is the mean interval. The rate is its reciprocal.
my_rate = my_hours.mean()

# %% tags=["alternative"]
mine = ll.fit(my_hours, "exponential")
my_rate, my_loglik = 1 / mine.mean, mine.loglik
my_ratio = np.prod(0.01 * np.exp(-0.01 * my_hours) / mine.pdf(my_hours))

# %% [markdown]
# ## 7. What may we say?
#
# For one aircraft, a colleague finds $L(0.02) = 4\,L(0.01)$ under the exponential model, with times in hours. Set `conclusion` to the letter of the one statement that follows.
#
# - `"a"`: The rate is four times as probable to be 0.02 as to be 0.01.
# - `"b"`: The exponential model with rate 0.02 fits these data well.
# - `"c"`: The observed data have four times the density under the rate 0.02 that they have under 0.01.
# - `"d"`: With the times in minutes, and the two rates converted to match, the ratio would no longer be 4.

# %%
### BEGIN SOLUTION
conclusion = "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "conclusion",
    "conclusion",
    options="abcd",
    hints=["Of what is the likelihood a density?"],
    why="The likelihood is the density of the observed data, seen as a function of the rate. So a ratio of 4 says how much better one rate explains these data than the other, and nothing more.",
)

# %% tags=["wrong"]
# A likelihood is not a probability for the parameter. That would need a prior distribution.
conclusion = "a"

# %% tags=["wrong"]
# A ratio compares two rates with each other. Both could fit badly, and only a check against the
# data would show it.
conclusion = "b"

# %% tags=["wrong"]
# A change of unit multiplies both likelihoods by the same constant, which cancels.
conclusion = "d"

# %% tags=["alternative"]
conclusion = "C"

# %% [markdown]
# ## 8. In your own words
#
# A pump failed 16 times in 800 hours. Under the exponential model the estimated rate is 0.020 per hour, with a standard error of 0.005. The likelihood at 0.020 is 22 times the likelihood at 0.010. A colleague writes:
#
# > The rate is 0.020. That is 22 times as probable as 0.010. And since the likelihood has a clear peak, the exponential model is correct.
#
# Reply in about five sentences. Say what the results do support.

# %% [markdown]
# ### BEGIN SOLUTION
# The rate is estimated as 0.020, but the standard error is a quarter of that, so rates such as 0.015 or 0.025 also fit well. The ratio says that these data have 22 times the density under a rate of 0.020 that they have under 0.010. That is evidence for 0.020, but it is not a probability for the rate, which would need a prior. The peak only picks the best exponential distribution, and it would be just as clear if the intervals were not exponential at all. To judge the model, we should plot the fitted distribution function against the ECDF.
# ### END SOLUTION

# %% tags=["author"]
assert round(2**16 * np.exp(-0.01 * 800)) == 22
declare.written(
    "interpret",
    rubric={
        "Treats 0.020 as an estimate, and uses the standard error to say how rough it is.": 1,
        "Reads the ratio as a statement about the data, and not as a probability for the rate.": 1,
        "Says that a maximum does not show a good fit, and names a check.": 1,
    },
)
