"""The information in a sample, split into what was seen and what censoring hid."""

from dataclasses import dataclass

import numpy as np

from likelab.arrays import Array
from likelab.display import Named, Result, Summary, Table

__all__ = ["InformationSplit"]


@dataclass(frozen=True, repr=False, eq=False)
class InformationSplit(Result):
    """Three matrices, with ``observed = complete - missing`` (Louis, 1982).

    Examples
    --------
    >>> import likelab as ll
    >>> truth = ll.Distribution("exponential", scale=1)
    >>> split = ll.expected_information(truth, censored_at=truth.quantile(0.75))
    >>> split.missing.round(6), round(split.se_ratio["scale"], 4)
    (array([[0.25]]), 1.1547)
    """

    title: str
    #: The names of the rows and columns.
    parameters: tuple[str, ...]
    complete: Array
    missing: Array
    observed: Array

    @property
    def se_ratio(self) -> Named:
        """Each standard error with the observed information, over that with the complete."""
        unit = np.sqrt(np.outer(self.complete.diagonal(), self.complete.diagonal()))
        observed, complete = self.observed / unit, self.complete / unit
        if np.linalg.eigvalsh(observed)[0] < 1e-9:
            return Named(dict.fromkeys(self.parameters, np.inf))
        ratios = np.linalg.inv(observed).diagonal() / np.linalg.inv(complete).diagonal()
        return Named(zip(self.parameters, np.sqrt(ratios), strict=True))

    def _summary(self) -> Summary:
        names, matrices = self.parameters, (self.complete, self.missing, self.observed)
        rows = [
            (f"{names[i]}, {names[j]}", *(matrix[i, j] for matrix in matrices))
            for i, j in zip(*np.triu_indices(len(names)), strict=True)
        ]
        costs = " and ".join(f"of {name} by {ratio:.2f}" for name, ratio in self.se_ratio.items())
        return Summary(
            self.title,
            Table(("entry", "complete", "missing", "observed"), rows),
            f"What is missing multiplies the standard error {costs}.",
        )
