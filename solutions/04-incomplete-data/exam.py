"""Written questions for exams on lesson 4, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive the likelihood of insured losses")
def derive_insured_losses(rng):
    t = 50 * rng.randint(2, 9)
    room = 500 * rng.randint(2, 9)
    u = t + room
    return Draft(
        locals(),
        given="t u",
        statement=r"""
        Losses are exponential, with $S(x) = e^{-\lambda x}$. Those below @t are never reported. A file holds $m \ge 1$ exact losses
        $x_1, \dots, x_m$, and $c$ more that are known only to exceed @u.
        """,
        questions=[
            Written("show", r"Show that $\hat\lambda = m/\tau$, where $\tau = \sum (x_i - @t) + @room\,c$.", {
                r"An exact loss contributes $f(x_i)/S(@t) = \lambda e^{-\lambda(x_i - @t)}$.": 1,
                r"A censored one contributes $S(@u)/S(@t) = e^{-@room\lambda}$.": 1,
                r"So $\ell(\lambda) = m\log\lambda - \lambda\tau$.": 1,
                r"The score $m/\lambda - \tau$ falls through zero at $m/\tau$.": 1,
            }),
            Written("explain", "One analyst ignores the truncation, and another throws away the censored losses. Explain in which direction each misjudges the mean loss.", {
                "The first takes a file with no small losses for a sample of all losses, and so overestimates the mean.": 1,
                "The second has removed the largest losses, and so underestimates it.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Kaplan-Meier without censoring")
def kaplan_meier_and_ecdf(rng):
    n = rng.randint(12, 60)
    return Draft(
        locals(),
        given="n",
        statement=r"""
        The Kaplan-Meier estimate is $S_n(x) = \prod_{y_j \le x} (1 - m_j/r_j)$, where $m_j$ of the $r_j$ units at risk fail at the
        time $y_j$. A study follows @n units from new.
        """,
        questions=[
            Written("show", r"Show that if none is censored, $S_n(x)$ is the share of the @n units that outlive $x$.", {
                r"Without censoring, $r_1 = @n$ and $r_{j+1} = r_j - m_j$.": 1,
                r"So each factor is $r_{j+1}/r_j$, and the product of the first $k$ cancels to $r_{k+1}/@n$.": 1,
                r"If $y_k$ is the last failure time up to $x$, then $r_{k+1}$ is the number that outlive $x$.": 1,
            }),
            Written("explain", "In another study, units are withdrawn as soon as they begin to rattle, and are recorded as censored. Explain which assumption fails, and in which direction the estimate errs.", {
                "The estimate assumes that a censored unit has the same prospects as those that stay at risk.": 1,
                "Units that rattle are likelier to fail soon, so failures go uncounted and survival is overestimated.": 1,
            }),
        ],
    )  # fmt: skip
