"""Written questions for exams on lesson 13, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive a limited mean and its standard error")
def derive_limited_mean(rng):
    limit = 500 * rng.randint(2, 12)
    return Draft(
        locals(),
        given="limit",
        statement=r"""
        A sample of $n$ losses is exponential with scale $\beta$. The estimate $\hat\beta$ is its mean,
        with standard error $\hat\beta/\sqrt n$. A policy pays at most $u = @limit$, and so saves
        $\psi = \mathrm{E}X - \mathrm{E}\min(X, u)$ on each loss.
        """,
        questions=[
            Written("show", r"Show that $\psi = \beta e^{-@limit/\beta}$, and that $\operatorname{se}(\hat\psi) = \hat\psi\,(1 + @limit/\hat\beta)/\sqrt n$.", {
                r"$\psi$ is the area under $S(x) = e^{-x/\beta}$ to the right of @limit.": 1,
                r"The integral is $\beta e^{-@limit/\beta}$.": 1,
                r"Its slope is $\psi'(\beta) = e^{-@limit/\beta}(1 + @limit/\beta)$.": 1,
                r"The delta method multiplies the slope at $\hat\beta$ by $\hat\beta/\sqrt n$, which gives the stated value.": 1,
            }),
            Written("explain", r"In a small sample the Wald interval for $\psi$ can include negative values. Explain why, and why the profile interval cannot.", {
                r"The interval is symmetric, and its margin can exceed $\hat\psi$. Also accept that the delta method replaces $\psi$ by its tangent, which goes below zero.": 1,
                r"Each value in the profile interval is the $\psi$ of some exponential distribution, so it is positive.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Derive the error of a log odds")
def derive_log_odds(rng):
    n = 10 * rng.randint(4, 20)
    return Draft(
        locals(),
        given="n",
        statement=r"""
        Of @n independent units, a fraction $\hat p$ fail. It has the mean $p$ and the variance
        $p(1 - p)/@n$. The log odds are $\psi = \log\{p/(1 - p)\}$.
        """,
        questions=[
            Written("show", r"Show that $\hat\psi$ has the approximate variance $1/\{@n\,p(1 - p)\}$.", {
                r"Near $p$, $\hat\psi \approx \psi + \psi'(p)(\hat p - p)$.": 1,
                r"So its variance is $\psi'(p)^2$ times that of $\hat p$.": 1,
                r"The slope is $\psi'(p) = 1/p + 1/(1 - p) = 1/\{p(1 - p)\}$.": 1,
                "Squaring it and multiplying gives the stated value.": 1,
            }),
            Written("explain", r"Explain why the same method fails for $\psi = p(1 - p)$ when $p = 1/2$.", {
                r"The slope $1 - 2p$ is zero there, so the method gives a variance of zero.": 1,
                "The estimate does vary, through the squared term, and always downward. So it is not normal at any sample size.": 1,
            }),
        ],
    )  # fmt: skip
