"""Practice for lesson 10: Cox's statistic, its two directions, and its size and power."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table

# With the lognormal and then the Weibull as the null model: one unit's expected gain, and variance.
GAINS, VARIANCES = np.array([0.0811, 0.0906]), np.array([0.2183, 0.2834])
SURVIVORS = {
    "the lognormal": (True, False),
    "the Weibull": (False, True),
    "both": (True, True),
    "neither": (False, False),
}
MORALS = {
    "the lognormal": "Only the lognormal survives. That does not prove it true, since the test looks in one direction only.",
    "the Weibull": "Only the Weibull survives. That does not prove it true, since the test looks in one direction only.",
    "both": "Both survive. This sample is too small to tell the two families apart.",
    "neither": "Neither survives. Each does worse than it predicted, so the truth may lie between them. AIC would still have named a winner.",
}


def draw_lead(rng, survivor, near, far):
    """A sample size and the lognormal's lead, with both statistics below ``near`` or past ``far``."""
    n = rng.randint(20, 400)
    lead = round(rng.uniform(-0.12, 0.11) * n, 1)
    statistics = (np.array([lead, -lead]) - n * GAINS) / np.sqrt(n * VARIANCES)
    for statistic, survives in zip(statistics, SURVIVORS[survivor], strict=True):
        require(0.2 < abs(statistic) < near if survives else statistic < -far)
    return n, lead, statistics


@kind("Cox's test in both directions", cases=list(SURVIVORS), main=True)
def both_directions(rng, survivor):
    n, lead, (first, second) = draw_lead(rng, survivor, 1.7, 2.25)
    weibull = round(-n * rng.uniform(3, 6), 1)
    lognormal, back = round(weibull + lead, 1), -lead
    (gain_f, gain_g), (sd_f, sd_g) = n * GAINS, np.sqrt(n * VARIANCES)
    moral = MORALS[survivor]
    forgot = "You left out the prediction. Subtract n E(a) from the lead."
    return Draft(
        locals(),
        given="n lognormal weibull",
        statement=r"""
        For @n lifetimes, the best lognormal has the log-likelihood @{lognormal:.1f}, and the best Weibull has
        @{weibull:.1f}. For this pair, Cox's test needs only these constants.

        | null model | lognormal | Weibull |
        | expected gain for each unit, $\mathrm{E}(a)$ | 0.0811 | 0.0906 |
        | variance for each unit, $v$ | 0.2183 | 0.2834 |
        """,
        questions=[
            Number("lognormal", "Find $T^*$ with the lognormal as the null model, to two decimals.", first, {
                forgot: lead / sd_f,
                "The lead is the null model's log-likelihood minus its rival's.": (back - gain_f) / sd_f,
            }, within=0.025 + 0.006 * abs(first), marks=3),
            Number("weibull", "Find $T^*$ with the Weibull as the null model, to two decimals.", second, {
                forgot: back / sd_g,
                "The models have changed roles, so the lead changes its sign.": (lead - gain_g) / sd_g,
            }, within=0.025 + 0.006 * abs(second)),
            Choice("survivor", "Which of the models survives at the 5% level?", survivor, dict.fromkeys(
                SURVIVORS, "Judge each model by its own statistic. It survives if that lies between −1.96 and 1.96."
            )),
        ],
        solution=r"""
        **Test the lognormal on its own prediction.** If it is true, it should lead by $@n \times 0.0811 = @gain_f$, with the
        standard deviation $\sqrt{@n \times 0.2183} = @sd_f$. Its observed lead is @lead, so
        $$T^* = \frac{@lead - @gain_f}{@sd_f} = @{first:.2f}.$$

        **Exchange the roles.** The Weibull should lead by $@n \times 0.0906 = @gain_g$, with the standard deviation
        $\sqrt{@n \times 0.2834} = @sd_g$. Its observed lead is @back, so
        $$T^* = \frac{@back - @gain_g}{@sd_g} = @{second:.2f}.$$

        **Compare each with $\pm 1.96$.** @moral
        """,
    )  # fmt: skip


OUTCOMES = {
    "f is rejected, towards g": (-4, -2.4),
    "f is not rejected": (-1.5, 1.5),
    "f is rejected, away from g": (2.4, 4),
}


@kind("Build Cox's statistic", cases=list(OUTCOMES))
def cox_statistic(rng, outcome):
    n, gain = 10 * rng.randint(6, 25), round(rng.uniform(0.05, 0.15), 2)
    variance = round(gain * rng.uniform(2, 3), 2)
    information = round(rng.uniform(1.5, 4), 1)
    covariance = round(np.sqrt(variance * information * rng.uniform(0.2, 0.5)), 2)
    explained = covariance**2 / information
    v = variance - explained
    expected, sd = n * gain, np.sqrt(n * v)
    lead = round(expected + sd * rng.uniform(*OUTCOMES[outcome]), 1)
    statistic = (lead - expected) / sd
    reading = {
        "f is rejected, towards g": "This is below -1.96. Model $f$ did much worse against $g$ than it predicted, which is what we expect if the truth lies towards $g$.",
        "f is not rejected": "This is between -1.96 and 1.96. Model $f$ did about as well as it predicted, so we do not reject it.",
        "f is rejected, away from g": "This is above 1.96. Model $f$ beat $g$ by much more than it could if it were true. So we reject it, though the data are even further from $g$.",
    }[outcome]
    return Draft(
        locals(),
        given="n gain variance information covariance lead",
        statement=r"""
        A model $f$ with one parameter is tested against a separate family $g$. On @n observations,
        $\ell_f - \ell_g = @lead$. Under the fitted $f$, one unit's difference of log-likelihoods $a$ has the mean @gain
        and the variance @variance. Its covariance with the score is $C = @covariance$, and one unit's information is
        $I = @information$.
        """,
        questions=[
            Number("v", "Find the variance $v$ that Cox's test uses for each unit.", v, {
                "Subtract the part that the score explains, C²/I.": variance,
                "The part that the score explains is subtracted, not added.": variance + explained,
                "Square the covariance.": variance - covariance / information,
            }, marks=1),
            Number("statistic", "Find $T^*$, to two decimals.", statistic, {
                "You left out the prediction. Subtract n E(a) from the lead.": lead / sd,
                "Divide by the root of n v, with the reduced variance.": (lead - expected) / np.sqrt(n * variance),
            }, within=0.035, marks=3),
            Choice("outcome", "What do you conclude at the 5% level?", outcome, dict.fromkeys(
                OUTCOMES, "The test has two sides. Below −1.96 points towards g, and above 1.96 points away from it."
            )),
        ],
        solution=r"""
        **Find what $f$ predicts.** It expects to lead by $n\,\mathrm{E}(a) = @n \times @gain = @expected$.

        **Remove what the fit explains.** The prediction moves with the estimate, so only the rest of the variance counts:
        $$v = \text{Var}(a) - \frac{C^2}{I} = @variance - \frac{@covariance^2}{@information} = @v .$$

        **Standardise.**
        $$T^* = \frac{@lead - @expected}{\sqrt{@n \times @v}} = @{statistic:.2f}.$$

        **Read the size and the sign.** @reading
        """,
    )  # fmt: skip


@kind("Size and power", cases=["conservative", "consistent with 5%"])
def size_and_power(rng, level):
    runs = rng.choice([400, 500, 800, 1000])
    n, rate, strength = (20, 0.02, 0.15) if level == "conservative" else (100, 0.045, 0.93)
    false_alarms, catches = rng.binomial(runs, [rate, strength])
    size, power = false_alarms / runs, catches / runs
    se = np.sqrt(0.05 * 0.95 / runs)
    distance = (size - 0.05) / se
    require(size > 0 and (distance < -2.8 if level == "conservative" else abs(distance) < 1.2))
    reading = "That is too far below to be chance. The test rejects a true model less often than it says, so it is conservative" if level == "conservative" else "Chance can easily explain that"  # fmt: skip
    shown = table({
        "true family": ["Weibull", "lognormal"],
        "lognormal rejected": [catches, false_alarms],
        "lognormal not rejected": [runs - catches, runs - false_alarms],
    })  # fmt: skip
    return Draft(
        locals(),
        given="runs false_alarms catches",
        statement="""
        A simulation draws @runs samples of @n from each of two families. On each sample it tests the lognormal against the
        Weibull, by Cox's test at the 5% level.

        @shown
        """,
        questions=[
            Number("size", "Estimate the size of the test.", size, {
                "That is the power. The size is for samples in which the null model is true.": power,
                "Divide by the number of lognormal samples only.": size / 2,
            }, marks=1),
            Number("power", "Estimate its power.", power, {"That is how often the false model escapes.": 1 - power}, marks=1),
            Choice("level", "Allowing for the simulation's error, how do you describe the size?", level, dict.fromkeys(
                ["conservative", "consistent with 5%", "too high"], "Measure the distance from 0.05 in standard errors. A conservative test rejects a true model too seldom."
            ), marks=2),
        ],
        solution=r"""
        **The size** is how often a true null model is rejected. Use the lognormal samples: $@false_alarms/@runs = @size$.

        **The power** is how often a false one is rejected. Use the Weibull samples: $@catches/@runs = @power$.

        **Allow for chance.** If the size were really 0.05, its estimate would have the standard error
        $\sqrt{0.05 \times 0.95/@runs} = @se$. Ours is $(@size - 0.05)/@se = @{distance:.1f}$ standard errors from 0.05.
        @reading.
        """,
    )  # fmt: skip


@kind("Bootstrap Cox's test", cases=list(OUTCOMES))
def cox_bootstrap(rng, outcome):
    towards, kept, _ = OUTCOMES
    n, normal = rng.randint(12, 26), np.sort(rng.normal(size=199))
    statistics = np.round(0.8 * normal - 0.06 * (normal**2 - 1), 2)
    lowest, highest = statistics[:10], statistics[-10:]
    is_low = rng.rand() < 0.5 if outcome == kept else outcome == towards
    b = rng.randint(6, 10) if outcome == kept else rng.randint(1, 4)
    outer, inner = lowest[[b - 1, b]] if is_low else highest[[-b, -b - 1]]
    require(abs(outer - inner) > 0.035)
    observed = round((outer + inner) / 2, 2)
    side, rest = (b + 1) / 200, 199 - b
    p, way = 2 * side, "below" if is_low else "above"
    reading = "This is above 0.05, so we do not reject $f$" if outcome == kept else f"This is below 0.05, so we reject $f$. It did {'worse' if is_low else 'better'} against $g$ than it predicted"  # fmt: skip
    downward = highest[::-1]
    return Draft(
        locals(),
        given="observed lowest highest",
        statement="""
        Cox's test of $f$ against $g$, on @n lifetimes, gives $T^* = @observed$. The sample is small, so you draw 199
        resamples from the fitted $f$, and compute $T^*$ for each. Here are the ten lowest and the ten highest.

        From the bottom: @{lowest:.2f}.

        From the top: @{downward:.2f}.
        """,
        questions=[
            Number("p", "Find the two-sided bootstrap p-value.", p, {
                "That is for one side. Double it.": side,
                "Count the observed sample too: each side gives (b + 1)/(B + 1).": 2 * b / 199,
            }),
            Choice("outcome", "What do you conclude at the 5% level?", outcome, dict.fromkeys(
                OUTCOMES, "Go by the bootstrap p-value, not by ±1.96. A statistic in the low tail points towards g, and one in the high tail away from it."
            )),
        ],
        solution=r"""
        **Treat each side by itself,** because the resamples are not symmetric around zero. The number at or @way
        @observed is $b = @b$. The other side has @rest.

        **Take the smaller side, and double it.**
        $$p = 2 \times \frac{@b + 1}{199 + 1} = @p .$$

        **Conclude.** @reading. The limits $\pm 1.96$ play no part, since the resamples take the place of the normal curve.
        """,
    )  # fmt: skip


@kind("Read what each model predicts", cases=list(SURVIVORS))
def read_predictions(rng, survivor):
    n, lead, statistics = draw_lead(rng, survivor, 1.3, 2.8)
    means, sds = n * GAINS * [1, -1], np.sqrt(n * VARIANCES)
    (mean_f, mean_g), (first, second) = means, np.abs(statistics)
    moral = MORALS[survivor]

    def figure(ax):
        grid = np.linspace(means[1] - 3.5 * sds[1], means[0] + 3.5 * sds[0], 400)
        for name, mean, sd, dashes in zip(
            ["lognormal", "Weibull"], means, sds, ["-", "--"], strict=True
        ):
            density = np.exp(-(((grid - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
            ax.plot(grid, density, linestyle=dashes, label=f"if {name}")
        ax.axvline(lead, color="k", linestyle=":", label="observed")
        ax.set(
            ylim=0,
            yticks=[],
            xlabel="log-likelihood of the lognormal minus the Weibull's",
            ylabel="density",
        )
        ax.figure.legend(loc="outside upper center", ncols=3)

    return Draft(
        locals(),
        given="n lead",
        statement="""
        A lognormal and a Weibull were fitted to @n lifetimes. Each curve is the large-sample distribution of the difference of
        their log-likelihoods, if that family is true.
        """,
        figure=figure,
        alt="Two bell curves. The observed value is @{first:.1f} standard deviations from the centre of the lognormal's, and @{second:.1f} from the centre of the Weibull's.",
        questions=[
            Choice("survivor", "Which of the models survives Cox's test at the 5% level?", survivor, dict.fromkeys(
                SURVIVORS, "Take one curve at a time. Is the observed value in its body, or far out in its tail? The nearer curve need not survive."
            ), marks=2),
        ],
        solution="""
        **Each model expects to win.** A true lognormal would put the difference near @{mean_f:.1f}, and a true Weibull near
        @{mean_g:.1f}. We observed @lead.

        **Judge each by its own curve.** A model survives if the observed value is within 1.96 standard deviations of its centre.
        There the curve is still about a seventh of its full height. The observed value is @{first:.1f} standard deviations from the
        lognormal's centre, and @{second:.1f} from the Weibull's.

        **Put the two tests together.** @moral
        """,
    )  # fmt: skip
