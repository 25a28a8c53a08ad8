"""Find where the rows lie: in one column of values, between two bounds, or between two dates."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from likelab.data.reading import vocabulary
from likelab.data.reading.meaning import contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.meaning.tallies import TALLY_ROLES
from likelab.data.reading.options import Reading
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed
from likelab.errors import DataError

_BOUNDING = ("limit", "detection_limit", "deductible", "threshold", "entry", "right_truncation")
_ENDED = ("end", "event", "removed", "until")


class Claim(IntEnum):
    """How well a column's name and contents say that it holds the values."""

    NONE = 0  # an id, a flag, a run of years
    LAST_RESORT = 1  # the settings of a test, a limit
    KNOWN_AS_OTHER = 2  # a temperature or a count, which may be what was measured
    UNKNOWN = 3
    NAMED = 4


def find_values(plan: Plan) -> None:
    for pair in ("lower", "upper"), ("start", "end"):
        if plan.has(*pair):
            _complete(plan, pair)
            return
    if "value" not in plan.roles and not (_take_lists(plan) or _find_pair(plan)):
        _find_one(plan)


def _complete(plan: Plan, pair: tuple[str, str]) -> None:
    for role in pair:
        if plan.is_open(role):
            plan.take_only(role, [column for column in plan.free if column.hint == role])
        if role not in plan.roles:
            other = "bound" if "lower" in pair else "end"
            raise DataError(f"Name the other {other} too, with {plan.options.spell(role, 'NAME')}.")


def _find_pair(plan: Plan) -> bool:
    """Take two columns that are named as bounds, or as a start and an end that act as bounds."""
    lows, highs = (
        [c for c in plan.free if c.hint in hints and (c.is_numeric or not c.filled)]
        for hints in (("lower", "start"), ("upper", "end"))
    )
    if not lows + highs:  # classes adjoin under any names
        pairs = itertools.pairwise(column for column in plan.free if column.is_numeric)
        for low, high in itertools.islice(filter(_adjoin, pairs), 1):
            lows, highs = [low], [high]
    named = [c for c in plan.named(*vocabulary.QUANTITIES) if c not in lows + highs]
    if len(named) == 1 and len(lows + highs) == 1 and (lows + highs)[0].hint in ("lower", "upper"):
        lows, highs, named = lows or named, highs or named, []
    if len(lows) != 1 or len(highs) != 1 or not plan.is_open("lower", "upper", "entry"):
        return False
    (low,), (high,) = lows, highs
    # 'left' and 'last inspected' name a bound whatever the other is called. 'L' and 't1' do not.
    are_bounds = low.hint == "lower" and (high.hint == "upper" or len(low.name) > 2)
    if not (are_bounds or contents.is_never_above(low.numbers, high.numbers)):
        return False
    if named or not (are_bounds or act_as_bounds(plan, low, high)):
        plan.ask(
            f"What are {low} and {high}?",
            *(plan.reading(f"{c} holds the values", value=c, entry=False) for c in named),
            *pair_readings(plan, low, high),
            *(
                plan.reading(f"{c} alone holds the values", value=c, entry=False)
                for c in (low, high)
                if not named and c.hint not in ("lower", "upper", "start")
            ),
        )
    plan.take("lower", low)
    plan.take("upper", high)
    return True


def act_as_bounds(plan: Plan, low: Column, high: Column) -> bool:
    """Whether the cells rule out an entry and an exit, and two readings of a meter."""
    if _are_years(low):
        return False
    if contents.has_gaps(low):
        return True
    if plan.flag:  # units that are watched from one age to another seldom leave as they enter
        is_typed = len(plan.roles[plan.flag].marks) > 2 and contents.has_gaps(high)
        return is_typed or (low.numbers == high.numbers).mean() > 1 / 3
    adjoin = (low.numbers[1:] == high.numbers[:-1]).any() and len(plan.free) + len(plan.roles) > 2
    return contents.has_gaps(high) or bool(adjoin and contents.is_in_order(low))


def pair_readings(plan: Plan, low: Column, high: Column) -> list[Reading]:
    """What two columns may be, if one is never above the other."""
    readings = [plan.reading(f"each value lies between {low} and {high}", lower=low, upper=high)]
    if plan.is_open("entry", "net_of") and not contents.has_gaps(high):
        condition = f"{high} holds the values, and only those above {low} were recorded"
        late = plan.reading(condition, value=high, entry=low)
        readings.insert(1 if (low.numbers == high.numbers).mean() > 0.1 else 0, late)
    return [*readings, plan.reading(f"each value is {high} less {low}", start=low, end=high)]


def _adjoin(pair: tuple[Column, Column]) -> bool:
    low, high = pair
    return len(low.head) > 2 and low.head[1:] == high.head[:-1] and low.head != high.head


def _are_years(column: Column) -> bool:
    years = contents.known(column)
    return len(years) > 0 and bool(years.min() > 1800 and years.max() < 2100)


def _claim(plan: Plan, column: Column) -> Claim:
    hint = column.hint
    if not column.is_numeric:
        # Values that cannot be read must be refused, not replaced by another column.
        spoilt = sum(
            bool(re.match(r"\W*(?!(19|20)\d\d\D\d\d?$)\d", cell)) for cell in column.filled
        )
        if column.is_dates or 2 * spoilt <= len(column.filled) or hint in ("label", "calendar"):
            return Claim.NONE
        if ":" in column.filled[0] and (hint != "duration" or column.name.casefold() == "time"):
            return Claim.NONE  # a time of day
        return Claim.NAMED if hint in vocabulary.QUANTITIES else Claim.UNKNOWN
    if contents.is_yes_or_no(column) or (hint == "calendar" and _are_years(column)):
        return Claim.NONE
    if column.numbers_the_rows:
        return _claim_of_a_run(plan, column)
    if (hint == "label" and contents.is_whole(column)) or (
        hint is None and _are_years(column) and contents.is_in_order(column)
    ):
        return Claim.NONE
    has_levels = contents.has_levels(column)
    if hint in (*vocabulary.QUANTITIES, "end"):
        is_doubtful = has_levels or contents.is_evenly_spaced(column)
        return Claim.UNKNOWN if is_doubtful else Claim.NAMED
    if hint in TALLY_ROLES and contents.is_whole(column) and not contents.has_gaps(column):
        return Claim.KNOWN_AS_OTHER
    if hint in ("count", "things", "weight"):  # but N may be the cycles of a fatigue test
        is_large = hint == "things" and contents.known(column).min(initial=np.inf) > 100
        return Claim.UNKNOWN if is_large else Claim.KNOWN_AS_OTHER
    if hint in _BOUNDING or (has_levels and hint != "age" and (hint or len(column.marks) <= 3)):
        return Claim.LAST_RESORT
    if hint in ("property", "rate", "mass", "label"):
        return Claim.KNOWN_AS_OTHER
    is_censored = np.isinf(column.bounds.lower - column.bounds.upper).any()
    return Claim.NAMED if hint is None and is_censored else Claim.UNKNOWN


def _claim_of_a_run(plan: Plan, column: Column) -> Claim:
    """1, 2, 3, ... number the rows, unless another column gives the frequency of each."""
    others = [c for c in plan.free if c is not column and c.is_numeric and c.hint != "label"]
    tallies = [c for c in others if contents.is_whole(c)]
    if column.hint == "label" and not (column.name and column.head[0] == "0"):
        return Claim.NONE
    if len(others) == 1 and any(map(contents.is_histogram, tallies)):
        if column.hint == "label":
            return Claim.KNOWN_AS_OTHER
        return Claim.NAMED if others[0].hint else Claim.UNKNOWN
    if any(c.hint in (None, "count", "things", "event") for c in tallies):
        return Claim.UNKNOWN if column.hint in (None, "duration", "age") else Claim.KNOWN_AS_OTHER
    return Claim.KNOWN_AS_OTHER if column.hint == "duration" else Claim.LAST_RESORT


def _rivals(plan: Plan, claims: dict[Column, Claim]) -> list[Column]:
    """The columns with the best claim, and those that an unknown word keeps in the running."""
    best = max(claims.values(), default=Claim.NONE)
    rivals = [column for column, claim in claims.items() if claim == best > Claim.NONE]
    lives = [column for column in rivals if column.hint == "duration"]
    if best == Claim.NAMED and lives and plan.flag == "event":
        rivals = lives  # failure ends a life, whatever else was measured
    if best == Claim.NAMED and not all(vocabulary.is_wholly_known(c.name) for c in rivals):
        rivals += (
            c for c in claims if claims[c] == Claim.UNKNOWN and not c.hint and c.is_numeric
            and not contents.has_levels(c) and not contents.is_evenly_spaced(c)
        )  # fmt: skip
    if best == Claim.UNKNOWN:
        is_run = any(c.numbers_the_rows and c.hint != "age" for c in rivals)
        rivals += (
            c for c in claims if claims[c] == Claim.KNOWN_AS_OTHER
            and (is_run or c.hint in ("property", "mass", "rate"))
        )  # fmt: skip
    return sorted(
        rivals, key=lambda c: (-claims[c], c.hint == "age", not (np.diff(c.numbers) > 0).all())
    )


def _find_one(plan: Plan) -> None:
    """Take the column of values, or the two dates between which they run."""
    claims = {c: _claim(plan, c) for c in plan.free} if plan.is_open("value") else {}
    rivals = _rivals(plan, claims)
    dates = sorted((column for column in plan.free if column.is_dates), key=_typical_day)
    spans: list[Reading] = []
    if len(dates) > 1 and plan.is_open("start", "end"):
        is_a_life = plan.flag is not None or any(c.hint in _ENDED for c in dates)
        least = Claim.UNKNOWN if is_a_life else Claim.KNOWN_AS_OTHER
        rivals = [column for column in rivals if claims[column] >= least]
        if not rivals and _take_dates(plan, dates):
            return
        named = [column for column in rivals if claims[column] == Claim.NAMED]
        if not any(column.hint == "duration" or not is_a_life for column in named):
            spans = list(_date_readings(plan, dates[:4]))
    if len(rivals) == 1 and not spans:
        if rivals[0].hint in ("lower", "upper") and plan.named("count"):
            plan.ask(
                f"{rivals[0]} looks like one bound of each class. If so, add the other.",
                plan.reading("these are exact values", value=rivals[0]),
            )
        plan.take("value", rivals[0])
        return
    rivals = rivals or ([] if spans else [column for column in claims if column.is_numeric])
    if not rivals and not spans:
        spell = plan.options.spell
        raise DataError(
            f"No column of values was found among {listed([*plan.roles.values(), *plan.free])}. "
            f"Name one with {spell('value', 'NAME')}, or give the separator, as in "
            f"{spell('delimiter', ';')}."
        )
    places = [*map(str, rivals), *(["the days between two dates"] if spans else [])]
    doubt = f"Which is the value column? It could be {listed(places, joint='or')}."
    if len(rivals) > 1 and not any(column.name for column in rivals):
        doubt += " If every number is a value, put one on each line."
    columns = [plan.reading(f"{column} holds the values", value=column) for column in rivals]
    plan.ask(doubt, *spans[:1], *columns, *spans[1:])


def _take_lists(plan: Plan) -> bool:
    """Failures and suspensions, side by side in lists of different lengths."""
    lists = {
        TALLY_ROLES.get(column.hint or ""): column for column in plan.free if column.is_numeric
    }
    if lists.keys() != {"failures", "suspensions"} or not plan.is_open("censored_values"):
        return False
    if not any(map(contents.has_gaps, lists.values())):
        return False
    plan.take("value", lists["failures"])
    plan.take("censored_values", lists["suspensions"])
    return True


def _take_dates(plan: Plan, dates: list[Column]) -> bool:
    """A start and an end, perhaps with a third date that is named as the last sighting."""
    start, *later = dates
    last_seen = [column for column in later if column.hint == "until"]
    if len(later) == 2 and len(last_seen) == 1 and plan.is_open("until"):
        plan.take("until", last_seen[0])
        later.remove(last_seen[0])
    if len(later) == 1:
        plan.take("start", start)
        plan.take("end", later[0])
    return len(later) == 1


def _typical_day(column: Column) -> tuple[bool, float]:
    """Sorts a start before its end. A start has no gaps, or is named, and comes earlier."""
    days = np.fmin(*column.days.values())
    has_gaps = bool(np.isnan(days).any()) and column.hint != "start"
    return has_gaps, float(np.nansum(days) / max(np.isfinite(days).sum(), 1))


def _date_readings(plan: Plan, dates: list[Column]) -> Iterator[Reading]:
    pairs = sorted(itertools.combinations(dates, 2), key=lambda pair: pair[1].hint not in _ENDED)
    for start, end in pairs:
        between = f"the values are the days from {start} to {end}"
        for third in dates[dates.index(start) + 1 :]:
            if _typical_day(end)[0] and third is not end and plan.is_open("until"):
                condition = f"{between}, or to {third} where that is blank"
                yield plan.reading(condition, start=start, end=end, until=third)
        yield plan.reading(between, start=start, end=end)
        for third in dates[dates.index(start) + 1 : dates.index(end)]:
            if not _typical_day(end)[0] and plan.is_open("entry"):
                condition = f"{between}, for units watched only from {third}"
                yield plan.reading(condition, start=start, end=end, entry=third)
