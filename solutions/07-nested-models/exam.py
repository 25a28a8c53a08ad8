"""Written questions for exams on lesson 7, with their marking schemes."""

import numpy as np

from likelab.practice.authoring import Draft, Written, kind


@kind("AIC as a test")
def aic_as_a_test(rng):
    n = 10 * rng.randint(8, 90)
    log_n = np.log(n)
    return Draft(
        locals(),
        given="n",
        statement=r"""
        Two nested models are fitted to @n observations. The wide one has one parameter more than the narrow one, and
        $W = 2(\ell_1 - \ell_0)$ is the likelihood ratio statistic.
        """,
        questions=[
            Written("show", "Show that $W$ is never negative, that AIC prefers the wide model when $W > 2$, and that BIC does when $W$ is above about @{log_n:.2f}.", {
                r"The narrow model's best fit is a member of the wide model, so $\ell_1 \ge \ell_0$.": 1,
                r"With $\text{AIC} = -2\ell + 2d$, the narrow model's AIC minus the wide one's is $W - 2$, and the lower wins.": 1,
                r"With $\text{BIC} = -2\ell + d\log n$, the difference is $W - \log @n \approx W - @{log_n:.2f}$.": 1,
            }),
            Written("explain", "Suppose that the narrow model is true, and lies inside the wide one, not on its boundary. Explain what happens to each criterion's chance of choosing the wide model as the sample grows.", {
                "By Wilks's theorem $W$ is about chi-square on one degree of freedom, however large the sample.": 1,
                "AIC's threshold stays at 2, so its chance does not shrink. It stays near 16%, though that figure is not needed.": 1,
                r"BIC's threshold $\log n$ grows without limit, so its chance tends to zero.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Derive a likelihood ratio test")
def derive_ratio(rng):
    n, claim = rng.randint(20, 90), 10 * rng.randint(3, 40)
    twice = 2 * n
    return Draft(
        locals(),
        given="n claim",
        statement=r"""
        A sample of @n exponential lifetimes has the mean $\bar x$. In terms of the true mean $\beta$, the log-likelihood is
        $\ell(\beta) = -@n\log\beta - @n\,\bar x/\beta$. A maker claims that $\beta = @claim$.
        """,
        questions=[
            Written("show", r"Show that the likelihood ratio statistic for the claim is $W = @twice\,(r - 1 - \log r)$, where $r = \bar x/@claim$.", {
                r"The score $-@n/\beta + @n\,\bar x/\beta^2$ is zero at $\hat\beta = \bar x$.": 1,
                r"The two heights are $\ell(\bar x) = -@n\log\bar x - @n$ and $\ell(@claim) = -@n\log @claim - @n\,r$.": 1,
                r"Twice their difference is $@twice\,(r - 1 - \log r)$.": 1,
            }),
            Written("explain", "The test does not reject. The maker says that this proves the lifetimes to be exponential with mean @claim. Explain two things that are wrong with that.", {
                "Not to reject is not to prove: every mean in the confidence interval would also have passed.": 1,
                "The test takes the exponential family for granted. That needs a test of fit.": 1,
            }),
        ],
    )  # fmt: skip
