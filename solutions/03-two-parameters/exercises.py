# %% [markdown]
# # Exercises 3: two parameters
#
# These exercises go with [lesson 3](lesson.ipynb). In each function, `x` is a NumPy array of positive observations. It may be in any unit, and may be long. Keep every constant in your log-likelihoods.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. From a survival function to a log-likelihood
#
# The log-logistic distribution is a rival to the Weibull whose hazard can rise and then fall. Its survival function is
#
# $$
# S(x) = \frac{1}{1 + (x/\beta)^\gamma}, \qquad x > 0.
# $$
#
# Find its density $f = -S'$, and write the log-likelihood for one `shape` $\gamma$ and one `scale` $\beta$.


# %% [markdown] tags=["author"]
# Put $z = x/\beta$, so that $S = (1 + z^\gamma)^{-1}$. By the chain rule,
#
# $$
# f(x) = -S'(x) = \frac{\gamma}{\beta}\,\frac{z^{\gamma-1}}{(1 + z^\gamma)^2} .
# $$
#
# Each observation therefore adds $\log(\gamma/\beta) + (\gamma - 1)\log z - 2\log(1 + z^\gamma)$.


# %%
def loglogistic_loglik(shape, scale, x):
    """The log-likelihood, as one number."""
    ### BEGIN SOLUTION
    z = x / scale
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - 2 * np.log1p(z**shape))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "loglogistic-loglik",
    loglogistic_loglik,
    cases={
        "a shape above 1": lambda rng: (
            rng.uniform(1.3, 4),
            rng.uniform(4, 12),
            rng.lognormal(2, 1, 5),
        ),
        "a shape below 1": lambda rng: (
            rng.uniform(0.4, 0.9),
            rng.uniform(20, 90),
            rng.lognormal(4, 2, 5),
        ),
        "values far below 1": lambda rng: (
            rng.uniform(2, 3),
            rng.uniform(0.01, 0.03),
            rng.lognormal(-4, 0.5, 5),
        ),
        "hundreds of observations": lambda rng: (
            rng.uniform(1.3, 3),
            rng.uniform(40, 70),
            rng.lognormal(4, 1, 600),
        ),
        "tied values in the billions": lambda rng: (
            rng.uniform(1.3, 3),
            rng.uniform(1e10, 4e10),
            np.repeat(rng.uniform(2e9, 9e10, 3), [2, 1, 2]),
        ),
    },
    forbid=["likelab", "scipy.stats"],
    hints=[
        "Use the chain rule. The derivative of the power of x/scale is the Weibull hazard of the lesson.",
        "The density is that hazard times the square of S.",
    ],
)


# %% tags=["wrong"]
# Differentiating a reciprocal squares the denominator, so its logarithm counts twice.
def loglogistic_loglik(shape, scale, x):
    z = x / scale
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - np.log1p(z**shape))


# %% tags=["wrong"]
# The chain rule also gives a factor of 1/scale, which you have lost.
def loglogistic_loglik(shape, scale, x):
    z = x / scale
    return np.sum(np.log(shape) + (shape - 1) * np.log(z) - 2 * np.log1p(z**shape))


# %% tags=["wrong"]
# You have added the logarithms of the survival function. Exact values contribute their density.
def loglogistic_loglik(shape, scale, x):
    return -np.sum(np.log1p((x / scale) ** shape))


# %% tags=["alternative"]
def loglogistic_loglik(shape, scale, x):
    survival = 1 / (1 + (x / scale) ** shape)
    return np.log(shape / x * survival * (1 - survival)).sum()


# %% [markdown]
# ## 2. The Weibull profile
#
# Return the profile log-likelihood $\ell_p(\gamma)$ of the Weibull model at one `shape`. No optimiser is needed.


# %% [markdown] tags=["author"]
# The Weibull log-likelihood is
#
# $$
# \ell(\gamma, \beta) = n\log\gamma - n\log\beta^\gamma + (\gamma - 1)\sum_i \log x_i - \beta^{-\gamma}\sum_i x_i^\gamma .
# $$
#
# Its derivative in $\beta$ is zero when $\beta^\gamma$ equals $M$, the mean of the $x_i^\gamma$. The last term is then $-n$, and
#
# $$
# \ell_p(\gamma) = n\{\log(\gamma/M) - 1\} + (\gamma - 1)\sum_i \log x_i .
# $$


# %%
def weibull_profile(shape, x):
    """The highest log-likelihood that any scale gives with this shape."""
    ### BEGIN SOLUTION
    return len(x) * (np.log(shape / np.mean(x**shape)) - 1) + (shape - 1) * np.sum(np.log(x))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "weibull-profile",
    weibull_profile,
    cases={
        "a shape above 1": lambda rng: (rng.uniform(1.3, 4), 23 * rng.weibull(1.4, 5)),
        "a shape below 1": lambda rng: (rng.uniform(0.4, 0.9), 70 * rng.weibull(0.8, 5)),
        "values far below 1": lambda rng: (rng.uniform(1.3, 3), 0.02 * rng.weibull(2, 5)),
        "hundreds of observations": lambda rng: (rng.uniform(1.2, 3), 50 * rng.weibull(1.5, 600)),
        "tied values in the billions": lambda rng: (
            rng.uniform(1.3, 3),
            np.repeat(rng.uniform(2e9, 9e10, 3), [2, 1, 2]),
        ),
    },
    forbid=["likelab"],
    hints=["Compute the best scale for this shape, and put both into the log-likelihood."],
)


# %% tags=["wrong"]
# You use the sample mean as the scale. That is the best scale only when the shape is 1.
def weibull_profile(shape, x):
    z = x / np.mean(x)
    return np.sum(np.log(shape / np.mean(x)) + (shape - 1) * np.log(z) - z**shape)


# %% tags=["wrong"]
# Your scale is the mean of the powers. It still has to be raised to the power 1/shape.
def weibull_profile(shape, x):
    scale = np.mean(x**shape)
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(x / scale) - (x / scale) ** shape)


# %% tags=["wrong"]
# You have dropped a constant: the sum of the logarithms is multiplied by shape - 1, not by shape.
def weibull_profile(shape, x):
    return len(x) * (np.log(shape / np.mean(x**shape)) - 1) + shape * np.sum(np.log(x))


# %% tags=["alternative"]
from scipy import stats


def weibull_profile(shape, x):
    return stats.weibull_min.logpdf(x, shape, scale=np.mean(x**shape) ** (1 / shape)).sum()


# %% [markdown]
# ## 3. A Weibull fitter of your own
#
# Return the maximum likelihood estimates of the Weibull shape and scale. Solve the profile equation, or maximise the profile or the log-likelihood itself, as you prefer. You may use `scipy.optimize`. In every sample that we try, the estimated shape is between 0.2 and 20.


# %% [markdown] tags=["author"]
# Differentiate the profile of exercise 2, and divide by $n$:
#
# $$
# \frac{1}{\gamma} + \frac{1}{n}\sum_i \log x_i - \frac{\sum_i x_i^\gamma \log x_i}{\sum_i x_i^\gamma} = 0 .
# $$
#
# The last fraction is a weighted mean of the $\log x_i$, and grows with $\gamma$. So the left side falls, and has only one root, $\hat\gamma$. Then $\hat\beta = M^{1/\hat\gamma}$, where $M$ is the mean of the $x_i^{\hat\gamma}$.


# %%
def weibull_estimate(x):
    """The pair (shape, scale)."""
    ### BEGIN SOLUTION
    from scipy.optimize import brentq

    def profile_score(shape):
        return 1 / shape + np.mean(np.log(x)) - np.average(np.log(x), weights=x**shape)

    shape = brentq(profile_score, 0.2, 20.0)
    return shape, np.mean(x**shape) ** (1 / shape)
    ### END SOLUTION


# %% tags=["author"]
def lifetimes(rng, shape, scale):
    """One value from each of 12 equally likely ranges, so that the estimates stay near these."""
    p = (rng.permutation(12) + rng.uniform(0.2, 0.8, 12)) / 12
    return scale * (-np.log(p)) ** (1 / shape)


declare.function(
    "weibull-estimate",
    weibull_estimate,
    returns=["shape", "scale"],
    cases={
        "a shape between 1 and 4": lambda rng: lifetimes(
            rng, rng.uniform(1.3, 3), rng.uniform(5, 60)
        ),
        "a shape below 1": lambda rng: lifetimes(rng, rng.uniform(0.28, 0.6), rng.uniform(0.5, 2)),
        "a shape above 10": lambda rng: lifetimes(rng, rng.uniform(11, 15), rng.uniform(5, 60)),
        "values below 1": lambda rng: lifetimes(rng, rng.uniform(1.5, 3), rng.uniform(0.3, 0.5)),
    },
    rtol=0.005,
    forbid=[
        "ll.fit",
        "ll.families",
        "scipy.stats.weibull_min.fit",
        "scipy.stats.rv_continuous.fit",
        "scipy.stats.fit",
    ],
    points=3,
    hints=[
        "Inside your function, define the left side of the profile equation as a function of the shape.",
        "It changes sign between 0.2 and 20. Once you have its root, the scale has a formula.",
    ],
)


# %% tags=["wrong"]
# Your shape is right, but your scale is the sample mean. The best scale depends on the shape.
def weibull_estimate(x, solve=weibull_estimate):
    return solve(x)[0], np.mean(x)


# %% tags=["wrong"]
# Your shape is right, but your scale has not been raised to the power 1/shape.
def weibull_estimate(x, solve=weibull_estimate):
    shape = solve(x)[0]
    return shape, np.mean(x**shape)


# %% tags=["alternative"]
from scipy import optimize
from scipy.stats import weibull_min


def weibull_estimate(x):
    def loss(g):
        return -weibull_min.logpdf(x, g, scale=np.mean(x**g) ** (1 / g)).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.2, 20)).x
    return best, np.mean(x**best) ** (1 / best)


# %% [markdown]
# ## 4. Reading an information matrix
#
# Given a 2 by 2 observed `information` matrix at the estimate, return the two standard errors and the correlation between the two estimates.


# %% [markdown] tags=["author"]
# The covariance matrix is the inverse of the information. Call the diagonal entries of the information $a$ and $c$, and the other one $b$. With $D = ac - b^2$, the variances are $c/D$ and $a/D$, and the covariance is $-b/D$. So the correlation is $-b/\sqrt{ac}$. The first variance exceeds $1/a$ unless $b = 0$: that is the price of not knowing the other parameter.


# %%
def uncertainty(information):
    """The triple (first standard error, second standard error, correlation)."""
    ### BEGIN SOLUTION
    covariance = np.linalg.inv(information)
    first, second = np.sqrt(np.diag(covariance))
    return first, second, covariance[0, 1] / (first * second)
    ### END SOLUTION


# %% tags=["author"]
def matrix(rng, first, second, lean):
    a, c = rng.uniform(0.5, 1.5, 2) * [first, second]
    return np.array([[a, lean * np.sqrt(a * c)], [lean * np.sqrt(a * c), c]])


declare.function(
    "uncertainty",
    uncertainty,
    returns=["first standard error", "second standard error", "correlation"],
    cases={
        "positively correlated estimates": lambda rng: matrix(rng, 2, 9, -rng.uniform(0.3, 0.9)),
        "negatively correlated estimates": lambda rng: matrix(rng, 0.3, 5, rng.uniform(0.3, 0.9)),
        "uncorrelated estimates": lambda rng: matrix(rng, 4, 1, 0),
        "parameters of very different sizes": lambda rng: matrix(
            rng, 50, 1e-14, rng.uniform(-0.8, 0.8)
        ),
    },
    hints=[
        "Find the covariance matrix first.",
        "A correlation is a covariance divided by both standard errors.",
    ],
)


# %% tags=["wrong"]
# You took the diagonal before inverting. Those standard errors treat the other parameter as known.
def uncertainty(information):
    first, second = np.diag(information) ** -0.5
    return first, second, -information[0, 1] * first * second


# %% tags=["wrong"]
# `1 / information` inverts each entry by itself. You need the inverse of the matrix.
def uncertainty(information):
    covariance = 1 / information
    first, second = np.sqrt(np.diag(covariance))
    return first, second, covariance[0, 1] / (first * second)


# %% tags=["wrong"]
# Your third value is the covariance. A correlation has no units.
def uncertainty(information):
    covariance = np.linalg.inv(information)
    return *np.sqrt(np.diag(covariance)), covariance[0, 1]


# %% tags=["alternative"]
def uncertainty(information):
    (a, b), (_, c) = information
    return np.sqrt(c / (a * c - b * b)), np.sqrt(a / (a * c - b * b)), -b / np.sqrt(a * c)


# %% [markdown]
# ## 5. Does yarn wear out?
#
# A hundred lengths of yarn were stretched again and again, and `cycles` holds the number of cycles until each broke. Fit the Weibull model, with the toolkit if you like, and set
#
# - `yarn_shape` to the estimated shape;
# - `yarn_interval` to the pair of ends of its 95% profile interval;
# - `yarn_w` to the likelihood ratio statistic $W$ for $H_0: \gamma = 1$;
# - `yarn_hazard` to `"rises"` or `"falls"` if the test rejects a constant hazard at the 5% level, and to `"unclear"` if it does not.

# %%
cycles = ll.datasets.load("yarn").values

# %% [markdown] tags=["author"]
# A Weibull with shape 1 is an exponential, so the best fit under $H_0$ is the exponential fit, with a scale of its own. $W$ is twice the difference of the two maximised log-likelihoods, and is compared with 3.84. The profile interval holds the shapes that this test would not reject.

# %%
### BEGIN SOLUTION
yarn = ll.fit(cycles, "weibull")
yarn_shape = yarn.params["shape"]
yarn_interval = yarn.interval("shape", method="profile")
yarn_w = 2 * (yarn.loglik - ll.fit(cycles, "exponential").loglik)
yarn_hazard = "rises"
### END SOLUTION

# %% tags=["author"]
declare.values(
    "yarn",
    "yarn_shape",
    "yarn_interval",
    "yarn_w",
    "yarn_hazard",
    options={"yarn_hazard": ["rises", "falls", "unclear"]},
    hints=[
        "A fit has `params`, `loglik` and `interval`. The best model with shape 1 is the fitted exponential."
    ],
    why="The whole interval lies above 1, and W is far beyond 3.84. So a constant hazard is rejected, and the yarn wears out.",
    rtol=0.005,
)

# %% tags=["wrong"]
# `yarn_w` is the difference of the log-likelihoods. W is twice that.
yarn_w = yarn_w / 2

# %% tags=["wrong"]
# In `yarn_w` the scale stays at its Weibull estimate. Under the hypothesis it must be fitted again.
yarn_w = 2 * (yarn.loglik - yarn.loglik_at(shape=1))

# %% tags=["wrong"]
# `yarn_interval` is the Wald interval. We want the profile interval.
yarn_interval = yarn.interval("shape", method="wald")

# %% tags=["alternative"]
yarn_shape = weibull_estimate(cycles)[0]
yarn_interval = np.round(ll.fit(cycles, "weibull").interval("shape", method="profile"), 4)
yarn_w = 2 * (weibull_profile(yarn_shape, cycles) - weibull_profile(1, cycles))
yarn_hazard = "Rises"

# %% [markdown]
# ## 6. Your own pumps
#
# The next cell simulates the lifetimes of 30 pumps from your student id. Under the Weibull model, set
#
# - `my_shape` to the estimated shape, and `my_se` to its standard error;
# - `my_w` to the likelihood ratio statistic for the hypothesis that the shape is **2**, which would make the hazard proportional to age.

# %%
my_rng = student_rng(STUDENT_ID, "my-pumps")
my_lives = (500 * my_rng.weibull(1.3, size=30)).round() + 1
while my_lives.std() < 0.85 * my_lives.mean():  # so that everyone's sample is widely spread
    my_lives = (500 * my_rng.weibull(1.3, size=30)).round() + 1
print(my_lives)

# %% [markdown] tags=["author"]
# The standard error comes from the inverse of the whole information matrix, as in exercise 4. Under the hypothesis the scale is fitted again with the shape held at 2, which is what the profile does. So $W = 2\{\ell_p(\hat\gamma) - \ell_p(2)\}$.

# %%
### BEGIN SOLUTION
pumps = ll.fit(my_lives, "weibull")
my_shape, my_se = pumps.params["shape"], pumps.se["shape"]
my_w = 2 * (pumps.loglik - pumps.profile("shape", 2.0))
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-pumps",
    "my_shape",
    "my_se",
    "my_w",
    atol={"my_w": 0.005},
    points=3,
    hints=["W compares two heights of the profile log-likelihood, which you wrote in exercise 2."],
    rtol=0.005,
)

# %% tags=["wrong"]
# `my_w` tests a shape of 1. The hypothesis here is a shape of 2.
my_w = 2 * (pumps.loglik - pumps.profile("shape", 1.0))

# %% tags=["wrong"]
# `my_w` is the Wald statistic. We want the likelihood ratio statistic.
my_w = ((my_shape - 2) / my_se) ** 2

# %% tags=["wrong"]
# `my_se` comes from one entry of the information. Invert the whole matrix first.
my_se = pumps.information[0, 0] ** -0.5

# %% tags=["wrong"]
# In `my_w` the scale stays at its free estimate. Under the hypothesis it must be fitted again.
my_w = 2 * (pumps.loglik - pumps.loglik_at(shape=2))

# %% tags=["alternative"]
my_shape = weibull_estimate(my_lives)[0]
my_se = uncertainty(ll.fit(my_lives, "weibull").information)[0]
my_w = 2 * (weibull_profile(my_shape, my_lives) - weibull_profile(2, my_lives))

# %% [markdown]
# ## 7. What do you tell the engineer?
#
# Eight gearboxes give a Weibull shape of 1.5, with a 95% profile interval from 0.8 to 2.5. The test of $\gamma = 1$ has $p = 0.2$. Set `report` to the letter of the fairest summary.
#
# - `"a"`: Gearboxes do not wear out, since the test does not reject a constant hazard.
# - `"b"`: These data cannot settle it. They allow a constant hazard, and they also allow strong wear.
# - `"c"`: There is a 20% probability that the hazard is constant.
# - `"d"`: Gearboxes wear out, since the Weibull log-likelihood is higher than the exponential one.

# %%
### BEGIN SOLUTION
report = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "report",
    "report",
    options="abcd",
    hints=["Which shapes does the interval contain?"],
    why="The interval holds 1, and it also holds 2.5. Eight gearboxes are too few to tell no wear from strong wear, and a fair report says so.",
)

# %% tags=["wrong"]
# Not rejected is not the same as true. The test would not reject a shape of 2 either.
report = "a"

# %% tags=["wrong"]
# A p-value is a probability about the data, computed as if the hypothesis were true. It is not
# the probability of the hypothesis.
report = "c"

# %% tags=["wrong"]
# The Weibull family contains the exponential, so its log-likelihood is never the lower one.
report = "d"

# %% tags=["alternative"]
report = "B"

# %% [markdown]
# ## 8. In your own words
#
# A Weibull model is fitted to the lives of 40 bearings. The estimated shape is 1.9, with a 95% profile interval of 1.5 to 2.4. A test of the catalogue's shape, 2, gives $p = 0.67$. The maintenance manager asks: "Is an old bearing more likely to fail than a new one? And have you proved the catalogue right?"
#
# Answer in about five sentences, for a reader who knows no statistics.

# %% [markdown]
# ### BEGIN SOLUTION
# Yes, the data point clearly to wear. A shape of 1 would mean that age makes no difference, and every shape in our interval is well above 1, which means that the risk of failure grows with age. We have not proved the catalogue right. Its value of 2 agrees with the data, but so does any value from about 1.5 to 2.4. Both answers assume that the Weibull model describes these bearings, which we should check with a plot.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Links a shape above 1 to a risk that grows with age, and notes that the interval excludes 1.": 1,
        "Says that the shape 2 agrees with the data but is not proved, since other shapes agree too.": 1,
        "Uses words that the manager can follow, and mentions that the Weibull model is assumed.": 1,
    },
)
