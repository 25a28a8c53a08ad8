"""Find the column that says which values are censored, and settle what each code says."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import vocabulary
from likelab.data.reading.column import Column
from likelab.data.reading.limits import lowness
from likelab.data.reading.notation import canonical, is_missing, is_number
from likelab.data.reading.options import ELSE, FLAGS, KINDS, Reading, as_tuple
from likelab.data.reading.plan import NAMED, PLAUSIBLE, SHOWN, SURE, Offer, Offers, Plan
from likelab.data.reading.vocabulary import LETTERS, MEASURED, sense
from likelab.data.reading.wording import listed, listed_codes
from likelab.errors import DataError

#: What each code says: one of KINDS, or 'censored' if the side is open.
Kinds = dict[str, str]
#: What yes and no say under each name.
_YES_AND_NO = {
    "event": ("exact", "right"),
    "censored": ("censored", "exact"),
    "nondetect": ("left", "exact"),
    "detected": ("exact", "left"),
    **dict.fromkeys(("suspended", "survived"), ("right", "exact")),
}
#: The numeric codes of R's Surv, and of SurPyval.
_CONVENTIONS = (
    {"0": "right", "1": "exact", "2": "left", "3": "interval"},
    {"0": "exact", "1": "right", "-1": "left", "2": "interval"},
)
_KEY = re.compile(r"(-?\b\d) ?[=:] ?([^\W\d][\w -]*?) *(?=[,;/)\]]|\d|$)")
#: Each of KINDS in words.
_OF_LIVES = ("failed", "still running", "failed some time before", "in between")
_OF_OTHERS = ("exact", "really larger", "really smaller (a nondetect)", "in between")
_OUTCOMES = (*_YES_AND_NO, "status", "removed", "sound")
_TELLING = {"censored", "right", "left", "interval"}


def find_outcome(plan: Plan) -> None:
    """Take the column whose name and codes leave no doubt that it is the outcome."""
    found = list(filter(_is_outcome, plan.free if plan.is_open(*FLAGS) else []))
    found.sort(key=lambda column: len(column.levels))
    # Other such columns must split the rows in the same way, or more finely.
    splits = [len({*zip(found[0].cells, c.cells, strict=True)}) for c in found[1:]]
    if found and splits == [len(set(column.cells)) for column in found[1:]]:
        plan.take(found[0].hint if found[0].hint in FLAGS else "event", found[0])


def _is_outcome(column: Column) -> bool:
    if not (column.could_be_codes and (column.marks or column.hint in FLAGS)):
        return False
    marks, kinds = column.marks, _known_kinds(column)
    if marks - kinds.keys():
        return False
    is_sided = bool(set(kinds.values()) - {"exact"})
    if column.hint in (*_OUTCOMES, "remark") or column.is_numeric:
        return is_sided or column.hint in _OUTCOMES
    if marks <= LETTERS.keys():
        # Two letters may be grades, and F, L and R the front, left and right.
        is_named = column.hint == "value" or column.says("(state|type|code)$")
        return (marks == {"f", "s"} and is_named) or bool(len(marks) > 2 and marks & {"i", "ic"})
    return is_sided and bool(set(map(sense, marks)) & {*_TELLING, "exact"})


def as_outcome(plan: Plan, column: Column) -> Offers:
    if plan.is_open(*FLAGS) and (evidence := _evidence(plan, column)):
        if column.is_yes_or_no:  # a plain 'status' is the outcome, one way round or the other
            is_plain = column.hint == "status" and len(column.name) <= 6 and plan.has("value")
            evidence = SURE if is_plain else max(evidence, NAMED)
        for reading in _readings(plan, column, _known_kinds(column)):
            yield Offer(evidence, "event", reading)


def _evidence(plan: Plan, column: Column) -> int:
    """The evidence that a column is the outcome; 0 if it cannot be."""
    if not (column.could_be_codes and column.marks):
        return 0
    marks, levels, kinds = column.marks, len(column.levels), _known_kinds(column)
    is_named, is_excused = column.hint in _OUTCOMES, column.hint in vocabulary.EXCUSED
    is_life = plan.first.hint not in ("amount", "payment", "concentration")
    are_initials = levels > 3 and max(map(len, marks)) <= 2  # 'OK' may be Oklahoma
    words = [] if column.is_numeric or are_initials else [c for c in marks if c[0] not in "<>"]
    said = {*map(sense, words), *map(vocabulary.likely, words)}
    if is_excused:  # a treatment may be 'none' or 'active'
        said = {*map(sense, words)} | (said & {"exact"})
    is_telling = said & _TELLING or (is_life and levels > 1 and "exact" in said)
    if _is_outcome(column) or is_telling or (column.hint == "remark" and "left" in kinds.values()):
        return SHOWN
    if (column.is_numeric and not _are_short_codes(column)) or _bounds_suffice(plan, column):
        return 0
    if [*kinds.values()] == ["exact"] * levels or (levels < 2 and not (is_named and plan.is_life)):
        return 0
    if is_named:
        return NAMED if levels <= (5 if column.is_numeric or not is_life else 12) else 0
    if is_excused:  # 'lot' excuses its column, but not in 'lot rejected'
        last = "".join(vocabulary.words(column.name)[-1:])
        name = column.name if column.is_yes_or_no else last if words and levels <= 3 else ""
        return 0 if vocabulary.is_wholly_known(name) else PLAUSIBLE
    if plan.has("limit") or plan.options.columns.get("detection_limit") or plan.first.is_marked:
        return 0  # the file has said which values are censored
    if words and 2 < len(marks) == levels <= 6 and _are_groups(plan, column):
        return 0
    # More words may be several causes of failure, and one for a survivor.
    has_causes = is_life and words and column.hint != "remark" and levels <= len(column.cells) / 2
    return PLAUSIBLE if levels <= (6 if has_causes else 4 if "lower" in plan.roles else 3) else 0


def _bounds_suffice(plan: Plan, column: Column) -> bool:
    """Whether bounds with open ends leave these codes nothing to add."""
    if not (upper := plan.roles.get("upper")) or not upper.has_gaps:
        return False
    is_tied, is_open = plan.first.numbers == upper.numbers, ~np.isfinite(upper.numbers)
    if not is_tied.any() and upper.says("(time|t) ?2"):
        return False  # R leaves time2 blank for all but intervals
    groups = [column.holds([code]) for code in column.marks]
    spans = (plan.first.numbers < upper.numbers) & ~is_open
    is_mixed = any(sum(group[rows].any() for group in groups) > 1 for rows in (is_tied, is_open))
    return not (is_mixed and any((group == spans).all() for group in groups))


def _are_short_codes(column: Column) -> bool:
    """Whether numbers could be codes. One slip among them must not hide a named column."""
    digits = 2 if len(column.levels) < 4 else 1
    long = [code for code in column.marks if is_number(code) and len(code.strip("-")) > digits]
    if column.hint in _OUTCOMES:
        return len(long) <= 1
    is_flag = column.marks <= {"0", "1"} and column.hint != "count"
    is_pair = len(column.levels) == 2 and column.has_levels and column.is_whole
    return is_flag or (column.hint in (None, "remark") and (is_pair or not long))


def _are_groups(plan: Plan, column: Column) -> bool:
    """Whether unknown words can only name groups or units."""
    are_serials = all(re.search(r"\d\d", code) for code in column.marks)  # such as W07 and 27R
    if are_serials or len(column.marks) == len(column.cells):
        return True
    # Only a life has several ways to end. Other values are censored at a limit, which shows.
    positions = (_position(plan, column.holds([code])) for code in column.marks)
    is_apart = any(repeats > 2 or not 0.1 < low < 0.85 for low, repeats in positions)
    return not (plan.is_life or plan.first.hint is None or is_apart)


def _position(plan: Plan, marked: Array) -> tuple[float, float]:
    """How low the marked values lie, and how many times more they repeat than the others."""
    values = plan.first.numbers
    these, others = (len(v) / max(len(np.unique(v)), 1) for v in (values[marked], values[~marked]))
    return lowness(values, marked), these / max(others, 1)


def read_codes(plan: Plan) -> None:
    """Settle what the codes of the outcome say, from the options or from known words."""
    if plan.options.failed is None and plan.options.codes is None:
        plan.kinds = _sure_kinds(plan, plan.flag) if plan.flag else {}
        return
    if plan.is_open(*FLAGS):
        found = {column: evidence for column in plan.free if (evidence := _evidence(plan, column))}
        plan.take("event", *(column for column in found if found[column] == max(found.values())))
    if plan.flag is None:
        raise DataError(f"Say which column holds the codes: {plan.options.spell('event', 'NAME')}")
    if plan.options.codes is not None:
        plan.kinds = {canonical(code): kind for code, kind in plan.options.codes.items()}
        return
    column, failed = plan.roles[plan.flag], set(map(canonical, as_tuple(plan.options.failed)))
    if absent := sorted(failed - set(map(canonical, set(column.cells)))):
        held = listed_codes(sorted(column.levels))
        raise DataError(f"{column} never holds {listed_codes(absent)}. Its codes are {held}.")
    side = "left" if {plan.flag, column.hint} & {"nondetect", "detected"} else "right"
    # Beside one mark, a blank is the other code. Beside several it is a gap.
    others = [ELSE, ""] if len(column.marks) == 1 else [ELSE]
    plan.kinds = dict.fromkeys(others, side) | dict.fromkeys(failed, "exact")


def _sure_kinds(plan: Plan, role: str) -> Kinds:
    """What the codes say, if known words leave them one meaning. Otherwise ask."""
    column, is_given = plan.roles[role], role in plan.options.columns
    kinds, sides = _known_kinds(column, role if is_given else None), ["right"]
    is_ordered = column.says("right") or (is_given and "censored" not in map(sense, column.marks))
    if "censored" in kinds.values() and "left" not in kinds.values() and not is_ordered:
        sides = _sides(plan, column.holds(code for code in kinds if kinds[code] == "censored"))
    is_lone = len(column.marks) == 1 and "" in column.levels and "" not in kinds
    is_lone &= not plan.options.skip_missing
    is_inspected = not is_given and plan.is_inspected and len(set(kinds.values())) == 2
    if column.marks - kinds.keys() or len(sides) > 1 or is_lone or is_inspected:
        unknown = [Reading("a blank means unknown", {"skip_missing": True})] if is_lone else []
        doubt = f"What do {listed_codes(sorted(column.levels))} in {column} mean?"
        plan.ask(doubt, *_readings(plan, column, kinds), *unknown)
    return _on_side(kinds, sides[0])


def _known_kinds(column: Column, role: str | None = None) -> Kinds:
    """The kind of each code that is beyond doubt. ``role`` is that which an option gave."""
    marks, name, has_blanks = column.marks, role or column.hint, "" in column.levels
    if vocabulary.words(column.name) == ["peak", "cd"]:  # USGS: 4 is 'less than', 8 'more than'
        sides = {"left": r"\b4\b", "right": r"\b8\b", "exact": ""}
        return {code: next(k for k in sides if re.search(sides[k], code)) for code in column.levels}
    if len(marks) > 1 and marks <= LETTERS.keys() and marks & {"f", "e", "i"}:
        return {code: LETTERS[code] for code in marks}
    kinds = {code: kind for code in marks if (kind := vocabulary.kind_of(code))}
    # A key in the name, as in 'status (1 = dead)', overrules the name.
    pairs = [(c, w) for c, w in _KEY.findall(column.name.casefold()) if sense(w) != sense(c)]
    if pairs and role is None:
        key = {code: kind for code, word in pairs if (kind := vocabulary.kind_of(word))}
        if len(key) == 1 and marks == {"0", "1"} > key.keys():
            kinds = dict.fromkeys(marks, "censored" if "exact" in key.values() else "exact")
        return kinds | {code: key[code] for code in marks & key.keys()}
    answers = {code: sense(code) for code in marks if sense(code) in ("yes", "no")}
    if name in _YES_AND_NO and not (column.is_numeric and marks - {"0", "1"}):
        yes, no = _YES_AND_NO[name]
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
        plain = (c for c in column.levels if is_missing(c) or ("left" in said and c in MEASURED))
        kinds |= dict.fromkeys(plain, "exact")
    return kinds


def _on_side(kinds: Kinds, side: str) -> Kinds:
    return {code: side if kind == "censored" else kind for code, kind in kinds.items()}


def _is_from_a_laboratory(plan: Plan) -> bool:
    columns = plan.table.columns
    units = (vocabulary.meaning(c.filled[0]) for c in columns if c.filled and not c.is_numeric)
    hints = {*(column.hint for column in columns), *units}
    return not plan.is_life and bool(hints & {"concentration", "detection_limit"})


def _sides(plan: Plan, marked: Array) -> list[str]:
    """The sides on which the marked values may be censored. Nondetects are low, and repeat."""
    if "value" not in plan.roles:
        return ["right"]
    low, repeats = _position(plan, marked)
    is_lab, are_nondetects = _is_from_a_laboratory(plan), low >= 0.7 and repeats >= 1.2
    if (is_lab and are_nondetects) or (plan.first.bounds.lower[marked] == -np.inf).any():
        return ["left"]
    if plan.is_life_or_loss:
        is_doubtful = low > 0.95 and repeats >= 3 and plan.first.numbers[marked].min() > 0
    else:
        is_doubtful = is_lab or (low > 0.5 and repeats >= 1.2) or (low >= 0.7 and marked.sum() > 2)
    return ["left", "right"] if is_doubtful and low > 0 else ["right"]


def _readings(plan: Plan, column: Column, kinds: Kinds) -> list[Reading]:
    """The meanings that the codes could have, by how well the values bear them out."""
    has_bounds, said = "lower" in plan.roles, set(kinds.values())
    is_right = has_bounds or (plan.is_life_or_loss and "censored" not in said)
    sides = ["right"] if is_right else ["right", "left"]
    if "left" in said and "right" not in said and not has_bounds:
        sides = ["left"]
    guesses = [guess for side in sides for guess in _completions(column, kinds, side, has_bounds)]
    if plan.is_inspected:
        guesses = [{c: k.replace("exact", "left") for c, k in g.items()} for g in guesses] + guesses
    distinct = {frozenset(guess.items()): guess for guess in guesses}.values()
    found = sorted(((_support(plan, column, g), g) for g in distinct), key=lambda pair: -pair[0])
    kept = (guess for support, guess in found if not has_bounds or support == found[0][0])
    return [_as_reading(plan, column, guess) for guess in kept]


def _completions(column: Column, kinds: Kinds, side: str, has_bounds: bool) -> Iterator[Kinds]:
    """The ways to give the other codes a meaning, if censoring is on this side."""
    kinds = _on_side(kinds, side)
    # Beside both outcomes a blank is a gap. Otherwise it may be one of them.
    has_both = len(set(kinds.values())) > 1 or column.is_yes_or_no
    codes = sorted(code for code in column.levels if not (has_both and is_missing(code)))
    unknown = [code for code in codes if code not in kinds]
    if len(codes) > 2:
        yield from ({c: usual[c] for c in codes} for usual in _CONVENTIONS if {*codes} <= {*usual})
    if has_bounds and 2 < len(codes) <= 4:
        spare = [kind for kind in KINDS if kind not in kinds.values()]
        for order in itertools.permutations(spare, len(unknown)):
            yield kinds | dict(zip(unknown, order, strict=True))
    likely = {code: kind for code in unknown if (kind := vocabulary.likely(code))}
    if len(likely) == len(codes) > len(set(likely.values())) == 1:
        likely = {}  # 'ok' and 'timeout' cannot both be censored
    rest = [code for code in unknown if code not in likely]
    for most, one in ("exact", side), (side, "exact"):  # the rest are alike, or one differs
        for odd in [None, *rest[: 2 if column.is_numeric else 6]]:
            guess = kinds | likely | {code: one if code == odd else most for code in rest}
            if len(guess) == 1 or not rest or {"exact"} < set(guess.values()):
                yield guess


def _support(plan: Plan, column: Column, kinds: Kinds) -> float:
    """How well the values bear out this meaning of the codes. It only orders the readings."""
    if "lower" in plan.roles:  # one code should stand beside every interval
        lower, upper = plan.first.numbers, plan.roles["upper"].numbers
        marked = column.holds(code for code in kinds if kinds[code] == "interval")
        spans = (lower != 0) & (lower < upper) & (upper < np.inf)
        return float(marked.any() and marked[spans].all())
    is_left = "left" in kinds.values() and "right" not in kinds.values()
    side = "left" if is_left else "right"
    low, repeats = _position(plan, column.holds(code for code in kinds if kinds[code] == side))
    signs = [is_left == _is_from_a_laboratory(plan), repeats > 2, kinds.get("1") == "exact"]
    return (low if is_left else 1 - low) + np.dot(signs, [1, 0.5, 0.5])


def _as_reading(plan: Plan, column: Column, kinds: Kinds) -> Reading:
    """The meanings in words, with the simplest options that give them."""
    groups = {k: group for k in KINDS if (group := sorted(c for c in kinds if kinds[c] == k))}
    words = dict(zip(KINDS, _OF_LIVES if plan.is_life else _OF_OTHERS, strict=True))
    clauses = [f"{listed_codes(groups[k], 'or')} means {words[k]}" for k in groups]
    condition, is_given = f"in {column} {listed(clauses)}", plan.flag in plan.options.columns
    answers = {sense(code): kind for code, kind in kinds.items()}
    for role in () if is_given or len(kinds) != 2 else FLAGS:
        if answers == _on_side(dict(zip(("yes", "no"), _YES_AND_NO[role], strict=True)), "right"):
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
