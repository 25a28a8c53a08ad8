"""Written questions for exams on lesson 10, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("The variance in Cox's statistic")
def derive_cox_variance(rng):
    statistic = -round(rng.uniform(2.4, 4), 1)
    other = -round(rng.uniform(2.4, 4), 1)
    return Draft(
        locals(),
        given="statistic other",
        statement=r"""
        In Cox's test of a one-parameter model $f$ against $g$, one unit's difference of log-likelihoods is $a$. Under $f$, the unit's
        score $U$ has the variance $I$, and its covariance with $a$ is $C$.
        """,
        questions=[
            Written("show", r"Show that the variance of $a - bU$ is least for $b = C/I$, and that it is then $v = \text{Var}(a) - C^2/I$.", {
                r"$\text{Var}(a - bU) = \text{Var}(a) - 2bC + b^2 I$.": 1,
                "This is a parabola in $b$ that opens upward, with the slope $2bI - 2C$. So it is least at $b = C/I$.": 1,
                r"There it is $\text{Var}(a) - 2C^2/I + C^2/I = v$.": 1,
            }),
            Written("explain", "With $f$ as the null model $T^* = @statistic$, and with $g$ as the null model $T^* = @other$. Explain what you conclude at the 5% level, and why AIC could not have told you that.", {
                "Both are below -1.96, so both are rejected: each did worse against its rival than it predicted for itself.": 1,
                "AIC only ranks the two, so it always names a winner, even if both are wrong.": 1,
            }),
        ],
    )  # fmt: skip
