"""Written questions for exams on lesson 11, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("The e-value of a normal posterior")
def derive_evalue(rng):
    sd, z = rng.choice([2, 4, 5, 10]), rng.choice([1.645, 1.96, 2.576])
    mean = rng.randint(30, 90)
    claim, mirror = round(mean - z * sd, 3), round(mean + z * sd, 3)
    evalue = {1.645: 0.1, 1.96: 0.05, 2.576: 0.01}[z]
    return Draft(
        locals(),
        given="mean sd claim",
        statement=r"The posterior distribution of $\theta$ is normal, with mean @mean and standard deviation @sd. A sharp hypothesis says that $\theta = @claim$.",
        questions=[
            Written("show", "Find the tangential set, and show that the e-value of the hypothesis is about @evalue.", {
                r"The tangential set holds every $\theta$ whose posterior density is higher than at @claim.": 1,
                "The density is symmetric and falls on each side of @mean, so the set runs from @claim to @mirror.": 1,
                r"The e-value is the posterior probability outside it. The ends are @z standard deviations from the mean, so it is $P(|Z| > @z) \approx @evalue$.": 1,
            }),
            Written("explain", "A reader takes @evalue for the posterior probability of the hypothesis. Explain why it is not. How would you find out whether the e-value comes from the data or from the prior?", {
                r"Under a continuous posterior any single value of $\theta$ has probability zero. The e-value is the probability of all values that are no more plausible than it.": 1,
                "Work it out again under other reasonable priors, and see whether the conclusion changes.": 1,
            }),
        ],
    )  # fmt: skip
