# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 14. Your own likelihood
#
# In one experiment, beetles were exposed to eight doses of a poison. In another, motors were run at four high temperatures, to make them fail sooner. **Which dose kills half the beetles? And how long will a motor last at 130 °C, a temperature that was never tested?**
#
# No single family can answer, because each dose or temperature has its own distribution. We must write the likelihood ourselves.
#
# **Time.** About 115 minutes, with a break marked after 65. The exercises and practice are extra.
#
# **Goals.** You will learn to
#
# - turn the story of an experiment into a likelihood, with a link and with censoring;
# - compute the Wald, score and likelihood ratio tests, and see why they differ;
# - recognise data that have no estimate;
# - correct a standard error when the model is wrong.

# %%
import explorers
import numpy as np
from scipy import special, stats

import likelab as ll

ll.plots.use_style()

# %% [markdown]
# ## From a story to a likelihood
#
# Bliss (1935) reports how many beetles died in five hours in carbon disulphide gas. The **log dose** is the logarithm to base 10 of the concentration in mg/l.

# %% name="beetles"
beetles = ll.datasets.table("beetles")
log_dose, exposed, killed = beetles.to_numpy().T
beetles

# %% [markdown]
# Three questions lead from any such story to its likelihood.
#
# 1. **What is random, and with which distribution?** In row $i$, each of $n_i$ beetles dies independently with probability $p_i$. So the number killed, the **response** $y_i$, is binomial.
# 2. **How does that distribution change between rows?** It depends on the log dose $x_i$. Such a known quantity is a **covariate**, and a model with covariates is a **regression**.
# 3. **What exactly was observed?** Here, each count. The rows are independent, so we add their log-probabilities.
#
# For the second step, take the **linear predictor** $\eta_i = a + bx_i$, with intercept $a$ and slope $b$. It can be any number, but $p_i$ must lie between 0 and 1. A **link** is a function that turns the parameter into $\eta$. The usual link for a probability is the **logit**, the logarithm of the **odds** $p/(1-p)$:
#
# $$
# \log\frac{p_i}{1 - p_i} = \eta_i, \qquad\text{so}\qquad p_i = \frac{e^{\eta_i}}{1 + e^{\eta_i}} .
# $$
#
# This is **logistic regression**. Adding 1 to $x$ multiplies the odds by $e^b$. Since $\log(1 - p_i) = -\log(1 + e^{\eta_i})$, the log-likelihood without its constant binomial coefficients is
#
# $$
# \ell(a, b) = \sum_i \{y_i\log p_i + (n_i - y_i)\log(1 - p_i)\} = \sum_i \{y_i\eta_i - n_i\log(1 + e^{\eta_i})\} .
# $$
#
# The derivative of term $i$ with respect to $\eta_i$ is $y_i - n_ip_i$: observed minus expected deaths. The second derivative is $-n_ip_i(1 - p_i)$. The gradient of $\eta_i$ is $(1, x_i)$, so the chain rule gives the score $\nabla\ell$ and the observed information matrix $j$:
#
# $$
# \nabla\ell = \sum_i (y_i - n_ip_i)\begin{pmatrix}1\\x_i\end{pmatrix}, \qquad
# j = \sum_i n_ip_i(1 - p_i)\begin{pmatrix}1 & x_i\\x_i & x_i^2\end{pmatrix} .
# $$
#
# No formula solves $\nabla\ell = 0$, so we take the Newton-Raphson steps of lesson 3, each of which adds $j^{-1}\nabla\ell$ to `theta`, the pair $(a, b)$. Row $i$ of the matrix `design` is $(1, x_i)$, so matrix products do the sums. SciPy's `expit` turns $\eta$ into $p$.

# %% name="newton"
design, theta = np.column_stack([np.ones(8), log_dose]), np.zeros(2)
for _ in range(8):
    p = special.expit(design @ theta)
    information = design.T * (exposed * p * (1 - p)) @ design
    theta += np.linalg.solve(information, design.T @ (killed - exposed * p))
print("estimates", theta, "standard errors", np.sqrt(np.diag(np.linalg.inv(information))))

# %% [markdown]
# The toolkit needs no derivatives. Give `ll.fit_likelihood` a function that returns **one term for each row**, and a starting value for each parameter. For $\log(1 + e^\eta)$ we write `np.logaddexp(0, eta)`, which is right even when $e^\eta$ is too large for the computer.


# %% name="logistic"
def logistic(a, b, y=killed, n=exposed):
    eta = a + b * log_dose
    return y * eta - n * np.logaddexp(0, eta)


beetle_fit = ll.fit_likelihood(logistic, start={"a": 0, "b": 0})
beetle_fit

# %% [markdown]
# The two results agree. The fit counts each row as one unit, so here its BIC takes $n = 8$.
#
# Half the beetles die where $\eta = 0$, at the log dose $-a/b$. That dose is called the **LD50**, the lethal dose for 50%. As in lesson 13, the delta method gives a standard error for a function of the parameters. Its profile interval holds the values that a likelihood ratio test would not reject.

# %% name="ld50"
half = ll.delta_method(beetle_fit, lambda a, b: -a / b)
ld50_ends = 10 ** np.array(beetle_fit.interval(lambda a, b: -a / b))
print(f"log dose {half.estimate:.4f}, standard error {half.se:.4f}")
print(f"LD50 {10**half.estimate:.1f} mg/l, 95% interval {ld50_ends.round(1)}")

# %% [markdown]
# ### Other links
#
# Suppose that each beetle has a **tolerance**, and dies if the log dose exceeds it. Then $p$ is the distribution function of the tolerances. Normal tolerances give the **probit** link: $p = \Phi(\eta)$, where $\Phi$ is the standard normal distribution function, SciPy's `ndtr`. Tolerances that are Weibull on the scale of the dose give $p = 1 - \exp(-e^\eta)$, the **complementary log-log** link. We call it `cloglog`, and SciPy has its curve as `gumbel_l.cdf`. This time we keep the binomial coefficients. They shift the log-likelihood, which is harmless if every model that we compare has them.

# %% name="links"
curves = {"logit": special.expit, "probit": special.ndtr, "cloglog": stats.gumbel_l.cdf}


def fit_link(name):
    def loglik(a, b):
        return stats.binom.logpmf(killed, exposed, curves[name](a + b * log_dose))

    return ll.fit_likelihood(loglik, {"a": 0, "b": 0}, name=name)


link_fits = {name: fit_link(name) for name in curves}
print({name: round(fit.aic, 1) for name, fit in link_fits.items()})

# %% name="link-curves" alt="The share killed rises with the log dose. The logit and probit curves almost coincide. The complementary log-log curve starts higher, ends more steeply and passes closer to the points."
explorers.plot_links(log_dose, killed / exposed, link_fits, curves)

# %% [markdown]
# The logit and probit curves are symmetric, and both pass below the first two points. The complementary log-log curve rises slowly and ends steeply, as the data do. Its AIC is lower than the logit's by 7.8. The choice hardly moves the LD50, from 59.1 to 60.1 mg/l. But it moves the dose that kills 99% from 81 to 73. **A link matters most in the tails.**
#
# AIC only ranks the links. To check one, compare it with the **saturated model**, which gives every row its own probability, estimated by $y_i/n_i$. The likelihood ratio statistic of that comparison is the **deviance**. If the link is right and the groups are large, it is roughly chi-square. There are $8 - 2 = 6$ degrees of freedom: the rows minus the parameters.

# %% name="deviance"
saturated = stats.binom.logpmf(killed, exposed, killed / exposed).sum()
for name, fit in link_fits.items():
    deviance = 2 * (saturated - fit.loglik)
    print(f"{name:8} deviance {deviance:5.2f}, p = {stats.chi2.sf(deviance, 6):.2f}")

# %% [markdown]
# The logit is doubtful, but it is not rejected at the 5% level. The complementary log-log link fits well.
#
# ## Two samples
#
# Freireich and others (1963) followed 42 leukaemia patients until the disease returned, which is called a **relapse**. Half had the drug 6-MP, and half were controls. (The patients were matched in pairs, which we ignore.) Does the drug help?
#
# Two samples are a regression whose covariate is 0 for a control and 1 for a treated patient. Take the times $y_i$ to be exponential, with rate $\lambda_i$. A rate must be positive, so we use the **log link**, $\log\lambda_i = a + bx_i$. Then $e^b$ is the **hazard ratio**: the rate with the drug divided by the rate without it.
#
# Some patients had not relapsed when the study ended. As in lesson 4, a relapse contributes $\log f = \log\lambda_i - \lambda_iy_i$, and a censored time only $\log S = -\lambda_iy_i$.

# %% name="two-samples"
trial = ll.datasets.table("leukaemia_6mp")
treated = (trial["treatment"] == "6-MP").to_numpy()
weeks, relapse = trial[["weeks", "relapse"]].to_numpy().T


def two_rates(a, b):
    return relapse * (a + b * treated) - weeks * np.exp(a + b * treated)


trial_fit = ll.fit_likelihood(two_rates, {"a": 0, "b": 0})
trial_fit

# %% [markdown]
# We can check this by hand. The controls had $m_0 = 21$ relapses in a total of $\tau_0 = 182$ weeks, and the treated patients $m_1 = 9$ in $\tau_1 = 359$. The totals include the censored times. Each rate is estimated by $m/\tau$, with standard error $\hat\lambda/\sqrt m$. By the delta method, its logarithm has variance $1/m$. The groups are independent, so $\hat b = \log\{(m_1/\tau_1)/(m_0/\tau_0)\} = -1.527$, with variance $1/m_0 + 1/m_1$. The hazard ratio is 0.22, and `np.exp(trial_fit.interval("b"))` gives it the interval 0.09 to 0.46.
#
# ## Three tests
#
# If the drug does nothing, $b$ has the **null value** $b_0 = 0$. To test this hypothesis $H_0$, we first remove $a$. Write $m = m_0 + m_1$. The terms add up to $\ell = ma + m_1b - e^a(\tau_0 + \tau_1e^b)$. For a fixed $b$ this is highest at $e^a = m/(\tau_0 + \tau_1e^b)$, which gives the profile log-likelihood
#
# $$
# \ell_p(b) = m_1b - m\log(\tau_0 + \tau_1e^b) + \text{constant}.
# $$
#
# The **likelihood ratio test** of lesson 7 doubles the fall of this curve from its top to the null value $b_0$. The other two tests replace the curve by a parabola, and double the fall of that. Write $j_p = -\ell_p''$ for the curvature.
#
# - The **Wald test** takes the parabola that matches the curve **at the estimate**. It falls by $j_p(\hat b)(\hat b - b_0)^2/2$, and $1/j_p(\hat b)$ is the squared standard error.
# - The **score test** takes the parabola that matches the curve **at the null value**. After a step $\delta$ from $b_0$ it has risen by $\ell_p'\delta - j_p\delta^2/2$, with the slope and the curvature taken at $b_0$. Its top is at $\delta = \ell_p'/j_p$, where the rise is $\ell_p'^2/(2j_p)$.
#
# $$
# W_{\text{ratio}} = 2\{\ell_p(\hat b) - \ell_p(b_0)\}, \qquad
# W_{\text{Wald}} = \frac{(\hat b - b_0)^2}{\operatorname{se}(\hat b)^2}, \qquad
# W_{\text{score}} = \frac{\ell_p'(b_0)^2}{j_p(b_0)} .
# $$
#
# If the curve is a parabola, the three are equal. In a large sample it nearly is, close to its top. So under $H_0$ all three are roughly chi-square, with one degree of freedom for each parameter that $H_0$ fixes. Wald's test needs only the full fit, and the score test only the null fit. With a single parameter, use $\ell$ itself for $\ell_p$.
#
# For our trial, let $s = \tau_1/(\tau_0 + \tau_1)$ be the treated group's share of the weeks. Differentiating gives $\ell_p'(0) = m_1 - ms$ and $j_p(0) = ms(1 - s)$. So the score test compares the 9 relapses with the $ms = 19.9$ that we expect if the drug does nothing. In the code, `holding` fits again with $b$ held at 0, and `"asymptotic"` asks for the chi-square p-value.

# %% name="three-tests"
null_fit, share = trial_fit.holding({"b": 0}), 359 / (182 + 359)
ratio_test = ll.likelihood_ratio_test(null_fit, trial_fit, method="asymptotic")
wald_test, score_test = ll.wald_test(trial_fit, {"b": 0}), ll.score_test(null_fit)
for name, test in ("ratio", ratio_test), ("Wald", wald_test), ("score", score_test):
    print(f"{name:6} {test.statistic:.2f}, p = {test.pvalue:.5f}")
print(f"score by hand {(9 - 30 * share) ** 2 / (30 * share * (1 - share)):.2f}")

# %% [markdown]
# All are far above the 5% point, 3.84: the drug delays relapse. In the widget, each bar is the fall of one curve, which is half of its statistic.
#
# **Predict.** Suppose that the drug had worked even better, with only 1 relapse in the same 359 weeks. Which of the three statistics would be larger than they are now?

# %% tags=["author"]
from likelab.course.authoring import given, quoted

given("3.84")
assert np.allclose(theta, beetle_fit.arguments)
assert np.allclose(theta, [-60.71745, 34.27033])
logit, cloglog = link_fits["logit"], link_fits["cloglog"]


def dose_at(fit, eta):
    return 10 ** ((eta - fit.params["a"]) / fit.params["b"])


assert 0.05 < stats.chi2.sf(2 * (saturated - logit.loglik), 6) < 0.1
quoted("7.8", logit.aic - cloglog.aic)
quoted("59.1", dose_at(logit, 0))
quoted("60.1", dose_at(cloglog, np.log(np.log(2))))
quoted("81", dose_at(logit, np.log(99)))
quoted("73", dose_at(cloglog, np.log(np.log(100))))
for group, totals in (~treated, (21, 182)), (treated, (9, 359)):
    assert (relapse[group].sum(), weeks[group].sum()) == totals
quoted("-1.527", trial_fit.params["b"])
assert np.isclose(trial_fit.se["b"] ** 2, 1 / 21 + 1 / 9, rtol=1e-4)
quoted("0.22", np.exp(trial_fit.params["b"]))
quoted("0.09", np.exp(trial_fit.interval("b")[0]))
quoted("0.46", np.exp(trial_fit.interval("b")[1]))
quoted("19.9", 30 * share)
quoted("14.7", wald_test.statistic)
quoted("16.5", ratio_test.statistic)
quoted("17.8", score_test.statistic)
quoted("13.2", np.log(182 / 359 / 21) ** 2 / (1 + 1 / 21))
quoted("38.4", 2 * (np.log(1 / 359) + 21 * np.log(21 / 182) - 22 * np.log(22 / 541)))
quoted("37.7", (1 - 22 * share) ** 2 / (22 * share * (1 - share)))

# %% name="three-tests-widget" tries=[{"relapses": 1}, {"relapses": 9}, {"relapses": 21}]
explorers.three_tests_explorer(control_relapses=21, control_weeks=182, treated_weeks=359)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# Only two. The likelihood ratio statistic grows from 16.5 to 38.4, and the score statistic from 17.8 to 37.7. Wald's *falls*, from 14.7 to 13.2, although the evidence is stronger. The top has become so flat that its parabola says little about the curve at zero. With 21 relapses the top is nearer the null value, and the three almost agree.
#
# When they disagree, prefer the likelihood ratio. It uses the curve itself, so it does not change if we write the model with $e^b$ in place of $b$. Wald's statistic does change.
#
# </details>

# %% [markdown]
# > **Break.** This is a good place to stop. About 50 minutes remain. If you close the notebook, click here when you return and choose *Run > Run All Above Selected Cell*.
#
# ## When there is no estimate
#
# Imagine a small experiment, with one beetle at each dose. The four lowest doses kill none, and the four highest kill all. When one cut on the covariate puts every death on one side and every survival on the other, the data are **separated**.
#
# **Predict.** On the left, the widget draws the best curve with a given slope. On the right is the log-likelihood of each such curve. It starts with results that overlap, and their best slope is near 40. What will the best slope be for the separated results?

# %% name="separation-widget" tries=[{"result": "overlapping", "slope": 40}, {"result": "separated", "slope": 300}]
explorers.separation_explorer(log_dose)

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# There is none. A steeper curve around the cut gives every beetle's result a higher probability, so the likelihood rises towards 1 and never reaches it. With overlap, a very steep curve makes some result almost impossible, and the likelihood has a peak.
#
# </details>

# %% name="separation"
try:
    ll.fit_likelihood(lambda a, b: logistic(a, b, y=log_dose > 1.8, n=1), {"a": 0, "b": 0})
except ll.FitError as error:
    print(error)

# %% [markdown]
# The toolkit refuses to give an estimate. There is also none if deaths and survivals meet at just one dose, or if one of two groups has no events. Some programs stop climbing and print a huge slope with a far larger standard error. Wald's test then finds no effect, in data that show a strong one. The likelihood ratio test still works, with the limit of $\ell$ in place of its top, although its chi-square p-value is only rough in a small sample. Report that the data bound the slope on one side only: here, from below. To estimate it, test more doses near the cut.
#
# ## Censored regression
#
# Nelson and Hahn (1972) describe an **accelerated life test** of the insulation of 40 small motors. Ten ran at each of 150, 170, 190 and 220 °C. Only 17 failed before their test was stopped, and none at 150 °C. We ask our three questions again.
#
# 1. Take the life $y_i$ to be lognormal: $\log y_i$ is normal, with mean $\mu_i$ and standard deviation $\sigma$.
# 2. Heat speeds up the chemical reactions that damage insulation. By the **Arrhenius law**, the logarithm of a reaction's time is linear in one over the absolute temperature. So $\mu_i = a + bx_i$, with $x_i = 1000/(\text{°C} + 273.2)$.
# 3. A failure contributes the density of its time. A motor that was still running contributes the probability of lasting so long.
#
# With $z_i = (\log y_i - a - bx_i)/\sigma$, and $\phi$ and $\Phi$ for the standard normal density and distribution function,
#
# $$
# \ell(a, b, \sigma) = \sum_{\text{failed}} \log\frac{\phi(z_i)}{\sigma y_i} + \sum_{\text{running}} \log\{1 - \Phi(z_i)\} .
# $$
#
# In code, `logsf` gives $\log(1 - \Phi)$ accurately even far in the tail. The argument `bounds` keeps $\sigma$ positive.

# %% name="motors"
celsius, hours, failed = ll.datasets.table("motorettes").to_numpy().T
x, x_130 = 1000 / (celsius + 273.2), 1000 / (130 + 273.2)


def lognormal(a, b, sigma):
    z = (np.log(hours) - a - b * x) / sigma
    return np.where(failed, stats.norm.logpdf(z) - np.log(sigma * hours), stats.norm.logsf(z))


motor_fit = ll.fit_likelihood(lognormal, {"a": 0, "b": 5, "sigma": 1}, bounds={"sigma": (0, None)})
motor_fit

# %% name="motor-lives" alt="Hours on a logarithmic axis against temperature. The fitted median falls almost in a straight line, from about 47,000 hours at 130 degrees to about 500 at 220. At 150 degrees it lies above the ten motors that were still running."
explorers.plot_motors(celsius, hours, failed == 1, motor_fit)

# %% [markdown]
# Each cross is a failure, and each triangle marks motors that were still running. The median passes above most crosses, because those motors will fail later. Dropping those motors, or counting them as failures, would make life look too short. Even the ten at 150 °C carry information: they push the left end of the curve up.
#
# The dotted line at 130 °C lies outside the data, so our prediction is an **extrapolation**. The median there is $e^{a + bx}$. Let us find it, and then try a Weibull life with shape $\gamma$ and scale $e^{a + bx}$, whose median is the scale times $(\log 2)^{1/\gamma}$. This time `ll.loglik_terms` writes the censored terms for us.

# %% name="motor-medians"
motors = ll.Sample(hours, censored=failed == 0)


def weibull(a, b, shape):
    return ll.loglik_terms(motors, "weibull", shape=shape, scale=np.exp(a + b * x))


weibull_fit = ll.fit_likelihood(weibull, {"a": 0, "b": 5, "shape": 1}, {"shape": (0, None)})
medians = {
    motor_fit: lambda a, b: np.exp(a + b * x_130),
    weibull_fit: lambda a, b, shape: np.exp(a + b * x_130) * np.log(2) ** (1 / shape),
}
for name, (fit, median) in zip(["lognormal", "Weibull"], medians.items(), strict=True):
    life, (low, high) = ll.delta_method(fit, median).estimate, fit.interval(median)
    print(f"{name:9} AIC {fit.aic:.1f}, median {life:.0f} hours ({low:.0f} to {high:.0f})")

# %% [markdown]
# The Weibull has the lower AIC, but the two medians are close compared with their 95% profile intervals. Both intervals assume the Arrhenius law. If we use the temperature itself as $x$, the Weibull's AIC rises by only 2.2, but its median falls from 42,000 to 30,000 hours. The data can hardly choose between these laws. **An interval does not include the risk that the model is wrong.**
#
# ## Standard errors under a wrong model
#
# A wrong model can spoil the standard error as well as the estimate, and the standard error can be repaired. Take one parameter $\theta$. Even under a wrong model, $\hat\theta$ usually approaches some value $\theta_*$ as the sample grows: the one at which the expected score is zero. How much does it vary? One Newton step from $\theta_*$ gives $\hat\theta - \theta_* \approx \ell'(\theta_*)/j$. The score is a sum of independent terms $\ell_i'$, one for each row. Its mean is zero, so we estimate its variance by the sum $K$ of their squares. Dividing by $j$ divides a variance by $j^2$, so
#
# $$
# \operatorname{Var}(\hat\theta) \approx j^{-1}Kj^{-1}, \qquad K = \sum_i \ell_i'(\hat\theta)^2 .
# $$
#
# This is the **sandwich** variance, named for the $K$ between two copies of $j^{-1}$. With several parameters, $K$ is the matrix $\sum_i \nabla\ell_i\nabla\ell_i^\top$. If the model is right, the variance of the score equals the information (lesson 13). Then $K \approx j$, and we get the usual $1/j$.
#
# Lesson 7 rejected the exponential model for the 20 insurance payments $y_i$ of Data Set B. Its scale $\beta$ is still estimated by the sample mean $\bar y$, so $\theta_*$ is the true mean. One term is $-\log\beta - y_i/\beta$, with score $(y_i - \beta)/\beta^2$, and $j = n/\bar y^2$. So $K = \sum_i (y_i - \bar y)^2/\bar y^4$, and the sandwich variance is $\sum_i (y_i - \bar y)^2/n^2$. It measures the spread of the data, where the model's $\bar y^2/n$ assumes it.

# %% name="sandwich"
losses = ll.datasets.load("data_set_b").values
loss_fit = ll.fit(losses, "exponential")
sandwich_se = np.sqrt(ll.sandwich_covariance(loss_fit)[0, 0])
print(f"model {loss_fit.se['scale']:.0f}, sandwich {sandwich_se:.0f}")
print(f"sandwich by hand {np.sqrt(np.sum((losses - losses.mean()) ** 2)) / 20:.0f}")

# %% [markdown]
# The model's standard error is less than half of the sandwich. The widget fits the exponential model to gamma samples, and draws Wald intervals with each standard error. It shows the first 40 samples, and the vertical line is the true mean. The model is right only at shape 1.
#
# **Predict.** At shape 0.25 the data vary much more than the model allows, and its interval often misses. Will a sample of 500 repair that?

# %% name="sandwich-widget" tries=[{"shape": 0.25, "n": 20}, {"shape": 0.25, "n": 500}]
explorers.sandwich_explorer()

# %% [markdown]
# <details><summary>Show the answer</summary>
#
# No. The model's interval is half as wide as it should be at every $n$, and it covers about two times in three. The sandwich interval approaches 95%. At $n = 20$ it is too short as well, because $K$ is hard to estimate from few rows.
#
# </details>

# %% [markdown]
# The sandwich needs many independent rows. And it corrects only the standard error: if $\theta_*$ is not the quantity that you want, it cannot help. It would not repair a wrong law for the motors.
#
# ## Back to the question
#
# About 60 mg/l kills half the beetles. The logit gives 59.1, with a 95% interval from 58.1 to 60.1. The answer lies among the tested doses, so other links change it little.
#
# At 130 °C, the Weibull model gives a median life of 42,000 hours, with an interval from 27,000 to 76,000. The lognormal gives 47,000. That is about five years of running, predicted from a test of less than one. It depends on the Arrhenius law, which these data cannot check at 130 °C.
#
# ## Summary
#
# - Ask what is random, how it changes between rows, and what was observed. Then write one term for each row.
# - A link keeps a parameter in its range. The choice matters most far from the centre of the data.
# - Wald's test uses the parabola at the estimate, and the score test the parabola at the null value. The likelihood ratio test uses the curve.
# - Separated data have no finite estimate, though they may hold strong evidence.
# - The sandwich corrects the standard error of a wrong model, but not its estimate.

# %% [markdown]
# ## Read the source

# %% [markdown] tags=["source"]
# Run `ll.sandwich_covariance??`, and find the score of each row and the matrix $K$ of
#
# $$
# j^{-1}Kj^{-1}, \qquad K = \sum_i \nabla\ell_i\nabla\ell_i^\top .
# $$
#
# The code first changes to new parameters for which $j$ is the identity matrix, so only $K$ is left to compute. It shows why your function should return the terms, and not only their sum.

# %% [markdown]
# ## Practice
#
# Each problem has new numbers. Check your answers, read the worked solution, and press *Another* until you can do every kind.

# %%
ll.practice(14)

# %% [markdown]
# Now try the [exercises](exercises.ipynb).
#
# ## References
#
# - Bliss, C. I. (1935). The calculation of the dosage-mortality curve. *Annals of Applied Biology* 22, 134–167. The beetles, which we take from the R package `dobson`.
# - Freireich, E. J. and others (1963). The effect of 6-mercaptopurine on the duration of steroid-induced remissions in acute leukemia. *Blood* 21, 699–716. The trial, from the R package `MASS`.
# - Nelson, W. and Hahn, G. J. (1972). Linear estimation of a regression relationship from censored data. Part I. *Technometrics* 14, 247–276. The motors, from `MASS`.
# - Buse, A. (1982). The likelihood ratio, Wald, and Lagrange multiplier tests: an expository note. *The American Statistician* 36, 153–157. The three tests as pictures.
# - Hauck, W. W. and Donner, A. (1977). Wald's test as applied to hypotheses in logit analysis. *Journal of the American Statistical Association* 72, 851–853. Why Wald's statistic can fall as the evidence grows.
# - Albert, A. and Anderson, J. A. (1984). On the existence of maximum likelihood estimates in logistic regression models. *Biometrika* 71, 1–10. Separation.
# - White, H. (1982). Maximum likelihood estimation of misspecified models. *Econometrica* 50, 1–25. The sandwich.

# %% tags=["author"]
given("273.2", "0.25")
quoted("17", failed.sum())
assert not failed[celsius == 150].any() and hours.max() < 365 * 24
quoted("58.1", ld50_ends[0])
quoted("60.1", ld50_ends[1])
overlap = np.array([0, 0, 0, 1, 0, 1, 1, 1])
small = ll.fit_likelihood(lambda a, b: logistic(a, b, y=overlap, n=1), {"a": 0, "b": 0})
assert abs(small.params["b"] - 40) < 10
straight = ll.fit_likelihood(
    lambda a, b, shape: ll.loglik_terms(
        motors, "weibull", shape=shape, scale=np.exp(a + b * (celsius - 130))
    ),
    {"a": 10, "b": 0, "shape": 1},
    {"shape": (0, None)},
)
quoted("2.2", straight.aic - weibull_fit.aic)
for text, value in {
    "47,000": ll.delta_method(motor_fit, medians[motor_fit]).estimate,
    "42,000": life,
    "27,000": low,
    "76,000": high,
    "30,000": np.exp(straight.params["a"]) * np.log(2) ** (1 / straight.params["shape"]),
}.items():
    quoted(text, round(value, -3))
assert loss_fit.se["scale"] < sandwich_se / 2
assert abs(2 * stats.norm.cdf(1.96 / 2) - 1 - 2 / 3) < 0.01
