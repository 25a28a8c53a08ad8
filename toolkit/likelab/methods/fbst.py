"""The FBST for choosing among non-nested families."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from likelab._engine.posterior import refusals
from likelab._engine.posterior.mixture import MixturePosterior
from likelab._engine.posterior.modes import best_fits, find_modes, first_proposal
from likelab._engine.posterior.moments import component_names
from likelab._engine.posterior.prior import as_prior
from likelab._engine.posterior.samplers import Sampler, caution
from likelab.results.evidence import Evidence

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
    weights), a hypothesis such as "the Weibull weight is 1" has the e-value::

        ev = 1 - P(q > q* | data),   q* = the highest q that the hypothesis allows.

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
    sample, names, prior = refusals.data_of(sample), component_names(families), as_prior(prior)
    sampler = Sampler(method, error, seed)
    refusals.check_sample(sample, names[0])

    with np.errstate(all="ignore"):  # q underflows far from its peak
        q = MixturePosterior(sample, names, prior)  # prior times likelihood, for sum p_j f_j(x)
        fits = best_fits(q)  # of each family alone, to show where the probability lies

        # Step 1: maximise q under each hypothesis H_0, which allows only some of the families.
        modes = find_modes(q)
        refusals.check_modes(sample, q, modes)
        log_q_star = {H_0: modes[H_0].log_q for H_0 in modes if len(H_0) < len(names)}

        # Step 2: integrate q, by weighted draws from it.
        draws, problems = sampler.draw(q, first_proposal(q, modes, fits), [*log_q_star.values()])
        problems += refusals.mode_problems(q, modes, draws)
        notes = *caution(problems), *refusals.prior_notes(q, draws)

    # ev = P(q <= q*): all the probability outside the tangential set.
    ev = {H_0: draws.probability(draws.log_q <= log_q_star[H_0]) for H_0 in log_q_star}
    return Evidence(sample, names, prior, method, notes, q, modes, draws, ev)
