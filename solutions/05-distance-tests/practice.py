"""Practice for lesson 5: the three distances, Stephens's table, and the bootstrap."""

import itertools

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table

STEPHENS = r"""
**Stephens's table** for the Kolmogorov-Smirnov statistic. Reject above the entry.

| case | adjusted statistic | 10% | 5% | 1% |
| all known | $(\sqrt n + 0.12 + 0.11/\sqrt n)\,D_n$ | 1.224 | 1.358 | 1.628 |
| normal | $(\sqrt n - 0.01 + 0.85/\sqrt n)\,D_n$ | 0.819 | 0.895 | 1.035 |
| exponential | $(D_n - 0.2/n)(\sqrt n + 0.26 + 0.5/\sqrt n)$ | 0.990 | 1.094 | 1.308 |
"""


def widest_gaps(x, scale):
    """The KS distance of each sorted row of ``x`` from an exponential model."""
    n = x.shape[-1]
    return np.abs((np.arange(n) + 0.5) / n - 1 + np.exp(-x / scale)).max(axis=-1) + 0.5 / n


@kind("Find the widest gap")
def widest_gap(rng):
    scale = rng.choice([10, 20, 25, 40, 50])
    x = np.ceil(rng.exponential(scale * rng.uniform(0.7, 1.4), 5))
    ordered = np.sort(x)
    require(len(set(x)) == 5)
    model, tops = 1 - np.exp(-ordered / scale), np.arange(1, 6) / 5
    above, below = tops - model, model - tops + 0.2
    plus, minus = above.max(), below.max()
    require(min(plus, minus) > 0.06 and abs(plus - minus) > 0.03)
    distance = max(plus, minus)
    at = ordered[np.maximum(above, below).argmax()]
    end = "top" if plus > minus else "foot"
    working = table({"$x_{(j)}$": ordered, "model $F$": model, "top of step, $j/5$": tops, "top minus $F$": above, "$F$ minus foot": below}, ".3f")  # fmt: skip
    return Draft(
        locals(),
        given="x scale",
        statement=r"""
        Five batteries lasted for these numbers of hours: @x. Before the test, the maker stated that
        their lives are exponential, with $F(x) = 1 - e^{-x/@scale}$.
        """,
        questions=[
            Number("plus", "Find $D^+$, the furthest that the ECDF rises above the model, to three decimals.", plus, {
                "You used the foot of each step. The ECDF is highest at the top, j/n.": plus - 0.2,
                "That is D⁻, the gap on the other side.": minus,
            }, within=0.006, marks=3),
            Number("minus", "Find $D^-$, the furthest that it falls below.", minus, {
                "You used the top of each step. Just before a value, the ECDF is (j − 1)/n.": minus - 0.2,
                "That is D⁺, the gap on the other side.": plus,
            }, within=0.006),
            Number("distance", "Find the Kolmogorov-Smirnov statistic $D_5$.", distance, {
                "Take the larger of the two gaps, not their sum.": plus + minus,
                "Take the larger of the two gaps.": min(plus, minus),
            }, within=0.006, marks=1),
        ],
        solution=r"""
        **Sort the values, and find the model at each.** At the $j$th value the ECDF steps from
        $(j-1)/5$ up to $j/5$. The widest gap must be at the top or the foot of a step.

        @working

        **Take the largest of each of the last two rows.** $D^+ = @{plus:.3f}$ and $D^- = @{minus:.3f}$.

        **Take the larger of the two.** $D_5 = @{distance:.3f}$, at the @end of the step at @at hours.

        A one-sided test would use just one of them. To ask whether the batteries die *sooner* than the
        maker says, use $D^+$, because short lives lift the ECDF above the model.
        """,
    )  # fmt: skip


@kind("A one-sided test", cases=list(itertools.product(["shorter", "longer"], ["yes", "no"])))
def one_sided_test(rng, case):
    way, reject = case
    n = rng.randint(40, 150)
    plus, minus = np.round(rng.uniform(0.25, 1.6, 2) / np.sqrt(n), 3)
    gap, other = (plus, minus) if way == "shorter" else (minus, plus)
    exponent = 2 * n * gap**2
    p = np.exp(-exponent)
    require(other < 0.9 / np.sqrt(n) and (0.008 < p < 0.04 if reject == "yes" else 0.065 < p < 0.4))
    side, sign = ("above", "+") if way == "shorter" else ("below", "-")
    verdict = "below 0.05, so we reject" if reject == "yes" else "above 0.05, so we do not reject"
    return Draft(
        locals(),
        given="n way plus minus",
        statement=r"""
        A contract states the distribution of delivery times, with all its parameters. Before seeing any
        data, you decide to test only whether the times are @way than it states. A sample of @n gives
        $D^+ = @plus$ and $D^- = @minus$. In a large sample, each of these has
        $P(\sqrt n\,D^{\pm} > z) \approx e^{-2z^2}$.
        """,
        questions=[
            Number("p", "Find the one-sided p-value.", p, {
                "You used the other side. Short times lift the ECDF above the model, and long times keep it below.": np.exp(-2 * n * other**2),
                "The factor of 2 in front belongs to the two-sided test.": 2 * p,
            }, within=0.035 * p),
            Choice("reject", "Do you reject the stated distribution at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "Reject when the p-value of the side that you chose is below 0.05."
            )),
        ],
        solution=r"""
        **Choose the side.** If the times are @way than stated, the ECDF runs @side the model. So we use
        $D^@sign = @gap$, and ignore the other gap.

        **Find the p-value.** With $z^2 = n\,(D^@sign)^2$,
        $$p \approx e^{-2 \times @n \times @gap^2} = e^{-@exponent} = @p .$$

        **Decide.** This is @verdict the stated distribution. The formula holds because the parameters and
        the side were both fixed before the data were seen.
        """,
    )  # fmt: skip


@kind("Add up the gaps")
def add_the_gaps(rng):
    z = np.sort(rng.choice(np.arange(3, 98), 4, replace=False)) / 100
    weights = np.array([1, 3, 5, 7])
    misses = z - weights / 8
    squares = np.sum(misses**2)
    cvm = 1 / 48 + squares
    require(cvm > 0.07)
    lower, upper = np.log(z), np.log(1 - z[::-1])
    terms = weights * (lower + upper)
    total = terms.sum()
    ad = -4 - total / 4
    first = table({"$z_j$": z, "$(2j-1)/8$": weights / 8, "difference": misses})
    second = table({"$2j-1$": weights, r"$\log z_j$": lower, r"$\log(1 - z_{5-j})$": upper, "their sum, times $2j-1$": terms}, ".3f")  # fmt: skip
    return Draft(
        locals(),
        given="z",
        statement=r"""
        At the four ordered values of a complete sample, a model's distribution function takes the values
        $z_j$ = @z. The short forms of the two statistics are
        $$\text{CvM} = \frac{1}{12n} + \sum_{j=1}^n \left(z_j - \frac{2j-1}{2n}\right)^2,$$
        $$A^2 = -n - \sum_{j=1}^n \frac{2j-1}{n}\left[\log z_j + \log(1 - z_{n+1-j})\right].$$
        """,
        questions=[
            Number("cvm", "Find the Cramér-von Mises statistic.", cvm, {
                "You left out the first term, 1/(12n).": squares,
                "Compare each value with the middle of its step, not with the top.": 1 / 48 + np.sum((z - (weights + 1) / 8) ** 2),
            }, marks=3),
            Number("ad", "Find the Anderson-Darling statistic, to two decimals.", ad, {
                "The second logarithm takes the values in reverse order.": -4 - np.sum(weights * np.log(z * (1 - z))) / 4,
                "You left out the first term, −n.": ad + 4,
            }, within=0.04, marks=4),
        ],
        solution=r"""
        **Cramér-von Mises** compares each $z_j$ with the middle of its step.

        @first

        The squares of the differences add up to @squares. So $\text{CvM} = 1/48 + @squares = @cvm$.

        **Anderson-Darling** pairs the smallest value with the largest, and so on inward.

        @second

        The last row adds up to @{total:.3f}. So $A^2 = -4 - (@{total:.3f})/4 = @{ad:.2f}$.

        The logarithms grow without limit as a value nears 0 or 1. That is how $A^2$ gives more weight to
        the tails.
        """,
    )  # fmt: skip


@kind(
    "Choose the right table",
    cases=list(itertools.product(["all known", "normal", "exponential"], ["yes", "no"])),
    main=True,
)
def stephens_table(rng, case):
    row, reject = case
    n = rng.randint(10, 60)
    root = np.sqrt(n)
    critical = {"all known": 1.358, "normal": 0.895, "exponential": 1.094}[row]
    distance = round(critical / root * rng.uniform(0.7, 1.3), 3)
    if row == "all known":
        family = rng.choice(
            ["exponential with mean 40", "normal with mean 40 and standard deviation 6"]
        )
        story = "A standard, written before any of them was measured, says that they are @family."
        adjusted = (root + 0.12 + 0.11 / root) * distance
        formula = r"(@root + 0.12 + 0.11/@root) \times @distance"
        why = "The whole distribution was named in advance, so we use the row for known parameters, whatever the family."
        other = "exponential" if "exponential" in family else "normal"
        slips = {"That row is for parameters estimated from the data. These were stated in advance.": {"exponential": 1.094, "normal": 0.895}[other]}  # fmt: skip
    else:
        if row == "normal":
            story = "An analyst fits a normal model, using their mean and standard deviation."
            adjusted = (root - 0.01 + 0.85 / root) * distance
            formula = r"(@root - 0.01 + 0.85/@root) \times @distance"
        else:
            story = "An analyst fits an exponential model, using their mean as its scale."
            adjusted = (distance - 0.2 / n) * (root + 0.26 + 0.5 / root)
            formula = r"(@distance - 0.2/@n)(@root + 0.26 + 0.5/@root)"
        why = "The model was fitted to these same values, which pulled it towards them. So we need the @row row. The row for known parameters would reject far too seldom."
        slips = {
            "That row is for parameters stated in advance. These were estimated from the data.": 1.358
        }
    require(adjusted > 1.04 * critical if reject == "yes" else adjusted < 0.96 * critical)
    verdict = "above it, so we reject the model" if reject == "yes" else "below it, so we do not reject the model. That does not show that it is true"  # fmt: skip
    return Draft(
        locals(),
        given="story n distance",
        statement="""
        A laboratory measures @n specimens. @story The widest gap between the ECDF and this model is
        $D_n = @distance$.
        """,
        reference=STEPHENS,
        questions=[
            Number("critical", "Which entry of Stephens's table is the 5% critical value?", critical, slips, within=0.006),
            Number("adjusted", "Find the adjusted statistic.", adjusted, {
                "That is the gap itself. Put it into the formula of your row.": distance,
            }),
            Choice("reject", "Do you reject the model at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "Reject if the adjusted statistic is above the entry. The row depends on where the parameters came from."
            )),
        ],
        solution=r"""
        **Ask where the parameters came from.** @why

        **Adjust for the sample size.** With $\sqrt{@n} = @root$,
        $$@formula = @adjusted .$$

        **Compare.** The 5% entry of that row is @critical. Our statistic is @verdict.
        """,
    )  # fmt: skip


@kind("A bootstrap p-value")
def bootstrap_pvalue(rng):
    n = rng.randint(12, 30)
    samples = np.sort(rng.exponential(size=(20, n)))
    observed, *distances = np.round(widest_gaps(samples, samples.mean(axis=1, keepdims=True)), 3)
    larger = np.sort([each for each in distances if each >= observed])
    b = len(larger)
    require(2 <= b <= 7)
    p = (b + 1) / 20
    error = np.sqrt(p * (1 - p) / 999)
    return Draft(
        locals(),
        given="observed distances",
        statement="""
        An exponential fit to @n values has the Kolmogorov-Smirnov distance @{observed:.3f}. To keep the
        work short, only 19 samples were drawn from the fit. The model was fitted again to each, and their
        distances were

        @{distances:.3f}.
        """,
        questions=[
            Number("p", "Find the bootstrap p-value.", p, {
                "Count the original sample among the rest: add 1 above and below the line.": b / 19,
                "You counted the smaller distances. It is the large ones that speak against a model.": (20 - b) / 20,
            }, within=0.004),
            Number("error", "If 999 resamples gave that same p-value, what would its Monte Carlo standard error be?", error, {
                "That is the variance. Take its square root.": error**2,
                "Divide by the number of resamples, not by the size of the sample.": np.sqrt(p * (1 - p) / n),
            }, marks=1),
        ],
        solution=r"""
        **Count the distances that are at least @{observed:.3f}.** They are @{larger:.3f}, so $b = @b$.

        **Count the original sample too.** If the model is true, it is one more sample like the others:
        $$p = \frac{b + 1}{B + 1} = \frac{@b + 1}{19 + 1} = @p .$$
        A true model often leaves a gap as wide as ours, so we do not reject it.

        **The Monte Carlo error** is that of a proportion. With $B = 999$ it would be
        $\sqrt{@p\,(1 - @p)/999} = @error$. More resamples make the p-value steadier. They tell us nothing
        new about the population.
        """,
    )  # fmt: skip


@kind("Read a bootstrap", cases=["yes", "no"])
def read_bootstrap(rng, reject):
    n = rng.randint(20, 50)
    samples = np.sort(rng.exponential(size=(1000, n)))
    refitted, kept = (
        widest_gaps(samples, samples.mean(axis=1, keepdims=True)),
        widest_gaps(samples, 1),
    )
    observed = round(
        np.quantile(
            refitted, rng.uniform(0.99, 0.995) if reject == "yes" else rng.uniform(0.4, 0.72)
        ),
        3,
    )
    p, wrong_p = np.mean(refitted >= observed), np.mean(kept >= observed)
    right, wrong = rng.permutation(["A", "B"]).tolist()
    curves = dict(sorted({right: refitted, wrong: kept}.items()))
    beyond_a, beyond_b = (np.mean(distances >= observed) for distances in curves.values())
    ways = {right: "its own exponential fit", wrong: "the fit to the original data"}
    way_a, way_b = ways["A"], ways["B"]
    verdict = "That is below 5%, so we reject the model" if reject == "yes" else "That is far above 5%, so we do not reject the model"  # fmt: skip

    def figure(ax):
        edges = observed + np.arange(-30, 60) * 0.06 / np.sqrt(n)
        for (name, distances), dashes in zip(curves.items(), ["-", "--"], strict=True):
            ax.hist(distances, edges, histtype="step", linewidth=1.8, linestyle=dashes, label=name)
        ax.axvline(observed, color="k", linestyle=":", label="original data")
        ax.set(
            xlim=(0.2 / np.sqrt(n), 2 / np.sqrt(n)),
            xlabel="Kolmogorov-Smirnov distance",
            ylabel="samples",
        )
        ax.legend(loc="upper right")

    return Draft(
        locals(),
        given="curves observed",
        statement="""
        An exponential model was fitted to @n values, and 1,000 samples were drawn from the fit. Histogram
        A measures each sample's distance from @way_a. Histogram B measures its distance from @way_b.
        """,
        figure=figure,
        alt="Two histograms and the original distance. Beyond it lie @{beyond_a:.0%} of histogram A and @{beyond_b:.0%} of histogram B.",
        questions=[
            Choice("histogram", "Which histogram gives a valid p-value?", right, dict.fromkeys(
                "AB", "The original data were measured from their own fit. Each resample must get the same advantage."
            )),
            Choice("reject", "Do you reject the exponential model at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "The p-value is the share of the refitted samples that lie to the right of the original distance."
            )),
        ],
        solution="""
        **Treat each resample as the data were treated.** The model was tuned to the original data, which made
        their distance small. Only histogram @right tunes it to each resample too, so that is the one to use.
        You can see the effect: it lies to the left of the other.

        **Read the area to the right of the dotted line.** It is about @{p:.0%} of histogram @right. @verdict.

        Histogram @wrong would have given about @{wrong_p:.0%}. A p-value that ignores the estimation is
        too large, and so it protects the model.
        """,
    )  # fmt: skip
