"""Practice for lesson 15: extra zeros, the steps of EM, missing information and the bootstrap."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require, table


@kind("Counts with extra zeros")
def extra_zeros(rng):
    p, rate = rng.randint(15, 46) / 100, rng.randint(8, 25) / 10
    require(rate != 1)
    rest, empty = 1 - p, np.exp(-rate)
    zero = p + rest * empty
    chance, mean = p / zero, rest * rate
    return Draft(
        locals(),
        given="p rate",
        statement=r"""
        A share @p of a shop's visitors only come to look, and buy nothing. For each of the others, the
        number of items bought is Poisson with mean @rate.
        """,
        questions=[
            Number("zero", "Find the probability that a visitor buys nothing.", zero, {
                "The Poisson zeros need the weight of their component.": p + empty,
                "Those are only the Poisson zeros. Add the visitors who come to look.": rest * empty,
            }),
            Number("chance", "A visitor buys nothing. Find the probability that this visitor only came to look.", chance, {
                "That is the probability before we see the count. Use Bayes's rule.": p,
            }),
            Number("mean", "Find the mean number of items for all visitors.", mean, {
                "That is the mean of the Poisson component alone.": rate,
            }, marks=1),
        ],
        solution=r"""
        **Add the two ways to get a zero.**
        $$f(0) = @p + @rest\,e^{-@rate} = @zero .$$

        **Use Bayes's rule.** The responsibility of the first way is its share of that total,
        $@p/@zero = @chance$.

        **Weight the means** of the components: $@p \times 0 + @rest \times @rate = @mean$.
        """,
    )  # fmt: skip


@kind("The E step", main=True)
def e_step(rng):
    p, sigma = rng.choice([0.2, 0.25, 0.3, 0.4, 0.6, 0.7, 0.75, 0.8]), rng.choice([4, 5, 10])
    mu1 = rng.randint(30, 60)
    mu2 = mu1 + rng.randint(2 * sigma, 3 * sigma)
    x = rng.randint(mu1 + 2, mu2 - 1)
    rest, z1, z2 = 1 - p, (x - mu1) / sigma, (x - mu2) / sigma
    first, second = p * np.exp(-(z1**2) / 2), rest * np.exp(-(z2**2) / 2)
    r = first / (first + second)
    require(0.1 < r < 0.9)
    middle = (mu1 + mu2) / 2
    shift = sigma**2 * np.log(p / rest) / (mu2 - mu1)
    cut = middle + shift
    return Draft(
        locals(),
        given="p mu1 mu2 sigma x",
        statement=r"""
        A share @p of the fish in a lake are young, and the rest are adult. Lengths are normal, with mean
        @mu1 cm for the young and @mu2 cm for adults. Both have the standard deviation @sigma cm.
        """,
        questions=[
            Number("r", "A fish is @x cm long. Find the probability that it is young.", r, {
                "You have left out the weights.": first / p / (first / p + second / rest),
                "That is the probability that it is adult.": 1 - r,
            }, marks=3),
            Number("cut", "At which length are the two labels equally likely? Give one decimal.", cut, {
                "That is halfway between the means, which is right only for equal weights.": middle,
                "The point moves away from the mean of the more common group.": middle - shift,
            }, within=0.15, marks=3),
        ],
        solution=r"""
        **Multiply each weight by its density.** The factor $1/(\sigma\sqrt{2\pi})$ is shared, so leave it
        out. The standard scores are @z1 and @z2, which give
        $$@p\,e^{-@z1^2/2} = @first, \qquad @rest\,e^{-@{z2:(}^2/2} = @second .$$

        **Take the share** of the young: $@first/(@first + @second) = @r$.

        **Set the two products equal,** and take logarithms. The terms in $x^2$ cancel, and
        $$x = \frac{\mu_1 + \mu_2}{2} + \frac{\sigma^2}{\mu_2 - \mu_1}\log\frac{p}{1 - p}
        = @middle + @{shift:(} = @{cut:.1f} .$$
        """,
    )  # fmt: skip


@kind("The M step", main=True)
def m_step(rng):
    x = np.sort(rng.choice(np.arange(1, 13), 5, replace=False))
    rate1, rate2 = rng.randint(2, 5), rng.randint(6, 10)
    shares = np.round(1 / (1 + (rate2 / rate1) ** x * np.exp(rate1 - rate2)), 2)
    size, weighted, total = shares.sum(), shares @ x, x.sum()
    require(1 < size < 4)
    p, low, high = size / 5, weighted / size, (total - weighted) / (5 - size)
    data = table({"count": x, "responsibility of component 1": shares})
    return Draft(
        locals(),
        given="x shares",
        statement=r"""
        We fit a mixture of two Poisson distributions to five counts. An E step gives this table.

        @data

        Take the M step.
        """,
        questions=[
            Number("p", "Find the new weight of component 1.", p, {
                "That is the size of its group. Divide by the number of counts.": size,
            }, marks=1),
            Number("low", "Find the new mean of component 1.", low, {
                "Divide by the size of the group, not by the size of the sample.": weighted / 5,
            }),
            Number("high", "Find the new mean of component 2.", high, {
                "Divide by the size of the group, not by the size of the sample.": (total - weighted) / 5,
            }),
        ],
        solution=r"""
        **Add the responsibilities.** Group 1 has the size $n_1 = @size$, so its weight is $@size/5 = @p$.

        **Take a weighted mean.** The mean $\lambda_1$ enters $Q$ through
        $\sum r_i(x_i\log\lambda_1 - \lambda_1)$, which is highest at
        $\sum r_ix_i/n_1 = @weighted/@size = @low$.

        **Component 2 takes the rest** of each count. The counts add up to @total, so its mean is
        $(@total - @weighted)/(5 - @size) = @high$.
        """,
    )  # fmt: skip


@kind("Missing information")
def missing_labels(rng):
    n, p = 50 * rng.randint(2, 9), rng.randint(20, 46) / 100
    rest = 1 - p
    complete = n * p * rest
    doubt = round(complete * rng.uniform(0.25, 0.75), 1)
    fraction = doubt / complete
    se = np.sqrt(p * rest / (n * (1 - fraction)))
    left = fraction**3
    return Draft(
        locals(),
        given="n p doubt",
        statement=r"""
        A mixture has two known components. From @n observations, EM estimates the weight of the first as
        $\hat p = @p$. At the estimate, its responsibilities give $\sum r_i(1 - r_i) = @doubt$.
        """,
        questions=[
            Number("fraction", "Find the fraction of the information about $p$ that is missing.", fraction, {
                "That is the fraction that we still have.": 1 - fraction,
            }),
            Number("se", r"Find the standard error of $\hat p$.", se, {
                "That would be right if we knew the labels.": np.sqrt(p * rest / n),
            }),
            Number("left", "Near the estimate, by what factor do three EM steps multiply the error?", left, {
                "That is the factor for one step.": fraction,
            }, within=0.02 * left + 0.001, marks=1),
        ],
        solution=r"""
        **Divide the missing information by the complete information.**
        $$\rho = \frac{\sum r_i(1 - r_i)}{np(1 - p)} = \frac{@doubt}{@complete} = @fraction .$$

        **Keep the rest.** The observed information is $1 - \rho$ times the binomial's $n/\{p(1 - p)\}$. So
        $$\operatorname{se} = \sqrt{\frac{@p \times @rest}{@n(1 - @fraction)}} = @se .$$

        **Each step multiplies the error by** $\rho$, so three multiply it by $@fraction^3 = @left$.
        """,
    )  # fmt: skip


@kind("Test the number of components", cases=["yes", "no"])
def count_components(rng, reject):
    largest = np.sort(rng.choice(np.arange(20, 85), 9, replace=False))[::-1] / 10
    null = -rng.randint(1500, 4000) / 10
    gain = rng.randint(11, 42) / 10
    mixture, w = round(null + gain, 1), round(2 * gain, 1)
    b = int(np.sum(largest >= w))
    require(np.abs(largest - w).min() > 0.05 and b != 4 and 0 < b < 9)
    pvalue = (b + 1) / 100
    require((pvalue < 0.05) == (reject == "yes"))
    reading = {
        "yes": "This is below 0.05, so we reject one Poisson. That does not prove that there are two groups.",
        "no": "This is above 0.05, so the data do not show that a second component is needed.",
    }[reject]
    return Draft(
        locals(),
        given="null mixture largest",
        statement=r"""
        One Poisson distribution has the maximum log-likelihood $@null$, and a mixture of two has
        $@mixture$. We simulate 99 samples from the fitted Poisson, and fit both models to each. The nine
        largest likelihood ratio statistics are

        @largest.
        """,
        questions=[
            Number("w", "Find the likelihood ratio statistic of the data.", w, {
                "That is the difference of the log-likelihoods. Double it.": gain,
            }, marks=1),
            Number("pvalue", "Find the bootstrap p-value.", pvalue, {
                "Count the data as one more sample: add 1 above and below.": b / 99,
            }),
            Choice("reject", "Is one Poisson rejected at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "Compare the bootstrap p-value with 0.05. The chi-square table does not apply."
            )),
        ],
        solution=r"""
        **Double the gain:** $W = 2\{@mixture - @{null:(}\} = @w$.

        **Count** the simulated statistics that are at least as large: $b = @b$. Wilks's theorem does not
        apply, because under the null model a weight is on its boundary and a mean is not identifiable.

        **Find the p-value,** $(@b + 1)/(99 + 1) = @pvalue$. @reading
        """,
    )  # fmt: skip


@kind("Judge a run of EM", cases=["sensible", "spike", "stuck"])
def judge_em_run(rng, run):
    low = rng.randint(20, 40)
    sizes = rng.randint(60, 120, 2)
    groups = [np.round(rng.normal(low + 16 * k, 3.5, sizes[k])) for k in (0, 1)]
    x = np.concatenate(groups)
    if run == "sensible":
        p, means, sigmas = sizes[0] / len(x), [g.mean() for g in groups], [g.std() for g in groups]
    elif run == "spike":
        centre = rng.choice(x)
        others = x[x != centre]
        p, means, sigmas = np.mean(x == centre), [centre, others.mean()], [0.01, others.std()]
    else:
        p, means, sigmas = rng.uniform(0.25, 0.4), [x.mean()] * 2, [x.std()] * 2
    (mu1, mu2), (sigma1, sigma2) = np.round(means, 1), np.round(sigmas, 2)
    high = low + 16
    reading = {
        "sensible": "Each component covers one peak, with a width like that of the data. The fit is sensible.",
        "spike": "Component 1 is a spike on one recorded value. Its likelihood grows without limit as it narrows, and it predicts nothing. Share one standard deviation, or give each a lower bound.",
        "stuck": "The components have the same mean and width, so their sum is a single normal. EM is stuck on a flat place. Start again with the means far apart.",
    }[run]

    def figure(ax):
        grid = np.union1d(np.linspace(low - 14, high + 14, 400), mu1 + np.linspace(-0.05, 0.05, 11))
        ax.hist(x, np.arange(low - 14.5, high + 15, 2), density=True, color="0.85")
        for k, (weight, mu, sigma) in enumerate([(p, mu1, sigma1), (1 - p, mu2, sigma2)]):
            density = (
                weight * np.exp(-(((grid - mu) / sigma) ** 2) / 2) / (sigma * np.sqrt(2 * np.pi))
            )
            ax.plot(grid, density, ["-", "--"][k], label=f"component {k + 1}")
        ax.set(xlabel="length, mm", ylabel="density", ylim=(0, 0.12))
        ax.legend()

    return Draft(
        locals(),
        given="x mu1 mu2 sigma1 sigma2",
        statement="""
        The lengths of some shells were measured to the nearest millimetre. EM fits two normal
        components, each with its own standard deviation. The curves show where one run ended.
        """,
        figure=figure,
        alt="A histogram with peaks near @low and @high. The components have the means @mu1 and @mu2, "
        "and the standard deviations @sigma1 and @sigma2.",
        questions=[
            Choice("run", "Is this run sensible, a spike of the unbounded likelihood, or stuck at a single normal?", run, {
                "sensible": "In a sensible fit, each component covers one peak of the data.",
                "spike": "A spike is a component that has shrunk onto one recorded value.",
                "stuck": "A run that is stuck at a single normal has two components with the same centre and width.",
            }),
        ],
        solution="""
        **Look at the data.** They have two peaks, near @low and @high mm.

        **Compare the components with them.** @reading
        """,
    )  # fmt: skip
