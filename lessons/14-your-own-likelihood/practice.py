"""Practice for lesson 14: links, two samples, the three tests, censoring and the sandwich."""

import numpy as np

from likelab.practice.authoring import CHI_SQUARE, Choice, Draft, Number, kind, require, table


@kind("Use a fitted dose-response curve", main=True)
def dose_response(rng):
    b = rng.randint(6, 25) / 10
    require(b != 1)
    a = -round(b * rng.uniform(2, 5), 1)
    x = round(-a / b + rng.choice([-1, 1]) * rng.uniform(0.4, 1.6) / b, 1)
    percent = rng.choice([75, 80, 90, 95])
    eta = a + b * x
    p = 1 / (1 + np.exp(-eta))
    rest = 100 - percent
    target = np.log(percent / rest)
    dose = (target - a) / b
    factor = np.exp(b)
    return Draft(
        locals(),
        given="a b x percent",
        statement=r"""
        A spray is tested on weeds. Logistic regression gives the probability $p$ that a dose of $x$
        grams kills a plant:
        $$\log\frac{p}{1 - p} = @a + @b\,x .$$
        """,
        questions=[
            Number("p", "Find the probability that @x grams kill a plant.", p, {
                "Those are the odds. The probability is odds/(1 + odds).": np.exp(eta),
                "That is the probability that the plant lives.": 1 - p,
            }),
            Number("factor", "By what factor does one more gram multiply the odds?", factor, {
                "That is what it adds to the logarithm of the odds.": b,
            }, marks=1),
            Number("dose", "Which dose kills @percent% of plants?", dose, {
                "That dose kills half. Set the linear predictor to the log-odds that you want.": -a / b,
            }),
        ],
        solution=r"""
        **Undo the link.** At $x = @x$ the linear predictor is $\eta = @a + @b \times @x = @eta$. So
        $$p = \frac{e^\eta}{1 + e^\eta} = @p .$$

        **Read the slope.** One more gram adds @b to the logarithm of the odds, so it multiplies the
        odds by $e^{@b} = @factor$.

        **Solve for the dose.** We need $\eta = \log(@percent/@rest) = @target$. So
        $$x = \frac{@target - @{a:(}}{@b} = @dose \text{ grams}.$$
        """,
    )  # fmt: skip


@kind("Compare two censored samples")
def hazard_ratio(rng):
    m0, m1 = rng.randint(8, 30), rng.randint(5, 25)
    time0, time1 = 10 * rng.randint(20, 90, 2)
    n0, n1 = m0 + rng.randint(5, 20), m1 + rng.randint(5, 20)
    rate0, rate1 = m0 / time0, m1 / time1
    ratio = rate1 / rate0
    require(0.2 < ratio < 0.85)
    se = np.sqrt(1 / m0 + 1 / m1)
    factor = np.exp(1.96 * se)
    lower, upper = ratio / factor, ratio * factor
    require(abs(upper - 1) > 0.05)
    reading = (
        "The interval lies below 1, so the new seals fail at a lower rate."
        if upper < 1
        else "The interval includes 1, so the data do not show a difference at the 5% level."
    )
    data = table({
        "design": ["old", "new"], "seals": [n0, n1], "failures": [m0, m1],
        "total days on test": [time0, time1],
    })  # fmt: skip
    return Draft(
        locals(),
        given="m0 m1 time0 time1",
        statement=r"""
        Two designs of seal were tested, and some seals were still working at the end.

        @data

        The lives are exponential, with $\log\lambda = a + bx$. The new design has $x = 1$, and the old
        one $x = 0$.
        """,
        questions=[
            Number("ratio", "Estimate the hazard ratio $e^b$.", ratio, {
                "That is old over new. The ratio is the rate at x = 1 over the rate at x = 0.": 1 / ratio,
                "Divide the failures, not all the seals, by the time on test.": n1 / time1 * time0 / n0,
            }),
            Number("se", r"Find the standard error of $\hat b$.", se, {
                "That is the variance. Take its square root.": se**2,
                "The information comes from the failures, not from all the seals.": np.sqrt(1 / n0 + 1 / n1),
            }),
            Number("upper", "Find the 95% Wald interval for $b$, and give the upper end that it implies for the hazard ratio.", upper, {
                "That is the lower end.": lower,
            }, within=0.015 * upper),
        ],
        solution=r"""
        **Estimate each rate** by failures over time on test. The old rate is $@m0/@time0 = @rate0$ and
        the new one $@m1/@time1 = @rate1$. Their ratio is $e^{\hat b} = @ratio$.

        **Add the variances.** In $\psi = \log\lambda$, a group has $\ell = m\psi - \tau e^\psi$, so its
        information at the estimate is $\tau\hat\lambda = m$. The groups are independent, and $\hat b$
        is the difference of their $\hat\psi$. So
        $$\operatorname{se}(\hat b) = \sqrt{1/@m0 + 1/@m1} = @se .$$

        **Go back to the ratio.** Adding $\pm 1.96\operatorname{se}$ to $\hat b$ multiplies or divides the
        ratio by $e^{1.96 \times @se} = @factor$. That gives @lower to @upper. @reading
        """,
    )  # fmt: skip


@kind("Three tests of one rate", main=True, cases=["all three", "some", "none"])
def three_statistics(rng, reject):
    expected = rng.randint(40, 160) / 10
    y = rng.randint(2, 30)
    require(abs(y - expected) > 0.3 * expected)
    b = np.log(y / expected)
    gap = y - expected
    ratio, wald, score = 2 * (y * b - gap), y * b**2, gap**2 / expected
    statistics = np.array([ratio, wald, score])
    require(np.abs(statistics - 3.84).min() > 0.2)
    require(["none", "some", "some", "all three"][np.sum(statistics > 3.84)] == reject)
    reading = {
        "all three": "All three are above it, so each test rejects.",
        "some": "They fall on both sides of it. The curve is not a parabola, and we prefer the likelihood ratio.",
        "none": "All three are below it, so no test rejects.",
    }[reject]
    return Draft(
        locals(),
        given="y expected",
        statement=r"""
        At the national rate, a factory would expect @expected accidents in a year. It had @y. The count is
        Poisson with mean $@expected\,e^b$, so apart from a constant
        $$\ell(b) = @y\,b - @expected\,e^b .$$
        Test $H_0\colon b = 0$.
        """,
        questions=[
            Number("wald", "Find the Wald statistic for $b$, to two decimals.", wald, {
                "That is the estimate over its standard error. Square it.": np.sqrt(wald),
                "Wald's test takes the information at the estimate, not at the null value.": expected * b**2,
            }, within=0.02 + 0.01 * wald, marks=3),
            Number("score", "Find the score statistic, to two decimals.", score, {
                "The score test takes the information at the null value, not at the estimate.": gap**2 / y,
            }, within=0.02 + 0.01 * score),
            Number("ratio", "Find the likelihood ratio statistic, to two decimals.", ratio, {
                "That is the fall of the log-likelihood. Double it.": ratio / 2,
            }, within=0.03 + 0.015 * ratio),
            Choice("reject", "How many of the tests reject at the 5% level?", reject, dict.fromkeys(
                ["all three", "some", "none"], "One value is tested, so compare each statistic with 3.84."
            )),
        ],
        reference=CHI_SQUARE,
        solution=r"""
        **Differentiate.** The score is $\ell'(b) = @y - @expected\,e^b$, and the information is
        $j(b) = @expected\,e^b$. So $\hat b = \log(@y/@expected) = @b$.

        **Wald: work at the estimate.** There $j = @y$, so the statistic is
        $j\hat b^2 = @y \times @{b:(}^2 = @{wald:.2f}$.

        **Score: work at the null value.** There $\ell' = @gap$ and $j = @expected$, so the statistic is
        $@{gap:(}^2/@expected = @{score:.2f}$.

        **Likelihood ratio: compare the heights.**
        $$W = 2\{\ell(\hat b) - \ell(0)\} = 2\{@y \times @{b:(} - @y + @expected\} = @{ratio:.2f} .$$

        **Compare with 3.84,** the 5% point on one degree of freedom. @reading
        """,
    )  # fmt: skip


@kind("Terms of a censored regression")
def regression_terms(rng):
    a, b = rng.randint(55, 75) / 10, -rng.randint(4, 10) / 10
    x1, x2 = rng.permutation([1, 2, 3])[:2]
    eta1, eta2 = a + b * x1, a + b * x2
    mean1, mean2 = np.exp(eta1), np.exp(eta2)
    y1, y2 = round(mean1 * rng.uniform(0.4, 1.6)), round(mean2 * rng.uniform(0.8, 2))
    failure, running = -eta1 - y1 / mean1, -y2 / mean2
    median = np.exp(a) * np.log(2)
    return Draft(
        locals(),
        given="a b x1 x2 y1 y2",
        statement=r"""
        Under an extra load of $x$ tonnes, the life of a cable is exponential with mean
        $\beta = e^{a + bx}$ days. A large test gives $\hat a = @a$ and $\hat b = @b$. Work at these values.
        """,
        questions=[
            Number("failure", "A cable with $x = @x1$ broke after @y1 days. Find its term of the log-likelihood.", failure, {
                "That is log S. A failure contributes the log of the density.": -y1 / mean1,
                "The density has the factor 1/β, so log β comes with a minus sign.": eta1 - y1 / mean1,
            }),
            Number("running", "A cable with $x = @x2$ was still whole after @y2 days. Find its term.", running, {
                "That is log f. This cable did not break, so it contributes log S.": running - eta2,
                "That is S. Take its logarithm.": np.exp(running),
            }),
            Number("median", "Estimate the median life with no extra load, in days.", median, {
                "That is the mean. The median is log 2 times the mean.": np.exp(a),
            }),
        ],
        solution=r"""
        **A failure contributes** $\log f = -\log\beta - y/\beta$. At $x = @x1$ we have
        $\log\beta = @eta1$ and $\beta = @mean1$. The term is $-@eta1 - @y1/@mean1 = @failure$.

        **A censored life contributes** $\log S = -y/\beta$. At $x = @x2$ we have
        $\beta = e^{@eta2} = @mean2$. The term is $-@y2/@mean2 = @running$.

        **Predict at** $x = 0$. The median solves $e^{-y/\beta} = 1/2$, so it is
        $e^{@a}\log 2 = @median$ days. If no cable was tested without a load, this is an extrapolation,
        and it depends on the straight line for $\log\beta$.
        """,
    )  # fmt: skip


@kind("A sandwich standard error")
def sandwich_error(rng):
    n = 8
    y = rng.negative_binomial(2, 2 / (2 + rng.uniform(3, 9)), n)
    total = y.sum()
    require(total > 0 and total % 4 == 0)
    mean = total / n
    squares = np.sum((y - mean) ** 2)
    require(squares > 1.5 * total)
    j, k = n / mean, squares / mean**2
    model, sandwich = j**-0.5, np.sqrt(k) / j
    return Draft(
        locals(),
        given="y",
        statement=r"""
        A shop counts its complaints in @n independent weeks:

        @y.

        It fits a Poisson distribution with mean $\lambda$, but doubts that model.
        """,
        questions=[
            Number("model", r"Find the standard error of $\hat\lambda$ from the information.", model, {
                "That is the standard deviation of one count. We want that of their mean.": np.sqrt(mean),
            }),
            Number("sandwich", "Find its sandwich standard error.", sandwich, {
                "That is the sandwich variance. Take its square root.": sandwich**2,
                "The sandwich has j on both sides: the variance is K over j squared.": np.sqrt(k / j),
            }, marks=3),
        ],
        solution=r"""
        **Find the score of one week.** Its term is $y\log\lambda - \lambda$ plus a constant, with score
        $(y - \lambda)/\lambda$. The scores add up to zero at $\hat\lambda = \bar y = @mean$.

        **The information** is $j = \sum y_i/\hat\lambda^2 = @n/@mean = @j$. So the model's standard error
        is $1/\sqrt j = @model$.

        **Square the scores, and add.** Since $\sum (y_i - \bar y)^2 = @squares$, we have
        $K = @squares/@mean^2 = @k$. The sandwich standard error is
        $$\frac{\sqrt K}{j} = \frac{\sqrt{@k}}{@j} = @sandwich .$$

        It is the larger, because these counts vary more than Poisson counts do. With only @n weeks it
        is itself rough.
        """,
    )  # fmt: skip


@kind("Is there an estimate?", cases=["finite", "plus infinity", "minus infinity"])
def spot_separation(rng, slope):
    x = np.sort(rng.choice(np.arange(10, 50, 2), 12, replace=False))
    cut = rng.randint(4, 9)
    cracked = (np.arange(12) >= cut).astype(int)
    if slope == "finite":
        cracked[[cut - rng.randint(1, 3), cut + rng.randint(2)]] = 1, 0
    if slope == "minus infinity" or (slope == "finite" and rng.rand() < 0.5):
        cracked = 1 - cracked
    yes, no = x[cracked == 1], x[cracked == 0]
    yes_low, yes_high, no_low, no_high = yes.min(), yes.max(), no.min(), no.max()
    reading = {
        "finite": "The ranges overlap, so no cut separates the results. A very steep curve would make some result almost impossible. The likelihood has a peak at a finite slope.",
        "plus infinity": "Every cracked tile lies to the right of every whole one. A curve that rises more steeply in the gap makes each result more probable, so the slope runs to plus infinity.",
        "minus infinity": "Every cracked tile lies to the left of every whole one. A curve that falls more steeply in the gap makes each result more probable, so the slope runs to minus infinity.",
    }[slope]

    def figure(ax):
        ax.plot(x, cracked, "ko")
        ax.set(xlabel="minutes in the oven, x", ylim=(-0.3, 1.3))
        ax.set_yticks([0, 1], ["whole (0)", "cracked (1)"])

    return Draft(
        locals(),
        given="x cracked",
        statement=r"""
        Twelve tiles were baked for different times. We model the probability $p$ that a tile cracks by
        $\log\{p/(1 - p)\} = a + bx$.
        """,
        figure=figure,
        alt="Tiles cracked at the times @yes. They stayed whole at the times @no.",
        questions=[
            Choice("slope", "Where does the slope $b$ go as we climb the likelihood?", slope, {
                "finite": "A finite slope needs overlap. Look for a cut that has all the cracked tiles on one side.",
                "plus infinity": "That needs every cracked tile to the right of every whole one.",
                "minus infinity": "That needs every cracked tile to the left of every whole one.",
            }),
        ],
        solution="""
        **Compare the two ranges.** The cracked tiles run from @yes_low to @yes_high minutes, and the
        whole ones from @no_low to @no_high.

        **Imagine a steeper curve.** @reading
        """,
    )  # fmt: skip
