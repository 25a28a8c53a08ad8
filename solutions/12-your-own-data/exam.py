"""Written questions for exams on lesson 12, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive the fit of a power law")
def derive_power_law(rng):
    t = 5 * rng.randint(1, 11)
    far = t * rng.choice([20, 50, 100])
    return Draft(
        locals(),
        given="t far",
        statement=r"""
        A file lists the $k$ losses that exceeded @t million, $x_1, \dots, x_k$ in millions. Above that threshold they follow a
        power law, $1 - F^*(x) = (@t/x)^\gamma$.
        """,
        questions=[
            Written("show", r"Show that the maximum likelihood estimate is $\hat\gamma = k/\sum\log(x_i/@t)$.", {
                r"Differentiating $F^*$ gives the density $(\gamma/x)(@t/x)^\gamma$.": 1,
                r"So $\ell(\gamma) = k\log\gamma - \gamma\sum\log(x_i/@t)$, plus terms without $\gamma$.": 1,
                r"The score $k/\gamma - \sum\log(x_i/@t)$ falls through zero at the stated value.": 1,
            }),
            Written("explain", "The power law passes its test of fit. A client asks how often a loss exceeds @far million, far above any in the file. Explain why the model's 95% interval understates the doubt, and what else you would report.", {
                "The interval allows only for sampling error, and assumes that the power law holds out there.": 1,
                "The test of fit speaks only for the range of the data. Other families may fit as well there, and differ widely beyond it.": 1,
                "Report the answers of the other families that fit, or of other thresholds, and say that this is an extrapolation.": 1,
            }),
        ],
    )  # fmt: skip
