# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. The chi-square test
#
# Suppose that an insurer knows its 128 payments above 7,500 only as counts in six classes. The best exponential model says that about one such payment in 740 will exceed 300,000. In fact 3 of the 128 did. **Is that bad luck, or a bad model?**
#
# The distance tests of lesson 5 cannot say. They need individual values from a continuous distribution. The oldest test of fit, Karl Pearson's, needs only counts. So it also works when each observation is itself a count, such as the number of accidents in a year.
#
# **Time.** About 105 minutes, with a break marked after 60. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - compare observed with expected counts, also under truncation and censoring;
# - choose classes, and merge those that are too small;
# - estimate a parameter by minimum chi-square, and count the degrees of freedom;
# - test a Poisson model, and find out where a rejected model goes wrong.

# %%
import numpy as np
from scipy import optimize, stats

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# ## Observed and expected counts
#
# Our payments are Data Set C of lesson 4, a textbook table, truncated at $t = 7500$.

# %%
bands = ll.datasets.load("data_set_c").truncate(7500)
edges, observed, n = bands.edges, bands.counts, bands.n
exponential = ll.fit(bands, "exponential")
scale = exponential.params["scale"]
print(f"edges  {edges}\ncounts {observed}\nfitted scale {scale:.0f}")

# %% [markdown]
# The edges $t = c_0 < c_1 < \dots < c_k = \infty$ cut the range into $k$ **classes** $(c_{j-1}, c_j]$. They must not overlap, and together they must cover every value that could have been observed. Write $O_j$ for the **observed count** in class $j$. The model gives that class a probability and an **expected count**,
#
# $$
# p_j = F^*(c_j) - F^*(c_{j-1}), \qquad E_j = n p_j .
# $$
#
# Here $F^*$ is the distribution function corrected for truncation, as in lesson 4. For the exponential with scale $\beta$ it is $F^*(x) = 1 - e^{-(x-t)/\beta}$. The expected counts must add up to $n$, which is a useful check.

# %%
expected = n * np.diff(1 - np.exp(-(edges - 7500) / scale))
print(expected.round(2), f"total {expected.sum():.0f}")

# %% name="counts" alt="Bars of the observed counts in six classes, with dots for the exponential model. The first bar rises far above its dot, and the third and fourth fall short of theirs."
ax = plots.class_counts(exponential)

# %% [markdown]
# The first class holds 16 payments more than the model expects, and the last only 3 more. But the second difference may be more serious, because almost none were expected there. We need a scale on which to compare them.
#
# ## Pearson's statistic
#
# If the model is true, each unit falls into class $j$ with probability $p_j$. So $O_j$ is binomial, with mean $E_j$ and variance $E_j(1-p_j)$. Its standard deviation is roughly $\sqrt{E_j}$. That suggests the **Pearson residual** $(O_j - E_j)/\sqrt{E_j}$, and the sum of its squares,
#
# $$
# X^2 = \sum_{j=1}^k \frac{(O_j - E_j)^2}{E_j}.
# $$
#
# Why is there no factor $1 - p_j$? Take two classes. One extra unit in the first means one unit fewer in the second, so both have the same squared difference, and
#
# $$
# X^2 = (O_1 - np_1)^2 \left(\frac{1}{np_1} + \frac{1}{n(1-p_1)}\right) = \frac{(O_1 - np_1)^2}{np_1(1-p_1)}.
# $$
#
# So the factor is there after all. This is the square of one standardised binomial count, which in a large sample is a standard normal variable.
#
# A sum of $\nu$ independent squared standard normal variables has the **chi-square distribution** on $\nu$ **degrees of freedom**, with mean $\nu$. So two classes give one degree of freedom. Pearson (1900) showed that $k$ classes give $k - 1$, since the last count is fixed by the rest. Fisher (1924) added that each of the $d$ estimated parameters takes away one more, because fitting moves the expected counts towards the observed ones:
#
# $$
# \nu = k - 1 - d .
# $$
#
# Only large values of $X^2$ are evidence against the model. The p-value is the chi-square probability above the observed value. We reject at level $\alpha$ when it is at most $\alpha$.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

quoted("128", n)
quoted("740", round(n / expected[-1], -1))
quoted("16", observed[0] - expected[0])
quoted("3", observed[-1] - expected[-1])

# %%
terms = (observed - expected) ** 2 / expected
df = len(observed) - 1 - 1
p = stats.chi2.sf(terms.sum(), df)
print(terms.round(2))
print(f"X² = {terms.sum():.2f} on {df} degrees of freedom, p = {p:.2g}")

# %% [markdown]
# A true model would give about 4, and we have 61.91. The toolkit agrees, and shows each step. `method="asymptotic"` asks it for this textbook p-value. Its result holds the `statistic`, `df` and `pvalue`. For grouped data it uses the sample's own classes.

# %%
ll.chi_square_test(exponential, method="asymptotic")

# %% [markdown]
# ## Small expected counts
#
# The result includes a warning, and the table shows why. The last class adds 46.36 to the total, because we divide by 0.17. A count with such a small mean is nearly always 0, so it is far from normal. The chi-square distribution is a large-sample approximation, and the sample must be large *in each class*. Two practical rules are common:
#
# - the **strict rule**: every expected count is at least 5, or 10 if data are plentiful;
# - the **relaxed rule** of Cochran (1954): none is below 1, and at most 20% are below 5.
#
# Both concern expected counts, never observed ones. Our last class breaks both rules. The usual solution is to **merge** it with its neighbour, adding their observed counts and their expected counts. We then lose a degree of freedom. The toolkit merges your classes only if you ask. It uses the strict rule, and `rule="relaxed"` or `rule=10` would select another rule.

# %%
merged = ll.chi_square_test(exponential, merge=True, method="asymptotic")
merged

# %% [markdown]
# The statistic falls to 16.55 and the p-value rises to 0.0009. Merging has hidden how large the three largest payments are. The other solution keeps the classes and does not use the chi-square approximation. As in lesson 5, we draw many samples from the fitted model, refit each one, and see how often $X^2$ is as large as ours.

# %%
simulated = ll.chi_square_test(exponential, method="bootstrap", resamples=49_999, seed=1)
print(f"X² = {simulated.statistic:.2f}, p = {simulated.pvalue:.4f}")

# %% [markdown]
# The p-value is roughly 0.0001. The model is still clearly rejected, but the first p-value, about $10^{-12}$, was far too small.
#
# A rejection should lead to a better model, so we look at the signs of the residuals.

# %% tags=["author"]
quoted("61.91", terms.sum())
quoted("46.36", terms[-1])
quoted("0.17", expected[-1])
quoted("16.55", merged.statistic)
quoted("0.0009", merged.pvalue)
given("0.05")
given("0.0001")
assert 3e-5 < simulated.pvalue < 3e-4

# %% name="residuals" alt="Pearson residuals of the exponential model in six classes. They form a U: above 3 in the first class, negative in the middle, and near 7 in the last."
ax = plots.class_residuals(exponential)

# %% [markdown]
# Under a true model, few residuals lie outside the dotted lines at ±2, and their signs show no pattern. These form a U. There are too many small payments, too many very large ones, and too few in between. The data are more spread out than an exponential allows. A Weibull distribution with a shape below 1 has this form.

# %%
weibull = ll.fit(bands, "weibull")
print(f"shape {weibull.params['shape']:.2f}")
ll.chi_square_test(weibull, method="asymptotic")

# %% [markdown]
# Two parameters leave $6 - 1 - 2 = 3$ degrees of freedom, and $X^2$ is only 0.37. The last class expects 2.6 payments, so the strict rule is broken but the relaxed rule is met. The p-value is 0.95, so we do not reject the Weibull.
#
# Be clear about what has been tested. The test sees only the hypothesis that the *class probabilities* are those of the model. If they are wrong, the model is wrong. But many distributions share those six probabilities and differ inside the classes. So a rejection is evidence against the whole model, but passing the test says much less. For example, the test says nothing about how the payments above 300,000 are spread.
#
# ## Choosing classes for individual data
#
# With individual values we must make the classes ourselves. Take Data Set B as in lessons 4 and 5, with its largest payment replaced by 3,476 and truncated at 50. We start with the round numbers that the textbook uses as edges.

# %% tags=["author"]
good = ll.chi_square_test(weibull, method="asymptotic")
quoted("0.37", good.statistic)
quoted("2.6", good.expected[-1])
quoted("0.95", good.pvalue)
assert ll.chi_square_test(weibull, rule="relaxed").meets_rule

# %%
all_payments = ll.Sample(np.minimum(ll.datasets.load("data_set_b").values, 3476))
payments = all_payments.truncate(50)
fit = ll.fit(payments, "exponential")
cuts = np.array([50, 150, 250, 500, 1000, 2000, np.inf])
round_edges = ll.chi_square_test(fit, edges=cuts, method="asymptotic")
round_edges

# %% [markdown]
# Five of the six classes expect fewer than 5 payments, which breaks both rules. So we should not rely on the p-value of 0.84. Under the strict rule, nineteen values allow three classes at most.

# %%
ll.chi_square_test(fit, edges=cuts, merge=True, method="asymptotic")

# %% [markdown]
# The model is not rejected. (We explain the note about the estimates after the break.) But a test with three classes can detect very little. For a small sample of individual values, the tests of lesson 5 are better.
#
# Censoring at a fixed point $u$ causes no difficulty. We make $(u, \infty)$ the last class, and every censored unit is known to lie in it. Here that class expects just under 5 payments, so we use the bootstrap.

# %%
censored = ll.fit(all_payments.censor(1000), "exponential")
limited = ll.chi_square_test(censored, edges=[0, 250, 1000, np.inf], method="bootstrap", seed=1)
print(f"expected {limited.expected.round(2)}, p = {limited.pvalue:.2f}")

# %% [markdown]
# More classes bring the tested hypothesis closer to the whole model, but each must be large enough. We get the most classes from a sample by making them **equiprobable**, or equally probable: put $c_j$ where $F^*(c_j) = j/k$, so that every class expects $n/k$. Without edges, the toolkit does this. It takes about $2n^{2/5}$ classes (Moore 1986), or $n/5$ if that is fewer.
#
# This is a good default, but no choice of classes is best against every alternative. An error in the far tail shows most clearly in a small class in that tail, as it did for Data Set C.
#
# **Predict.** The widget tests the same fit to the same 19 payments, with $k$ equiprobable classes. It draws them on the scale of $F^*$, where they are equally wide. Will the p-value change smoothly with $k$? How far apart will its lowest and highest values be?

# %% tags=["author"]
quoted("0.84", round_edges.pvalue)
assert (round_edges.expected < 5).sum() == 5

# %% name="classes" tries=[{"k": 3}, {"k": 4}, {"k": 19}]
widgets.class_explorer(payments, "exponential")

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The p-value jumps up and down between 0.34 and 0.98, as edges move past observations. Neither the data nor the model has changed. (Only $k = 3$ meets the strict rule.)
#
# </details>

# %% [markdown]
# If you try many sets of classes and report the result that you like best, the level of your test is no longer 5%. Decide how to make the classes before you look at the counts.
#
# > **Break.** This is a good place to stop. About 45 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Estimates from counts or from values
#
# Fisher's $k - 1 - d$ has a condition that is often forgotten. The parameters must be estimated *from the class counts*. There are two ways to do this. The first is to maximise the likelihood of the grouped data, as in lesson 4:
#
# $$
# \ell(\theta) = \sum_{j=1}^k O_j \log p_j(\theta).
# $$
#
# The second is **minimum chi-square estimation**. It treats Pearson's statistic as a function of the parameter, and chooses the value that makes it smallest:
#
# $$
# X^2(\theta) = \sum_{j=1}^k \frac{\{O_j - n\,p_j(\theta)\}^2}{n\,p_j(\theta)} .
# $$
#
# For Data Set C we had only counts, so the condition held. For Data Set B we used the individual values, which gave a scale of 802.3. Here are both estimates from its six counts. `minimize_scalar` finds the minimum of a function of one number between two bounds.

# %% tags=["author"]
pvalues = [ll.chi_square_test(fit, classes=k, method="asymptotic").pvalue for k in range(3, 20)]
quoted("0.34", min(pvalues))
quoted("0.98", max(pvalues))
quoted("802.3", fit.params["scale"])


# %%
def probabilities(scale):
    return np.diff(1 - np.exp(-(cuts - 50) / scale))


def grouped_loglik(scale):
    return np.sum(round_edges.observed * np.log(probabilities(scale)))


def pearson(scale):
    expected = 19 * probabilities(scale)
    return np.sum((round_edges.observed - expected) ** 2 / expected)


# %%
grouped = optimize.minimize_scalar(lambda scale: -grouped_loglik(scale), bounds=(100, 5000)).x
minimum = optimize.minimize_scalar(pearson, bounds=(100, 5000)).x
for name, value in ("values", fit.params["scale"]), ("grouped", grouped), ("minimum", minimum):
    print(f"{name:8} scale {value:.1f}, X² = {pearson(value):.4f}")

# %% [markdown]
# The toolkit's test can estimate again from the counts, in either way. The new fit is in its result.

# %%
for estimate in ("individual", "grouped", "minimum"):
    test = ll.chi_square_test(fit, edges=cuts, estimate=estimate, method="asymptotic")
    print(f"{estimate:10} scale {test.fit.params['scale']:.1f}, X² = {test.statistic:.4f}")

# %% [markdown]
# The two estimates from the counts are close, 733.6 and 743.2, and both lower $X^2$ from 1.40 to 1.28. If the model is true, the difference between them disappears in large samples, and both give $k - 1 - d$ degrees of freedom. We usually prefer the likelihood, because minimum chi-square is pulled strongly by any class with a small expected count.
#
# The individual values give the most precise estimate of the scale, but they leave $X^2$ a little too large. Chernoff and Lehmann (1954) showed that its distribution then lies between chi-square on $k - 1 - d$ and on $k - 1$ degrees of freedom.
#
# **Predict.** The widget tests a true Weibull model, so $d = 2$, on many samples of 100. Which curve will the simulated $X^2$ follow in each of the three cases? With estimates from the values, will the usual $k - 1 - d$ reject too often or too seldom?

# %% tags=["author"]
quoted("733.6", grouped)
quoted("743.2", minimum)
quoted("1.40", round_edges.statistic)
quoted("1.28", pearson(grouped))
quoted("1.28", pearson(minimum))
assert 4.9 < limited.expected[-1] < 5

# %% name="freedom" tries=[{"k": 4, "estimate": "individual"}, {"k": 12, "estimate": "individual"}]
widgets.freedom_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# With known parameters the simulation follows $k - 1$, and with estimates from the counts it follows $k - 1 - d$. With estimates from the values it lies between. At $k = 4$ the usual test then rejects a true model about twice as often as it should. At $k = 12$ the error is small, because narrow classes hold nearly all the information in the values.
#
# </details>

# %% [markdown]
# It is common practice to use the individual values and $k - 1 - d$, and that is what `method="asymptotic"` does. The result's `pvalue_bounds` gives the p-values for both numbers of degrees of freedom. If one is below 0.05 and the other above, the test does not decide, and the toolkit warns you. Then estimate from the counts, or use the bootstrap. If you name no method, the toolkit takes the bootstrap whenever classes are few or small, and prints the textbook p-value beside it.
#
# ## Data that are counts
#
# When the observations are whole numbers, each value is a natural class, and only the tails need merging. The standard model for events that occur independently at a constant rate is the **Poisson distribution**. If the rate is $\lambda$ events per period, the number in one period has mean $\lambda$, and
#
# $$
# P(X = x) = \frac{\lambda^x e^{-\lambda}}{x!}, \qquad x = 0, 1, 2, \dots
# $$
#
# Its variance equals its mean, and the estimate of $\lambda$ is the sample mean. Von Bortkiewicz (1898) counted the soldiers killed by horse kicks in ten corps (large groups of soldiers) of the Prussian army, in each of twenty years. That gives 200 counts. We enter them as a table: each number of deaths, and how often it occurred.

# %%
deaths = ll.Sample([0, 1, 2, 3, 4], counts=[109, 65, 22, 3, 1])
kicks = ll.fit(deaths, "poisson")
kick_test = ll.chi_square_test(kicks, method="asymptotic")
print(f"mean {kicks.mean:.2f}")
kick_test.unmerged

# %% [markdown]
# The last class is "4 or more", although no corps had more than 4. The model allows larger counts, and the classes must cover them. The last two classes together expect only 4.8, so the strict rule needs the last three merged. When the toolkit chooses the classes itself, it merges them without being asked.

# %%
kick_test

# %% [markdown]
# The agreement is very close, with a p-value of 0.80. Nothing here suggests that some corps or years were more dangerous than others.
#
# Our last table is a classroom example with 100,000 counts. Its last class is "3 or more", so we cannot compute the sample mean. `ll.fit` maximises the grouped likelihood, in which that class has the probability $P(X \ge 3)$.

# %% tags=["author"]
assert (np.sort(ll.datasets.load("horse_kicks").values) == deaths.values).all()
quoted("4.8", kick_test.unmerged["expected"][-2:].sum())
quoted("0.80", kick_test.pvalue)

# %%
table = ll.datasets.load("count_table")
poisson = ll.fit(table, "poisson")
print(f"mean {poisson.mean:.6f}")
ll.chi_square_test(poisson, method="asymptotic")

# %% [markdown]
# With $X^2 = 141.5$ on 2 degrees of freedom, the Poisson model is rejected. The residuals form a U again: too many zeros, too few ones, too many large counts. Counts that vary more than a Poisson allows are **overdispersed**, and lesson 7 tries a model for them.
#
# But no expected count is wrong by more than 1% of the sample. For fixed proportions, $X^2$ grows in proportion to $n$. See what the same proportions would give in a sample a hundred times smaller, where the last class is small and must be merged.

# %%
smaller = ll.Sample.intervals(table.lower, table.upper, table.counts / 100)
smaller_test = ll.chi_square_test(ll.fit(smaller, "poisson"), merge=True, method="asymptotic")
print(smaller_test.verdict)

# %% [markdown]
# Now the model is not rejected. A p-value measures the evidence that a model is wrong. It does not measure how wrong the model is. With enough data, almost any model is rejected. Whether the error matters depends on the use: this Poisson model gets the share of zeros nearly right, but expects 62 counts of 3 or more where there were 100.
#
# ## When the test does not apply
#
# Every unit must be placed in one class, and all units must share the same class probabilities. Censoring at different times breaks the first condition, and so do overlapping intervals. Truncation points that differ between units break the second. The toolkit then refuses, and says what to use.

# %% tags=["author"]
big = ll.chi_square_test(poisson, method="asymptotic")
quoted("141.5", big.statistic)
quoted("62", big.expected[-1])
assert np.abs(big.observed - big.expected).max() < 0.01 * table.n
assert smaller_test.pvalue > 0.05

# %%
try:
    ll.chi_square_test(ll.fit(ll.datasets.load("leukaemia_6mp"), "weibull"))
except ll.DataError as error:
    print(error)

# %% [markdown]
# ## Back to the question
#
# It is a bad model. Whether we merge the small class or simulate, the exponential is rejected with a p-value below 0.001. It has too little spread: the data have about 17 times as many very large payments as it expects.
#
# A Weibull model with shape 0.48 matches all six counts. It makes one payment in 49 exceed 300,000, where the exponential said one in 740. That does not prove the Weibull true, and other long-tailed families might pass too. Choosing among models that pass is the subject of the next lesson.
#
# ## Summary
#
# - Pearson's $X^2$ adds up $(O_j - E_j)^2/E_j$ over classes that cover the whole range. Under truncation, $E_j$ comes from $F^*$.
# - With estimates from the counts, by likelihood or by minimum chi-square, there are $k - 1 - d$ degrees of freedom. With estimates from individual values and few classes, the test rejects too often.
# - If expected counts are small, merge classes or use the bootstrap. Never choose classes by the result.
# - The test checks class probabilities only. The residuals show where a model fails, and by how much.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.chi_square_test??` in a new cell. Find the expected counts, the statistic and the degrees of freedom.
#
# $$
# E_j = n p_j, \qquad X^2 = \sum_{j=1}^k \frac{(O_j - E_j)^2}{E_j}, \qquad \nu = k - 1 - d
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(6)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). Then [lesson 7](../07-nested-models/lesson.ipynb) asks when an extra parameter is worth having.
#
# ## References
#
# - Bortkiewicz, L. von (1898). *Das Gesetz der kleinen Zahlen.* The horse kicks, which we take from the R package `vcd`.
# - Chernoff, H. and Lehmann, E. L. (1954). The use of maximum likelihood estimates in χ² tests for goodness of fit. *Annals of Mathematical Statistics* 25, 579–586.
# - Cochran, W. G. (1954). Some methods for strengthening the common χ² tests. *Biometrics* 10, 417–451.
# - Fisher, R. A. (1924). The conditions under which χ² measures the discrepancy between observation and hypothesis. *Journal of the Royal Statistical Society* 87, 442–450.
# - Klugman, S. A., Panjer, H. H. and Willmot, G. E. *Loss Models.* The source of Data Sets B and C.
# - *Model Selection.* Lecture notes, Instituto Superior de Economia e Gestão. We follow its examples, and take the table of 100,000 counts from it.
# - Moore, D. S. (1986). Tests of chi-squared type. In D'Agostino and Stephens (eds), *Goodness-of-Fit Techniques.*
# - Pearson, K. (1900). *Philosophical Magazine* 50, 157–175.
# - *Testing Goodness-of-Fit.* Lecture slides.

# %% tags=["author"]
given("0.001")
assert max(merged.pvalue, simulated.pvalue) < 0.001
quoted("17", observed[-1] / expected[-1])
quoted("0.48", weibull.params["shape"])
quoted("49", n / ll.chi_square_test(weibull, method="asymptotic").expected[-1])
