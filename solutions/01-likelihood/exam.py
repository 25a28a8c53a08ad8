"""Written questions for exams on lesson 1, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive an estimate and its standard error")
def derive_estimate(rng):
    k = rng.randint(3, 8)
    power = k - 1
    return Draft(
        locals(),
        given="k",
        statement=r"""
        The values $x_1, \dots, x_n$ are independent, each with the density
        $f(x) = @k\,\theta x^{@power} e^{-\theta x^{@k}}$ for $x > 0$, where $\theta > 0$.
        """,
        questions=[
            Written("show", r"Show that the maximum likelihood estimate is $\hat\theta = n/\sum x_i^{@k}$, and that its standard error is $\hat\theta/\sqrt n$.", {
                r"The log-likelihood is $\ell(\theta) = n\log\theta - \theta\sum x_i^{@k}$, plus terms without $\theta$.": 1,
                r"The score $n/\theta - \sum x_i^{@k}$ is zero at the stated value.": 1,
                r"$\ell''(\theta) = -n/\theta^2$ is negative for every $\theta$, so this is the maximum.": 1,
                r"So $j(\hat\theta) = n/\hat\theta^2$, and the standard error is $1/\sqrt{j(\hat\theta)} = \hat\theta/\sqrt n$.": 1,
            }),
            Written("explain", r"A report calls $\hat\theta$ the most probable value of $\theta$. Explain what is wrong with that, and say what is true of $\hat\theta$.", {
                r"The likelihood is not a distribution of $\theta$. A probability for $\theta$ would need a prior.": 1,
                r"$\hat\theta$ is the value under which the observed data have the highest density.": 1,
            }),
        ],
    )  # fmt: skip


@kind("The likelihood of a count")
def geometric_likelihood(rng):
    factor = rng.choice([4, 9, 16, 25])
    root = round(factor**0.5)
    return Draft(
        locals(),
        given="factor",
        statement=r"""
        A switch fails at each use with probability $p$. So it fails at use number $x$ with probability $p(1 - p)^{x-1}$, for
        $x = 1, 2, \dots$ A test of $n$ independent switches gives $x_1, \dots, x_n$, with mean $\bar x > 1$.
        """,
        questions=[
            Written("show", r"Show that $\hat p = 1/\bar x$, and that the observed information there is $n/\{\hat p^2(1 - \hat p)\}$.", {
                r"$\ell(p) = n\log p + n(\bar x - 1)\log(1 - p)$.": 1,
                r"The score $n/p - n(\bar x - 1)/(1 - p)$ is zero where $1 - p = p(\bar x - 1)$, so at $p = 1/\bar x$.": 1,
                r"$j(p) = n/p^2 + n(\bar x - 1)/(1 - p)^2$, which is positive, so this is the maximum.": 1,
                r"Putting in $\bar x - 1 = (1 - \hat p)/\hat p$ gives $n/\hat p^2 + n/\{\hat p(1 - \hat p)\}$, which is the stated value.": 1,
            }),
            Written("explain", "A second test has @factor times as many switches, and the same mean. Explain how its log-likelihood curve, its estimate and its standard error differ from the first test's.", {
                "The log-likelihood is multiplied by @factor, so its peak is in the same place and the estimate is the same.": 1,
                "The peak is sharper: the information is @factor times as large, so the standard error is divided by @root.": 1,
            }),
        ],
    )  # fmt: skip
