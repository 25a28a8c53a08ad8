"""Written questions for exams on lesson 5, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("A distance that is free of the scale")
def free_of_scale(rng):
    n = rng.randint(12, 60)
    return Draft(
        locals(),
        given="n",
        statement=r"""
        An exponential model is fitted to @n values, which gives $\hat F(x) = 1 - e^{-x/\bar x}$. The Kolmogorov-Smirnov distance
        $D_n$ is then measured from this fit.
        """,
        questions=[
            Written("show", r"Show that if the values really are exponential, the distribution of $D_n$ is the same whatever their true scale $\beta$.", {
                r"$D_n$ depends on the data only through the ordered values of $\hat F(x_i)$, and so only through the ratios $x_i/\bar x$.": 1,
                r"Write $x_i = \beta u_i$, where the $u_i$ are exponential with scale 1.": 1,
                r"Then $x_i/\bar x = u_i/\bar u$, in which $\beta$ does not appear.": 1,
            }),
            Written("explain", "Explain what goes wrong if this distance is looked up in the table for a model that was stated in advance. Say how a bootstrap puts it right.", {
                "The fit has been pulled towards the sample, so the distance tends to be smaller than the table supposes.": 1,
                "The p-value is therefore too large, and a wrong model is rejected too seldom.": 1,
                "The bootstrap draws samples of @n from the fit, and fits the model again to each before measuring its distance.": 1,
            }),
        ],
    )  # fmt: skip


@kind("The ECDF at one point")
def ecdf_variance(rng):
    root = rng.choice([5, 10, 20, 25, 50])
    n, most = root**2, 0.5 / root
    return Draft(
        locals(),
        given="n",
        statement="A sample of @n independent values comes from the continuous distribution function $F$. Its ECDF is $F_n$.",
        questions=[
            Written("show", r"Show that $F_n(x)$ has the mean $F(x)$ and the variance $F(x)\{1 - F(x)\}/@n$, and that its standard deviation is never above @most.", {
                "The number of values up to $x$ is binomial, with @n trials and the probability $F(x)$.": 1,
                "$F_n(x)$ is that number over @n, which gives the mean and the variance.": 1,
                r"$F(1 - F)$ is largest at $F = 1/2$, where the standard deviation is $0.5/\sqrt{@n} = @most$.": 1,
            }),
            Written("explain", "Use this to explain why the Kolmogorov-Smirnov test is slow to notice a wrong tail, and what the Anderson-Darling test does about it.", {
                "Gaps in the tails are small even when they are surprising, so the widest gap is nearly always in the middle.": 1,
                r"Anderson-Darling divides each squared gap by $F(1 - F)$, so it judges a gap against its own variance.": 1,
            }),
        ],
    )  # fmt: skip
