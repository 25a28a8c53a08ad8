"""What the codes of a column say of their rows: what is known, and what is worth offering."""

import itertools
import re
from collections.abc import Iterator

from likelab.data.reading import vocabulary
from likelab.data.reading.column import Column
from likelab.data.reading.notation import is_missing
from likelab.data.reading.options import ELSE, FLAGS, KINDS, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.vocabulary import LETTERS, MEASURED, sense
from likelab.data.reading.wording import listed, listed_codes

#: What each code says: one of KINDS, or 'censored' if the side is open.
Kinds = dict[str, str]
#: What yes and no say under each name.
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
    return None if (said := sense(code)) in (None, "yes", "no") else str(said).split()[-1]


def known_kinds(column: Column, role: str | None = None) -> Kinds:
    """The kind of each code that is beyond doubt. ``role`` is that which an option gave."""
    marks, name, has_blanks = column.marks, role or column.hint, "" in column.tally
    if vocabulary.words(column.name) == ["peak", "cd"]:  # USGS: 4 is 'less than', 8 'more than'
        parts = {code: re.split(r"[,.]", code) for code in column.tally}
        return {
            c: "left" if "4" in p else "right" if "8" in p else "exact" for c, p in parts.items()
        }
    if len(marks) > 1 and marks <= LETTERS.keys() and marks & {"f", "e", "i"}:
        return {code: LETTERS[code] for code in marks}
    kinds = {code: kind for code in marks if (kind := _word(code))}
    # A key in the name, as in 'status (1 = dead)', overrules the name.
    pairs = [(c, w) for c, w in _KEY.findall(column.name.casefold()) if sense(w) != sense(c)]
    if pairs and role is None:
        key = {code: kind for code, word in pairs if (kind := _word(word))}
        if len(key) == 1 and marks == {"0", "1"} > key.keys():
            kinds = dict.fromkeys(marks, "censored" if "exact" in key.values() else "exact")
        return kinds | {code: key[code] for code in marks & key.keys()}
    answers = {code: sense(code) for code in marks if sense(code) in ("yes", "no")}
    if name in YES_AND_NO and not (column.is_numeric and marks - {"0", "1"}):
        yes, no = YES_AND_NO[name]
        kinds |= {code: yes if answer == "yes" else no for code, answer in answers.items()}
        is_tick = marks <= vocabulary.TICKS | {column.name[:1].casefold()}
        is_tick |= name == "nondetect" and not answers
        if len(marks) == 1 and has_blanks and is_tick:
            return dict.fromkeys(marks, yes) | {"": no}
    if has_blanks and all(code.startswith("<") for code in marks):
        kinds = dict.fromkeys(marks, "left")  # a remark such as '<0.05'
    said = {kind for code, kind in kinds.items() if code != "="}
    if said and said.isdisjoint({"exact", "interval"}) and answers.keys() <= MEASURED:
        # Only the censored rows are marked.
        plain = (c for c in column.tally if is_missing(c) or ("left" in said and c in MEASURED))
        kinds |= dict.fromkeys(plain, "exact")
    return kinds


def on_side(kinds: Kinds, side: str) -> Kinds:
    return {code: side if kind == "censored" else kind for code, kind in kinds.items()}


def completions(column: Column, kinds: Kinds, side: str, has_bounds: bool) -> Iterator[Kinds]:
    """The ways to give the other codes a meaning, if censoring is on this side."""
    kinds = on_side(kinds, side)
    # Beside both outcomes a blank is a gap. Otherwise it may be one of them.
    has_both = len(set(kinds.values())) > 1 or column.is_yes_or_no
    codes = sorted(code for code in column.tally if not (has_both and is_missing(code)))
    unknown = [code for code in codes if code not in kinds]
    if len(codes) > 2:
        yield from ({c: usual[c] for c in codes} for usual in _CONVENTIONS if {*codes} <= {*usual})
    if has_bounds and 2 < len(codes) <= 4:
        spare = [kind for kind in KINDS if kind not in kinds.values()]
        for order in itertools.permutations(spare, len(unknown)):
            yield kinds | dict(zip(unknown, order, strict=True))
    likely = {code: kind for code in unknown if (kind := vocabulary.likely(code))}
    rest = [code for code in unknown if code not in likely]
    for most, one in ("exact", side), (side, "exact"):  # the rest are alike, or one differs
        for odd in [None, *rest[: 2 if column.is_numeric else 6]]:
            guess = kinds | likely | {code: one if code == odd else most for code in rest}
            if len(guess) == 1 or ("exact" in guess.values() and len(set(guess.values())) > 1):
                yield guess


def as_reading(plan: Plan, column: Column, kinds: Kinds) -> Reading:
    """The meanings in words, with the simplest options that give them."""
    groups = {k: group for k in KINDS if (group := sorted(c for c in kinds if kinds[c] == k))}
    words = {"exact": "exact", "right": "really larger", "left": "really smaller (a nondetect)"}
    if plan.is_life:
        words = {"exact": "failed", "right": "still running", "left": "failed some time before"}
    clauses = (
        f"{listed_codes(groups[k], 'or')} means {words.get(k, 'in between')}" for k in groups
    )
    condition, is_given = f"in {column} {listed(clauses)}", plan.flag in plan.options.columns
    answers = {sense(code): kind for code, kind in kinds.items()}
    for role in () if is_given or len(kinds) != 2 else FLAGS:
        if answers == on_side(dict(zip(("yes", "no"), YES_AND_NO[role], strict=True)), "right"):
            return plan.reading(condition, **{role: column})
    where = {} if is_given else {"event": column}
    is_plain = not any(map(is_missing, groups.get("right", ()))) or len(column.marks) == 1
    is_plain &= not {plan.flag, column.hint} & {"nondetect", "detected"}
    if is_plain and groups.keys() == {"exact", "right"} and len(groups["exact"]) == 1:
        return plan.reading(condition, **where, failed=groups["exact"][0])
    most = max(groups.values(), key=len)
    few = {code: kinds[code] for code in sorted(kinds) if code not in most or is_missing(code)}
    codes = dict(sorted(kinds.items())) if len(most) < 3 else few | {ELSE: kinds[most[0]]}
    return plan.reading(condition, **where, codes=codes)
