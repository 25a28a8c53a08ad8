# %% [markdown]
# # Exercises: the lives of pumps
#
# A small lesson with one exercise of each kind.

# %%
import numpy as np

from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The log-likelihood
#
# Write the exponential log-likelihood $\ell(\lambda) = n\log\lambda - \lambda\sum_i x_i$ for a
# number `rate` and an array `x`.


# %%
def loglik(rate, x):
    """The exponential log-likelihood of the lifetimes x."""
    ### BEGIN SOLUTION
    return len(x) * np.log(rate) - rate * np.sum(x)
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(4021)
declare.function(
    "loglik",
    loglik,
    practice=[(0.5, np.array([1.0, 2.0, 4.5])), (0.02, np.array([30.0, 75.0]))],
    hidden=[(rate, rng.exponential(40, n)) for rate, n in [(0.0317, 7), (0.2113, 30), (1.9, 1)]],
    hints=["Take the logarithm of one density first.", "`np.sum(x)` adds up the lifetimes."],
)


# %% tags=["wrong"]
# This is the negative of the log-likelihood. Optimisers minimise that, but here we want the
# log-likelihood itself.
def loglik(rate, x):
    return rate * np.sum(x) - len(x) * np.log(rate)


# %% tags=["wrong"]
# You have treated `rate` as the scale, which is its reciprocal.
def loglik(rate, x):
    return -len(x) * np.log(rate) - np.sum(x) / rate


# %% tags=["alternative"]
def loglik(rate, x):
    return sum(np.log(rate * np.exp(-rate * value)) for value in x)


# %% [markdown]
# ## 2. The estimate and its standard error
#
# Return the estimate $\hat\lambda = 1/\bar x$ and its standard error $\hat\lambda/\sqrt n$.


# %%
def estimate(x):
    """The pair (rate, se)."""
    ### BEGIN SOLUTION
    rate_estimate = 1 / np.mean(x)
    return rate_estimate, rate_estimate / np.sqrt(len(x))
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(977)
declare.function(
    "estimate",
    estimate,
    returns=["rate", "se"],
    practice=[np.array([1.0, 2.0, 4.5]), np.array([30.0, 75.0])],
    hidden=[rng.exponential(73.19, n) for n in (4, 25, 200)],
    forbid=["ll.fit", "scipy.stats"],
    hints=["The estimate is the number of failures divided by the total time."],
)


# %% tags=["wrong"]
# Your second value is the variance. The standard error is its square root.
def estimate(x):
    return 1 / np.mean(x), 1 / np.mean(x) ** 2 / len(x)


# %% tags=["wrong"]
# These belong to the mean life. The rate is its reciprocal.
def estimate(x):
    return np.mean(x), np.mean(x) / np.sqrt(len(x))


# %% tags=["alternative"]
def estimate(x):
    return np.array([len(x), np.sqrt(len(x))]) / sum(x)


# %% [markdown]
# ## 3. Eight pumps
#
# Eight pumps lasted the hours below. Under the exponential model, estimate the `median` life and
# the probability `survival` that a pump lasts beyond 500 hours.

# %%
hours = np.array([112.0, 640.0, 35.0, 298.0, 871.0, 54.0, 420.0, 187.0])

# %%
### BEGIN SOLUTION
median = np.log(2) * hours.mean()
survival = np.exp(-500 / hours.mean())
### END SOLUTION

# %% tags=["author"]
declare.values("pumps", "median", "survival", hints=["Solve S(x) = 1/2 for the median."])

# %% tags=["wrong"]
# That is the median of the data. We want the median of the fitted model.
median = np.median(hours)

# %% tags=["wrong"]
# That is the probability of failing by 500 hours.
survival = 1 - survival

# %% tags=["alternative"]
rate, _ = estimate(hours)
median, survival = round(-np.log(0.5) / rate, 1), np.exp(-rate) ** 500

# %% [markdown]
# ## 4. What the likelihood says
#
# The likelihood at $\lambda = 0.003$ is twice that at $\lambda = 0.002$. Set `meaning` to the
# letter of the statement that follows.
#
# - `"a"`: The rate is twice as probable to be 0.003 as 0.002.
# - `"b"`: The data have twice the density under the rate 0.003.
# - `"c"`: The rate 0.002 is rejected at the 5% level.

# %%
### BEGIN SOLUTION
meaning = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice("meaning", "meaning", options="abc", hints=["What is the likelihood a density of?"])

# %% tags=["wrong"]
# A likelihood is not a probability for the parameter. That would need a prior.
meaning = "a"

# %% tags=["wrong"]
# A test at 5% needs a likelihood ratio of about 6.8.
meaning = "c"

# %% tags=["alternative"]
meaning = "B"

# %% [markdown]
# ## 5. Your own pumps
#
# The next cell draws 30 lifetimes from your student id. Compute the estimate `my_rate` and the
# maximised log-likelihood `my_loglik`.

# %%
my_hours = student_rng(STUDENT_ID, "my-pumps").exponential(400, size=30).round(1) + 0.1

# %%
### BEGIN SOLUTION
my_rate = 1 / my_hours.mean()
my_loglik = len(my_hours) * (np.log(my_rate) - 1)
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-pumps", "my_rate", "my_loglik", atol={"my_loglik": 0.01}, hints=["Use exercises 1 and 2."]
)

# %% tags=["wrong"]
# `my_rate` is the mean life. The rate is its reciprocal.
my_rate = my_hours.mean()

# %% tags=["wrong"]
# `my_loglik` is the average over the pumps. The log-likelihood is the sum.
my_loglik = np.log(my_rate) - 1

# %% tags=["alternative"]
my_rate, _ = estimate(my_hours)
my_loglik = loglik(my_rate, my_hours)
