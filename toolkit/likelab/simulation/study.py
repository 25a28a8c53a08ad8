"""Simulation studies whose results depend on the seed alone, however many workers share them."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np

from likelab.arrays import Array
from likelab.display import Named, Result, Summary, Table
from likelab.progress_bar import with_progress

__all__ = ["Study", "simulate", "simulate_each"]

#: ``trial(rng, size, **setting)`` returns ``size`` outcomes under each name.
Trial: TypeAlias = Callable[..., Mapping[str, Any]]

_MOST_REPLICATES = 100_000_000


@dataclass(frozen=True, repr=False, eq=False)
class Study(Result):
    """The outcomes of a simulation, with their means and standard errors, sd / sqrt(count).

    An outcome that is NaN marks a replicate that failed. It is left out and counted in ``failed``.

    Examples
    --------
    >>> from likelab.simulation import simulate
    >>> study = simulate(lambda rng, size: {"heads": rng.random(size) < 0.5}, 10_000, seed=1)
    >>> round(study.mean["heads"], 1), round(study.se["heads"], 3), study["heads"].shape
    (0.5, 0.005, (10000,))
    """

    _outcomes: dict[str, Array]
    #: Pass this as ``seed`` to repeat the study.
    seed: int

    @property
    def outcomes(self) -> Mapping[str, Array]:
        """Every replicate's outcome by name. ``study[name]`` is short for one of them."""
        return MappingProxyType(self._outcomes)

    def __getitem__(self, name: str) -> Array:
        if name not in self._outcomes:
            raise KeyError(f"No outcome {name!r}. The outcomes are {', '.join(self._outcomes)}.")
        return self._outcomes[name]

    @property
    def replicates(self) -> int:
        """The number of simulated samples."""
        return len(next(iter(self._outcomes.values())))

    @property
    def failed(self) -> dict[str, int]:
        """How many replicates gave NaN for each outcome."""
        return {name: int(np.isnan(values).sum()) for name, values in self._outcomes.items()}

    @property
    def mean(self) -> Named:
        """The average of each outcome; for True and False, the rate."""
        return self._each(lambda x: x.mean(), least=1)

    @property
    def sd(self) -> Named:
        """The standard deviation of each outcome from one replicate to another."""
        return self._each(lambda x: x.std(ddof=1), least=2)

    @property
    def se(self) -> Named:
        """The Monte Carlo standard error of each mean."""
        return self._each(lambda x: x.std(ddof=1) / np.sqrt(len(x)), least=2)

    def _each(self, statistic: Callable[[Array], float], least: int) -> Named:
        kept = {name: values[~np.isnan(values)] for name, values in self._outcomes.items()}
        with np.errstate(invalid="ignore"):
            return Named({k: statistic(x) if len(x) >= least else np.nan for k, x in kept.items()})

    def _summary(self) -> Summary:
        columns = {"outcome": self._outcomes, "mean": self.mean.values()}
        return Summary(
            f"Simulation of {self.replicates} replicates",
            Table.from_columns(columns | {"standard error": self.se.values()}),
            "Each mean is probably within two standard errors of its long-run value.",
            tuple(
                f"{count} replicates gave no {name} and are left out of its mean."
                for name, count in self.failed.items()
                if count
            ),
        )


def simulate(
    trial: Trial,
    replicates: int,
    *,
    seed: int | None = None,
    batch_size: int = 1000,
    jobs: int | None = None,
    progress: bool = True,
) -> Study:
    """Repeat a random experiment, a batch at a time.

    Each batch has a random stream of its own, fixed by the seed and by its place in the study.
    So the results depend on ``seed`` and ``batch_size``, and not on ``jobs`` or the backend.

    Parameters
    ----------
    trial : callable
        ``trial(rng, size)`` runs ``size`` replicates with the NumPy generator ``rng``, and returns
        a dict that holds one array of ``size`` numbers or truth values for each outcome.
    replicates : int
        How many replicates to run in all.
    seed : int, optional
        Without one, a fresh seed is drawn and kept in the result.
    batch_size : int
        The most replicates that one call of ``trial`` runs. It bounds the memory used.
    jobs : int, optional
        Worker processes, or -1 for one a core. By default joblib's current configuration
        decides, which is one worker unless ``joblib.parallel_config`` says otherwise.
    progress : bool
        Whether a long study shows a progress bar, in a terminal or a notebook.

    Examples
    --------
    >>> from likelab.simulation import simulate
    >>> def trial(rng, size):
    ...     return {"rate": 1 / rng.exponential(1.0, (size, 5)).mean(axis=1)}
    >>> study = simulate(trial, 20_000, seed=1)
    >>> abs(study.mean["rate"] - 5 / 4) < 3 * study.se["rate"]
    True
    """
    options: dict[str, Any] = {"batch_size": batch_size, "jobs": jobs, "progress": progress}
    return simulate_each(trial, [{}], replicates, seed=seed, **options)[0]


def simulate_each(
    trial: Trial,
    settings: Iterable[Mapping[str, Any]],
    replicates: int,
    *,
    seed: int | None = None,
    batch_size: int = 1000,
    jobs: int | None = None,
    progress: bool = True,
) -> list[Study]:
    """One independent study of ``trial(rng, size, **setting)`` for each setting, as in `simulate`.

    Examples
    --------
    >>> from likelab.simulation import simulate_each
    >>> def trial(rng, size, n):
    ...     return {"largest": rng.random((size, n)).max(axis=1)}
    >>> studies = simulate_each(trial, [{"n": 1}, {"n": 9}], 10_000, seed=1)
    >>> [round(study.mean["largest"], 1) for study in studies]
    [0.5, 0.9]
    """
    from joblib import Parallel, delayed

    replicates = _positive("replicates", replicates)
    batch_size = _positive("batch_size", batch_size)
    root, settings = _root_seed(seed), list(settings)
    if replicates * len(settings) > _MOST_REPLICATES:
        raise ValueError(
            f"A study keeps every outcome, so its limit is {_MOST_REPLICATES:,} replicates."
        )
    sizes = [min(batch_size, replicates - done) for done in range(0, replicates, batch_size)]
    tasks = (
        delayed(_run_batch)(trial, setting, size, root, (cell, place))
        for cell, setting in enumerate(settings)
        for place, size in enumerate(sizes)
    )
    finished = Parallel(n_jobs=jobs, return_as="generator")(tasks)
    total = len(sizes) * len(settings)
    batches = list(with_progress(finished, "Simulating", total) if progress else finished)
    starts = range(0, len(batches), len(sizes))
    return [Study(_join(batches[start : start + len(sizes)]), root) for start in starts]


def _run_batch(
    trial: Trial, setting: Mapping[str, Any], size: int, seed: int, place: tuple[int, int]
) -> dict[str, Array]:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=place))
    returned = trial(rng, size, **setting)
    if not isinstance(returned, Mapping) or not returned:
        raise ValueError('A trial returns its outcomes in a dict, such as {"reject": p <= 0.05}.')
    outcomes = {name: np.asarray(values, dtype=float) for name, values in returned.items()}
    for name, values in outcomes.items():
        if values.shape != (size,):
            raise ValueError(
                f"The trial was asked for {size} replicates, but its outcome {name!r} has shape "
                f"{values.shape}. Return one number a replicate."
            )
    return outcomes


def _join(batches: list[dict[str, Array]]) -> dict[str, Array]:
    if any(batch.keys() != batches[0].keys() for batch in batches):
        raise ValueError("The trial must return the same outcomes every time.")
    joined = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    for values in joined.values():
        values.setflags(write=False)
    return joined


def _positive(name: str, value: Any) -> int:
    if not (isinstance(value, numbers.Real) and float(value).is_integer() and float(value) > 0):
        raise ValueError(f"{name} must be a whole number, 1 or more. Got {value!r}.")
    return int(float(value))


def _root_seed(seed: Any) -> int:
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    if not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise ValueError(f"seed must be a whole number, 0 or more, or None. Got {seed!r}.")
    return int(seed)
