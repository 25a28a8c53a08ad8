"""Practice for lesson 13: limited means, the delta method, profiles and the information bound."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table


@kind("What a deductible and a limit save")
def policy_savings(rng):
    mean = 100 * rng.randint(6, 30)
    deductible, limit = 50 * rng.randint(3, 13), 500 * rng.randint(3, 12)
    require(0.15 < deductible / mean < 0.7 and 1.2 < limit / mean < 2.6)
    above_deductible, above_limit = np.exp(-deductible / mean), np.exp(-limit / mean)
    by_deductible, by_limit = mean * (1 - above_deductible), mean * above_limit
    return Draft(
        locals(),
        given="mean deductible limit",
        statement=r"""
        Losses are exponential with mean $\beta = @mean$, so $S(x) = e^{-x/\beta}$. An insurer now
        pays every loss in full, and is thinking of two separate plans.
        """,
        questions=[
            Number("by_deductible", "Find the average saving per loss from a deductible of @deductible.", by_deductible, {
                "A loss below the deductible saves only its own size, so the average is less than that.": deductible,
                "That is what the insurer still pays. The saving is the area on the left.": mean - by_deductible,
                "That counts only the losses above the deductible. The small ones are saved whole.": deductible * above_deductible,
            }),
            Number("by_limit", "Find the average saving per loss from a limit of @limit.", by_limit, {
                "That is the limited mean, which the insurer still pays. The saving is the rest.": mean - by_limit,
                "That is the chance of a loss above the limit. The saving is an area under S.": above_limit,
            }),
        ],
        solution=r"""
        **Find the area under the survival function.** The limited mean is
        $$\mathrm{E}\min(X, u) = \int_0^u e^{-x/\beta}\,dx = \beta(1 - e^{-u/\beta}).$$

        **The deductible saves the area on its left,** which is the part that the customer pays:
        $$@mean\,(1 - e^{-@deductible/@mean}) = @mean\,(1 - @above_deductible) = @by_deductible .$$

        **The limit saves the area on its right,** which is the mean less the limited mean:
        $$\beta e^{-u/\beta} = @mean \times @above_limit = @by_limit .$$
        """,
    )  # fmt: skip


@kind("The delta method for a probability", main=True)
def delta_probability(rng):
    n, mean = rng.randint(15, 90), 10 * rng.randint(20, 95)
    x = 50 * round(mean * rng.uniform(0.4, 2.2) / 50)
    ratio = x / mean
    survival = np.exp(-ratio)
    slope, scale_se = survival * x / mean**2, mean / np.sqrt(n)
    se = slope * scale_se
    upper = survival + 1.96 * se
    return Draft(
        locals(),
        given="n mean x",
        statement=r"""
        A sample of @n claims has the mean @mean. Take them to be exponential with scale $\beta$, so
        that $\hat\beta$ is the mean and has the standard error $\hat\beta/\sqrt n$. We want
        $\psi = e^{-@x/\beta}$, the chance of a claim above @x.
        """,
        questions=[
            Number("estimate", r"Find $\hat\psi$.", survival, {
                "That is the chance of a claim below @x.": 1 - survival,
            }, marks=1),
            Number("se", r"Find the standard error of $\hat\psi$, by the delta method.", se, {
                "That is the standard error of a proportion, which uses no model.": np.sqrt(survival * (1 - survival) / n),
                "That is the variance. Take its square root.": se**2,
                "That is the standard error of log ψ. Multiply it by the estimate of ψ.": se / survival,
            }, marks=3),
            Number("upper", "Find the upper end of the 95% Wald interval.", upper, {
                "That is the lower end.": survival - 1.96 * se,
                "Add 1.96 standard errors, not one.": survival + se,
            }, marks=1),
        ],
        solution=r"""
        **Put the estimate in.** By invariance, $\hat\psi = e^{-@x/@mean} = @survival$.

        **Find the slope.** The chain rule gives $\psi'(\beta) = (x/\beta^2)\,e^{-x/\beta}$, so
        $$\psi'(\hat\beta) = \frac{@x}{@mean^2} \times @survival = @slope .$$

        **Multiply.** The scale has the standard error $@mean/\sqrt{@n} = @scale_se$. So
        $$\operatorname{se}(\hat\psi) = @slope \times @scale_se = @se .$$

        **Go up by 1.96 standard errors.** The upper end is $@survival + 1.96 \times @se = @upper$.
        """,
    )  # fmt: skip


@kind("The delta method with two parameters")
def delta_product(rng):
    shape, scale = rng.randint(12, 45) / 10, rng.randint(20, 90)
    spread = rng.uniform(0.12, 0.25)
    shape_se, scale_se = round(shape * spread, 2), round(scale * spread * rng.uniform(1.1, 1.3), 1)
    correlation = -rng.randint(70, 86) / 100
    mean = shape * scale
    first, second = scale * shape_se, shape * scale_se
    variance = first**2 + 2 * correlation * first * second + second**2
    se = np.sqrt(variance)
    return Draft(
        locals(),
        given="shape scale shape_se scale_se correlation",
        statement=r"""
        A gamma fit has the shape $\hat\gamma = @shape$, with standard error @shape_se, and the scale
        $\hat\beta = @scale$, with standard error @scale_se. The correlation of the two estimates is
        @correlation. The mean of a gamma distribution is $\psi = \gamma\beta$.
        """,
        questions=[
            Number("se", r"Find the standard error of $\hat\psi = @mean$.", se, {
                "You left out the covariance. Here it matters a great deal.": np.hypot(first, second),
                "The covariance enters twice.": np.sqrt(variance - correlation * first * second),
                "That is the variance. Take its square root.": variance,
                "The correlation is negative, so its term lowers the variance.": np.sqrt(variance - 4 * correlation * first * second),
            }, within=0.03 * se, marks=4),
        ],
        solution=r"""
        **Find the slopes.** They are $\partial\psi/\partial\gamma = \beta = @scale$ and
        $\partial\psi/\partial\beta = \gamma = @shape$.

        **Multiply each by its standard error.** This gives $@scale \times @shape_se = @first$ and
        $@shape \times @scale_se = @second$.

        **Add the three terms.** A covariance is the correlation times the two standard errors, so
        $$\operatorname{Var}(\hat\psi) = @first^2 + 2\,(@correlation)(@first)(@second) + @second^2 = @variance .$$
        The standard error is its square root, @se.

        **Say why it is small.** A sample that gives too large a shape tends to give too small a scale,
        and in the product the two errors partly cancel.
        """,
    )  # fmt: skip


@kind("Greenwood's formula")
def greenwood(rng):
    weeks = np.sort(rng.choice(np.arange(2, 30), 3, replace=False))
    failed, left = rng.randint(1, 4, 3), rng.randint(1, 7, 2)
    at_risk = rng.randint(18, 32) - np.r_[0, np.cumsum(failed[:2] + left)]
    require(at_risk[-1] > failed[-1] + 2)
    fractions, terms = 1 - failed / at_risk, failed / (at_risk * (at_risk - failed))
    survival, total = fractions.prod(), terms.sum()
    se = survival * np.sqrt(total)
    start, last = at_risk[0], weeks[-1]
    data = table({"week": weeks, "at risk": at_risk, "failures": failed})
    working = table({"week": weeks, "$1 - m/r$": fractions, r"$m/\{r(r - m)\}$": terms}, ".5f")
    return Draft(
        locals(),
        given="at_risk failed",
        statement="""
        Some units were put on test, and a few were taken off before they failed. These were the
        first failures.

        @data
        """,
        questions=[
            Number("survival", "Find the Kaplan-Meier estimate of the chance to survive week @last.", survival, {
                "That treats the units that were taken off as survivors.": 1 - failed.sum() / start,
            }),
            Number("se", "Find its standard error, by Greenwood's formula.", se, {
                "That is the standard error of log S. Multiply it by the estimate of S.": np.sqrt(total),
                "That is the variance. Take its square root.": se**2,
            }, marks=3),
        ],
        solution=r"""
        **Work out each week,** with $r$ at risk and $m$ failures.

        @working

        **Multiply the fractions that survive.** The estimate is $S_n = @survival$.

        **Add the last row.** Its total, @total, is the variance of $\log S_n$. The delta method
        undoes the logarithm:
        $$\operatorname{se}(S_n) = @survival \times \sqrt{@total} = @se .$$
        """,
    )  # fmt: skip


@kind("The bound on the variance")
def information_bound(rng):
    n, rate = 10 * rng.randint(4, 21), rng.randint(8, 26) / 10
    zero = np.exp(-rate)
    information = n / rate
    bound = zero / np.sqrt(information)
    counting = np.sqrt(zero * (1 - zero) / n)
    efficiency = (bound / counting) ** 2
    return Draft(
        locals(),
        given="n rate",
        statement=r"""
        We have @n independent Poisson counts with mean $\lambda = @rate$. Their information is
        $I(\lambda) = n/\lambda$. We want $\psi = e^{-\lambda}$, the chance of a zero.
        """,
        questions=[
            Number("bound", r"Find the least standard deviation that an unbiased estimate of $\psi$ can have.", bound, {
                "That is the bound for λ. Multiply it by the size of the slope of ψ.": 1 / np.sqrt(information),
                "That is the bound on the variance. Take its square root.": bound**2,
            }),
            Number("efficiency", r"The fraction of zeros is unbiased, with variance $\psi(1 - \psi)/n$. Find its efficiency.", efficiency, {
                "Efficiency is a ratio of variances, not of standard deviations.": bound / counting,
                "That is the ratio the other way up. An efficiency is at most 1.": 1 / efficiency,
            }, within=0.01),
        ],
        solution=r"""
        **Use the Cramér-Rao bound.** The slope is $\psi' = -e^{-\lambda} = -@zero$, and the
        information is $@n/@rate = @information$. So the least standard deviation is
        $$\frac{|\psi'|}{\sqrt{I}} = \frac{@zero}{\sqrt{@information}} = @bound .$$

        **Compare the variances.** The fraction of zeros has the standard deviation
        $\sqrt{@zero\,(1 - @zero)/@n} = @counting$. Its efficiency is
        $(@bound/@counting)^2 = @efficiency$.

        **Say why.** Counting the zeros throws away the sizes of all the other counts.
        """,
    )  # fmt: skip


@kind("Read a profile and its parabola", cases=["both", "profile only", "Wald only", "neither"])
def profile_or_wald(rng, answer):
    estimate, skew = 100 * rng.randint(8, 40), rng.randint(36, 49) / 100
    ends = np.exp(1.96 * skew * np.array([-1, 1]))
    ranges = {
        "both": (ends[0] + 0.2, 0.85 + 1.96 * skew),
        "profile only": (1.1 + 1.96 * skew, ends[1] - 0.1),
        "Wald only": (1.07 - 1.96 * skew, ends[0] - 0.08),
        "neither": (ends[1] + 0.2, 3.1),
    }
    claim = 10 * round(estimate * rng.uniform(*ranges[answer]) / 10)
    low, high = estimate * ends
    wald_low, wald_high = estimate * (1 + 1.96 * skew * np.array([-1, 1]))
    drop, wald_drop = (np.array([np.log(claim / estimate), claim / estimate - 1]) / skew) ** 2 / 2

    def figure(ax):
        c = estimate * np.linspace(0.02, 3.3, 400)
        ax.plot(c, -((np.log(c / estimate) / skew) ** 2) / 2, label="profile")
        ax.plot(c, -(((c / estimate - 1) / skew) ** 2) / 2, "--", label="delta method")
        ax.axhline(-1.92, color="grey", linewidth=1)
        ax.axvline(claim, color="black", linestyle=":", label="the claim")
        ax.set(ylim=(-4, 0.3), xlabel="mean loss", ylabel="log-likelihood below its top")
        ax.legend(loc="upper right")

    return Draft(
        locals(),
        given="estimate skew claim",
        statement="""
        The figure shows the profile log-likelihood of a mean loss, and the parabola of the delta
        method. The grey line is 1.92 below the top. A manager claims that the mean is @claim.
        """,
        questions=[
            Choice("inside", "Which of the 95% intervals hold the claim?", answer, {
                "both": "A value is inside an interval only where that curve is above the grey line.",
                "profile only": "Look at each curve where it crosses the dotted line. The solid one is the profile.",
                "Wald only": "Look at each curve where it crosses the dotted line. The dashed one gives the Wald interval.",
                "neither": "At the claim, at least one curve is above the grey line.",
            }),
        ],
        solution="""
        **Read each curve at the grey line.** The solid curve gives the profile interval, from about
        @{low:.0f} to @{high:.0f}. The dashed parabola gives the Wald interval, from about
        @{wald_low:.0f} to @{wald_high:.0f}.

        **Place the claim.** For @claim the answer is: @answer.

        **Choose between them.** Where they disagree, trust the profile. It is the log-likelihood
        itself, and the parabola only imitates it near the top.
        """,
        figure=figure,
        alt="A profile that falls steeply on the left and slowly on the right, a dashed parabola with the same peak at @estimate, and a dotted line at @claim. There the profile is @{drop:.1f} below the top, and the parabola @{wald_drop:.1f} below.",
    )  # fmt: skip
