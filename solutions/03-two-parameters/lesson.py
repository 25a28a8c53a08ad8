# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Two parameters
#
# Suppose that an engineer wants to service the Boeing's air conditioning whenever it has run for 50 hours, without waiting for it to fail. A service makes the system as good as new. That helps only if the system **wears out**: if an old unit is more likely to fail in the next hour than a new one. **Does it wear out?**
#
# The exponential model cannot tell us, because it assumes that age makes no difference. We need a larger model in which age may matter, and a way to ask whether the data need it.
#
# **Time.** About 120 minutes, with a break marked after 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - write the Weibull log-likelihood, and read its contour map;
# - reduce two likelihood equations to one by profiling, and solve it;
# - run Newton-Raphson with a vector of parameters;
# - get standard errors and a correlation from the information matrix;
# - test whether a parameter has a given value, and say what the result does not show;
# - check a profile interval by simulation, and correct it for a small sample.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import likelab as ll
from likelab import plots, widgets

plots.use_style()

hours = ll.datasets.load("aircondit7").values
n = len(hours)

# %% [markdown]
# ## A model that can age
#
# We call each thing that we observe a **unit**: here, one run of the system. The **hazard** $h(x) = f(x)/S(x)$ is the failure rate among units that have survived to age $x$. Such a unit fails in the next short time $\delta$ with probability about $h(x)\,\delta$. For the exponential distribution the hazard is the constant $\lambda$.
#
# The **Weibull distribution** lets the hazard be a power of age. It has a **shape** $\gamma > 0$ and a **scale** $\beta > 0$, and for $x > 0$
#
# $$
# S(x) = e^{-(x/\beta)^\gamma}, \qquad
# h(x) = \frac{\gamma}{\beta}\left(\frac{x}{\beta}\right)^{\gamma-1}, \qquad
# f(x) = h(x)\,S(x).
# $$
#
# The scale stretches the time axis: whatever the shape, 63% of units have failed by age $\beta$. The shape says how they age.

# %% name="hazards" alt="Three Weibull hazards against age. With shape 0.7 the hazard falls, with shape 1 it is level, and with shape 2 it rises in a straight line."
age = np.linspace(1, 150, 200)
fig, ax = plt.subplots()
for shape, dashes in (0.7, "--"), (1, "-"), (2, "-."):
    ax.plot(age, shape / 65 * (age / 65) ** (shape - 1), dashes, label=f"shape {shape}")
ax.set(xlabel="age in hours", ylabel="hazard, with scale 65", ylim=(0, None))
ax.legend()
plt.show()

# %% [markdown]
# With $\gamma > 1$ the hazard rises: units wear out, and a service helps. With $\gamma < 1$ it falls: weak units fail early, so a unit that has survived is better than a new one, and a service does harm. With $\gamma = 1$ we have the exponential model again, with rate $\lambda = 1/\beta$. So the engineer's question is a question about $\gamma$.
#
# ## The log-likelihood surface
#
# The parameter is now a vector, $\theta = (\gamma, \beta)$. The log-density of one observation is $\log\gamma - \gamma\log\beta + (\gamma - 1)\log x - (x/\beta)^\gamma$. Adding over the sample gives
#
# $$
# \ell(\gamma, \beta) = n\log\gamma - n\gamma\log\beta + (\gamma - 1)\sum_{i=1}^n \log x_i - \sum_{i=1}^n \left(\frac{x_i}{\beta}\right)^\gamma .
# $$
#
# Many books leave out terms that do not contain the parameters, because a constant cannot move the maximum. We keep every constant, so that we can compare the log-likelihoods of different families.
#
# Optimisers pass all the parameters in one array, so our function takes `theta` and unpacks it. As before, we check it against SciPy.


# %%
def loglik(theta):
    shape, scale = theta
    z = hours / scale
    return np.sum(np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)


from_scipy = stats.weibull_min.logpdf(hours, 1.5, scale=80).sum()
print(f"ours {loglik([1.5, 80]):.4f}, SciPy {from_scipy:.4f}")

# %% [markdown]
# With two parameters the log-likelihood is a surface, and we draw it as a map draws a hill. Each **contour** joins points of equal height. There are three steps: choose values for each parameter, evaluate $\ell$ at every pair, and trace the contours. Matplotlib wants a row of heights for each value on the vertical axis.

# %% name="surface" alt="Contours of the Weibull log-likelihood, with shape across and scale up. They are nested, rounded triangles around a single peak near shape 1 and scale 65."
shapes, scales = np.linspace(0.1, 2.25, 100), np.linspace(5, 400, 100)
heights = [[loglik([shape, scale]) for shape in shapes] for scale in scales]
levels = np.arange(-140, -122, 2)
fig, ax = plt.subplots()
lines = ax.contour(shapes, scales, heights, levels, colors="C0", linestyles="-", linewidths=1)
ax.clabel(lines, manual=[(0.55, 385), (0.65, 255), (0.8, 145)])
ax.set(xlabel="shape γ", ylabel="scale β")
plt.show()

# %% [markdown]
# There is one peak, near shape 1 and scale 65. Each contour is 2 lower than the one inside it. At the bottom the contours are close together, so the surface is steep: a small scale cannot explain intervals of 200 hours. Towards the top left they are far apart. A small shape gives a very wide distribution, and then the scale matters little.
#
# We had to guess the ranges and the levels for this picture, which usually takes a few tries. With more than two parameters there is no such picture at all, and we must rely on the methods below.
#
# **Predict.** Each point on the map is a distribution. Which slider will make the curve on the right steeper, and which will stretch it sideways? Try to reach the peak while looking only at the right panel.

# %% name="weibull_explorer" tries=[{"shape": 1.0, "scale": 60}]
widgets.weibull_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# The scale stretches the curve sideways. A larger shape makes it steeper, turning it around the point where it reaches 63%. Curves that follow the ECDF belong to points near the peak, but many of them look almost equally good.
#
# </details>

# %% [markdown]
# ## The profile equation
#
# At the peak the slope is zero in both directions. The score is now the **gradient** $\nabla\ell$, the vector of the two partial derivatives, and setting it to zero gives two likelihood equations:
#
# $$
# \frac{\partial\ell}{\partial\gamma} = \frac{n}{\gamma} + \sum_i \log\frac{x_i}{\beta} - \sum_i \left(\frac{x_i}{\beta}\right)^\gamma \log\frac{x_i}{\beta} = 0,
# $$
#
# $$
# \frac{\partial\ell}{\partial\beta} = \frac{\gamma}{\beta}\left\{\sum_i \left(\frac{x_i}{\beta}\right)^\gamma - n\right\} = 0 .
# $$
#
# The second is easy. For any fixed shape, it says that the best scale is
#
# $$
# \hat\beta_\gamma = \left(\frac1n \sum_i x_i^\gamma\right)^{1/\gamma}.
# $$
#
# At $\gamma = 1$ this is the sample mean, as it should be. Putting the best scale into $\ell$ leaves a function of the shape alone, the **profile log-likelihood**:
#
# $$
# \ell_p(\gamma) = \max_\beta \ell(\gamma, \beta) = \ell(\gamma, \hat\beta_\gamma).
# $$
#
# It is the outline of the hill as you would see it from far along the scale axis, like the profile of a face seen from the side.
#
# **Predict.** Fixing the shape cuts the map along a vertical line. How will that line meet the contours at its highest point? Will the best scale rise or fall as the shape grows?

# %% name="profile_explorer" tries=[{"shape": 1.0}]
widgets.profile_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# At its highest point the line touches a contour without crossing it. The best scale rises with the shape, because a higher power gives more weight to the longest intervals.
#
# </details>

# %% [markdown]
# The best scales form the dashed line on the map, which we call the **ridge**. It passes through the peak, so the top of the profile is the top of the whole surface. To find it, put $\hat\beta_\gamma$ into the first likelihood equation. Since $\sum_i (x_i/\hat\beta_\gamma)^\gamma = n$, the terms in $\log\beta$ cancel. What remains is the **profile equation**
#
# $$
# \frac{n}{\gamma} + \sum_i \log x_i - n\,\frac{\sum_i x_i^\gamma \log x_i}{\sum_i x_i^\gamma} = 0 .
# $$
#
# This equation has no formula for its solution. But its left side decreases steadily, from plus infinity to a negative limit. So it has exactly one root, which `brentq` can find. (The exception is a sample of equal values. Then the limit is zero, and no finite estimate exists.)
#
# A high power of a large value can be too large for the computer. So the code first divides the data by their largest value, which does not change the root.


# %%
relative = hours / hours.max()


def best_scale(shape):
    return hours.max() * np.mean(relative**shape) ** (1 / shape)


def profile_score(shape):
    weighted_log = np.average(np.log(hours), weights=relative**shape)
    return n / shape + np.log(hours).sum() - n * weighted_log


# %%
shape_hat = optimize.brentq(profile_score, 0.05, 50)
theta_hat = np.array([shape_hat, best_scale(shape_hat)])
print(f"shape {theta_hat[0]:.6f}, scale {theta_hat[1]:.5f}, loglik {loglik(theta_hat):.5f}")

# %% [markdown]
# > **Break.** This is a good place to stop. About 55 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## Climbing in two directions at once
#
# We could profile by hand only because one equation was easy. A general optimiser needs only the log-likelihood. It is also safer than solving the likelihood equations, since it can check that it is going uphill. We keep both parameters positive by working with their logarithms. Bounds would also work. A good start is shape 1 and a scale near the sample mean.

# %%
result = optimize.minimize(lambda logs: -loglik(np.exp(logs)), np.log([1, hours.mean()]))
print(f"success {result.success}, estimate {np.exp(result.x).round(3)}")

# %% [markdown]
# Newton-Raphson also works with several parameters. The observed information becomes a matrix, minus the Hessian:
#
# $$
# j(\theta) = -\begin{pmatrix}
# \partial^2\ell/\partial\gamma^2 & \partial^2\ell/\partial\gamma\,\partial\beta \\
# \partial^2\ell/\partial\gamma\,\partial\beta & \partial^2\ell/\partial\beta^2
# \end{pmatrix}.
# $$
#
# The parabola becomes a rounded hill whose contours are ellipses, and dividing by $j$ becomes solving a linear system, which `np.linalg.solve` does:
#
# $$
# \theta_{k+1} = \theta_k + j(\theta_k)^{-1}\,\nabla\ell(\theta_k).
# $$
#
# `ll.fit` runs this iteration from a start of its own. To see a longer climb we call `ll.newton_raphson` from a poor start. `plots.contours` finds the range of the map for itself, and can fill the bands with colour.

# %%
fit = ll.fit(hours, "weibull")
fit

# %% name="climb" alt="A filled contour map of the log-likelihood. A Newton path starts at the lower right, swings far to the left and then climbs to the peak."
climb = ll.newton_raphson(loglik, [1.4, 30])
ax = plots.contours(fit, filled=True, path=climb)

# %% [markdown]
# Darker bands are higher. The path starts on the steep slope at the lower right, where the surface is very different from its quadratic approximation. Its first step goes far to the left. From there it climbs steadily, and the last steps are too short to see. The root finder, SciPy and the toolkit all agree: $\hat\gamma = 1.025$ and $\hat\beta = 64.79$. (We return to the fit's note about intervals near the end of the lesson.)
#
# ## The information matrix
#
# With one parameter, the variance of the estimate was about $1/j$. With several, the **covariance matrix** of the estimates is about $j(\hat\theta)^{-1}$, the matrix inverse. The standard errors are the square roots of its diagonal.

# %%
information = ll.observed_information(loglik, theta_hat)
covariance = np.linalg.inv(information)
se = np.sqrt(np.diag(covariance))
print(np.array2string(information, precision=6, suppress_small=True))
print(f"standard errors {se.round(4)}, correlation {covariance[0, 1] / se.prod():.2f}")

# %% [markdown]
# The estimates have a correlation of 0.32: a sample that overestimates the shape tends to overestimate the scale as well. This matches the upward slope of the ridge.
#
# Invert first, and take the diagonal afterwards. Using $1/\sqrt{j_{11}}$ is a common mistake. It gives 0.155 for the shape, where the right value is 0.164. It measures the curvature along a horizontal line through the peak, as if we knew the scale. The right value measures it along the ridge, where the scale can change too and the surface falls more slowly. The stronger the correlation, the larger the mistake.
#
# The fit holds all these numbers. As in lesson 1, `params` and `se` are read by the name of a parameter. The two matrices are `fit.information` and `fit.cov`.

# %%
print(f"shape {fit.params['shape']:.4f} (se {fit.se['shape']:.4f})")
print(f"scale {fit.params['scale']:.2f} (se {fit.se['scale']:.2f})")
print(f"log-likelihood {fit.loglik:.5f}")

# %% [markdown]
# ### A joint confidence region
#
# In lesson 2 we kept the values whose log-likelihood was near the top, and we can do the same here. At the true parameter, $W = 2\{\ell(\hat\theta) - \ell(\theta)\}$ is roughly chi-square with one degree of freedom for each parameter that $\theta$ fixes. With two, the 95% point is 5.99. So the 95% region is the inside of the contour 3.00 below the peak.

# %% name="regions" alt="The contour map with the 50% and 95% confidence regions marked. A vertical line at shape 1 passes almost through the peak."
ax = plots.contours(fit, confidence=[0.95, 0.5])
ax.axvline(1, color="grey", linestyle=":")
plt.show()

# %% [markdown]
# The inner region is nearly an ellipse, as the quadratic approximation predicts. The outer one extends further towards large scales, which standard errors alone would not show. The dotted line holds all the exponential models, and it runs through the middle of both.
#
# ## Is the shape 1?
#
# Let us first compare the two fitted models by eye.

# %% name="two_fits" alt="The ECDF with the fitted exponential and Weibull distribution functions. The two curves lie almost on top of each other."
exponential = ll.fit(hours, "exponential")
ax = plots.cdf([exponential, fit])
ax.set_xlabel("hours between failures")
plt.show()

# %% [markdown]
# The two curves are almost the same. The Weibull log-likelihood is higher, but it could not be lower, since the Weibull family contains the exponential. The question is whether it is higher by more than chance would give. We test
#
# $$
# H_0: \gamma = 1 \quad\text{against}\quad H_1: \gamma \ne 1 .
# $$
#
# The hypothesis says nothing about the scale, so we use the best scale under each hypothesis. The **likelihood ratio test** therefore compares two heights of the profile:
#
# $$
# W = 2\{\ell_p(\hat\gamma) - \ell_p(1)\}.
# $$
#
# One parameter is fixed, so under $H_0$ this is roughly chi-square with one degree of freedom. The **p-value** is the probability, if $H_0$ is true, of a $W$ at least as large as ours. We reject $H_0$ at the 5% level if it is at most 0.05, which happens when $W$ is 3.84 or more. The **Wald test** uses the parabola in place of the curve, and so $\{(\hat\gamma - 1)/\operatorname{se}\}^2$ in place of $W$.

# %%
W = 2 * (loglik(theta_hat) - loglik([1, best_scale(1)]))
wald = ((shape_hat - 1) / se[0]) ** 2
print(f"likelihood ratio {W:.4f}, p = {stats.chi2.sf(W, 1):.3f}")
print(f"Wald             {wald:.4f}, p = {stats.chi2.sf(wald, 1):.3f}")

# %% [markdown]
# In the toolkit, the option `fixed` holds a parameter at a given value and fits the others. With the shape held at 1, this is the exponential fit. The test takes the two fits, the smaller model first, and its result holds the `statistic` and the `pvalue`. Lesson 7 says more about this test.

# %%
constant_hazard = ll.fit(hours, "weibull", fixed={"shape": 1})
ll.likelihood_ratio_test(constant_hazard, fit, method="asymptotic")

# %% [markdown]
# With $W = 0.023$ and $p = 0.88$, there is no evidence against a constant hazard. If the truth were exponential, most samples would favour the Weibull more than ours does.
#
# That is not an 88% probability that the shape is 1, and it does not show that the shape is 1. To see what else the data allow, we collect every shape that the test would not reject. This is the profile interval, `fit.interval("shape")`.

# %% name="profile" alt="The profile log-likelihood of the shape, cut 1.92 below its top. The interval runs from 0.73 to 1.37, with 1 near its middle."
ax = plots.profile(fit, "shape")

# %% [markdown]
# The cut is 1.92 below the top, as in lesson 2, because we are asking about one parameter. The interval runs from 0.73 to 1.37. It is narrower than the joint region, which has to cover both parameters at once.
#
# ## A calibrated interval
#
# The chi-square distribution of $W$ is a large-sample result, and we have only 24 values. Let us check it by simulation. To keep the two sides apart, we take the square root of $W$ and give it the sign of $\hat\gamma - \gamma$. This **signed root** should be standard normal. The profile interval misses the true shape when the signed root is beyond $\pm 1.96$. `ll.fit_batch` fits many samples at once, one in each row.

# %%
samples = np.random.default_rng(3).weibull(1, size=(20_000, n))
free, held = ll.fit_batch(samples, "weibull"), ll.fit_batch(samples, "exponential")
root = np.sign(free.params["shape"] - 1) * np.sqrt(2 * np.abs(free.loglik - held.loglik))
print(f"interval too high {np.mean(root > 1.96):.1%}, too low {np.mean(root < -1.96):.1%}")
print("the middle 95% of the signed roots:", np.quantile(root, [0.025, 0.975]).round(2))

# %% [markdown]
# We simulated with shape 1, but the result is the same for every true shape and scale. Each side should have 2.5%. But the interval is too high in 4.8% of samples and too low in only 1.4%, because a small sample tends to overestimate the shape.
#
# The correction is to replace $\pm 1.96$ by the simulated limits. A method that is corrected by simulation in this way is called **calibrated**. The toolkit does it with `method="bootstrap"`, and the `seed` makes its simulation repeatable. Here are the two textbook intervals and the calibrated one.

# %%
intervals = {
    "Wald": fit.interval("shape", method="wald"),
    "profile": fit.interval("shape", method="profile"),
    "calibrated": fit.interval("shape", method="bootstrap", resamples=9999, seed=1),
}
for name, (lower, upper) in intervals.items():
    print(f"{name:11} {lower:.2f} to {upper:.2f}")

# %% [markdown]
# The calibrated interval, 0.69 to 1.33, lies a little lower than the profile interval. All three contain 1, so our conclusion is the same. Use the calibrated interval when the sample is small and the result is close. If you name no method, the toolkit calibrates when there are fewer than ten failures for each parameter, and gives the profile interval otherwise. The exercises use the profile interval.
#
# ## Back to the question
#
# The data give no sign that the air conditioning wears out. The estimated shape is 1.02, and the exponential model describes these intervals as well as the Weibull does, with one parameter fewer. Nothing here supports a service every 50 hours.
#
# But with only 24 intervals, mild wear is still possible. If the shape were 1.33, at the top of the calibrated interval, the hazard at 50 hours would be 1.7 times the hazard at 10. If it were 0.69, the factor would be 0.6, and servicing would cause more failures than it prevents. To halve this uncertainty, the engineer would need about a hundred failures.
#
# ## Summary
#
# - With two parameters the log-likelihood is a surface. Its contours are the boundaries of joint confidence regions.
# - The profile log-likelihood of one parameter maximises over the others. Use it as you would a one-parameter log-likelihood, for intervals and for tests.
# - Newton's step is $j^{-1}\nabla\ell$, and the covariance of the estimates is about $j(\hat\theta)^{-1}$. Invert the whole matrix before you take its diagonal.
# - In a small sample the profile interval misses more often on one side. A calibrated interval corrects this by simulation.
# - A large p-value means that the data do not contradict the hypothesis. The interval shows what else they do not contradict.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.newton_raphson??` again in a new cell. The same code serves one parameter or several. Find where it solves a linear system in place of dividing by $j$.
#
# $$
# \theta_{k+1} = \theta_k + j(\theta_k)^{-1}\,\nabla\ell(\theta_k)
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(3)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). So far we have seen every value exactly. [Lesson 4](../04-incomplete-data/lesson.ipynb) fits models when some values are missing or only partly known.
#
# ## References
#
# - Proschan, F. (1963). Theoretical explanation of observed decreasing failure rate. *Technometrics* 5, 375–383. The source of the data.
# - Rigon, T. *R per l'analisi statistica multivariata. Unità J: analisi di verosimiglianza.* Lecture slides, Università Milano-Bicocca.

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.7", "0.05")
quoted("63%", 1 - np.exp(-1))
for found in theta_hat, np.exp(result.x), climb.estimate, fit.arguments:
    quoted("1.025", found[0])
    quoted("64.79", found[1])
assert result.success and climb.trace[1].estimate[0] < 0.5
quoted("1.02", shape_hat)
quoted("0.32", covariance[0, 1] / se.prod())
quoted("0.155", information[0, 0] ** -0.5)
quoted("0.164", se[0])
quoted("5.99", stats.chi2.ppf(0.95, 2))
quoted("3.00", stats.chi2.ppf(0.95, 2) / 2)
quoted("3.84", stats.chi2.ppf(0.95, 1))
quoted("1.92", stats.chi2.ppf(0.95, 1) / 2)
quoted("0.023", W)
quoted("0.88", stats.chi2.sf(W, 1))
lower, upper = fit.interval("shape", method="profile")
quoted("0.73", lower)
quoted("1.37", upper)
given("1.96", "2.5%")
quoted("4.8%", np.mean(root > 1.96))
quoted("1.4%", np.mean(root < -1.96))
lower, upper = intervals["calibrated"]
quoted("0.69", lower)
quoted("1.33", upper)
quoted("1.7", 5 ** (upper - 1))
quoted("0.6", 5 ** (lower - 1))
