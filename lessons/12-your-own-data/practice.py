"""Practice for lesson 12: from the design to the likelihood, the tail, and what to report."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table

DESIGNS = ["only censored", "only truncated", "censored and truncated"]


@kind("From a story to a likelihood", cases=DESIGNS, main=True)
def contribution(rng, design):
    scale = rng.randint(8, 20)
    t, low, high = np.sort(rng.choice(np.arange(scale // 2, 3 * scale // 2), 3, replace=False))
    s_t, s_low, s_high = np.exp(-((np.array([t, low, high]) / scale) ** 2))
    hazard = 2 * high / scale**2
    density = hazard * s_high
    late = f"The register began when this pipe was {t} years old, and lists only the pipes that were still sound at that time."
    new = "The register follows every pipe from the day that it was laid."
    start = new if design == "only censored" else late
    if design == "only truncated":
        end, seen = f"This one burst at the age of exactly {high}.", density
        recorded = r"The age is exact, so it contributes the density $f = hS$. The hazard is $2 \times @high/@scale^2 = @hazard$ and $S(@high) = @s_high$, so $f(@high) = @density$."
        slips = {"An exact value contributes its density, not the chance of surviving.": s_high}
    elif rng.randint(2):
        end, seen = (
            f"This one was still sound at the age of {high}, when the register closed.",
            s_high,
        )
        recorded = "We know only that its life is over @high, so it is censored on the right. The chance of that is $S(@high) = @s_high$."
        slips = {
            "The pipe has not burst. It contributes a chance of survival, not a density.": density
        }
    else:
        end, seen = (
            f"This one was sound at the age of {low}, and was found burst at its next inspection, at {high}.",
            s_low - s_high,
        )
        recorded = "We know only that it burst between two ages, so it is censored in an interval. The chance of that is $S(@low) - S(@high) = @s_low - @s_high = @seen$."
        require(seen > 0.12)
        slips = {
            "The pipe burst at some time between the inspections. Use the chance of that interval, not a density.": density
        }
    if design == "only censored":
        value, entry = (
            seen,
            "Every pipe could enter the register, so there is no truncation and nothing to divide by.",
        )
    else:
        value, entry = (
            seen / s_t,
            "It is listed only because it lasted @t years, so it is truncated there. We divide by $S(@t) = @s_t$, which gives @value.",
        )
        slips = {message: each / s_t for message, each in slips.items()}
        slips["The pipe had to last @t years to be listed. Divide by the chance of that."] = seen
    history = f"{start} {end}"
    return Draft(
        locals(),
        given="scale history",
        statement=r"""
        A water company models the life of a pipe, in years, by a Weibull distribution with $S(x) = \exp\{-(x/@scale)^2\}$.
        Consider one pipe in its register. @history
        """,
        questions=[
            Choice("design", "How is this pipe's life observed?", design, dict.fromkeys(
                DESIGNS, "Ask two things. Is the life known exactly, or only by bounds? Could an earlier burst have kept the pipe out of the register?"
            )),
            Number("contribution", "Find the factor that it contributes to the likelihood. Do not take the logarithm.", value, slips, marks=2 if design == "only censored" else 3),
        ],
        solution="""
        **What was recorded?** @recorded

        **What did it take to be recorded?** @entry

        The same two questions give the likelihood of any unit. No program can answer them from the numbers alone.
        """,
    )  # fmt: skip


@kind("A power law for the tail")
def power_law(rng):
    t, k, years = rng.choice([5, 10, 20]), rng.randint(5, 8), rng.randint(8, 21)
    losses = np.sort(np.ceil(t * (1 + rng.pareto(1.7, k))))
    level = t * rng.choice([4, 5, 8])
    logs = np.log(losses / t)
    total = logs.sum()
    shape = k / total
    require(1.1 < shape < 2.2 and losses.max() < 15 * t)
    se, share, yearly = shape / np.sqrt(k), (t / level) ** shape, k / years
    rate = yearly * share
    period = 1 / rate
    working = table({"loss $x$": losses, r"$\log(x/@t)$": logs})
    return Draft(
        locals(),
        given="t years losses level",
        statement=r"""
        In @years years, a region had @k floods that each cost more than @t million. In millions, they cost

        @losses.

        Above the threshold, use a power law: $1 - F^*(x) = (@t/x)^\gamma$.
        """,
        questions=[
            Number("shape", r"Find the maximum likelihood estimate $\hat\gamma$.", shape, {
                "Divide each loss by the threshold before you take its logarithm.": k / np.log(losses).sum(),
                "That is the mean of the logarithms. The shape is one over it.": 1 / shape,
                "Use the natural logarithm (ln on a calculator), not base 10.": shape * np.log(10),
            }, marks=3),
            Number("period", "Estimate the return period of a flood that costs more than @level million, in years.", period, {
                "That is the yearly rate. The return period is one over it.": rate,
                "That is the number of floods between two such floods. Allow for how many come in a year.": 1 / share,
            }, within=0.025 * period, marks=3),
        ],
        solution=r"""
        **Take logarithms.** Under a power law, $\log(x/t)$ is exponential with rate $\gamma$.

        @working

        These add up to @total. So $\hat\gamma = @k/@total = @shape$, with the standard error $\hat\gamma/\sqrt{@k} = @{se:.2f}$.

        **Find the share that pass @level.** It is $(@t/@level)^{@shape} = @share$ of the floods above the threshold.

        **Turn it into time.** Such floods come at $@k/@years = @yearly$ a year. So the rate above @level is
        $@yearly \times @share = @rate$ a year, and the return period is $1/@rate = @period$ years.

        With only @k floods, the shape is known very roughly. A report must give an interval for the period too.
        """,
    )  # fmt: skip


REPORTS = ["the answer of one model", "the range over several models", "that no model fits"]


@kind("Decide what to report", cases=REPORTS)
def what_to_report(rng, report):
    families = rng.permutation(["gamma", "log-logistic", "lognormal", "Weibull"])
    passing = dict(zip(REPORTS, [1, rng.randint(2, 4), 0], strict=True))[report]
    passes = np.arange(4) < passing
    gaps = np.cumsum([0, *np.where(passes[1:], rng.uniform(0.2, 0.9, 3), rng.uniform(7, 15, 3))])
    aics = np.round(rng.uniform(400, 900) + gaps, 1)
    pvalues = np.round(np.where(passes, rng.uniform(0.2, 0.8, 4), rng.uniform(0.001, 0.012, 4)), 3)
    tails = {"Weibull": 1, "gamma": 1.1, "lognormal": 1.45, "log-logistic": 1.9}
    answers = np.round(
        rng.uniform(60, 200)
        * np.array([tails[each] for each in families])
        * rng.uniform(0.97, 1.03, 4)
    )
    best, lowest, first = str(families[0]), aics[0], answers[0]
    low, high = (f(answers[: max(passing, 1)]) for f in (np.min, np.max))
    reading = {
        REPORTS[
            0
        ]: "Only the @best passes, and it is well ahead on AIC too. Report its answer, @first, with an interval. The answers of rejected models do not belong in a range.",
        REPORTS[
            1
        ]: "The best @passing models pass, and their AICs are within 2 of each other, so the data cannot choose among them. Their answers run from @low to @high. Report that range, since no one model's interval includes this doubt.",
        REPORTS[
            2
        ]: "Every model is rejected, the winner too. Say so. Then plot the fits, to see where they fail and whether the 99% point lies there. A model for the tail alone may do better.",
    }[report]
    order = np.argsort(np.char.lower(families))
    families, aics, pvalues, answers = families[order], aics[order], pvalues[order], answers[order]
    shown = table({"family": families, "AIC": [f"{each:.1f}" for each in aics], "bootstrap p-value of the fit": [f"{each:.3f}" for each in pvalues], "99% point": answers})  # fmt: skip
    return Draft(
        locals(),
        given="families aics pvalues",
        statement="""
        A client wants the repair cost that only 1% of jobs exceed. You have fitted four families.

        @shown
        """,
        questions=[
            Choice("best", "Which family ranks first?", best, dict.fromkeys(families.tolist(), "The ranking is by AIC, and the lowest wins.")),
            Choice("report", "What should you report?", report, {
                REPORTS[0]: "One answer is enough only if one model passes its test and its rivals do not.",
                REPORTS[1]: "A range is for several models that pass their tests and have almost equal AICs.",
                REPORTS[2]: "A small p-value speaks against a model. Look for one above 0.05.",
            }, marks=2),
        ],
        solution="""
        **Rank.** The @best has the lowest AIC, @{lowest:.1f}. But a ranking always has a winner, even among bad models.

        **Check.** A model passes its test of fit if its p-value is above 0.05.

        **Answer under every model that survives.** @reading
        """,
    )  # fmt: skip


DOUBTS = {
    "the rivals agree with the interval": "That needs every rival's answer to lie inside the interval.",
    "the answer depends on the model": "That needs a rival's answer outside the interval. Compare them with its ends, not with the estimate.",
}


@kind("Report an answer with its interval", cases=list(DOUBTS))
def report_interval(rng, doubt):
    k, years, level = rng.randint(80, 160), rng.randint(9, 21), 50 * rng.randint(2, 9)
    share = round(rng.uniform(0.012, 0.04), 3)
    low, high = np.round(share * rng.uniform([0.42, 1.7], [0.55, 2.1]), 3)
    yearly = k / years
    period, shortest, longest = 1 / (yearly * np.array([share, high, low]))
    agree = doubt == "the rivals agree with the interval"
    far = period * rng.uniform(1.25, 1.5) if agree else longest * rng.uniform(1.5, 3)
    rivals = np.round([period * rng.uniform(0.85, 1.2), far], 1)
    near, far = rivals
    reading = (
        "Both lie inside the interval, so sampling error is the main uncertainty"
        if agree
        else "The second lies far outside the interval. An interval assumes its own family, so the choice of family is a further uncertainty"
    )
    return Draft(
        locals(),
        given="k years share low high rivals",
        statement="""
        An insurer had @k large claims in @years years. A power law, which is not rejected, says that a share @share of such
        claims exceed @level million, with a 95% interval from @low to @high. Treat the yearly number of large claims as known.
        Two rival families are not rejected either. They give return periods of @near and @far years for a claim of that size.
        """,
        questions=[
            Number("period", "Estimate the return period under the power law, in years.", period, {
                "That is the yearly rate. The return period is one over it.": 1 / period,
                "That is a number of claims. Allow for how many come in a year.": 1 / share,
            }),
            Number("upper", "Find the upper end of its 95% interval.", longest, {
                "That is the lower end. A larger share means a shorter wait, so the ends change places.": shortest,
                "That is a number of claims. Allow for how many come in a year.": 1 / low,
            }, marks=1),
            Choice("doubt", "What else should the report say?", doubt, DOUBTS),
        ],
        solution=r"""
        **Turn the share into time.** Large claims come at $@k/@years = @yearly$ a year. So the return period is
        $1/(@yearly \times @share) = @period$ years.

        **Do the same to each end.** The larger share gives the shorter wait, $1/(@yearly \times @high) = @shortest$. The smaller
        gives $1/(@yearly \times @low) = @longest$. The interval is not symmetric, so give its ends and not a $\pm$.

        **Compare the rivals,** at @near and @far years. @reading.

        **Report it, with few digits.** "A power law is not rejected. It puts a claim over @level million at once in
        @{period:.1f} years, with a 95% interval of @{shortest:.1f} to @{longest:.1f}. Two other families that fit give @near and @far years."
        """,
    )  # fmt: skip


@kind("Read a tail plot", cases=["too often", "about right", "too seldom"])
def read_tail(rng, expects):
    n, shape = 100 * rng.randint(6, 15), rng.uniform(1.3, 1.9)
    logs = rng.exponential(size=n)
    bend = {"too often": 0.4, "about right": 1, "too seldom": 2}[expects]
    losses = np.sort(np.exp(np.where(logs > 1.8, 1.8 + bend * (logs - 1.8), logs) / shape))
    fitted = 1 / np.log(losses).mean()
    shares = np.arange(n, 0, -1) / n
    level = losses[-10]
    expected = n * level**-fitted
    factors = (shares / losses**-fitted)[-60:]
    require(losses[-1] < 3000)
    require({"too often": expected > 30, "about right": np.all(np.abs(np.log(factors)) < [0.22] * 57 + [0.5] * 3), "too seldom": expected < 3}[expects])  # fmt: skip
    reading = {
        "too often": "The line passes well above the large losses, so the model expects too many of them. The many small losses have decided its slope. Raise the threshold and fit again.",
        "about right": "The points follow the line. The last two or three stray a little, since each rests on very few losses. The plot gives no reason to doubt the power law.",
        "too seldom": "The line passes well below the large losses, so the model expects too few of them. The many small losses have decided its slope. Raise the threshold and fit again.",
    }[expects]

    def figure(ax):
        ax.loglog(losses, shares, "o", markersize=3, label="data")
        ax.loglog(losses[[0, -1]], losses[[0, -1]] ** -fitted, "--", label="power law")
        ax.set(
            ylim=(0.3 / n, 1.5),
            xlabel="loss, in millions",
            ylabel="share of losses at least as large",
        )
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
        ax.legend(loc="upper right")

    return Draft(
        locals(),
        given="losses",
        statement="A power law was fitted to all @n losses above 1 million. Both axes of the figure are logarithmic.",
        figure=figure,
        alt="Points and a falling straight line. Ten losses reach @{level:.1f} million, where the line expects @{expected:.1f}.",
        questions=[
            Choice("expects", "How often does the model expect very large losses, compared with the data?", expects, {
                "too often": "That would put the line well above the points on the right.",
                "about right": "That would keep the points close to the line all the way.",
                "too seldom": "That would put the line well below the points on the right.",
            }),
        ],
        solution="""
        **Look where the question lies,** at the right-hand end. Most of the losses are in the top left corner, and a good fit there
        says little about the tail.

        **Read upward from one large loss.** Ten losses reach @{level:.1f} million. The line expects @{expected:.1f} of the @n to do so.
        On a logarithmic axis, a small gap can be a large factor.

        **Judge the run of points.** @reading
        """,
    )  # fmt: skip


def weibull_fit(time, running, entry):
    """The shape, scale and median, from ever finer grids: most draws are fitted only to be refused."""
    failures, low, high = time[~running], 0.5, 30
    for _ in range(4):
        shapes = np.geomspace(low, high, 40)
        powers = np.sum(time ** shapes[:, None] - entry ** shapes[:, None], axis=1) / len(failures)
        best = np.argmax(np.log(shapes / powers) + shapes * np.log(failures).mean())
        low, high = shapes[np.clip([best - 1, best + 1], 0, 39)]
    shape, scale = shapes[best], powers[best] ** (1 / shapes[best])
    return shape, scale, scale * np.log(2) ** (1 / shape)


@kind("From a file to an answer", needs_python=True)
def analyse_a_file(rng):
    lives = rng.weibull(2.5, 40) * rng.uniform(40, 70)
    entry = np.floor(rng.uniform(10, 55, 40))
    kept = np.flatnonzero(lives > entry)[:14]
    entry, lives = entry[kept], lives[kept]
    time = np.minimum(np.ceil(lives), entry + 24)
    running = lives > entry + 24
    n, failures = len(time), np.sum(~running)
    require(n == 14 and 8 <= failures <= 11)
    shape, scale, median = weibull_fit(time, running, entry)
    require(1.5 < shape < 10)
    wrong, uncensored = (
        weibull_fit(time, running, 0 * entry)[2],
        weibull_fit(time, running & False, entry)[2],
    )
    rows = "\n".join(
        f"{a:.0f},{b:.0f},{c:d}" for a, b, c in zip(entry, time, running.astype(int), strict=True)
    )
    return Draft(
        locals(),
        given="entry time running",
        statement='''
        A firm bought @n used machines and watched each for two years. Its file gives the age in months at which a machine was bought,
        and the age at which it failed or the watch ended. The last column is 1 if it was still running then. Fit a Weibull model to
        the life of a machine from new.

        ```
        text = """bought,age,running
        @rows"""
        ```
        ''',
        questions=[
            Number("failures", "How many lifetimes are known exactly?", failures, {
                "In this file, 1 marks a machine that had not failed.": n - failures,
            }, within=0),
            Number("median", "Estimate the median life, in months.", median, {
                "A machine had to last until it was bought to be in the file. Truncate each at that age.": wrong,
                "You treated the running machines as failures. They are censored.": uncensored,
            }),
        ],
        solution=r"""
        **Ask how the data were collected.** A machine that was still running is censored, which leaves @failures exact lifetimes. A
        machine that failed before it could be sold never reached the file, so each is truncated at the age when it was bought.

        **Tell the sample both things.**

        ```
        import numpy as np
        bought, age, running = np.loadtxt(text.splitlines(), delimiter=",", skiprows=1).T
        sample = ll.Sample(age, censored=running == 1, left_truncation=bought)
        fit = ll.fit(sample, "weibull")
        fit.quantile(0.5)
        ```

        **Answer.** The shape is @shape and the scale is @scale, so the median is $@scale\,(\log 2)^{1/@shape} = @median$ months.

        Without the truncation we would get @wrong. No test of fit and no ranking would warn us of that mistake.
        """,
    )  # fmt: skip
