"""The codes that say whether a value is exact, censored on one side, or in an interval."""

from __future__ import annotations

import re
from collections.abc import Collection

from likelab.data.reading import names
from likelab.data.reading.notation import is_missing, is_nondetect, is_number
from likelab.data.reading.table.columns import Column

#: Censored on a side that the code does not name.
CENSORED = "censored"


def _codes(text: str) -> frozenset[str]:
    return frozenset(text.split(","))


def _vocabulary(**codes: str) -> dict[str, str]:
    return {code: kind for kind, text in codes.items() for code in text.split(",")}


YES = _codes("1,yes,y,true,t,ja,oui,si,sí,wahr,vrai")
NO = _codes("0,no,n,false,f,nein,non,falsch,faux")
#: What yes and no say, in a column of each role.
YES_AND_NO = {
    "event": ("exact", "right"),
    "censored": (CENSORED, "exact"),
    "nondetect": ("left", "exact"),
    "detected": ("exact", "left"),
}
#: These tell of censoring in a column of any name.
_TELLING = _vocabulary(
    censored="censored",
    right="right censored,rightcensored,suspended,suspension,alive,survived,running,working,"
    "withdrawn,still running,runout,run out,unfailed,not failed,did not fail,"
    ">,>=",
    left="left censored,leftcensored,<,<=",
    interval="interval censored,intervalcensored",
)
#: These do so only among their like: 'left' may be a wheel, and 'U' a grade.
_WORDS = _TELLING | _vocabulary(
    exact="failed,failure,fail,event,dead,died,death,deceased,relapse,relapsed,observed,exact,"
    "uncensored,not censored,complete,broken,fractured,fracture,exact failure,detect,"
    "detected,=,eq",
    right="right,survivor,surviving,in service,operating,no failure,+,gt,greater than",
    left="left,u,uj,lt,less than",
    interval="interval",
)
_LETTERS = _vocabulary(exact="f,e", censored="c", right="s,r,rc", left="l,lc", interval="i,ic")
#: A laboratory's remarks on values that it did measure, such as 'estimated'.
_MEASURED = _codes("e,j,j+,j-,a,b,d,v,estimated")
_SOUNDS = {
    "left": re.compile(r"^< ?[a-z]|\b(non.?detect|not detected|below (the )?(det|rep|quan|l[oi]))"),
    "right": re.compile(
        r"\b(censor|censur|zensiert|suspend(ed|u|id)|survived|ongoing|run-? ?out|lost to follow|"
        r"unbroken|still (running|working|alive|going|in )|(not|no|did not) (yet )?(fail|br[eo])|"
        r"capped|(at|reached|exceed\w*) (policy )?limit|limit reached)|^(\+|> ?[a-z]*)$"
    ),
}
_LIKELY = {
    "right": re.compile(r"^(ok|good|intact|active|operational|healthy|in (use|force|operation))$"),
    "exact": re.compile(r"^(fail|broke|crack|leak|worn|fractur|ruptur|burst|defect|seized)"),
}
_FATE = re.compile(r"fail(ed|ures?)?|died|dead|death|deceased|no (fault|defect|damage).*")
_ABOUT_FATE = r"(.*state|condition|result|disposition)$|^(type|code)$"
_TICKS = _codes("x,*,✓,✔")
_PLANNED = _codes("scheduled,planned,preventive,preventative")
_KEY = re.compile(r"(-?\b\d) ?[=:] ?([^\W\d][\w -]*?) *(?=[,;/)\]]|\d|$)")


def _word(code: str) -> str | None:
    return "left" if is_nondetect(code) else _WORDS.get(re.sub(r"[-_ ]+", " ", code))


def is_yes_or_no(column: Column) -> bool:
    marks = column.marks
    return (len(marks) > 1 and marks <= YES | NO) or marks in ({"f", "s"}, {"f", "c"})


def is_coded(column: Column) -> bool:
    """Whether the column holds a few codes rather than measurements or names."""
    marks = column.marks
    if any(map(is_number, marks)):
        long = sum(len(code.lstrip("-")) > 1 for code in marks)
        return len(marks) <= 4 and long <= len(marks) // 3
    words = [code for code in marks if code in YES | NO or (len(code) > 2 and _word(code))]
    return 0 < len(marks) <= 2 or bool(words) or (bool(marks) and marks <= _LETTERS.keys())


def speaks_of_censoring(column: Column) -> bool:
    """Whether the codes leave no doubt that they are about censoring, whatever the name."""
    if _are_limits(column):
        return True
    if column.is_numeric or column.is_dates:
        return False
    marks = column.marks
    if any(re.sub(r"[-_ ]+", " ", code) in _TELLING for code in marks):
        return True
    if any(len(code) > 2 and is_nondetect(code) for code in marks):
        return True
    if marks <= _LETTERS.keys() and marks & {"f", "e"}:
        # Two letters may be grades, and F, L and R the front, left and right.
        is_typed = len(marks) > 2 and bool(marks & {"i", "ic", "lc", "rc"})
        if is_typed or (marks == {"f", "s"} and names.says(column.name, _ABOUT_FATE)):
            return True
    kinds = {_word(code) for code in marks - _MEASURED}
    if None in kinds or kinds <= {"exact"}:
        return False
    is_remark = column.hint in ("remark", "status") or column.codes == {"+", ""}
    return is_remark or bool(kinds & {"exact", "interval"})


def _are_limits(column: Column) -> bool:
    """Whether this is a remark such as '<0.05' beside some values, and blank beside the rest."""
    is_remark = column.hint in ("remark", "status") and bool(column.marks) and "" in column.codes
    return is_remark and all(code.startswith("<") for code in column.marks)


def sounds_like(code: str) -> str | None:
    """The side on which a remark suggests that its value is censored."""
    if is_nondetect(code):
        return "left"
    return next((side for side, pattern in _SOUNDS.items() if pattern.search(code)), None)


def singles_out_failures(column: Column) -> bool:
    """Whether the words, or their absence, suggest that only some of the units failed."""
    marks = column.marks
    if column.is_numeric or len(column.codes) < 2 or names.is_covariate(column.name):
        return False
    return (
        any(map(_FATE.fullmatch, marks))
        or {"exact", "right"} <= set(map(likely_kind, marks))
        or (marks <= _LETTERS.keys() and {"exact", "right"} <= set(map(_LETTERS.get, marks)))
        or (bool(marks & _PLANNED) and names.says(column.name, "remov|replac|reason"))
        or ("" in column.codes and names.says(column.name, r"fail\w* (mode|code|cause|type)"))
    )


def likely_kind(code: str) -> str | None:
    """What a word most likely says. It is never assumed, but nor is its opposite offered."""
    likely = (kind for kind, pattern in _LIKELY.items() if pattern.search(code))
    return sounds_like(code) or next(likely, None)


def meanings(column: Column, role: str | None, is_given: bool) -> dict[str, str]:
    """The kind of each code that is beyond doubt, in a column that has or suggests this role."""
    marks = column.marks
    kinds = {code: kind for code in marks if (kind := _word(code))}
    kinds |= dict.fromkeys(marks, "left") if _are_limits(column) else {}
    if len(marks) > 1 and marks <= _LETTERS.keys() and marks & {"f", "e", "i"}:
        return {code: _LETTERS[code] for code in marks}
    if not is_given and (key := _key(column.name)) is not None:
        return key | kinds
    if role in YES_AND_NO and not any(is_number(code) for code in marks - {"0", "1"}):
        yes, no = YES_AND_NO[role]
        kinds |= dict.fromkeys(marks & YES, yes) | dict.fromkeys(marks & NO, no)
        if role == column.hint and _is_ticked(column):
            return dict.fromkeys(marks, yes) | {"": no}
    if _only_censored_rows_are_marked(marks, kinds):
        plain = [code for code in column.codes if is_missing(code) or code in _MEASURED]
        kinds |= dict.fromkeys(plain, "exact")
    if role == "nondetect" and len(marks) == 1 and not marks & NO:
        kinds = dict.fromkeys(column.codes, "exact") | dict.fromkeys(marks, "left")
    return kinds


def _is_ticked(column: Column) -> bool:
    """Whether some rows have a tick, or the name's initial, and the rest are blank."""
    ticks = _TICKS | {column.name[:1].casefold()}
    return any(column.codes == {tick, ""} for tick in ticks)


def _only_censored_rows_are_marked(marks: Collection[str], kinds: dict[str, str]) -> bool:
    if not kinds or any(code in YES or code in NO for code in marks):
        return False
    words = {code for code, kind in kinds.items() if kind == "exact"} - {"="}
    return not words and bool(set(kinds.values()) - {"exact"})


def _key(name: str) -> dict[str, str] | None:
    """The codes that a name explains, as 'status (1 = dead)' does. That overrules the name."""
    pairs = _KEY.findall(name.casefold())
    pairs = [(code, word) for code, word in pairs if word not in (YES if code == "1" else NO)]
    if not pairs:
        return None
    key = {code: kind for code, word in pairs if (kind := _word(word))}
    if len(key) == 1 and key.keys() <= {"0", "1"}:
        ((code, kind),) = key.items()
        key["0" if code == "1" else "1"] = CENSORED if kind == "exact" else "exact"
    return key


def on_side(kinds: dict[str, str], side: str) -> dict[str, str]:
    return {code: side if kind == CENSORED else kind for code, kind in kinds.items()}


def usgs_peak_codes(column: Column) -> dict[str, str]:
    """In a file of peak flows, code 4 means 'less than' and code 8 'greater than'."""
    if names.words(column.name) != ["peak", "cd"]:
        return {}
    sides = {"4": "left", "8": "right"}
    parts = {code: re.split(r"[,.]", code) for code in column.codes}
    kinds = {c: next((sides[p] for p in parts[c] if p in sides), "exact") for c in column.codes}
    return kinds if set(kinds.values()) != {"exact"} else {}
