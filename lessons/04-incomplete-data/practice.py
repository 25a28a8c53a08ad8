"""Practice for lesson 4: truncated, censored and grouped data, Kaplan-Meier, and the plots."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table


@kind("A deductible and a limit", main=True)
def deductible_and_limit(rng):
    t = rng.choice([100, 200, 250, 300])
    u = t + 100 * rng.randint(6, 13)
    losses = np.sort(t + 10 * np.ceil(rng.exponential(0.08 * (u - t), rng.randint(7, 10))))
    exact = losses[losses < u]
    n, m = len(losses), len(exact)
    censored = n - m
    require(2 <= censored <= 3)
    excesses = exact - t
    seen, room = excesses.sum(), u - t
    total = seen + censored * room
    scale = total / m
    se = scale / np.sqrt(m)
    x = t + 100 * rng.randint(2, 6)
    corrected = 1 - np.exp(-(x - t) / scale)
    return Draft(
        locals(),
        given="t u exact censored x",
        statement=r"""
        An insurer never hears of losses below @t. Of a loss above @u, its file says only that it was
        above @u. The file holds @n losses. Of these, @censored were above @u, and the others were

        @exact.

        Take all losses, reported or not, to be exponential with $S(x) = e^{-x/\beta}$.
        """,
        questions=[
            Number("scale", r"Find the maximum likelihood estimate $\hat\beta$.", scale, {
                "You forgot the truncation. Each loss counts only its excess over @t.": (total + n * t) / m,
                "You treated the censored losses as exact. Divide by the number of exact values.": total / n,
                "You left the censored losses out. Each adds its known excess to the total.": seen / m,
            }, marks=4),
            Number("se", "Find its standard error.", se, {
                "Only exact values bring information. Use their number under the root.": scale / np.sqrt(n),
            }, marks=1),
            Number("share", "Estimate $F^*(@x)$, the share of reported losses that are at most @x.", corrected, {
                "That is F, the share of all losses. Correct it for the truncation.": 1 - np.exp(-x / scale),
                "You subtracted F(t), but did not divide by 1 − F(t).": corrected * np.exp(-t / scale),
                "That is the share above @x.": 1 - corrected,
            }),
        ],
        solution=r"""
        **Write each loss's contribution.** The sample is truncated at $t = @t$ and censored at $u = @u$.
        An exact loss gives $f(x)/S(t)$, and a censored one gives $S(u)/S(t)$. For the exponential, both
        depend only on the excess over $t$.

        **Add up the excesses.** The $m = @m$ exact ones give $@{excesses:+} = @seen$. Each censored
        loss adds $@u - @t = @room$. The total is $\tau = @seen + @censored \times @room = @total$, and
        $$\ell(\beta) = -@m\log\beta - \frac{@total}{\beta}.$$

        **Maximise.** Every loss counts in the total, but only the exact ones count in the divisor:
        $$\hat\beta = \frac{@total}{@m} = @scale, \qquad \text{se} = \frac{@scale}{\sqrt{@m}} = @se .$$

        **Correct the model.**
        $$F^*(@x) = \frac{F(@x) - F(@t)}{1 - F(@t)} = 1 - e^{-(@x - @t)/@scale} = @corrected .$$
        """,
    )  # fmt: skip


@kind("The Kaplan-Meier estimate")
def kaplan_meier(rng):
    n = rng.randint(9, 12)
    weeks, censored = rng.randint(2, 22, n), rng.uniform(size=n) < 0.4
    order = np.lexsort([censored, weeks])
    weeks, censored = weeks[order], censored[order]
    steps = np.unique(weeks[~censored])[:4]
    require(len(steps) == 4 and weeks[-1] > steps[-1] + 1)
    ties = np.intersect1d(steps, weeks[censored])
    require(len(ties) == 1 and steps[-1] + 1 not in weeks)
    tie, week = ties[0], steps[-1] + 1
    at_risk = np.sum(weeks >= steps[:, None], axis=1)
    relapses = np.sum(weeks[~censored] == steps[:, None], axis=1)
    curve = np.cumprod(1 - relapses / at_risk)
    survival, followed = curve[-1], np.sum(weeks >= tie)
    record = [f"{each}{'+' * int(lost)}" for each, lost in zip(weeks, censored, strict=True)]
    factors = [f"{r - m}/{r}" for r, m in zip(at_risk, relapses, strict=True)]
    working = table({"week $y_j$": steps, "at risk $r_j$": at_risk, "relapses $m_j$": relapses, "$1 - m_j/r_j$": factors, "product so far": curve})  # fmt: skip
    return Draft(
        locals(),
        given="record tie week",
        statement="""
        These are the weeks to relapse of @n patients. A plus sign marks a patient who was still well
        when last seen.

        @record
        """,
        questions=[
            Number("at_risk", "How many patients are at risk in week @tie?", followed, {
                "A patient who is censored in week @tie counts as at risk in that week.": followed - np.sum(censored & (weeks == tie)),
                "Those who relapse or leave in week @tie were at risk in it. Count them too.": np.sum(weeks > tie),
            }, within=0),
            Number("survival", "Find the Kaplan-Meier estimate of the chance of no relapse by week @week.", survival, {
                "You counted the censored patients as relapses. They only leave the group at risk.": np.mean(weeks > week),
                "You kept the censored patients at risk after they had left.": 1 - relapses.sum() / n,
                "That is the chance of a relapse. You want the product itself.": 1 - survival,
            }, marks=4),
        ],
        solution=r"""
        **Count who is at risk.** A patient is at risk in a week if the record is that week or later,
        with or without a plus sign. For week @tie there are @followed such records.

        **Go from one relapse to the next.** A censored time makes no step. It only shrinks the group
        for the steps that follow.

        @working

        **Multiply.** To be well in week @week, a patient must get past all four steps. So
        $S_n(@week) = @survival$.
        """,
    )  # fmt: skip


@kind("Counts in classes")
def grouped_counts(rng):
    edges = rng.choice([2, 5, 10]) * np.cumsum(
        [1, rng.randint(1, 3), rng.randint(3, 5), rng.randint(5, 9)]
    )
    t, low, high, last = edges
    scale = round(last * rng.uniform(0.3, 0.6))
    tails = np.exp(-edges / scale)
    counts = rng.multinomial(rng.randint(50, 140), -np.diff([*tails, 0]) / tails[0])
    n, count, width = counts.sum(), counts[1], high - low
    height = count / (n * width)
    at_t, at_low, at_high, _ = tails
    probability = (at_low - at_high) / at_t
    term = count * np.log(probability)
    classes = [f"{t} to {low}", f"{low} to {high}", f"{high} to {last}", f"over {last}"]
    shown = table({"minutes late": classes, "trains": counts})
    return Draft(
        locals(),
        given="edges counts scale",
        statement=r"""
        A railway records a delay only if it is over @t minutes, and publishes the delays in classes.

        @shown

        Consider the exponential model $S(x) = e^{-x/@scale}$ for all delays, and the class from @low to
        @high minutes.
        """,
        questions=[
            Number("height", "Find the height of its bar in a histogram of the recorded delays, on the density scale.", height, {
                "That is the share of the delays. Divide it by the width of the class.": count / n,
                "Divide by the number of delays too, so that areas are shares.": count / width,
            }, marks=1),
            Number("probability", "Find its probability under the corrected model.", probability, {
                "That is its share of all delays. Divide by the chance that a delay is recorded.": at_low - at_high,
                "That is F* at the upper edge. Subtract F* at the lower edge.": 1 - at_high / at_t,
            }, marks=3),
            Number("term", "Find what the class adds to the log-likelihood.", term, {
                "That is the term of one train. The class holds @count.": np.log(probability),
                "Use the corrected probability.": count * np.log(at_low - at_high),
            }, marks=1),
        ],
        solution=r"""
        **The area of a bar is a share.** The class holds @count of the @n delays, and it is @width
        minutes wide. So its height is $@count/(@n \times @width) = @height$.

        **Find the model's probability.** The survival function is @at_t at the truncation point @t. At
        the edges of the class it is @at_low and @at_high. Only delays over @t could be recorded, so
        $$F^*(@high) - F^*(@low) = \frac{@at_low - @at_high}{@at_t} = @probability .$$

        **Each train in the class contributes that probability.** Together they add
        $@count\log @probability = @term$ to the log-likelihood.
        """,
    )  # fmt: skip


@kind("Place a point on the three plots")
def plot_points(rng):
    n, t = rng.randint(5, 9), rng.choice([10, 20, 50])
    x = np.sort(t + np.ceil(rng.exponential(t * rng.uniform(1.5, 4), n)))
    require(len(set(x)) == n)
    scale, j = round(x.mean() - t), rng.randint(2, n)
    value, position, step = x[j - 1], j / (n + 1), j / n
    model = 1 - np.exp(-(value - t) / scale)
    gap = step - model
    quantile = t - scale * np.log(1 - position)
    side = "above" if value > quantile else "below"
    return Draft(
        locals(),
        given="x t scale value",
        statement=r"""
        These @n repair bills come from a list that leaves out all bills up to @t:

        @x.

        The fitted model is exponential with scale @scale, so $F^*(x) = 1 - e^{-(x - @t)/@scale}$. Consider
        the bill of @value.
        """,
        questions=[
            Number("gap", "The difference plot shows $D(x) = F_n(x) - F^*(x)$, the ECDF minus the model. Find $D(@value)$, to three decimals.", gap, {
                "The sign is wrong. D is the ECDF minus the model.": -gap,
                "The ECDF at a value counts that value too.": gap - 1 / n,
                "The difference plot uses the ECDF, j/n, and not the plotting position.": position - model,
            }, within=0.006),
            Number("position", "Find its plotting position for the P-P plot.", position, {
                "That is j/n. The plotting position divides by n + 1.": step,
            }, marks=1),
            Number("quantile", "Find the model's quantile that the Q-Q plot pairs with it.", quantile, {
                "That is the excess over @t. Add the truncation point.": quantile - t,
                "Use the plotting position j/(n + 1), not j/n.": t - scale * np.log(1 - step),
            }),
        ],
        solution=r"""
        **Find its rank.** The bill of @value is number $j = @j$ of $n = @n$.

        **The difference plot** compares the ECDF, $@j/@n = @step$, with the model,
        $F^*(@value) = @model$. So $D(@value) = @{gap:.3f}$.

        **The P-P plot** sets that same @model against the place where it would fall on average under a
        true model, $p_j = @j/(@n + 1) = @position$.

        **The Q-Q plot** asks where the model reaches that probability. Solving $F^*(x) = p_j$ gives
        $$x = @t - @scale\log(1 - @position) = @quantile .$$
        The observed bill is @side this.
        """,
    )  # fmt: skip


@kind("Read a Q-Q plot", cases=["heavier", "about the same", "lighter"])
def read_qq(rng, tail):
    n = rng.randint(80, 140)
    x = np.sort(rng.weibull({"heavier": 0.62, "about the same": 1, "lighter": 2}[tail], n))
    x *= rng.uniform(200, 900)
    quantiles = -x.mean() * np.log(1 - np.arange(1, n + 1) / (n + 1))
    ratios = x[-6:] / quantiles[-6:]
    require({
        "heavier": ratios.min() > 1.3 and ratios.max() < 2.2,
        "about the same": np.abs(x - quantiles).max() < 0.07 * quantiles[-1],
        "lighter": ratios.max() < 0.72,
    }[tail])  # fmt: skip
    largest, expected = x[-1], quantiles[-1]
    reading = {
        "heavier": "The points bend upward, away from the line. The large losses are larger than the model expects, so the data have the heavier tail. An insurer who used this model would be surprised by large losses.",
        "about the same": "The points follow the line to its end, with only the small wobble that any sample has. The plot gives no reason to doubt the model's tail.",
        "lighter": "The points bend over and end far below the line. The large losses are smaller than the model expects, so the data have the lighter tail.",
    }[tail]

    def figure(ax):
        ax.axline((0, 0), slope=1, color="0.4", linestyle="--", linewidth=1.3)
        ax.plot(quantiles, x, "o", markersize=4)
        ax.set(xlim=(0, 1.08 * expected), ylim=(0, 1.08 * max(largest, expected)))
        ax.set(xlabel="quantile of the fitted exponential", ylabel="observed loss")

    return Draft(
        locals(),
        given="x",
        statement="The figure is a Q-Q plot of @n losses against an exponential fit. On the dashed line, the two are equal.",
        figure=figure,
        alt="A Q-Q plot. Its last point is a loss of @{largest:.0f}, against a quantile of @{expected:.0f}.",
        questions=[
            Choice("tail", "How does the right tail of the data compare with the model's?", tail, {
                "heavier": "A heavier tail would put the largest losses well above the line. Check which axis holds the data.",
                "about the same": "Look at the last few points. A matching tail would keep them near the line.",
                "lighter": "A lighter tail would put the largest losses well below the line. Check which axis holds the data.",
            }),
        ],
        solution="""
        **Read the axes first.** The model runs across and the data run up. A point above the line is a
        loss that is larger than the model expects for its rank.

        **Go to the right-hand end,** where the tail is. The largest loss is about @{largest:.0f}, and the
        model puts it near @{expected:.0f}. One point proves little, so look at its neighbours too.

        **Judge the run of points.** @reading

        A P-P plot would tell us less here, because it squeezes the whole tail into one corner.
        """,
    )  # fmt: skip
