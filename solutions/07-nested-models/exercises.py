# %% [markdown]
# # Exercises 7: nested models
#
# These exercises go with [lesson 7](lesson.ipynb). Arguments that hold several numbers are NumPy arrays. Data that are not loaded by name are made up.
#
# For a p-value you may use `special.chdtrc(df, x)`, the chi-square probability above `x`. It is the same as `scipy.stats.chi2.sf(x, df)`.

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
# ## 1. Three criteria
#
# A model with `d` estimated parameters has the maximised log-likelihood `loglik` on a sample of `n` units. Return its AIC, BIC and SBC. A log-likelihood may be positive.


# %% [markdown] tags=["author"]
# AIC is $-2\ell + 2d$, and BIC is $-2\ell + d\log n$. Lower is better for both. SBC is $\ell - (d/2)\log n$, which is BIC divided by $-2$, so there higher is better.


# %%
def criteria(loglik, d, n):
    """The triple (aic, bic, sbc)."""
    ### BEGIN SOLUTION
    schwarz = loglik - d / 2 * np.log(n)
    return -2 * loglik + 2 * d, -2 * schwarz, schwarz
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "criteria",
    criteria,
    returns=["aic", "bic", "sbc"],
    cases={
        "a negative log-likelihood": lambda rng: (-rng.uniform(50, 700), 2, rng.randint(20, 300)),
        "a positive log-likelihood": lambda rng: (
            rng.uniform(20, 60),
            rng.randint(1, 4),
            rng.randint(8, 40),
        ),
        "an odd number of parameters": lambda rng: (
            -rng.uniform(5, 90),
            rng.choice([1, 3]),
            rng.randint(6, 50),
        ),
        "no parameters, or very few units": lambda rng: (
            -rng.uniform(5, 20),
            rng.choice([0, 2]),
            rng.randint(3, 8),
        ),
    },
    hints=["Two of the three are on the scale of minus twice the log-likelihood."],
)


# %% tags=["wrong"]
# The logarithm in BIC and SBC is the natural one.
def criteria(loglik, d, n):
    return -2 * loglik + 2 * d, -2 * loglik + d * np.log10(n), loglik - d / 2 * np.log10(n)


# %% tags=["wrong"]
# Your SBC charges too much. On the scale of the log-likelihood, the penalty is half that of BIC.
def criteria(loglik, d, n):
    return -2 * loglik + 2 * d, -2 * loglik + d * np.log(n), loglik - d * np.log(n)


# %% tags=["alternative"]
def criteria(loglik, d, n):
    bic = np.log(float(n) ** d) - 2 * loglik
    return [2 * (d - loglik), bic, -bic / 2]


# %% [markdown]
# ## 2. Test a mean life under censoring
#
# Units on a life test have exponential lifetimes with mean $\beta$. Unit $i$ was watched for `times[i]`, and `failed[i]` is `True` if it failed then and `False` if it was censored. With $m \ge 1$ failures and a total time $\tau$ over all units, the log-likelihood is
#
# $$
# \ell(\beta) = -m\log\beta - \tau/\beta .
# $$
#
# Return $W$ and Wilks's p-value for the hypothesis that $\beta$ equals `claimed`.


# %% [markdown] tags=["author"]
# The score $-m/\beta + \tau/\beta^2$ is zero at $\hat\beta = \tau/m$. Let $\beta_0$ be the claim and $r = \hat\beta/\beta_0$, so that $\tau/\beta_0 = mr$. Then
#
# $$
# W = 2\{(-m\log\hat\beta - m) - (-m\log\beta_0 - mr)\} = 2m(r - 1 - \log r).
# $$
#
# One parameter is fixed, so the p-value is from chi-square on 1 degree of freedom.


# %%
def mean_life_test(times, failed, claimed):
    """The pair (w, pvalue)."""
    ### BEGIN SOLUTION
    ratio = times.sum() / failed.sum() / claimed
    statistic = 2 * failed.sum() * (ratio - 1 - np.log(ratio))
    return statistic, special.chdtrc(1, statistic)
    ### END SOLUTION


# %% tags=["author"]
def life_test(rng, failures, survivors, claim):
    """The claim is a multiple of the estimate."""
    failed = rng.permutation(np.arange(failures + survivors) < failures)
    times = 12.3 * rng.randint(1, 6, len(failed))  # with ties
    return times, failed, claim * times.sum() / failures


declare.function(
    "mean-life-test",
    mean_life_test,
    returns=["w", "pvalue"],
    cases={
        "some units censored, and a claim that is too high": lambda rng: life_test(
            rng, 4, 2, rng.uniform(2, 4)
        ),
        "some units censored, and a claim that is too low": lambda rng: life_test(
            rng, 4, 3, rng.uniform(0.25, 0.6)
        ),
        "no censoring": lambda rng: life_test(rng, 5, 0, rng.uniform(1.3, 3)),
        "a single failure": lambda rng: life_test(rng, 1, 3, rng.uniform(0.2, 0.6)),
    },
    forbid=["likelab"],
    hints=[
        "Set the derivative of the log-likelihood to zero to find the estimate.",
        "The null model has nothing left to estimate, so there is one constraint.",
    ],
)


# %% tags=["wrong"]
# You have counted censored units as failures. They add to the total time only.
def mean_life_test(times, failed, claimed):
    ratio = times.mean() / claimed
    statistic = 2 * len(times) * (ratio - 1 - np.log(ratio))
    return statistic, special.chdtrc(1, statistic)


# %% tags=["wrong"]
# That is the difference of the log-likelihoods. It is twice the difference that is chi-square.
def mean_life_test(times, failed, claimed):
    ratio = times.sum() / failed.sum() / claimed
    statistic = failed.sum() * (ratio - 1 - np.log(ratio))
    return statistic, special.chdtrc(1, statistic)


# %% tags=["wrong"]
# You have dropped the censored units. The time that they survived belongs in the total.
def mean_life_test(times, failed, claimed):
    ratio = times[failed].mean() / claimed
    statistic = 2 * failed.sum() * (ratio - 1 - np.log(ratio))
    return statistic, special.chdtrc(1, statistic)


# %% tags=["wrong"]
# Your W is negative. Subtract the log-likelihood at the claimed mean from the highest one.
def mean_life_test(times, failed, claimed):
    ratio = times.sum() / failed.sum() / claimed
    return -2 * failed.sum() * (ratio - 1 - np.log(ratio)), 1.0


# %% tags=["wrong"]
# The arguments of `chdtrc` are exchanged. The degrees of freedom come first.
def mean_life_test(times, failed, claimed):
    ratio = times.sum() / failed.sum() / claimed
    statistic = 2 * failed.sum() * (ratio - 1 - np.log(ratio))
    return statistic, special.chdtrc(statistic, 1)


# %% tags=["alternative"]
def mean_life_test(times, failed, claimed):
    def height(mean):
        return np.sum(-np.log(mean) * failed - times / mean)

    w = -2 * (height(claimed) - height(sum(times) / sum(failed)))
    return w, 2 * special.ndtr(-np.sqrt(w))


# %% [markdown]
# ## 3. A constraint with a parameter left over
#
# The values `x` are lognormal: their logarithms are normal with mean $\mu$ and standard deviation $\sigma$. The **median** of this distribution is $e^\mu$. Return $W$ for the hypothesis that it equals `median`, when $\sigma$ is unknown under both hypotheses.
#
# You can maximise both likelihoods with pencil and paper, or numerically.


# %% [markdown] tags=["author"]
# Let $y_i = \log x_i$. For a given $\mu$, the best variance is $s^2(\mu) = \sum_i (y_i - \mu)^2/n$. Putting it back gives the log-likelihood $-(n/2)\log s^2(\mu)$, plus terms that do not depend on $\mu$. The free fit has $\mu = \bar y$, and the null has $\mu_0$, the logarithm of the claimed median. So
#
# $$
# W = n\log\frac{s^2(\mu_0)}{s^2(\bar y)} .
# $$


# %%
def median_statistic(x, median):
    """The likelihood ratio statistic W."""
    ### BEGIN SOLUTION
    logs = np.log(x)
    return len(x) * np.log(np.mean((logs - np.log(median)) ** 2) / np.var(logs))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "median-statistic",
    median_statistic,
    cases={
        "a median below the data's": lambda rng: (rng.lognormal(3, 0.8, 6), rng.uniform(3, 7)),
        "a median above the data's": lambda rng: (rng.lognormal(3, 1.2, 6), rng.uniform(90, 200)),
        "values below 1": lambda rng: (rng.lognormal(-3, 0.5, 8), rng.uniform(0.02, 0.03)),
        "a large sample": lambda rng: (rng.lognormal(4, 0.7, 80), rng.uniform(70, 80)),
        "values very close together": lambda rng: (rng.normal(100, 2, 8), rng.uniform(103, 106)),
    },
    rtol=1e-3,
    points=3,
    forbid=["ll.fit", "ll.families"],
    hints=[
        "Work with the logarithms of the data. The terms that this leaves out are the same in both models.",
        "For any given mu, the best variance is the average squared distance of the logarithms from mu.",
        "Put each best variance back into the normal log-likelihood. Nearly everything cancels.",
    ],
    atol=1e-4,
)


# %% tags=["wrong"]
# You have kept the sigma of the free fit. The null model must be allowed its own best sigma.
def median_statistic(x, median):
    return len(x) * (np.log(x).mean() - np.log(median)) ** 2 / np.var(np.log(x))


# %% tags=["wrong"]
# Your free fit divides by n - 1. The maximum likelihood estimate of a variance divides by n.
def median_statistic(x, median):
    return len(x) * np.log(np.mean(np.log(x / median) ** 2) / np.var(np.log(x), ddof=1))


# %% tags=["wrong"]
# You have taken the median itself for mu. On the scale of the logarithms, mu is log(median).
def median_statistic(x, median):
    return len(x) * np.log(np.mean((np.log(x) - median) ** 2) / np.var(np.log(x)))


# %% tags=["alternative"]
def median_statistic(x, median):
    from scipy import optimize, stats

    def cost(sigma, scale):
        return -stats.lognorm.logpdf(x, sigma, scale=scale).sum()

    null, free = (
        optimize.minimize_scalar(cost, bounds=(0.01, 10), args=(scale,)).fun
        for scale in (median, stats.gmean(x))
    )
    return 2 * (null - free)


# %% [markdown]
# ## 4. Where does Wilks's theorem apply?
#
# Set `nested_pairs` to a list of the letters, such as `["a", "b"]`, of all the pairs for which Wilks's theorem applies as it stands, with the first model as the null.
#
# - `"a"`: a Weibull with shape 2, and the Weibull
# - `"b"`: the gamma, and the Weibull
# - `"c"`: the exponential, and the Pareto
# - `"d"`: a gamma with shape 1, and the Weibull
# - `"e"`: the exponential, and the lognormal

# %%
### BEGIN SOLUTION
nested_pairs = ["a", "d"]
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "nested-pairs",
    "nested_pairs",
    options="abcde",
    hints=[
        "Ask whether every distribution of the first model is in the second, at finite parameter values."
    ],
    why="Both nulls are Weibulls with a fixed shape, since a gamma with shape 1 is the exponential. The exponential is only a limit of the Pareto, and the other two pairs are not nested.",
)

# %% tags=["wrong"]
# One is missing. A model may lie inside a family of another name: what else is a gamma with shape 1?
nested_pairs = ["a"]

# %% tags=["wrong"]
# The exponential is only a limit of the Pareto, so the statistic follows a mixture.
nested_pairs = ["a", "c", "d"]

# %% tags=["wrong"]
# Having fewer parameters does not make a model nested. No lognormal is an exponential.
nested_pairs = ["a", "d", "e"]

# %% tags=["alternative"]
nested_pairs = ["D", "A"]

# %% [markdown]
# ## 5. Are the call-outs overdispersed?
#
# An engineer noted the number of call-outs, or requests for a repair, on each of 150 days. Test the Poisson model against the negative binomial. Set `callout_w`, and set `callout_pvalue` from the large-sample distribution that is right for this pair. You may use the toolkit.

# %%
callouts = ll.Sample([0, 1, 2, 3, 4, 5, 6], counts=[41, 46, 31, 18, 8, 4, 2])

# %% [markdown] tags=["author"]
# $W$ is twice the difference of the two maximised log-likelihoods. The Poisson lies on the boundary of the negative binomial family, where the extra variance is 0. So under the null, $W$ is 0 half of the time, and otherwise follows chi-square on 1 degree of freedom. The p-value is half of that tail.

# %%
### BEGIN SOLUTION
callout_w = 2 * (ll.fit(callouts, "negative_binomial").loglik - ll.fit(callouts, "poisson").loglik)
callout_pvalue = special.chdtrc(1, callout_w) / 2
### END SOLUTION

# %% tags=["author"]
declare.values(
    "call-outs",
    "callout_w",
    "callout_pvalue",
    rtol={"callout_w": 0.005, "callout_pvalue": 0.02},
    hints=["Where in the negative binomial family does the Poisson lie?"],
)

# %% tags=["wrong"]
# That p-value is from plain chi-square. Here the null model is on the boundary.
callout_pvalue = special.chdtrc(1, callout_w)

# %% tags=["wrong"]
# The statistic is twice the difference of the log-likelihoods.
callout_w = callout_w / 2
callout_pvalue = special.chdtrc(1, callout_w) / 2

# %% tags=["wrong"]
# You have halved the p-value twice. The toolkit's already allows for the boundary.
callout_pvalue = callout_pvalue / 2

# %% tags=["alternative"]
result = ll.likelihood_ratio_test(
    ll.fit(callouts, "poisson"), ll.fit(callouts, "negative_binomial"), method="asymptotic"
)
callout_w, callout_pvalue = round(result.statistic, 2), round(result.pvalue, 4)

# %% [markdown]
# ## 6. Your own life test
#
# The next cell draws 60 lifetimes from your student id. The test stopped at 150 hours, so a time of 150 is censored. Fit the exponential and the Weibull, and set
#
# - `my_w` and `my_pvalue`, for the test of the exponential by Wilks's theorem;
# - `my_bic_gap`, the BIC of the Weibull minus that of the exponential, with $n = 60$.
#
# You may use the toolkit, with `method="asymptotic"`. Do the test and BIC lead you to the same model?

# %%
my_hours = np.minimum(120 * student_rng(STUDENT_ID, "my-life-test").weibull(1.3, size=60), 150)

# %% [markdown] tags=["author"]
# Both fits give a censored unit the term $\log S(150)$. The exponential is the Weibull with shape 1, inside the family, so $W$ has 1 degree of freedom. The Weibull has one more parameter, so the gap in BIC is $\log 60 - W$. The test prefers the Weibull if $W > 3.84$, and BIC if $W > 4.09$.

# %%
### BEGIN SOLUTION
my_sample = ll.Sample(my_hours, censored=my_hours == 150)
my_w = 2 * (ll.fit(my_sample, "weibull").loglik - ll.fit(my_sample, "exponential").loglik)
my_pvalue = special.chdtrc(1, my_w)
my_bic_gap = np.log(60) - my_w
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-life-test",
    "my_w",
    "my_pvalue",
    "my_bic_gap",
    atol={"my_w": 0.01, "my_pvalue": 0.001, "my_bic_gap": 0.01},
    points=3,
    hints=["Build an `ll.Sample` with `censored=` first, and fit both models to it."],
    rtol=0.005,
)

# %% tags=["wrong"]
# You have treated the times of 150 as failures. They are censored.
my_w = 2 * (ll.fit(my_hours, "weibull").loglik - ll.fit(my_hours, "exponential").loglik)
my_pvalue, my_bic_gap = special.chdtrc(1, my_w), np.log(60) - my_w

# %% tags=["wrong"]
# That is the gap in AIC. BIC charges more for the shape.
my_bic_gap = 2 - my_w

# %% tags=["alternative"]
my_table = ll.compare(ll.Sample(my_hours, censored=my_hours >= 150), ["exponential", "weibull"])
my_test = ll.likelihood_ratio_test(
    my_table["exponential"].fit, my_table["weibull"].fit, method="asymptotic"
)
my_w, my_pvalue = my_test.statistic, my_test.pvalue
my_bic_gap = my_table["weibull"].bic - my_table["exponential"].bic

# %% [markdown]
# ## 7. Write the conclusion
#
# Run `ll.compare` on the `yarn` lifetimes below, with the exponential, gamma, Weibull and lognormal families and look at the whole table. Set `conclusion` to the letter of the report that the table supports.
#
# - `"a"`: The Weibull has the lowest AIC, so the lifetimes follow a Weibull distribution.
# - `"b"`: AIC cannot separate the Weibull from the gamma. The other two are clearly worse.
# - `"c"`: The exponential is the simplest model, so parsimony tells us to use it.
# - `"d"`: The Weibull is not significantly better than the gamma by Wilks's theorem, so we use the gamma.

# %%
yarn = ll.datasets.load("yarn")

# %%
### BEGIN SOLUTION
conclusion = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "conclusion",
    "conclusion",
    options="abcd",
    hints=["Look at the size of each difference in AIC."],
    why="The Weibull and the gamma differ by about 0.1 in AIC, which is no evidence for either. The lognormal is more than 10 behind, and the exponential further still.",
)

# %% tags=["wrong"]
# A ranking cannot show that a model is true, and this lead is far below 2.
conclusion = "a"

# %% tags=["wrong"]
# Parsimony decides between models that fit about equally well. The exponential does not.
conclusion = "c"

# %% tags=["wrong"]
# Neither family contains the other, so Wilks's theorem says nothing about them.
conclusion = "d"

# %% tags=["alternative"]
conclusion = "B"

# %% [markdown]
# ## 8. In your own words
#
# For 200 lifetimes, the Weibull log-likelihood is 2.2 above the exponential one. The likelihood ratio test gives $W = 4.4$ and $p = 0.036$. AIC prefers the Weibull model by 2.4, and BIC prefers the exponential by 0.9. A colleague says that one of the three must have been computed wrongly.
#
# In about five sentences, explain how all three can be right, how strong the evidence is, and what none of them tells you.

# %% [markdown]
# ### BEGIN SOLUTION
# All three compare the same gain of 2.2 with a price for the extra parameter. The price is 1 for AIC, 1.92 for a test at 5%, and $(\log 200)/2 = 2.65$ for BIC, so the gain passes the first two and not the third. A result that depends on the price is only modest evidence against a constant hazard. I would report an interval for the shape, and see whether the two models give different answers to the practical question. None of the three says that either model fits: that needs a plot and a test of fit.
# ### END SOLUTION

# %% tags=["author"]
assert round(np.log(200) - 4.4, 1) == 0.9
declare.written(
    "interpret",
    rubric={
        "Explains that the three set different prices on the same gain in log-likelihood.": 1,
        "Calls the evidence modest, and does not declare either model true.": 1,
        "Says that a comparison does not check the fit of either model.": 1,
    },
)
