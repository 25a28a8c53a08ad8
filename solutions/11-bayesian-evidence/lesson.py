# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. Bayesian evidence
#
# Cox's test compared the yarn models two at a time, and left us with two models and two answers. The same three families have also been proposed for a medical question: how long after a transfusion of infected blood does AIDS begin? **Can we compare all three families at once, and what do they then say about the yarn and about AIDS?**
#
# We will use a Bayesian method, the Full Bayesian Significance Test (FBST). You need only Bayes's rule to begin. The first sitting builds the test and the algorithms that compute it, on small examples. The second applies it to the three families.
#
# **Time.** About 165 minutes, in two sittings. The first takes 100 minutes, with a break marked after 50. The second takes 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - turn a prior and a likelihood into a posterior distribution;
# - measure the evidence for a sharp hypothesis by its e-value;
# - compute an e-value by importance sampling and by the Metropolis algorithm;
# - compare non-nested families by making them parts of one mixture;
# - notice when an answer comes from the prior and not from the data.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## First sitting: from Bayes's rule to a posterior
#
# Until now a parameter $\theta$ has been a fixed, unknown number, and only data had probabilities. A Bayesian analysis describes our uncertainty about $\theta$ by a probability distribution too. Before we see the data it has the **prior** density $\pi(\theta)$. (Here $\pi$ names a function, not the number.) Afterwards, by Bayes's rule, it has the **posterior** density
#
# $$
# q(\theta) = \frac{\pi(\theta)\,L(\theta)}{\int \pi(\theta)\,L(\theta)\,d\theta}.
# $$
#
# The denominator only makes the area 1. So the posterior is proportional to the prior times the likelihood. Unlike the likelihood, it *is* a distribution for $\theta$. But to get it, we must choose a prior.
#
# Take the air-conditioning failures of lesson 1, with exponential rate $\lambda$. A gamma prior with shape $\gamma_0$ and scale $\beta_0$ has $\pi(\lambda) \propto \lambda^{\gamma_0-1}e^{-\lambda/\beta_0}$, where $\propto$ means "is proportional to". We use $\gamma_0 = 0.01$ and $\beta_0 = 100$. This is a common **vague** prior: one that is meant to say very little. As usual we work with logarithms, and we leave out the constant denominator.

# %%
hours = ll.datasets.load("aircondit7").values
prior_shape, prior_scale = 0.01, 100


def log_q(rate):
    log_prior = (prior_shape - 1) * np.log(rate) - rate / prior_scale
    return log_prior + len(hours) * np.log(rate) - rate * hours.sum()


# %% [markdown]
# With one parameter we can replace the integral by a sum over a grid. The grid must be fine, and it must cover the whole posterior. Ours runs to ten times the maximum likelihood estimate, and we check that almost no probability lies at its end.

# %%
rates = np.linspace(0, 10 / hours.mean(), 100_001)[1:]
heights = log_q(rates)
probability = np.exp(heights - heights.max())  # without the maximum, all could round to 0
probability /= probability.sum()
low, high = rates[np.searchsorted(probability.cumsum(), [0.025, 0.975])]
print(f"posterior mean {probability @ rates:.4f}, 95% interval {low:.4f} to {high:.4f}")
print(f"probability in the last tenth of the grid {probability[-10_000:].sum():.0e}")

# %% [markdown]
# This is a **credible interval**: given the model and the prior, the rate lies in it with probability 95%. We could not say that about a confidence interval. But the numbers are close to those of lesson 2, because this prior has little effect compared with 24 failures.
#
# ## The e-value: evidence for a sharp hypothesis
#
# The maintenance plan of lesson 2 assumed one failure in 100 hours, $H_0\colon \lambda = 0.01$. This is a **sharp hypothesis**: it has fewer free parameters than the model. Any single point has posterior probability zero, whatever the data. So we cannot use the probability of $H_0$ as a test.
#
# One solution, the *Bayes factor*, gives $H_0$ a positive prior probability of its own. But the result depends strongly on how vague the rest of the prior is. Pereira and Stern (1999) ask a different question: how much of the posterior lies at values that are better supported than $H_0$? Let $q^*$ be the highest posterior density that $H_0$ allows. The **tangential set** holds every value whose density is higher still, and the **e-value** (evidence value) is the probability that is left outside it:
#
# $$
# \mathcal T = \{\theta : q(\theta) > q^*\}, \qquad
# \operatorname{ev}(H_0) = 1 - P(\theta \in \mathcal T \mid \text{data}).
# $$
#
# A small e-value means that $H_0$ lies far out in a tail of the posterior. A p-value is a tail area among *data* that might have occurred. An e-value is a tail area among *parameters*, given the data that did.

# %%
log_q_star = log_q(0.01)
on_grid = probability[heights <= log_q_star].sum()
print(f"e-value {on_grid:.3f}")

# %% [markdown]
# **Predict.** The slider sets the rate in $H_0$. At which rate will the e-value be 1? Will the tangential set reach equally far on both sides of the peak?

# %% name="evalue" tries=[{"rate": 0.01}, {"rate": 0.015}]
widgets.evalue_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The e-value is 1 at the peak, near 0.015, where the tangential set is empty. The two ends of the set have equal density, so it reaches further on the side of the long tail.
#
# </details>

# %% [markdown]
# The peak of the posterior is called its **mode**. An e-value of 1 does not make a hypothesis certain, because rates close to it have almost the same e-value. So a high e-value for one hypothesis is not evidence against the others.
#
# Densities change shape when we change the parameter, so the same hypothesis about the scale $1/\lambda$ would get a somewhat different e-value. Madruga, Pereira and Stern (2003) correct this by dividing $q$ by a reference density that changes in the same way. We use the plain definition, and say which parameters we use.
#
# With more parameters the definition stays the same. Take the yarn, the Weibull model and the hypothesis that the shape is 1.5. Now $H_0$ is a line in the plane, and $q^*$ is the highest density along it.
#
# **Predict.** What will the tangential set look like, and where will it meet the line?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.01", "1.5")
quoted("0.015", rates[heights.argmax()])

# %% name="tangent" tries=[{"shape": 1.5}]
yarn = ll.datasets.load("yarn")
widgets.tangential_set_explorer(yarn)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The set is the inside of the contour that just touches the line. The line is a tangent to it, which explains the name.
#
# </details>

# %% [markdown]
# Every e-value takes the same two steps: **maximise** over the hypothesis, then **integrate** over the whole space. `ll.fbst_sharp` does both, with a vague gamma prior on each parameter.

# %%
sharp = ll.fbst_sharp(ll.fit(yarn, "weibull"), {"shape": 1.5}, seed=1)
sharp

# %% [markdown]
# ### How small is small?
#
# The result compares the e-value with 0.15, not with 0.05. To see why, let the model have $d_1$ free parameters and the hypothesis $d_0$, as in lesson 7. Write $G_\nu$ for the chi-square distribution function with $\nu$ degrees of freedom.
#
# In a large sample the posterior is nearly normal. Then twice the drop of $\log q$ from its peak has a chi-square posterior distribution, with $d_1$ degrees of freedom. At the best point of $H_0$, twice the drop is close to the likelihood ratio statistic $W$. So $\operatorname{ev} \approx 1 - G_{d_1}(W)$. But by Wilks's theorem, the p-value is $1 - G_{d_1-d_0}(W)$. To test at level $\alpha$, we put the critical value of $W$ into the first formula (Diniz and others 2012), and reject when
#
# $$
# \operatorname{ev} < 1 - G_{d_1}\big[G_{d_1-d_0}^{-1}(1 - \alpha)\big].
# $$
#
# We call the right side the **threshold**.

# %%
for d1, d0 in [(1, 0), (2, 1), (3, 2), (4, 3), (4, 2)]:
    print(f"d1 = {d1}, d0 = {d0}: the 5% threshold is {ll.evalue_threshold(d1, d0):.2f}")

# %% [markdown]
# So an e-value can be judged only together with $d_1$ and $d_0$. For the air conditioning the threshold is 0.05, and the e-value is 0.072, so this test does not reject the plan. As in lessons 2 and 5, the result is close to the limit.
#
# > **Break.** This is a good place to stop. About 50 minutes remain in this sitting. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Integrating with random draws
#
# A grid of 1,000 values for each of four parameters would have $10^{12}$ points. So for larger models we integrate with random draws. If we could draw from the posterior, the e-value would simply be the share of draws with $q \le q^*$. Usually we cannot draw from it directly, and there are two standard solutions. We try both on the air conditioning, where we know the answer.
#
# ### Importance sampling
#
# Draw from another density $g$, one that is easy to draw from. Some regions then get too many draws and others too few. To correct this, give each draw $\theta_i$ a **weight** proportional to $q/g$:
#
# $$
# w_i = \frac{q(\theta_i)/g(\theta_i)}{\sum_j q(\theta_j)/g(\theta_j)}, \qquad
# \operatorname{ev} \approx \sum_{i:\ q(\theta_i) \le q^*} w_i .
# $$
#
# The weights add to 1, so the unknown constant in $q$ cancels. Unequal weights waste draws. The **effective sample size** $1/\sum w_i^2$ is roughly the number of draws from the posterior itself that would be equally accurate. For $g$ we take an exponential density, with its mean at the estimated rate.

# %%
rng = np.random.default_rng(11)
g_mean = 1 / hours.mean()
draws = rng.exponential(g_mean, size=20_000)
log_g = -np.log(g_mean) - draws / g_mean
log_w = log_q(draws) - log_g
w = np.exp(log_w - log_w.max())
w /= w.sum()
by_weights = w[log_q(draws) <= log_q_star].sum()
print(f"e-value {by_weights:.3f}, effective sample size {1 / np.sum(w**2):.0f}")

# %% name="importance" alt="Two histograms of the same draws. Without weights they fall steadily from zero. With weights they form a single peak that matches the posterior density from the grid."
edges = np.linspace(0, 0.04, 51)
fig, ax = plt.subplots()
ax.hist(draws, edges, weights=np.full(len(w), 1 / len(w) / edges[1]), color="0.8", label="draws")
ax.hist(draws, edges, weights=w / edges[1], histtype="step", lw=2, ec="C1", label="with weights")
ax.plot(rates, probability / rates[0], color="C0", label="posterior")
ax.set(xlim=(0, 0.04), xlabel="rate λ", ylabel="density")
ax.legend()
plt.show()

# %% [markdown]
# The grey draws look nothing like the posterior, but with their weights they match it. The e-value agrees with the grid. Our 20,000 draws are worth about 5,300, because many fell where the posterior is almost zero.
#
# Choose a $g$ that is a little wider than the posterior. If it is too narrow, the tails get almost no draws, and the tails are what an e-value measures. A very small effective sample size is a warning that $g$ is a poor choice.
#
# ### The Metropolis algorithm
#
# The second method needs no $g$. It makes a random walk, called a **chain**, that spends more time where the posterior is high. At each turn:
#
# 1. From the current value $\theta$, **propose** $\theta'$ by adding a random step. A step and its reverse must be equally likely.
# 2. Draw a uniform number $U$ between 0 and 1. If $U < q(\theta')/q(\theta)$, **accept** the proposal and move to $\theta'$. Otherwise stay at $\theta$.
# 3. Record the current value, *whether or not the chain moved*.
#
# A step upward is always accepted, and a step downward only sometimes. Again the unknown constant in $q$ cancels. Why does this work? Take two values $\theta$ and $\theta'$, and suppose that the chain is at each with probability proportional to $q$. Then moves between them happen at a rate proportional to $\min\{q(\theta), q(\theta')\}$, the same in both directions. So the distribution does not change, and in the long run the chain follows the posterior.
#
# The code compares logarithms. As in lesson 2, we return minus infinity outside the model, so the chain never moves there.


# %%
def safe_log_q(rate):
    return log_q(rate) if rate > 0 else -np.inf


current, chain = 0.04, []
for step, uniform in zip(rng.normal(0, 0.008, 20_000), rng.random(20_000), strict=True):
    proposal = current + step
    if np.log(uniform) < safe_log_q(proposal) - safe_log_q(current):
        current = proposal
    chain.append(current)
kept = np.array(chain[500:])
by_chain = np.mean(log_q(kept) <= log_q_star)
print(f"e-value {by_chain:.3f}, accepted {np.mean(np.diff(chain) != 0):.0%} of the proposals")

# %% [markdown]
# The first values depend on where we started, so we left out 500 of them as a **warm-up**. The rest need no weights, and the e-value agrees with the grid again.
#
# **Predict.** Our steps had a standard deviation of 0.008. With much smaller steps, will more or fewer proposals be accepted? Will the chain describe the posterior better? What about much larger steps?

# %% name="steps" tries=[{"step": 0.0002}, {"step": 0.008}, {"step": 0.2}]
widgets.metropolis_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Very small steps are nearly all accepted, but the chain moves so slowly that it sees only part of the posterior. Very large steps are nearly all refused, so the chain stays in one place for a long time. Both give a poor histogram. The best steps are two or three times the posterior's standard deviation, and a little under half of them are accepted.
#
# </details>

# %% [markdown]
# ### Adaptive Metropolis
#
# So a good step size depends on the posterior, which we do not know yet. With several parameters we need a size for each, and their correlations too. The **adaptive Metropolis** algorithm of Haario, Saksman and Tamminen (2001) learns all this from the chain's own past. With $d$ parameters, its steps are normal with covariance matrix
#
# $$
# \frac{2.4^2}{d} \times (\text{covariance matrix of the chain so far}).
# $$
#
# A tiny amount is added to the diagonal, so that the steps never become zero. Let us return to the Weibull shape and scale of the yarn. The prior is the one that `ll.fbst_sharp` used: the same vague gamma prior, for each parameter divided by its estimate.

# %%
cycles, estimates = yarn.values, np.array(ll.fit(yarn, "weibull").arguments)


def log_q_yarn(theta):
    if np.any(theta <= 0):
        return -np.inf
    log_prior = np.sum((0.01 - 1) * np.log(theta) - theta / estimates / 100)
    shape, scale = theta
    z = cycles / scale
    return log_prior + np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)


# %% [markdown]
# We start far from the mode, with steps of standard deviation 0.1 in both parameters. If `adapt` is true, the chain chooses new steps after every 100 turns.


# %%
def walk(adapt, rounds=200):
    current, covariance, past = np.array([1.0, 150.0]), 0.1**2 * np.eye(2), []
    height = log_q_yarn(current)
    for _ in range(rounds):
        for step in rng.multivariate_normal([0, 0], covariance, size=100):
            new_height = log_q_yarn(current + step)
            if np.log(rng.random()) < new_height - height:
                current, height = current + step, new_height
            past.append(current)
        if adapt:
            covariance = 2.4**2 / 2 * (np.cov(np.array(past).T) + 1e-8 * np.eye(2))
    return np.array(past)


fixed, adaptive = walk(adapt=False, rounds=30), walk(adapt=True)

# %% name="adaptive" alt="The scale over the first 3,000 turns of two chains. With fixed steps it stays near its start of 150. The adaptive chain climbs within a few hundred turns, and then moves quickly up and down around 250."
fig, ax = plt.subplots()
ax.plot(adaptive[:3000, 1], lw=0.7, label="adaptive steps")
ax.plot(fixed[:, 1], lw=2, label="fixed steps")
ax.set(xlabel="turn", ylabel="scale β")
ax.legend(loc="center right", bbox_to_anchor=(1, 0.25))
plt.show()

# %% [markdown]
# A step of 0.1 suits the shape, but it is far too small for the scale. With fixed steps the chain has hardly left its start after 3,000 turns. The adaptive chain makes its steps longer and longer, finds the posterior in a few hundred turns, and then moves freely across it. We leave out a warm-up, maximise along the hypothesis to find $q^*$, and count.

# %%
best = optimize.minimize_scalar(lambda scale: -log_q_yarn(np.array([1.5, scale])), bounds=(1, 1000))
by_adaptive = np.mean([log_q_yarn(theta) <= -best.fun for theta in adaptive[2000:]])
print(f"e-value {by_adaptive:.2f} by hand, {sharp.evalue:.2f} from the toolkit")

# %% [markdown]
# The two agree, apart from Monte Carlo error.
#
# Notice that the chain with fixed steps looks stable, although it is completely wrong. So in practice we run several chains from different starts. **R-hat** compares the spread of all their values with the spread within each chain. It is 1 if they agree, and should be at most 1.01.

# %% tags=["author"]
given("0.008", "0.1", "2.4", "1.01")
quoted("0.072", on_grid)
quoted("5,300", round(1 / np.sum(w**2), -2))
assert abs(by_weights - on_grid) < 0.005 and abs(by_chain - on_grid) < 0.01
assert abs(by_adaptive - sharp.evalue) < 0.025
assert fixed[:, 1].max() < 175 and adaptive[:700, 1].max() > 250

# %% [markdown]
# > **End of the first sitting.** You can now do [exercises](exercises.ipynb) 1, 3, 4 and 7. The second sitting runs by itself, so you can close the notebook.
#
# ## Second sitting: three families in one model
#
# In the first sitting we tested a sharp hypothesis by its e-value: the posterior probability of the values whose density is at most $q^*$. We reject if it is below a threshold that depends on $d_1$ and $d_0$. This cell loads all that we need today.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()
yarn = ll.datasets.load("yarn")

# %% [markdown]
# To test non-nested families by e-values, we make each of them a special case of one larger model, a **mixture**:
#
# $$
# f(x) = p_1 f_{\text{lognormal}}(x) + p_2 f_{\text{gamma}}(x) + p_3 f_{\text{Weibull}}(x).
# $$
#
# The **mixture weights** $p_j$ are at least 0 and add to 1. "The data are Weibull" becomes the sharp hypothesis $p_3 = 1$. "The Weibull is not needed" becomes $p_3 = 0$.
#
# That makes eight free parameters: two for each family, and two weights. But all three families describe one population, so we let them share its mean $M$ and variance $V$. Then $d_1 = 4$: the mean, the variance and two weights.
#
# | family | its parameters from $M$ and $V$ |
# |---|---|
# | lognormal | $\sigma^2 = \log(1 + V/M^2)$ and $\mu = \log M - \sigma^2/2$ |
# | gamma | $\gamma = M^2/V$ and $\beta = V/M$ |
# | Weibull | $\gamma$ solves $\Gamma(1 + 2/\gamma)/\Gamma(1 + 1/\gamma)^2 = 1 + V/M^2$, and $\beta = M/\Gamma(1 + 1/\gamma)$ |
#
# The Weibull equation must be solved numerically. `ll.match_moments` does all three. The three parts now have the same centre and spread, and differ only in their skewness and tails. Another advantage is that an expert can give a prior for a mean and a variance without knowing the family.
#
# For the log-likelihood, first mix the three *densities* at each observation. Then take logarithms and add.

# %%
families = ["lognormal", "gamma", "weibull"]
mean, variance = yarn.values.mean(), yarn.values.var()
parts = [ll.Distribution(name, **ll.match_moments(name, mean, variance)) for name in families]
densities = np.array([part.pdf(yarn.values) for part in parts])
for weights in [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0.5, 0.5]:
    print(f"weights {weights}: log-likelihood {np.log(weights @ densities).sum():.2f}")

# %% [markdown]
# With this mean and variance the lognormal alone is much worse than the rest. To turn that into e-values, we need a prior. We give the weights a uniform prior, also called Dirichlet(1, 1, 1). The mean and the variance get independent gamma priors with shape 0.01 and scale 100, after the data have been divided by their average. You will soon see why we divide.
#
# ## The yarn
#
# `ll.fbst` finds $q^*$ for each hypothesis, and integrates by importance sampling.

# %% tags=["author"]
given("0.05")
quoted("0.15", ll.evalue_threshold(2, 1))

# %%
post = ll.fbst(yarn, families, seed=1)
post

# %% [markdown]
# A weight of 1 fixes the other weights too, so it leaves $d_0 = 2$ and the threshold is 0.20. A weight of 0 leaves $d_0 = 3$, and the threshold is 0.43. The lognormal alone has an e-value of 0.002, so we reject it. No other hypothesis is rejected: the gamma alone and the Weibull alone are both possible, and any one family can be left out. Lesson 10 needed six tests to reach the same conclusion. In code, you read the e-values like this.

# %%
print(f"lognormal alone {post.evalue('lognormal', weight=1):.3f}", end=", ")
print(f"threshold {ll.evalue_threshold(4, 2):.2f}")
print(f"without the lognormal {post.evalue('lognormal', weight=0):.3f}", end=", ")
print(f"threshold {ll.evalue_threshold(4, 3):.2f}")

# %% [markdown]
# The test assumes that the mixture is true. If all three families fit badly, the best of them can still get an e-value of 1, so we will also compare the model with the data. And the thresholds are only approximate: a weight of 0 or 1 lies on the boundary, where the chi-square argument is not exact.
#
# The `error` column is the Monte Carlo standard error. Adaptive Metropolis gives the same e-values, but it needs many more draws for the same accuracy. Each value of a chain is close to the one before, so its effective sample size is much less than its length.

# %%
chains = ll.fbst(yarn, families, seed=1, method="metropolis")
print(f"Weibull alone: {chains.evalue('weibull'):.3f} ± {chains.evalue_error('weibull'):.3f}")
print(f"R-hat {chains.rhat:.3f}, effective sample size {chains.effective_size:.0f}")

# %% [markdown]
# The e-values are only a summary. We can also look at the posterior of the weights itself.

# %% name="triangle" alt="A triangle with the lognormal, gamma and Weibull at its corners. Posterior draws crowd along the gamma-Weibull side and avoid the lognormal corner. The mode lies on that side."
ax = plots.mixture_weights(post)

# %% [markdown]
# Each point of the triangle is a set of weights. At a corner one family has all the weight, and on the opposite side it has none. The prior covered the triangle evenly. The posterior has almost no draws near the lognormal corner, but it is still spread from the gamma to the Weibull.
#
# The lognormal's mean weight is still 0.20. That is not the probability that the lognormal is true. Weights cannot be negative, so a broad posterior has its mean well inside the triangle even when its mode is on the edge. The table shows that we know the mean of the population well, and the weights hardly at all.

# %%
post.table

# %% [markdown]
# To make a prediction, we do not have to choose a family. We average the survival function over the posterior, and compare it with the piecewise exponential estimate (PEXE) of lesson 8.

# %% name="survival" alt="The survival curve of the yarn data, with the posterior curves of the mixture and of the Weibull alone. The two curves almost coincide, and the data stay in or near the band."
ax = plots.posterior_survival([post, ll.fbst(yarn, "weibull", seed=1)])
ax.set_xlabel("cycles to failure")
plt.show()

# %% [markdown]
# The curve of the Weibull alone is almost the same as that of the mixture, and both follow the data.
#
# Censored data need nothing new. A thread that is still whole at $u$ contributes the mixture's $S(u)$ to the likelihood. Let us stop the experiment at 300 cycles, as in lesson 10.

# %%
stopped = ll.fbst(yarn.censor(300), families, seed=1)
print(", ".join(f"{name} alone {stopped.evalue(name):.3f}" for name in families))

# %% [markdown]
# Only the lognormal is below the threshold of 0.20, so the conclusion does not change.
#
# **Predict.** The next widget simulates from a known family, with mean 20 and variance 50. Which family will be the hardest to recognise? Will 200 observations be enough?

# %% tags=["author"]
quoted("0.002", post.evalue("lognormal"))
quoted("0.20", ll.evalue_threshold(4, 2))
quoted("0.43", ll.evalue_threshold(4, 3))
assert min(post.evalue(name, weight=0) for name in families) > 0.43
assert chains.rhat <= 1.01 and abs(chains.evalue("weibull") - post.evalue("weibull")) < 0.015
quoted("0.20", post.mean["lognormal"])
assert post.evalue("lognormal", weight=0) == 1
assert [stopped.evalue(name) > stopped.threshold() for name in families] == [False, True, True]

# %% name="weights" tries=[{"n": 200, "truth": "gamma"}, {"n": 1000, "truth": "gamma"}]
widgets.weights_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# At $n = 25$ the draws still cover the triangle, almost like the prior. At $n = 200$ only the Weibull sample rejects both rivals. The gamma is the hardest. It lies between the others and close to the lognormal, so its draws spread along their common side even at $n = 1000$. (This is one sample from each family, and another sample could differ.)
#
# </details>

# %% [markdown]
# ## When a vague prior is not vague
#
# Why does our prior divide the data by their average? Let us put the same gamma priors, with shape 0.01 and scale 100, directly on the mean and variance of the cycles.

# %%
raw = ll.fbst(yarn, families, prior=ll.Prior(mean=(0.01, 100), variance=(0.01, 100)), seed=1)
print(f"posterior means: M = {raw.mean['mean']:.1f}, V = {raw.mean['variance']:.0f}")
print(f"the sample:      M = {mean:.1f}, V = {variance:.0f}")
print(raw.notes[-1])

# %% [markdown]
# The posterior mean of $V$ is less than a third of the sample variance. What has gone wrong?
#
# **Predict.** The prior contains the factor $e^{-V/\beta_0}$. Work it out for $V = 20{,}000$ and $\beta_0 = 100$. How large must $\beta_0$ be before the prior stops changing the answer?

# %% tags=["author"]
assert raw.mean["variance"] < variance / 3

# %% name="prior" tries=[{"scale": 100}, {"scale": 10000}, {"scale": 100000}]
widgets.prior_explorer(yarn)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The factor is $e^{-200}$. This prior is almost certain that the variance is small, and 100 observations cannot overcome it. It even leads us to reject all three families. At a scale of 10,000 the posterior is close to the sample's values, and beyond 100,000 it hardly changes.
#
# </details>

# %% [markdown]
# **A prior is vague only in relation to the units of the data.** Dividing the data by their average makes our default prior the same in any unit.
#
# ## AIDS after transfusion
#
# Lagakos, Barraj and De Gruttola (1988) give the years from transfusion to AIDS for 258 adults in a register of cases. First we treat them as an ordinary sample.

# %%
aids = ll.datasets.load("aids_transfusion")
naive = ll.fbst(aids.values, families, seed=1)
naive

# %% [markdown]
# The lognormal and the gamma are below the threshold of 0.20, so only the Weibull is not rejected. The posterior mean of the time to AIDS is 2.7 years, with a standard deviation of 0.1.
#
# But how did these patients enter the data? Each was diagnosed before the register closed, eight years after it began. Someone infected in the sixth year could appear only if AIDS came within two or three years. The sample is **truncated on the right**: people with long times are missing, and we do not even know how many. As in lesson 4, each patient's density must be divided by the probability of entering the sample, which is the mixture's $F$ at that patient's own limit. The loaded sample holds these limits, but `.values` leaves them out. Let us keep them, and try three prior scales. Our default starts from the middle one, and widens it for data like these.

# %% tags=["author"]
assert [naive.evalue(name) > naive.threshold() for name in families] == [False, False, True]
quoted("2.7", naive.mean["mean"])
quoted("0.1", naive.sd["mean"])

# %%
average, truncated = aids.values.mean(), {}
for scale in (1, 100, 10_000):
    prior = ll.Prior(mean=(0.01, scale * average), variance=(0.01, scale * average**2))
    result = truncated[scale] = ll.fbst(aids, families, prior, seed=1, error=0.005)
    low, high = result.interval("mean")
    evalues = ", ".join(f"{name} {result.evalue(name):.2f}" for name in families)
    print(f"scale {scale:6}: mean from {low:.0f} to {high:.0f} years; e-values {evalues}")

# %% name="aids" alt="Two survival curves for the time to AIDS. Ignoring truncation, the curve follows the recorded cases down to zero by eight years. Allowing for it, the curve stays high, within a wide band."
ax = plots.posterior_survival(naive)
years = np.linspace(0, 7.4, 40)
ax.fill_between(years, *truncated[100].survival_interval(years), color="C1", alpha=0.15, lw=0)
ax.plot(years, truncated[100].sf(years), "C1--")
ax.legend(ax.lines, ["recorded cases", "truncation ignored", "truncation allowed for"])
ax.set(xlabel="years since transfusion", ylabel="share without AIDS")
plt.show()

# %% [markdown]
# Everything has changed. The lower curve fits the recorded cases well, but it is very wrong about all infected people. Whether the gamma is rejected now depends on the prior. So does the interval for the mean: its lower end rises slowly with the prior's scale, and its upper end is set by the prior alone. Do not trust the height of the dashed curve either, since another prior would move it.
#
# The reason is that these data show how the distribution starts, but not what share of it we have seen. The likelihood keeps rising as the scale grows, and `ll.fit(aids, "weibull")` refuses to give an estimate. To see what the data say without any prior, we fix the mean and look at the profile log-likelihood.

# %%
for mean in (3, 5, 7, 10, 100, 1000):
    profile = ll.fit(aids, "weibull", fixed={"mean": mean}).loglik
    print(f"mean {mean:4} years: log-likelihood {profile:.1f}")

# %% [markdown]
# At a mean of 3 or 5 years the log-likelihood is far below its top, and the 95% profile interval starts a little above 7. It has no upper end: 100 years and 1,000 fit equally well. But a prior with total probability 1 always gives a posterior, even when the data give no answer. So **always try other priors, and see which results change**.
#
# ## Back to the question
#
# For the yarn, the mixture rejects the lognormal and keeps the other two. It also gives the single answer that lesson 10 could not, with an interval that includes our uncertainty about the family.

# %%
low, high = post.survival_interval(30)
print(f"breaks within 30 cycles: {1 - post.sf(30):.1%} ({1 - high:.1%} to {1 - low:.1%})")

# %% [markdown]
# For AIDS, the recorded times look Weibull with a mean under three years, but that describes the register and not the disease. Once we allow for truncation, the data say that the time is typically much longer, and they cannot say how long.
#
# ## Summary
#
# - The posterior is proportional to the prior times the likelihood. It is a probability distribution for the parameter.
# - The e-value is the posterior probability outside the tangential set. It takes one maximisation and one integral, and it is not the probability of the hypothesis.
# - The threshold for an e-value depends on the numbers of free parameters, $d_1$ and $d_0$.
# - Importance sampling draws from another density and corrects the draws with weights. The Metropolis algorithm makes a random walk, and its adaptive version learns its own steps.
# - A mixture with a shared mean and variance turns a choice of family into sharp hypotheses on weights. Censoring and truncation enter through its likelihood as usual.
# - No prior is vague in all units, and none can replace information that the study did not collect.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.fbst_sharp??` in a new cell, and find the two steps: maximise over the hypothesis, then integrate.
#
# $$
# q^* = \max_{\theta \text{ in } H_0} q(\theta), \qquad \operatorname{ev} = P\{q(\theta) \le q^* \mid \text{data}\}
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(11)

# %% [markdown]
# Now try the [exercises](exercises.ipynb).
#
# ## References
#
# - Assane, C. C., Pereira, B. de B. and Pereira, C. A. de B. (2018). Model choice in separate families: a comparison between the FBST and the Cox test. *Communications in Statistics - Simulation and Computation*. doi:10.1080/03610918.2018.1458139. The mixture and its priors come from it.
# - Diniz, M., Pereira, C. A. B., Polpo, A., Stern, J. M. and Wechsler, S. (2012). Relationship between Bayesian and frequentist significance indices. *International Journal for Uncertainty Quantification* 2, 161–172.
# - Haario, H., Saksman, E. and Tamminen, J. (2001). An adaptive Metropolis algorithm. *Bernoulli* 7, 223–242.
# - Lagakos, S. W., Barraj, L. M. and De Gruttola, V. (1988). *Biometrika* 75, 515–523. The AIDS data, which we take from the R package `KMsurv`.
# - Madruga, M., Pereira, C. A. B. and Stern, J. M. (2003). Bayesian evidence test for precise hypotheses. *Journal of Statistical Planning and Inference* 117, 185–198.
# - Pereira, C. A. B. and Stern, J. M. (1999). Evidence and credibility: full Bayesian significance test for precise hypotheses. *Entropy* 1, 69–80.

# %% tags=["author"]
drops = [profile - ll.fit(aids, "weibull", fixed={"mean": m}).loglik for m in (7, 7.5, 100)]
assert drops[0] > 1.92 > drops[1] and drops[2] < 0.01
assert truncated[1].sf(7) < 0.6 and truncated[10_000].sf(7) > 0.95
assert truncated[100].evalue("gamma") > truncated[100].threshold() > truncated[1].evalue("gamma")
