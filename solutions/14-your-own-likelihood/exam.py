"""Written questions for exams on lesson 14, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive a score test")
def derive_score_test(rng):
    n = 4 * rng.randint(5, 30)
    half, quarter = n // 2, n // 4
    return Draft(
        locals(),
        given="n",
        statement=r"""
        Each of @n seeds sprouts independently with probability $p = e^\eta/(1 + e^\eta)$, and $y$ of
        them sprout. We test $H_0\colon \eta = 0$.
        """,
        questions=[
            Written("show", r"Show that the score statistic is $(y - @half)^2/@quarter$.", {
                r"Apart from a constant, $\ell(\eta) = y\eta - @n\log(1 + e^\eta)$.": 1,
                r"The score is $\ell' = y - @n\,p$.": 1,
                r"The information is $j = @n\,p(1 - p)$.": 1,
                r"Under $H_0$, $p = 1/2$. So $\ell'^2/j = (y - @half)^2/@quarter$.": 1,
            }),
            Written("explain", "All @n seeds sprout. Explain why Wald's test cannot be used, and why the score test can.", {
                r"$\ell$ rises for ever with $\eta$, so there is no finite estimate at which to take Wald's parabola.": 1,
                r"The score test needs only the slope and curvature at $\eta = 0$. It gives @n, and rejects.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Derive a sandwich variance")
def derive_sandwich(rng):
    k = rng.randint(2, 10)
    return Draft(
        locals(),
        given="k",
        statement=r"""
        Independent measurements $y_1, \dots, y_n$ are modelled as normal, with mean $\mu + @k\,x_i$ and
        variance 1. The $x_i$ are known. Write $r_i = y_i - @k\,x_i - \hat\mu$.
        """,
        questions=[
            Written("show", r"Show that the model gives $\hat\mu$ the variance $1/n$, and that the sandwich gives $\sum r_i^2/n^2$.", {
                r"Term $i$ is $-(y_i - @k\,x_i - \mu)^2/2$ plus a constant, so its score at $\hat\mu$ is $r_i$.": 1,
                r"Each term has second derivative $-1$. So $j = n$, and the model's variance is $1/n$.": 1,
                r"$K$ is the sum of the squared scores, $\sum r_i^2$.": 1,
                r"The sandwich is $K/j^2 = \sum r_i^2/n^2$.": 1,
            }),
            Written("explain", "Name one fault of this model that the sandwich corrects in a large sample, and one that it does not. Explain each.", {
                "It corrects a variance that is not 1, because it measures the spread of the scores in the data.": 1,
                r"It does not correct a slope that is not @k, which can bias $\hat\mu$: the estimate is unchanged. Also accept dependent measurements, since $K$ leaves out their covariances.": 1,
            }),
        ],
    )  # fmt: skip
