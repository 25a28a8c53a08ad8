"""Written questions for exams on lesson 9, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("A divergence between two exponentials")
def derive_divergence(rng):
    mean = 5 * rng.randint(2, 20)
    return Draft(
        locals(),
        given="mean",
        statement=r"""
        The truth $f_0$ is exponential with mean @mean, and a model $f$ is exponential with mean $\beta$. The divergence is
        $\text{KL}(f_0, f) = \mathrm{E}_0\log\{f_0(X)/f(X)\}$.
        """,
        questions=[
            Written("show", r"Show that $\text{KL}(f_0, f) = \log(\beta/@mean) + @mean/\beta - 1$, and that it is never negative.", {
                r"$\log\{f_0(x)/f(x)\} = \log(\beta/@mean) - x/@mean + x/\beta$.": 1,
                r"Under the truth $X$ has the mean @mean, which gives the stated value.": 1,
                r"Its slope $1/\beta - @mean/\beta^2$ rises through zero at $\beta = @mean$, where the divergence is 0. So that is its least value.": 2,
            }),
            Written("explain", "In practice the truth is unknown. Explain why data can still estimate the difference between two models' divergences, and why a tracking interval wholly below zero does not show that either model fits.", {
                r"Both divergences hold the same unknown term $\mathrm{E}_0\log f_0(X)$, which cancels. The rest is the mean difference of the two models' log-densities, which the sample estimates.": 2,
                "A difference says only which model is closer. Both may be far from the truth.": 1,
            }),
        ],
    )  # fmt: skip
