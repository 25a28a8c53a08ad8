# %% [markdown]
# # Exercises 15: mixtures
#
# These exercises go with [lesson 15](lesson.ipynb). In each function, the data, the weights and the means are NumPy arrays, unless the exercise says otherwise.

# %%
import numpy as np
from scipy import special, stats

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. Extra zeros
#
# A visitor to a lake does not fish at all with probability `p`, a number with $0 \le p < 1$. Otherwise the catch is Poisson with mean `rate`. Return an array with the log-probability of each catch in `x`. Keep every constant.


# %% [markdown] tags=["author"]
# Add over the hidden label. A visitor who does not fish catches nothing, so that component gives probability 1 to zero, and 0 to every other count. Hence
#
# $$
# f(0) = p + (1 - p)e^{-\lambda}, \qquad f(x) = (1 - p)\frac{\lambda^xe^{-\lambda}}{x!} \quad\text{for } x \ge 1 .
# $$
#
# Take the logarithm after adding.


# %%
def inflated_terms(p, rate, x):
    """An array of log-probabilities, one for each catch."""
    ### BEGIN SOLUTION
    return np.log(p * (x == 0) + (1 - p) * stats.poisson.pmf(x, rate))
    ### END SOLUTION


# %% tags=["author"]
def catches(rng, p, x):
    return p * rng.uniform(0.6, 1.4), rng.uniform(0.5, 3), rng.permutation(x)


declare.function(
    "inflated-terms",
    inflated_terms,
    cases={
        "zeros and other counts": lambda rng: catches(rng, 0.3, [0, 0, 1, 2, 5]),
        "no zeros": lambda rng: catches(rng, 0.6, [1, 3, 4, 12]),
        "only zeros": lambda rng: catches(rng, 0.6, [0, 0, 0]),
        "everybody fishes": lambda rng: catches(rng, 0, [0, 1, 2]),
    },
    forbid=["likelab"],
    hints=[
        "There are two ways to catch nothing, and one way to catch three fish.",
        "Add the probabilities of the ways first. Then take the logarithm.",
    ],
)


# %% tags=["wrong"]
# A visitor who fishes can also catch nothing. Add that to the probability of a zero.
def inflated_terms(p, rate, x):
    return np.log(np.where(x == 0, p, (1 - p) * stats.poisson.pmf(x, rate)))


# %% tags=["wrong"]
# Your probabilities add up to more than 1. The Poisson component needs its weight.
def inflated_terms(p, rate, x):
    return np.log(p * (x == 0) + stats.poisson.pmf(x, rate))


# %% tags=["alternative"]
def inflated_terms(p, rate, x):
    zero = np.log(p + (1 - p) * np.exp(-rate))
    return np.where(x == 0, zero, np.log1p(-p) + stats.poisson.logpmf(x, rate))


# %% [markdown]
# ## 2. The E step
#
# A mixture has any number of normal components. Component $k$ has the weight `p[k]`, the mean `mu[k]` and **its own** standard deviation `sigma[k]`. Return the responsibilities, with a row for each value in `x` and a column for each component.
#
# Your function must also be right for a value so far from every mean that all its densities are rounded to zero.


# %% [markdown] tags=["author"]
# By Bayes's rule, $r_{ik} = p_kf_k(x_i)/\sum_j p_jf_j(x_i)$. Apart from a constant, the logarithm of the numerator is
#
# $$
# \log p_k - \log\sigma_k - \frac{(x_i - \mu_k)^2}{2\sigma_k^2} .
# $$
#
# Subtracting one number from a whole row of these changes no share. `softmax` subtracts the largest, so the largest numerator becomes 1 and the total cannot be zero.


# %%
def responsibilities(x, p, mu, sigma):
    """An array with len(x) rows and len(p) columns."""
    ### BEGIN SOLUTION
    logs = np.log(p) + stats.norm.logpdf(x[:, None], mu, sigma)
    return special.softmax(logs, axis=1)
    ### END SOLUTION


# %% tags=["author"]
def normal_mixture(rng, p, n):
    k = len(p)
    return rng.uniform(-2, 2, n), rng.permutation(p), rng.uniform(-2, 2, k), rng.uniform(1, 3, k)


declare.function(
    "responsibilities",
    responsibilities,
    cases={
        "two components": lambda rng: normal_mixture(rng, [0.3, 0.7], 4),
        "three components and three values": lambda rng: normal_mixture(rng, [0.2, 0.3, 0.5], 3),
        "a value far from every mean": lambda rng: (
            np.array([1, rng.uniform(50, 70)]),
            np.array([0.6, 0.4]),
            np.array([0, rng.uniform(0.01, 0.03)]),
            np.ones(2),
        ),
    },
    forbid=["likelab"],
    hints=[
        "`x[:, None]` is a column, so it broadcasts against the arrays of the components.",
        "Work with the logarithm of weight times density. The lesson names a function that turns these into shares.",
    ],
)


# %% tags=["wrong"]
# You have left out the weights. A rare component is less likely to have made any value.
def responsibilities(x, p, mu, sigma):
    return special.softmax(stats.norm.logpdf(x[:, None], mu, sigma), axis=1)


# %% tags=["wrong"]
# Each density has the factor 1/sigma. It cancels only if the components share one sigma.
def responsibilities(x, p, mu, sigma):
    return special.softmax(np.log(p) - ((x[:, None] - mu) / sigma) ** 2 / 2, axis=1)


# %% tags=["wrong"]
# Your columns add up to 1. Each value has one label, so each row should.
def responsibilities(x, p, mu, sigma):
    return special.softmax(np.log(p) + stats.norm.logpdf(x[:, None], mu, sigma), axis=0)


# %% tags=["wrong"]
# Far from every mean your row is all zeros, but it must add up to 1. Work with logarithms.
def responsibilities(x, p, mu, sigma):
    parts = p * stats.norm.pdf(x[:, None], mu, sigma)
    return parts / (parts.sum(axis=1, keepdims=True) + 1e-300)


# %% tags=["alternative"]
def responsibilities(x, p, mu, sigma):
    logs = np.log(p / sigma) - ((x[:, None] - mu) / sigma) ** 2 / 2
    parts = np.exp(logs - logs.max(axis=1, keepdims=True))
    return parts / parts.sum(axis=1, keepdims=True)


# %% [markdown]
# ## 3. One EM step for lifetimes
#
# Lamps come from several factories. A share `p[k]` comes from factory $k$, whose lamps have exponential lives with mean `scale[k]`. We see the lives `x`, but not the factories.
#
# Write $Q$ for this mixture, and derive its M step. Return the new weights and the new means after **one** E step and **one** M step. Keep the components in their order. If you use `stats.expon`, give it the mean by name, as `scale=`.


# %% [markdown] tags=["author"]
# The E step gives $r_{ik}$ in proportion to $(p_k/\beta_k)e^{-x_i/\beta_k}$. With $n_k = \sum_i r_{ik}$,
#
# $$
# Q = \sum_k \Big\{n_k\log p_k - n_k\log\beta_k - \frac{1}{\beta_k}\sum_i r_{ik}x_i\Big\} .
# $$
#
# The first term is highest at $p_k = n_k/n$. The derivative in $\beta_k$ is $-n_k/\beta_k + \sum_i r_{ik}x_i/\beta_k^2$, which is zero at $\beta_k = \sum_i r_{ik}x_i/n_k$.


# %%
def lamp_step(x, p, scale):
    """The pair (array of new weights, array of new means)."""
    ### BEGIN SOLUTION
    r = special.softmax(np.log(p / scale) - x[:, None] / scale, axis=1)
    return r.mean(axis=0), x @ r / r.sum(axis=0)
    ### END SOLUTION


# %% tags=["author"]
def lamps(rng, p, n, unit):
    scale = unit * rng.permutation(3.0 ** np.arange(len(p))) * rng.uniform(0.8, 1.2, len(p))
    return rng.exponential(rng.choice(scale, n)), np.array(p), scale


declare.function(
    "lamp-step",
    lamp_step,
    returns=["new weights", "new means"],
    cases={
        "two factories": lambda rng: lamps(rng, [0.3, 0.7], 6, 100),
        "three factories": lambda rng: lamps(rng, [0.5, 0.2, 0.3], 8, 100),
        "lives below 1": lambda rng: lamps(rng, [0.8, 0.2], 6, 0.01),
    },
    forbid=["likelab", "scipy.optimize"],
    points=3,
    hints=[
        "The E step is that of exercise 2, with exponential densities.",
        "Hold the responsibilities fixed, and differentiate Q with respect to one mean.",
    ],
)


# %% tags=["wrong"]
# Divide each weighted total by the size of its own group, and not by the size of the sample.
def lamp_step(x, p, scale):
    r = special.softmax(np.log(p / scale) - x[:, None] / scale, axis=1)
    return r.mean(axis=0), x @ r / len(x)


# %% tags=["wrong"]
# Your E step lacks the factor of one over the mean in the exponential density.
def lamp_step(x, p, scale):
    r = special.softmax(np.log(p) - x[:, None] / scale, axis=1)
    return r.mean(axis=0), x @ r / r.sum(axis=0)


# %% tags=["alternative"]
def lamp_step(x, p, scale):
    parts = np.array([w * stats.expon.pdf(x, scale=s) for w, s in zip(p, scale, strict=True)])
    shares = parts / parts.sum(axis=0)
    return [row.mean() for row in shares], [np.average(x, weights=row) for row in shares]


# %% [markdown]
# ## 4. What the labels would have told us
#
# A mixture has two known components, and EM has converged to the estimate $\hat p$ of the first one's weight. The array `r` holds that component's responsibility for each observation.
#
# From `r` alone, return the fraction of the information that is missing, and the standard error of $\hat p$.


# %% [markdown] tags=["author"]
# At convergence an EM step changes nothing, so $\hat p$ is the mean of the $r_i$. The score of one observation is $(r_i - p)/\{p(1 - p)\}$, and $j$ is the sum of the squared scores. The complete information is $n/\{p(1 - p)\}$. So
#
# $$
# \rho = 1 - \frac{j\,p(1 - p)}{n} = \frac{\sum_i r_i(1 - r_i)}{np(1 - p)}, \qquad \operatorname{se} = \frac{1}{\sqrt j} = \sqrt{\frac{p(1 - p)}{n(1 - \rho)}} .
# $$


# %%
def weight_precision(r):
    """The pair (fraction missing, standard error)."""
    ### BEGIN SOLUTION
    p = r.mean()
    missing = np.mean(r * (1 - r)) / (p * (1 - p))
    return missing, np.sqrt(p * (1 - p) / (len(r) * (1 - missing)))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "weight-precision",
    weight_precision,
    returns=["fraction missing", "standard error"],
    cases={
        "uncertain labels": lambda rng: rng.uniform(0.1, 0.7, 6),
        "some certain labels": lambda rng: np.r_[0, 1, 1, rng.uniform(0.1, 0.9, 3)],
        "a large sample": lambda rng: rng.beta(0.5, 2, 1000),
    },
    forbid=["likelab"],
    hints=[
        "Which weight would one more M step give?",
        "The observed information is the complete information times the fraction that is not missing.",
    ],
)


# %% tags=["wrong"]
# That standard error is for known labels. Some of their information is missing.
def weight_precision(r):
    variance = r.mean() * (1 - r.mean())
    return 1 - r.var() / variance, np.sqrt(variance / len(r))


# %% tags=["wrong"]
# Your first value is the fraction that we still have. We want the fraction that is missing.
def weight_precision(r):
    variance = r.mean() * (1 - r.mean())
    return r.var() / variance, variance / np.sqrt(len(r) * r.var())


# %% tags=["alternative"]
def weight_precision(r):
    variance = r.mean() * (1 - r.mean())
    j = np.sum(((r - r.mean()) / variance) ** 2)
    return 1 - j * variance / len(r), j**-0.5


# %% [markdown]
# ## 5. Several starts
#
# Fit a mixture of two normal components, each with the known $\sigma = 1$, to the data `x`. Each row of `starts` is a pair of starting means. For every start, the weights begin at one half.
#
# From each start, take exactly `steps` EM steps for the weights and the means. Keep the result whose **final** parameters have the highest log-likelihood. Return its weights and its means, with the component of **lower mean first**.


# %% [markdown] tags=["author"]
# With $\sigma$ known, the M step is $p_k = n_k/n$ and $\mu_k = \sum_i r_{ik}x_i/n_k$. If the data have three groups, two components must join two of them, and each way of joining can be a local maximum. So we compare $\ell = \sum_i\log\sum_k p_kf_k(x_i)$ at the ends of the runs. Exchanging the labels does not change $\ell$, so we sort the means, and put the weights in the same order.


# %%
def best_of_starts(x, starts, steps):
    """The pair (array of weights, array of means)."""
    ### BEGIN SOLUTION
    logliks, results = [], []
    for mu in starts:
        p = np.array([0.5, 0.5])
        for _ in range(steps):
            r = special.softmax(np.log(p) + stats.norm.logpdf(x[:, None], mu), axis=1)
            p, mu = r.mean(axis=0), x @ r / r.sum(axis=0)
        logliks.append(np.log(stats.norm.pdf(x[:, None], mu) @ p).sum())
        order = np.argsort(mu)
        results.append((p[order], mu[order]))
    return results[np.argmax(logliks)]
    ### END SOLUTION


# %% tags=["author"]
def three_groups(rng, starts, steps, gap=6):
    """The best fit joins the two upper groups."""
    x = np.repeat([-1.15 * gap, 0, gap], [4, 3, 4]) + rng.uniform(-0.3, 0.3, 11)
    return rng.permutation(x), gap * np.array(starts, dtype=float), steps


declare.function(
    "best-of-starts",
    best_of_starts,
    returns=["weights", "means"],
    cases={
        "the best start first": lambda rng: three_groups(rng, [[-1, 0.5], [-0.5, 1]], 10),
        "the best start last": lambda rng: three_groups(rng, [[-0.5, 1], [0, 1], [-1, 0.5]], 10),
        "switched labels": lambda rng: three_groups(rng, [[1, 0], [0.5, -1], [0, 1]], 10),
        "overlap, and two steps": lambda rng: three_groups(rng, [[0, 2], [1, -1]], 2, gap=1),
        "a poor start that ends best": lambda rng: three_groups(rng, [[-1, 1], [4, 3]], 1, gap=1),
        "one start and one step": lambda rng: three_groups(rng, [[-1, 2]], 1, gap=1),
    },
    forbid=["likelab", "scipy.optimize"],
    points=3,
    hints=[
        "Begin with the lesson's `em`, and keep sigma at 1. Reset the weights for each start.",
        "`np.argsort` of the means gives an order to use for the means and for the weights.",
    ],
)


# %% tags=["wrong"]
# This is the result of the first start. Another start reaches a higher likelihood.
def best_of_starts(x, starts, steps, best=best_of_starts):
    return best(x, starts[:1], steps)


# %% tags=["wrong"]
# This is the result of the last start. Compare the log-likelihoods, and keep the highest.
def best_of_starts(x, starts, steps, best=best_of_starts):
    return best(x, starts[-1:], steps)


# %% tags=["wrong"]
# Each run begins with the weights of the run before. Set them to one half for every start.
def best_of_starts(x, starts, steps):
    runs, p = [], np.array([0.5, 0.5])
    for mu in starts:
        for _ in range(steps):
            r = special.softmax(np.log(p) + stats.norm.logpdf(x[:, None], mu), axis=1)
            p, mu = r.mean(axis=0), x @ r / r.sum(axis=0)
        runs.append((np.log(stats.norm.pdf(x[:, None], mu) @ p).sum(), p, mu))
    _, p, mu = max(runs, key=lambda run: run[0])
    return p[np.argsort(mu)], np.sort(mu)


# %% tags=["wrong"]
# You compare the log-likelihoods from before the last M step. Use the final parameters.
def best_of_starts(x, starts, steps, best=best_of_starts):
    before = [best(x, [mu], steps - 1) for mu in starts]
    logliks = [np.log(stats.norm.pdf(x[:, None], mu) @ p).sum() for p, mu in before]
    return best(x, [starts[np.argmax(logliks)]], steps)


# %% tags=["alternative"]
def best_of_starts(x, starts, steps):
    def run(a, b, p=0.5):
        for _ in range(steps):
            r = special.expit(special.logit(p) + ((x - b) ** 2 - (x - a) ** 2) / 2)
            p, a, b = r.mean(), np.average(x, weights=r), np.average(x, weights=1 - r)
        return np.log(p * stats.norm.pdf(x, a) + (1 - p) * stats.norm.pdf(x, b)).sum(), p, a, b

    _, p, a, b = max(run(*start) for start in starts)
    return ([p, 1 - p], [a, b]) if a < b else ([1 - p, p], [b, a])


# %% [markdown]
# ## 6. Your own lake
#
# The next cell simulates the catches of 200 visitors from your student id. Fit the zero-inflated model of exercise 1 by maximum likelihood. Set
#
# - `my_p` and `my_rate` to the estimates;
# - `my_w` to the likelihood ratio statistic against a single Poisson distribution;
# - `my_chance` to the estimated probability that a visitor who caught nothing did not fish.

# %%
my_rng = student_rng(STUDENT_ID, "my-lake")
my_catch = my_rng.poisson(my_rng.uniform(1.8, 2.4), 200) * (my_rng.uniform(size=200) > 0.35)
print("visitors who caught 0, 1, 2, ... fish:", np.bincount(my_catch))

# %% [markdown] tags=["author"]
# Maximise the sum of the terms of exercise 1. The null model is Poisson, and its estimate is the sample mean, which is lower than $\hat\lambda$. Then $W$ is twice the difference of the two maxima. The last value is a responsibility: by Bayes's rule it is $p/\{p + (1 - p)e^{-\lambda}\}$.


# %%
### BEGIN SOLUTION
def my_terms(p, rate):
    return np.log(p * (my_catch == 0) + (1 - p) * stats.poisson.pmf(my_catch, rate))


my_fit = ll.fit_likelihood(my_terms, {"p": 0.3, "rate": 2}, {"p": (0, 1), "rate": (0, None)})
my_p, my_rate = my_fit.params["p"], my_fit.params["rate"]
my_w = 2 * (my_fit.loglik - stats.poisson.logpmf(my_catch, my_catch.mean()).sum())
my_chance = my_p / (my_p + (1 - my_p) * np.exp(-my_rate))
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-lake",
    "my_p",
    "my_rate",
    "my_w",
    "my_chance",
    points=4,
    hints=[
        "Use `ll.fit_likelihood` with bounds, or write EM. The null model needs its own fit.",
        "The last value is a responsibility: one way to get a zero, divided by both ways.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# `my_p` is the share of zeros. Some of those visitors fished and caught nothing.
my_p = np.mean(my_catch == 0)

# %% tags=["wrong"]
# `my_w` is the difference of the log-likelihoods. The statistic is twice that.
my_w = my_w / 2

# %% tags=["wrong"]
# `my_w` keeps the mixture's rate in the null model. Estimate the Poisson mean again.
my_w = 2 * (my_fit.loglik - my_terms(0, my_rate).sum())

# %% tags=["alternative"]
my_p, my_rate, zeros = 0.5, 1.0, np.sum(my_catch == 0)
for _ in range(200):
    my_chance = my_p / (my_p + (1 - my_p) * np.exp(-my_rate))
    my_p, my_rate = zeros * my_chance / 200, my_catch.sum() / (200 - zeros * my_chance)
mixed = my_p * (my_catch == 0) + (1 - my_p) * stats.poisson.pmf(my_catch, my_rate)
my_w = 2 * np.log(mixed / stats.poisson.pmf(my_catch, my_catch.mean())).sum()

# %% [markdown]
# ## 7. Four runs of EM
#
# Two normal components, each with its own $\sigma$, are fitted to the lengths of 200 fish. The lengths were measured to the nearest centimetre. Four starts give these results.
#
# | run | weights | means | standard deviations | log-likelihood |
# |:--|:--|:--|:--|--:|
# | 1 | 0.40, 0.60 | 21.3, 33.8 | 3.1, 4.0 | −652.4 |
# | 2 | 0.60, 0.40 | 33.8, 21.3 | 4.0, 3.1 | −652.4 |
# | 3 | 0.07, 0.93 | 34.0, 28.4 | 0.00001, 7.2 | −533.6 |
# | 4 | 0.50, 0.50 | 28.8, 28.8 | 7.1, 7.1 | −675.8 |
#
# Set `verdict` to the letter of the best action.
#
# - `"a"`: Report run 3, because it has the highest likelihood.
# - `"b"`: Report run 1, although another run has a higher likelihood.
# - `"c"`: Report the average of runs 1 and 2, because they are equally good.
# - `"d"`: Report run 4, because runs that disagree show that there is only one group.

# %%
### BEGIN SOLUTION
verdict = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "four-runs",
    "verdict",
    options="abcd",
    hints=["Sketch the density of each run. What would further steps do to run 3?"],
    why="Runs 1 and 2 differ only in their labels. Run 3 is a spike on the fish that were recorded as 34 cm, and its likelihood has no limit. Run 4 is a single normal, and it fits far worse.",
)

# %% tags=["wrong"]
# Look at that run's first standard deviation. What is its likelihood if that shrinks further?
verdict = "a"

# %% tags=["wrong"]
# Work out that average. Its two means are equal, so it loses both peaks.
verdict = "c"

# %% tags=["wrong"]
# Components that start equal stay equal, whatever the data. Compare the log-likelihoods.
verdict = "d"

# %% tags=["alternative"]
verdict = "B"

# %% [markdown]
# ## 8. In your own words
#
# An insurer fits one Poisson distribution, and then a mixture of two, to its drivers' numbers of claims. The report says:
#
# > The likelihood ratio statistic is 19. The mixture has two more parameters, so the chi-square table gives p < 0.001. This proves that there are two types of driver, safe and dangerous.
#
# Reply in about six sentences. Say how the p-value should be found, and what a small one would show.

# %% [markdown]
# ### BEGIN SOLUTION
# The chi-square table does not apply. One Poisson is a mixture with a weight of zero, which is on the boundary, and there the second mean is not identifiable. We should simulate many samples of the same size from the fitted Poisson, fit both models to each, with several starts for the mixture, and see how often the statistic reaches 19. It will probably be rare, but that shows only that a single Poisson is wrong. A risk that varies smoothly between drivers would also give a large statistic. So we should compare the mixture with a negative binomial before we speak of two types.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "two-types",
    rubric={
        "Says why Wilks's theorem fails: a weight on the boundary, or a parameter that is not identifiable.": 1,
        "Describes the bootstrap: simulate from the fitted Poisson, and refit both models each time.": 1,
        "Says that rejecting one Poisson does not prove two types, and names another explanation.": 1,
    },
)
