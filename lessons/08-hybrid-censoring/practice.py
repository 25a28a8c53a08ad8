"""Practice for lesson 8: stopping rules, their likelihood, missing information, and TTT plots."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table

# The order of the two failures and the two times in each of the six cases.
CASES = ["kr12", "k1r2", "k12r", "1kr2", "1k2r", "12kr"]


@kind("When does the test stop?", cases=CASES)
def stopping_time(rng, order):
    lives = np.sort(rng.choice(np.arange(3, 90), 10, replace=False))
    k, r = rng.randint(3, 6), rng.randint(6, 9)
    y_k, y_r = lives[k - 1], lives[r - 1]
    t1, t2 = np.sort(5 * rng.choice(np.arange(2, 18), 2, replace=False))
    times = {"k": y_k, "r": y_r, "1": t1, "2": t2}
    require("".join(sorted(times, key=times.get)) == order and t1 not in lives and t2 not in lives)
    aim = max(y_r, t1)
    capped = min(aim, t2)
    stop = max(y_k, capped)
    m = np.sum(lives <= stop)
    left = 10 - m
    word, formula, simple, other = [
        ("I", r"\min", min(y_r, t1), max(y_r, t1)),
        ("II", r"\max", max(y_r, t1), min(y_r, t1)),
    ][rng.randint(2)]
    reasons = {
        y_k: "That is failure number k. It stops the test only if it comes after the deadline T₂.",
        y_r: "That is failure number r. It stops the test only if it comes between T₁ and T₂.",
        t1: "The test stops at T₁ only if r failures have come by then.",
        t2: "The test stops at T₂ only if it then has at least k failures, but not yet r.",
    }
    shown = table({"failure": range(1, 11), "hours": lives})
    return Draft(
        locals(),
        given="lives k r t1 t2 word",
        statement="""
        Ten lamps would fail at these times if they were all left on.

        @shown

        The test follows the unified hybrid scheme. It aims for $r = @r$ failures, runs until $T_1 = @t1$ at
        least, and gives up at $T_2 = @t2$, but it never stops with fewer than $k = @k$ failures.
        """,
        questions=[
            Number("stop", "When does the test stop?", stop, {
                message: time for time, message in reasons.items() if time != stop
            }, within=0, marks=3),
            Number("censored", "How many lamps are censored?", left, {
                **({"That is the number that failed.": m} if m != left else {}),
                **({"The failure that stops the test is seen, so it is not censored.": left + 1} if stop in lives and left + 1 != m else {}),
            }, within=0),
            Number("hybrid", "When would a hybrid @word test stop, with $r = @r$ and $T = @t1$?", simple, {
                "Hybrid I stops at the earlier of the two, and hybrid II at the later.": other,
            }, within=0),
        ],
        solution=r"""
        **Find the two failures that matter.** $Y_k = Y_{@k} = @y_k$ and $Y_r = Y_{@r} = @y_r$.

        **Work from the inside out.** Wait for the aim and for $T_1$: $\max(@y_r, @t1) = @aim$. Keep the deadline:
        $\min(@aim, @t2) = @capped$. Insist on $k$ failures: $\max(@y_k, @capped) = @stop$. So the test stops at
        $s = @stop$.

        **Count.** By then $m = @m$ lamps have failed. That leaves $10 - @m = @left$ censored at @stop.

        **Hybrid @word** uses only one count and one time. It stops at $@formula(Y_r, T) = @formula(@y_r, @t1) = @simple$.
        """,
    )  # fmt: skip


@kind("Estimate a rate from a life test", cases=["time", "count"], main=True)
def life_test(rng, stopped_by):
    n, r = rng.randint(10, 21), rng.randint(5, 8)
    lives = np.sort(np.ceil(rng.exponential(rng.uniform(60, 200), n)))
    limit = 10 * round(lives[r - 1] * rng.uniform(0.6, 1.5) / 10)
    require(limit not in lives and (limit < lives[r - 1]) == (stopped_by == "time"))
    stop = min(limit, lives[r - 1])
    failures = lives[lives <= stop]
    m = len(failures)
    require(3 <= m <= r and n != 2 * m)
    left, seen = n - m, failures.sum()
    total = seen + left * stop
    rate = m / total
    se, missing = rate / np.sqrt(m), left / n
    why = "Only @m failures came, so the clock stopped the test" if m < r else "Failure number @r came in time, and stopped the test"  # fmt: skip
    other = limit if m == r else failures[-1]
    return Draft(
        locals(),
        given="n r limit failures",
        statement="""
        A laboratory starts @n fans together. It will stop at failure number @r or after @limit hours, whichever
        comes first. It sees failures at these times, and no others:

        @failures.

        Take the lifetimes to be exponential.
        """,
        questions=[
            Number("total", r"Find the total time on test, $\tau$.", total, {
                "The fans that did not fail were running too. Add their time.": seen,
                "You gave the survivors the wrong time. Work out when this test stopped.": seen + left * other,
            }),
            Number("rate", "Estimate the failure rate per hour.", rate, {
                "Divide the number of failures by τ, not the number of fans.": n / total,
                "That is the mean life. The rate is one over it.": 1 / rate,
            }, marks=1),
            Number("se", "Find its standard error.", se, {
                "Only failures bring information. Use their number under the root.": rate / np.sqrt(n),
            }, marks=1),
            Number("missing", "What share of the complete information about the rate is missing?", missing, {
                "That is the share that was observed.": 1 - missing,
            }, marks=1),
        ],
        solution=r"""
        **Find the stop.** @why at $s = @stop$. The other @left fans are censored there.

        **Add up the running time.** The failures ran for @seen hours in all, so
        $\tau = @seen + @left \times @stop = @total$.

        **Maximise.** Whatever the scheme, $\ell(\lambda) = m\log\lambda - \lambda\tau$. So
        $$\hat\lambda = \frac{@m}{@total} = @rate, \qquad \text{se} = \frac{@rate}{\sqrt{@m}} = @se .$$

        **Split the information.** A complete test would give $@n/\lambda^2$, and we have $@m/\lambda^2$. The
        missing share is $@left/@n = @missing$, the share of fans that did not fail.
        """,
    )  # fmt: skip


@kind("Plan a life test")
def plan_a_test(rng):
    n, mean = 10 * rng.randint(4, 21), 100 * rng.randint(4, 21)
    stop = 50 * round(mean * rng.uniform(0.15, 0.55) / 50)
    kept = 1 - np.exp(-stop / mean)
    lost, failures = 1 - kept, n * kept
    relative = 1 / np.sqrt(failures)
    factor = rng.choice([1.1, 1.2, 1.25])
    needed = 1 / factor**2
    longer = -mean * np.log(1 - needed)
    return Draft(
        locals(),
        given="n mean stop factor",
        statement="""
        You plan a Type I test of @n relays, to stop after @stop hours. From past tests you expect exponential
        lifetimes with a mean of @mean hours.
        """,
        questions=[
            Number("kept", "What share of the complete information about the rate do you expect to keep?", kept, {
                "That is the share that goes missing.": lost,
                "The missing information is subtracted, not added.": 1 + lost,
            }, marks=1),
            Number("relative", "What standard error do you expect, as a fraction of the rate?", relative, {
                "That is for a complete test. Use the expected number of failures.": 1 / np.sqrt(n),
                "Take the square root of the share too.": 1 / (kept * np.sqrt(n)),
            }),
            Number("hours", "How long must the test run for its standard error to be @factor times that of a complete test?", longer, {
                "The standard error goes with one over the root of the information, so square the factor.": -mean * np.log(1 - 1 / factor),
                "You set S equal to the share. It is the share that fails, F, that must reach it.": -mean * np.log(needed),
            }, marks=3),
        ],
        solution=r"""
        **Subtract what is missing.** A relay outlives the test with probability $S(s) = e^{-@stop/@mean} = @lost$.
        The exponential has no memory, so each survivor hides as much information as a new unit holds. For one unit,
        $$I_{\text{observed}} = \frac{1}{\lambda^2} - \frac{@lost}{\lambda^2} = \frac{@kept}{\lambda^2}.$$

        **Turn information into a standard error.** We expect $@n \times @kept = @failures$ failures. So
        $\text{se}/\lambda = 1/\sqrt{@failures} = @relative$.

        **Work backwards.** Censoring multiplies the standard error by $1/\sqrt{F(s)}$. For a factor of @factor we
        need $F(s) = 1/@factor^2 = @needed$. That takes $s = -@mean\log(1 - @needed) = @longer$ hours.
        """,
    )  # fmt: skip


@kind(
    "Read a total time on test plot",
    cases=["rises", "stays constant", "falls", "falls, then rises"],
)
def read_ttt(rng, hazard):
    n = rng.randint(90, 150)
    if hazard == "falls, then rises":
        lives = np.minimum(2.5 * rng.weibull(0.45, n), rng.weibull(7, n))
    else:
        lives = rng.weibull({"rises": 2.2, "stays constant": 1, "falls": 0.55}[hazard], n)
    lives = np.sort(lives)
    shares = np.arange(1, n + 1) / n
    curve = (np.cumsum(lives) + (n - n * shares) * lives) / lives.sum()
    gaps = curve - shares
    early, late = np.interp([0.2, 0.7], shares, curve)
    require({
        "rises": early > 0.4 and late > 0.85,
        "stays constant": np.abs(gaps).max() < 0.055,
        "falls": early < 0.08 and late < 0.5,
        "falls, then rises": early < 0.1 and late > 0.9,
    }[hazard])  # fmt: skip
    reading = {
        "rises": "The curve is steep at first and then flattens, so it bows above the diagonal. Failures take less and less running time: the units wear out.",
        "stays constant": "The curve keeps close to the diagonal. Each failure takes about the same running time, so age makes no visible difference.",
        "falls": "The curve is flat at first and then steep, so it sags below the diagonal. Failures take more and more running time: the weak units go first.",
        "falls, then rises": "The curve is flat, then steep, then flat again, and it crosses the diagonal from below. Weak units fail early, a quiet time follows, and then the rest wear out. This is a bathtub hazard.",
    }[hazard]

    def figure(ax):
        ax.plot([0, 1], [0, 1], color="0.4", linestyle="--", linewidth=1.3)
        ax.plot([0, *shares], [0, *curve])
        ax.set(xlabel="share of the units that have failed", ylabel="scaled total time on test")

    return Draft(
        locals(),
        given="lives",
        statement="The figure is the scaled total time on test plot of @n lifetimes.",
        figure=figure,
        alt="A curve from corner to corner. It has reached @{early:.2f} when 20% have failed, and @{late:.2f} when 70% have.",
        questions=[
            Choice("hazard", "What does the hazard do as the units age?", hazard, {
                "rises": "A rising hazard would bow the whole curve above the diagonal.",
                "stays constant": "A constant hazard would keep the curve close to the diagonal.",
                "falls": "A falling hazard would keep the whole curve below the diagonal.",
                "falls, then rises": "A bathtub hazard would take the curve well below the diagonal and then well above it.",
            }),
        ],
        solution="""
        **The slope is one over the hazard.** Each step of the curve is the running time that it took to produce
        one more failure. Where the curve is steep, the hazard is low.

        **Take two readings.** The first 20% of the failures took @{early:.0%} of all the running time, and the first
        70% took @{late:.0%}. A constant hazard would give about 20% and 70%.

        **Read the shape.** @reading
        """,
    )  # fmt: skip
