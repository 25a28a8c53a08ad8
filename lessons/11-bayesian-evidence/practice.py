"""Practice for lesson 11: posteriors, e-values, two ways to draw from a posterior, and mixtures."""

import itertools

import numpy as np

from likelab.practice.authoring import CHI_SQUARE, Choice, Draft, Number, kind, require, table


@kind("From prior to posterior", cases=["yes", "no"])
def posterior(rng, matters):
    n, shape = rng.randint(5, 15), rng.choice([0.5, 1, 2])
    scale = rng.choice([0.01, 0.02, 0.05, 0.1, 0.5])
    total = round(rng.gamma(n, rng.uniform(3, 20)))
    new_shape, extra = shape + n, 1 / scale
    new_rate = total + extra
    mean, mode, estimate = new_shape / new_rate, (new_shape - 1) / new_rate, n / total
    change = abs(mode / estimate - 1)
    require(change > 0.25 if matters == "yes" else change < 0.06)
    power, prior_power = new_shape - 1, shape - 1
    reading = "This prior is far from vague in these units. It acts like @extra extra days of running, beside our @total" if matters == "yes" else "Here the prior makes little difference"  # fmt: skip
    return Draft(
        locals(),
        given="n total shape scale",
        statement=r"""
        A server crashed @n times in @total days. The times between crashes are exponential with rate $\lambda$. The prior for
        $\lambda$ is a gamma distribution with shape $\gamma_0 = @shape$ and scale $\beta_0 = @scale$.

        A gamma density with shape $\gamma$ and scale $\beta$ is proportional to $\lambda^{\gamma-1}e^{-\lambda/\beta}$, and its
        mean is $\gamma\beta$.
        """,
        questions=[
            Number("mean", r"Find the posterior mean of $\lambda$.", mean, {
                "That is the mean of the prior. Multiply the prior by the likelihood first.": shape * scale,
                "That is the mode. The shape is one more than the power of λ.": mode,
                **({"The prior's exponent is −λ/β₀, so add one over the scale to the total.": new_shape / (total + scale)} if matters == "yes" else {}),
            }, marks=3),
            Number("mode", "Find the posterior mode.", mode, {"That is the mean. The mode is where the density is highest.": mean}, marks=1),
            Choice("matters", "Does the prior move the mode more than 10% from the maximum likelihood estimate?", matters, dict.fromkeys(
                ["yes", "no"], "Compare the mode with the number of crashes divided by the total time."
            )),
        ],
        solution=r"""
        **Multiply the prior by the likelihood.**
        $$q(\lambda) \propto \lambda^{@prior_power}e^{-@extra\lambda} \times \lambda^{@n}e^{-@total\lambda} = \lambda^{@power}e^{-@new_rate\lambda}.$$

        **Recognise the result.** It is a gamma density again, with shape @new_shape and scale $1/@new_rate$. So its mean is
        $@new_shape/@new_rate = @mean$.

        **Find its peak.** The slope of $\log q$ is $@power/\lambda - @new_rate$, which is zero at $@power/@new_rate = @mode$.

        **See what the prior did.** The data alone give $\hat\lambda = @n/@total = @estimate$, and the mode is @{change:.0%} away
        from that. @reading.
        """,
    )  # fmt: skip


@kind("An e-value by importance sampling", main=True)
def importance_sampling(rng):
    g = rng.choice([0.1, 0.2, 0.25, 0.4, 0.5], 6)
    q = np.round(g * rng.uniform(2, 20, 6), 1)
    best = round(rng.uniform(q.min(), q.max()), 1)
    outside = q <= best
    require(2 <= outside.sum() <= 4 and best not in q)
    weights = q / g
    total, chosen = weights.sum(), weights[outside]
    part, squares = chosen.sum(), np.sum(weights**2)
    evalue, effective = part / total, total**2 / squares
    shown = table({"draw": range(1, 7), "posterior $q$": q, "proposal $g$": g})
    working = table(
        {
            "draw": range(1, 7),
            "weight $q/g$": weights,
            r"$q \le @best$?": np.where(outside, "yes", "no"),
        }
    )
    return Draft(
        locals(),
        given="q g best",
        statement="""
        Six values of a parameter were drawn from a proposal density $g$. The table gives $g$ at each, and the posterior density $q$
        up to a constant. On the same scale, the highest density that the hypothesis allows is $q^* = @best$.

        @shown
        """,
        questions=[
            Number("evalue", "Estimate the e-value of the hypothesis.", evalue, {
                "That is the probability of the tangential set. The e-value is what lies outside it.": 1 - evalue,
                "You counted the draws. They came from g, so each needs its weight q/g.": outside.mean(),
                "You weighted the draws by q. The weight is q/g.": q[outside].sum() / q.sum(),
            }, marks=3),
            Number("effective", "Find the effective sample size.", effective, {
                "That is the sum of the squared scaled weights. Take one over it.": 1 / effective,
                "Six draws are worth six only if their weights are equal.": 6,
            }),
        ],
        solution=r"""
        **Weight each draw.** A draw counts for more where the proposal is thin compared with the posterior.

        @working

        **Add up the weight outside the tangential set.** The set holds the draws with $q > q^*$. The others weigh
        $@{chosen:+} = @part$, out of a total of @total. So
        $$\text{ev} \approx \frac{@part}{@total} = @evalue .$$
        The unknown constant in $q$ has cancelled.

        **See what the draws are worth.** The squares of the weights add up to @squares. With the weights scaled to add to 1,
        $1/\sum w_i^2 = @total^2/@squares = @effective$. A real analysis would use thousands of draws.
        """,
    )  # fmt: skip


@kind("Walk with Metropolis")
def metropolis(rng):
    n, total = rng.randint(3, 7), rng.randint(2, 5)
    start = round(n / total * rng.uniform(0.5, 1.5), 1)
    steps = np.round(rng.choice([-1, 1], 3) * rng.uniform(0.3, 1.2, 3), 1)
    uniforms = np.round(rng.uniform(0.05, 0.95, 3), 2)
    states, proposals, ratios = [start], [], []
    for step, uniform in zip(steps, uniforms, strict=True):
        proposals.append(round(states[-1] + step, 1))
        require(proposals[-1] > 0)
        ratios.append((proposals[-1] / states[-1]) ** n * np.exp(-total * step))
        require(abs(ratios[-1] - uniform) > 0.05)
        states.append(proposals[-1] if uniform < ratios[-1] else states[-1])
    moves = np.array(ratios) > uniforms
    require(not moves.all() and any(moves & (np.array(ratios) < 1)))
    records, ratio, proposal = np.array(states[1:]), ratios[0], proposals[0]
    mean, first_step = records.mean(), steps[0]
    shown = table({"turn": [1, 2, 3], "proposed step": steps, "uniform $U$": uniforms})
    working = table({"turn": [1, 2, 3], "from": states[:-1], "proposal": proposals, "ratio": ratios, "$U$": uniforms, "move?": np.where(moves, "yes", "no"), "record": records})  # fmt: skip
    return Draft(
        locals(),
        given="n total start steps uniforms",
        statement=r"""
        A posterior density is proportional to $q(\theta) = \theta^{@n}e^{-@total\theta}$. A Metropolis walk starts at
        $\theta = @start$. On each turn it proposes to add a step to its present position. Its random numbers are:

        @shown
        """,
        questions=[
            Number("ratio", r"Find the ratio $q(\theta')/q(\theta)$ on the first turn.", ratio, {
                "The proposal goes on top of the fraction.": 1 / ratio,
            }),
            Number("mean", "Find the mean of the three values that the walk records. The start is not one of them.", mean, {
                "When the walk refuses a step, it records its old position again.": records[moves].mean(),
                "You took every step. Move only when U is below the ratio.": start + np.cumsum(steps).mean(),
            }, marks=4),
        ],
        solution=r"""
        **Compare the proposal with the present position.** The first proposal is $@start + @{first_step:(} = @proposal$, and
        $$\frac{q(@proposal)}{q(@start)} = \left(\frac{@proposal}{@start}\right)^{@n} e^{-@total \times @{first_step:(}} = @ratio .$$

        **Move if $U$ is below the ratio.** An uphill step always passes, and a downhill step sometimes does. A walk that stays
        records its old position again.

        @working

        **Average the records.** $(@{records:+})/3 = @mean$. Over a long walk, this average tends to the posterior mean.
        """,
    )  # fmt: skip


@kind("How small is a small e-value?", cases=list(itertools.product([0, 1], ["yes", "no"])))
def evalue_threshold(rng, case):
    free, reject = case
    evalue = round(np.exp(rng.uniform(np.log(0.015), np.log(0.4))), 3)
    critical, df = (3.84, 1) if free else (5.99, 2)
    threshold, W = np.exp(-critical / 2) if free else 0.05, -2 * np.log(evalue)
    require(critical + 0.3 < W if reject == "yes" else critical - 0.3 > W)
    claim = (
        "fixes the shape and leaves the scale free"
        if free
        else "fixes both the shape and the scale"
    )
    verdict = "below it, so we reject" if reject == "yes" else "above it, so we do not reject"
    exact = "" if free else " Without the table's rounding it is exactly 0.05, since the two tails are the same."  # fmt: skip
    slips = {"That is the threshold for a p-value, or for a hypothesis that fixes every parameter.": 0.05} if free else {"That is the threshold for a hypothesis that leaves one parameter free.": np.exp(-1.92)}  # fmt: skip
    return Draft(
        locals(),
        given="claim evalue",
        statement=r"""
        In a Weibull model, a hypothesis @claim. Its e-value from a large sample is @evalue. The chi-square distribution
        function on two degrees of freedom is $G_2(w) = 1 - e^{-w/2}$.
        """,
        reference=CHI_SQUARE,
        questions=[
            Number("W", "Which likelihood ratio statistic $W$ does that e-value correspond to?", W, {
                "You lost the factor of 2 in the exponent.": W / 2,
                "The e-value is the upper tail, 1 − G₂(W).": -2 * np.log(1 - evalue),
            }, marks=1),
            Number("threshold", "Below which e-value does a test at the 5% level reject?", threshold, slips, marks=3),
            Choice("reject", "Do you reject the hypothesis?", reject, dict.fromkeys(
                ["yes", "no"], "Compare the e-value with its own threshold, which depends on both dimensions."
            )),
        ],
        solution=r"""
        **Count the dimensions.** The model has $d_1 = 2$ parameters, and the hypothesis leaves $d_0 = @free$ free.

        **The e-value is a tail on $d_1$ degrees of freedom.** So $@evalue \approx 1 - G_2(W) = e^{-W/2}$, and
        $W \approx -2\log @evalue = @W$.

        **The test is a tail on $d_1 - d_0 = @df$.** It rejects when $W$ exceeds @critical. As an e-value, that is
        $e^{-@critical/2} \approx @threshold$.@exact

        **Decide.** Our e-value is @verdict the hypothesis.
        """,
    )  # fmt: skip


@kind("Give two families one mean and variance")
def matched_mixture(rng):
    mean = rng.randint(8, 60)
    variance = 10 * round(mean**2 * rng.uniform(0.25, 0.8) / 10)
    sigma2 = np.log(1 + variance / mean**2)
    sigma, log_mean = np.sqrt(sigma2), np.log(mean)
    mu, shape, scale = log_mean - sigma2 / 2, mean**2 / variance, variance / mean
    return Draft(
        locals(),
        given="mean variance",
        statement=r"""
        The parts of a mixture share the mean $M = @mean$ and the variance $V = @variance$. A gamma distribution has the mean
        $\gamma\beta$ and the variance $\gamma\beta^2$. A lognormal has the mean $e^{\mu + \sigma^2/2}$, and its variance is the
        square of its mean times $e^{\sigma^2} - 1$.
        """,
        questions=[
            Number("shape", r"Find the shape $\gamma$ of the gamma part.", shape, {"That is the scale.": scale, "That is upside down.": 1 / shape}, marks=1),
            Number("sigma", r"Find $\sigma$ for the lognormal part.", sigma, {"That is σ². Take its square root.": sigma2}),
            Number("mu", r"Find $\mu$ for the lognormal part, to two decimals.", mu, {
                "That is log M. The mean of log X is smaller, by σ²/2.": log_mean,
                "You subtracted σ/2. Use σ²/2.": log_mean - sigma / 2,
            }, within=0.015, marks=1),
        ],
        solution=r"""
        **The gamma.** Divide the variance by the mean to get the scale, $\beta = @variance/@mean = @scale$. Then
        $\gamma = M^2/V = @mean^2/@variance = @shape$.

        **The lognormal.** The ratio $V/M^2$ equals $e^{\sigma^2} - 1$, and has no $\mu$ in it. So
        $$\sigma^2 = \log\left(1 + \frac{@variance}{@mean^2}\right) = @sigma2, \qquad \sigma = @sigma .$$
        The mean then gives $\mu = \log M - \sigma^2/2 = @log_mean - @sigma2/2 = @{mu:.2f}$.

        The two parts now have the same centre and spread. Only their skewness and tails differ, and those are what the weights
        of the mixture judge.
        """,
    )  # fmt: skip


@kind("Read e-values from a posterior", cases=list(itertools.product("AB", ["yes", "no"])))
def read_posterior(rng, case):
    larger, inside = case
    power, mode = rng.randint(2, 5), rng.uniform(0.5, 4)
    a, b, c = points = mode * np.array(
        [rng.uniform(0.12, 0.7), rng.uniform(1.4, 3), rng.uniform(1.2, 3.6)]
    )

    def density(rate):
        return (rate / mode) ** power * np.exp(power * (1 - rate / mode))

    at_a, at_b, at_c = heights = density(points)
    require(np.abs(heights - np.roll(heights, 1)).min() > 0.18 and abs(b - c) > 0.3 * mode)
    require((at_a > at_b) == (larger == "A") and (at_c > at_a) == (inside == "yes"))
    where, than = ("inside", "higher") if inside == "yes" else ("outside", "lower")

    def figure(ax):
        grid = mode * np.linspace(0, 4, 300)
        ax.plot(grid, density(grid))
        ax.vlines(points, 0, heights, color="k", linestyle=":")
        ax.plot(points, heights, "ko")
        for name, x, y in zip("ABC", points, heights, strict=True):
            ax.annotate(
                name,
                (x, y),
                xytext=(-14 if x < mode else 5, 5),
                textcoords="offset points",
                weight="bold",
            )
        ax.set(ylim=(0, 1.1), xlabel="rate λ", ylabel="density, relative to the peak")

    return Draft(
        locals(),
        given="power mode points",
        statement="The figure shows the posterior density of a rate. Each of A, B and C is a sharp hypothesis about the rate.",
        figure=figure,
        alt="A skewed density with A left of its peak, and B and C to the right. Their heights, relative to the peak, are @{heights:.2f}.",
        questions=[
            Choice("larger", "Which has the larger e-value, A or B?", larger, dict.fromkeys(
                "AB", "Compare heights, not distances from the peak. A higher point has a smaller tangential set, and so a larger e-value."
            )),
            Choice("inside", "Is the rate C in the tangential set of A?", inside, dict.fromkeys(
                ["yes", "no"], "The tangential set of A holds every rate whose density is higher than at A, on either side of the peak."
            )),
        ],
        solution="""
        **Draw a level line through A,** at the height @{at_a:.2f}. The tangential set of A is the stretch where the curve is above
        that line, and the e-value is the area outside that stretch.

        **Compare A with B.** The height at B is @{at_b:.2f}. A higher line cuts off a shorter stretch, and leaves more area outside.
        So @larger has the larger e-value.

        **Place C.** Its height is @{at_c:.2f}, which is @than than at A. So C is @where the tangential set of A.
        """,
    )  # fmt: skip
