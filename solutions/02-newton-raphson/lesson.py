# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. Newton-Raphson
#
# In lesson 1 the air conditioning of a Boeing 720 failed once in about 64 hours. Suppose that the maintenance plan was written for one failure in 100 hours, a rate of 0.01. **Is the plan too optimistic, or could chance explain the difference?**
#
# We need a confidence interval for the rate. We also need methods that work for other models, because most likelihood equations cannot be solved on paper. So in this lesson we let the computer find the maximum and the curvature, in a case where we know the right answers. Both tasks use one idea: near any point, a smooth curve looks like a parabola.
#
# **Time.** About 115 minutes, with a break marked after 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - derive and code the Newton-Raphson method, and decide when to stop it;
# - recognise a bad start, and guard against it with step halving, bounds or a new parameter;
# - use a general optimiser and a numerical second derivative, and check what they return;
# - compute Wald and profile intervals, and choose between them.

# %%
import matplotlib.pyplot as plt
import numdifftools
import numpy as np
from scipy import optimize, stats

import likelab as ll
from likelab import plots, widgets

plots.use_style()

# %% [markdown]
# Here are the data again, with the log-likelihood $\ell(\lambda) = n\log\lambda - \lambda\sum x_i$, the score $\ell'(\lambda)$ and the observed information $j(\lambda) = -\ell''(\lambda)$. We will use the exact estimate, $\hat\lambda = 0.0155945$, only to check the computer's answers.

# %%
hours = ll.datasets.load("aircondit7").values
n, total = len(hours), hours.sum()
rate_hat = n / total


# %%
def loglik(rate):
    return n * np.log(rate) - rate * total


def score(rate):
    return n / rate - total


def information(rate):
    return n / rate**2


# %% [markdown]
# ## Successive parabolas
#
# An iterative method starts from a guess $\lambda_0$ and improves it step by step. The values $\lambda_1, \lambda_2, \dots$ are called **iterates**, and we want $\ell(\lambda_{k+1}) \ge \ell(\lambda_k)$ at every step. Newton and Raphson's method replaces the log-likelihood by its second-order Taylor expansion at the current point:
#
# $$
# \ell(\lambda) \approx \ell(\lambda_k) + \ell'(\lambda_k)(\lambda - \lambda_k) - \tfrac12\, j(\lambda_k)(\lambda - \lambda_k)^2 .
# $$
#
# This is the parabola that has the same height, slope and curvature as $\ell$ at $\lambda_k$. Unlike $\ell$, it is always easy to maximise. Its slope is $\ell'(\lambda_k) - j(\lambda_k)(\lambda - \lambda_k)$, which is zero at its turning point, the **vertex**. We take the vertex as our next point:
#
# $$
# \lambda_{k+1} = \lambda_k + \frac{\ell'(\lambda_k)}{j(\lambda_k)} .
# $$
#
# The score says which way is uphill. The information says how far to go: a long way if the curve is nearly straight, a short way if it bends sharply. Let us start from 0.005.

# %% name="iterates"
rate = 0.005
for step in range(1, 7):
    rate = rate + score(rate) / information(rate)
    print(f"{step}  rate {rate:.9f}  loglik {loglik(rate):.5f}  error {rate - rate_hat:+.1e}")

# %% [markdown]
# The first steps gain little. Then the error falls very fast: the number of correct digits roughly doubles with each step. This is called **quadratic convergence**, and for this model we can see it exactly. Putting in the score and the information gives $\lambda_{k+1} = 2\lambda_k - \lambda_k^2/\hat\lambda$, which rearranges to
#
# $$
# 1 - \frac{\lambda_{k+1}}{\hat\lambda} = \left(1 - \frac{\lambda_k}{\hat\lambda}\right)^2 .
# $$
#
# Each step squares the relative error. `ll.newton_raphson` runs the same loop and records the iterates, so we can draw them. With `safeguard=False` it is exactly the method above.

# %% name="parabolas" alt="The log-likelihood with three parabolas. Each touches the curve at one iterate, and its vertex lies at the rate of the next. The iterates climb from the left to the peak."
plain = ll.newton_raphson(loglik, 0.005, score, information, safeguard=False)
ax = plots.newton_steps(loglik, plain)
ax.set_xlabel("rate λ")
plt.show()

# %% [markdown]
# Begin at point 0 and follow its parabola to the diamond at the vertex. Go straight up to the black curve, and you are at point 1. The first parabola is too narrow, because the curve bends more sharply at the start than further on, so the step is too short. Each later parabola is closer to the curve.
#
# ## When to stop
#
# A program cannot see the error, since it does not know the answer. It can stop when the parameter hardly changes, or the log-likelihood hardly changes, or the score is nearly zero. But whether a change is small depends on the unit. A step of 0.001 is large for our rate per hour, and would be very small for the same rate per year.
#
# A good unit is the standard error, $1/\sqrt{j}$. The toolkit stops when the next step would be a tiny fraction of it:
#
# $$
# \left|\frac{\ell'(\lambda_k)}{j(\lambda_k)}\right| \sqrt{j(\lambda_k)} < 10^{-8}.
# $$
#
# If this happens, the method has **converged**. A loop must also stop after a fixed number of steps, and then report that it has not converged.

# %%
plain

# %% [markdown]
# ## Good and bad starts
#
# **Predict.** To the right of its peak the log-likelihood is almost a straight line. What will a parabola fitted there look like, and where will its vertex be? Use the squared relative error above to work out the largest start that succeeds. Then try 0.03 and 0.032.

# %% name="newton_explorer" tries=[{"start": 0.03, "step": 1}, {"start": 0.03, "step": 2}, {"start": 0.032, "step": 1}]
widgets.newton_explorer(hours)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# A nearly straight curve gives a wide parabola with a distant vertex. From 0.03 the first step goes far past the peak, almost to zero, and the log-likelihood goes *down*. The method then returns slowly, at best doubling the rate each time. From 0.032 it lands on a negative rate, where there is no model at all. Squaring shrinks the relative error only if it is below 1 in size, so the start must lie between 0 and $2\hat\lambda = 0.0312$.
#
# </details>

# %% [markdown]
# A bad start can send a step too far. In other models there is a second danger. Where the curve bends upward, $j$ is negative and the vertex is a *minimum*, so the step goes downhill. And if there are several peaks, the method finds at most one of them. A rough estimate from the data, such as one that matches the sample mean, usually makes a good start. Try several starts.
#
# ### A safeguard: halve the step
#
# From our bad starts the direction was right and only the length was wrong. So we try the full step, and halve it until the log-likelihood does not fall.
#
# Some points lie outside the model, and which ones depends on the model. A rate must be positive, but the mean of a normal distribution can be any number. So we put that knowledge in the log-likelihood, which returns minus infinity outside the model. The loop then needs only one comparison, and it works for any parameter.


# %%
def safe_loglik(rate):
    return loglik(rate) if rate > 0 else -np.inf


rate = 0.05
step = score(rate) / information(rate)
while safe_loglik(rate + step) < safe_loglik(rate):
    print(f"refuse {rate + step:+.4f}")
    step = step / 2
print(f"accept {rate + step:+.4f}")

# %% [markdown]
# `ll.newton_raphson` does this by default, and it also turns the step uphill where the curvature has the wrong sign. If you leave out the derivatives, it computes them numerically. Its result holds the `estimate` and the `loglik` there. Always look at `converged` before you use them.

# %%
for safeguard in (False, True):
    result = ll.newton_raphson(loglik, 0.05, safeguard=safeguard)
    print(f"safeguard={safeguard}: converged={result.converged}, estimate {result.estimate:.7f}")

# %% [markdown]
# ## A parameter with no boundary
#
# Another solution is to remove the forbidden region. Write $\psi = \log\lambda$. Every real $\psi$ gives a positive rate $e^\psi$, so no step can leave the model. In terms of $\psi$,
#
# $$
# \ell(\psi) = n\psi - e^\psi \sum x_i, \qquad
# \ell'(\psi) = n - e^\psi \sum x_i, \qquad
# j(\psi) = e^\psi \sum x_i .
# $$
#
# This **reparameterisation** relabels the horizontal axis and leaves every height as it was. The highest point is still the same distribution, so $\hat\lambda = e^{\hat\psi}$. That is the reason for the invariance that we used in lesson 1.

# %%
psi = np.log(0.05)
for _ in range(6):
    psi = psi + (n - np.exp(psi) * total) / (np.exp(psi) * total)
print(f"psi {psi:.5f}, rate {np.exp(psi):.7f}")

# %% [markdown]
# **Predict.** On the new axis, can a step leave the model? Which side of the peak is now the straight one? From which starts will the first step go too far?

# %% name="log_explorer" tries=[{"start": 0.1, "step": 6}, {"start": 0.003, "step": 1}]
widgets.newton_explorer(hours, log_rate=True)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# No step can leave the model. High starts are now safe: even from 0.1 the iterates move steadily to the peak. The straight side is now on the left, so from 0.003 the first step goes too far, to a rate of 0.2. But that is still a rate, and the method recovers.
#
# </details>

# %% [markdown]
# From a very low start, $e^\psi$ can become too large for the computer after one step. So `ll.fit` uses both ideas: it changes to parameters that have no unit, and it halves its steps.
#
# > **Break.** This is a good place to stop. About 50 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## General optimisers
#
# In daily work you will often call a library. The routines in `scipy.optimize` are similar to Newton's method, and estimate the derivatives themselves. They *minimise*, so we give them $-\ell$. They need a start, and some accept **bounds**, which is a third way to keep the rate positive.

# %%
bounded = optimize.minimize(
    lambda p: -loglik(p[0]), [1.0], method="L-BFGS-B", bounds=[(1e-5, None)]
)
free = optimize.minimize(lambda p: -loglik(np.exp(p[0])), [0.0], method="BFGS")

for name, result, rate in ("bounds", bounded, bounded.x[0]), ("log", free, np.exp(free.x[0])):
    print(f"{name:7} rate {rate:.7f}  loglik {-result.fun:.5f}  ", end="")
    print(f"success {result.success}  evaluations {result.nfev}")

# %% [markdown]
# Both start from a rate of 1, which is far too high, and both find the maximum. The result holds the point `x`, the minimum `fun` (change its sign back), and `success` with a `message`. In R, `nlminb` and `optim` do the same job.
#
# With bounds you keep the original parameter, but there is a risk. We chose the bound $10^{-5}$ ourselves. If the times were in seconds, the true maximum would lie below it. The optimiser would then stop on the bound and report success. Always check an estimate that lies on a bound.
#
# ## Numerical second derivatives
#
# An optimiser gives the estimate, but a standard error needs the curvature too. We can get that from three values of the log-likelihood, a **step** $\delta$ apart:
#
# $$
# j(\lambda) \approx -\frac{\ell(\lambda + \delta) - 2\ell(\lambda) + \ell(\lambda - \delta)}{\delta^2}.
# $$
#
# In calculus, the smaller $\delta$ is, the better. Let us see whether the computer agrees. The exact value is $j(\hat\lambda) = 98{,}688.4$.


# %%
def second_difference(rate, delta):
    return -(loglik(rate + delta) - 2 * loglik(rate) + loglik(rate - delta)) / delta**2


# %% name="step_error" alt="The relative error of the second difference against the step, on logarithmic axes. It forms a V, with a jagged left arm from rounding and a straight right arm from the approximation."
delta = np.geomspace(1e-10, 1e-2, 120)
error = np.abs(second_difference(rate_hat, delta) / information(rate_hat) - 1)
fig, ax = plt.subplots()
ax.loglog(delta, error)
ax.set(xlabel="step δ", ylabel="relative error in the information")
plt.show()

# %% [markdown]
# Read the plot from right to left. At first a smaller step helps, and the error falls like $\delta^2$. Then the line turns upward and becomes irregular. The computer keeps about 16 digits, and we are subtracting numbers that agree in nearly all of them. What is left is rounding noise, magnified by $1/\delta^2$. The best step here is a few millionths, but in another unit of time it would be different. So no fixed step suits every problem. For a positive parameter, a thousandth of the estimate is usually a good choice, in any unit.
#
# The package `numdifftools` tries a sequence of steps and extrapolates to $\delta = 0$. Its steps must not reach a negative rate, so we tell it how large they may be. `ll.observed_information` works in the same way, and chooses the steps for you. With several parameters it returns a matrix: minus the **Hessian**, the matrix of second derivatives.

# %%
steps = numdifftools.MaxStepGenerator(base_step=rate_hat / 10)
print(f"by hand      {second_difference(rate_hat, rate_hat / 1000):.3f}")
print(f"numdifftools {-numdifftools.Derivative(loglik, n=2, step=steps)(rate_hat):.3f}")
print(f"likelab      {ll.observed_information(loglik, rate_hat):.3f}")
print(f"exact        {information(rate_hat):.3f}")

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("0.01", "0.005", "0.001", "0.03", "0.032", "0.1", "0.003")
quoted("0.0155945", rate_hat)
quoted("0.0312", 2 * rate_hat)
quoted("0.2", 0.003 * np.exp(rate_hat / 0.003 - 1))
quoted("98,688.4", information(rate_hat))
assert loglik(0.03 + score(0.03) / information(0.03)) < loglik(0.03)
assert bounded.success and free.success
assert error[(delta > 1e-6) & (delta < 1e-5)].max() < min(error[:60].mean(), error[90:].min())
in_seconds = optimize.minimize(
    lambda p: 3600 * total * p[0] - n * np.log(p[0]), [1.0], bounds=[(1e-5, None)]
)
assert in_seconds.success and np.isclose(in_seconds.x[0], 1e-5) and rate_hat / 3600 < 1e-5

# %% [markdown]
# ## Two confidence intervals
#
# ### Wald's interval
#
# In a large sample the estimate is roughly normal, with standard error $\operatorname{se} = 1/\sqrt{j(\hat\lambda)}$. A normal variable falls within $z = 1.96$ standard deviations of its mean 95% of the time. This gives the 95% **Wald interval**, $\hat\lambda \pm z \operatorname{se}$.

# %%
z = stats.norm.ppf(0.975)
se = 1 / np.sqrt(information(rate_hat))
print(f"Wald: {rate_hat - z * se:.5f} to {rate_hat + z * se:.5f}")

# %% [markdown]
# ### The profile interval
#
# A more direct idea is to keep every rate whose log-likelihood is close to the top. We measure the distance from the top by the **likelihood ratio statistic**
#
# $$
# W(\lambda) = 2\{\ell(\hat\lambda) - \ell(\lambda)\}.
# $$
#
# If $\ell$ were exactly its parabola at $\hat\lambda$, where the score is zero, then $W$ would equal $j(\hat\lambda)(\lambda - \hat\lambda)^2 = \{(\lambda - \hat\lambda)/\operatorname{se}\}^2$. At the true rate this is roughly the square of a standard normal variable, which has the chi-square distribution with one degree of freedom. So we keep the rates with $W \le z^2 = 3.84$: those whose log-likelihood is within 1.92 of the maximum.
#
# This is the likelihood ratio interval, or **profile interval**. (Lesson 3 explains the second name.) Its ends solve $W(\lambda) = z^2$. The root finder `brentq` needs two points between which the function changes sign, so we call it once on each side of the peak.


# %%
def excess(rate):
    return 2 * (loglik(rate_hat) - loglik(rate)) - z**2


lower = optimize.brentq(excess, rate_hat / 10, rate_hat)
upper = optimize.brentq(excess, rate_hat, rate_hat * 10)
print(f"profile: {lower:.5f} to {upper:.5f}")

# %% [markdown]
# The toolkit gives the same ends, as a pair with the lower end first. `fit.interval` takes the name of a parameter, or `"rate"` or `"mean"`. It uses the profile method unless you ask for another.

# %%
fit = ll.fit(hours, "exponential")
for method in ("wald", "profile"):
    print(f"{method:8}", np.round(fit.interval("rate", level=0.95, method=method), 5))

# %% name="intervals" alt="The log-likelihood and Wald's parabola, cut by a horizontal line 1.92 below the top. The curve is steeper than the parabola on the left and flatter on the right, so its interval lies further right."
ax = plots.profile(fit, "rate", wald=True)

# %% [markdown]
# The dotted line is 1.92 below the top. It cuts the solid curve at the ends of the profile interval, and the dashed parabola at the ends of Wald's. So Wald's interval is the profile interval of a parabola. It is symmetric, although the true curve falls faster on the left than on the right.
#
# **Predict.** Keep the estimate fixed and imagine that it came from fewer or more observations. When will the two intervals agree? Can either of them contain a negative rate?

# %% name="interval_explorer" tries=[{"n": 3, "level": 0.95}, {"n": 192, "level": 0.95}]
widgets.interval_explorer(rate_hat)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# By $n = 192$ the curve is almost a parabola, and the choice hardly matters. At $n = 3$ the 95% Wald interval reaches below zero. The profile interval never can, because it holds only rates that fit the data.
#
# </details>

# %% [markdown]
# Wald's interval also depends on how we label the axis. Let us compute it for $\lambda$, for $\psi = \log\lambda$ and for the mean $1/\lambda$, and turn each into an interval for the mean. The standard error of $\hat\psi$ is $1/\sqrt{j(\hat\psi)} = 1/\sqrt n$, and that of the mean is $\bar x/\sqrt n$.

# %%
margin = np.array([-z, z]) / np.sqrt(n)
print("Wald on the rate    ", np.round(1 / (rate_hat * (1 - margin)), 1))
print("Wald on its log     ", np.round(np.exp(margin) / rate_hat, 1))
print("Wald on the mean    ", np.round((1 + margin) / rate_hat, 1))
print("profile, on any axis", np.round([1 / upper, 1 / lower], 1))

# %% [markdown]
# One method has given three answers. The profile interval depends only on heights of the curve, so it is the same on every axis. The Wald interval on the logarithm comes closest to it, so use it when you want a quick formula for a positive parameter.
#
# The same argument gives an interval for any rising or falling function of the rate. Lesson 1 estimated the chance of running for 100 hours as 0.21. To get an interval for it, put the two ends into $S(100) = e^{-100\lambda}$.

# %%
print("by hand", np.exp(-100 * np.array([upper, lower])).round(2))
print("toolkit", np.round(fit.survival_interval(100), 2))

# %% [markdown]
# The data allow anything from 0.10 to 0.36. The ends change places, because a higher rate means a lower chance of survival.
#
# ### What 95% means
#
# The true rate is fixed, and it is the interval that varies from sample to sample. The 95% is a claim about the method: that the interval contains, or **covers**, the true value in 95% of samples. We can check by drawing many samples of 24 with a true rate of 1.

# %% name="coverage"
estimates = 1 / np.random.default_rng(2).exponential(size=(100_000, n)).mean(axis=1)
fitted = {"Wald": fit.interval("rate", method="wald"), "profile": fit.interval("rate")}
for method, ends in fitted.items():
    # With n fixed, each end is a constant multiple of the estimate.
    low, high = np.outer(ends, estimates) / rate_hat
    print(f"{method:8} too low {np.mean(high < 1):.1%}, too high {np.mean(low > 1):.1%}")

# %% [markdown]
# Each method misses about 5% of the time. The profile interval shares its misses fairly evenly between the two sides. Wald's does not. It should lie completely above the true rate in 2.5% of samples, and it does so in only 1%. So it too seldom tells us that a rate is higher than planned.
#
# ## Back to the question
#
# The 95% profile interval for the rate runs from 0.0102 to 0.0227, which is a mean of 44 to 98 hours between failures. The plan's 100 hours lies just outside it, and just inside the Wald interval for the rate.
#
# We have seen that the profile interval is the better one, so at the 95% level the data do not support the plan. But the result is close. The end of an interval is not a sharp limit: 99 hours fits almost as well as 97. The evidence that the plan is too optimistic is only moderate, although the true mean could be half of what it assumes.
#
# ## Summary
#
# - Newton-Raphson moves to the vertex of the local parabola: $\lambda_{k+1} = \lambda_k + \ell'(\lambda_k)/j(\lambda_k)$. Near the maximum it is very fast, and far from it the method can fail.
# - Step halving, bounds and a logarithmic parameter all keep it within the model. None of them changes the maximum, unless the maximum lies outside a bound.
# - Check that an optimiser has converged, and that a numerical derivative has a sensible step.
# - The Wald interval uses the parabola at the top. The profile interval follows the curve, stays in range and does not depend on the parameterisation.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.newton_raphson??` in a new cell. Find the step, the rule for stopping, and the loop that halves the step. Then run `ll.observed_information??`, and find the second difference.
#
# $$
# \theta_{k+1} = \theta_k + \frac{\ell'(\theta_k)}{j(\theta_k)}, \qquad j(\theta) \approx -\frac{\ell(\theta + \delta) - 2\ell(\theta) + \ell(\theta - \delta)}{\delta^2}
# $$

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(2)

# %% [markdown]
# Now try the [exercises](exercises.ipynb). In [lesson 3](../03-two-parameters/lesson.ipynb) the model gains a second parameter, and the estimates have no formula.
#
# ## References
#
# - Proschan, F. (1963). Theoretical explanation of observed decreasing failure rate. *Technometrics* 5, 375–383. The source of the data.
# - Rigon, T. *R per l'analisi statistica multivariata. Unità J: analisi di verosimiglianza.* Lecture slides, Università Milano-Bicocca.

# %% tags=["author"]
quoted("1.96", z)
quoted("3.84", z**2)
quoted("1.92", z**2 / 2)
given("2.5%")
quoted("1%", stats.gamma.cdf(n * (1 - z / np.sqrt(n)), n))
quoted("0.0102", lower)
quoted("0.0227", upper)
quoted("44", 1 / upper)
quoted("98", 1 / lower)
assert rate_hat - z * se < 0.01 < lower
assert z / np.sqrt(3) > 1
quoted("0.21", fit.sf(100))
quoted("0.10", np.exp(-100 * upper))
quoted("0.36", np.exp(-100 * lower))
