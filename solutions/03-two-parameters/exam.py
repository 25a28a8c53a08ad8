"""Written questions for exams on lesson 3, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive a profile log-likelihood")
def derive_profile(rng):
    n = rng.randint(12, 60)
    return Draft(
        locals(),
        given="n",
        statement=r"""
        The Weibull log-likelihood of @n lifetimes is
        $$\ell(\gamma, \beta) = @n\log\gamma - @n\,\gamma\log\beta + (\gamma - 1)\sum\log x_i - \beta^{-\gamma}\sum x_i^\gamma .$$
        """,
        questions=[
            Written("show", r"Show that for a given shape the best scale has $\beta^\gamma = \sum x_i^\gamma/@n$, and so that $\ell_p(\gamma) = @n\log\gamma - @n\log(\sum x_i^\gamma/@n) + (\gamma - 1)\sum\log x_i - @n$.", {
                r"The slope in $\beta$ is $-@n\,\gamma/\beta + \gamma\beta^{-\gamma-1}\sum x_i^\gamma$.": 1,
                r"It is zero where $\beta^\gamma = \sum x_i^\gamma/@n$, positive before and negative after.": 1,
                r"There $\gamma\log\beta = \log(\sum x_i^\gamma/@n)$, and the last term is $-@n$, which gives $\ell_p$.": 2,
            }),
            Written("explain", r"Explain why an interval for $\gamma$ should come from $\ell_p(\gamma)$, and not from $\ell(\gamma, \hat\beta)$ with the scale held at its estimate.", {
                "Holding the scale treats it as known. The profile lets it adjust to each shape.": 1,
                "So the held curve lies below the profile and falls faster, and its interval is too short.": 1,
            }),
        ],
    )  # fmt: skip


@kind("The price of a second parameter")
def price_of_a_parameter(rng):
    percent = rng.choice([10, 20, 25, 30, 40, 50])
    rho = (1 - (1 + percent / 100) ** -2) ** 0.5
    return Draft(
        locals(),
        given="percent",
        statement=r"""
        At the maximum of a log-likelihood with two parameters, the observed information is
        $$j = \begin{pmatrix} a & b \\ b & d \end{pmatrix}, \qquad ad > b^2 .$$
        """,
        questions=[
            Written("show", r"Show that the estimates have the correlation $\rho = -b/\sqrt{ad}$, and that the first has the standard error $1/\sqrt{a(1 - \rho^2)}$.", {
                r"The covariance matrix is $j^{-1}$. It has the variances $d/(ad - b^2)$ and $a/(ad - b^2)$, and the covariance $-b/(ad - b^2)$.": 2,
                r"Dividing the covariance by both standard errors gives $-b/\sqrt{ad}$.": 1,
                r"The first variance is $1/(a - b^2/d) = 1/\{a(1 - \rho^2)\}$. Take its root.": 1,
            }),
            Written("explain", r"With $\rho = @{rho:.2f}$, that standard error is about @percent% larger than $1/\sqrt a$. Explain what $1/\sqrt a$ measures, and why it is smaller.", {
                r"$1/\sqrt a$ is the standard error if the second parameter were known.": 1,
                "When both are estimated, a change in one can be partly made up by the other, along a slanting ridge, so the data fix each less well.": 1,
            }),
        ],
    )  # fmt: skip
