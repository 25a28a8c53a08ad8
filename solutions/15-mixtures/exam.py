"""Written questions for exams on lesson 15, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Derive EM for extra zeros")
def derive_em(rng):
    n = 10 * rng.randint(10, 30)
    zeros = rng.randint(n // 2, 2 * n // 3)
    total = rng.randint(2 * (n - zeros), 3 * (n - zeros))
    return Draft(
        locals(),
        given="n zeros total",
        statement=r"""
        With probability $p$ a count comes from a component that is always zero, and otherwise from
        a Poisson with mean $\lambda$. Of @n independent counts, @zeros are zero. All the counts add up to @total.
        """,
        questions=[
            Written("show", r"Show that an EM step moves to $p = @zeros\,r/@n$ and $\lambda = @total/(@n - @zeros\,r)$, for an $r$ that you should give.", {
                r"By Bayes's rule, the zero component has the responsibility $r = p/\{p + (1 - p)e^{-\lambda}\}$ for a zero, and none for other counts.": 1,
                r"With $n_1 = @zeros\,r$, $Q = n_1\log p + (@n - n_1)\{\log(1 - p) - \lambda\} + @total\log\lambda$, plus a constant.": 1,
                r"The derivative in $p$ is $n_1/p - (@n - n_1)/(1 - p)$, which is zero at $p = n_1/@n$.": 1,
                r"The derivative in $\lambda$ is $@total/\lambda - (@n - n_1)$, which is zero at $\lambda = @total/(@n - n_1)$.": 1,
            }),
            Written("explain", r"Explain why $\sqrt{\hat p(1 - \hat p)/@n}$ is not the standard error of $\hat p$, and say whether it is too large or too small.", {
                "It is the standard error for known labels, but we do not know which component made each zero.": 1,
                "The observed information is the complete information minus the missing information, so it is too small.": 1,
            }),
        ],
    )  # fmt: skip


@kind("Show that a likelihood is unbounded")
def unbounded_likelihood(rng):
    n, first = rng.randint(20, 90), rng.randint(2, 10)
    return Draft(
        locals(),
        given="n first",
        statement=r"""
        We model @n independent values by the density $\tfrac12\phi(x) + \tfrac12\phi\{(x - \mu)/\sigma\}/\sigma$,
        where $\phi$ is the standard normal density. The first value is $x_1 = @first$.
        """,
        questions=[
            Written("show", r"Show that the log-likelihood of $\mu$ and $\sigma$ has no upper bound.", {
                r"Choose $\mu = @first$.": 1,
                r"The first term is then at least $\log\{\phi(0)/(2\sigma)\}$, which tends to infinity as $\sigma \to 0$.": 1,
                r"Every other term is at least $\log\{\phi(x_i)/2\}$, which does not depend on $\sigma$.": 1,
                "So the sum tends to infinity.": 1,
            }),
            Written("explain", "Explain why the same cannot happen in a mixture of Poisson distributions, and give one remedy for the normal mixture.", {
                "A Poisson mixture gives probabilities, which are at most 1. So its log-likelihood is at most 0.": 1,
                r"Keep $\sigma$ above a bound, give both components the same $\sigma$, or treat rounded values as intervals.": 1,
            }),
        ],
    )  # fmt: skip
