"""Practice for lesson 6: expected counts, classes, degrees of freedom, and residuals."""

import itertools

import numpy as np
from scipy import special

from likelab.practice.authoring import CHI_SQUARE, Choice, Draft, Number, kind, require, table


def pearson(observed, expected):
    return (observed - expected) ** 2 / expected


def decide(statistic, df, reject):
    """The last step of a solution, for a statistic that is clearly on one side."""
    critical = special.chdtri(df, 0.05)
    require(critical + 1.5 < statistic < 25 if reject == "yes" else 1 < statistic < critical - 1)
    verdict = "above it, so we reject" if reject == "yes" else "below it, so we do not reject"
    return f"The 5% point is {critical:.2f}. Our statistic is {verdict} the model."


def rejection(reject):
    message = "Reject when X² is above the 5% point for your degrees of freedom."
    return Choice(
        "reject",
        "Do you reject the model at the 5% level?",
        reject,
        dict.fromkeys(["yes", "no"], message),
    )


@kind("Pearson's statistic under truncation", cases=["yes", "no"], main=True)
def pearson_statistic(rng, reject):
    unit = rng.choice([50, 100, 200, 500])
    edges = unit * np.cumsum([1, rng.randint(1, 3), rng.randint(2, 4), rng.randint(3, 5)])
    t, first = edges[:2]
    scale, n = unit * rng.randint(4, 7), 10 * rng.randint(6, 13)
    tails = np.exp(-(edges - t) / scale)
    chances = -np.diff([*tails, 0])
    expected = n * chances
    require(expected.min() > 6)
    observed = rng.multinomial(n, rng.dirichlet(60 * chances))
    require(observed.min() > 0)
    terms = pearson(observed, expected)
    statistic, lowest = terms.sum(), expected[0]
    decision = decide(statistic, 3, reject)
    classes = [*(f"{a} to {b}" for a, b in itertools.pairwise(edges)), f"over {edges[-1]}"]
    shown = table({"claim": classes, "number": observed})
    working = table(
        {
            "class": classes,
            "$O$": observed,
            "$p$": chances,
            "$E = np$": expected,
            "$(O - E)^2/E$": terms,
        }
    )
    return Draft(
        locals(),
        given="edges observed scale",
        statement=r"""
        An insurer set its prices last year on the belief that losses are exponential with scale @scale.
        Losses up to @t are never claimed. This year's @n claims were:

        @shown
        """,
        reference=CHI_SQUARE,
        questions=[
            Number("expected", "How many claims does the model expect in the first class?", lowest, {
                "You forgot the truncation. Divide by S(@t), so that the expected counts add up to @n.": lowest * np.exp(-t / scale),
                "That is the probability of the class. Multiply it by the number of claims.": chances[0],
            }),
            Number("statistic", "Find Pearson's $X^2$.", statistic, {
                "Divide each squared difference by the expected count, not the observed one.": pearson(expected, observed).sum(),
                "You left out the last class. The classes must cover the whole range.": terms[:-1].sum(),
            }, within=0.05 + 0.02 * statistic, marks=4),
            Number("df", "How many degrees of freedom does it have?", 3, {
                "The scale was stated in advance, so it costs no degree of freedom.": 2,
                "The last count is fixed by the others, so subtract one.": 4,
            }, within=0),
            rejection(reject),
        ],
        solution=r"""
        **Correct the model.** A claim is a loss above @t, so $1 - F^*(x) = e^{-(x - @t)/@scale}$. At the four
        edges this is @tails. The probability of a class is the drop from one edge to the next.

        @working

        **Check, and add.** The expected counts add up to @n, as they must. The last row adds up to
        $X^2 = @statistic$.

        **Count the degrees of freedom.** There are 4 classes, and nothing was estimated from these claims.
        So $\nu = 4 - 1 - 0 = 3$.

        **Decide.** @decision
        """,
    )  # fmt: skip


@kind("Test a Poisson model", cases=["yes", "no"])
def poisson_test(rng, reject):
    n, level = 10 * rng.randint(6, 16), rng.uniform(0.7, 1.6)
    counts = np.bincount(
        rng.poisson(level * (rng.gamma(2, 0.5, n) if reject == "yes" else np.ones(n)))
    )
    values = np.arange(len(counts))
    total = values @ counts
    mean = total / n
    tails = n * special.pdtrc(values, mean)  # the expected count above each value
    last = np.sum(tails >= 5)
    require(3 <= last < values[-1] <= 7 and tails[last - 1] > 5.5 and tails[last] < 4.5)
    expected = -np.diff([n, *tails[:last], 0])
    require(expected.min() > 5.5)
    observed = np.array([*counts[:last], counts[last:].sum()])
    require(observed.min() > 0)
    terms = pearson(observed, expected)
    statistic, k = terms.sum(), last + 1
    df, too_few = k - 2, tails[last]
    decision = decide(statistic, df, reject)
    shown = table({"accidents": values, "weeks": counts})
    working = table(
        {
            "class": [*range(last), f"{last} or more"],
            "$O$": observed,
            "$E$": expected,
            "$(O - E)^2/E$": terms,
        }
    )
    return Draft(
        locals(),
        given="counts",
        statement=r"""
        A town counted its road accidents in each of @n weeks.

        @shown

        Test a Poisson model, $P(X = x) = \lambda^x e^{-\lambda}/x!$. Make the last class open, and start it
        as late as you can while every class expects at least 5 weeks.
        """,
        reference=CHI_SQUARE,
        questions=[
            Number("mean", r"Estimate $\lambda$.", mean, {
                "You averaged the numbers of weeks. Divide all the accidents by all the weeks.": counts.mean(),
            }, marks=1),
            Number("df", "How many degrees of freedom does the test have?", df, {
                "You have one too many. Merge the small classes, and subtract one for the total and one for the estimate.": df + 1,
                "You have one too few. The rule is about expected counts, and only one parameter was estimated.": df - 1,
            }, within=0, marks=3),
            Number("statistic", "Find Pearson's $X^2$.", statistic, {
                "The last class is open. Its expected count is what the other classes leave of @n.": terms[:-1].sum() + pearson(observed[-1], tails[last - 1] - too_few),
            }, within=0.12 + 0.04 * statistic, marks=4),
            rejection(reject),
        ],
        solution=r"""
        **Estimate the mean.** There were @total accidents in @n weeks, so $\hat\lambda = @mean$.

        **Find the expected counts.** The first is $@n\,e^{-@mean}$. Multiply by $\hat\lambda/x$ to get from
        $x - 1$ to $x$. A last class of "@k or more" would expect only @{too_few:.1f} weeks, so it must start at
        @last. It expects what the other classes leave of @n.

        @working

        **Add the last row.** $X^2 = @statistic$.

        **Count the degrees of freedom.** There are @k classes and one estimate, so $\nu = @k - 1 - 1 = @df$.

        **Decide.** @decision
        """,
    )  # fmt: skip


@kind("Minimum chi-square", cases=["A", "B", "C"])
def minimum_chi_square(rng, best):
    n, edge = 10 * rng.randint(6, 16), 10 * rng.randint(2, 9)
    scales = np.round(edge * rng.uniform(0.9, 1.3) * np.array([1, 1.25, 1.55]))
    tails = np.exp(-np.outer(1 / scales, [0, edge, 2 * edge, np.inf]))
    expected = np.round(-n * np.diff(tails), 1)
    observed = rng.multinomial(n, -np.diff(tails["ABC".index(best)]))
    require(observed.min() > 0)
    terms = pearson(observed, expected)
    statistics = terms.sum(axis=1)
    require("ABC"[statistics.argmin()] == best and np.sort(statistics)[1] > statistics.min() + 0.5)
    first, scale = statistics[0], scales[statistics.argmin()]
    require(first > 0.5)
    classes = [f"0 to {edge}", f"{edge} to {2 * edge}", f"over {2 * edge}"]
    shown = table({
        "minutes": classes,
        "observed": observed,
        **{f"expected under {name}, scale {each:.0f}": row for name, each, row in zip("ABC", scales, expected, strict=True)},
    })  # fmt: skip
    working = table({"$(O - E)^2/E$": [*classes, "$X^2$"], **dict(zip("ABC", np.column_stack([terms, statistics]), strict=True))}, ".3f")  # fmt: skip
    return Draft(
        locals(),
        given="observed expected",
        statement="""
        The lengths of @n meetings are known only as counts. Three exponential models, A, B and C, have been
        tried in a search for the scale.

        @shown
        """,
        questions=[
            Number("statistic", "Find Pearson's $X^2$ for model A.", first, {
                "Divide each squared difference by the expected count, not the observed one.": pearson(expected[0], observed).sum(),
                "Divide each squared difference by its expected count.": np.sum((observed - expected[0]) ** 2),
            }),
            Choice("best", "Which of the three does minimum chi-square estimation prefer?", best, dict.fromkeys(
                "ABC", "Find X² for each model, and take the smallest."
            ), marks=3),
            Number("df", "When the search has found the minimum, how many degrees of freedom does that $X^2$ have?", 1, {
                "The scale was chosen to suit these counts, which costs one more.": 2,
            }, within=0),
        ],
        solution=r"""
        **Treat $X^2$ as a function of the scale.** The observed counts stay the same, and the expected ones change.

        @working

        **Take the smallest.** Model @best, with scale @scale, is the best of the three. A finer search would go
        on near that scale.

        **Count the degrees of freedom.** There are 3 classes, and one parameter was estimated from their counts.
        So $\nu = 3 - 1 - 1 = 1$.
        """,
    )  # fmt: skip


@kind("Choose the classes", cases=["exponential", "Weibull"])
def equal_classes(rng, family):
    n, scale = rng.randint(26, 50), 10 * rng.randint(4, 30)
    k = n // 5
    each, j = n / k, rng.randint(1, 4)
    place = ["first", "second", "third"][j - 1]
    shape = 1 if family == "exponential" else rng.choice([0.5, 1.5, 2, 2.5])
    d, model = (1, "e^{-x/@scale}") if shape == 1 else (2, r"\exp\{-(x/@scale)^{@shape}\}")
    power = "" if shape == 1 else "^{1/@shape}"
    edge = scale * (-np.log(1 - j / k)) ** (1 / shape)
    df, most = k - 1 - d, k - 1
    return Draft(
        locals(),
        given="n scale place shape" if d == 2 else "n scale place",
        statement=r"""
        The @family family was fitted to @n individual lifetimes, and the fit is $S(x) = @model$. You want a
        chi-square test with equiprobable classes, as many as possible, each expecting at least 5 values.
        """,
        questions=[
            Number("classes", "How many classes do you make?", k, {
                "With so many, each class would expect fewer than 5 values.": k + 1,
            }, within=0),
            Number("edge", "Find the upper edge of the @place class.", edge, {
                "You set S equal to @j/@k. It is F that must reach that value.": scale * (-np.log(j / k)) ** (1 / shape),
            }),
            Number("df", "How many degrees of freedom does the usual rule give?", df, {
                "Subtract one more for each estimated parameter.": most,
                **({"The Weibull has two estimated parameters.": df + 1} if d == 2 else {}),
            }, within=0),
        ],
        solution=r"""
        **Count the classes.** Each expects $n/k$ values. The largest $k$ that keeps this at 5 or more is
        @k, which gives @each.

        **Put the edges at the model's quantiles.** The @place edge has $F = @j/@k$, so
        $$c_{@j} = @scale\,\{-\log(1 - @j/@k)\}@power = @edge .$$

        **Count the degrees of freedom.** $\nu = k - 1 - d = @k - 1 - @d = @df$.

        That rule is for estimates made from the class counts. Ours came from the individual values, so the
        true distribution lies between chi-square on @df and on @most degrees of freedom. The usual rule
        rejects a little too often.
        """,
    )  # fmt: skip


@kind("Read the residuals", cases=["more spread out", "no clear difference", "less spread out"])
def read_residuals(rng, spread):
    n, k = 20 * rng.randint(10, 20), rng.randint(6, 9)
    x = rng.normal(
        0, {"more spread out": 1.35, "no clear difference": 1, "less spread out": 0.72}[spread], n
    )
    observed = np.bincount((k * special.ndtr(x)).astype(int).clip(max=k - 1), minlength=k)
    residuals = (observed - n / k) / np.sqrt(n / k)
    first, last = residuals[[0, -1]]
    sign = {"more spread out": 1, "no clear difference": 0, "less spread out": -1}[spread]
    if sign:
        require(
            min(sign * first, sign * last) > 2.6
            and np.sum(residuals**2) > 25
            and np.all(sign * residuals[2:-2] < -0.5)
        )
    else:
        require(
            np.abs(residuals).max() < 1.5
            and np.sum(residuals**2) < k
            and first * last < 0
            and np.sum(residuals[1:] * residuals[:-1] < 0) >= 3
        )
    statistic = np.sum(residuals**2)
    reading = {
        "more spread out": "The bars form a U. There are too many values at both ends, and too few in the middle. The data are more spread out than the model.",
        "no clear difference": "All the bars are inside the dotted lines, and their signs change with no pattern. That is how a true model looks.",
        "less spread out": "The bars form a hill. There are too few values at both ends, and too many in the middle. The data are less spread out than the model.",
    }[spread]

    def figure(ax):
        ax.bar(np.arange(1, k + 1), residuals)
        ax.axhline(0, color="k", linewidth=1)
        ax.hlines([-2, 2], 0.4, k + 0.6, color="0.3", linestyle=":")
        reach = max(4, 1.1 * np.abs(residuals).max())
        ax.set(ylim=(-reach, reach), xticks=np.arange(1, k + 1), ylabel="Pearson residual")
        ax.set_xlabel("class, from the lightest parcels to the heaviest")

    return Draft(
        locals(),
        given="observed",
        statement=r"""
        The weights of @n parcels were counted in @k classes and compared with a model. The figure shows the
        Pearson residuals, $(O - E)/\sqrt{E}$.
        """,
        figure=figure,
        alt="A bar for each class. From left to right the residuals are @{residuals:.1f}.",
        questions=[
            Choice("spread", "How do the data compare with the model?", spread, {
                "more spread out": "More spread would put extra parcels in both end classes, and so large positive bars there.",
                "no clear difference": "Under a true model few bars pass ±2, and their signs show no pattern.",
                "less spread out": "Less spread would leave both end classes short of parcels, with large negative bars there.",
            }),
        ],
        solution=r"""
        **Read the signs.** A bar above zero is a class with more parcels than the model expects.

        **Read the sizes.** Under a true model a residual is roughly standard normal, so few pass the dotted
        lines at $\pm 2$. The two end bars here are @{first:.1f} and @{last:.1f}.

        **Look for a pattern.** @reading

        The squares of the bars add up to $X^2 = @{statistic:.1f}$. That number says whether the model fails, and
        the figure says where.
        """,
    )  # fmt: skip
