"""Written questions for exams on lesson 2, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Where Newton's method overshoots")
def newton_overshoots(rng):
    n, mean = rng.randint(5, 30), rng.choice([4, 5, 8, 10, 20, 25, 40, 50])
    total, edge = n * mean, 2 / mean
    return Draft(
        locals(),
        given="n total",
        statement=r"The Newton-Raphson method is used, with no safeguard, to maximise $\ell(\lambda) = @n\log\lambda - @total\,\lambda$.",
        questions=[
            Written("show", r"Show that a step from $\lambda_0 > 0$ leads to $\lambda_1 = 2\lambda_0 - @mean\,\lambda_0^2$, and that this is not a possible rate if $\lambda_0 \ge @edge$.", {
                r"The score is $@n/\lambda - @total$, and the information is $j(\lambda) = @n/\lambda^2$.": 1,
                r"$\lambda_1 = \lambda_0 + \ell'(\lambda_0)/j(\lambda_0) = \lambda_0 + \lambda_0 - @total\,\lambda_0^2/@n$, as stated.": 2,
                r"$\lambda_1 = \lambda_0(2 - @mean\,\lambda_0)$ is positive only if $\lambda_0 < 2/@mean = @edge$.": 1,
            }),
            Written("explain", "Explain, from the shape of the curve, why the step is too long there. Describe one remedy, and say why it works.", {
                "The step goes to the top of the matching parabola. Far to the right the curve is almost straight, so that top is far away.": 1,
                r"Either halve the step until the rate is positive and $\ell$ has not fallen, which must happen since the direction is uphill; or step in $\log\lambda$, where every value is a possible rate.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Why the two intervals differ")
def wald_from_parabola(rng):
    level, z = [(90, 1.645), (95, 1.96), (99, 2.576)][rng.randint(3)]
    return Draft(
        locals(),
        given="level z",
        statement=r"""
        A log-likelihood $\ell(\theta)$ has its maximum at $\hat\theta$, with the observed information $j$ there. The @level%
        profile interval holds every $\theta$ with $2\{\ell(\hat\theta) - \ell(\theta)\} \le @z^2$.
        """,
        questions=[
            Written("show", r"Show that if $\ell$ is replaced by its Taylor polynomial of degree 2 at $\hat\theta$, this becomes Wald's interval, $\hat\theta \pm @z/\sqrt j$.", {
                r"The linear term vanishes, because $\ell'(\hat\theta) = 0$.": 1,
                r"So the polynomial is $\ell(\hat\theta) - j(\theta - \hat\theta)^2/2$.": 1,
                r"The condition becomes $j(\theta - \hat\theta)^2 \le @z^2$, which holds between the stated ends.": 1,
            }),
            Written("explain", r"An analyst works with $\log\theta$ in place of $\theta$, and transforms the ends back. Explain which of the two intervals changes. Which would you report for a small sample, and why?", {
                r"The profile interval stays, since a model has the same height $\ell$ however it is labelled.": 1,
                "Wald's interval changes, since the matching parabola depends on the scale.": 1,
                "Report the profile interval: in a small sample the curve is skewed, and Wald's symmetric interval can even hold impossible values.": 1,
            }),
        ],
    )  # fmt: skip
