"""Practice for lesson 9: divergence, the units' differences, the tracking interval, and its coverage."""

import itertools

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table

VERDICTS = {
    "f is closer": "That needs the whole interval to lie below zero.",
    "g is closer": "That needs the whole interval to lie above zero. A negative difference favours f.",
    "we cannot tell": "That is the verdict only when the interval contains zero.",
}
READINGS = {
    "f is closer": "lies wholly below zero, so $f$ is closer to the truth",
    "g is closer": "lies wholly above zero, so $g$ is closer to the truth",
    "we cannot tell": "contains zero, so we cannot tell which is closer",
}


def draw_z(rng, verdict):
    """A Vuong statistic that clearly gives this verdict."""
    ranges = {"f is closer": (2.6, 4), "g is closer": (-4, -2.6), "we cannot tell": (-1.3, 1.3)}
    return rng.uniform(*ranges[verdict])


@kind("The divergence from the truth", cases=["f", "g"])
def divergence(rng, closer):
    truth, f, g = (rng.multinomial(17, [0.45, 0.35, 0.2], 3) + 1) / 20
    logs_f, logs_g = np.log(truth / f), np.log(truth / g)
    terms_f, terms_g = truth * logs_f, truth * logs_g
    from_f, from_g = terms_f.sum(), terms_g.sum()
    require(min(from_f, from_g) > 0.05 and (from_g - from_f) * (1 if closer == "f" else -1) > 0.03)
    loss = 100 * from_f
    grades = ["good", "fair", "poor"]
    shown = table({"grade": grades, "truth $f_0$": truth, "model $f$": f, "model $g$": g}, ".2f")
    working = table({"grade": grades, r"$\log(f_0/f)$": logs_f, "times $f_0$": terms_f}, ".4f")
    return Draft(
        locals(),
        given="truth f g",
        statement="""
        A kiln's tiles come out in three grades. Here are the true probabilities, and those of two models.

        @shown
        """,
        questions=[
            Number("divergence", r"Find the Kullback-Leibler divergence $\text{KL}(f_0, f)$.", from_f, {
                "You averaged over the model. The weights are the true probabilities.": -f @ logs_f,
                "The truth goes on top of the fraction. A divergence is never negative.": -from_f,
                "Use the natural logarithm (ln on a calculator), not base 10.": from_f / np.log(10),
            }, within=0.0015 + 0.01 * from_f, marks=3),
            Choice("closer", "Which model is closer to the truth?", closer, dict.fromkeys(
                "fg", "Find the divergence of g in the same way. The smaller one is closer."
            ), marks=2),
        ],
        solution=r"""
        **Average the log-ratio over the truth.** For three outcomes the integral is a sum,
        $\sum f_0\log(f_0/f)$.

        @working

        The last row adds up to $\text{KL}(f_0, f) = @{from_f:.4f}$. Single terms can be negative, but the sum cannot.

        **Do the same for $g$.** $\text{KL}(f_0, g) = @{terms_g:+.4f} = @{from_g:.4f}$.

        **Compare.** Model $@closer$ has the smaller divergence, so it is closer. A divergence is the log-likelihood
        lost on each observation: on 100 tiles, $f$ expects to score @{loss:.1f} less than the truth.
        """,
    )  # fmt: skip


@kind("Compare two models in a censored test")
def censored_differences(rng):
    left = rng.randint(2, 5)
    n = 3 + left
    log_f = np.round(-rng.uniform(1, 3, 3), 2)
    log_g = np.round(log_f + rng.normal(0, 0.4, 3), 2)
    s_f, s_g = np.round(left / n + rng.uniform(-0.12, 0.12, 2), 2)
    survivor = np.log(s_f / s_g)
    exact = np.round(log_f - log_g, 2)
    differences = np.array([*exact, *[survivor] * left])
    lead, mean = differences.sum(), differences.mean()
    require(abs(survivor) > 0.1 and 0.08 < abs(mean) < differences.std())
    estimate, square = -mean, np.mean(differences**2)
    omega = differences.std()
    favoured = "f" if estimate < 0 else "g"
    shown = table({"failure": [1, 2, 3], r"$\log f$": log_f, r"$\log g$": log_g}, ".2f")
    return Draft(
        locals(),
        given="log_f log_g left s_f s_g",
        statement="""
        A test of @n units stopped at time $s$, with 3 failures and @left survivors. Two models $f$ and $g$, each with
        two parameters, were fitted. They give the failures these log-densities.

        @shown

        The chance of outliving the test is $S_f(s) = @s_f$ under $f$, and $S_g(s) = @s_g$ under $g$.
        """,
        questions=[
            Number("survivor", "Find $a_i$, the difference of log-likelihoods, for one survivor.", survivor, {
                "Take the logarithm of each chance before you subtract.": s_f - s_g,
                "The difference is f minus g.": -survivor,
            }, marks=1),
            Number("estimate", r"Find $\hat\Delta$, the estimated risk of $f$ minus that of $g$.", estimate, {
                "That is the mean difference. A higher log-likelihood is a lower risk, so change the sign.": mean,
                "Each of the @left survivors has a term, and the mean is over all @n units.": -(exact.sum() + survivor) / 4,
                "That is the total. Divide by the number of units.": -lead,
            }),
            Number("omega", r"Find $\hat\omega$, the standard deviation of the $a_i$, with divisor $n$.", omega, {
                "That is the variance. Take its square root.": omega**2,
                "Divide by n, not by n − 1.": differences.std(ddof=1),
            }, marks=3),
        ],
        solution=r"""
        **A failure contributes its log-density.** Subtracting the rows gives @exact.

        **A survivor contributes the logarithm of $S(s)$.** Each of the @left has $a_i = \log @s_f - \log @s_g = @survivor$.

        **Average over all @n units.** The differences add up to $\ell_f - \ell_g = @lead$, so $\bar a = @mean$. The models
        have equally many parameters, so $\hat\Delta = -\bar a = @estimate$. Its sign favours $@favoured$.

        **Measure their spread.** The mean of the @n squared differences is @square. So
        $$\hat\omega = \sqrt{@square - @{mean:(}^2} = @omega .$$
        A real comparison needs far more than @n units, but the arithmetic is the same.
        """,
    )  # fmt: skip


@kind("A tracking interval and Vuong's test", cases=list(VERDICTS), main=True)
def tracking_interval(rng, verdict):
    n, omega = rng.randint(60, 300), round(rng.uniform(0.2, 0.6), 2)
    d_f, d_g = rng.permutation([2, rng.choice([1, 3])])
    root, extra = np.sqrt(n), d_f - d_g
    loglik_g = round(-n * rng.uniform(1.5, 3), 1)
    loglik_f = round(loglik_g + extra + draw_z(rng, verdict) * root * omega, 1)
    lead = round(loglik_f - loglik_g, 1)
    estimate, se = -(lead - extra) / n, omega / root
    margin, z = 1.96 * se, -estimate / se
    low, high = estimate - margin, estimate + margin
    reading = READINGS[verdict]
    shown = table(
        {"model": ["$f$", "$g$"], "parameters": [d_f, d_g], "log-likelihood": [loglik_f, loglik_g]}
    )
    return Draft(
        locals(),
        given="n omega d_f d_g loglik_f loglik_g",
        statement=r"""
        Two non-nested models were fitted to @n lifetimes.

        @shown

        The units' differences of log-likelihood have the standard deviation $\hat\omega = @omega$.
        """,
        questions=[
            Number("estimate", r"Find $\hat\Delta$, the estimated risk of $f$ minus that of $g$.", estimate, {
                "The sign is wrong. The model with the lower AIC has the lower risk.": -estimate,
                "You left out the penalty for the parameters.": -lead / n,
                "Divide the difference of AICs by 2n, not by n.": 2 * estimate,
            }),
            Number("margin", r"How far does the 95% tracking interval reach on each side of $\hat\Delta$?", margin, {
                "That is the standard error. Multiply it by 1.96.": se,
                "Divide by the square root of n, to get the standard error of a mean.": 1.96 * omega,
            }),
            Number("z", "Find Vuong's statistic $z$.", z, {"The sign is wrong. A positive z favours f.": -z}, marks=1),
            Choice("verdict", "What do you conclude at the 5% level?", verdict, VERDICTS),
        ],
        solution=r"""
        **Estimate the difference of risks.** Here $\ell_f - \ell_g = @lead$ and $d_f - d_g = @extra$. So
        $$\hat\Delta = \frac{\text{AIC}_f - \text{AIC}_g}{2n} = -\frac{@lead - @{extra:(}}{@n} = @estimate .$$

        **Give it a standard error.** It is a mean, so its standard error is $@omega/\sqrt{@n} = @se$. The interval
        reaches $1.96 \times @se = @margin$ to each side, from @low to @high.

        **Vuong's test** asks the same in standard errors: $z = -\hat\Delta/\text{se} = @z$, to be compared with $\pm 1.96$.

        **Conclude.** The interval @reading. This compares the two models. It does not show that either one fits.
        """,
    )  # fmt: skip


@kind("Does the interval cover?", cases=["yes", "no"])
def coverage(rng, short):
    runs = rng.choice([200, 400, 500, 1000, 2000])
    hits = rng.binomial(runs, rng.uniform(0.88, 0.945))
    below = rng.binomial(runs - hits, 0.7)
    above, share = runs - hits - below, hits / runs
    se = np.sqrt(share * (1 - share) / runs)
    distance = (0.95 - share) / se
    require(distance > 3 if short == "yes" else 0.2 < distance < 1.4)
    reading = "Chance cannot explain that, so the method really covers too seldom" if short == "yes" else "Chance can easily explain that. Only a longer simulation could show a shortfall"  # fmt: skip
    return Draft(
        locals(),
        given="runs below above",
        statement="""
        To check the 95% tracking interval, you simulate @runs samples from a known truth. The interval lies wholly
        below its target in @below of them, and wholly above it in @above.
        """,
        questions=[
            Number("coverage", "Estimate the coverage, to three decimals.", share, {
                "That is the share of misses.": 1 - share,
                "An interval can miss on either side. Count both.": 1 - below / runs,
            }, within=0.001, marks=1),
            Number("se", "Find the simulation's standard error for that estimate.", se, {
                "That is the variance. Take its square root.": se**2,
                **({"You used 0.95. Put in the estimated coverage.": np.sqrt(0.95 * 0.05 / runs)} if short == "yes" else {}),
            }, marks=1),
            Choice("short", "Does the simulation show that the true coverage is below 95%?", short, dict.fromkeys(
                ["yes", "no"], "Measure the shortfall in standard errors. Less than about two could be chance."
            ), marks=2),
        ],
        solution=r"""
        **Count the hits.** $@runs - @below - @above = @hits$ intervals hold the target, so the coverage is estimated at
        $@hits/@runs = @share$.

        **A simulation is a sample too.** The standard error of this proportion is
        $\sqrt{@share\,(1 - @share)/@runs} = @se$.

        **Compare with 95%.** The estimate is $(0.95 - @share)/@se = @{distance:.1f}$ standard errors too
        low. @reading.
        """,
    )  # fmt: skip


@kind(
    "The textbook and the calibrated interval",
    cases=[(each, other) for each in VERDICTS for other in dict.fromkeys([each, "we cannot tell"])],
)
def calibrated_interval(rng, case):
    textbook, verdict = case
    n, se = rng.randint(15, 31), round(rng.uniform(0.03, 0.09), 3)
    estimate = round(-se * draw_z(rng, textbook), 3)
    # Each model overrates itself: under f the long tail is on the left, and under g on the right.
    lows, highs = np.round(rng.uniform([[-3.6, -2], [1.5, 2.3]], [[-2.3, -1.5], [2, 3.6]]), 2)
    least, most = lows.min(), highs.max()
    lower, upper = estimate - most * se, estimate - least * se
    require(min(abs(lower), abs(upper)) > 0.25 * se)
    require(list(VERDICTS)[0 if upper < 0 else 1 if lower > 0 else 2] == verdict)
    low, high = estimate - 1.96 * se, estimate + 1.96 * se
    first, second = READINGS[textbook], READINGS[verdict]
    moral = "The two methods agree." if textbook == verdict else "The two methods disagree. With @n lifetimes, trust the calibrated one."  # fmt: skip
    shown = table({"resamples drawn from": ["$f$", "$g$"], "2.5% quantile": lows, "97.5% quantile": highs}, ".2f")  # fmt: skip
    normal = "That is the textbook interval's end. Replace 1.96 by a simulated quantile."
    turned = "Solve for Δ: it is the estimate minus the quantile times se. So the high quantile gives the lower end, and the low one the upper end."
    bold = "Of the two models' quantiles, keep the one that makes the interval wider."
    return Draft(
        locals(),
        given="estimate se lows highs",
        statement=r"""
        On @n lifetimes, the risk of $f$ minus that of $g$ is estimated at $\hat\Delta = @estimate$, with the standard
        error @se. Simulation from each fit gives these quantiles of $(\hat\Delta - \Delta)/\text{se}$.

        @shown
        """,
        questions=[
            Choice("textbook", "What does the textbook 95% interval say?", textbook, VERDICTS),
            Number("lower", "Find the lower end of the calibrated 95% interval, to three decimals.", lower, {
                normal: low, turned: estimate + least * se, bold: estimate - highs.min() * se,
            }, within=0.0015),
            Number("upper", "Find its upper end, to three decimals.", upper, {
                normal: high, turned: estimate + most * se, bold: estimate - lows.max() * se,
            }, within=0.0015, marks=1),
            Choice("verdict", "What do you conclude?", verdict, VERDICTS),
        ],
        solution=r"""
        **The textbook interval** is $@estimate \pm 1.96 \times @se$, from @{low:.3f} to @{high:.3f}. It @first.

        **Keep the more cautious quantile on each side.** We do not know which model is nearer the truth, so we take
        @least and @most.

        **Solve for $\Delta$.** If $(\hat\Delta - \Delta)/\text{se}$ lies between these, then $\Delta$ lies between
        $$@estimate - @most \times @se = @{lower:.3f} \quad\text{and}\quad @estimate - @{least:(} \times @se = @{upper:.3f}.$$
        The high quantile gives the lower end: an estimate that is too high has its target below it.

        **Conclude.** The calibrated interval @second. @moral
        """,
    )  # fmt: skip


@kind("Read tracking intervals", cases=list(itertools.permutations(VERDICTS, 2)))
def read_tracking(rng, case):
    first, second = case
    se = rng.uniform(0.008, 0.03, 2)
    centres = -se * [draw_z(rng, verdict) for verdict in case]
    (low_a, low_b), (high_a, high_b) = ends = centres + np.outer([-1.96, 1.96], se)
    reading_a, reading_b = READINGS[first], READINGS[second]

    def figure(ax):
        ax.errorbar(centres, [1, 0], xerr=1.96 * se, fmt="o", capsize=6)
        ax.axvline(0, color="0.3", linestyle=":")
        reach = 1.15 * np.abs(ends).max()
        ax.locator_params("x", nbins=6)
        ax.set_yticks([1, 0], ["sample A", "sample B"])
        ax.set(xlim=(-reach, reach), ylim=(-0.7, 1.7), xlabel="risk of $f$ minus risk of $g$")

    return Draft(
        locals(),
        given="ends",
        statement="The same two models, $f$ and $g$, were compared on samples from two factories. The figure shows the 95% tracking intervals.",
        figure=figure,
        alt="The interval of sample A runs from @{low_a:.3f} to @{high_a:.3f}, and that of sample B from @{low_b:.3f} to @{high_b:.3f}.",
        questions=[
            Choice("a", "What does sample A say about its factory?", first, VERDICTS),
            Choice("b", "What does sample B say about its factory?", second, VERDICTS),
        ],
        solution="""
        **Recall the sign.** Risk is distance from the truth, so less is better. To the left of zero, $f$ has the lower
        risk.

        **Sample A's interval** runs from about @{low_a:.2f} to @{high_a:.2f}. It @reading_a.

        **Sample B's interval** runs from about @{low_b:.2f} to @{high_b:.2f}. It @reading_b.

        The dot alone is only the choice that AIC would make. The ends tell us whether that choice could be luck.
        """,
    )  # fmt: skip
