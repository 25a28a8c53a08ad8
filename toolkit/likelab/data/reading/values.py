"""Find where the rows lie: in one column of values, between two bounds, or between two dates."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from likelab.data.reading.column import Column
from likelab.data.reading.notation import parse
from likelab.data.reading.options import AMONG, FLAGS, Reading
from likelab.data.reading.plan import CONDITIONS, Plan
from likelab.data.reading.table import ASTERISK
from likelab.data.reading.vocabulary import QUANTITIES, TALLIES, is_unit, is_wholly_known
from likelab.data.reading.wording import listed
from likelab.errors import DataError

# How good a column's claim is to hold the values. A temperature or a count has another meaning,
# yet it may be what was measured.
_NONE, _LAST_RESORT, _OTHER_MEANING, _UNKNOWN, _NAMED = range(5)
_MEASURES = ("property", "rate", "mass")
_CLAIMS: dict[str | None, int] = {
    **dict.fromkeys((*QUANTITIES, "end"), _NAMED),
    **dict.fromkeys((*_MEASURES, "label", "count", "things", "weight"), _OTHER_MEANING),
    **dict.fromkeys(("limit", "detection_limit", "deductible", "threshold", "entry"), _LAST_RESORT),
}
_LONGEST_TABLE = 25
#: But no part of a date.
_NUMBER_IN_TEXT = r"(?<![-/.\d])\d++(?:[., ]\d{3})*+(?:[.,]\d\d?)?+(?![-/.]?\d)"
_ENDED = ("end", "event", "removed", "until")


def find_values(plan: Plan) -> None:
    for pair in ("lower", "upper"), ("start", "end"):
        for role in pair if plan.has(*pair) else ():
            if plan.is_open(role):
                plan.take(role, *(column for column in plan.free if column.hint == role))
            if role not in plan.roles:
                raise DataError(f"Name the other end too, with {plan.options.spell(role, 'NAME')}.")
    if not plan.has("value", "lower", "start") and not (_take_lists(plan) or _take_bounds(plan)):
        _take_values(plan)


def _take_lists(plan: Plan) -> bool:
    """Failures and suspensions, side by side in lists of different lengths."""
    lists = {TALLIES.get(column.hint): column for column in plan.free if column.is_numeric}
    if lists.keys() == {"failures", "suspensions"} and any(c.has_gaps for c in lists.values()):
        plan.take("value", lists["failures"])
        if plan.is_open("censored_values"):
            plan.take("censored_values", lists["suspensions"])
    return plan.has("value")


def _take_bounds(plan: Plan) -> bool:
    """Two columns that are named as bounds, or as a start and an end that act as bounds."""
    lows, highs = (
        [c for c in plan.free if c.hint in hints and (c.is_numeric or not c.filled)]
        for hints in (("lower", "start"), ("upper", "end"))
    )
    for low, high in itertools.pairwise([] if lows + highs else plan.free):
        if low.is_numeric and len(low.head) > 2 and low.head[1:] == high.head[:-1] != low.head[:-1]:
            lows, highs = [low], [high]  # classes adjoin under any names
    named = [column for column in plan.named(*QUANTITIES) if column not in lows + highs]
    if len(named) == 1 and [column.hint for column in lows + highs] in (["lower"], ["upper"]):
        lows, highs, named = lows or named, highs or named, []
    if len(lows) != 1 or len(highs) != 1 or not plan.is_open("lower", "upper", "entry"):
        return False
    (low,), (high,) = lows, highs
    # 'left' and 'last inspected' name a bound whatever the other is called. 'L' and 't1' do not.
    are_named = low.hint == "lower" and (high.hint == "upper" or len(low.name) > 2)
    if not (are_named or low.is_never_above(high)):
        return False
    if named or not (are_named or _act_as_bounds(plan, low, high)):
        alone = [plan.reading(value=column, entry=False) for column in named]
        last = plan.reading(f"{high} alone holds the values", value=high, entry=False)
        plan.ask(f"What are {low} and {high}?", *alone, *pair_readings(plan, low, high), last)
    plan.take("lower", low)
    plan.take("upper", high)
    return True


def _act_as_bounds(plan: Plan, low: Column, high: Column) -> bool:
    """Whether the cells rule out an entry and an exit, and two readings of a meter."""
    if plan.flag:  # units that are watched from one age to another seldom leave as they enter
        is_typed = len(plan.roles[plan.flag].marks) > 2 and high.has_gaps
        is_shown = is_typed or (low.numbers == high.numbers).mean() > 1 / 3
    else:
        adjoin = (low.numbers[1:] == high.numbers[:-1]).any() and low.is_in_order
        is_shown = high.has_gaps or (adjoin and len(plan.named("count", "things")) == 1)
    return (low.has_gaps or is_shown) and not low.are_years


def pair_readings(plan: Plan, low: Column, high: Column) -> list[Reading]:
    """What two columns may be, if one is never above the other."""
    readings = [plan.reading(f"each value lies between {low} and {high}", lower=low, upper=high)]
    if plan.is_open("entry", "net_of") and not high.has_gaps:
        late = plan.reading(value=high, entry=low)
        readings.insert(1 if (low.numbers == high.numbers).mean() > 0.1 else 0, late)
    return [*readings, plan.reading(f"each value is {high} less {low}", start=low, end=high)]


def _claim(plan: Plan, column: Column) -> int:
    hint, claim = column.hint, _CLAIMS.get(column.hint, _UNKNOWN)
    if not column.filled and claim == _NAMED:
        return _UNKNOWN
    if not column.is_numeric:
        # Values that cannot be read must be refused, and not replaced by another column.
        clock = "" if hint == "duration" and column.name.casefold() != "time" else r"|\d\d?:"
        cells = map(_without_currency, column.filled)
        spoilt = [c for c in cells if re.match(rf"\W*(?!\d{{4}}\D\d\d?${clock})\d", c)]
        is_spoilt = 2 * len(spoilt) > len(column.filled) and not column.is_dates
        return max(claim, _UNKNOWN) if is_spoilt and hint not in ("label", "calendar") else _NONE
    is_calendar = column.are_years and (hint == "calendar" or (not hint and column.is_in_order))
    is_id = hint == "label" and column.is_whole and not (column.name and column.head[0] == "0")
    is_frequency = hint == "count" and (plan.flag or _has_values_from_zero(plan))
    if column.is_yes_or_no or is_calendar or is_id or is_frequency:
        return _NONE
    if column.numbers_the_rows:  # unless another column gives the frequency of each number
        whole = [c for c in plan.free if c.is_whole and c is not column and c.hint != "label"]
        if any(c.hint in ("count", "things") and c.is_histogram for c in whole):
            return _OTHER_MEANING if hint == "label" else _NAMED
        whole = [c for c in whole if not c.is_erratic]
        could_count = any(c.hint not in (*QUANTITIES, *_MEASURES) or c.is_histogram for c in whole)
        return _UNKNOWN if could_count and hint != "label" else _LAST_RESORT
    if claim == _NAMED:
        return _UNKNOWN if column.has_levels or column.is_regular else _NAMED
    if column.has_levels and hint not in ("age", "count") and (hint or len(column.marks) <= 3):
        return _LAST_RESORT
    if hint == "things" and column.known.min(initial=np.inf) > 100:
        return _UNKNOWN  # N may be the cycles of a fatigue test
    if hint in TALLIES and column.is_whole:
        return _OTHER_MEANING
    return _NAMED if hint is None and np.isinf(column.bounds[:2]).any() else claim


def _has_values_from_zero(plan: Plan) -> bool:
    """Whether a column such as 'mites per leaf' runs 0, 1, 2, ..., as in a frequency table."""
    counted = plan.named("rate", "things")
    return any(c.head[0] == "0" and c.is_whole and c.is_serial for c in counted)


def _without_currency(cell: str) -> str:
    """The number in 'CHF 1200' or 'Fr. 12.50'. But 'Lot 12' is a label."""
    word, _, rest = cell.partition(" ")
    return rest if is_unit(word) or (len(word) < 4 and re.match(r"\d+[.,']\d", rest)) else cell


def _rivals(plan: Plan, claims: dict[Column, int]) -> list[Column]:
    """The columns with the best claim, and those that an unknown word keeps in the running."""
    best = max([_LAST_RESORT, *claims.values()])
    rivals = [column for column in claims if claims[column] == best]
    if best == _NAMED and plan.flag == "event":  # failure ends a life, whatever else was measured
        rivals = [column for column in rivals if column.hint == "duration"] or rivals
    rivals.sort(key=lambda c: (c.hint == "age", not (np.diff(c.numbers) > 0).all()))
    others = [column for column in claims if claims[column] == best - 1 and column.is_numeric]
    if best == _NAMED:
        is_sure = all(is_wholly_known(column.name) for column in rivals)
        runs = [c for c in others if c.numbers_the_rows and rivals[0].is_histogram]
        varied = [c for c in others if not (is_sure or c.hint or c.has_levels or c.is_regular)]
        return runs + rivals + varied
    if best == _UNKNOWN and any(
        c.numbers_the_rows or (c.is_regular and not c.hint) for c in rivals
    ):
        return rivals + [c for c in claims if _NONE < claims[c] < best and c.is_numeric]
    return rivals + [c for c in others if best == _UNKNOWN and c.hint in _MEASURES]


def _take_values(plan: Plan) -> None:
    """Take the column of values, or the two dates between which they run."""
    claims = {column: _claim(plan, column) for column in plan.free if plan.is_open("value")}
    rivals, spans = _rivals(plan, claims), []
    dates = [column for column in plan.free if column.is_dates]
    if len(dates) > 1 and plan.is_open("start", "end"):
        dates.sort(key=_typical_day)
        is_a_life = plan.flag is not None or any(column.hint in _ENDED for column in dates)
        rivals = [c for c in rivals if claims[c] >= (_UNKNOWN if is_a_life else _OTHER_MEANING)]
        if not rivals and len(dates) == 2:
            plan.take("start", dates[0])
            plan.take("end", dates[1])
            return
        if not any(claims[c] == _NAMED and (c.hint == "duration" or not is_a_life) for c in rivals):
            spans = list(_date_readings(plan, dates[:4]))
    if len(rivals) == 1 and not spans:
        if rivals[0].hint in ("lower", "upper") and plan.named("count"):
            doubt = f"{rivals[0]} looks like one bound of each class. If so, add the other."
            plan.ask(doubt, plan.reading("these are exact values", value=rivals[0]))
        is_alone = sum(column.is_numeric for column in plan.free) == 1 < len(plan.free)
        if is_alone and rivals[0].is_regular and rivals[0].hint not in QUANTITIES:
            doubt = f"{rivals[0]} rises in equal steps, as an id does. No other column is numeric."
            plan.ask(doubt, plan.reading(value=rivals[0]))
        plan.take("value", rivals[0])
        return
    if not (rivals or spans or (rivals := [column for column in claims if column.is_numeric])):
        value, mark = plan.options.spell("value", "NAME"), plan.options.spell("delimiter", ";")
        cause = f"No column of values was found among {listed(plan.table.columns)}."
        raise DataError(cause, f"Name one with {value}, or give the separator, as in {mark}.")
    places = [*rivals, "the days between two dates"] if spans else rivals
    doubt = f"Which is the value column? It could be {listed(places, 12, 'or')}."
    if len(rivals) > 1 and not any(column.name for column in rivals):
        doubt += " If every number is a value, put one on each line."
    if len(plan.lines) > _LONGEST_TABLE:  # the values usually come last, and vary
        rivals.sort(key=lambda column: (column.has_levels or column.is_serial, -column.position))
    plan.ask(doubt, *spans[:1], *(plan.reading(value=column) for column in rivals), *spans[1:])


def _typical_day(column: Column) -> tuple[bool, float]:
    """Sorts a start before its end. A start has no gaps, or is named, and comes earlier."""
    days = np.fmin(*column.days.values())
    has_gaps = bool(np.isnan(days).any()) and column.hint != "start"
    return has_gaps, float(np.nansum(days) / max(np.isfinite(days).sum(), 1))


def _date_readings(plan: Plan, dates: list[Column]) -> Iterator[Reading]:
    pairs = sorted(itertools.combinations(dates, 2), key=lambda pair: pair[1].hint not in _ENDED)
    for start, end in pairs:
        thirds = [column for column in dates[dates.index(start) + 1 :] if column is not end]
        for third in thirds if _typical_day(end)[0] and plan.is_open("until") else ():
            yield plan.reading(start=start, end=end, until=third)
        yield plan.reading(start=start, end=end)
        for third in thirds if plan.is_open("entry") else ():
            yield plan.reading(start=start, end=end, entry=third)


def ask_about_odd_values(plan: Plan) -> None:
    """Ask about what only the values show: a total, a code for a gap, or a heap at one end."""
    if "value" not in plan.roles or plan.has("count", "failures", *AMONG):
        return
    value, values, rows = plan.first, plan.first.numbers, np.arange(len(plan.lines))
    # A spreadsheet that expects semicolons puts a whole line, such as 12,1, in one cell.
    if re.search(r"\w,\w", value.name) and value.mark == "," and not plan.options.decimal:
        one = Reading("it is one number", {"decimal": ","})
        plan.refuse("value", rows == 0, "may be two columns in one. If so, split them.", [one])
    points, ties = np.unique(value.known, return_counts=True)
    is_total = len(rows) > 5 and values.min() > 0 and np.isclose(values.sum(), 2 * values[-1], 1e-9)
    negatives = (f"{number:.9g}" for number in points[points < 0])
    is_code = plan.is_life or all(re.fullmatch(r"-9+(\.9+)?", text) for text in negatives)
    # 9999 is seldom measured. Nor is a 99 or a 999 that is far above the rest.
    *_, second, top = 0, np.inf, *points[-2:]
    is_nines = bool(re.fullmatch(r"9{2,6}(\.9+)?", f"{top:.9g}")) and top >= min(9999, 2 * second)
    for odd, problem in (
        ((rows == rows[-1]) & is_total, "is the sum of all the values above it."),
        ((values < 0) & is_code, "is negative. If that marks a censored value, write it as 12+."),
        (
            (values == top) & is_nines,
            "may be a code for a gap. If it is censored, write it as 12+.",
        ),
    ):
        if odd.any() and "value" not in plan.options.columns:
            keeping = plan.reading("every number is a value", value=value)
            plan.refuse("value", odd, problem, [plan.options.skipping(plan.lines[odd]), keeping])
    if len(rows) < 8 or not plan.is_open(*FLAGS, "censored_values") or value.is_marked:
        return
    for end, role in [(-1, "limit"), (0, "detection_limit")] if len(points) > 3 else []:
        point = float(points[end])
        # Whole days and counts heap up at their smallest by nature.
        is_natural = point <= 0 or (end == 0 and value.is_whole and value.hint != "concentration")
        is_heap = ties[end] >= max(3, 2.5 * np.delete(ties, end).max(), len(rows) / 50)
        if is_heap and not is_natural and plan.is_open(role):
            doubt = f"{ties[end]:,} values equal the {'largest' if end else 'smallest'}, {point:g}."
            exact = Reading(f"those at {point:g} are exact", {role: False})
            plan.ask(doubt, plan.reading(**{role: point}), exact)


def ask_about_threshold(plan: Plan) -> None:
    """A number in a title, just below all the values, may say what was never recorded."""
    if plan.trusts or plan.options.left_truncation is not None or not plan.is_open("entry"):
        return
    if "value" not in plan.roles or plan.has("net_of"):
        return
    least = plan.first.known.min(initial=np.inf)
    for text in re.findall(_NUMBER_IN_TEXT, plan.table.heading):
        for stated in (float(parse([text], mark).lower[0]) for mark in ".,"):
            if 0.8 * least < stated <= least:
                truncated = Reading(CONDITIONS["entry"].format(text), {"left_truncation": stated})
                doubt = f"The text above the table says {text}, and the values begin just there."
                plan.ask(doubt, truncated, Reading("it is no threshold", {"entry": False}))


def ask_about_qualifiers(plan: Plan) -> None:
    """Ask about a column left over that may change what the values mean."""
    for column in plan.free:
        idle = Reading(f"{column} plays no part", {"ignore": [*plan.options.ignore, column.key]})
        if column.name == ASTERISK and plan.options.columns.get("event") is not False:
            plan.ask("Some numbers have an asterisk that nothing explains.", idle)
        units = () if column.is_numeric or column.is_varied or plan.trusts else column.marks
        are_units = all(is_unit(u) or re.fullmatch(r".?g/\w+|pp[mbt]", u) for u in units)
        if len(units) > 1 and are_units and max(map(len, units)) > 1:  # Y and N are no units
            plan.ask(f"{column} mixes {listed(sorted(units))}. Give the values in one unit.", idle)
