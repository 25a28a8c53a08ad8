# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 15. Mixtures
#
# Old Faithful is a geyser: a spring that throws hot water into the air. Visitors wait 71 minutes on average between its eruptions, but few waits are close to that average. A lamb, watched before its birth, is usually still, but once it moved seven times in five seconds. **Does Old Faithful have two kinds of wait? And does the lamb have two states?**
#
# In both cases we suspect that the data come from two groups. But nobody recorded the group of any observation.
#
# **Time.** About 120 minutes, with a break marked after 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - write the likelihood of a mixture, and of counts with extra zeros;
# - derive the EM algorithm, and explain its speed by the information that is missing;
# - recognise local maxima, switched labels and an unbounded likelihood;
# - test the number of groups by simulation, since Wilks's theorem fails.

# %%
import explorers
import numpy as np
from scipy import special, stats

import likelab as ll

ll.plots.use_style()

# %% name="waits" alt="A histogram of 272 waits has two peaks, near 54 and 80 minutes. The fitted normal curve has its single peak between them."
waits = ll.datasets.load("old_faithful").values
one_normal = ll.fit(waits, "normal")
explorers.plot_waits(waits, [1], [waits.mean()], waits.std())

# %% [markdown]
# The bars show the 272 waits. The best normal curve is highest between their two peaks, where there are few waits. No family that we have met has two peaks, so we need a new kind of model.
#
# ## A hidden label
#
# Suppose that each observation is made in two stages. First a **label** $k$ is drawn, with probability $p_k$. Then the value is drawn from the density $f_k$. We see the value, but not the label. Adding over the possible labels gives the density of a **mixture**, and the log-likelihood of independent values $x_1, \dots, x_n$:
#
# $$
# f(x) = \sum_k p_kf_k(x), \qquad \ell = \sum_i \log\sum_k p_kf_k(x_i) .
# $$
#
# The $f_k$ are the **components**. The $p_k$ are the **weights**, and they add up to 1. With two components we write them as $p$ and $1 - p$.
#
# ### Too many zeros
#
# Leroux and Puterman (1992) give the number of the lamb's movements in each of 240 intervals of five seconds. The mean is 0.358. A Poisson count has a variance equal to its mean, but here the variance is 0.65. And the Poisson model expects 168 zeros, where we see 182.
#
# Perhaps the lamb sleeps with probability $p$, and then never moves. When it is awake, its count is Poisson with mean $\lambda$. This mixture is the **zero-inflated** Poisson model. A zero can come from either component:
#
# $$
# f(0) = p + (1 - p)e^{-\lambda}, \qquad f(x) = (1 - p)\frac{\lambda^xe^{-\lambda}}{x!} \quad\text{for } x \ge 1 .
# $$
#
# Or perhaps it has a quiet state and an active state, each with its own Poisson mean. As in lesson 14, we give `ll.fit_likelihood` a function that returns one term for each row of the data. A row holds a number of movements, and `counts` says how many intervals had that number. The operator `|` joins two dictionaries of bounds.

# %% name="lamb-models"
moves, intervals = ll.datasets.table("fetal_lamb").to_numpy(int).T


def zero_inflated(p, rate):
    return np.log(p * (moves == 0) + (1 - p) * stats.poisson.pmf(moves, rate))


def two_poissons(p, low, high):
    return np.log(p * stats.poisson.pmf(moves, low) + (1 - p) * stats.poisson.pmf(moves, high))


# %% name="lamb-fits"
share, positive = {"p": (0, 1)}, (0, None)
inflated_fit = ll.fit_likelihood(
    zero_inflated, {"p": 0.5, "rate": 1}, share | {"rate": positive}, counts=intervals
)
start, bounds = {"p": 0.5, "low": 0.2, "high": 2}, share | {"low": positive, "high": positive}
lamb_fit = ll.fit_likelihood(two_poissons, start, bounds, counts=intervals)
lamb_fit

# %% name="lamb-table"
poisson_fit = ll.fit(ll.datasets.load("fetal_lamb"), "poisson")
print(f"{'movements':26}", *(f"{count:5d}" for count in moves))
print(f"{'observed':26}", *(f"{count:5d}" for count in intervals))
for name, fit, chances in [
    ("Poisson", poisson_fit, poisson_fit.pdf(moves)),
    ("zero-inflated", inflated_fit, np.exp(zero_inflated(**inflated_fit.params))),
    ("two Poissons", lamb_fit, np.exp(two_poissons(**lamb_fit.params))),
]:
    print(f"{name:15} AIC {fit.aic:.1f} ", *(f"{240 * chance:5.1f}" for chance in chances))

# %% [markdown]
# Each model's row gives the numbers of intervals that it expects. A lower AIC is better. The zero-inflated model, with $\hat p = 0.58$ and $\hat\lambda = 0.85$, matches the zeros exactly. But it still makes seven movements almost impossible. Two Poissons fit better: a quiet state with mean 0.23, and a rare active state with mean 2.3.
#
# ## The EM algorithm
#
# The sum inside the logarithm makes a mixture hard to fit: if we set the derivatives to zero, no formula gives the solution. Yet two related problems are easy. If we knew the labels, we could fit each group separately. And if we knew the parameters, Bayes's rule would give the probability that observation $i$ has label $k$:
#
# $$
# r_{ik} = \frac{p_kf_k(x_i)}{f(x_i)} .
# $$
#
# This is the **responsibility** of component $k$ for $x_i$. The **EM algorithm** solves the two easy problems in turn, from a first guess.
#
# **The E step (expectation).** The values together with their labels are the **complete data**. In their log-likelihood, observation $i$ would contribute $\log p_k + \log f_k(x_i)$ for its own label $k$. We do not know that label, so we average over it, with the responsibilities from the current guess:
#
# $$
# Q = \sum_i\sum_k r_{ik}\{\log p_k + \log f_k(x_i)\} .
# $$
#
# **The M step (maximisation).** Hold the $r_{ik}$ fixed, and choose the parameters that maximise $Q$. It is as if a share $r_{ik}$ of observation $i$ belonged to group $k$, whose size is then $n_k = \sum_i r_{ik}$. The weights appear only in $\sum_k n_k\log p_k$, which has the form of a binomial log-likelihood when there are two components. For any number, it is highest at the proportions $p_k = n_k/n$.
#
# For the geyser, take normal components with means $\mu_k$ and one shared $\sigma$. Then $\log f_k = -\log\sigma - (x - \mu_k)^2/(2\sigma^2)$, plus a constant. The derivative of $Q$ in $\mu_k$ is $\sum_i r_{ik}(x_i - \mu_k)/\sigma^2$. Setting it to zero, and doing the same for $\sigma$, gives
#
# $$
# p_k = \frac{n_k}{n}, \qquad \mu_k = \frac{\sum_i r_{ik}x_i}{n_k}, \qquad \sigma^2 = \frac1n\sum_i\sum_k r_{ik}(x_i - \mu_k)^2 ,
# $$
#
# where $\sigma$ uses the new means. In code, `log_parts` gives $\log\{p_kf_k(x_i)\}$, with a row for each observation and a column for each component (`x[:, None]` makes `x` a column). Far from every mean, the densities themselves would be rounded to zero, and $r_{ik}$ would be $0/0$. SciPy avoids this: `softmax` turns each row of logarithms into shares, and `logsumexp` gives the logarithm of its total.


# %% name="em"
def log_parts(x, p, mu, sigma):
    return np.log(p / (sigma * np.sqrt(2 * np.pi))) - ((x[:, None] - mu) / sigma) ** 2 / 2


def em(x, p, mu, sigma, steps):
    for _ in range(steps):
        r = special.softmax(log_parts(x, p, mu, sigma), axis=1)  # E step
        p, mu = r.mean(axis=0), x @ r / r.sum(axis=0)  # M step
        sigma = np.sqrt(np.sum(r * (x[:, None] - mu) ** 2) / len(x))
    return p, mu, sigma, special.logsumexp(log_parts(x, p, mu, sigma), axis=1).sum()


# %% name="em-steps"
for steps in 0, 1, 2, 5, 10, 20:
    p, mu, sigma, loglik = em(waits, np.array([0.5, 0.5]), np.array([50, 90]), 10, steps)
    estimates = f"p {p[0]:.3f}, means {mu[0]:.2f} {mu[1]:.2f}, sigma {sigma:5.2f}"
    print(f"step {steps:2}: {estimates}, loglik {loglik:.3f}")

# %% [markdown]
# The last column is $\ell$, and it never falls. Here is why. Mark the new values with a star. Observation $i$ gains the logarithm of $f^\star(x_i)/f(x_i) = \sum_k p_k^\star f_k^\star(x_i)/f(x_i)$. In term $k$, replace $1/f(x_i)$ by $r_{ik}/\{p_kf_k(x_i)\}$, which is equal to it. The sum is now an average, because the $r_{ik}$ add up to 1. The logarithm of an average is at least the average of the logarithms (**Jensen's inequality**). So
#
# $$
# \ell^\star - \ell = \sum_i\log\sum_k r_{ik}\frac{p_k^\star f_k^\star(x_i)}{p_kf_k(x_i)} \ \ge\ \sum_i\sum_k r_{ik}\log\frac{p_k^\star f_k^\star(x_i)}{p_kf_k(x_i)} = Q^\star - Q .
# $$
#
# Both $Q$ and $Q^\star$ use the old responsibilities, and the M step makes $Q^\star \ge Q$. So **an EM step never lowers the likelihood**. If yours does, your code has an error.
#
# The toolkit climbs the same $\ell$ by Newton-Raphson. It reaches the same point, and adds standard errors.


# %% name="geyser-fit"
def two_normals(p, short, long, sigma):
    return special.logsumexp(log_parts(waits, np.array([p, 1 - p]), [short, long], sigma), axis=1)


guess = {"p": 0.5, "short": 50, "long": 90, "sigma": 10}
geyser_fit = ll.fit_likelihood(two_normals, guess, share | {"sigma": positive})
geyser_fit

# %% name="two-normals" alt="The histogram of waits with two normal components. Their sum follows both peaks. The components overlap only between about 62 and 72 minutes."
explorers.plot_waits(waits, p, mu, sigma)

# %% [markdown]
# The mixture follows both peaks. The components cross near 67 minutes, where a wait is equally likely to be of either kind. Most waits are far from there, so their labels are almost certain.
#
# ### Where EM stops
#
# In the widget, each dot above the histogram is a wait. It has the colour of the component that is responsible for it, and is grey when the label is uncertain. The right panel shows $\ell$ after each step.
#
# **Predict.** Start the means at 80 and 90, both among the long waits. Will EM find the two peaks?

# %% name="em-widget" tries=[{"start": "80 and 90", "steps": 60}, {"start": "45 and 50", "steps": 5}, {"start": "45 and 50", "steps": 60}, {"start": "90 and 50", "steps": 60}]
explorers.em_explorer(waits, em)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# No. The two means move towards each other, and $\ell$ rises slowly to $-1095.3$, the value for a single normal. The start at 45 and 50 seems to stop there too, but it escapes after about 10 steps. So a small change in $\ell$ does not prove that we are at the top.
#
# </details>

# %% [markdown]
# EM stops wherever the score is zero. That may be a flat place, as here, where two equal components stay equal. Or it may be a **local maximum** that is lower than another. For example, if the data have three groups, two components can join the left pair or the right pair. Newton-Raphson has the same trouble. So **try several starts, and keep the highest likelihood**.
#
# Now try the start at 90 and 50. It gives the best curve again, with the components in the other order. This is **label switching**: exchanging the labels leaves $f$ unchanged, so every peak has a copy of equal height. It is harmless if we sort the components, for example by their means. Always do that before you compare or average several fits.
#
# > **Break.** This is a good place to stop. About 55 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Missing information, and the speed of EM
#
# What do we lose by not seeing the labels? Take the simplest case: two known components, and an unknown weight $p$. Write $r_i$ for the responsibility of the first. Differentiating $\log\{pf_1 + (1 - p)f_2\}$ gives the score $s_i$ of one observation. Differentiating again gives $-s_i^2$. For the second form of $s_i$ below, use $f_1/f = r_i/p$ and $f_2/f = (1 - r_i)/(1 - p)$. The total score $\ell'$ and the observed information $j = -\ell''$ are sums:
#
# $$
# s_i = \frac{f_1(x_i) - f_2(x_i)}{f(x_i)} = \frac{r_i - p}{p(1 - p)}, \qquad \ell' = \sum_i s_i, \qquad j = \sum_i s_i^2 .
# $$
#
# Newton-Raphson (lesson 2) moves to $p + \ell'/j$, and EM moves to the mean of the $r_i$. Let us compare them for the lamb, with the two Poisson means held at their estimates. Both start at one half, and the *error* is the current $p$ minus $\hat p$.

# %% name="race"
p_hat, low, high = lamb_fit.arguments
each = np.repeat(moves, intervals)  # All 240 counts.
f1, f2 = stats.poisson.pmf(each, low), stats.poisson.pmf(each, high)
by_em = by_newton = 0.5
for step in range(1, 9):
    by_em = np.mean(by_em * f1 / (by_em * f1 + (1 - by_em) * f2))
    s = (f1 - f2) / (by_newton * f1 + (1 - by_newton) * f2)
    by_newton += s.sum() / np.sum(s**2)
    print(f"step {step}: error of EM {by_em - p_hat:9.6f}, of Newton {by_newton - p_hat:9.6f}")

# %% [markdown]
# Newton-Raphson jumps too far at first. From a start of 0.6 it would even jump to a weight above 1, which EM can never do. But near the top, each of its steps about doubles the number of correct digits. EM only multiplies its error by a constant, here a little over one half.
#
# That constant has a meaning. At the estimate the score is zero, so $\sum_i r_i = np$. Then $\sum_i (r_i - p)^2 = \sum_i r_i^2 - np^2$. Writing $r_i^2$ as $r_i - r_i(1 - r_i)$ turns this into $np(1 - p) - \sum_i r_i(1 - r_i)$. Divide by $p^2(1 - p)^2$:
#
# $$
# j = \frac{n}{p(1 - p)} - \frac{\sum_i r_i(1 - r_i)}{p^2(1 - p)^2} .
# $$
#
# The first term is the binomial information that the labels would have given. The second is the **missing information**. It is large when many labels are uncertain, with $r_i$ far from 0 and 1. So **observed information is complete information minus missing information**. The **fraction missing**, $\rho$, is the second term divided by the first. So $j$ is $1 - \rho$ times the first term, and the standard error is $1/\sqrt j$:
#
# $$
# \rho = \frac{\sum_i r_i(1 - r_i)}{np(1 - p)}, \qquad \operatorname{se}(\hat p) = \sqrt{\frac{p(1 - p)}{n(1 - \rho)}} .
# $$
#
# To find the speed of EM, differentiate $r_i = pf_1/f$ in $p$. The result is $r_i(1 - r_i)/\{p(1 - p)\}$, and the mean of these is $\rho$. So if $p$ is wrong by a small $\delta$, the mean of the $r_i$ is wrong by $\rho\delta$. **Each EM step multiplies the error by the fraction of information that is missing.**

# %% name="fraction-missing"
lamb_r = p_hat * f1 / (p_hat * f1 + (1 - p_hat) * f2)
geyser_r = special.softmax(log_parts(waits, p, mu, sigma), axis=1)[:, 0]
for name, r in ("geyser", geyser_r), ("lamb", lamb_r):
    print(f"{name:6} fraction missing {np.mean(r * (1 - r)) / (r.mean() * (1 - r.mean())):.2f}")

# %% [markdown]
# The geyser's components hardly overlap, so little is missing and EM is fast. The lamb's overlap so much that over half of the information is missing. Near the top, each step removes less than half of the error. With unknown components EM is slower still.
#
# So do not take standard errors from $Q$, which behaves as if the labels were known. For the lamb's weight it gives 0.015. Allowing for the hidden labels, by the formula with $\rho$, gives 0.023. The toolkit allows for the unknown means too, and gives 0.052. A good plan is to start with EM, and finish with Newton-Raphson.
#
# ## A likelihood with no top
#
# Why did our normal components share one $\sigma$? Let each have its own. In the widget, one component is a single normal for all the waits. The other is centred exactly on one observed value, and its weight is the share of waits with that value. Its standard deviation is $\sigma = 10^{-m}$, and you choose $m$.
#
# **Predict.** Put the narrow component on the longest wait, 96 minutes, which occurred once. Can this model reach a higher likelihood than our fit with two peaks?

# %% name="spike-widget" tries=[{"centre": 96, "power": 30}, {"centre": 78, "power": 3}]
explorers.spike_explorer(waits, geyser_fit.loglik)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Yes, with $\sigma$ near $10^{-28}$. Each division of $\sigma$ by 10 adds $\log 10 = 2.3$ to $\ell$, without end. The value 78 occurred 15 times, so there $\ell$ rises 15 times as fast.
#
# </details>

# %% [markdown]
# At its centre, the narrow density is $1/(\sigma\sqrt{2\pi})$, which grows without limit as $\sigma$ falls. The wide component keeps every other term finite. So the likelihood is **unbounded**, in any sample. Such a spike describes one value, and predicts nothing.
#
# There are three remedies. Share one $\sigma$, as we did. Or keep each $\sigma$ above a lower bound. Or treat rounded values as intervals (lesson 4), since a probability cannot exceed 1. Each keeps $\ell$ finite, but the last two can still favour a narrow component on a few close values. Do not trust such a component. For the geyser, if we start from our fit and give each component its own $\sigma$, then $\ell$ rises by less than 0.001. So sharing costs nothing here.
#
# ## How many components?
#
# For the lamb, take one Poisson as the null model, and two as the alternative. The likelihood ratio statistic, twice the gain in $\ell$, is $W = 28.1$. The mixture has two more parameters, so Wilks's theorem (lesson 7) suggests a chi-square distribution with 2 degrees of freedom. But that theorem has two conditions. The true parameters must lie inside their range, and no other values may give the same distribution. If one Poisson is true, both fail.
#
# - We get one Poisson by setting $p = 1$. That is on the **boundary** of its range.
# - At $p = 1$, the second mean has no effect on $f$. We also get one Poisson from equal means, and then $p$ has no effect. Such a parameter is **not identifiable**: no amount of data could find it. So $\ell$ has flat ridges, and no parabola describes it.
#
# The zero-inflated model has only the first trouble: at $p = 0$ its mean $\lambda$ still matters. So for it we may halve the p-value from one degree of freedom, as in lesson 7. Its $W$ is 21.2.
#
# For two Poissons there is no such simple rule, so we use the **parametric bootstrap**. Simulate $B$ samples from the fitted null model, fit both models to each, and find $W$. If $b$ of these are at least as large as ours, the p-value is $(b + 1)/(B + 1)$.
#
# The M step for a Poisson mean is again a weighted mean. Each sample is a table of how often 0 to 11 movements occurred, which `rng.multinomial` draws. EM fits all the samples at once, one in each column. We leave out the $x!$, which cancels in $r$ and in $W$. The two means start at the sample mean divided and multiplied by `spread`.

# %% name="bootstrap-em"
values = np.arange(12)


def ratio_statistics(tables, p, spread):
    x = values[:, None]
    mean = values @ tables / 240
    low, high = mean / spread, mean * spread
    for _ in range(300):
        first, second = p * low**x * np.exp(-low), (1 - p) * high**x * np.exp(-high)
        r = first / (first + second)  # E step
        quiet, active = tables * r, tables * (1 - r)
        p = quiet.sum(axis=0) / 240  # M step
        low, high = values @ quiet / quiet.sum(axis=0), values @ active / active.sum(axis=0)
    single = mean**x * np.exp(-mean)
    return 2 * np.sum(tables * np.log((first + second) / single), axis=0)


# %% name="bootstrap" alt="The share of simulated statistics above each value, on a logarithmic axis. It starts below one half and stays well under the chi-square curve with two degrees of freedom. It crosses 5% a little above 3, where that curve crosses at 6."
rng = np.random.default_rng(15)
tables = rng.multinomial(240, poisson_fit.pdf(values), size=999).T
null_w = np.maximum(ratio_statistics(tables, 0.5, 2), ratio_statistics(tables, 0.95, 4))
lamb_w = 2 * (lamb_fit.loglik - poisson_fit.loglik)
print(f"largest simulated W {null_w.max():.1f}, p = {(np.sum(null_w >= lamb_w) + 1) / 1000}")
explorers.plot_null(null_w)

# %% [markdown]
# The curves show how often $W$ exceeds each value, on a logarithmic axis. In over half of the samples the second component gains nothing, so the simulated curve starts below one half. It crosses 5% near 3.4, where the chi-square curve crosses at 5.99. Here Wilks's theorem would reject too rarely. In other mixtures it can reject too often.
#
# No simulated $W$ is near 28.1, so the p-value is 0.001, the smallest that 999 samples can give. We used two starts, because a missed peak makes a simulated $W$ too small, and then the p-value can be too small as well. For the geyser we simulate from the single normal.

# %% name="geyser-bootstrap"
geyser_w, halves = 2 * (geyser_fit.loglik - one_normal.loglik), np.array([0.5, 0.5])
normal_w = []
for x in rng.normal(waits.mean(), waits.std(), (99, 272)):
    mixture = em(x, halves, np.quantile(x, [0.1, 0.9]), x.std() / 2, 100)[-1]
    normal_w.append(2 * (mixture - stats.norm.logpdf(x, x.mean(), x.std()).sum()))
print(f"observed W {geyser_w:.1f}, largest of 99 simulated {max(normal_w):.1f}")

# %% [markdown]
# The p-value is 0.01, again the smallest possible. The gap is so wide that one start is enough this time. A third component would raise $\ell$ by only about 0.5, for two more parameters, so AIC and BIC both prefer two.
#
# **A component is not always a real group.** The test shows that one Poisson is wrong, and not that two are right. Suppose that the lamb's rate can take any positive value. If each interval draws its rate from a gamma distribution, the counts are negative binomial (lesson 7).

# %% name="negative-binomial"
smooth_fit = ll.fit(ll.datasets.load("fetal_lamb"), "negative_binomial")
print(f"AIC: two Poissons {lamb_fit.aic:.1f}, negative binomial {smooth_fit.aic:.1f}")

# %% [markdown]
# ## Back to the question
#
# Old Faithful has two kinds of wait. About 36% are short, with a mean of 54.6 minutes. The rest are long, with a mean of 80.1. Each kind has a standard deviation of 5.9 minutes.
#
# The lamb does not move at one constant rate. Two states describe its counts well: quiet for 94% of the time, and ten times as active otherwise. But a rate with a gamma distribution fits slightly better, with one parameter fewer. So these counts cannot show that there are exactly two states.
#
# Both data sets were recorded in order of time, and we treated them as independent. The waits are not: a short one is nearly always followed by a long one. The lamb's states may also last for several intervals. Our standard errors and p-values do not allow for this. A **hidden Markov model** lets each label depend on the one before, and EM can fit that too.
#
# ## Summary
#
# - A mixture adds over a hidden label. Zero inflation is a mixture with one component fixed at zero.
# - EM finds responsibilities, and then weighted estimates. It never lowers the likelihood.
# - The more information is missing, the slower EM is. Take standard errors from $\ell$, and not from $Q$.
# - Try several starts, sort the components, and reject spikes.
# - Test the number of components by simulation. A good fit does not prove that the groups are real.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.fit_likelihood??`, and find the call that takes the Newton-Raphson steps
#
# $$
# \theta \leftarrow \theta + j^{-1}\nabla\ell .
# $$
#
# Our own steps could jump to a weight above 1. Find the comment that says how the toolkit prevents this. It climbs from one start only, so trying others is your job.

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(15)

# %% [markdown]
# Now try the [exercises](exercises.ipynb).
#
# ## References
#
# - Härdle, W. (1991). *Smoothing Techniques with Implementation in S*. Springer. The waits, which we take from R's `datasets`.
# - Leroux, B. G. and Puterman, M. L. (1992). Maximum-penalized-likelihood estimation for independent and Markov-dependent mixture models. *Biometrics* 48, 545–558. The lamb, from the R package `label.switching`.
# - Dempster, A. P., Laird, N. M. and Rubin, D. B. (1977). Maximum likelihood from incomplete data via the EM algorithm. *Journal of the Royal Statistical Society B* 39, 1–38.
# - Louis, T. A. (1982). Finding the observed information matrix when using the EM algorithm. *Journal of the Royal Statistical Society B* 44, 226–233.
# - McLachlan, G. J. (1987). On bootstrapping the likelihood ratio test statistic for the number of components in a normal mixture. *Applied Statistics* 36, 318–324.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.6")
quoted("71", waits.mean())
quoted("0.358", each.mean())
quoted("0.65", each.var())
quoted("168", 240 * poisson_fit.pdf(0))
quoted("0.58", inflated_fit.params["p"])
quoted("0.85", inflated_fit.params["rate"])
quoted("0.23", low)
quoted("2.3", high)
quoted("94%", p_hat)
assert round(high / low) == 10
assert np.allclose([p[0], *mu, sigma], geyser_fit.arguments, rtol=1e-5)
assert np.allclose(geyser_fit.arguments, [0.360849, 54.61363, 80.09030, 5.86909], rtol=1e-5)
quoted("67", mu.mean() + sigma**2 * np.log(p[0] / p[1]) / (mu[1] - mu[0]))
quoted("-1095.3", one_normal.loglik)
quoted("-1095.3", em(waits, halves, np.array([80, 90]), 10, 500)[-1])
slow = [em(waits, halves, np.array([45, 50]), 10, count)[-1] for count in (5, 15)]
assert slow[0] < -1090 and slow[1] > -1040
slopes = (f1 - f2) / (0.6 * f1 + 0.4 * f2)
assert 0.6 + slopes.sum() / np.sum(slopes**2) > 1
assert np.mean(lamb_r * (1 - lamb_r)) / (p_hat * (1 - p_hat)) > 0.5
quoted("0.015", np.sqrt(p_hat * (1 - p_hat) / 240))
quoted("0.023", np.sum(((lamb_r - p_hat) / (p_hat * (1 - p_hat))) ** 2) ** -0.5)
quoted("0.052", lamb_fit.se["p"])
quoted("2.3", np.log(10))
quoted("15", np.sum(waits == 78))
assert waits.max() == 96 and np.sum(waits == 96) == 1
spikes = [explorers.spike_loglik(waits, 96, 10.0**-power) for power in (27, 29)]
assert spikes[0] < geyser_fit.loglik < spikes[1], spikes
own_sigmas = ll.fit_likelihood(
    lambda p, means, sigmas: special.logsumexp(
        log_parts(waits, np.array([p, 1 - p]), means, sigmas), axis=1
    ),
    {"p": p[0], "means": mu, "sigmas": [6, 6]},
)
assert own_sigmas.loglik - geyser_fit.loglik < 0.001
quoted("28.1", lamb_w)
quoted("28.1", ratio_statistics(np.bincount(each, minlength=12)[:, None], 0.5, 2)[0])
quoted("21.2", 2 * (inflated_fit.loglik - poisson_fit.loglik))
assert np.mean(null_w < 0.01) > 0.5 and null_w.max() < 15 and max(normal_w) < 15
quoted("3.4", np.quantile(null_w, 0.95))
quoted("5.99", stats.chi2.ppf(0.95, 2))
quoted("0.001", (np.sum(null_w >= lamb_w) + 1) / 1000)
quoted("0.01", (np.sum(np.array(normal_w) >= geyser_w) + 1) / 100)
quoted("0.5", em(waits, np.ones(3) / 3, np.array([50, 65, 80]), 5, 200)[-1] - geyser_fit.loglik)
quoted("36%", p[0])
quoted("54.6", mu[0])
quoted("80.1", mu[1])
quoted("5.9", sigma)
assert smooth_fit.loglik > lamb_fit.loglik
in_order = ll.datasets.table("old_faithful")["waiting"].to_numpy()
assert np.mean(in_order[1:][in_order[:-1] < 67] >= 67) > 0.9
