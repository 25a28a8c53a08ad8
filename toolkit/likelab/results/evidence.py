"""The results of the FBST: a posterior, with the e-values of its hypotheses."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from likelab._engine.arguments import check_probability
from likelab._engine.posterior.draws import Draws
from likelab._engine.posterior.mixture import MixturePosterior, moments_at, weights_at
from likelab._engine.posterior.modes import Modes, Subset
from likelab._engine.posterior.moments import FROM_MOMENTS
from likelab._engine.posterior.prior import Prior
from likelab.arrays import Array, Numbers
from likelab.data.sample import Sample
from likelab.display import Named, Result, Summary, Table
from likelab.families import get_family
from likelab.results.evalues import evalue_threshold, evalue_to_pvalue
from likelab.results.likelihood_fit import LikelihoodFit

__all__ = ["Evidence", "SharpEvidence"]

_DRAWS_FOR_CURVES = 2000


@dataclass(frozen=True, repr=False, eq=False)
class Evidence(Result):
    """A posterior and its e-values, as returned by `fbst`.

    The parameters are named ``"mean"``, ``"variance"``, and by its family for each weight.

    Examples
    --------
    >>> import likelab as ll
    >>> post = ll.fbst(ll.datasets.load("yarn"), ["lognormal", "weibull"], seed=1)
    >>> post.evalue("lognormal") < post.threshold() < post.evalue("weibull")
    True
    >>> round(post.sd["mean"]), round(post.sf(250), 2)
    (15, 0.35)
    """

    sample: Sample
    families: tuple[str, ...]
    prior: Prior
    #: ``"importance"`` or ``"metropolis"``.
    method: str
    #: Reasons to read the result with care.
    notes: tuple[str, ...]
    _posterior: MixturePosterior
    _modes: Modes
    _draws: Draws
    #: For each hypothesis, by the families that it allows, the e-value and its error.
    _evalues: dict[Subset, tuple[float, float]]

    def evalue(self, family: Any, weight: int = 1) -> float:
        """The evidence for "this family alone" (weight 1) or "not this family" (weight 0)."""
        return self._evalues[self._subset(family, weight)][0]

    def evalue_error(self, family: Any, weight: int = 1) -> float:
        """The Monte Carlo standard error of `evalue`."""
        return self._evalues[self._subset(family, weight)][1]

    def pvalue(self, family: Any, weight: int = 1) -> float:
        """The large-sample p-value that corresponds to `evalue`: see `evalue_to_pvalue`."""
        return evalue_to_pvalue(self.evalue(family, weight), *self._dimensions(weight))

    def threshold(self, weight: int = 1, alpha: float = 0.05) -> float:
        """The e-value below which a hypothesis is rejected: see `evalue_threshold`."""
        self._subset(self.families[0], weight)
        return evalue_threshold(*self._dimensions(weight), alpha)

    def _log_q_star(self, family: Any, weight: int) -> float:
        return self._modes[self._subset(family, weight)].log_q

    def _subset(self, family: Any, weight: int) -> Subset:
        """The families whose weights the hypothesis allows to be positive."""
        name = get_family(family).name
        if len(self.families) == 1:
            raise ValueError(
                "A family alone has no weight to test. Give fbst two or three families, or test "
                "a parameter with fbst_sharp."
            )
        if name not in self.families:
            raise ValueError(f"This mixture holds {', '.join(self.families)}, not {name}.")
        if weight not in (0, 1):
            raise ValueError(f"weight is 1 (this family alone) or 0 (without it). Got {weight!r}.")
        return tuple(i for i, other in enumerate(self.families) if (other == name) == weight)

    def _dimensions(self, weight: int) -> tuple[int, int]:
        whole = len(self.families) + 1
        return whole, 2 if weight == 1 else whole - 1

    @cached_property
    def _values(self) -> dict[str, Array]:
        points = self._draws.usable_points()
        return self._by_name(weights_at(points[:, 2:]).T, moments_at(points))

    def _by_name(self, weights: Any, moments: Any) -> dict[str, Any]:
        return dict(zip((*self.families, "mean", "variance"), (*weights, *moments), strict=True))

    @cached_property
    def mean(self) -> Named:
        """The posterior mean of each parameter."""
        return Named((name, self._draws.average(v)[0]) for name, v in self._values.items())

    @cached_property
    def sd(self) -> Named:
        """The posterior standard deviation of each parameter."""
        return Named((name, self._draws.deviation(v)) for name, v in self._values.items())

    @cached_property
    def mode(self) -> Named:
        """The highest point of the posterior density."""
        mode = self._modes[tuple(range(len(self.families)))]
        return Named(self._by_name(mode.weights.round(9), moments_at(mode.place)))

    def log_density(self, mean: Numbers, variance: Numbers, weights: Any = (1.0,)) -> Numbers:
        """log q less its value at the mode, where q is the density that defines tangential sets.

        The arguments broadcast, and the last axis of ``weights`` runs over the families.
        """
        shares = np.asarray(weights, dtype=float)
        valid = shares.shape[-1:] == (len(self.families),) and (shares >= 0).all()
        if not (valid and np.allclose(shares.sum(axis=-1), 1)):
            raise ValueError(f"weights are {len(self.families)} shares of 1. Got {weights}.")
        columns = np.array(np.broadcast_arrays(mean, variance, *np.moveaxis(shares, -1, 0)), float)
        flat = columns.reshape(len(columns), -1)
        with np.errstate(all="ignore"):
            heights = self._posterior.height(flat[0], flat[1], flat[2:].T)
        top = max(mode.log_q for mode in self._modes.values())
        return _plain(heights.reshape(columns.shape[1:]) - top)

    def quantile(self, name: str, p: Numbers) -> Numbers:
        """Posterior quantiles of one parameter."""
        if name not in self._values:
            raise ValueError(f"No parameter {name!r}. Choose from {', '.join(self._values)}.")
        if not np.all((np.asarray(p) >= 0) & (np.asarray(p) <= 1)):
            raise ValueError(f"p is a probability, between 0 and 1. Got {p}.")
        return _plain(self._draws.quantile(self._values[name], p))

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The credible interval that leaves equal posterior probability on each side."""
        lower, upper = self.quantile(name, _tails(level))
        return float(lower), float(upper)

    def draws(self, size: int = 4000) -> dict[str, Array]:
        """Equally weighted draws of each parameter from the posterior, in random order."""
        if not size >= 1:
            raise ValueError(f"size is the number of draws, at least 1. Got {size}.")
        chosen = np.random.default_rng(0).permutation(self._draws.thinned(size))
        return {name: values[chosen] for name, values in self._values.items()}

    @property
    def effective_size(self) -> float:
        """How many independent draws would be as informative as those that were made."""
        return self._draws.effective_size

    @property
    def rhat(self) -> float | None:
        """The largest split R-hat of the chains, near 1 if they agree. None without chains."""
        return self._draws.rhat

    def sf(self, x: Numbers) -> Numbers:
        """The posterior mean of the population's survival function: P(a new unit exceeds x)."""
        return _plain(np.reshape([S.mean() for S in self._survival_draws(x)], np.shape(x)))

    def survival_interval(self, x: Numbers, level: float = 0.95) -> tuple[Numbers, Numbers]:
        """A credible interval for S(x) at each x."""
        tails = _tails(level)
        ends = np.reshape([np.quantile(S, tails) for S in self._survival_draws(x)], (-1, 2))
        return _plain(ends[:, 0].reshape(np.shape(x))), _plain(ends[:, 1].reshape(np.shape(x)))

    def _survival_draws(self, x: Numbers) -> Iterator[Array]:
        """Posterior draws of S at each x in turn."""
        drawn = self.draws(_DRAWS_FOR_CURVES)
        params = {f: FROM_MOMENTS[f](drawn["mean"], drawn["variance"]) for f in self.families}
        for point in np.ravel(x):
            yield np.clip(sum(drawn[f] * get_family(f).sf(point, *params[f]) for f in params), 0, 1)

    @cached_property
    def table(self) -> Table:
        """The posterior mean, standard deviation and three quantiles of each parameter."""
        names = list(self._values) if len(self.families) > 1 else ["mean", "variance"]
        return self._draws.describe(
            {f"{x} weight" if x in self.families else x: self._values[x] for x in names}
        )

    @cached_property
    def tests(self) -> Table:
        """Each hypothesis with its e-value, Monte Carlo error, p-value and decision at 5%."""
        rows = (
            (
                f"{name} weight = {weight}",
                self.evalue(name, weight),
                self.evalue_error(name, weight),
                self.pvalue(name, weight),
                self.evalue(name, weight) <= self.threshold(weight),
            )
            # With two families, weight 0 for one is weight 1 for the other.
            for weight in (1, 0)[: len(self.families) - 1]
            for name in self.families
        )
        return Table(("hypothesis", "e-value", "error", "p-value", "rejected"), rows)

    def _summary(self) -> Summary:
        notes = (*self.notes, self._draws.computation)
        if len(self.families) == 1:
            low, high = self.interval("mean")
            return Summary(
                f"Posterior of the {self.families[0]} model for {self.sample.n} units",
                self.table,
                f"With probability 95%, the population's mean lies from {low:.4g} to {high:.4g}.",
                notes,
            )
        rows = [(name, *(round(v, 4) for v in row), no) for name, *row, no in self.tests.rows]
        title = f"FBST on the {'-'.join(self.families)} mixture for {self.sample.n} units"
        return Summary(title, Table(self.tests.columns, rows), self._verdict(), notes)

    def _verdict(self) -> str:
        kept = [name for name in self.families if self.evalue(name) > self.threshold()]
        rejected = " and ".join(f"the {name}" for name in self.families if name not in kept)
        weights = ", ".join(f"{name} {self.mean[name]:.2f}" for name in self.families)
        if not rejected:
            outcome = "no family is rejected: these data cannot tell them apart"
        elif not kept:
            outcome = "every family is rejected: none of them is adequate alone"
        else:
            outcome = f"we reject {rejected}, but not the {' or the '.join(kept)}"
        return (
            f"At the 5% level (e-value below {self.threshold():.2f}) {outcome}. "
            f"Posterior mean weights: {weights}."
        )


@dataclass(frozen=True, repr=False, eq=False)
class SharpEvidence(Result):
    """The evidence for a sharp hypothesis, as returned by `fbst_sharp`.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "exponential")
    >>> test = ll.fbst_sharp(fit, {"rate": 0.01}, seed=1)
    >>> round(test.evalue, 2), round(test.mean["rate"], 4)
    (0.07, 0.0156)
    """

    fit: LikelihoodFit
    hypothesis: Named
    #: The posterior probability outside the tangential set, and its Monte Carlo standard error.
    evalue: float
    evalue_error: float
    #: The large-sample p-value that corresponds to the e-value.
    pvalue: float
    #: The e-value below which the hypothesis is rejected at the 5% level.
    threshold: float
    #: The posterior mean, standard deviation and quantiles of each free parameter.
    table: Table
    #: ``"importance"`` or ``"metropolis"``.
    method: str
    #: Reasons to read the result with care.
    notes: tuple[str, ...]
    _computation: str

    @property
    def mean(self) -> Named:
        """The posterior mean of each free parameter."""
        return Named((row["parameter"], row["mean"]) for row in self.table)

    def _summary(self) -> Summary:
        claim = " and ".join(f"{name} = {value:g}" for name, value in self.hypothesis.items())
        decision = "reject" if self.evalue <= self.threshold else "do not reject"
        verdict = (
            f"The e-value is {self.evalue:.3f} (Monte Carlo error {self.evalue_error:.4f}). At the "
            f"5% level (e-value below {self.threshold:.2f}) we {decision} {claim}."
        )
        title = f"FBST of {claim} in the {self.fit.label} model"
        return Summary(title, self.table, verdict, (*self.notes, self._computation))


def _tails(level: float) -> list[float]:
    check_probability("level", level, 0.95)
    return [(1 - level) / 2, (1 + level) / 2]


def _plain(values: Array) -> Numbers:
    return values if np.ndim(values) else float(values)
