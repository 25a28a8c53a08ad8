"""How an author declares an exercise, in the cell after its answer cell."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from likelab.checks.cases import Case
from likelab.checks.plain import Tolerance

__all__ = ["choice", "function", "own_sample", "values", "written"]

PerName = float | Mapping[str, float] | None


@dataclass(frozen=True)
class Declaration:
    """What the self-check and the grader must know about one exercise."""

    id: str
    kind: str
    names: tuple[str, ...]
    points: float
    hints: Sequence[str]
    tolerances: Mapping[str, Tolerance]
    options: Mapping[str, Sequence[str]] = field(default_factory=dict)
    forbid: Sequence[str] = ()
    returns: Sequence[str] = ()
    shares: Sequence[float] = ()
    cases: Sequence[str] = ()
    digits: int = 4
    equivalent: Mapping[str, Sequence[str]] = field(default_factory=dict)
    why: str = ""

    def __post_init__(self) -> None:
        rules = {
            "name the answer's variables, as text": self.names
            and all(isinstance(name, str) and name.isidentifier() for name in self.names),
            "points must be positive": self.points > 0,
            "hints is a list of texts": not isinstance(self.hints, str),
            "forbid is a list of names": not isinstance(self.forbid, str),
            "equivalent is a dict from a reason to a list of mutants": isinstance(
                self.equivalent, Mapping
            )
            and not any(isinstance(each, str) for each in self.equivalent.values()),
            "each part's share must be positive": all(share > 0 for share in self.shares),
            "digits must lie between 1 and 12": 1 <= self.digits <= 12,
            "options name a variable that is not asked for": set(self.options) <= set(self.names),
            "rtol must lie in [0, 0.5] and atol be positive": all(
                0 <= rtol <= 0.5 and atol > 0 for rtol, atol in self.tolerances.values()
            ),
        }
        _require(self.id, rules)


@dataclass(frozen=True)
class Written:
    """A question that the instructor marks. Each line of the rubric is (marks, what earns them)."""

    id: str
    rubric: Sequence[tuple[float, str]]


def function(
    exercise: str,
    answer: Callable[..., Any],
    *,
    cases: Mapping[str, Case] | None = None,
    practice: Sequence[Any] = (),
    hidden: Sequence[Any] = (),
    hints: Sequence[str] = (),
    points: float = 2,
    rtol: float | None = None,
    atol: float | None = None,
    forbid: Sequence[str] = (),
    returns: Sequence[str] | Mapping[str, float] = (),
    digits: int = 4,
    equivalent: Mapping[str, Sequence[str]] | None = None,
) -> Declaration:
    """A function to write. The default tolerance is a relative 1e-6.

    ``cases`` maps each kind of input, in words, to a function that draws a tuple of arguments from
    a ``RandomState``. Their numbers are rounded to ``digits`` significant digits. Lists of fixed
    ``practice`` and ``hidden`` inputs may be given instead.

    ``forbid`` lists dotted names that the answer may not call, and ``returns`` names the parts of a
    returned tuple, or maps them to their shares of the marks. ``equivalent`` maps a reason to the
    mutants that deserve full marks for it.

    Examples
    --------
    >>> from likelab.checks import declare
    >>> def rate(x):
    ...     return len(x) / sum(x)
    >>> cases = {"one value": lambda rng: rng.exponential(40, 1)}
    >>> declare.function("rate", rate, cases=cases, hints=["Set the score to zero."]).names
    ('rate',)
    """
    if cases is None:
        if len(practice) < 2 or len(hidden) < 3:
            raise ValueError(
                f"Exercise {exercise!r}: give cases, or at least 2 practice and 3 hidden inputs."
            )
    elif len(practice) or len(hidden):
        raise ValueError(f"Exercise {exercise!r}: give cases or fixed inputs, not both.")
    elif not (
        isinstance(cases, Mapping)
        and cases
        and all(isinstance(name, str) and callable(case) for name, case in cases.items())
    ):
        raise ValueError(f"Exercise {exercise!r}: cases is a dict from words to functions of rng.")
    names = (answer.__name__,)
    return Declaration(
        exercise,
        "function",
        names,
        points,
        hints,
        _tolerances(names, rtol, atol, Tolerance(1e-6, 1e-9)),
        forbid=forbid,
        returns=list(returns),
        shares=list(returns.values()) if isinstance(returns, Mapping) else (),
        cases=list(cases or ()),
        digits=digits,
        equivalent=equivalent or {},
    )


def values(
    exercise: str,
    *names: str,
    hints: Sequence[str] = (),
    points: float = 2,
    rtol: PerName = None,
    atol: PerName = None,
    options: Mapping[str, Sequence[str]] | None = None,
    why: str = "",
) -> Declaration:
    """Values to compute and assign to ``names``. The default tolerance is 0.1%.

    ``rtol`` and ``atol`` may be dicts by name. A name listed in ``options`` is a choice.
    ``why`` is shown after a right answer.

    Examples
    --------
    >>> from likelab.checks import declare
    >>> declare.values("pumps", "rate", "se", hints=["Start from the mean."]).names
    ('rate', 'se')
    """
    tolerances = _tolerances(names, rtol, atol, Tolerance(1e-3, 1e-12))
    return Declaration(exercise, "values", names, points, hints, tolerances, options or {}, why=why)


def choice(
    exercise: str,
    *names: str,
    options: Sequence[str],
    hints: Sequence[str] = (),
    points: float = 1,
    why: str = "",
) -> Declaration:
    """A conclusion to choose: each name is set to one of ``options``, or to a list of them.

    Examples
    --------
    >>> from likelab.checks import declare
    >>> declare.choice("ageing", "verdict", options="abc", hints=["Is 1 inside?"]).options
    {'verdict': ['a', 'b', 'c']}
    """
    each = {name: list(options) for name in names}
    return values(exercise, *names, hints=hints, points=points, options=each, why=why)


def own_sample(
    exercise: str,
    *names: str,
    hints: Sequence[str] = (),
    points: float = 2,
    rtol: PerName = None,
    atol: PerName = None,
    options: Mapping[str, Sequence[str]] | None = None,
) -> Declaration:
    """Like `values`, on a sample that a cell above draws with ``student_rng(STUDENT_ID, ...)``.

    Examples
    --------
    >>> from likelab.checks import declare
    >>> declare.own_sample("my-pumps", "my_rate", hints=["Start from the mean."]).kind
    'own sample'
    """
    tolerances = _tolerances(names, rtol, atol, Tolerance(1e-3, 1e-12))
    return Declaration(exercise, "own sample", names, points, hints, tolerances, options or {})


def written(exercise: str, *, rubric: Mapping[str, float]) -> Written:
    """A question answered in words. The solution block of the cell above is the model answer.

    ``rubric`` maps what an answer should do to its marks. Students are sent neither.

    Examples
    --------
    >>> from likelab.checks import declare
    >>> declare.written("interpret", rubric={"Says that the interval excludes 1.": 2}).rubric
    [(2, 'Says that the interval excludes 1.')]
    """
    lines = [(marks, text) for text, marks in rubric.items()] if isinstance(rubric, Mapping) else []
    is_sound = lines and all(isinstance(marks, int | float) and marks > 0 for marks, _ in lines)
    _require(exercise, {"rubric is a dict from a criterion to its positive marks": is_sound})
    return Written(exercise, lines)


def _require(exercise: str, rules: dict[str, Any]) -> None:
    id_rules = {
        "an id is lower-case letters, digits and hyphens": re.fullmatch("[a-z0-9-]+", exercise),
        "this id is reserved, or too long": len(exercise) <= 50
        and not re.fullmatch("setup|progress|student-id|given-.{8}|.*-answer", exercise),
    }
    for rule, is_kept in (id_rules | rules).items():
        if not is_kept:
            raise ValueError(f"Exercise {exercise!r}: {rule}.")


def _tolerances(
    names: Sequence[str], rtol: PerName, atol: PerName, default: Tolerance
) -> dict[str, Tolerance]:
    for setting in (rtol, atol):
        if isinstance(setting, Mapping) and (unknown := set(setting) - set(names)):
            raise ValueError(f"A tolerance is given for {sorted(unknown)}, which is not asked for.")
    tolerances = {}
    for name in names:
        relative, absolute = (s.get(name) if isinstance(s, Mapping) else s for s in (rtol, atol))
        if relative is None:
            relative = default.rtol if absolute is None else 0.0
        tolerances[name] = Tolerance(relative, absolute or default.atol)
    return tolerances
