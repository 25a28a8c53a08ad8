"""Practice for lesson 3: the Weibull surface, its profile, the information matrix, and a test."""

import itertools

import numpy as np

import likelab as ll
from likelab.practice.authoring import Choice, Draft, Number, kind, require, table


def weibull_loglik(shape, scale, x):
    z = x / np.asarray(scale)[..., None]
    shape = np.asarray(shape)[..., None]
    return np.sum(np.log(shape * z / x) + (shape - 1) * np.log(z) - z**shape, axis=-1)


@kind("Profile out the scale", cases=[0.5, 2])
def best_scale(rng, shape):
    n = rng.randint(4, 6)
    x = np.sort(np.ceil(rng.weibull(shape, n) * rng.uniform(4, 12)))
    require(x.max() < 60)
    powers = x**shape
    total, mean, log_sum = powers.sum(), powers.mean(), np.log(x).sum()
    root = 1 / shape
    scale = mean**root
    terms = [n * np.log(shape), -n * shape * np.log(scale), (shape - 1) * log_sum, -n]
    loglik = sum(terms)
    hazard, side = ("rises", "above") if shape > 1 else ("falls", "below")
    working = table({"$x$": x, r"$x^{@shape}$": powers})
    return Draft(
        locals(),
        given="x shape",
        statement=r"""
        A test of @n seals gave these lifetimes, in months: @x. The Weibull log-likelihood is
        $$\ell(\gamma, \beta) = n\log\gamma - n\gamma\log\beta + (\gamma - 1)\sum \log x_i - \sum (x_i/\beta)^\gamma .$$
        Hold the shape at $\gamma = @shape$.
        """,
        questions=[
            Number("scale", "Find the best scale for this shape.", scale, {
                "That is the sample mean, which is the best scale only for shape 1.": x.mean(),
                "That is the mean of the powers. Raise it to the power 1/γ.": mean,
                "Divide the sum of the powers by n before you take the root.": total**root,
            }),
            Number("loglik", r"Find the profile log-likelihood $\ell_p(@shape)$, to two decimals.", loglik, {
                "You left out the last sum. At the best scale it equals n.": loglik + n,
                "The sum of the logarithms is multiplied by γ − 1, not by γ.": loglik + log_sum,
            }, within=0.08, marks=3),
            Choice("hazard", "What does the hazard of this model do as a seal ages?", hazard, dict.fromkeys(
                ["rises", "stays constant", "falls"], "The hazard is proportional to age to the power γ − 1."
            )),
        ],
        solution=r"""
        **Set the slope in $\beta$ to zero.** That gives $\sum (x_i/\beta)^\gamma = n$, so the best scale
        is $\hat\beta_\gamma = (\frac1n\sum x_i^\gamma)^{1/\gamma}$.

        @working

        The powers add up to @total, and their mean is @mean. So $\hat\beta_\gamma = @mean^{@root} = @scale$.

        **Put that scale into $\ell$.** We need $\sum\log x_i = @log_sum$. The last sum needs no work, since
        we have just made it equal $n = @n$. Term by term,
        $$\ell_p(@shape) = @{terms:+.3f} = @{loglik:.2f}.$$

        **Read the shape.** It is @side 1, so the hazard @hazard with age.
        """,
    )  # fmt: skip


def draw_information(rng, shape, scale):
    """A matrix like a Weibull sample's, with entries of two or three digits."""
    n, correlation = rng.randint(15, 60), rng.uniform(0.35, 0.7)
    a, d = round(1.8 * n / shape**2), round(n * shape**2 / scale**2, 1)
    b = -round(correlation * np.sqrt(a * d), 1)
    require(d >= 1)
    return a, b, d, a * d - b**2


@kind("Standard errors from the information matrix", main=True)
def information_matrix(rng):
    shape, scale = round(rng.uniform(1.2, 2.2), 2), round(rng.uniform(2, 7), 2)
    a, b, d, determinant = draw_information(rng, shape, scale)
    minus_b = -b
    first, between, second = np.array([d, -b, a]) / determinant
    se, se_scale = np.sqrt([first, second])
    shortcut = 1 / np.sqrt(a)
    correlation = between / (se * se_scale)
    wald = ((shape - 1) / se) ** 2
    verdict = "above 3.84, so we reject" if wald > 3.84 else "below 3.84, so we do not reject"
    return Draft(
        locals(),
        given="shape a b d",
        statement=r"""
        A Weibull fit has the shape $\hat\gamma = @shape$ and the scale $\hat\beta = @scale$. With the
        parameters in that order, the observed information is
        $$j(\hat\theta) = \begin{pmatrix} @a & @b \\ @b & @d \end{pmatrix}.$$
        """,
        questions=[
            Number("se", "Find the standard error of the shape.", se, {
                "That is 1/√j₁₁, which treats the scale as known. Invert the whole matrix first.": shortcut,
                "That is the variance. Take its square root.": first,
                "That is the standard error of the scale. In the inverse, the diagonal entries change places.": se_scale,
            }, marks=3),
            Number("correlation", "Find the correlation of the two estimates.", correlation, {
                "The sign is wrong. In the inverse, the entry off the diagonal changes sign.": -correlation,
                "That is the covariance. Divide it by both standard errors.": between,
            }, within=0.01),
            Number("wald", r"Find Wald's chi-square statistic for $H_0\colon \gamma = 1$.", wald, {
                "That is the distance in standard errors. Square it.": np.sqrt(wald),
                "You tested a shape of 0. Subtract 1 from the estimate.": (shape / se) ** 2,
            }, within=0.025 * wald, marks=1),
        ],
        solution=r"""
        **Invert the matrix.** Its determinant is $@a \times @d - (@b)^2 = @determinant$. Exchange the
        diagonal entries, change the sign of the other two, and divide by it:
        $$j^{-1} = \frac{1}{@determinant}\begin{pmatrix} @d & @minus_b \\ @minus_b & @a \end{pmatrix} = \begin{pmatrix} @first & @between \\ @between & @second \end{pmatrix}.$$

        **Take the roots of the diagonal.** The standard errors are $\sqrt{@first} = @se$ for the shape
        and $\sqrt{@second} = @se_scale$ for the scale. The shortcut $1/\sqrt{@a} = @shortcut$ is too
        small, because it forgets that the scale was estimated too.

        **The correlation** is $@between/(@se \times @se_scale) = @correlation$.

        **Wald's statistic** is $\{(@shape - 1)/@se\}^2 = @wald$. It is @verdict a constant hazard at
        the 5% level.
        """,
    )  # fmt: skip


@kind("A Newton step with two parameters")
def vector_step(rng):
    shape, scale = round(rng.uniform(1.2, 2.2), 1), round(rng.uniform(2, 6), 1)
    a, b, d, determinant = draw_information(rng, shape, scale)
    wanted = rng.choice([-1, 1], 2) * rng.uniform(0.15, 0.35, 2) * [shape, scale]
    u, v = np.round(np.array([[a, b], [b, d]]) @ wanted, 1)
    minus_b = -b
    up, across = (d * u - b * v) / determinant, (a * v - b * u) / determinant
    new_shape, new_scale = shape + up, scale + across
    downhill = "You subtracted the step. With j, which is minus the Hessian, the step is added."
    alone = "You divided by one diagonal entry. The step needs the inverse of the whole matrix."
    return Draft(
        locals(),
        given="shape scale u v a b d",
        statement=r"""
        The Newton-Raphson method for a Weibull model has reached the shape @shape and the scale
        @scale. With the parameters in that order, the gradient and the observed information there are
        $$\nabla\ell = \begin{pmatrix} @u \\ @v \end{pmatrix}, \qquad j = \begin{pmatrix} @a & @b \\ @b & @d \end{pmatrix}.$$
        Take one full step.
        """,
        questions=[
            Number("shape", "Find the next shape.", new_shape, {downhill: shape - up, alone: shape + u / a}, marks=3),
            Number("scale", "Find the next scale.", new_scale, {downhill: scale - across, alone: scale + v / d}),
        ],
        solution=r"""
        **Invert the information.** Its determinant is $@a \times @d - (@b)^2 = @determinant$, so
        $$j^{-1} = \frac{1}{@determinant}\begin{pmatrix} @d & @minus_b \\ @minus_b & @a \end{pmatrix}.$$

        **Multiply by the gradient.** The step $j^{-1}\nabla\ell$ has the two parts
        $$\frac{@d \times @{u:(} + @minus_b \times @{v:(}}{@determinant} = @up,$$
        $$\frac{@minus_b \times @{u:(} + @a \times @{v:(}}{@determinant} = @across .$$
        Each part uses both slopes. That is how the method follows a slanting ridge.

        **Add the step.** The shape becomes $@shape + @{up:(} = @new_shape$, and the scale becomes
        $@scale + @{across:(} = @new_scale$.
        """,
    )  # fmt: skip


@kind("Read a contour map", cases=list(itertools.product(["yes", "no"], repeat=2)))
def read_contours(rng, case):
    inside, reject = case
    x = rng.weibull(1.55 if reject == "yes" else 1.1, rng.randint(25, 45)) * rng.uniform(20, 80)
    fit = ll.fit(x, "weibull")
    shape, scale = fit.params["shape"], fit.params["scale"]
    line_drop = fit.loglik - weibull_loglik(1, x.mean(), x)
    require(3.3 < line_drop < 6.5 if reject == "yes" else 0.15 < line_drop < 1.3)
    angle, reach = rng.uniform(0.8, 2.1) * np.pi, rng.uniform(1.5, 3.5)
    point = (
        shape + reach * fit.se["shape"] * np.cos(angle),
        scale + reach * fit.se["scale"] * np.sin(angle),
    )
    drop = fit.loglik - weibull_loglik(*point, x)
    require(1.2 < drop < 2.3 if inside == "yes" else 4 < drop < 6)
    where = "inside" if inside == "yes" else "outside"
    W = 2 * line_drop
    verdict = "above 3.84, so we reject" if reject == "yes" else "below 3.84, so we do not reject"

    def figure(ax):
        shapes = shape + fit.se["shape"] * np.linspace(-3.8, 4.2, 80)
        scales = scale * np.exp(fit.se["scale"] / scale * np.linspace(-4.3, 4, 80))
        drops = fit.loglik - weibull_loglik(*np.meshgrid(shapes, scales), x)
        levels = [1, 2, 3, 5]
        contours = ax.contour(shapes, scales, drops, levels, colors="C0", linewidths=1.3)
        # The labels go straight above the top, where P never is.
        above = scales[scales > scale]
        heights = np.interp(levels, fit.loglik - weibull_loglik(shape, above, x), above)
        ax.clabel(contours, manual=[(shape, height) for height in heights], fontsize=11)
        ax.axvline(1, color="C1", linestyle=":")
        ax.plot(shape, scale, "k+", *point, "ko")
        ax.annotate("P", point, xytext=(5, 4), textcoords="offset points", weight="bold")
        ax.set(xlabel="shape γ", ylabel="scale β")

    return Draft(
        locals(),
        given="x point",
        statement="""
        The map shows a Weibull log-likelihood. The cross is the highest point, and each contour is marked
        with its distance below the top. The dotted line holds the models with shape 1. The 5%
        points of chi-square are 3.84 on one degree of freedom and 5.99 on two.
        """,
        figure=figure,
        alt="Oval contours round a top. The point P is @{drop:.1f} below it, and the highest point of the dotted line is @{line_drop:.1f} below.",
        questions=[
            Choice("inside", "Is the point P inside the 95% joint confidence region?", inside, dict.fromkeys(
                ["yes", "no"], "A point fixes two parameters, so the boundary is the contour 5.99/2 = 3.00 below the top."
            )),
            Choice("reject", "Does the likelihood ratio test reject shape 1 at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "Find the highest point on the dotted line. Is it more than 3.84/2 = 1.92 below the top?"
            )),
        ],
        solution=r"""
        **A point fixes two parameters.** The joint region keeps $W \le 5.99$, and $W$ is twice the drop.
        So its boundary is the contour marked 3. The point P is about @{drop:.1f} below the top, which
        puts it @where the region.

        **The hypothesis fixes only the shape.** The scale may take its best value, so walk along the
        dotted line to its highest point. That is about @{line_drop:.1f} below the top, which gives
        $W \approx @{W:.1f}$. This is @verdict shape 1.

        In short, the test rejects when the line misses the contour 1.92 below the top, which lies just
        inside the one marked 2.
        """,
    )  # fmt: skip


@kind("Calibrate a profile interval", cases=list(itertools.product(["yes", "no"], repeat=2)))
def signed_root(rng, case):
    textbook, calibrated = case
    n, shape = rng.randint(10, 21), round(rng.uniform(1.2, 3), 2)
    low, high = np.round(np.array([-2.02, 2.02]) + 1.4 / np.sqrt(n), 2)
    wanted = rng.uniform(-2.8, 3.2)
    claim = round(shape * np.exp(-0.78 * wanted / np.sqrt(n)), 1)
    top = round(-n * rng.uniform(2, 5), 2)
    held = round(top - wanted**2 / 2, 2)
    W = round(2 * (top - held), 2)
    root = np.sign(shape - claim) * np.sqrt(W)
    require(abs(root) > 1.2 and np.abs(root - np.array([-1.96, 1.96, low, high])).min() > 0.06)
    require((abs(root) < 1.96, low < root < high) == (textbook == "yes", calibrated == "yes"))
    side, sign = ("above", "positive") if root > 0 else ("below", "negative")
    first, second = ("inside" if answer == "yes" else "outside" for answer in case)
    return Draft(
        locals(),
        given="shape claim top held low high",
        statement=r"""
        A Weibull fit to @n lifetimes has the shape @shape and the log-likelihood @{top:.2f}. With the shape held at a
        claimed value of @claim, the best log-likelihood is @{held:.2f}. In simulated samples of @n, the middle 95% of the
        signed roots run from @low to @high. A signed root is $\pm\sqrt{W}$, with the sign of the estimate minus the claim.
        """,
        questions=[
            Number("root", "Find the signed root at the claimed shape.", root, {
                "The root takes the sign of the estimate minus the claim.": -root,
                "W is twice the drop in log-likelihood.": root / np.sqrt(2),
                "That is W. Take its square root, and give it a sign.": W,
            }),
            Choice("textbook", "Is the claim inside the textbook 95% profile interval?", textbook, dict.fromkeys(
                ["yes", "no"], "The textbook interval holds the shapes whose signed root is between −1.96 and 1.96."
            )),
            Choice("calibrated", "Is it inside the calibrated interval?", calibrated, dict.fromkeys(
                ["yes", "no"], "Compare the signed root with the two simulated limits. Its sign matters, since they are not symmetric."
            )),
        ],
        solution=r"""
        **Find the signed root.** $W = 2\{@{top:.2f} - (@{held:.2f})\} = @W$. The estimate is @side the claim, so the root of
        $W$ is taken as @sign: @{root:.2f}.

        **The textbook interval** compares this with $\pm 1.96$. The claim is @first it.

        **The calibrated interval** compares it with @low and @high. The claim is @second it.

        Both simulated limits lie above the normal ones, because a small sample tends to overestimate the shape. Where the two
        intervals disagree, trust the calibrated one.
        """,
    )  # fmt: skip


@kind("Fit a Weibull model and test its shape", cases=["yes", "no"], needs_python=True)
def weibull_fit(rng, reject):
    n = rng.randint(14, 23)
    x = np.ceil(rng.weibull(rng.choice([0.65, 1.3, 1.8]), n) * rng.uniform(60, 200))
    fit = ll.fit(x, "weibull")
    shape, scale, top = fit.params["shape"], fit.params["scale"], fit.loglik
    mean = x.mean()
    null = -n * np.log(mean) - n
    W = 2 * (top - null)
    require(W > 4.5 if reject == "yes" else 0.5 < W < 3.2)
    verdict = "above 3.84, so we reject" if reject == "yes" else "below 3.84, so we do not reject"
    return Draft(
        locals(),
        given="x",
        statement="""
        These are the lifetimes of @n bearings, in hours. Copy them into a new cell, and fit a Weibull
        model by maximum likelihood.

        ```
        x = [@x]
        ```
        """,
        questions=[
            Number("shape", "Find the estimate of the shape.", shape, {"That is the scale.": scale}),
            Number("scale", "Find the estimate of the scale.", scale, {"That is one over the scale.": 1 / scale}),
            Number("W", "Find the likelihood ratio statistic for a shape of 1, to two decimals.", W, {
                "That is the difference of the log-likelihoods. W is twice that.": W / 2,
            }, within=0.03),
            Choice("reject", "Do you reject a constant hazard at the 5% level?", reject, dict.fromkeys(
                ["yes", "no"], "One parameter is fixed, so the test rejects when W is above 3.84."
            )),
        ],
        solution=r"""
        **Fit both models.** A Weibull with shape 1 is an exponential.

        ```
        weibull = ll.fit(x, "weibull")
        exponential = ll.fit(x, "exponential")
        ll.likelihood_ratio_test(exponential, weibull)
        ```

        **Read the estimates** from `weibull.params`: the shape is @shape and the scale is @scale. The
        log-likelihood there is @{top:.3f}.

        **Let the scale adjust under $H_0$.** With shape 1 the best scale is the mean, @mean, and the
        log-likelihood is @{null:.3f}. So
        $$W = 2\{@{top:.3f} - (@{null:.3f})\} = @{W:.2f}.$$
        This is @verdict a constant hazard.

        **See what else the data allow.** The profile interval, `weibull.interval("shape")`, holds every
        shape that the test would not reject.
        """,
    )  # fmt: skip
