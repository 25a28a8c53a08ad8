"""Written questions for exams on lesson 6, with their marking schemes."""

from likelab.practice.authoring import Draft, Written, kind


@kind("Pearson's statistic with two classes")
def two_classes(rng):
    n = 10 * rng.randint(6, 30)
    return Draft(
        locals(),
        given="n",
        statement="Each of @n independent parts is either faulty or sound. A model states in advance that a part is faulty with probability $p$. The number found faulty is $O$.",
        questions=[
            Written("show", r"Show that Pearson's statistic is $X^2 = (O - @n\,p)^2/\{@n\,p(1 - p)\}$, and so that it is about chi-square on one degree of freedom if the model is true.", {
                r"The expected counts are $@n\,p$ and $@n\,(1 - p)$, and both squared differences are $(O - @n\,p)^2$.": 1,
                r"Adding the two terms, with $1/p + 1/(1 - p) = 1/\{p(1 - p)\}$, gives the stated form.": 1,
                r"$O$ is binomial with the mean $@n\,p$ and the variance $@n\,p(1 - p)$, so $X^2$ is the square of a nearly standard normal variable.": 2,
            }),
            Written("explain", "Explain why there is no test if $p$ is estimated from the same count, and why the table should not be trusted if $p$ is very small.", {
                "With the estimate $O/@n$, the expected counts equal the observed ones. So $X^2 = 0$ always, on no degree of freedom.": 1,
                "With a small expected count the binomial is skewed and coarse, so the normal approximation fails.": 1,
            }),
        ],
    )  # fmt: skip


@kind("The mean of Pearson's statistic")
def mean_of_pearson(rng):
    k, n = rng.randint(5, 10), 10 * rng.randint(10, 30)
    df = k - 1
    return Draft(
        locals(),
        given="k n",
        statement="A sample of @n independent values is counted in @k classes. A true model, stated in advance, gives class $j$ the probability $p_j$.",
        questions=[
            Written("show", r"Show that the mean of $X^2 = \sum (O_j - E_j)^2/E_j$ is exactly @df.", {
                r"$O_j$ is binomial, with the mean $E_j = @n\,p_j$ and the variance $@n\,p_j(1 - p_j)$.": 1,
                "So term $j$ has the mean $1 - p_j$.": 1,
                "The $p_j$ add up to 1, so the means add up to $@k - 1$.": 1,
            }),
            Written("explain", "Suppose now that two parameters are chosen to make $X^2$ as small as possible. Explain what that does to the statistic, and what follows if the table is still read at @df degrees of freedom.", {
                "The model is tuned to these counts, so $X^2$ is smaller. It loses one degree of freedom for each parameter.": 1,
                "The critical value is then too high, so the test rejects too seldom.": 1,
            }),
        ],
    )  # fmt: skip
