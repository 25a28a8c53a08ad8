# %% [markdown]
# # Exercises with named cases

# %%
import numpy as np

from likelab.checks import declare, student_rng

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The share that survives
#
# Return the share of the failed units with `weight(x)` strictly above `t`.


# %%
def share(weight, x, failed, t):
    ### BEGIN SOLUTION
    return np.mean(weight(x[failed]) > t)
    ### END SOLUTION


# %% tags=["author"]
def units(rng, n, t):
    factor = rng.randint(2, 9)
    x = np.append([1.0, 5.0, 9.0], rng.uniform(0, 10, n))
    failed = np.append([True] * 3, rng.uniform(size=n) < 0.6)
    return lambda x: factor * x, x, failed, factor * t


declare.function(
    "share",
    share,
    cases={
        "a few units": lambda rng: units(rng, 4, rng.uniform(2, 4)),
        "a tie": lambda rng: units(rng, 4, 5.0),
        "a negative limit": lambda rng: units(rng, 4, -1.0),
        "many units": lambda rng: units(rng, 900, rng.uniform(2, 4)),
    },
    equivalent={"a share lies in [0, 1]": ["abs(result)", "minimum(result, 1)"]},
    hints=["Take the mean of a comparison."],
)


# %% tags=["wrong"]
# You have counted the units that did not fail.
def share(weight, x, failed, t):
    return np.mean(weight(x) > t)


# %% tags=["wrong"]
# That is a count.
def share(weight, x, failed, t):
    return np.sum(weight(x[failed]) > t)


# %% tags=["alternative"]
def share(weight, x, failed, t):
    return 1 - np.mean(weight(x)[failed] <= t)


# %% [markdown]
# ## 2. Four numbers

# %%
### BEGIN SOLUTION
near_one, two, small, negative, verdict = 1.05, 2.0, 0.04, -3.1, "b"
### END SOLUTION

# %% tags=["author"]
declare.values(
    "numbers",
    "near_one",
    "two",
    "small",
    "negative",
    "verdict",
    atol={"small": 0.0002, "negative": 0.01},
    options={"verdict": "abc"},
    why="Because the interval holds zero.",
    hints=["Read them off."],
)

# %% tags=["wrong"]
# Both come from the other model.
near_one, two = 7.0, 3.0

# %% tags=["wrong"]
# The interval holds zero.
verdict = "a"

# %% tags=["alternative"]
near_one, two, small, negative, verdict = 1.05, 2, 0.04, -3.1, "B"

# %% [markdown]
# ## 3. Your own sample

# %%
my_hours = student_rng(STUDENT_ID, "my-hours").exponential(40, size=20)

# %%
### BEGIN SOLUTION
my_mean, my_largest = my_hours.mean(), my_hours.max()
### END SOLUTION

# %% tags=["author"]
declare.own_sample("my-hours", "my_mean", "my_largest", hints=["Use NumPy."])

# %% tags=["wrong"]
# That is the total.
my_mean = my_hours.sum()

# %% tags=["wrong"]
# That is the smallest.
my_largest = my_hours.min()

# %% tags=["alternative"]
my_mean, my_largest = sum(my_hours) / 20, max(my_hours)
