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
# Cox's test took the yarn models two at a time, and left us with two survivors and two answers. The same three families have also been proposed for a graver matter: the time from an infected blood transfusion to the onset of AIDS. **Can we weigh all three families at once, and what do they then say about the yarn and about AIDS?**
#
# We shall do it the Bayesian way, with the Full Bayesian Significance Test (FBST), as Assane, Pereira and Pereira (2018) propose. You need only Bayes's rule to begin.
#
# **Goals.** In a little over an hour you will learn to
#
# - turn a prior and a likelihood into a posterior distribution;
# - measure the evidence for a sharp hypothesis by its e-value;
# - compare separate families by making them parts of one mixture;
# - notice when an answer comes from the prior and not from the data.

# %%
import matplotlib.pyplot as plt
import numpy as np

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## From Bayes's rule to a posterior
#
# Until now a parameter $\theta$ has been a fixed, unknown number, and only data had probabilities. A Bayesian analysis describes our uncertainty about $\theta$ by a probability distribution too. Before we see the data it has the **prior** density $\pi(\theta)$. Afterwards, by Bayes's rule, it has the **posterior** density
#
# $$
# q(\theta) = \frac{\pi(\theta)\,L(\theta)}{\int \pi(\theta)\,L(\theta)\,d\theta}.
# $$
#
# The denominator only makes the area 1. So the posterior is proportional to the prior times the likelihood. Unlike the likelihood, it *is* a distribution for $\theta$. The price is that we must choose a prior.
#
# Take the air-conditioning failures of lesson 1, with exponential rate $\lambda$. A gamma prior with shape $a$ and scale $s$ has $\pi(\lambda) \propto \lambda^{a-1}e^{-\lambda/s}$. We use $a = 0.01$ and $s = 100$, a common way of claiming to know very little. With one parameter, a fine grid does all the work.

# %%
hours = ll.datasets.load("aircondit7").values
rates = np.linspace(0.0001, 0.04, 4000)
log_prior = (0.01 - 1) * np.log(rates) - rates / 100
log_q = log_prior + len(hours) * np.log(rates) - rates * hours.sum()
probability = np.exp(log_q - log_q.max())  # subtracting the maximum prevents underflow
probability /= probability.sum()
low, high = rates[np.searchsorted(probability.cumsum(), [0.025, 0.975])]
print(f"posterior mean {probability @ rates:.4f}, 95% interval {low:.4f} to {high:.4f}")

# %% [markdown]
# This is a **credible interval**: given the model and the prior, the rate lies in it with probability 95%. A confidence interval never allowed us that sentence. Yet the numbers are close to those of lesson 2, because this prior is weak beside 24 failures.
#
# ## The evidence for a sharp hypothesis
#
# Suppose that the maker claims one failure in 100 hours, $H\colon \lambda = 0.01$. This is a **sharp hypothesis**: it has fewer dimensions than the parameter space. Its posterior probability is zero whatever the data, as is that of any single point, so that is no use as a test.
#
# One remedy gives $H$ a lump of prior probability and compares models by a *Bayes factor*. But a Bayes factor depends heavily on how vague the rest of the prior is. Pereira and Stern (1999) ask a different question, which needs no lump: how much of the posterior lies at values that are better supported than $H$? Let $q^*$ be the highest posterior density that $H$ allows. The **tangential set** holds every value whose density is higher still, and the **e-value** is the probability that is left outside it:
#
# $$
# \mathcal T = \{\theta : q(\theta) > q^*\}, \qquad
# \operatorname{ev}(H) = 1 - P(\theta \in \mathcal T \mid \text{data}).
# $$
#
# A small e-value puts $H$ out in the foothills of the posterior. A p-value is a tail area among *data* that might have occurred. An e-value is a tail area among *parameters*, given the data that did.

# %%
log_q_star = np.interp(0.01, rates, log_q)
print(f"e-value {probability[log_q <= log_q_star].sum():.3f}")

# %% [markdown]
# **Predict.** At which hypothesised rate will the e-value be 1? Will the tangential set reach equally far on both sides of the peak?

# %%
widgets.evalue_explorer(hours)

# %% [markdown]
# **What to notice.** The e-value is 1 at the peak, or **mode**, near 0.015, where the tangential set is empty. The set's two ends have equal height, not equal distance, so it reaches further into the long tail. An e-value of 1 does not make the hypothesis certain: rates close by do almost as well. Nor is evidence for $H$ evidence against its alternative, which holds those rates too.
#
# Densities change shape when we change the parameter, so the same hypothesis about the scale $1/\lambda$ would get a somewhat different e-value. Madruga, Pereira and Stern (2003) cure this by dividing $q$ by a reference density that changes in the same way. We keep to the plain definition, and say which parameters we use.
#
# With more parameters the definition stays the same. Take the yarn, the Weibull model and a hypothesis about the shape alone. Now $H$ is a line in the plane, and $q^*$ is the highest density along it.
#
# **Predict.** What will the tangential set look like, and where will it meet the line?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.01")
quoted("0.015", rates[log_q.argmax()])

# %%
yarn = ll.datasets.load("yarn")
widgets.tangential_set_explorer(yarn)

# %% [markdown]
# **What to notice.** The set is the inside of a contour, grown until it just touches the line. That tangent gives it its name. We did not have to remove the scale first. Every e-value takes the same two steps: **maximise** over the hypothesis, then **integrate** over the whole space. `ll.fbst_sharp` does both, with a vague gamma prior on each parameter.

# %%
ll.fbst_sharp(ll.fit(yarn, "weibull"), {"shape": 1.5}, seed=1)

# %% [markdown]
# ### How small is small?
#
# The verdict compared the e-value with 0.15, not with 0.05. To see why, let the parameter space have $t$ dimensions and the hypothesis $h$. In a large sample the posterior is nearly normal, and twice the drop of $\log q$ from its peak has a chi-square posterior with $t$ degrees of freedom. At the best point of $H$, twice the drop is close to the likelihood ratio statistic $W$. If $H$ is true, Wilks's theorem gives $W$ only $t - h$ degrees of freedom. Write $F_k$ for the chi-square distribution function with $k$ degrees of freedom. Then $\operatorname{ev} \approx 1 - F_t(W)$ and $p \approx 1 - F_{t-h}(W)$, so
#
# $$
# p \approx 1 - F_{t-h}\big[F_t^{-1}(1 - \operatorname{ev})\big].
# $$
#
# This is the relation of Diniz and others (2012). For a test at level $\alpha$ we reject when $1 - \operatorname{ev}$ exceeds $c = F_t[F_{t-h}^{-1}(1 - \alpha)]$.

# %%
for t, h in [(1, 0), (2, 1), (3, 2), (4, 3), (4, 2)]:
    print(f"t = {t}, h = {h}: reject at 5% if the e-value is below {ll.evalue_threshold(t, h):.2f}")

# %% [markdown]
# So an e-value means little without its dimensions. If $H$ is false, the e-value tends to zero as the sample grows.
#
# ## Three families in one model
#
# To test separate families this way, we follow a suggestion of Cox's and make each a special case of a **mixture**:
#
# $$
# f(x) = p_1 f_{\text{lognormal}}(x) + p_2 f_{\text{gamma}}(x) + p_3 f_{\text{Weibull}}(x),
# $$
#
# with weights that are at least 0 and add to 1. "The data are Weibull" becomes the sharp hypothesis $p_3 = 1$. "The Weibull is not needed" becomes $p_3 = 0$.
#
# That makes eight parameters. But all three families describe one population, so we let them share its mean $m$ and variance $v$, which leaves four. With $r = \log(1 + v/m^2)$:
#
# | family | its parameters from $m$ and $v$ |
# |---|---|
# | lognormal | $\sigma^2 = r$ and $\mu = \log m - r/2$ |
# | gamma | $\gamma = m^2/v$ and $\beta = v/m$ |
# | Weibull | $\gamma$ solves $\log\Gamma(1 + 2/\gamma) - 2\log\Gamma(1 + 1/\gamma) = r$, and $\beta = m/\Gamma(1 + 1/\gamma)$ |
#
# Here $\Gamma$ is the gamma function. The Weibull equation needs Newton's method, and `ll.match_moments` solves it. The three parts now have the same centre and spread, and differ only in their skewness and tails. Also, an expert can give a prior for a mean and a variance without knowing which family we have in mind.
#
# We give the weights a uniform prior, called Dirichlet(1, 1, 1). The mean and variance get independent gamma priors with shape 0.01 and scale 100, after the data have been divided by their average. You will soon see why we divide.
#
# > **A note on the source.** In our copy of the paper, equation (4.3) has a square root in the lognormal's second parameter. That parameter is the variance $\sigma^2$, which takes none. And the threshold $c = 0.72$ for two families, where $t = 3$ and $h = 2$, is $F_3[F_1^{-1}(0.95)]$: the inner subscript is 1.
#
# ### Integrating in four dimensions
#
# A fine grid is now too large, so we use random draws. There are two classic ways to get them.
#
# **Importance sampling** draws from a convenient density $g$ that resembles the posterior, and gives each draw the weight $q/g$. The weights are scaled to add to 1, so the unknown denominator of $q$ cancels. The e-value is the total weight of the draws with $q \le q^*$. If the scaled weights are $w_i$, the draws are worth about $1/\sum w_i^2$ independent ones, their **effective sample size**.
#
# The **Metropolis algorithm** takes a random walk. From $\theta$ it proposes a random step to $\theta'$, with a step and its reverse equally likely, and draws a uniform number $U$ between 0 and 1. It moves if $U < q(\theta')/q(\theta)$, and otherwise records $\theta$ again. In the long run the walk visits each region in proportion to its posterior probability. The paper uses the *adaptive* version, which learns the size and slant of its steps from its own past. Several walks should agree: **R-hat** compares their overall spread with the spread within each, and should be at most 1.01.
#
# ## The yarn

# %% tags=["author"]
given("0.05", "0.95", "4.3", "1.01")
quoted("0.15", ll.evalue_threshold(2, 1))
quoted("0.72", 1 - ll.evalue_threshold(3, 2))

# %%
families = ["lognormal", "gamma", "weibull"]
post = ll.fbst(yarn, families, seed=1)
post

# %% [markdown]
# The lognormal alone has an e-value of 0.002, and doing without it has an e-value of 1. Neither the gamma nor the Weibull is rejected alone, and either can be left out. Cox's test said the same in six pieces. One model also avoids the conflicts that can arise among separate pairwise tests. But it takes the mixture for granted: if all three families fit badly, the best of them can still get an e-value of 1.
#
# The `error` column is the Monte Carlo standard error. Take the p-values as a rough guide only: a weight of 0 or 1 lies on the edge of the parameter space, where the chi-square argument is not exact. That run used importance sampling. The paper's method agrees, though it needs many more draws for the same accuracy.

# %%
chains = ll.fbst(yarn, families, seed=1, method="metropolis")
print(f"Weibull alone: {chains.evalue('weibull'):.3f} ± {chains.evalue_error('weibull'):.3f}")
print(f"R-hat {chains.rhat:.3f}, effective sample size {chains.effective_size:.0f}")

# %% [markdown]
# The e-values are only a summary. We can also look at the posterior of the weights itself.

# %% alt="A triangle with the lognormal, gamma and Weibull at its corners. Posterior draws crowd along the gamma-Weibull side and avoid the lognormal corner. The mode lies on that side."
ax = plots.mixture_weights(post)

# %% [markdown]
# Each point of the triangle is a set of weights. At a corner one family has all the weight, and on the opposite side it has none. The prior covered the triangle evenly. The data have cleared the lognormal corner, but left the draws spread from gamma to Weibull.
#
# The lognormal's mean weight is still 0.20. That is not the probability that the lognormal is true. Weights cannot be negative, so a broad posterior has its mean well inside the triangle even when its mode is on the edge. The table shows how broad it is: the mean of the population is known well, and the weights hardly at all.

# %%
post.table

# %% [markdown]
# To predict, we need not choose. We average the survival function over the posterior, and compare it with the piecewise exponential estimate (PEXE) of lesson 8, a continuous relative of Kaplan-Meier.

# %% alt="The survival curve of the yarn data, with the posterior curves of the mixture and of the Weibull alone. The two curves almost coincide, and the data stay in or near the band."
ax = plots.posterior_survival([post, ll.fbst(yarn, "weibull", seed=1)])
ax.set_xlabel("cycles to failure")
plt.show()

# %% [markdown]
# The Weibull alone is hard to tell from the mixture, and both follow the data.
#
# The paper leaves censored data open, but they need nothing new. A thread that is still whole at $u$ contributes the mixture's $S(u)$ to the likelihood. Let us stop the experiment at 300 cycles, as in lesson 10.

# %%
stopped = ll.fbst(yarn.censor(300), families, seed=1)
print(", ".join(f"{name} alone {stopped.evalue(name):.3f}" for name in families))

# %% [markdown]
# As with Cox's test, the verdict does not change.
#
# **Predict.** The next widget simulates from a known family, with mean 20 and variance 50, as in the paper's Table 5. Which family will be the hardest to recognise? Will 200 observations be enough?

# %% tags=["author"]
quoted("0.002", post.evalue("lognormal"))
quoted("0.20", post.mean["lognormal"])
assert post.evalue("lognormal", weight=0) == 1
assert [stopped.evalue(name) > stopped.threshold() for name in families] == [False, True, True]

# %%
widgets.weights_explorer()

# %% [markdown]
# **What to notice.** At $n = 25$ the cloud is still nearly the prior. At $n = 200$ only the Weibull sample has ruled out both rivals. The gamma is hardest. It lies between the others and close to the lognormal, so its cloud stretches along their common side even at $n = 1000$. That is one sample from each family, but the paper's Table 5 finds the same order in 200 of each. It counts a decision as correct when the true family has both the highest e-value for weight 1 and the lowest for weight 0.
#
# ## Checking the published figures
#
# The paper states gamma priors with shape 0.01 and scale 100, and does not mention dividing the data. Let us take it at its word.

# %%
stated = ll.fbst(yarn, families, prior=ll.Prior(mean=(0.01, 100), variance=(0.01, 100)), seed=1)
print(f"posterior means: m = {stated.mean['mean']:.1f}, v = {stated.mean['variance']:.0f}")
print(f"the sample:      m = {yarn.values.mean():.1f}, v = {yarn.values.var():.0f}")
print(stated.notes[-1])

# %% [markdown]
# Its Table 7 has 220.4 and 20,666. Our posterior variance is less than a third of that, and of the sample's. What has gone wrong?
#
# **Predict.** The prior contains the factor $e^{-v/s}$. Work it out for $v = 20{,}000$ and $s = 100$. How large must $s$ be before the prior lets go?

# %% tags=["author"]
given("220.4")
assert stated.mean["variance"] < 20_666 / 3

# %%
widgets.prior_explorer(yarn)

# %% [markdown]
# **What to notice.** The factor is $e^{-200}$. This "vague" prior is all but certain that the variance is small, and 100 observations cannot overcome it. It even rejects all three families. **A prior is vague only in relation to the units of the data**, which is why our default divides by the average. Near a scale of 10,000 the posterior passes the printed values, and beyond 100,000 it hardly moves.

# %%
wide = ll.fbst(yarn, families, prior=ll.Prior(mean=(0.01, 1e4), variance=(0.01, 1e4)), seed=1)
table_7 = {"lognormal": 0.170, "gamma": 0.381, "weibull": 0.449, "mean": 220.4, "variance": 20666}
for name, theirs in table_7.items():
    print(f"{name:10} ours {wide.mean[name]:9.5g}   printed {theirs:7g}")

# %% [markdown]
# So a wider prior brings Table 7 within reach, and it does the same for the Weibull alone in Table 9. Now for the e-values.

# %%
for name, theirs in zip(families, [0.652, 0.206, 0.073], strict=True):
    print(f"{name:10} weight 0: ours {wide.evalue(name, weight=0):.3f}   printed {theirs}")
print("weights at the mode:", [round(wide.mode[name], 2) for name in families])

# %% [markdown]
# These differ by far more than Monte Carlo error. You can check the first without any integration. Look at the mode, and ask what the tangential set of $p_1 = 0$ must be.
#
# > **A note on the source.** The mode has lognormal weight 0, so nothing is higher than the hypothesis, the tangential set is empty, and the e-value is exactly 1. The e-values of Tables 8 and 10 do not reproduce, though their order mostly does. (The row labels of Table 8 are lost in our copy, and we assume those of Table 10.) A maximisation that stops short of an edge would lower an e-value, but we cannot tell whether that is the cause.
#
# Table 6 mixes the families two at a time, and gives the e-value of each alone. We return to our default prior.

# %%
table_6 = {(0, 2): [0.000, 0.997], (0, 1): [0.000, 0.871], (1, 2): [0.697, 0.725]}
for (i, j), theirs in table_6.items():
    pair = ll.fbst(yarn, [families[i], families[j]], seed=1)
    ours = [round(pair.evalue(name), 3) for name in pair.families]
    print(f"{' and '.join(pair.families):22} ours {ours}   printed {theirs}")

# %% [markdown]
# The figures differ, but every decision is the same. The paper reads its Table 8 as a clear preference for the Weibull, which the pairs could not give. With our e-values the three-family mixture is no more decisive than the pairs. The Weibull has the largest mean weight, but not by much.
#
# The paper also finds the FBST more powerful than Cox's test in small samples. With 20 lognormal observations it rejects the Weibull at the rate 0.316, against 0.160 for Cox's test. Let us try that case, with the prior that it states.

# %%
rng = np.random.default_rng(1)
samples = rng.lognormal(size=(150, 20))
pairs = [ll.fbst(x, ["lognormal", "weibull"], stated.prior, rng, error=0.02) for x in samples]
by_fbst = np.mean([pair.evalue("weibull") < pair.threshold() for pair in pairs])
by_cox = np.mean(abs(ll.cox_statistics(samples, "weibull", "lognormal")) > 1.96)
print(f"Weibull rejected: FBST {by_fbst:.2f}, Cox {by_cox:.2f}, each give or take 0.03")

# %% [markdown]
# That advantage does not reproduce. In the full study, which `likelab tables` reruns, the FBST is somewhat the stronger on Weibull data, and the two are much alike on lognormal data. Both reject a true model less than 5% of the time.
#
# ## AIDS after transfusion
#
# Lagakos, Barraj and De Gruttola (1988) give the years from transfusion to AIDS for 258 adults. First we treat them as an ordinary sample, as the paper does.

# %% tags=["author"]
given("0.316", "0.160")
assert wide.mode["lognormal"] == 0 and by_fbst < 0.2

# %%
aids = ll.datasets.load("aids_transfusion")
naive = ll.fbst(aids.values, families, seed=1)
naive

# %% [markdown]
# Only the Weibull survives. That is the paper's conclusion too, although its Table 10 gives the three weights of 0 the e-values 0.834, 0.856 and 0.078. Cox's test agrees: it rejects the gamma against the Weibull, with $T^* = -2.75$. The posterior puts the mean time to AIDS at 2.7 years, give or take 0.1.
#
# But how did these patients enter the data? Each was diagnosed before the register closed, eight years after its starting date. Someone infected in the sixth year could appear only if AIDS came within two or three years. The sample is **right-truncated**: slow cases are missing, and we do not even know how many. As in lesson 4, each patient's density must be divided by the probability of entering the sample, which is the mixture's $F$ at that patient's own limit. The loaded sample knows these limits, and `.values` threw them away. Let us keep them, and try three prior scales. The middle one is our default.

# %% tags=["author"]
given("0.834", "0.856", "0.078")
quoted("-2.75", ll.cox_test(ll.fit(aids.values, "gamma"), ll.fit(aids.values, "weibull")).statistic)
quoted("2.7", naive.mean["mean"])
quoted("0.1", naive.sd["mean"])

# %%
average, truncated = aids.values.mean(), {}
for s in (1, 100, 10_000):
    prior = ll.Prior(mean=(0.01, s * average), variance=(0.01, s * average**2))
    truncated[s] = ll.fbst(aids, families, prior, seed=1, error=0.005)
    low, high = truncated[s].interval("mean")
    evalues = ", ".join(f"{name} {truncated[s].evalue(name):.2f}" for name in families)
    print(f"scale {s:6}: mean from {low:.0f} to {high:.0f} years; e-values {evalues}")

# %% alt="Two survival curves for the time to AIDS. Ignoring truncation, the curve follows the recorded cases down to zero by eight years. Allowing for it, the curve stays high, within a wide band."
ax = plots.posterior_survival(naive)
years = np.linspace(0, 7.4, 40)
ax.fill_between(years, *truncated[100].survival_interval(years), color="C1", alpha=0.15, lw=0)
ax.plot(years, truncated[100].sf(years), "C1--")
ax.legend(ax.lines, ["recorded cases", "truncation ignored", "truncation allowed for"])
ax.set(xlabel="years since transfusion", ylabel="share without AIDS")
plt.show()

# %% [markdown]
# Everything has changed. The lower curve fits the recorded cases well, and is badly wrong about the infected population. Whether the gamma is rejected now depends on the prior. So does the interval for the mean: its lower end follows the prior slowly, and its upper end wherever we put it. Do not trust the height of the dashed curve either, since another prior would move it.
#
# The reason is that these data show how the distribution starts, but not what share of it we have seen. The likelihood keeps rising as the scale grows, and `ll.fit(aids, "weibull")` refuses to give an estimate. To see what the data say without any prior, we fix the mean and look at the profile log-likelihood.

# %%
for mean in (3, 5, 7, 10, 100, 1000):
    profile = ll.fit(aids, "weibull", fixed={"mean": mean}).loglik
    print(f"mean {mean:4} years: log-likelihood {profile:.1f}")

# %% [markdown]
# A mean of 3 or 5 years is far below the top, and the 95% profile interval starts a little above 7. It has no upper end: 100 years and 1,000 fit equally well. A prior with total probability 1 still yields a posterior. That is a convenience and a danger, so **always change the prior and see what moves**.
#
# ## Back to the question
#
# For the yarn, the mixture rejects the lognormal and keeps the other two. It also gives the single answer that lesson 10 could not, with an interval that includes our doubt about the family.

# %%
low, high = post.survival_interval(30)
print(f"breaks within 30 cycles: {1 - post.sf(30):.1%} ({1 - high:.1%} to {1 - low:.1%})")

# %% [markdown]
# For AIDS, the recorded times look Weibull with a mean under three years, but that describes the register and not the disease. Once we allow for truncation, the data say that the wait is typically far longer, and they cannot say how long.
#
# ## Summary
#
# - The posterior is proportional to the prior times the likelihood. It is a probability distribution for the parameter.
# - The e-value is the posterior probability outside the tangential set. It takes one maximisation and one integral, and it is not the probability of the hypothesis.
# - The threshold for an e-value depends on the dimensions $t$ and $h$.
# - A mixture with a shared mean and variance turns a choice of family into sharp hypotheses on weights. Censoring and truncation enter through its likelihood as usual.
# - No prior is vague in all units, and none can replace information that the design left out.
#
# Now try the [exercises](exercises.ipynb). Then [lesson 12](../12-your-own-data/lesson.ipynb) takes a whole analysis from a file to a defended choice.
#
# ## References
#
# - Assane, C. C., Pereira, B. de B. and Pereira, C. A. de B. (2018). Model choice in separate families: a comparison between the FBST and the Cox test. *Communications in Statistics - Simulation and Computation*. doi:10.1080/03610918.2018.1458139.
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
