"""Practice for lesson 7: nested families, the likelihood ratio test, AIC and BIC."""

import itertools

import numpy as np

from likelab.practice.authoring import CHI_SQUARE, Choice, Draft, Number, kind, require, table

# The narrow model, the wide one, and why the critical value is what it is.
TESTS = {
    3.84: [
        ("the exponential", "the Weibull", "One constraint, shape 1, turns the Weibull into the exponential."),
        ("the exponential", "the gamma", "One constraint, shape 1, turns the gamma into the exponential."),
        ("the gamma with mean 50", "any gamma", "Fixing the mean is one constraint, and the shape stays free."),
    ],
    5.99: [
        ("the Weibull with shape 2 and scale 50", "any Weibull", "The narrow model fixes both parameters."),
        ("the exponential with mean 50", "the gamma", "The shape is fixed at 1 and the scale at 50."),
    ],
    2.71: [
        ("the Poisson", "the negative binomial", "The Poisson is the limit of the negative binomial as its size grows."),
        ("the exponential", "the Pareto", "The exponential is the limit of the Pareto as its shape and scale grow."),
    ],
}  # fmt: skip

PAIRS = [
    ("the exponential and the gamma", "nested", "Every exponential is a gamma with shape 1."),
    ("the Weibull and the exponential", "nested", "Every exponential is a Weibull with shape 1."),
    ("the normal with mean 0, and any normal", "nested", "Fixing the mean of the second gives the first."),
    ("any gamma, and the gamma with mean 10", "nested", "Fixing the mean of the first gives the second."),
    ("the Weibull with shape 2, and any Weibull", "nested", "Fixing the shape of the second gives the first."),
    ("the gamma and the Weibull", "overlapping", "Both contain the exponential, but neither contains the other."),
    ("the normal with mean 0, and the normal with variance 1", "overlapping", "They share only the standard normal."),
    ("the exponential, and the gamma with mean 10", "overlapping", "They share only the exponential with mean 10."),
    ("the Weibull with scale 5, and the exponential", "overlapping", "They share only the exponential with scale 5."),
    ("the lognormal and the Weibull", "separate", "No lognormal distribution is a Weibull."),
    ("the exponential and the lognormal", "separate", "The lognormal has more parameters, but no choice of them gives an exponential."),
    ("the Weibull with shape 2, and the exponential", "separate", "The exponential is a Weibull with shape 1, never with shape 2."),
    ("the normal with mean 0, and the normal with mean 5", "separate", "No distribution has both means."),
]  # fmt: skip


@kind("The most powerful test")
def most_powerful(rng):
    null = rng.permutation([0.02, 0.03, 0.05, 0.1, 0.3, 0.5])
    alternative = (rng.multinomial(44, rng.dirichlet(np.ones(6) * 2)) + 1) / 50
    ratios = null / alternative
    chosen = np.argsort(ratios)[:2]
    level, power = round(null[chosen].sum(), 2), alternative[chosen].sum()
    require(level <= 0.15 and np.all(np.diff(np.log(np.sort(ratios)[:3])) > 0.1))
    first, second = ("ABCDEF"[i] for i in chosen)
    require(chosen[0] != null.argmin())
    used, gained = null[chosen], alternative[chosen]
    shown = table(
        {
            "fault": "ABCDEF",
            "probability under $H_0$": null,
            "probability under $H_1$": alternative,
        },
        ".2f",
    )
    working = table({"fault": "ABCDEF", r"$\Lambda$": ratios}, ".3f")
    return Draft(
        locals(),
        given="null alternative level",
        statement=r"""
        A broken phone is either genuine, $H_0$, or a copy, $H_1$. You will see which of six faults it has.

        @shown

        Build the most powerful test of $H_0$ at the level $\alpha = @level$.
        """,
        questions=[
            Choice("strongest", "Which fault speaks most strongly against $H_0$?", first, dict.fromkeys(
                "ABCDEF", "Neither row decides alone. Divide the first by the second, and take the smallest ratio."
            ), marks=2),
            Number("power", "Find the power of the test.", power, {
                "That is the level. The power is the probability of rejecting under H₁.": level,
                "That is the chance of missing a copy.": 1 - power,
                "That fault alone does not use up the level. Add the next.": gained[0],
            }, within=0.004),
        ],
        solution=r"""
        **Find the likelihood ratio of each outcome.** $\Lambda$ is its probability under $H_0$ over that under $H_1$.

        @working

        **Reject for the smallest ratios first.** By the Neyman-Pearson lemma we take fault @first, and then fault
        @second. Under $H_0$ these have the probability $@{used:+} = @level$, so the level is used up.

        **Add their probabilities under $H_1$.** The power is $@{gained:+} = @power$. No other test of this level can
        do better.
        """,
    )  # fmt: skip


@kind("A likelihood ratio test", cases=list(itertools.product(TESTS, ["yes", "no"])), main=True)
def likelihood_ratio(rng, case):
    critical, reject = case
    narrow, wide, reason = TESTS[critical][rng.randint(len(TESTS[critical]))]
    n = rng.randint(80, 300)
    top = round(-n * rng.uniform(2, 5), 2)
    null = round(top - (critical + rng.uniform(0.2, 2.4) * (1 if reject == "yes" else -1)) / 2, 2)
    W = round(2 * (top - null), 2)
    rule, slips = {
        3.84: ("So we use the 5% point on one degree of freedom, 3.84.", {
            "Count the constraints, not the parameters of the wide model.": 5.99,
            "That is for a null model on the boundary. This one has room on both sides.": 2.71,
        }),
        5.99: ("That makes two constraints, so we use the 5% point on two degrees of freedom, 5.99.", {
            "Count the constraints again. The narrow model has no free parameter.": 3.84,
        }),
        2.71: ("So the null model lies on the boundary, and the usual p-value must be halved. The 5% critical value is then the 10% point on one degree of freedom, 2.71.", {
            "The narrow model is on the boundary of the wide one, so the usual p-value must be halved.": 3.84,
        }),
    }[critical]  # fmt: skip
    verdict = (
        "above it, so we reject the narrow model"
        if reject == "yes"
        else "below it, so we keep the narrow model"
    )
    return Draft(
        locals(),
        given="narrow wide null top",
        statement="""
        Two models were fitted to @n observations. The narrow one, @narrow, has the log-likelihood
        @{null:.2f}. The wide one, @wide, has @{top:.2f}.
        """,
        reference=CHI_SQUARE,
        questions=[
            Number("W", "Find the likelihood ratio statistic $W$.", W, {
                "That is the difference of the log-likelihoods. W is twice that.": W / 2,
                "Subtract the narrow model from the wide one. W is never negative.": -W,
            }, marks=1),
            Number("critical", "Which value must $W$ exceed in a large-sample test at the 5% level?", critical, slips),
            Choice("reject", "Do you reject the narrow model?", reject, dict.fromkeys(
                ["yes", "no"], "Reject when W is above the critical value. Check the number of constraints, and the boundary."
            )),
        ],
        solution=r"""
        **Double the gain.** $W = 2(\ell_1 - \ell_0) = 2\{@{top:.2f} - (@{null:.2f})\} = @{W:.2f}$.

        **Find the critical value.** @reason @rule

        **Decide.** $W$ is @verdict. The test takes the wide model for granted, so that one still needs a
        test of fit.
        """,
    )  # fmt: skip


@kind("Nested or not?")
def nested_or_not(rng):
    (one, first, why_one), (two, second, why_two) = (
        PAIRS[i] for i in rng.permutation(len(PAIRS))[:2]
    )
    options = {
        "nested": "Nested means that every member of one model belongs to the other. Look for a member that does not.",
        "overlapping": "Overlapping models share some members, and each has others of its own. Check both halves of that.",
        "separate": "Separate models have no member in common. Try special values of the parameters.",
    }
    return Draft(
        locals(),
        given="one two",
        statement="Wilks's theorem is for nested models only. Say how the two models of each pair are related.",
        questions=[Choice("first", "Compare @one.", first, options), Choice("second", "Compare @two.", second, options)],
        solution="""
        **Ask which distributions belong to both.** If they are the whole of one model, the pair is nested. If
        there are none, it is separate. Otherwise it is overlapping. The number of parameters does not decide.

        **The first pair is @first.** @why_one

        **The second pair is @second.** @why_two

        AIC and BIC can compare any of these pairs. The chi-square table can compare only a nested one.
        """,
    )  # fmt: skip


@kind("Check Wilks's theorem by simulation", cases=["yes", "no"])
def simulate_wilks(rng, reject):
    n, W = rng.randint(6, 11), round(rng.uniform(3.9, 7.5), 2)
    # In a small sample, W is close to a chi-square variable that has been stretched.
    simulated = rng.chisquare(1, 999) * (1 + 2.2 / n)
    past_point, past_ours = np.sum(simulated > 3.84), np.sum(simulated >= W)
    size, p = past_point / 999, (past_ours + 1) / 1000
    require(size > 0.07 and (p < 0.04 if reject == "yes" else p > 0.06))
    reading = "This is below 0.05, so we reject the exponential, as Wilks's theorem would" if reject == "yes" else "This is above 0.05, so we keep the exponential, although Wilks's theorem would reject it"  # fmt: skip
    return Draft(
        locals(),
        given="past_point past_ours",
        statement="""
        A test of the exponential against the Weibull, on @n lifetimes, gives $W = @W$. You simulate 999 samples of @n from the
        fitted exponential. In @past_point of them $W$ is above 3.84, and in @past_ours it is at least @W.
        """,
        questions=[
            Number("size", "How often does Wilks's 5% test really reject a true exponential? Answer to three decimals.", size, {
                "That is what the theorem promises. Use the simulation.": 0.05,
                "Wilks's test rejects above 3.84, whatever our own W is.": past_ours / 999,
            }, within=0.0006, marks=1),
            Number("p", "Find the bootstrap p-value, to three decimals.", p, {
                "Count our own sample too: (b + 1)/(B + 1).": past_ours / 999,
            }, within=0.0004, marks=1),
            Choice("reject", "Do you reject the exponential at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "In so small a sample, go by the bootstrap p-value and not by 3.84."
            )),
        ],
        solution=r"""
        **Check the theorem.** The exponential is true in every simulated sample, so 5% of them should pass 3.84. In fact
        $@past_point/999 = @{size:.3f}$ do. The simulation's standard error is about $\sqrt{0.05 \times 0.95/999} = 0.007$, so
        that is not chance. With @n lifetimes, Wilks's test rejects too often.

        **Use the simulation in its place.** The p-value is $(@past_ours + 1)/(999 + 1) = @p$. @reading.
        """,
    )  # fmt: skip


@kind("Rank models by AIC and BIC", cases=["AA", "AB", "BB", "BC", "CC"], main=True)
def information_criteria(rng, case):
    by_bic, by_aic = case
    n, d = rng.randint(40, 400), np.array([1, 2, 3])
    logliks = np.round(-n * rng.uniform(1, 2) + np.cumsum(rng.uniform(0.2, 4.5, 3)), 1)
    log_n = np.log(n)
    aics, bics = -2 * logliks + 2 * d, -2 * logliks + d * log_n
    for scores, best in (aics, by_aic), (bics, by_bic):
        require("ABC"[scores.argmin()] == best and np.sort(scores)[1] > scores.min() + 0.5)
    loglik, aic, bic, needed = logliks[1], aics[1], bics[1], log_n / 2
    shown = table(
        {
            "model": "ABC",
            "free parameters": d,
            "log-likelihood": [f"{each:.1f}" for each in logliks],
        }
    )
    working = table({"model": "ABC", r"$-2\ell$": -2 * logliks, "AIC": aics, "BIC": bics}, ".1f")
    lowest = dict.fromkeys("ABC", "The lowest value wins. Work it out for all three models.")
    return Draft(
        locals(),
        given="n logliks",
        statement="""
        Three models were fitted to the same @n observations.

        @shown
        """,
        questions=[
            Number("aic", "Find the AIC of model B, to one decimal.", aic, {
                "Each parameter costs 2, not 1.": aic - 2,
                "The penalty for the parameters is added, not subtracted.": aic - 8,
            }, within=0.1, marks=1),
            Number("bic", "Find its BIC, to one decimal.", bic, {
                "Use the natural logarithm of n (ln on a calculator).": -2 * loglik + 2 * np.log10(n),
                "That is the SBC. The BIC is −2 times that.": -bic / 2,
            }, within=0.1, marks=1),
            Choice("by_aic", "Which model does AIC prefer?", by_aic, lowest),
            Choice("by_bic", "Which does BIC prefer?", by_bic, lowest),
        ],
        solution=r"""
        **Add a penalty for each parameter.** AIC adds 2, and BIC adds $\log @n = @log_n$. For model B,
        $$\text{AIC} = -2(@{loglik:.1f}) + 2 \times 2 = @{aic:.1f}, \qquad \text{BIC} = -2(@{loglik:.1f}) + 2 \times @log_n = @{bic:.1f}.$$

        @working

        **Take the lowest of each row.** AIC prefers model @by_aic, and BIC prefers model @by_bic.

        To be kept, a parameter must raise $\ell$ by 1 for AIC, but by @{needed:.2f} for BIC. That is why BIC
        never chooses a larger model than AIC does here.
        """,
    )  # fmt: skip


RULES = ["none of them", "only AIC", "AIC and the test", "all three"]


@kind("Read a profile: is the shape needed?", cases=range(4))
def read_profile(rng, passed):
    n = 100 * rng.randint(12, 40)
    needed = np.log(n) / 2
    ranges = [(0.15, 0.65), (1.3, 1.6), (2.3, needed - 0.5), (needed + 0.5, 5.5)]
    se = 0.78 / np.sqrt(n)
    shape = 1 + rng.choice([-1, 1]) * se * np.sqrt(2 * rng.uniform(*ranges[passed]))

    def profile(value):
        return (np.log(value / shape) - value / shape + 1) * (shape / se) ** 2

    drop, rules = -profile(1), RULES[passed]
    require(ranges[passed][0] < drop < ranges[passed][1])

    def figure(ax):
        grid = shape + se * np.linspace(-3.7, 3.7, 200)
        ax.plot(grid, profile(grid), "k")
        ax.axvline(1, color="C1", linestyle=":")
        ax.plot(1, -drop, "ko")
        ax.set(ylim=(-6, 0.3), xlabel="shape γ", ylabel="height below the top")
        ax.grid(axis="y", color="0.8")

    return Draft(
        locals(),
        given="n shape se",
        statement="""
        The figure shows the profile log-likelihood of a Weibull shape, from @n observations. The dotted line
        marks the exponential model. Three rules can choose between the two models: AIC, BIC, and the
        likelihood ratio test at the 5% level.
        """,
        figure=figure,
        alt="A curve with its peak at the shape @{shape:.3f}. At shape 1 it is @{drop:.1f} below the top.",
        questions=[
            Choice("rules", "Which of the rules choose the Weibull?", rules, dict.fromkeys(
                RULES, "Read the drop at shape 1. AIC needs a drop of 1, the test 1.92, and BIC half of log n."
            ), marks=3),
        ],
        solution=r"""
        **Read the gain.** The top of the curve is the best Weibull, and the point on the dotted line is the best
        exponential. The extra parameter gains about @{drop:.1f} in log-likelihood.

        **Compare it with what each rule needs.**

        | rule | AIC | test at 5% | BIC |
        | gain needed | 1 | $3.84/2 = 1.92$ | $(\log @n)/2 = @{needed:.2f}$ |

        A gain of @{drop:.1f} is enough for @rules. Notice that the estimated shape is @{shape:.2f}. In so large a
        sample, a parameter can be kept and still make little difference to the model.
        """,
    )  # fmt: skip
