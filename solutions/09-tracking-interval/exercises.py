# %% [markdown]
# # Exercises 9: tracking intervals
#
# These exercises go with [lesson 9](lesson.ipynb). You will measure the distance between two distributions, build the tracking interval from its parts, and use it. As in the lesson, a negative $\hat\Delta$ favours $f$, and every variance has the divisor $n$.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The divergence between two exponentials
#
# The truth is exponential with the rate `true_rate`, and a model is exponential with the rate `model_rate`. Work out $\operatorname{KL}(f_0, f) = E_0\log\{f_0(X)/f(X)\}$ on paper, and return it.


# %% [markdown] tags=["author"]
# Call the true rate $\lambda_0$ and the model's $\lambda$. Then $\log\{f_0(X)/f(X)\} = \log(\lambda_0/\lambda) + (\lambda - \lambda_0)X$. Under the truth $X$ has the mean $1/\lambda_0$, so
#
# $$
# \operatorname{KL}(f_0, f) = \log\frac{\lambda_0}{\lambda} + \frac{\lambda}{\lambda_0} - 1 .
# $$


# %%
def exponential_kl(true_rate, model_rate):
    """The Kullback-Leibler divergence of the model from the truth."""
    ### BEGIN SOLUTION
    return np.log(true_rate / model_rate) + model_rate / true_rate - 1
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "exponential-kl",
    exponential_kl,
    cases={
        "a model whose rate is too low": lambda rng: (rng.uniform(2, 4), rng.uniform(0.3, 1.5)),
        "a model whose rate is too high": lambda rng: (
            rng.uniform(0.01, 0.02),
            rng.uniform(0.03, 0.09),
        ),
        "a model equal to the truth": lambda rng: (rng.uniform(0.2, 9),) * 2,
    },
    forbid=["likelab"],
    hints=[
        "The logarithm of the ratio of the two densities is a straight line in x.",
        "So you need only the mean of X. Take it under the truth.",
    ],
)


# %% tags=["wrong"]
# You have swapped the two roles. The mean is taken under the truth, whose density is on top.
def exponential_kl(true_rate, model_rate):
    return np.log(model_rate / true_rate) + true_rate / model_rate - 1


# %% tags=["wrong"]
# You have used the true rate as the mean of X. The mean is its reciprocal.
def exponential_kl(true_rate, model_rate):
    return np.log(true_rate / model_rate) + (model_rate - true_rate) * true_rate


# %% tags=["alternative"]
def exponential_kl(true_rate, model_rate):
    mean = 1 / true_rate
    return (np.log(true_rate) - true_rate * mean) - (np.log(model_rate) - model_rate * mean)


# %% [markdown]
# ## 2. The interval from its parts
#
# The arrays `log_f` and `log_g` hold each unit's term of the log-likelihood under two fits, which estimated `d_f` and `d_g` parameters. Return $\hat\Delta$ and the two limits of the 95% tracking interval. Use 1.96 for the normal quantile.


# %% [markdown] tags=["author"]
# Let $a_i$ be unit $i$'s term under $f$ minus its term under $g$. The difference of the AICs is $-2\sum_i a_i + 2(d_f - d_g)$, and dividing by $2n$ gives
#
# $$
# \hat\Delta = -\bar a + \frac{d_f - d_g}{n} .
# $$
#
# Only the mean $\bar a$ is random. Its standard error is $\hat\omega/\sqrt{n}$, where $\hat\omega$ is the standard deviation of the $a_i$. The limits are $\hat\Delta \pm 1.96\,\hat\omega/\sqrt{n}$.


# %%
def tracking(log_f, log_g, d_f, d_g):
    """The triple (estimate, lower, upper)."""
    ### BEGIN SOLUTION
    a = log_f - log_g
    estimate = -(a.sum() - (d_f - d_g)) / len(a)
    margin = 1.96 * a.std() / np.sqrt(len(a))
    return estimate, estimate - margin, estimate + margin
    ### END SOLUTION


# %% tags=["author"]
def terms(rng, lead, d_f, d_g):
    n = rng.randint(5, 9)
    return rng.normal(-4, 0.5, n), rng.normal(-4 - lead, 0.5, n), d_f, d_g


declare.function(
    "tracking",
    tracking,
    returns=["estimate", "lower", "upper"],
    points=3,
    rtol=1e-3,
    cases={
        "equal numbers of parameters": lambda rng: terms(rng, 0.5, 2, 2),
        "more parameters in f": lambda rng: terms(rng, 0.3, rng.randint(2, 4), 1),
        "more parameters in g": lambda rng: terms(rng, -0.3, rng.randint(0, 2), 2),
        "f far better than g": lambda rng: terms(rng, 3, 2, 1),
        "g far better than f": lambda rng: terms(rng, -3, 1, 2),
    },
    forbid=["likelab"],
    hints=[
        "Start from the array of differences, one for each unit.",
        "The estimate is the difference of the two AICs, divided by 2n.",
        "The standard error is the standard deviation of the differences over the root of n.",
    ],
    atol=1e-4,
)


# %% tags=["wrong"]
# You have left out the correction for the numbers of parameters.
def tracking(log_f, log_g, d_f, d_g):
    a = log_f - log_g
    return -a.mean() + 1.96 * a.std() / np.sqrt(len(a)) * np.array([0, -1, 1])


# %% tags=["wrong"]
# Your correction has the wrong sign. Each extra parameter of f counts against it, and so raises the estimate.
def tracking(log_f, log_g, d_f, d_g):
    a = log_f - log_g
    estimate = -a.mean() - (d_f - d_g) / len(a)
    return estimate + 1.96 * a.std() / np.sqrt(len(a)) * np.array([0, -1, 1])


# %% tags=["wrong"]
# Your variance has the divisor n - 1. Vuong's has the divisor n.
def tracking(log_f, log_g, d_f, d_g):
    a = log_f - log_g
    estimate = -a.mean() + (d_f - d_g) / len(a)
    return estimate + 1.96 * a.std(ddof=1) / np.sqrt(len(a)) * np.array([0, -1, 1])


# %% tags=["wrong"]
# Your estimate is positive when f is the better fit. It is a difference of risks, so it should be negative.
def tracking(log_f, log_g, d_f, d_g):
    a = log_f - log_g
    estimate = a.mean() - (d_f - d_g) / len(a)
    return estimate + 1.96 * a.std() / np.sqrt(len(a)) * np.array([0, -1, 1])


# %% tags=["alternative"]
def tracking(log_f, log_g, d_f, d_g):
    n = len(log_f)
    centre = ((2 * d_f - 2 * sum(log_f)) - (2 * d_g - 2 * sum(log_g))) / (2 * n)
    variance = np.mean((log_f - log_g) ** 2) - np.mean(log_f - log_g) ** 2
    return [centre + z * (variance / n) ** 0.5 for z in (0, -1.959964, 1.959964)]


# %% [markdown]
# ## 3. The variance in a life test
#
# A test of `n` units stops at time `s`, having seen the failure times in the array `failures`. The last of them may be `s` itself. Two models `f` and `g` have been fitted to it. Each has the methods `pdf` and `sf`, which accept a number or an array. Return the per-unit $\hat\omega$, the standard deviation of the $n$ differences $a_i$.


# %% [markdown] tags=["author"]
# A failure at $x_i$ has $a_i = \log\{f(x_i)/g(x_i)\}$. A survivor contributes a survival function to each likelihood, so it has $a_i = \log\{S_f(s)/S_g(s)\}$. That number appears once for each survivor, and $\hat\omega$ is the standard deviation of all $n$ values.


# %%
def omega(f, g, failures, n, s):
    """The standard deviation of the units' differences of log-likelihood."""
    ### BEGIN SOLUTION
    failed = np.log(f.pdf(failures) / g.pdf(failures))
    survived = np.full(n - len(failures), np.log(f.sf(s) / g.sf(s)))
    return np.std(np.append(failed, survived))
    ### END SOLUTION


# %% tags=["author"]
def rivals(rng, m, n, at_failure=False, shape=1.5):
    s = rng.randint(10, 90)
    f = ll.Distribution("weibull", shape=shape, scale=s + rng.randint(-3, 20))
    g = ll.Distribution("loglogistic", shape=rng.randint(11, 25) / 10, scale=s - rng.randint(1, 5))
    failures = np.append(np.sort(rng.randint(1, 8, m - at_failure) / 8), [1] * at_failure)
    return f, g, s * failures, n, float(s)


declare.function(
    "omega",
    omega,
    cases={
        "a test that stops at a fixed time": lambda rng: rivals(rng, 4, rng.randint(6, 12)),
        "a test that stops at a failure": lambda rng: rivals(
            rng, 4, rng.randint(6, 12), at_failure=True
        ),
        "no survivors": lambda rng: rivals(rng, 5, 5, at_failure=True),
        "models that are far apart": lambda rng: rivals(rng, 4, rng.randint(6, 12), shape=6),
    },
    forbid=["ll.tracking_interval", "ll.vuong_test"],
    hints=[
        "A failure's difference comes from the two densities, and a survivor's from the two survival functions.",
        "All survivors have the same difference, and each of them counts.",
    ],
)


# %% tags=["wrong"]
# You have used the failures only. The survivors are units too.
def omega(f, g, failures, n, s):
    return np.std(np.log(f.pdf(failures) / g.pdf(failures)))


# %% tags=["wrong"]
# Your survivors are compared by their densities at `s`. They need the survival functions.
def omega(f, g, failures, n, s):
    x = np.append(failures, [s] * (n - len(failures)))
    return np.std(np.log(f.pdf(x) / g.pdf(x)))


# %% tags=["wrong"]
# Your survivors share a single entry. Each needs one of its own, so that there are n in all.
def omega(f, g, failures, n, s):
    return np.std(np.log(np.append(f.pdf(failures) / g.pdf(failures), f.sf(s) / g.sf(s))))


# %% tags=["alternative"]
def omega(f, g, failures, n, s):
    a = np.log(f.pdf(failures)) - np.log(g.pdf(failures))
    last, survivors = np.log(f.sf(s)) - np.log(g.sf(s)), n - len(a)
    mean = (a.sum() + survivors * last) / n
    return np.sqrt(((a**2).sum() + survivors * last**2) / n - mean**2)


# %% [markdown]
# ## 4. Yarn
#
# The next cell loads the cycles to failure of 100 specimens of yarn. Take the Weibull as $f$ and the lognormal as $g$, and use the toolkit, with `method="per-unit"`, to find
#
# - `yarn_upper`, the upper limit of the 95% tracking interval for the complete data;
# - `stopped_d`, the estimate $\hat\Delta$ if the test had been stopped at the 60th failure, as by `ll.TypeII(r=60)`;
# - `yarn_verdict`, the letter of what the interval for the complete data says: `"a"` if the Weibull is closer, `"b"` if the lognormal is closer, `"c"` if we cannot tell, and `"d"` if they are equally close.

# %%
cycles = ll.datasets.load("yarn").values

# %% [markdown] tags=["author"]
# Fit both models, and put the units' terms into the formulas of exercise 2. The stopped test has 60 exact values, and 40 that are censored at the 60th. Both models must be fitted again to it. Each has two parameters, so $\hat\Delta$ is $(\ell_g - \ell_f)/100$.

# %%
### BEGIN SOLUTION
yarn_upper = ll.tracking_interval(
    ll.fit(cycles, "weibull"), ll.fit(cycles, "lognormal"), method="per-unit"
).upper
stopped = ll.TypeII(r=60).apply(cycles)
stopped_d = ll.tracking_interval(
    ll.fit(stopped, "weibull"), ll.fit(stopped, "lognormal"), method="per-unit"
).estimate
yarn_verdict = "c"
### END SOLUTION

# %% tags=["author"]
assert 0 < yarn_upper < 0.01
declare.values(
    "yarn",
    "yarn_upper",
    "stopped_d",
    "yarn_verdict",
    points=3,
    atol=0.0002,
    options={"yarn_verdict": "abcd"},
    hints=[
        "The result of `ll.tracking_interval` has `estimate`, `lower` and `upper`.",
        "Stopping at a fixed failure is Type II censoring. Fit both models again to that sample.",
    ],
    why="The interval for the complete data reaches just past zero. So it leans towards the Weibull, but at 95% it cannot tell which model is closer.",
)

# %% tags=["wrong"]
# You have swapped the models. The Weibull is f, so it comes first.
yarn_upper = ll.tracking_interval(
    ll.fit(cycles, "lognormal"), ll.fit(cycles, "weibull"), method="per-unit"
).upper
stopped_d = -stopped_d

# %% tags=["wrong"]
# You have fitted the first 60 failures as a complete sample. The 40 survivors belong in it, censored.
first = np.sort(cycles)[:60]
stopped_d = ll.tracking_interval(
    ll.fit(first, "weibull"), ll.fit(first, "lognormal"), method="per-unit"
).estimate

# %% tags=["wrong"]
# The Weibull has the lower AIC, but look at where the interval ends.
yarn_verdict = "a"

# %% tags=["wrong"]
# An interval that contains zero contains other values too. It does not show that the risks are equal.
yarn_verdict = "d"

# %% tags=["alternative"]
votes = ll.fit(cycles, "weibull").contributions - ll.fit(cycles, "lognormal").contributions
yarn_upper = -votes.mean() + 1.96 * votes.std() / 10
short = ll.Sample(cycles).censor(np.sort(cycles)[59])
stopped_d = (ll.fit(short, "weibull").aic - ll.fit(short, "lognormal").aic) / 200
yarn_verdict = "C"

# %% [markdown]
# ## 5. Check a simulation
#
# A colleague wants to check the coverage of the tracking interval for the gamma family against the Weibull, with 500 units in each sample. Set `fair_truth` to the letter of the truth under which the theory promises a coverage near 95% in large samples.
#
# - `"a"`: An exponential distribution, because then both families are well specified.
# - `"b"`: A lognormal distribution, although then both families are wrong.
# - `"c"`: Either, because the central limit theorem applies to any mean.
# - `"d"`: Neither, because exactly one of the two families must be true.

# %%
### BEGIN SOLUTION
fair_truth = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "fair-truth",
    "fair_truth",
    options="abcd",
    hints=["For each truth, ask what the two fitted densities tend to as the sample grows."],
    why="The theory needs the two best members to differ, and does not need either to be true. Under a lognormal truth they differ. Under an exponential truth both become that same exponential.",
)

# %% tags=["wrong"]
# Both families contain the exponential, so both fits would tend to the same density.
fair_truth = "a"

# %% tags=["wrong"]
# The normal limit needs the variance of the differences to stay above zero. Under one of these truths it does not.
fair_truth = "c"

# %% tags=["wrong"]
# The tracking interval asks which model is closer. It does not assume that either is true.
fair_truth = "d"

# %% tags=["alternative"]
fair_truth = "B"

# %% [markdown]
# ## 6. Your own comparison
#
# The next cell draws 120 lifetimes from your student id. Run a unified hybrid test on them with $k = 50$, $r = 90$, $T_1 = 60$ and $T_2 = 110$. A supplier claims that such lifetimes are exponential with a mean of 100. Take a fitted lognormal as $f$ and that fully specified claim as $g$, and compute
#
# - `my_d`, the estimate $\hat\Delta$;
# - `my_lower` and `my_upper`, the limits of the **90%** tracking interval.
#
# You may use the toolkit. `ll.tracking_interval` takes a `level`; give it `method="per-unit"` too.

# %%
my_rng = student_rng(STUDENT_ID, "my-rivals")
my_lifetimes = my_rng.gamma(2.5, my_rng.uniform(28, 40), size=120)

# %% [markdown] tags=["author"]
# Both models are judged on the same censored sample. The lognormal has two estimated parameters and the claim has none, so $\hat\Delta = -\bar a + 2/120$. The 90% limits are $\hat\Delta \pm 1.645\,\hat\omega/\sqrt{120}$.

# %%
### BEGIN SOLUTION
my_sample = ll.UnifiedHybrid(k=50, r=90, t1=60, t2=110).apply(my_lifetimes)
my_f = ll.fit(my_sample, "lognormal")
my_g = ll.fit(my_sample, "exponential", fixed={"scale": 100})
my_interval = ll.tracking_interval(my_f, my_g, level=0.9, method="per-unit")
my_d, my_lower, my_upper = my_interval.estimate, my_interval.lower, my_interval.upper
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-rivals",
    "my_d",
    "my_lower",
    "my_upper",
    points=3,
    atol=0.0005,
    hints=[
        "Apply the scheme first, and give the same censored sample to both fits.",
        "The exponential's one parameter is `scale`. Hold it with `fixed=`.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# These are the limits of the 95% interval. We want the 90% one.
usual = ll.tracking_interval(my_f, my_g, method="per-unit")
my_lower, my_upper = usual.lower, usual.upper

# %% tags=["wrong"]
# You have estimated the exponential's mean. The supplier's claim fixes it at 100.
free = ll.tracking_interval(my_f, ll.fit(my_sample, "exponential"), level=0.9, method="per-unit")
my_d, my_lower, my_upper = free.estimate, free.lower, free.upper

# %% tags=["wrong"]
# You have used all 120 lifetimes. Apply the scheme first.
claim = ll.fit(my_lifetimes, "exponential", fixed={"scale": 100})
whole = ll.tracking_interval(ll.fit(my_lifetimes, "lognormal"), claim, level=0.9, method="per-unit")
my_d, my_lower, my_upper = whole.estimate, whole.lower, whole.upper

# %% tags=["alternative"]
seen = ll.UnifiedHybrid(50, 90, 60, 110).apply(my_lifetimes)
log_claim = -seen.values / 100 - np.log(100) * seen.exact
my_votes = ll.fit(seen, "lognormal").contributions - log_claim
my_d = (2 - my_votes.sum()) / 120
my_lower, my_upper = my_d + np.array([-1.645, 1.645]) * my_votes.std() / np.sqrt(120)

# %% [markdown]
# ## 7. In your own words
#
# Weibull and lognormal models are fitted to 150 lifetimes. The Weibull model has the lower AIC, by 3.0. The estimated difference in risk is $-0.010$, where a negative value favours the Weibull, and the 95% tracking interval is $-0.034$ to $0.014$. A report says: "AIC shows that the lifetimes are Weibull."
#
# Rewrite that conclusion in about five sentences. Say what the interval measures, and what you would do if you had to estimate a very early quantile.

# %% [markdown]
# ### BEGIN SOLUTION
# The interval is for the difference between the two models' Kullback-Leibler risks, that is, for how much closer one is than the other to the true distribution. It contains zero, so these data cannot tell which is closer: a gap of 3.0 in AIC is within the sampling error. That does not show that the two are equally good. Nor would an interval below zero show that the lifetimes are Weibull, since both models could be poor, and only a check of fit addresses that. The two families differ most in the tails, so I would estimate the early quantile under each and report both.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Says that the interval concerns which model is closer to the truth, and not which is true.": 1,
        "Concludes that the data cannot decide, since the interval contains zero.": 1,
        "Proposes to answer under both models, or gives another sound way to allow for the doubt.": 1,
    },
)
