"""The record of a Newton-Raphson run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from likelab._engine.surface import Step
from likelab.arrays import Array, Numbers
from likelab.display import Result, Summary, Table

__all__ = ["NewtonResult", "Trace"]


@dataclass(frozen=True, repr=False, eq=False)
class Trace:
    """The iterates, starting value first. Each has estimate, loglik, score and information.

    Examples
    --------
    >>> import likelab as ll
    >>> trace = ll.newton_raphson(lambda x: -((x - 3) ** 2), 0.0).trace
    >>> trace.estimates.round(6)
    array([0., 3.])
    >>> trace[0].loglik
    -9.0
    """

    steps: tuple[Step, ...]
    names: tuple[str, ...]

    def __getitem__(self, index: int) -> Step:
        return self.steps[index]

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def estimates(self) -> Array:
        """The iterates as an array, one to a line."""
        return np.array([step.estimate for step in self.steps])

    @property
    def logliks(self) -> Array:
        """The log-likelihood at each iterate."""
        return np.array([step.loglik for step in self.steps])

    @property
    def table(self) -> Table:
        """The run as a table. With one parameter it shows the score and information too."""
        single = len(self.names) == 1

        def row(number: int, step: Step) -> Sequence[float]:
            slopes = (*np.ravel(step.score), *np.ravel(step.information)) if single else ()
            return (number, *np.ravel(step.estimate), step.loglik, *slopes)

        headings = ("step", *self.names, "loglik", *(("score", "information") if single else ()))
        return Table(headings, (row(number, step) for number, step in enumerate(self.steps)))

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


@dataclass(frozen=True, repr=False, eq=False)
class NewtonResult(Result):
    """The last iterate of `newton_raphson`, whether it is a maximum, and the way there.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.newton_raphson(lambda x: x**2, 1.0, safeguard=False).message
    'The score is zero here, but the curvature shows that this is no maximum.'
    """

    estimate: Numbers
    loglik: float
    converged: bool
    message: str
    trace: Trace

    @classmethod
    def _of(cls, steps: list[Step], converged: bool, message: str, scalar: bool) -> NewtonResult:
        """The result of a run, in plain numbers if it had one ``scalar`` parameter."""
        names = tuple([f"estimate[{i}]" for i in range(len(steps[0].estimate))])
        if scalar:
            names = ("estimate",)
            steps = [Step(*(np.asarray(part).item() for part in step)) for step in steps]
        estimate, loglik, _, _ = steps[-1]
        return cls(estimate, loglik, converged, message, Trace(tuple(steps), names))

    @property
    def iterations(self) -> int:
        """The number of steps taken."""
        return len(self.trace) - 1

    def _summary(self) -> Summary:
        outcome = "Converged" if self.converged else "Did not converge"
        steps = "step" if self.iterations == 1 else "steps"
        verdict = f"{outcome} after {self.iterations} {steps}."
        return Summary("Newton-Raphson", self.trace.table, f"{verdict} {self.message}")
