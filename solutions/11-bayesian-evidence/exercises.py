# %% [markdown]
# # Exercises 11: Bayesian evidence
#
# These exercises go with [lesson 11](lesson.ipynb). As there, $q$ is the posterior density, $q^*$ is its highest value under the hypothesis, and the e-value is the posterior probability that $q \le q^*$.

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
# ## 1. A posterior without a grid
#
# The lifetimes `x` are exponential with rate $\lambda$. The prior is gamma with shape $\gamma_0$ and scale $\beta_0$, given as `a` and `s`, so $\pi(\lambda) \propto \lambda^{\gamma_0-1}e^{-\lambda/\beta_0}$. Multiply it by the likelihood, and you will find that the posterior is again a gamma density. Return its `(shape, scale)`.


# %% [markdown] tags=["author"]
# The likelihood is $\lambda^n \exp(-\lambda\sum_i x_i)$. Multiplying by the prior,
#
# $$
# q(\lambda) \propto \lambda^{\gamma_0 + n - 1}\exp\{-\lambda(1/\beta_0 + \sum_i x_i)\} .
# $$
#
# This has the form of the prior, with the shape $\gamma_0 + n$ and the scale $1/(1/\beta_0 + \sum_i x_i)$.


# %%
def gamma_posterior(a, s, x):
    """The (shape, scale) of the posterior of an exponential rate."""
    ### BEGIN SOLUTION
    return a + len(x), 1 / (1 / s + np.sum(x))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "posterior",
    gamma_posterior,
    returns=["shape", "scale"],
    cases={
        "a few lifetimes, with ties": lambda rng: (
            rng.uniform(1.5, 4),
            rng.uniform(0.05, 0.6),
            np.repeat(rng.exponential(3, 2), 2),
        ),
        "a single lifetime": lambda rng: (
            rng.uniform(0.3, 3),
            rng.uniform(2, 9),
            rng.exponential(3, 1),
        ),
        "a vague prior and short lifetimes": lambda rng: (
            0.01,
            100.0,
            rng.exponential(0.05, rng.randint(2, 6)),
        ),
    },
    hints=[
        "The likelihood is rate**n * exp(-rate * sum(x)).",
        "Collect the powers of the rate, then the terms in the exponent, and compare with the prior.",
    ],
)


# %% tags=["wrong"]
# Your second value multiplies the rate in the exponent. The scale divides it.
def gamma_posterior(a, s, x):
    return a + len(x), 1 / s + np.sum(x)


# %% tags=["wrong"]
# The prior's exponent divides the rate by `s`. You have multiplied by it.
def gamma_posterior(a, s, x):
    return a + len(x), 1 / (s + np.sum(x))


# %% tags=["wrong"]
# Your first value is the power of the rate, which is one less than the shape.
def gamma_posterior(a, s, x):
    return a + len(x) - 1, 1 / (1 / s + np.sum(x))


# %% tags=["alternative"]
def gamma_posterior(a, s, x):
    for value in x:
        a, s = a + 1, s / (1 + s * value)
    return a, s


# %% [markdown]
# ## 2. A mixture that shares its mean and variance
#
# Return the log-likelihood of the data `x` under the mixture $p f_{\text{lognormal}} + (1 - p) f_{\text{gamma}}$, in which both parts have the mean $M$ and the variance $V$, given as `m` and `v`. The lesson's table gives their parameters. The weight `p` may be 0 or 1, and the sample may be large. The two log-densities are written for you.


# %%
def lognormal_logpdf(x, mu, sigma):
    return -np.log(x * sigma * np.sqrt(2 * np.pi)) - (np.log(x) - mu) ** 2 / (2 * sigma**2)


def gamma_logpdf(x, shape, scale):
    return shape * np.log(x / scale) - x / scale - np.log(x) - special.gammaln(shape)


# %% [markdown] tags=["author"]
# A lognormal has $M = \exp(\mu + \sigma^2/2)$ and $V/M^2 = \exp(\sigma^2) - 1$. So $\sigma^2 = \log(1 + V/M^2)$ and $\mu = \log M - \sigma^2/2$. A gamma has $M = \gamma\beta$ and $V = \gamma\beta^2$, so $\gamma = M^2/V$ and $\beta = V/M$. Each observation has the mixture's density, so we mix first, and then take logarithms and add.


# %%
def mixture_loglik(m, v, p, x):
    """The log-likelihood of the lognormal-gamma mixture with lognormal weight p."""
    ### BEGIN SOLUTION
    r = np.log(1 + v / m**2)
    lognormal = np.exp(lognormal_logpdf(x, np.log(m) - r / 2, np.sqrt(r)))
    gamma = np.exp(gamma_logpdf(x, m**2 / v, v / m))
    return np.sum(np.log(p * lognormal + (1 - p) * gamma))
    ### END SOLUTION


# %% tags=["author"]
def mixed(rng, mean, p, n):
    m = mean * rng.uniform(0.8, 1.2)
    return m, m**2 * rng.uniform(0.3, 0.8), p, rng.gamma(3, mean / 3, n)


declare.function(
    "mixture",
    mixture_loglik,
    cases={
        "a weight between 0 and 1": lambda rng: mixed(rng, 40, rng.uniform(0.1, 0.9), 5),
        "a weight of 0": lambda rng: mixed(rng, 5, 0.0, 3),
        "a weight of 1": lambda rng: mixed(rng, 5, 1.0, 3),
        "values far below 1": lambda rng: mixed(rng, 0.02, rng.uniform(0.1, 0.9), 5),
        "hundreds of observations": lambda rng: mixed(rng, 200, rng.uniform(0.1, 0.9), 600),
    },
    points=3,
    forbid=["likelab"],
    hints=[
        "Find mu, sigma, shape and scale from m and v first.",
        "Mix the two densities at each observation. Only then take logarithms and add.",
    ],
)


# %% tags=["wrong"]
# You have mixed the log-densities. A mixture adds the densities themselves.
def mixture_loglik(m, v, p, x):
    r = np.log(1 + v / m**2)
    lognormal = lognormal_logpdf(x, np.log(m) - r / 2, np.sqrt(r))
    return np.sum(p * lognormal + (1 - p) * gamma_logpdf(x, m**2 / v, v / m))


# %% tags=["wrong"]
# The quantity log(1 + V/M²) is the variance of log X, and `sigma` is its square root.
def mixture_loglik(m, v, p, x):
    r = np.log(1 + v / m**2)
    lognormal = np.exp(lognormal_logpdf(x, np.log(m) - r / 2, r))
    return np.sum(np.log(p * lognormal + (1 - p) * np.exp(gamma_logpdf(x, m**2 / v, v / m))))


# %% tags=["wrong"]
# You have mixed the two whole likelihoods. Each observation has the mixture density on its own.
def mixture_loglik(m, v, p, x):
    r = np.log(1 + v / m**2)
    lognormal = np.exp(lognormal_logpdf(x, np.log(m) - r / 2, np.sqrt(r)).sum())
    return np.log(p * lognormal + (1 - p) * np.exp(gamma_logpdf(x, m**2 / v, v / m).sum()))


# %% tags=["alternative"]
def mixture_loglik(m, v, p, x):
    from scipy import stats

    lognormal = stats.lognorm(np.sqrt(np.log1p(v / m**2)), scale=m**2 / np.sqrt(m**2 + v))
    gamma = stats.gamma(m**2 / v, scale=v / m)
    return np.logaddexp(np.log(p) + lognormal.logpdf(x), np.log1p(-p) + gamma.logpdf(x)).sum()


# %% [markdown]
# ## 3. An e-value by importance sampling
#
# We have drawn many values from a density $g$. The arrays `log_q` and `log_g` hold $\log q$ and $\log g$ at each draw, and `log_q_star` is $\log q^*$. The posterior is known only up to a constant, so `log_q` may be very negative, and far more so at some draws than at others. A draw with $q = q^*$ counts towards the e-value. Return the pair `(evalue, effective_size)`.


# %% [markdown] tags=["author"]
# A draw from $g$ stands for the posterior if it has a weight $w_i$ proportional to $q/g$. Scaling the weights to add to 1 removes the unknown constant. For the same reason we may first subtract the largest log-weight, so that none overflows and not all round to 0. The e-value is the total weight of the draws with $q \le q^*$, and the effective size is $1/\sum_i w_i^2$.


# %%
def importance_evalue(log_q, log_g, log_q_star):
    """The e-value and the effective sample size of weighted draws."""
    ### BEGIN SOLUTION
    log_weights = log_q - log_g
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return weights[log_q <= log_q_star].sum(), 1 / np.sum(weights**2)
    ### END SOLUTION


# %% tags=["author"]
def normal_draws(rng, constant, ties=False, far=0, drop=0):
    """Draws for a standard normal posterior from a wider normal, and the height at z_star."""
    width, z_star = rng.uniform(1.3, 2.6), far + rng.uniform(0.5, 2)
    z = np.append(rng.normal(0.3, width, 200), [z_star, -z_star] if ties else [])
    log_q = constant - z**2 / 2
    log_q[0] -= drop
    return log_q, -((z - 0.3) ** 2) / (2 * width**2), constant - z_star**2 / 2


declare.function(
    "importance",
    importance_evalue,
    returns={"evalue": 2, "effective_size": 1},
    cases={
        "log q near zero": lambda rng: normal_draws(rng, -5),
        "log q very negative": lambda rng: normal_draws(rng, -rng.randint(900, 2500)),
        "a hypothesis far out in the tail": lambda rng: normal_draws(rng, -20, far=50),
        "draws at exactly the height q*": lambda rng: normal_draws(rng, -20, ties=True),
        "a draw where q is far lower than at the others": lambda rng: normal_draws(
            rng, -5, drop=1500
        ),
    },
    rtol=1e-4,
    points=3,
    hints=[
        "The weight of a draw is q / g, scaled so that the weights add to 1.",
        "Subtract the largest log-weight before you call `np.exp`, or every weight may round to 0.",
    ],
    digits=8,
)


# %% tags=["wrong"]
# That is the probability of the tangential set. The e-value is what lies outside it.
def importance_evalue(log_q, log_g, log_q_star):
    weights = special.softmax(log_q - log_g)
    return weights[log_q > log_q_star].sum(), 1 / np.sum(weights**2)


# %% tags=["wrong"]
# You have counted the draws. They come from g and not from the posterior, so add their weights.
def importance_evalue(log_q, log_g, log_q_star):
    return np.mean(log_q <= log_q_star), 1 / np.sum(special.softmax(log_q - log_g) ** 2)


# %% tags=["wrong"]
# Your weights are proportional to q alone. Divide by g, the density that the draws came from.
def importance_evalue(log_q, log_g, log_q_star):
    weights = special.softmax(log_q)
    return weights[log_q <= log_q_star].sum(), 1 / np.sum(weights**2)


# %% tags=["alternative"]
def importance_evalue(log_q, log_g, log_q_star):
    ratios = np.exp(log_q - log_q.max()) / np.exp(log_g)
    against = np.average(log_q > log_q_star, weights=ratios)
    return 1 - against, ratios.sum() ** 2 / (ratios @ ratios)


# %% [markdown]
# ## 4. The Metropolis algorithm
#
# Write the walk for one parameter. `log_q` is a function that returns $\log q(\theta)$. So that we can check your walk, the random numbers are given: at turn `i`, propose the current value plus `steps[i]`, and accept it if `uniforms[i]` is below the ratio of $q$ there to $q$ here. As in exercise 3, $\log q$ may be very negative. Return an array of the position after each turn, without `start`.


# %% [markdown] tags=["author"]
# A proposal $\theta'$ is accepted if $u < q(\theta')/q(\theta)$. In logarithms that is $\log u < \log q(\theta') - \log q(\theta)$, which still works when both densities would round to 0. The position is recorded at every turn, moved or not: the repeats are what give high ground its weight.


# %%
def metropolis(log_q, start, steps, uniforms):
    """The positions of a Metropolis walk, one for each step."""
    ### BEGIN SOLUTION
    here, walk = start, []
    for step, uniform in zip(steps, uniforms, strict=True):
        if np.log(uniform) < log_q(here + step) - log_q(here):
            here = here + step
        walk.append(here)
    return np.array(walk)
    ### END SOLUTION


# %% tags=["author"]
def walk_on(rng, log_q, start):
    return log_q, start, rng.normal(0, 1.5, 30).round(2), rng.uniform(size=30)


declare.function(
    "metropolis",
    metropolis,
    cases={
        "a bell-shaped posterior": lambda rng: walk_on(
            rng, lambda theta: -(theta**2) / 2, rng.uniform(-4, -3)
        ),
        "a skewed posterior": lambda rng: walk_on(
            rng, lambda theta: 6 * theta - 2 * np.exp(theta), rng.uniform(2.2, 2.6)
        ),
        "log q very negative": lambda rng: walk_on(
            rng, lambda theta: -2000 - theta**2, rng.uniform(-4, -3)
        ),
        "a start that is a whole number": lambda rng: walk_on(
            rng, lambda theta: -(theta**2) / 2, rng.randint(3, 6)
        ),
    },
    points=3,
    hints=[
        "A ratio of densities is a difference of log-densities, so compare it with log(uniform).",
        "When a proposal is refused, the walk records its old position once more.",
    ],
    equivalent={
        "equality has probability 0": ["np.log(uniform) <= log_q(here + step) - log_q(here)"]
    },
)


# %% tags=["wrong"]
# You record only the moves. A refused proposal must repeat the current position, or the walk
# spends too little time where the posterior is high.
def metropolis(log_q, start, steps, uniforms):
    walk = [start]
    for step, uniform in zip(steps, uniforms, strict=True):
        if np.log(uniform) < log_q(walk[-1] + step) - log_q(walk[-1]):
            walk.append(walk[-1] + step)
    return np.array(walk[1:])


# %% tags=["wrong"]
# You have compared the uniform number itself with a difference of logarithms. Put both on the
# same scale.
def metropolis(log_q, start, steps, uniforms):
    walk = [start]
    for step, uniform in zip(steps, uniforms, strict=True):
        walk.append(walk[-1] + step * (uniform < log_q(walk[-1] + step) - log_q(walk[-1])))
    return np.array(walk[1:])


# %% tags=["wrong"]
# You compare each proposal with the start. Compare it with the current position.
def metropolis(log_q, start, steps, uniforms):
    here, walk = start, []
    for step, uniform in zip(steps, uniforms, strict=True):
        if np.log(uniform) < log_q(here + step) - log_q(start):
            here = here + step
        walk.append(here)
    return np.array(walk)


# %% tags=["alternative"]
def metropolis(log_q, start, steps, uniforms):
    walk = [start]
    for i in range(len(steps)):
        chance = min(1, np.exp(log_q(walk[-1] + steps[i]) - log_q(walk[-1])))
        walk.append(walk[-1] + steps[i] if uniforms[i] < chance else walk[-1])
    return walk[1:]


# %% [markdown]
# ## 5. The children
#
# The AIDS register also holds 37 young children. Treat their times as an ordinary sample, and fit the three-family mixture with the default prior. Set `ev_weibull` to the e-value of "the Weibull alone", and `ev_no_lognormal` to that of "the lognormal is not needed". Set `threshold_alone` to the e-value below which a hypothesis of the first kind is rejected at the 5% level. The default number of draws is enough, with any seed.

# %%
register = np.genfromtxt(ll.datasets.path("aids_transfusion"), delimiter=",", names=True)
children = register["induction_years"][register["adult"] == 0]

# %% [markdown] tags=["author"]
# The mixture has $t = 4$ free parameters: the mean, the variance and two weights. "The Weibull alone" fixes both weights and leaves $h = 2$. The 5% point of chi-square on $t - h = 2$ degrees of freedom is 5.99. The threshold is the probability that chi-square on $t = 4$ exceeds it, which is 0.20.

# %%
### BEGIN SOLUTION
children_post = ll.fbst(children, ["lognormal", "gamma", "weibull"], seed=1)
ev_weibull = children_post.evalue("weibull", weight=1)
ev_no_lognormal = children_post.evalue("lognormal", weight=0)
threshold_alone = ll.evalue_threshold(t=4, h=2)
### END SOLUTION

# %% tags=["author"]
declare.values(
    "children",
    "ev_weibull",
    "ev_no_lognormal",
    "threshold_alone",
    atol={"ev_weibull": 0.02, "ev_no_lognormal": 0.02, "threshold_alone": 0.01},
    points=3,
    hints=[
        "`weight=1` means that family alone, and `weight=0` means without it.",
        "The space has four dimensions. With one family alone, only the mean and variance are free.",
    ],
)

# %% tags=["wrong"]
# `ev_no_lognormal` is the e-value of the lognormal alone. "Not needed" is weight 0.
ev_no_lognormal = children_post.evalue("lognormal", weight=1)

# %% tags=["wrong"]
# That threshold is for a weight of 0, which leaves three dimensions free. A weight of 1 leaves two.
threshold_alone = ll.evalue_threshold(t=4, h=3)

# %% tags=["wrong"]
# An e-value is not compared with the level itself. Its threshold depends on the dimensions.
threshold_alone = 0.05

# %% tags=["alternative"]
again = ll.fbst(children, ["weibull", "lognormal", "gamma"], seed=7)
ev_weibull, ev_no_lognormal = again.evalue("weibull"), again.evalue("lognormal", 0)
threshold_alone = round(again.threshold(), 2)

# %% [markdown]
# ## 6. What the numbers mean
#
# A colleague records lifetimes in seconds, with values near a million. With gamma(shape 0.01, scale 100) priors on the mean and variance of the raw data, the posterior puts both far below the sample's mean and variance. Set `diagnosis` to the letter of the best advice.
#
# - `"a"`: The prior is vague, so the result stands. The sample must have been unusual.
# - `"b"`: The prior is very strong in these units. Scale it to the data, and see what moves.
# - `"c"`: The Monte Carlo error is too large. Make more draws.
#
# After a second analysis, the hypothesis "Weibull alone" has the e-value 0.98. Set `meaning` to the letter of what that says.
#
# - `"a"`: The probability that the data are Weibull is 98%.
# - `"b"`: The gamma and the lognormal are rejected.
# - `"c"`: Only 2% of the posterior lies where the density is higher than at the best Weibull.

# %%
### BEGIN SOLUTION
diagnosis = "b"
meaning = "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "meaning",
    "diagnosis",
    "meaning",
    options="abc",
    points=2,
    hints=["Work out exp(-m/100) for a mean of a million.", "Recall the tangential set."],
    why="A prior that is vague for values near 1 can be very strong for values near a million. And an e-value of 0.98 says that the best Weibull lies near the top of the posterior: it is neither the probability of the Weibull nor evidence against the others.",
)

# %% tags=["wrong"]
# No prior is vague in all units. This one all but forbids a mean of a million.
diagnosis = "a"

# %% tags=["wrong"]
# More draws would give the same posterior more precisely. The trouble is in that posterior.
diagnosis = "c"

# %% tags=["wrong"]
# A sharp hypothesis has posterior probability 0. Several can have e-values near 1 at once.
meaning = "a"

# %% tags=["wrong"]
# Evidence for one hypothesis is not evidence against the others. For the yarn, two were high.
meaning = "b"

# %% tags=["alternative"]
diagnosis, meaning = "B", "C"

# %% [markdown]
# ## 7. Your own failure rate
#
# The next cell draws 12 exponential lifetimes from your student id. Give the rate a gamma prior with shape 4 and scale 0.005. Compute `my_mean`, the posterior mean of the rate, and `my_evalue`, the e-value of the hypothesis $\lambda = 0.01$. A grid will do, if it covers the whole posterior.

# %%
my_rng = student_rng(STUDENT_ID, "my-rate")
my_hours = np.ceil(my_rng.exponential(75, size=12))
while not 700 <= my_hours.sum() <= 1000:  # so that everyone's posterior lies below 0.04
    my_hours = np.ceil(my_rng.exponential(75, size=12))

# %% [markdown] tags=["author"]
# By exercise 1, the posterior is gamma with the shape $4 + 12$ and the scale $1/(200 + \sum_i x_i)$. Its mean is their product. The e-value is the posterior probability of the rates whose density is no higher than that at 0.01. They form two tails, which a grid adds up.

# %%
### BEGIN SOLUTION
my_rates = np.linspace(1e-5, 0.1, 100_000)
my_shape, my_decay = 4 + len(my_hours), 1 / 0.005 + my_hours.sum()
my_log_q = (my_shape - 1) * np.log(my_rates) - my_decay * my_rates
my_probability = special.softmax(my_log_q)
my_mean = my_shape / my_decay
my_evalue = my_probability[my_log_q <= (my_shape - 1) * np.log(0.01) - my_decay * 0.01].sum()
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-rate",
    "my_mean",
    "my_evalue",
    rtol=0.005,
    atol={"my_mean": 1e-6, "my_evalue": 0.005},
    points=3,
    hints=[
        "Follow the first two computations of the lesson, with this prior in place of that one.",
        "Let the grid run to 0.04 or beyond, with several thousand points.",
    ],
)

# %% tags=["wrong"]
# `my_mean` is the maximum likelihood estimate. The posterior mean also listens to the prior.
my_mean = 1 / my_hours.mean()

# %% tags=["wrong"]
# `my_evalue` is the probability of the tangential set. The e-value is what lies outside it.
my_evalue = 1 - my_evalue

# %% tags=["wrong"]
# `my_evalue` holds only the rates below 0.01. The set of lower densities has two tails.
my_evalue = my_probability[my_rates <= 0.01].sum()

# %% tags=["alternative"]
my_test = ll.fbst_sharp(
    ll.fit(my_hours, "exponential"), {"rate": 0.01}, prior={"rate": (4, 0.005)}, seed=1
)
my_mean, my_evalue = my_test.mean["rate"], my_test.evalue

# %% [markdown]
# ## 8. In your own words
#
# A mixture of a lognormal and a Weibull is fitted to 20 lifetimes. The e-value is 0.62 for "purely lognormal" and 0.48 for "purely Weibull". A 95% credible interval for the lognormal's weight runs from 0.04 to 0.97. A colleague writes: "There is a 62% chance that the lifetimes are lognormal, so we adopt that model."
#
# Reply in about five sentences. Say what the results do show, and what part the prior plays.

# %% [markdown]
# ### BEGIN SOLUTION
# An e-value is not the probability of a hypothesis: these two add up to more than 1, although both hypotheses cannot hold. It is the posterior probability of the parameter values whose density is no higher than that of the best point in the hypothesis. Both e-values are large, so neither family is rejected, and the small gap between them is no reason to choose. The interval for the weight covers nearly everything from 0 to 1, so 20 lifetimes have added little to the prior. I would try other priors, and answer the practical question under both families or under the mixture.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Says that an e-value is not the probability of the hypothesis, and what it measures instead.": 1,
        "Concludes that neither family is rejected, and that the data do not choose between them.": 1,
        "Notes that the wide interval leaves the weight mostly to the prior.": 1,
    },
)
