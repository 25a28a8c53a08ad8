"""The codes that say whether a unit failed or was censored."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import names
from likelab.data.reading.notation import canonical, is_missing, is_number
from likelab.data.reading.rows import listed, shown
from likelab.errors import DataError

if TYPE_CHECKING:
    from likelab.data.reading.cells import Cells


def _codes(text: str) -> frozenset[str]:
    return frozenset(text.split(","))


_YES = _codes("1,yes,y,true,t,ja,oui,si,sí,wahr,vrai")
_NO = _codes("0,no,n,false,f,nein,non,falsch,faux")
_FAILED = _codes(
    "failed,failure,fail,event,dead,died,death,deceased,relapse,relapsed,observed,exact,uncensored"
)
_CENSORED = _codes(
    "censored,right-censored,right censored,suspended,suspension,alive,survived,running,working,"
    "withdrawn"
)
_WORDS = _FAILED | _CENSORED
_PLAIN = {"1": _YES, "0": _NO}
_KEY = re.compile(r"\b([01]) ?[=:] ?([^\W\d][\w -]*?) *(?=[,;/)\]]|\d|$)")


def _distinct(cells: Iterable[str]) -> set[str]:
    return {canonical(cell) for cell in set(cells) if not is_missing(cell)}


def is_yes_or_no(cells: Iterable[str]) -> bool:
    codes = _distinct(cells)
    return (len(codes) > 1 and codes <= _YES | _NO) or codes in ({"f", "s"}, {"f", "c"})


def is_in_words(cells: Iterable[str]) -> bool:
    """Whether the column says 'censored' or the like, whatever it is called."""
    return bool(_distinct(cells) & _CENSORED)


def is_coded(cells: Iterable[str]) -> bool:
    """Whether the column holds a few codes rather than measurements or names."""
    codes = _distinct(cells)
    if any(map(is_number, codes)):
        return len(codes) <= 4 and sum(len(code) > 1 for code in codes) <= len(codes) // 3
    return len(codes) <= 2 or bool(codes & (_YES | _NO | _FAILED | _CENSORED))


def role_of_flag(name: str) -> str:
    """What 1 means in a column of codes. A key such as '(1 = censored)' overrules the name."""
    key = [pair for pair in _KEY.findall(name.casefold()) if pair[1] not in _PLAIN[pair[0]]]
    if not key:
        role = names.role_of(name)
        return role if role in ("event", "censored") else "status"
    one_is_event = {(code == "1") == (word in _FAILED) for code, word in key if word in _WORDS}
    if len(one_is_event) != 1:
        return "status"
    return "event" if one_is_event.pop() else "censored"


def read_censoring(cells: Cells, role: str) -> tuple[Array, str]:
    """Which rows are censored, and the meaning of the codes in words."""
    codes = cells.mapped(role, canonical, object)
    present = set(codes.tolist())
    given = None if cells.options.failed is None else _given_codes(cells, role, present)
    _refuse_gaps(cells, role, codes, given)
    if given is not None:
        failed = given
    else:
        failed, censored = _meanings(role, present)
        _refuse_unknown(cells, role, codes, present - failed - censored)
    other = "left-censored" if names.is_left_censoring(cells.roles[role].name) else "censored"
    meanings = [
        f"{listed(map(shown, sorted(group)))} = {meaning}"
        for group, meaning in ((present & failed, "event"), (present - failed, other))
        if group
    ]
    return ~_among(codes, failed), ", ".join(meanings)


def _refuse_gaps(cells: Cells, role: str, codes: Array, given: frozenset[str] | None) -> None:
    """A blank may be a code, where only one kind of unit is marked. Dropping those would bias."""
    gaps, blank = cells.mapped(role, is_missing, bool), codes == ""
    marks, spell = set(codes[~gaps].tolist()), cells.options.spell
    if given is not None and ("" in given or len(marks) == 1):
        gaps &= ~blank
    elif len(marks) == 1:
        cells.refuse(
            role,
            blank,
            f"is empty, and the only code is {shown(min(marks))}. Give {spell('failed', '')} if a "
            f"blank means that the event was seen, {spell('failed', min(marks))} if it means "
            f"censored, or {spell('skip_missing', True)} if it means unknown.",
        )
    cells.refuse_unread(role, gaps, "a code")


def _among(codes: Array, chosen: Iterable[str]) -> Array:
    return np.fromiter(map(set(chosen).__contains__, codes), bool, len(codes))


def _meanings(role: str, present: set[str]) -> tuple[frozenset[str], frozenset[str]]:
    """The codes for an event and for censoring."""
    if present in ({"f", "s"}, {"f", "c"}):  # failure and suspension, in reliability records
        return _codes("f"), _codes("s,c")
    if role == "event":
        return _FAILED | _YES, _CENSORED | _NO
    if role == "censored":
        return _FAILED | _NO, _CENSORED | _YES
    return _FAILED, _CENSORED


def _given_codes(cells: Cells, role: str, present: set[str]) -> frozenset[str]:
    given = cells.options.failed
    several = isinstance(given, Iterable) and not isinstance(given, str)
    failed = frozenset(map(canonical, given if several else [given]))
    if absent := failed - present:
        raise DataError(
            f"{cells.roles[role]} never holds {listed(map(shown, sorted(absent)))}. Its codes are "
            f"{listed(map(shown, sorted(present)))}."
        )
    return failed


def _refuse_unknown(cells: Cells, role: str, codes: Array, unknown: set[str]) -> None:
    if not unknown:
        return
    column, spell = cells.roles[role], cells.options.spell
    if role == "status" and unknown <= _YES | _NO:
        yes = min(unknown & _YES, default="1")
        raise DataError(
            f"Does {yes} in {column} mean failed or censored? Both are in use. Give "
            f"{spell('event', column.key)} if it means that the event was seen, or "
            f"{spell('censored', column.key)} if it means censored."
        )
    present = sorted(set(codes.tolist()))
    cells.refuse(
        role,
        _among(codes, unknown),
        f"could mean failed or censored. The column holds {listed(map(shown, present))}. Correct "
        f"it, or name the codes that mean the event was seen, as in {spell('failed', present[-1])}"
        f"; the others then count as censored. To ignore the column give {spell('event', False)}.",
    )
