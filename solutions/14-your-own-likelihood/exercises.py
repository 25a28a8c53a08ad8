# %% [markdown]
# # Exercises 14: your own likelihood
#
# These exercises go with [lesson 14](lesson.ipynb). In each function, the data are NumPy arrays with one element for each row.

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
# ## 1. From a story to its terms
#
# An insurer has several groups of drivers. Group $i$ has the covariate $x_i$, was insured for $t_i$ years in all, and made $y_i$ claims. Claims occur at the rate $\lambda_i$ per year, with $\log\lambda_i = a + bx_i$. So $y_i$ is Poisson with mean $t_i\lambda_i$.
#
# Return an array with the log-probability of each group's count. Keep every constant. A count may be zero or in the thousands, so use `special.gammaln(y + 1)` for $\log y!$.


# %% [markdown] tags=["author"]
# A Poisson count with mean $\mu$ has probability $\mu^y e^{-\mu}/y!$. Here $\mu_i = t_ie^{a + bx_i}$, so term $i$ is
#
# $$
# y_i\log\mu_i - \mu_i - \log y_i! = y_i(\log t_i + a + bx_i) - t_ie^{a + bx_i} - \log y_i! .
# $$
#
# The known term $\log t_i$ in the logarithm of the mean is called an offset.


# %%
def claim_terms(a, b, x, years, claims):
    """An array of log-probabilities, one for each group."""
    ### BEGIN SOLUTION
    expected = years * np.exp(a + b * x)
    return claims * np.log(expected) - expected - special.gammaln(claims + 1)
    ### END SOLUTION


# %% tags=["author"]
def portfolio(rng, years, slope):
    x, years = rng.uniform(-1, 2, 4), years * rng.uniform(0.5, 2, 4)
    claims = rng.poisson(years * np.exp(-2 + slope * x))
    return rng.uniform(-2.4, -1.6), slope * rng.uniform(0.6, 1.4), x, years, claims


claim_cases = {
    "a rate that rises with x": lambda rng: portfolio(rng, 80, 0.5),
    "a rate that falls with x": lambda rng: portfolio(rng, 80, -0.5),
    "under a year, and groups without claims": lambda rng: (
        *portfolio(rng, 0.4, 0.5)[:4],
        rng.permutation([0, 0, 1, 2]),
    ),
    "thousands of claims": lambda rng: portfolio(rng, 40000, 0.3),
}
declare.function(
    "claim-terms",
    claim_terms,
    cases=claim_cases,
    forbid=["likelab"],
    hints=[
        "First find each group's expected number of claims: its years times its rate.",
        "Take the logarithm of the Poisson probability on paper. It has three terms.",
    ],
)


# %% tags=["wrong"]
# You have used the rate per year as the mean count. The mean also depends on the years insured.
def claim_terms(a, b, x, years, claims):
    return stats.poisson.logpmf(claims, np.exp(a + b * x))


# %% tags=["wrong"]
# You have left out the factorial. It does not move the estimate, but a log-probability needs it.
def claim_terms(a, b, x, years, claims):
    return claims * (np.log(years) + a + b * x) - years * np.exp(a + b * x)


# %% tags=["wrong"]
# The count multiplies the logarithm of the whole mean, years included. Keep that constant too.
def claim_terms(a, b, x, years, claims):
    return claims * (a + b * x) - years * np.exp(a + b * x) - special.gammaln(claims + 1)


# %% tags=["wrong"]
# This is the sum. Return the terms, one for each group.
def claim_terms(a, b, x, years, claims):
    return stats.poisson.logpmf(claims, years * np.exp(a + b * x)).sum()


# %% tags=["alternative"]
def claim_terms(a, b, x, years, claims):
    return stats.poisson.logpmf(claims, years * np.exp(a + b * x))


# %% [markdown]
# ## 2. A Newton step for the claims
#
# Derive the score and the information matrix of the model in exercise 1, as the lesson did for the beetles. Return the new values of $a$ and $b$ after **one** full Newton-Raphson step from the given ones.


# %% [markdown] tags=["author"]
# With $\eta_i = a + bx_i$ and $\mu_i = t_ie^{\eta_i}$, term $i$ is $y_i\eta_i - \mu_i$ plus a constant. Its first derivative in $\eta_i$ is $y_i - \mu_i$, and its second is $-\mu_i$. The gradient of $\eta_i$ is $(1, x_i)$, so
#
# $$
# \nabla\ell = \sum_i (y_i - \mu_i)\begin{pmatrix}1\\x_i\end{pmatrix}, \qquad
# j = \sum_i \mu_i\begin{pmatrix}1 & x_i\\x_i & x_i^2\end{pmatrix} .
# $$
#
# The step $\delta$ solves $j\delta = \nabla\ell$, and we add it to $(a, b)$.


# %%
def claim_step(a, b, x, years, claims):
    """The pair (new a, new b)."""
    ### BEGIN SOLUTION
    columns = np.column_stack([np.ones_like(x), x])
    mean = years * np.exp(a + b * x)
    step_a, step_b = np.linalg.solve(columns.T * mean @ columns, columns.T @ (claims - mean))
    return a + step_a, b + step_b
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "claim-step",
    claim_step,
    returns=["new a", "new b"],
    cases=claim_cases,
    forbid=["likelab", "scipy.optimize"],
    points=3,
    hints=[
        "Differentiate one term twice with respect to its linear predictor, a + bx.",
        "As for the beetles, the score adds up observed minus expected counts. The weights in the information are different.",
    ],
)


# %% tags=["wrong"]
# You have stepped downhill. The information is minus the second derivative, so add the step.
def claim_step(a, b, x, years, claims):
    design, mu = np.vander(x, 2, increasing=True), years * np.exp(a + b * x)
    return [a, b] - np.linalg.solve(design.T * mu @ design, design.T @ (claims - mu))


# %% tags=["wrong"]
# You have used only the diagonal of the information. The two parameters must move together.
def claim_step(a, b, x, years, claims):
    mu = years * np.exp(a + b * x)
    return a + np.sum(claims - mu) / mu.sum(), b + x @ (claims - mu) / (mu @ x**2)


# %% tags=["wrong"]
# Your information has the observed counts as weights. The second derivative gives the expected ones.
def claim_step(a, b, x, years, claims):
    design, mu = np.vander(x, 2, increasing=True), years * np.exp(a + b * x)
    return np.array([a, b]) + np.linalg.solve(design.T * claims @ design, design.T @ (claims - mu))


# %% tags=["wrong"]
# This is the step itself. Return the point at which it arrives.
def claim_step(a, b, x, years, claims):
    design, mu = np.vander(x, 2, increasing=True), years * np.exp(a + b * x)
    return np.linalg.solve(design.T * mu @ design, design.T @ (claims - mu))


# %% tags=["alternative"]
def claim_step(a, b, x, years, claims):
    mu = years * np.exp(a + b * x)
    information = [[mu.sum(), mu @ x], [mu @ x, mu @ x**2]]
    return np.array([a, b]) + np.linalg.inv(information) @ [sum(claims - mu), x @ (claims - mu)]


# %% [markdown]
# ## 3. Censored Weibull regression
#
# In the lesson, the toolkit wrote the Weibull terms for the motors. Now write them yourself. Unit $i$ has the survival function $S(y) = \exp\{-(y/\beta_i)^\gamma\}$, with shape $\gamma$ and scale $\beta_i = e^{a + bx_i}$.
#
# The array `failed` holds 1 if the unit failed at its time in `hours`, and 0 if it was still running then. Return an array with each unit's term of the log-likelihood. It must be right even for a time so long that $S$ is rounded to zero.


# %% [markdown] tags=["author"]
# Write $H_i = (y_i/\beta_i)^\gamma$. A running unit contributes $\log S = -H_i$. The density is $f = -S' = (\gamma H_i/y_i)\,e^{-H_i}$, so a failure contributes
#
# $$
# \log f = \log\frac{\gamma H_i}{y_i} - H_i .
# $$
#
# Every unit has the term $-H_i$, and a failure adds the logarithm of its hazard. We never compute $S$ itself, so nothing is rounded to zero.


# %%
def weibull_terms(a, b, shape, x, hours, failed):
    """An array of terms, one for each unit."""
    ### BEGIN SOLUTION
    power = (hours / np.exp(a + b * x)) ** shape
    return failed * np.log(shape * power / hours) - power
    ### END SOLUTION


# %% tags=["author"]
def life_test(rng, failed, shape=2.0, a=5.0, stretch=1.0):
    x, b = rng.uniform(-1, 1, 4), rng.choice([-1, 1]) * rng.uniform(0.5, 1.5)
    hours = stretch * np.exp(a + b * x) * rng.uniform(0.3, 1.8, 4)
    shape *= rng.uniform(0.8, 1.2)
    return a + rng.uniform(-0.2, 0.2), b, shape, x, hours, rng.permutation(failed)


declare.function(
    "weibull-terms",
    weibull_terms,
    cases={
        "failures and running units": lambda rng: life_test(rng, [1, 1, 0, 0]),
        "no failures": lambda rng: life_test(rng, [0, 0, 0, 0]),
        "a shape and times below 1": lambda rng: life_test(rng, [1, 1, 1, 0], shape=0.6, a=-3),
        "times far in the tail": lambda rng: life_test(rng, [1, 1, 0, 0], shape=3, stretch=50),
    },
    forbid=["likelab"],
    hints=[
        "A failure contributes log f, and a running unit log S. The density is minus the derivative of S.",
        "Simplify both logarithms on paper, so that your code never computes S itself.",
    ],
)


# %% tags=["wrong"]
# You have counted the running units as failures. Each of them contributes log S.
def weibull_terms(a, b, shape, x, hours, failed):
    return stats.weibull_min.logpdf(hours, shape, scale=np.exp(a + b * x))


# %% tags=["wrong"]
# Your running units contribute nothing. That they lasted so long is information: use log S.
def weibull_terms(a, b, shape, x, hours, failed):
    return failed * stats.weibull_min.logpdf(hours, shape, scale=np.exp(a + b * x))


# %% tags=["wrong"]
# Your density lacks a factor of one over the scale, which comes from the chain rule.
def weibull_terms(a, b, shape, x, hours, failed):
    ratio = hours / np.exp(a + b * x)
    return failed * np.log(shape * ratio ** (shape - 1)) - ratio**shape


# %% tags=["alternative"]
def weibull_terms(a, b, shape, x, hours, failed):
    life = stats.weibull_min(shape, scale=np.exp(a + b * x))
    return np.where(failed == 1, life.logpdf(hours), life.logsf(hours))


# %% [markdown]
# ## 4. Three tests of one probability
#
# A dose kills $y$ of $n$ beetles, with $0 < y < n$. We test whether the probability of death is $p_0$. Take the log-odds as the parameter, so that
#
# $$
# \ell(\eta) = y\eta - n\log(1 + e^\eta), \qquad H_0\colon \eta = \log\frac{p_0}{1 - p_0} .
# $$
#
# Derive the likelihood ratio, Wald and score statistics for $\eta$, and return them in that order. The experiment may have thousands of beetles.


# %% [markdown] tags=["author"]
# With $p = e^\eta/(1 + e^\eta)$, the score is $\ell' = y - np$ and the information is $j = np(1 - p)$. So $\hat p = y/n$. The likelihood ratio compares the two heights, Wald's test uses $j$ at the estimate, and the score test uses $\ell'$ and $j$ at the null value:
#
# $$
# W_{\text{ratio}} = 2\left\{y\log\frac{\hat p}{p_0} + (n - y)\log\frac{1 - \hat p}{1 - p_0}\right\}, \qquad
# W_{\text{Wald}} = n\hat p(1 - \hat p)(\hat\eta - \eta_0)^2, \qquad
# W_{\text{score}} = \frac{(y - np_0)^2}{np_0(1 - p_0)} .
# $$
#
# The last is Pearson's statistic for the two classes, dead and alive.


# %%
def three_tests(y, n, p0):
    """The statistics (likelihood ratio, Wald, score)."""
    ### BEGIN SOLUTION
    p = y / n
    ratio = 2 * (y * np.log(p / p0) + (n - y) * np.log((1 - p) / (1 - p0)))
    wald = n * p * (1 - p) * (special.logit(p) - special.logit(p0)) ** 2
    return ratio, wald, (y - n * p0) ** 2 / (n * p0 * (1 - p0))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "three-tests",
    three_tests,
    returns=["likelihood ratio", "Wald", "score"],
    cases={
        "more deaths than expected": lambda rng: (rng.randint(25, 39), 40, rng.uniform(0.2, 0.45)),
        "fewer deaths than expected": lambda rng: (rng.randint(3, 12), 30, rng.uniform(0.55, 0.8)),
        "a single death": lambda rng: (1, rng.randint(20, 60), rng.uniform(0.15, 0.4)),
        "a single survivor": lambda rng: (24, 25, rng.uniform(0.55, 0.8)),
        "thousands of beetles": lambda rng: (rng.randint(1600, 1900), 5000, rng.uniform(0.26, 0.3)),
    },
    forbid=["likelab"],
    points=3,
    hints=[
        "Write the score and the information in terms of p. The lesson has both, for one row.",
        "Wald's test takes the information at the estimate, and the score test at the null value.",
    ],
)


# %% tags=["wrong"]
# Your Wald statistic is for p itself. It changes with the parameter, and here we want the log-odds.
def three_tests(y, n, p0):
    p = y / n
    ratio = 2 * (stats.binom.logpmf(y, n, p) - stats.binom.logpmf(y, n, p0))
    return ratio, n * (p - p0) ** 2 / (p * (1 - p)), n * (p - p0) ** 2 / (p0 * (1 - p0))


# %% tags=["wrong"]
# Your score statistic takes the information at the estimate. It needs only the null value.
def three_tests(y, n, p0):
    j = y * (n - y) / n
    ratio = 2 * (stats.binom.logpmf(y, n, y / n) - stats.binom.logpmf(y, n, p0))
    return ratio, j * (special.logit(y / n) - special.logit(p0)) ** 2, (y - n * p0) ** 2 / j


# %% tags=["wrong"]
# Your first value is the fall of the log-likelihood. The statistic is twice that.
def three_tests(y, n, p0):
    fall = stats.binom.logpmf(y, n, y / n) - stats.binom.logpmf(y, n, p0)
    wald = y * (n - y) / n * (special.logit(y / n) - special.logit(p0)) ** 2
    return fall, wald, (y - n * p0) ** 2 / (n * p0 * (1 - p0))


# %% tags=["alternative"]
def three_tests(y, n, p0):
    top, null = np.log(y / (n - y)), np.log(p0 / (1 - p0))
    fall = y * (top - null) - n * (np.logaddexp(0, top) - np.logaddexp(0, null))
    pearson = stats.chisquare([y, n - y], [n * p0, n * (1 - p0)]).statistic
    return 2 * fall, (top - null) ** 2 / (1 / y + 1 / (n - y)), pearson


# %% [markdown]
# ## 5. Is there an estimate?
#
# Each beetle has its own dose in `x`, and `died` holds 1 or 0. At least one died, and at least one lived. The doses are in any order, may be tied, and are not all equal. Death may become more likely or less likely as the dose rises.
#
# Imagine moving all the deaths by the same distance, up or down the dose axis. The **overlap** is the shortest such move that leaves no death below a survival, or else no death above one. If a gap already lies between the two groups, the overlap is minus the width of that gap. For example, deaths at 4 and 9 with survivals at 1 and 6 have the overlap 2. Deaths at 1 and 2 with a survival at 5 have the overlap −3.
#
# Without fitting, return the overlap, and `True` or `False`: does logistic regression on `x` have a finite estimate?


# %% [markdown] tags=["author"]
# To leave no death below a survival, the deaths must move up by the highest dose of a survival minus the lowest dose of a death. The move down is the same with the groups exchanged. The overlap is the smaller of the two, and it is negative if there is a gap.
#
# If the overlap is negative or zero, there is a cut $c$ with the deaths on one side of it or at it, and the survivals on the other side or at it. Making the curve steeper around $c$ raises the probability of each result away from $c$, and changes none at $c$. So no finite slope is best.
#
# If it is positive, every direction in which $(a, b)$ can run away makes some result impossible, so the likelihood has a peak.


# %%
def has_estimate(x, died):
    """The pair (overlap, True or False)."""
    ### BEGIN SOLUTION
    differences = np.subtract.outer(x[died == 1], x[died == 0])
    overlap = min(differences.max(), -differences.min())
    return overlap, bool(overlap > 0)
    ### END SOLUTION


# %% tags=["author"]
def experiment(rng, results, tie=False):
    """The results in order of dose, then shuffled. A tie joins the third and fourth doses."""
    x = np.cumsum(rng.uniform(0.05, 0.15, 6)) - rng.uniform(0, 0.6)
    if tie:
        x[3] = x[2]
    order = rng.permutation(6)
    return x[order], np.array(results)[order]


declare.function(
    "has-estimate",
    has_estimate,
    returns=["overlap", "has an estimate"],
    cases={
        "overlap, with deaths rising": lambda rng: experiment(rng, [0, 0, 1, 0, 1, 1]),
        "overlap, with deaths falling": lambda rng: experiment(rng, [1, 1, 0, 1, 0, 0]),
        "overlap, and a tie": lambda rng: experiment(rng, [0, 1, 0, 1, 1, 1], tie=True),
        "one death among survivals": lambda rng: experiment(rng, [0, 0, 0, 1, 0, 0]),
        "one survival among deaths": lambda rng: experiment(rng, [1, 1, 0, 1, 1, 1]),
        "deaths above a cut": lambda rng: experiment(rng, [0, 0, 1, 1, 1, 1]),
        "deaths below a cut": lambda rng: experiment(rng, [1, 1, 0, 0, 0, 0]),
        "rising, and meeting at one dose": lambda rng: experiment(rng, [0, 0, 0, 1, 1, 1], True),
        "falling, and meeting at one dose": lambda rng: experiment(rng, [1, 1, 1, 0, 0, 0], True),
    },
    forbid=["likelab", "scipy.optimize"],
    hints=[
        "Compare the lowest and highest doses of the dead with those of the living.",
        "Find the move up and the move down. Then ask what the lesson says about an overlap of exactly zero.",
    ],
)


# %% tags=["wrong"]
# You look for separation in one direction only. The deaths may also all lie below the survivals.
def has_estimate(x, died):
    overlap = x[died == 0].max() - x[died == 1].min()
    return overlap, overlap > 0


# %% tags=["wrong"]
# Deaths and survivals that meet at just one dose have no estimate: a steeper curve is still better.
def has_estimate(x, died):
    dead, alive = x[died == 1], x[died == 0]
    overlap = min(alive.max() - dead.min(), dead.max() - alive.min())
    return overlap, overlap >= 0


# %% tags=["wrong"]
# You have measured the range that both groups share. If one group lies inside the other, it must
# move further than that to get out.
def has_estimate(x, died):
    dead, alive = x[died == 1], x[died == 0]
    shared = min(dead.max(), alive.max()) - max(dead.min(), alive.min())
    return shared, shared > 0


# %% tags=["alternative"]
def has_estimate(x, died):
    dead, alive = x[died == 1], x[died == 0]
    up, down = alive.max() - dead.min(), dead.max() - alive.min()
    return min(up, down), up > 0 and down > 0


# %% [markdown]
# ## 6. A sandwich for the claim rate
#
# Now all groups share one rate $\lambda$, so the model says that $y_i$ is Poisson with mean $t_i\lambda$. Real claim counts often vary more than that. Derive the estimate $\hat\lambda$, its standard error from the information, and its sandwich standard error. Return the three in that order. Each group is one independent row, and there is at least one claim.


# %% [markdown] tags=["author"]
# Term $i$ is $y_i\log\lambda - t_i\lambda$ plus a constant, with score $y_i/\lambda - t_i$. The scores add up to zero at $\hat\lambda = \sum y_i/\sum t_i$. There
#
# $$
# j = \frac{\sum y_i}{\hat\lambda^2} = \frac{\sum t_i}{\hat\lambda}, \qquad
# K = \frac{\sum (y_i - t_i\hat\lambda)^2}{\hat\lambda^2} .
# $$
#
# The model's standard error is $1/\sqrt j = \sqrt{\sum y_i}/\sum t_i$. The sandwich one is $\sqrt K/j = \sqrt{\sum (y_i - t_i\hat\lambda)^2}/\sum t_i$.


# %%
def claim_rate(years, claims):
    """The triple (estimate, model's standard error, sandwich standard error)."""
    ### BEGIN SOLUTION
    total = years.sum()
    rate = claims.sum() / total
    return rate, np.sqrt(rate / total), np.sqrt(np.sum((claims - rate * years) ** 2)) / total
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "claim-rate",
    claim_rate,
    returns={"estimate": 1, "model's standard error": 1, "sandwich standard error": 2},
    cases={
        "counts that vary widely": lambda rng: (rng.uniform(50, 200, 6), rng.geometric(0.05, 6)),
        "groups without claims": lambda rng: (
            rng.uniform(1, 9, 5),
            rng.permutation([0, 0, 0, 1, rng.randint(2, 6)]),
        ),
        "under a year in all": lambda rng: (rng.uniform(0.05, 0.2, 4), 1 + rng.poisson(3, 4)),
        "hundreds of groups": lambda rng: (rng.uniform(5, 50, 300), rng.poisson(4, 300)),
    },
    forbid=["likelab"],
    points=4,
    hints=[
        "Find the score of one group. K is the sum of the squares of those scores, at the estimate.",
        "With one parameter, the sandwich variance is K divided by the square of j.",
    ],
)


# %% tags=["wrong"]
# Your sandwich compares every count with the mean count. Each group has its own expected count.
def claim_rate(years, claims):
    return np.array([claims.sum(), claims.sum() ** 0.5, claims.std() * len(claims) ** 0.5]) / sum(
        years
    )


# %% tags=["wrong"]
# Your last value is the sandwich variance. The standard error is its square root.
def claim_rate(years, claims):
    t, y = years.sum(), claims.sum()
    return y / t, y**0.5 / t, np.sum((claims - y / t * years) ** 2) / t**2


# %% tags=["alternative"]
def claim_rate(years, claims):
    estimate = sum(claims) / sum(years)
    j, scores = sum(claims) / estimate**2, claims / estimate - years
    return estimate, j**-0.5, np.sqrt(scores @ scores / j**2)


# %% [markdown]
# ## 7. Your own beetles
#
# The next cell simulates an experiment from your student id, with 30 beetles at each dose in mg/l. Fit the logit model with $\eta = a + bx$, where $x$ is the logarithm **to base 10** of the dose. Set
#
# - `my_slope` to $\hat b$;
# - `my_ld90` to the dose that kills 90%, in mg/l;
# - `my_lower` and `my_upper` to the ends of the 95% **profile** interval for that dose, in mg/l.

# %%
my_rng = student_rng(STUDENT_ID, "my-beetles")
my_dose = np.array([5, 10, 20, 40, 80, 160])
my_killed = my_rng.binomial(30, special.expit(3.2 * np.log10(my_dose / my_rng.uniform(22, 40))))
print(my_dose, my_killed, sep="\n")

# %% [markdown] tags=["author"]
# Each row contributes $y\eta - 30\log(1 + e^\eta)$. At $p = 0.9$ the odds are 9, so $a + bx = \log 9$, and the dose is $10^x$ with $x = (\log 9 - a)/b$. A profile interval does not depend on the scale. So we may find it for $x$, and raise 10 to the power of each end.


# %%
### BEGIN SOLUTION
def my_terms(a, b):
    eta = a + b * np.log10(my_dose)
    return my_killed * eta - 30 * np.logaddexp(0, eta)


def log_ld90(a, b):
    return (np.log(9) - a) / b


my_fit = ll.fit_likelihood(my_terms, {"a": 0, "b": 1})
my_slope = my_fit.params["b"]
my_ld90 = 10 ** log_ld90(my_fit.params["a"], my_slope)
my_lower, my_upper = 10 ** np.array(my_fit.interval(log_ld90))
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-beetles",
    "my_slope",
    "my_ld90",
    "my_lower",
    "my_upper",
    points=4,
    hints=[
        "Find the linear predictor at which p is 0.9, and solve for the log dose.",
        "Give that function of a and b to the fit's `interval`. Then turn log doses into doses.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# `my_ld90` is still a log dose. Give the dose in mg/l.
my_ld90 = np.log10(my_ld90)

# %% tags=["wrong"]
# `my_slope` is for the natural logarithm of the dose. Use the logarithm to base 10.
my_slope = my_slope / np.log(10)

# %% tags=["wrong"]
# These are the ends of a Wald interval, from the delta method. We want the profile interval.
wald = ll.delta_method(my_fit, log_ld90)
my_lower, my_upper = 10**wald.lower, 10**wald.upper


# %% tags=["alternative"]
def by_ld90(slope, x90):
    p = special.expit(special.logit(0.9) + slope * (np.log10(my_dose) - x90))
    return stats.binom.logpmf(my_killed, 30, p)


mine = ll.fit_likelihood(by_ld90, {"slope": 3, "x90": 2})
my_slope, my_ld90 = mine.params["slope"], 10 ** mine.params["x90"]
my_lower, my_upper = (10**end for end in mine.interval("x90"))

# %% [markdown]
# ## 8. Two tests disagree
#
# A coating is tested on 20 steel plates, and another 20 are left bare. No coated plate rusts, and 12 bare ones do. A program fits logistic regression, with $x = 1$ for a coated plate. It prints $\hat b = -21$ with a standard error of 4,000, so Wald's p-value is almost 1. The likelihood ratio statistic for $b = 0$ is 22. Set `verdict` to the letter of the best conclusion.
#
# - `"a"`: There is no evidence that the coating works, since the estimate is tiny beside its standard error.
# - `"b"`: The coating works, and it multiplies the odds of rust by about $e^{-21}$.
# - `"c"`: The model must be wrong, so we should repeat Wald's test with a sandwich standard error.
# - `"d"`: The coating works, but the data give only an upper bound for $b$.

# %%
### BEGIN SOLUTION
verdict = "d"
### END SOLUTION

# %% tags=["author"]
assert round(2 * (20 * stats.entropy([12, 8]) - 40 * stats.entropy([12, 28]))) == -22
declare.choice(
    "two-tests-disagree",
    "verdict",
    options="abcd",
    hints=["What happens to the likelihood as b goes on falling?"],
    why="One group has no events, so the likelihood keeps rising as b falls. The printed estimate is only where the program stopped. The likelihood ratio needs no finite estimate, and it is far above 3.84.",
)

# %% tags=["wrong"]
# Wald's test uses the parabola at the estimate. Here the curve is flat there, and that parabola
# says nothing about b = 0.
verdict = "a"

# %% tags=["wrong"]
# Would a still lower b fit worse? The printed value is only where the program stopped climbing.
verdict = "b"

# %% tags=["wrong"]
# With a probability for each group, the model is not at fault. A sandwich also needs a finite
# estimate.
verdict = "c"

# %% tags=["alternative"]
verdict = "D"

# %% [markdown]
# ## 9. In your own words
#
# Batteries were tested at 60, 70 and 80 °C, and half were still working when the test ended. A colleague drops those, fits a lognormal regression on temperature to the rest, and writes:
#
# > The median life at 20 °C is 9 years, with a 95% interval from 7 to 12. I used sandwich standard errors, so the interval is valid even if my model is wrong.
#
# Reply in about six sentences. Say what should be done instead.

# %% [markdown]
# ### BEGIN SOLUTION
# The batteries that were still working are the ones with long lives, so dropping them makes life look too short at the tested temperatures, and it distorts the slope. Each should stay in the likelihood, with the log of its probability of surviving the test. The sandwich only corrects the variance of an estimate around the value that the wrong model approaches. It cannot remove a bias, whether from dropped units or from a wrong law for temperature. And 20 °C is far outside the tested range, where laws that fit the data equally well can give very different lives. We should justify the law from chemistry, report the predictions of other reasonable laws, and if possible test at a lower temperature.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "batteries",
    rubric={
        "Says that dropping the working batteries biases the fit, and that each contributes log S.": 1,
        "Says that the sandwich corrects a standard error, and not a biased estimate.": 1,
        "Names the extrapolation, and a response: other laws, outside knowledge or a cooler test.": 1,
    },
)
