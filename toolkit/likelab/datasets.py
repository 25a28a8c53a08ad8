"""The data sets of the course, and a lesson's own. ``datasets/README.md`` says whose they are."""

from __future__ import annotations

import csv
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.arrays import Array
from likelab.data.sample import Sample
from likelab.errors import DataError
from likelab.lesson_files import DATA
from likelab.paths import bundled
from likelab.syllabus import Syllabus, is_lesson

if TYPE_CHECKING:
    import pandas

__all__ = ["load", "names", "path", "table"]

Columns = dict[str, Array]

# Transfusion cases entered the register only if AIDS came within this many years of its start.
_AIDS_REGISTER_YEARS = 8.0


def _aids_adults(columns: Columns) -> Sample:
    adult = columns["adult"] == 1
    latest = _AIDS_REGISTER_YEARS - columns["infection_years"][adult]
    return Sample(columns["induction_years"][adult], right_truncation=latest)


def _treated_arm(columns: Columns) -> Sample:
    treated = columns["treatment"] == "6-MP"
    return Sample(columns["weeks"][treated], censored=columns["relapse"][treated] == 0)


def _fatal_doses(columns: Columns) -> Sample:
    dose, killed = columns["log_dose"], columns["killed"]
    unknown = np.full(dose.size, np.inf)
    counts = np.r_[killed, columns["exposed"] - killed]
    return Sample.intervals(np.r_[-unknown, dose], np.r_[dose, unknown], counts)


# A data set that is not listed is a single column of exact values.
_DESIGNS: dict[str, Callable[[Columns], Sample]] = {
    "aids_transfusion": _aids_adults,
    "beetles": _fatal_doses,
    "channing_house": lambda c: Sample(
        c["exit_months"], censored=c["death"] == 0, left_truncation=c["entry_months"]
    ),
    "count_table": lambda c: Sample.intervals(c["lower"], c["upper"], c["count"]),
    "danish_fire": lambda c: Sample(c["loss_million_dkk"], left_truncation=1),
    "data_set_c": lambda c: Sample.grouped([*c["lower"], c["upper"][-1]], c["count"]),
    "fetal_lamb": lambda c: Sample(c["movements"], counts=c["intervals"]),
    "horse_kicks": lambda c: Sample(c["deaths"], counts=c["corps_years"]),
    "leukaemia_6mp": _treated_arm,
    "motorettes": lambda c: Sample(c["hours"], censored=c["failed"] == 0),
    "salinity": lambda c: Sample.intervals(c["lower"], c["upper"]),
}


def names() -> list[str]:
    """The names that `load`, `table` and `path` accept.

    >>> import likelab as ll
    >>> ll.datasets.names()[:3]
    ['aids_transfusion', 'aircondit', 'aircondit7']
    """
    return sorted(_files())


def path(name: str) -> Path:
    """The CSV file of a data set.

    >>> import likelab as ll
    >>> ll.datasets.path("yarn").name
    'yarn.csv'
    """
    files = _files()
    if name not in files:
        raise DataError(
            f"There is no data set {name!r}. Choose from {', '.join(sorted(files))}. A lesson's "
            f"own data are the .csv files in its folder {DATA}/."
        )
    return files[name]


def load(name: str, **options: Any) -> Sample:
    """A data set as a Sample, with the censoring and truncation of its study.

    ``leukaemia_6mp`` gives the treated arm, and ``aids_transfusion`` the adults, right-truncated.
    `table` has the other rows. A lesson's own file goes to `read_sample`, with the ``options``.

    >>> import likelab as ll
    >>> ll.datasets.load("aircondit7").n
    24
    """
    source = path(name)
    if options or not _has_our_columns(source):
        from likelab.data.reading.reader import read_sample

        return read_sample(source, **options)
    with source.open(encoding="utf-8", newline="") as file:
        columns = {header: _parse(cells) for header, *cells in zip(*csv.reader(file), strict=True)}
    if name in _DESIGNS:
        return _DESIGNS[name](columns)
    (values,) = columns.values()
    return Sample(values)


def table(name: str) -> pandas.DataFrame:
    """Every row and column of a data set.

    >>> import likelab as ll
    >>> list(ll.datasets.table("leukaemia_6mp").columns)
    ['pair', 'treatment', 'weeks', 'relapse']
    """
    import pandas

    return pandas.read_csv(path(name))


def _files() -> dict[str, Path]:
    """Inside a lesson, other lessons' data are left out, since they do not travel with it."""
    here, ours = Path.cwd(), bundled("datasets")
    if is_lesson(here):
        folders = [ours, here, here / DATA]
    else:
        folders = [*(folder / DATA for folder in Syllabus.current().folders.values()), ours]
    return {file.stem: file for folder in folders for file in sorted(folder.glob("*.csv"))}


def _has_our_columns(source: Path) -> bool:
    """A lesson may hold a corrected copy of one of our data sets."""
    ours = bundled("datasets") / source.name
    if source == ours or not ours.is_file():
        return source == ours
    return source.read_bytes().splitlines()[:1] == ours.read_bytes().splitlines()[:1]


def _parse(cells: list[str]) -> Array:
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        return np.array(cells)
