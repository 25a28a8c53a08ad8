"""Everything that a column can mean for the likelihood. Each role is an option of the reader."""

from typing import NamedTuple


class Role(NamedTuple):
    #: How the account of a reading names the column's contents.
    gives: str
    help: str
    #: Whether the option may be one number, or one date, for every row.
    takes_constant: bool = False


ROLES = {
    "value": Role("values", "the observed values; 12+ is right-censored, <5 left-censored"),
    "lower": Role("lower bounds", "lower bounds, in place of values"),
    "upper": Role("upper bounds", "upper bounds; blank, *, NaN or inf is open"),
    "start": Role("starts", "dates or readings from which each duration is counted"),
    "end": Role("ends", "dates or readings at which each duration ends"),
    "until": Role("last sightings", "when units with a blank end were last seen", True),
    "censored_values": Role("right-censored values", "more values, all right-censored"),
    "event": Role("censoring", "1 or yes where the event was seen, or other codes"),
    "censored": Role("censoring", "1 or yes where the true value is larger"),
    "nondetect": Role("censoring", "1 or yes where the true value is smaller"),
    "detected": Role("censoring", "0 or no where the true value is smaller"),
    "limit": Role("upper limits", "a value that reaches it is right-censored", True),
    "detection_limit": Role("detection limits", "a value not above it is left-censored", True),
    "entry": Role("entry points (left truncation)", "late entry, or a deductible"),
    "net_of": Role("deductibles to add (left truncation)", "a deductible already taken off", True),
    "right_truncation": Role("right truncation points", "nothing above it was recorded", True),
    "count": Role("counts", "how many units each row stands for"),
    "weight": Role("weights", "sampling weights, which need not be whole"),
    "failures": Role("numbers failed", "how many units failed"),
    "suspensions": Role(
        "numbers unfailed", "how many left or passed unfailed; alone, each row is one failure"
    ),
    "inspected": Role("numbers inspected", "how many were inspected, each only once"),
    "at_risk": Role("numbers at risk", "how many were on test before the row's failures"),
    "remaining": Role("numbers remaining", "how many were on test after the row's failures"),
}

#: The roles of a column of codes, of which a file has at most one.
FLAGS = ("event", "censored", "nondetect", "detected")
#: The roles that say how many units stand beside the row's ``failures``.
AMONG = ("suspensions", "inspected", "at_risk", "remaining")
#: What a code can say of its row.
KINDS = ("exact", "right", "left", "interval")
#: In the option ``codes``, this stands for every code that is not listed.
ELSE = "else"
#: When a row's ``failures`` happened: at its value, before it, or since the row above.
TIMINGS = ("exact", "before", "between")
