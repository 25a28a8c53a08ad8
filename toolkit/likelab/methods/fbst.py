"""The FBST for choosing among separate families."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from likelab._engine.posterior import limits
from likelab._engine.posterior.integration import Integrator, caution
from likelab._engine.posterior.mixture import MixturePosterior, scores_at
from likelab._engine.posterior.modes import Face, Summit, find_summits
from likelab._engine.posterior.moments import component_name
from likelab._engine.posterior.prior import as_prior
from likelab._engine.posterior.proposal import Proposal
from likelab.data.sample import as_sample
from likelab.errors import DataError
from likelab.results.evidence import Evidence
from likelab.results.fit import Fit

__all__ = ["fbst"]


def fbst(
    sample: Any,
    families: str | Iterable[Any] = ("lognormal", "gamma", "weibull"),
    prior: Any = None,
    seed: Any = None,
    *,
    method: str = "importance",
    error: float | None = None,
) -> Evidence:
    """Weigh the lognormal, gamma and Weibull families by the Full Bayesian Significance Test.

    The model is the mixture ``p_1 f_1 + ... + p_m f_m`` of families that share one mean and one
    variance (Assane, Pereira and Pereira 2018). With q the posterior density of (mean, variance,
    weights), a hypothesis H such as "the Weibull weight is 1" has the e-value::

        ev(H) = 1 - P(q > q* | data),   q* = the highest q that H allows.

    Parameters
    ----------
    sample : Sample or array_like
        Positive data. They may be censored, grouped or truncated.
    families : str or iterable of str
        Two or three of ``"lognormal"``, ``"gamma"`` and ``"weibull"``, or one for its posterior.
    prior : Prior or mapping, optional
        The default is vague and does not depend on the units of the data.
    seed : int or numpy.random.Generator, optional
        Makes the result repeatable.
    method : {"importance", "metropolis"}
        Adaptive importance sampling, or the much slower adaptive Metropolis of the paper.
    error : float, optional
        The Monte Carlo standard error to reach in every e-value: by default 0.001, and 0.005 for
        Metropolis. If the integration looks unreliable there is a warning and a note.

    Raises
    ------
    FitError
        If the posterior density has no highest point, so that there is no tangential set.

    Examples
    --------
    >>> import likelab as ll
    >>> post = ll.fbst(ll.datasets.load("yarn"), ["lognormal", "gamma", "weibull"], seed=1)
    >>> round(post.evalue("lognormal", weight=1), 2), round(post.evalue("weibull", weight=1), 2)
    (0.0, 0.98)
    >>> round(post.mean["weibull"], 2), round(post.mean["mean"])
    (0.43, 224)
    """
    if isinstance(sample, Fit):
        raise DataError(
            "fbst takes the data, not a fit: pass fit.sample. To test a parameter of this fit, "
            "use fbst_sharp."
        )
    sample, names, prior = as_sample(sample), _names(families), as_prior(prior)
    integrator = Integrator.of(method, error, seed)
    limits.check_sample(sample, names[0])
    with np.errstate(all="ignore"):
        posterior = MixturePosterior(sample, names, prior)
        summits = find_summits(posterior)
        limits.check_summits(sample, posterior, summits)
        tested = np.array([summits[face].height for face in summits if len(face) < len(names)])
        draws, doubts = integrator.run(posterior, _first_proposal(posterior, summits), tested)
        doubts += limits.summit_doubts(posterior, summits, draws)
        notes = caution(doubts) + limits.prior_notes(posterior, draws)
    return Evidence(sample, names, prior, method, notes, posterior, summits, draws)


def _names(families: Any) -> tuple[str, ...]:
    listed = [families] if isinstance(families, str) or not np.iterable(families) else families
    names = tuple(component_name(family) for family in listed)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"Name one, two or three different families. Got {list(names)}.")
    return names


def _first_proposal(posterior: MixturePosterior, summits: dict[Face, Summit]) -> Proposal:
    """A broad bump on each summit that is not far below the highest."""
    highest = max(summit.height for summit in summits.values())
    near = [summit for summit in summits.values() if summit.height > highest - 12]
    near.sort(key=lambda summit: -summit.height)
    root_n = np.sqrt(posterior.failures)
    inside = np.array([summit.weights + 4 / root_n for summit in near])
    scores = scores_at(inside / inside.sum(axis=1, keepdims=True))
    places = np.array([summit.place for summit in near])
    deviations = np.ones((len(near), 1 + len(posterior.names)))
    deviations[:, 0], deviations[:, 1] = 1.2 * np.exp(places[:, 1]) / root_n, 1 / root_n
    covariances = np.array([np.diag(row**2) for row in deviations])
    return Proposal.of(np.hstack([places, scores]), covariances)
