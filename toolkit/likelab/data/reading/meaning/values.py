"""Find where the rows lie: in one column of values, between two bounds, or between two dates."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from likelab.data.reading import names
from likelab.data.reading.dates import day_number
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import FLAGS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed
from likelab.errors import DataError

_SIDES = ("lower", "upper")
_ENDED = "fail|death|died|remov|replac|event|retire|lapse|scrap"
_SPAN = "start|begin|install|issue|birth|in service|commission|from|end|exit|last"
_LAST_SEEN = "last|censor|extract|as of|cut ?off|follow|study end|current|today"


def find_values(plan: Plan) -> None:
    if "value" in plan.roles:
        return
    if plan.roles.keys() & {"start", "end"}:
        _require_both(plan, "start", "end")
    elif not (_find_bounds(plan) or _find_start_and_end(plan) or _find_dates(plan)):
        _find_value(plan)


def _require_both(plan: Plan, *roles: str) -> None:
    for role in roles:
        if role not in plan.roles:
            other = "bound" if role in _SIDES else "end"
            raise DataError(f"Name the other {other} too, with {plan.options.spell(role, 'NAME')}.")


def _find_bounds(plan: Plan) -> bool:
    is_given = bool(plan.roles.keys() & _SIDES)
    by_name = {side: [c for c in plan.free if c.hint == side and not c.is_dates] for side in _SIDES}
    if is_given or (all(by_name.values()) and plan.named(*_SIDES)):
        for side in _SIDES:
            if side not in plan.roles:
                plan.take_only(side, by_name[side])
        _require_both(plan, *_SIDES)
        if not is_given and (values := plan.named("value")):
            plan.ask(
                "The file has both values and bounds.",
                plan.reading(f"{values[0]} holds the data", value=values[0]),
                plan.reading("the bounds do", **{side: plan.roles[side] for side in _SIDES}),
            )
        return True
    lone, others = plan.named(*_SIDES), plan.named("value", None)
    is_typed = _is_typed(plan)
    for lower, upper in itertools.permutations(others[:8], 2):
        is_alone = set(plan.named("value")) <= {lower, upper}
        if is_alone and names.are_sides(lower.name, upper.name) and _could_bound(lower, upper):
            has_gaps = contents.has_open_cells(lower) or contents.has_open_cells(upper)
            if has_gaps or is_typed or (contents.rises(lower) and plan.named("count")):
                plan.take("lower", lower)
                plan.take("upper", upper)
                return True
    if len(lone) == 1 and len(partners := plan.named("value") or others) == 1:
        pair = (lone[0], partners[0])[:: 1 if lone[0].hint == "lower" else -1]
        is_named = is_typed or names.says(lone[0].name, r"last|first|found|(time|t|age) ?2")
        is_open = contents.has_open_cells(lone[0]) or (plan.flag and lone[0].hint == "lower")
        has_ties = (pair[0].numbers == pair[1].numbers).any()
        if is_named and (is_open or has_ties or plan.flag) and _could_bound(*pair):
            plan.take("lower", pair[0])
            plan.take("upper", pair[1])
            return True
    if lone and plan.named("count") and not others:
        plan.ask(
            f"{lone[0]} looks like one bound of each class, and the other is missing. Add it.",
            plan.reading("these are exact values", value=lone[0]),
        )
    return False


def _is_typed(plan: Plan) -> bool:
    """Whether the codes tell more kinds of row apart than failed and censored."""
    return plan.flag is not None and len(plan.roles[plan.flag].marks) > 2


def _could_bound(lower: Column, upper: Column) -> bool:
    return contents.is_never_above(lower.numbers, upper.numbers)


def _find_start_and_end(plan: Plan) -> bool:
    """'Start' and 'end' may be bounds, an entry and an exit, or two readings of a clock."""
    starts = plan.named("start")
    ends = [
        c for c in plan.named("value", "label", None) if names.says(c.name, r"end|t?stop|finish")
    ]
    if len(starts) != 1 or len(ends) != 1 or not plan.is_open("entry"):
        return False
    (start,), (end,) = starts, ends
    if not _could_bound(start, end):
        return False
    flag, is_typed = plan.flag, _is_typed(plan)
    is_calendar = bool(
        np.nanmin(np.r_[start.numbers, np.inf]) > 1900 and np.nanmax(end.numbers) < 2100
    )
    says_bounds = (
        contents.has_open_cells(start)
        or (contents.has_open_cells(end) and not is_calendar)
        or (plan.named("count") and (start.numbers[1:] == end.numbers[:-1]).any())
    )
    others = [column for column in plan.named("value") if column is not end]
    # Units that are watched from one age to another seldom leave as they enter.
    is_tied = flag and not is_calendar and (start.numbers == end.numbers).mean() > 1 / 3
    if others or not (
        contents.has_open_cells(start) or is_typed or is_tied or (says_bounds and not flag)
    ):
        _ask_about_start_and_end(plan, start, end, others)
    plan.take("lower", start)
    plan.take("upper", end)
    return True


def _ask_about_start_and_end(plan: Plan, start: Column, end: Column, others: list[Column]) -> None:
    plan.ask(
        f"What are {start} and {end}?",
        *(
            plan.reading(f"{c} holds the values, and they play no part", value=c, entry=False)
            for c in others[:1]
        ),
        plan.reading("each failure lies between them", lower=start, upper=end),
        plan.reading("each unit was watched from one age to the other", entry=start, value=end),
        plan.reading("each value is their difference", start=start, end=end),
        plan.reading(f"{end} holds the values, and {start} plays no part", value=end, entry=False),
    )


def _find_dates(plan: Plan) -> bool:
    """Durations come from dates, unless a column of numbers has a better claim."""
    dates = [column for column in plan.free if column.is_dates]
    if len(dates) < 2 or any(map(_is_lifetime, plan.named("value", None))):
        return False
    dates.sort(key=_typical_day)
    start, later = dates[0], dates[1:]
    ends = [column for column in later if names.says(column.name, _ENDED)]
    measured = [column for column in _measured(plan) if not column.numbers_the_rows]
    rivals = plan.named("value") or [
        c
        for c in measured
        if not _is_incidental(plan, c)
        and (names.is_duration(c.name) or not names.is_covariate(c.name))
    ]
    is_a_span = plan.flag and any(names.says(column.name, _SPAN) for column in dates)
    has_values = plan.named("value") or not all(map(contents.could_be_serials, measured))
    if has_values and not (is_a_span or ends):
        # Codes of censoring are not about a covariate, or a column of a few levels.
        if plan.flag is None or plan.named("value") or any(map(_could_be_censored, measured)):
            return False
        rivals = measured
    last_seen = [
        c for c in later if names.says(c.name, _LAST_SEEN) and c not in ends and c.hint != "lower"
    ]
    if len(later) == 2 and len(last_seen) == 1 and not rivals and plan.is_open("until"):
        plan.take("until", last_seen[0])
        later.remove(last_seen[0])
    if len(later) > 1 or rivals:
        plan.ask(
            f"The file has dates in {listed(dates)}. Which columns give the values?",
            *(plan.reading(f"{column} holds them", value=column) for column in rivals[:4]),
            *_date_readings(plan, dates[:4]),
        )
    plan.take("start", start)
    plan.take("end", later[0])
    return True


def _could_be_censored(column: Column) -> bool:
    return _speaks_as_values(column) or not (
        names.is_covariate(column.name) or contents.has_levels(column)
    )


def _is_lifetime(column: Column) -> bool:
    """An age may be a lifetime, or a covariate."""
    return names.is_duration(column.name) and not names.says(column.name, "age")


def _typical_day(column: Column) -> tuple[bool, float]:
    """Sorts a start before its end. A start has no gaps, and comes earlier."""
    days = [day_number(cell, "dmy") or day_number(cell, "mdy") for cell in column.head[:200]]
    return None in days, float(np.mean([day for day in days if day] or [np.inf]))


def _date_readings(plan: Plan, dates: list[Column]) -> Iterator[Reading]:
    for start, end in itertools.combinations(dates, 2):
        between = f"they are the days from {start} to {end}"
        yield plan.reading(between, start=start, end=end)
        for third in dates[dates.index(start) + 1 :]:
            if _typical_day(end)[0] and third is not end:
                condition = f"{between}, or to {third} where that is blank"
                yield plan.reading(condition, start=start, end=end, until=third)
            elif _typical_day(third) < _typical_day(end):
                condition = f"{between}, for units watched only from {third}"
                yield plan.reading(condition, start=start, end=end, entry=third)


def _measured(plan: Plan) -> list[Column]:
    """The columns of numbers whose names give them no other role, or whose contents deny it."""
    columns = plan.named(None, *_SIDES, *FLAGS, "status", "limit", "threshold")

    def bounds_another(column: Column) -> bool:
        sign = {"limit": 1, "threshold": -1}.get(column.hint or "")
        return sign is not None and any(
            contents.is_never_above(sign * other.numbers, sign * column.numbers)
            for other in columns[:20]
            if other.hint != column.hint
        )

    return [column for column in columns if not bounds_another(column)]


def _find_value(plan: Plan) -> None:
    unnamed, named = _measured(plan), plan.named("value")
    measured = [column for column in unnamed if not column.numbers_the_rows]
    is_series = measured and len(named) == 1 and _indexes_a_series(named[0], measured[0])
    if is_series and not _is_tabulated(plan, named[0]):
        _ask_which_value(plan, [*measured, *named])
    lists = {names.tally_of(column.name): column for column in measured}
    if len(measured) == 2 and not named and lists.keys() == {"failures", "suspensions"}:
        plan.take("value", lists["failures"])
        if any(map(contents.has_open_cells, measured)):
            plan.take("censored_values", lists["suspensions"])
        return
    results = [c for c in measured if names.RESULTS.intersection(names.words(c.name))]
    labels = plan.named("label")
    for candidates in (
        [column for column in named if column.is_numeric],
        [column for column in plan.free if column.hint == "value"],
        [column for column in results if len(results) == 1 and not codes.is_coded(column)],
        _without_rival(plan, measured),
        [column for column in [*unnamed, *plan.named("count")] if _is_tabulated(plan, column)],
        unnamed if len(measured) != 1 or contents.is_tally(measured[0]) else measured,
        # Classes that cannot be read must be refused, and their counts not taken as values.
        [column for column in plan.free if contents.names_classes(column)],
        [*filter(_counts_from_zero, labels), *plan.named("count")],
        plan.named("deductible", "weight", "detection_limit", "limit", "threshold", "remark"),
        [column for column in [*labels, *plan.named("start")] if not column.numbers_the_rows],
    ):
        # A name such as 'time' on a column of dates must not hide the one column of numbers.
        if candidates and (candidates[0].is_numeric or not unnamed):
            if len(candidates) > 1:
                _ask_which_value(plan, candidates)
            plan.take("value", candidates[0])
            return
    spell = plan.options.spell
    raise DataError(
        f"No column of values was found among {listed([*plan.roles.values(), *plan.free])}. "
        f"Name one with {spell('value', 'NAME')}, or give the separator, as in "
        f"{spell('delimiter', ';')}. Remove units from the numbers."
    )


def _without_rival(plan: Plan, columns: list[Column]) -> list[Column]:
    """The column of values, if all the others are flags, settings or covariates."""
    kept = [column for column in columns if not _is_incidental(plan, column)]
    rest = [c for c in kept if _speaks_as_values(c) or not names.is_covariate(c.name)]
    if len(rest) != 1:
        return []
    is_varied = "failures" in plan.roles or len(rest[0].marks) >= 10
    is_alone = kept == rest and is_varied and not contents.could_be_serials(rest[0])
    return rest if is_alone or _speaks_as_values(rest[0]) else []


def _is_incidental(plan: Plan, column: Column) -> bool:
    """Whether the cells are a flag, a constant, a run of years, or a covariate's few levels."""
    if "failures" in plan.roles and names.says(column.name, "percent|pct|proportion|fraction|rate"):
        return True
    if 1800 < column.numbers[0] < 2100 and (np.diff(column.numbers) == 1).all():
        return True
    is_setting = len(column.marks) == 1 or (
        names.is_covariate(column.name) and not names.is_duration(column.name)
    )
    return codes.is_yes_or_no(column) or (contents.has_levels(column) and is_setting)


def _speaks_as_values(column: Column) -> bool:
    """Whether a column has a better claim than a covariate, though not named as the values."""
    if names.is_measure(column.name) and len(column.marks) >= 10:
        return not contents.could_be_serials(column)
    return names.is_concentration(column.name) or any(c.startswith("<") for c in column.head)


def _is_tabulated(plan: Plan, column: Column) -> bool:
    """Whether the only other column gives the frequency of each of this one's values."""
    others = [other for other in plan.free if other is not column]
    if len(others) != 1 or plan.roles or names.is_covariate(column.name):
        return False
    is_named = others[0].hint == "count" or names.is_things(others[0].name)
    return is_named and contents.tails_off(column, others[0])


def _ask_which_value(plan: Plan, candidates: list[Column]) -> None:
    pairs = itertools.permutations(candidates if len(candidates) <= 3 else (), 2)
    is_bare = not any(column.name for column in candidates)
    remark = " If every number is a value, put one on each line." * is_bare
    # Once the values are named such a flag is only noted, so its readings are offered now.
    flags = [c for c in plan.free if codes.is_yes_or_no(c) and not names.is_covariate(c.name)]
    flagged = itertools.product(candidates[:4], flags[:2])
    more = [r for pair in dict.fromkeys([*pairs, *flagged]) for r in _pair_readings(plan, *pair)]
    dates = sorted((column for column in plan.free if column.is_dates), key=_typical_day)
    plan.ask_which("value", candidates, [*more, *_date_readings(plan, dates[:3])], remark)


def _pair_readings(plan: Plan, one: Column, other: Column) -> Iterator[Reading]:
    """What else two columns may be, besides rivals for the values."""
    if codes.is_yes_or_no(one):
        return
    if codes.is_yes_or_no(other):
        if other.marks == {"f", "s"} and plan.is_open(*FLAGS):
            condition = f"it is {one}, and f in {other} means that the event was seen"
            yield plan.reading(condition, value=one, event=other, failed="f")
        for role, meaning in ("event", "the event was seen"), ("censored", "it is censored"):
            for yes in other.marks & codes.YES if plan.is_open(*FLAGS) else ():
                condition = f"it is {one}, and {yes} in {other} means that {meaning}"
                yield plan.reading(condition, value=one, **{role: other})
        return
    if _could_bound(one, other) and (one.numbers <= other.numbers).any():
        yield plan.reading(f"each value lies between {one} and {other}", lower=one, upper=other)
        if plan.is_open("entry") and not contents.has_open_cells(other):
            condition = f"it is {other}, for units watched only from {one}"
            yield plan.reading(condition, value=other, entry=one)
        if set(names.words(one.name)) & set(names.words(other.name)):
            yield plan.reading(f"each value is {other} less {one}", start=one, end=other)
    is_distinct = len(set(one.head)) == len(one.head) or plan.flag
    if contents.is_tally(other) and plan.is_open("count", "failures") and is_distinct:
        yield plan.reading(f"it is {one}, and {other} counts the units", value=one, count=other)
    if names.says(other.name, "suspen|cens|surviv|run") and plan.flag is None:
        condition = f"{one} lists failures, and {other} right-censored values"
        yield plan.reading(condition, value=one, censored_values=other)


def _counts_from_zero(column: Column) -> bool:
    """A 'claim number' that starts at 0 may be the first column of a frequency table."""
    return names.words(column.name)[-1:] == ["number"] and column.head[0] == "0"


def _indexes_a_series(times: Column, measured: Column) -> bool:
    """Day 1, 2, 3 or time 0.5, 1.0, 1.5 may only say when another column was measured."""
    return times.numbers_the_rows or (
        contents.is_evenly_spaced(times)
        and measured.hint is None
        and not contents.is_tally(measured)
    )
