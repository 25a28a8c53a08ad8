"""Practice for lesson 1: the likelihood, the estimate, its standard error, and the fit."""

import numpy as np

from likelab.practice.authoring import Choice, Draft, Number, kind, require


@kind("Fit an exponential model")
def exponential_fit(rng):
    machine = rng.choice(["pump", "conveyor", "printer", "compressor", "lift"])
    n = rng.randint(5, 9)
    times = np.ceil(rng.exponential(rng.uniform(15, 80), n))
    total, mean = times.sum(), times.mean()
    horizon = 10 * round(mean * rng.uniform(0.5, 1.8) / 10)
    require(horizon > 0)
    rate = n / total
    information = n / rate**2
    se = rate / np.sqrt(n)
    exponent = rate * horizon
    survival = np.exp(-exponent)
    return Draft(
        locals(),
        given="times horizon",
        statement=r"""
        A @machine is repaired each time that it breaks down. It ran for these numbers of days
        between breakdowns:

        @times.

        Take the times to be independent and exponential, with density
        $f(x) = \lambda e^{-\lambda x}$.
        """,
        questions=[
            Number("rate", r"Find the maximum likelihood estimate $\hat\lambda$, per day.", rate, {
                "That is the mean time, or scale. The rate is one over it.": mean,
                "You divided 1 by the total. There were @n breakdowns in that time.": 1 / total,
            }),
            Number("se", r"Find the standard error of $\hat\lambda$.", se, {
                "That is the variance, 1/j. Take its square root.": 1 / information,
                "Divide the estimate by the square root of n, not by n.": rate / n,
                "That is the standard error of the mean time, not of the rate.": mean / np.sqrt(n),
            }, marks=1),
            Number("survival", "Estimate the chance that the next run lasts more than @horizon days.", survival, {
                "That is F, the chance of a breakdown within @horizon days. You want 1 − F.": 1 - survival,
                "That is the density at @horizon. A density is not a probability.": rate * survival,
            }, marks=1),
        ],
        solution=r"""
        **Write the log-likelihood.** There are $n = @n$ times, and they add up to @total days. So
        $$\ell(\lambda) = n\log\lambda - \lambda\sum x_i = @n\log\lambda - @total\,\lambda .$$

        **Set the score to zero.** The slope is $\ell'(\lambda) = @n/\lambda - @total$. It is zero at
        $$\hat\lambda = \frac{@n}{@total} = @rate \text{ per day},$$
        which is the number of breakdowns over the time that it took to see them.

        **Measure the curvature.** The observed information is
        $j(\hat\lambda) = n/\hat\lambda^2 = @information$. The standard error is
        $$\frac{1}{\sqrt{j(\hat\lambda)}} = \frac{\hat\lambda}{\sqrt n} = \frac{@rate}{\sqrt{@n}} = @se .$$

        **Use the fitted model.** To estimate a function of $\lambda$, put $\hat\lambda$ into it:
        $$S(@horizon) = e^{-@rate \times @horizon} = e^{-@exponent} = @survival .$$
        """,
    )  # fmt: skip


@kind("Compare two rates")
def two_rates(rng):
    n = rng.randint(4, 8)
    total = round(rng.gamma(n, rng.uniform(2, 9)))
    a, b = np.round(n / total * rng.uniform(0.45, 1.9, 2), 2)
    require(abs(a - b) > 0.025)
    log_a, log_b = n * np.log([a, b])
    cost_a, cost_b = a * total, b * total
    loglik_a, loglik_b = log_a - cost_a, log_b - cost_b
    difference = loglik_a - loglik_b
    require(0.3 < abs(difference) < 2.5)
    ratio = np.exp(difference)
    better, times = (a, ratio) if ratio > 1 else (b, 1 / ratio)
    return Draft(
        locals(),
        given="n total a b",
        statement=r"""
        A help desk times @n waits between calls. They add up to @total minutes. The waits are
        independent and exponential with rate $\lambda$ per minute. One manager believes that
        $\lambda = @a$, and another that $\lambda = @b$.
        """,
        questions=[
            Number("loglik", r"Find the log-likelihood $\ell(@a)$, to two decimals.", loglik_a, {
                "Each of the @n waits brings a term log λ. You counted it once.": np.log(a) - cost_a,
                "Use the natural logarithm (ln on a calculator), not base 10.": n * np.log10(a) - cost_a,
                "The second term holds the total of the waits, not their mean.": log_a - cost_a / n,
            }, within=0.03),
            Number("ratio", "Find the likelihood ratio $L(@a)/L(@b)$.", ratio, {
                "That is the difference of the log-likelihoods. Raise e to that power.": difference,
                "That is the ratio the other way up.": 1 / ratio,
                "You divided the log-likelihoods. Subtract them, and raise e to the result.": loglik_a / loglik_b,
            }, within=0.03 * ratio, marks=3),
        ],
        solution=r"""
        **Write the log-likelihood.** The data enter only through their number and their total:
        $\ell(\lambda) = @n\log\lambda - @total\,\lambda$.

        **Put in each rate.**
        $$\ell(@a) = @n\log @a - @total \times @a = @{log_a:.3f} - @cost_a = @{loglik_a:.3f},$$
        $$\ell(@b) = @n\log @b - @total \times @b = @{log_b:.3f} - @cost_b = @{loglik_b:.3f}.$$

        **Turn the difference into a ratio.**
        $$\frac{L(@a)}{L(@b)} = e^{\ell(@a) - \ell(@b)} = e^{@{difference:.3f}} = @ratio .$$

        **Say what it means.** These data have @{times:.1f} times the density under $\lambda = @better$
        that they have under the other rate. That is a statement about the data. It does not say
        that one rate is @{times:.1f} times as probable as the other.
        """,
    )  # fmt: skip


@kind("Find the estimate in a new model", cases=["poisson", "rayleigh", "power"], main=True)
def new_model(rng, model):
    n = rng.randint(5, 8)
    if model == "poisson":
        x = rng.poisson(rng.uniform(2, 7), n)
        story = "A shop counts its customers' complaints in each of @n weeks"
        density = r"$P(X = x) = \theta^x e^{-\theta}/x!$ for $x = 0, 1, 2, \dots$"
        total = x.sum()
        require(total > n)
        estimate, information = total / n, n**2 / total
        term, summed = r"x\log\theta - \theta - \log x!", r"\sum x_i = @total"
        loglik, score = r"@total\log\theta - @n\,\theta", r"@total/\theta - @n"
        root, curvature = "@total/@n", r"@total/\theta^2"
        slips = {
            "That is the estimate of an exponential rate. This model has another score.": n / total
        }
    elif model == "rayleigh":
        x = np.ceil(10 * rng.rayleigh(rng.uniform(0.8, 2), n)) / 10
        story = "A buoy records the heights of @n waves, in metres"
        density = r"the density $f(x) = 2\theta x\,e^{-\theta x^2}$ for $x > 0$."
        total = np.sum(x**2)
        term, summed = r"\log\theta - \theta x^2 + \log 2x", r"\sum x_i^2 = @total"
        slips = {
            "The exponent holds the squares of the values. Add up those.": n / x.sum(),
            "Square each value first, and then add.": n / x.sum() ** 2,
        }
    else:
        x = np.round(rng.power(rng.uniform(1.5, 4), n), 2)
        require(x.min() > 0 and x.max() < 1)
        story = "A nursery records the share of seeds that sprout in each of @n trays"
        density = r"the density $f(x) = \theta x^{\theta - 1}$ for $0 < x < 1$."
        total = -np.log(x).sum()
        term, summed = r"\log\theta + \theta\log x - \log x", r"\sum \log x_i = -@total"
        slips = {
            "The log-density holds log x. Add up the logarithms of the values.": n / x.sum(),
            "Use the natural logarithm (ln on a calculator), not base 10.": n / total * np.log(10),
        }
    if model != "poisson":
        estimate, information = n / total, total**2 / n
        loglik, score = r"@n\log\theta - @total\,\theta", r"@n/\theta - @total"
        root, curvature = "@n/@total", r"@n/\theta^2"
        slips["That is upside down. Solve the likelihood equation once more."] = total / n
    se = 1 / np.sqrt(information)
    return Draft(
        locals(),
        given="model x",
        statement=r"""
        @story:

        @x.

        The values are independent, and each has @density
        """,
        questions=[
            Number("estimate", r"Find the maximum likelihood estimate $\hat\theta$.", estimate, slips, marks=4),
            Number("se", "Find its standard error from the observed information.", se, {
                "That is the variance, 1/j. Take its square root.": 1 / information,
                "That is the information j. The standard error is one over its square root.": information,
            }, marks=3),
        ],
        solution=r"""
        The model is new, but the recipe is that of the lesson.

        **Take the logarithm, and add.** One value contributes $@term$. The last term has no $\theta$
        in it, so it cannot move the maximum. With $n = @n$ and $@summed$,
        $$\ell(\theta) = @loglik + \text{constant}.$$

        **Set the score to zero.** The slope is $\ell'(\theta) = @score$, so
        $\hat\theta = @root = @estimate$.

        **Differentiate again.** The observed information is $j(\theta) = -\ell''(\theta) = @curvature$.
        It is positive, so we have found a maximum. At the estimate it is @information, and
        $$\text{se} = \frac{1}{\sqrt{@information}} = @se .$$
        """,
    )  # fmt: skip


@kind("Read three log-likelihood curves")
def read_curves(rng):
    rates = rng.permutation([1, 1.7, 2.5] * rng.uniform(0.94, 1.06, 3)) * rng.uniform(0.1, 0.4)
    widths = rng.permutation([0.05, 0.11, 0.24]) * rates.mean()
    sizes = np.round((rates / widths) ** 2)
    names = np.array(["A", "B", "C"])
    highest, sharpest, widest = names[[rates.argmax(), widths.argmin(), widths.argmax()]].tolist()
    top, small, large = rates.max(), *np.sort(rates / np.sqrt(sizes))[[0, -1]]
    spans = 4 * rates / np.sqrt(sizes)

    def figure(ax):
        grid = np.linspace(0.01, 1.6, 600) * top
        for name, rate, n, dashes in zip(names, rates, sizes, ["-", "--", "-."], strict=True):
            ax.plot(grid, n * (np.log(grid / rate) - grid / rate + 1), linestyle=dashes)
            ax.text(rate, 0.12, name, ha="center", weight="bold")
        ax.set(xlim=(0, 1.6 * top), ylim=(-4, 0.6), xlabel="rate λ, per year")
        ax.set_ylabel("log-likelihood, less its top")

    return Draft(
        locals(),
        given="rates sizes",
        statement="""
        Three factories have each recorded the times between failures of their machines. The figure
        shows the exponential log-likelihood of each sample, moved up so that its top is at zero.
        """,
        figure=figure,
        alt="Curves A, B and C peak at the rates @{rates:.2f}. Two units below their tops they are about @{spans:.3f} wide.",
        questions=[
            Choice("shortest", "Which factory has the shortest estimated mean time between failures?", highest, dict.fromkeys(
                "ABC", "The peak is at the estimated rate, and the mean time is one over the rate."
            )),
            Choice("precise", "Which estimate of the rate has the smallest standard error?", sharpest, dict.fromkeys(
                "ABC", "The standard error comes from how sharp the peak is, not from where it is."
            )),
        ],
        solution=r"""
        **The place of the peak is the estimate.** Curves A, B and C peak at about @{rates:.2f}. The
        mean time is $1/\hat\lambda$, so the highest rate gives the shortest time. That is factory
        @highest.

        **The sharpness of the peak is the information.** Curve @sharpest falls fastest as we leave
        its top, so it has the largest $j(\hat\lambda)$ and the smallest standard error
        $1/\sqrt{j(\hat\lambda)}$, about @{small:.2g}. Curve @widest is the widest: many rates fit its
        data almost equally well, and its standard error is about @{large:.2g}.

        You can read a standard error from such a figure. It is about half the width of the curve,
        at 0.5 below the top.
        """,
    )  # fmt: skip


@kind("Judge a fit from the ECDF", cases=["fewer", "about right", "more"])
def read_ecdf(rng, short):
    n = rng.randint(70, 120)
    shape = {"fewer": 2.3, "about right": 1, "more": 0.5}[short]
    times = np.sort(rng.weibull(shape, n)) * rng.uniform(20, 90)
    mean = times.mean()
    gaps = (np.arange(n) + 0.5) / n - (1 - np.exp(-times / mean))
    mark = 5 * round(0.4 * mean / 5)
    seen, expected = np.mean(times <= mark), 1 - np.exp(-mark / mean)
    require(np.abs(gaps).max() < 0.045 if shape == 1 else abs(seen - expected) > 0.17)
    reading = {
        "fewer": "The staircase stays far below the curve for a long stretch. The sample has fewer short times than the model expects: these failures come more regularly than exponential ones would.",
        "about right": "The staircase keeps close to the curve all the way. Gaps as small as these are usual in a sample of @n, so the figure gives no reason to doubt the model. That does not prove the model true.",
        "more": "The staircase stays far above the curve for a long stretch. The sample has more short times than the model expects, and it makes up for them with a few very long ones.",
    }[short]

    def figure(ax):
        grid = np.linspace(0, 4 * mean, 200)
        ax.step([0, *times, 99 * mean], [*np.arange(n + 1) / n, 1], "k", where="post", label="ECDF")
        ax.plot(grid, 1 - np.exp(-grid / mean), "--", label="fitted exponential")
        ax.set(xlim=(0, 4 * mean), xlabel="hours between failures", ylabel="probability")
        ax.legend(loc="lower right")

    return Draft(
        locals(),
        given="times",
        statement="An exponential model was fitted to @n times between failures. The figure compares it with the data.",
        figure=figure,
        alt="A staircase and a curve. At @mark hours the staircase is at @{seen:.2f} and the curve at @{expected:.2f}.",
        questions=[
            Choice("short", "Compared with what the model expects, how many short times does the sample have?", short, {
                "fewer": "Too few short times would keep the staircase well below the curve on the left.",
                "about right": "A good model has no long stretch with the staircase far to one side of the curve.",
                "more": "Too many short times would lift the staircase well above the curve on the left.",
            }),
        ],
        solution=r"""
        **Read the figure vertically.** The height of the staircase at $x$ is the share of the sample
        that is at most $x$. The height of the curve is the share that the model expects.

        **Take a short time,** such as @mark hours. The staircase is at @{seen:.2f}, and the curve is at
        $1 - e^{-@mark/@{mean:.1f}} = @{expected:.2f}$.

        **Look along the whole curve.** @reading
        """,
    )  # fmt: skip


@kind(
    "Foresee what NumPy returns",
    cases=["error", "one number", "one for each rate"],
    needs_python=True,
)
def broadcasting(rng, result):
    n = rng.randint(5, 30)
    if result == "error":
        size = n + rng.randint(1, 20)
        body = rng.choice(
            ["np.sum(np.log(rate) - rate * x)", "np.log(rate * np.exp(-rate * x)).sum()"]
        )
        reason = "In `rate * x`, NumPy must pair @size rates with @n observations, element by element. It cannot, so it raises an error. That is the lucky outcome, since you learn of the mistake."
    elif result == "one number":
        size, body, reason = [
            (
                n,
                "np.sum(np.log(rate) - rate * x)",
                "Both arrays have @n elements, so NumPy pairs the first rate with the first observation, and so on. Then `np.sum` adds everything up.",
            ),
            (
                n + 7,
                "np.sum(np.log(rate)[:, None] - rate[:, None] * x)",
                "The rates get an axis of their own, which makes a table of @size rows and @n columns. But `np.sum` has no `axis`, so it adds up the whole table.",
            ),
        ][rng.randint(2)]
        reason += " The result is one number, which is the log-likelihood of no rate at all."
    else:
        size = n + rng.choice([0, 5, 12])
        body, reason = [
            (
                "len(x) * np.log(rate) - rate * np.sum(x)",
                "`len(x)` and `np.sum(x)` turn the data into single numbers before they meet the rates.",
            ),
            (
                "np.sum(np.log(rate)[:, None] - rate[:, None] * x, axis=1)",
                "The rates get an axis of their own, which makes a table of @size rows and @n columns. `axis=1` adds along each row.",
            ),
        ][rng.randint(2)]
        reason += " So we get @size values, one log-likelihood for each rate."
    return Draft(
        locals(),
        given="n size body",
        statement="""
        The array `x` holds @n observations, and `grid` holds @size rates. Decide without running the
        code.

        ```
        def loglik(rate, x):
            return @body
        ```
        """,
        questions=[
            Choice("result", "What does `loglik(grid, x)` give?", result, {
                "error": "An error needs two arrays of different lengths that meet element by element.",
                "one number": "One number comes from a sum that runs over the rates as well as the data.",
                "one for each rate": "Follow the shapes. Where do the rates meet the data, and what does the sum add up?",
            }),
        ],
        solution="""
        **Follow the shapes.** @reason

        **The habit to keep.** Before you trust a log-likelihood on an array, check that the result has
        the shape of the array of rates.
        """,
    )  # fmt: skip
