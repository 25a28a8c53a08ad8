"""What the codes of a column say of their rows: what is known, and what is worth offering."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator

from likelab.data.reading import vocabulary
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import is_missing
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import ELSE, KINDS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.vocabulary import LETTERS, MEASURED, sense
from likelab.data.reading.wording import listed, shown

Kinds = dict[str, str]

#: What yes and no say under each name. 'censored' leaves the side open.
YES_AND_NO = {
    "event": ("exact", "right"),
    "censored": ("censored", "exact"),
    "nondetect": ("left", "exact"),
    "detected": ("exact", "left"),
    "suspended": ("right", "exact"),
    "survived": ("right", "exact"),
}
#: The numeric codes of R's Surv, and of SurPyval.
_CONVENTIONS = (
    {"0": "right", "1": "exact", "2": "left", "3": "interval"},
    {"0": "exact", "1": "right", "-1": "left", "2": "interval"},
)
_KEY = re.compile(r"(-?\b\d) ?[=:] ?([^\W\d][\w -]*?) *(?=[,;/)\]]|\d|$)")


def _word(code: str) -> str | None:
    said = sense(code)
    return None if said in (None, "yes", "no") else str(said).removeprefix("maybe ")


def known_kinds(column: Column, role: str | None = None) -> Kinds:
    """The kind of each code that is beyond doubt. ``role`` is that which an option gave."""
    marks, name = column.marks, role or column.hint
    if vocabulary.words(column.name) == ["peak", "cd"]:
        return _usgs_peak_kinds(column)
    if len(marks) > 1 and marks <= LETTERS.keys() and marks & {"f", "e", "i"}:
        return {code: LETTERS[code] for code in marks}
    kinds = {code: kind for code in marks if (kind := _word(code))}
    if "" in column.tally and all(code.startswith("<") for code in marks):
        kinds = dict.fromkeys(marks, "left")  # a remark such as '<0.05'
    if role is None and (key := _key(column.name)) is not None:
        return {code: kind for code, kind in key.items() if code in marks} | kinds
    if name in YES_AND_NO:
        yes, no = YES_AND_NO[name]
        ticks = vocabulary.TICKS | {column.name[:1].casefold()}
        if len(marks) == 1 and marks <= ticks and "" in column.tally and name == column.hint:
            return dict.fromkeys(marks, yes) | {"": no}
        if not (column.is_numeric and marks - {"0", "1"}):  # beside a 2, a 1 may mean anything
            kinds |= {
                c: yes if sense(c) == "yes" else no for c in marks if sense(c) in ("yes", "no")
            }
        if name == "nondetect" and len(marks) == 1 and sense(min(marks)) != "no":
            kinds = dict.fromkeys(marks, "left")
    is_answered = any(sense(code) in ("yes", "no") for code in marks - MEASURED)
    if {kind for code, kind in kinds.items() if code != "="} <= {"left", "right", "censored"}:
        # Only the censored rows are marked.
        plain = [
            c for c in column.tally if is_missing(c) or ("left" in kinds.values() and c in MEASURED)
        ]
        if kinds and (name == "nondetect" or not is_answered):
            kinds |= dict.fromkeys(plain, "exact")
    return kinds


def _key(name: str) -> Kinds | None:
    """The codes that a name explains, as 'status (1 = dead)' does. That overrules the name."""
    pairs = [(c, word) for c, word in _KEY.findall(name.casefold()) if sense(word) != sense(c)]
    if not pairs:
        return None
    key = {code: kind for code, word in pairs if (kind := _word(word))}
    if len(key) == 1 and key.keys() <= {"0", "1"}:
        ((code, kind),) = key.items()
        key["0" if code == "1" else "1"] = "censored" if kind == "exact" else "exact"
    return key


def _usgs_peak_kinds(column: Column) -> Kinds:
    """In a file of peak flows, code 4 means 'less than' and code 8 'greater than'."""
    sides = {"4": "left", "8": "right"}
    parts = {code: re.split(r"[,.]", code) for code in column.tally}
    return {code: next((sides[p] for p in parts[code] if p in sides), "exact") for code in parts}


def on_side(kinds: Kinds, side: str) -> Kinds:
    return {code: side if kind == "censored" else kind for code, kind in kinds.items()}


def completions(column: Column, kinds: Kinds, side: str, has_bounds: bool) -> Iterator[Kinds]:
    """The ways to give the other codes a meaning, if censoring is on this side."""
    kinds = on_side(kinds, side)
    # Beside both outcomes a blank is a gap. Otherwise it may be one of them.
    has_both = len(set(kinds.values())) > 1 or {"yes", "no"} <= set(map(sense, column.marks))
    codes = [c for c, _ in column.tally.most_common() if not (has_both and is_missing(c))]
    unknown = [code for code in codes if code not in kinds]
    if len(codes) > 2 and side == "right":
        usual = (each for each in _CONVENTIONS if set(codes) <= each.keys())
        yield from ({code: each[code] for code in codes} for each in usual)
    if has_bounds and 2 < len(codes) <= 4:
        spare = [kind for kind in KINDS if kind not in kinds.values()]
        for order in itertools.permutations(spare, len(unknown)):
            yield kinds | dict(zip(unknown, order, strict=True))
    likely = {code: kind for code in unknown if (kind := vocabulary.likely(code))}
    rest = [code for code in unknown if code not in likely]
    # All of the rest are alike, or one differs.
    for most, one in ("exact", side), (side, "exact"):
        for odd in [None, *(sorted(rest)[:2] if column.is_numeric else rest[:6])]:
            guess = kinds | likely | {code: one if code == odd else most for code in rest}
            if len(guess) == 1 or ("exact" in guess.values() and len(set(guess.values())) > 1):
                yield guess


def as_reading(plan: Plan, column: Column, kinds: Kinds) -> Reading:
    """The meanings in words, with the simplest options that give them."""
    groups = {kind: sorted(code for code in kinds if kinds[code] == kind) for kind in KINDS}
    groups = {kind: group for kind, group in groups.items() if group}
    words = {
        "exact": "failed" if groups.keys() <= {"exact", "right"} and plan.is_life else "exact",
        "right": "still running" if plan.is_life else "right-censored (really larger)",
        "left": "left-censored (really smaller)",
        "interval": "between the bounds",
    }
    clauses = (f"{spelt_out(group, 'or')} means {words[kind]}" for kind, group in groups.items())
    return plan.reading(f"in {column} {listed(clauses)}", **_options(plan, column, kinds, groups))


def spelt_out(codes: Iterable[str], joint: str = "and") -> str:
    return listed((shown(code) if code else "blank" for code in codes), 6, joint)


def _options(
    plan: Plan, column: Column, kinds: Kinds, groups: dict[str, list[str]]
) -> dict[str, object]:
    is_given = plan.flag in plan.options.columns
    where = {} if is_given else {"event": column}
    answers = {sense(code): kind for code, kind in kinds.items()}
    if not is_given and len(kinds) == 2 and answers.keys() == {"yes", "no"} and "exact" in groups:
        said = answers["yes"], answers["no"]
        return {
            next(
                (r for r in YES_AND_NO if YES_AND_NO[r] == said and r[0] != "s"), "censored"
            ): column
        }
    gaps = [code for code in groups.get("right", ()) if is_missing(code)]
    is_blank_clear = not gaps or (gaps == [""] and len(column.marks) == 1)
    sounds_left = {plan.flag, column.hint} & {"nondetect", "detected"}
    is_one_code = groups.keys() == {"exact", "right"} and len(groups["exact"]) == 1
    if is_one_code and is_blank_clear and not sounds_left:
        return where | {"failed": groups["exact"][0]}
    most = max(groups.values(), key=len)
    if len(most) < 3:
        return where | {"codes": dict(sorted(kinds.items()))}
    few = {code: kinds[code] for code in sorted(kinds) if code not in most or is_missing(code)}
    return where | {"codes": few | {ELSE: kinds[most[0]]}}
