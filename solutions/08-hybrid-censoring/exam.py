"""Written questions for exams on lesson 8, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("The information in a stopped test")
def derive_information(rng):
    n, stop = 5 * rng.randint(4, 20), 50 * rng.randint(2, 20)
    return Draft(
        locals(),
        given="n stop",
        statement=r"""
        A test starts @n units together and stops after @stop hours. Their lifetimes are exponential with rate $\lambda$. It sees $m$
        failures, at the times $y_1, \dots, y_m$.
        """,
        questions=[
            Written("show", r"Show that the observed information is $m/\lambda^2$, and that its mean is $@n\,(1 - e^{-@stop\lambda})/\lambda^2$.", {
                r"A failure contributes $\lambda e^{-\lambda y_i}$, and each of the $@n - m$ survivors $e^{-@stop\lambda}$.": 1,
                r"So $\ell(\lambda) = m\log\lambda - \lambda\tau$, with $\tau = \sum y_i + @stop\,(@n - m)$.": 1,
                r"Differentiating twice gives $-\ell''(\lambda) = m/\lambda^2$.": 1,
                r"$m$ is binomial, with @n trials and the probability $1 - e^{-@stop\lambda}$, which gives the mean.": 1,
            }),
            Written("explain", "Explain the risk that this plan runs, the risk of stopping at a fixed number of failures instead, and how a hybrid scheme limits one of them.", {
                "A fixed time may bring few failures or none, and so little information. A fixed number of failures may take very long.": 1,
                "Hybrid I stops at the earlier of the two, which limits the time; or hybrid II at the later, which guarantees the failures.": 1,
            }),
        ],
    )  # fmt: skip
