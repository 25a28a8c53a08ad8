"""Practice for lesson 2: Newton's step and its safeguards, optimisers, and two intervals."""

import itertools

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table


@kind("Take a Newton step", main=True)
def newton_step(rng):
    n = rng.randint(5, 30)
    start = rng.choice([0.02, 0.025, 0.04, 0.05, 0.1, 0.2, 0.25])
    total = round(n / start * rng.choice([rng.uniform(0.35, 0.7), rng.uniform(1.3, 1.6)]))
    score, information = n / start - total, n / start**2
    step = score / information
    rate = start + step
    log_information = start * total
    log_score = n - log_information
    log_step = log_score / log_information
    log_rate = start * np.exp(log_step)
    estimate = n / total
    way = "up" if score > 0 else "down"
    return Draft(
        locals(),
        given="n total start",
        statement=r"""
        A sample of @n exponential lifetimes has a total of @total hours, so
        $\ell(\lambda) = @n\log\lambda - @total\,\lambda$. Start the Newton-Raphson method at
        $\lambda_0 = @start$, with no safeguard.
        """,
        questions=[
            Number("score", r"Find the score $\ell'(\lambda_0)$.", score, {
                "The sign is wrong. Differentiate ℓ itself, not −ℓ.": -score,
            }, marks=1),
            Number("rate", r"Find the next point, $\lambda_1$.", rate, {
                "You stepped downhill. The information j is minus the second derivative, so add score / j.": start - step,
                "That is the step. Add it to the start.": step,
                "That is the maximum itself. One step does not reach it.": estimate,
            }),
            Number("log_rate", r"Start again, and take one step in $\psi = \log\lambda$. Which rate does it reach?", log_rate, {
                "That is ψ. The rate is e to that power.": np.log(log_rate),
                "You added a step in ψ to the rate. Add it to log λ, and then go back to λ.": start + log_step,
            }, marks=3),
        ],
        solution=r"""
        **Find the slope and the curvature at the start.**
        $$\ell'(\lambda_0) = \frac{@n}{@start} - @total = @score, \qquad j(\lambda_0) = \frac{@n}{@start^2} = @information .$$
        The sign of the score says that the rate must go @way.

        **Move to the vertex of the parabola.**
        $$\lambda_1 = \lambda_0 + \frac{\ell'(\lambda_0)}{j(\lambda_0)} = @start + \frac{@score}{@information} = @rate .$$

        **Now use the logarithm.** Here $\ell(\psi) = @n\,\psi - @total\,e^\psi$, and $e^{\psi_0} = @start$. So
        $$\ell'(\psi_0) = @n - @log_information = @log_score, \qquad j(\psi_0) = @total \times @start = @log_information .$$
        The step in $\psi$ is $@log_score/@log_information = @log_step$. To add it to $\psi$ is to
        multiply the rate:
        $$@start \times e^{@log_step} = @log_rate .$$

        The two routes take different steps, but they lead to the same maximum,
        $\hat\lambda = @n/@total = @estimate$.
        """,
    )  # fmt: skip


NEXT = {
    "stop: it has converged": "That needs a step of less than 0.01 standard errors. The step's own size depends on the unit.",
    "take another step": "The loop goes on only if the step is at least 0.01 standard errors, and it has steps left.",
    "stop: it has not converged": "That is for a loop that has used all its steps, while the next is still at least 0.01 standard errors.",
}


@kind("Decide when to stop", cases=list(NEXT))
def when_to_stop(rng, action):
    converged, going, _ = NEXT
    typical = rng.choice([0.002, 20]) * rng.uniform(1, 3)
    wanted = rng.uniform(0.002, 0.006) if action == converged else rng.uniform(0.05, 0.9)
    information = float(f"{typical**-2:.2g}")
    score = float(f"{rng.choice([-1, 1]) * wanted / typical:.2g}")
    require(abs(score) >= 1e-4)
    limit = rng.choice([20, 25, 50])
    taken = rng.randint(3, 9) if action in (converged, going) else limit
    step, se = score / information, information**-0.5
    length = abs(step)
    size = length / se
    reading = {
        converged: "This is below 0.01, so the method has converged. More steps would change nothing that the data can tell us.",
        going: "This is above 0.01, and only @taken of the @limit steps are used. So the loop takes another.",
    }.get(action, "This is above 0.01, but all @limit steps are used. The loop must stop and report that it has not converged. Do not use its last value as an estimate.")  # fmt: skip
    return Draft(
        locals(),
        given="score information taken limit",
        statement=r"""
        A Newton-Raphson loop has converged when its next step would be less than 0.01 standard errors. It may take at
        most @limit steps. After @taken steps, the score is @score and the information is $j = @information$.
        """,
        questions=[
            Number("size", "How long is the next step, in standard errors? Ignore its sign.", size, {
                "That is the step in the parameter's own unit. Divide it by the standard error.": length,
                "The standard error is one over the square root of j, not one over j.": abs(score),
            }),
            Choice("action", "What should the loop do?", action, NEXT),
        ],
        solution=r"""
        **Find the step.** It is $\ell'/j = @score/@information = @step$. We cannot yet call that small or large, because
        it would change with the parameter's unit. So would the score.

        **Measure it in standard errors.** One standard error is $1/\sqrt{@information} = @se$, so the step is
        $@length/@se = @size$ of them. This number is the same in every unit.

        **Decide.** @reading
        """,
    )  # fmt: skip


@kind("Rescue a bad start", cases=[1, 2])
def halve_the_step(rng, halvings):
    n = rng.randint(4, 13)
    start = rng.choice([0.1, 0.2, 0.25, 0.4, 0.5])
    total = round(n / start * rng.uniform(1.8, 4.8))
    score, information = n / start - total, n / start**2
    step = score / information
    tried = start + step / 2 ** np.arange(halvings + 1)
    require(np.abs(tried).min() > 0.02 * start)
    height = n * np.log(start) - start * total
    heights = [n * np.log(each) - each * total if each > 0 else -np.inf for each in tried]
    require(max(heights[:-1]) < height - 0.4 < heights[-1] - 0.8)
    full, rate = tried[0], tried[-1]
    trials = table({
        "halvings": range(halvings + 1),
        "rate": tried,
        r"$\ell$": [f"{each:.2f}" if each > -np.inf else "no model" for each in heights],
        "accept?": ["no"] * halvings + ["yes"],
    })  # fmt: skip
    slips = {
        "You halved once too often. Stop at the first step that does no harm.": (start + rate) / 2
    }
    if tried[-2] > 0:
        slips["That rate is positive, but its log-likelihood is lower than at the start."] = tried[
            -2
        ]
    return Draft(
        locals(),
        given="n total start",
        statement=r"""
        The log-likelihood of an exponential rate is $\ell(\lambda) = @n\log\lambda - @total\,\lambda$.
        Someone starts the Newton-Raphson method at $\lambda_0 = @start$. The safeguard halves the
        step until the new rate is positive and $\ell$ has not fallen.
        """,
        questions=[
            Number("full", "Where does the full step land?", full, {
                "That is the step. Add it to the start.": step,
                "You stepped the wrong way. The score is negative, so the rate must fall.": start - step,
            }, within=0.005 * abs(step) + 0.01 * abs(full), marks=3),
            Number("rate", "Which rate does the safeguard accept?", rate, slips, within=0.006 * start + 0.01 * rate, marks=1 + halvings),
        ],
        solution=r"""
        **Find the full step.** The score is $@n/@start - @total = @score$, and the information is
        $@n/@start^2 = @information$. The step is their ratio, @step, so it lands at @full.

        **Note the height to beat.** At the start,
        $\ell = @n\log @start - @total \times @start = @{height:.2f}$.

        **Halve until the step does no harm.** Each try starts from @start again.

        @trials

        The safeguard accepts $\lambda_1 = @rate$. The direction was right all along. The step was too
        long because the curve is almost straight this far to the right of its peak.
        """,
    )  # fmt: skip


@kind("Check an optimiser's result", cases=["yes", "no"])
def check_optimiser(rng, is_top):
    n, scale = rng.randint(15, 80), rng.uniform(20, 90)
    point = round(scale, 1) if is_top == "yes" else 5 * round(scale * rng.uniform(0.6, 0.8) / 5)
    bound = 5 * rng.randint(20, 40) if is_top == "yes" else point
    delta = max(1, round(point / 15))
    points = point + delta * np.array([-1, 0, 1])
    values = np.round(n * (np.log(points) + scale / points), 3)
    left, middle, right = values
    bend = round(left - 2 * middle + right, 3)
    information = bend / delta**2
    shown = table({r"$\beta$": points, r"$-\ell(\beta)$": values}, ".3f")
    reading = {
        "yes": "The middle value of $-\\ell$ is the lowest of the three, and the point is well inside the bounds. So it is a maximum of $\\ell$, and its standard error is $1/\\sqrt{j} = @se$.",
        "no": "The values of $-\\ell$ are still falling as we pass @point, so $\\ell$ is still rising. The optimiser stopped only because it met our upper bound. Raise the bound and run it again. A report of success does not prove a maximum.",
    }[is_top]
    se = 1 / np.sqrt(information)
    return Draft(
        locals(),
        given="points values",
        statement=r"""
        An optimiser minimises $-\ell(\beta)$ between the bounds 1 and @bound. It reports success, at
        $\beta = @point$. To check it, you compute three values.

        @shown
        """,
        questions=[
            Number("information", "Estimate the observed information $j(@point)$ from them.", information, {
                "The table holds −ℓ, so the sign has been changed already.": -information,
                **({"Divide by the square of the step.": bend / delta} if delta > 1 else {}),
                "The step is the distance from the middle point to a neighbour, not from end to end.": information / 4,
            }),
            Choice("maximum", "Has the optimiser found the maximum of the likelihood?", is_top, {
                "yes": "Compare the three values, and compare the point with the bounds.",
                "no": "The table holds −ℓ. At a maximum of ℓ, the middle value is the lowest.",
            }),
        ],
        solution=r"""
        **Take the second difference.** The step is $\delta = @delta$. The information is $-\ell''$, and
        the table already holds $-\ell$, so
        $$j \approx \frac{@{left:.3f} - 2 \times @{middle:.3f} + @{right:.3f}}{@delta^2} = \frac{@bend}{@delta^2} = @information .$$
        This is a small difference of large numbers, so every decimal in the table is needed.

        **Look at the slope as well.** @reading
        """,
    )  # fmt: skip


@kind("Wald and profile intervals", cases=["yes", "no"], main=True)
def two_intervals(rng, inside):
    n = rng.randint(8, 26)
    total = round(rng.gamma(n, rng.uniform(10, 60)))
    rate = n / total
    claim = float(f"{rate * np.exp(rng.uniform(-0.8, 0.7)):.2g}")
    se = rate / np.sqrt(n)
    low, high = rate - 1.96 * se, rate + 1.96 * se
    log_ratio, expected = np.log(rate / claim), claim * total
    drop = n * log_ratio - n + expected
    W = 2 * drop
    require(1 < W < 3.2 if inside == "yes" else 4.6 < W < 10)
    side = "below" if inside == "yes" else "above"
    where = "inside" if inside == "yes" else "outside"
    return Draft(
        locals(),
        given="n total claim",
        statement=r"""
        A fleet's pumps failed @n times in @total days of running. The times between failures are
        exponential, so $\ell(\lambda) = @n\log\lambda - @total\,\lambda$. The maker claims a rate of
        @claim per day. At the 95% level, $z = 1.96$ and $z^2 = 3.84$.
        """,
        questions=[
            Number("upper", r"Find the upper end of the 95% Wald interval for $\lambda$.", high, {
                "You added one standard error. The 95% interval adds 1.96 of them.": rate + se,
                "That is the lower end.": low,
            }, marks=3),
            Number("W", "Find the likelihood ratio statistic $W(@claim)$, to two decimals.", W, {
                "That is the drop in log-likelihood. W is twice the drop.": drop,
                "Subtract the claim's log-likelihood from the top, so that W is positive.": -W,
            }, within=0.06, marks=3),
            Choice("inside", "Is the claim inside the 95% profile interval?", inside, dict.fromkeys(
                ["yes", "no"], "The profile interval holds exactly the rates whose W is at most 3.84."
            )),
        ],
        solution=r"""
        **The estimate and its standard error.** $\hat\lambda = @n/@total = @rate$, and
        $\text{se} = \hat\lambda/\sqrt{@n} = @se$.

        **Wald's interval** is $@rate \pm 1.96 \times @se$, which runs from @low to @high.

        **How far below the top is the claim?** Since $@total\,\hat\lambda = @n$,
        $$\ell(\hat\lambda) - \ell(@claim) = @n\log\frac{@rate}{@claim} - @n + @expected = @{drop:.3f}.$$
        Twice this is $W = @{W:.2f}$.

        **Decide.** $W$ is @side 3.84, so the claim is @where the profile interval. We did not need the
        ends of the interval to know that. One value of $W$ was enough.
        """,
    )  # fmt: skip


@kind("Read two intervals from a curve", cases=list(itertools.product(["yes", "no"], repeat=2)))
def read_intervals(rng, case):
    in_profile, in_wald = case
    n, estimate = rng.randint(3, 7), rng.uniform(0.2, 0.9)
    claim = round(estimate * rng.uniform(0.1, 2.9), 2)
    ratio = claim / estimate
    drop, parabola = n * (ratio - 1 - np.log(ratio)), n * (ratio - 1) ** 2 / 2
    for each, answer in (drop, in_profile), (parabola, in_wald):
        require(0.4 < each < 1.6 if answer == "yes" else 2.35 < each < 5.5)
    first, second = ("inside" if answer == "yes" else "outside" for answer in case)
    moral = (
        "Here the two agree, though their ends differ."
        if in_profile == in_wald
        else "They disagree because the curve is not symmetric. Prefer the profile interval, which follows the curve itself."
    )

    def figure(ax):
        grid = np.linspace(0.01, 3.4, 400)
        ax.plot(grid * estimate, -n * (grid - 1 - np.log(grid)), "k", label="log-likelihood")
        ax.plot(grid * estimate, -n * (grid - 1) ** 2 / 2, "--", label="parabola")
        ax.axvline(claim, color="C1", linestyle=":", label="claim")
        ax.plot(claim, -drop, "ko", claim, -parabola, "C0s")
        ax.set(
            xlim=(0, 3.4 * estimate), ylim=(-6, 0.3), xlabel="rate λ", ylabel="height below the top"
        )
        ax.grid(axis="y", color="0.8")
        ax.figure.legend(loc="outside upper center", ncols=3)

    return Draft(
        locals(),
        given="n estimate claim",
        statement="""
        The figure shows a log-likelihood from @n failures, and the parabola that matches it at the
        top. The upright line marks a claimed rate of @claim.
        """,
        figure=figure,
        alt="At the claimed rate the log-likelihood is @{drop:.1f} below its top, and the parabola @{parabola:.1f} below.",
        questions=[
            Choice("profile", "Is the claim inside the 95% profile interval?", in_profile, dict.fromkeys(
                ["yes", "no"], "Use the solid curve, and cut it 1.92 below the top. The 3.84 is for twice the drop."
            )),
            Choice("wald", "Is it inside the 95% Wald interval?", in_wald, dict.fromkeys(
                ["yes", "no"], "Wald's interval is where the dashed parabola is within 1.92 of the top."
            )),
        ],
        solution="""
        **Draw the cut.** Both 95% intervals keep the rates that are within $3.84/2 = 1.92$ of the top.
        Imagine a level line just above the grid line at -2.

        **The profile interval uses the curve.** At the claim the curve is about @{drop:.1f} below the
        top, so the claim is @first.

        **Wald's interval uses the parabola.** At the claim the parabola is about @{parabola:.1f} below
        the top, so the claim is @second.

        @moral
        """,
    )  # fmt: skip
