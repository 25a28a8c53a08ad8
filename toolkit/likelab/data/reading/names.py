"""What the name of a column says about its role."""

import re
import unicodedata


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = _words(
    "s sec secs seconds min mins minutes h hr hrs hours d days wk weeks mo months y yr yrs years "
    "cycles km miles m cm mm kg g mpa usd eur gbp dkk dollars euros unit units"
)
DURATIONS = _words(
    "time times lifetime lifetimes life duration survival futime ttf exit stop "
    "seconds minutes hours days weeks months years cycles miles mileage"
)
_VALUES = DURATIONS | _words("value values loss losses payment amount")
_LABELS = _words(
    "id index row serial subject patient pair unit item specimen obs no nr case date year unnamed"
)
COUNTS = _words("count counts frequency frequencies freq n number num qty quantity")
_EVENTS = _words(
    "event failed failure fail death died dead relapse relapsed observed uncensored occurred"
)
_CENSORED = _words("censored suspended suspension alive survived")
# Published data sets use each of these both ways round.
_STATUS = _words("status cens censor censoring state outcome delta indicator flag fustat")
_FILLERS = _words("is was has right indicator flag")
_EDGES = _words("bound limit edge end class")
_BOUNDS = {
    "lower": (_words("lower"), _words("low lo left from min lb l")),
    "upper": (_words("upper"), _words("high hi right to max ub r u")),
}


def words(name: str) -> list[str]:
    """The words of a name, in lower case, without any part in brackets."""
    name = unicodedata.normalize("NFKC", name)
    name = re.sub(r"[(\[].*?[)\]]", " ", name).strip() or name
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name).casefold())


def role_of(name: str) -> str | None:
    """The role that a name suggests. It may be an option's name, 'status', 'start' or 'label'."""
    parts = words(name)
    found = frozenset(parts)
    if found & {"truncation", "truncated", "trunc"}:
        return "right_truncation" if found & {"right", "upper"} else "entry"
    if found & {"entry", "entered", "enter"}:
        return "entry"
    if found & {"start", "tstart", "begin", "deductible"}:
        return "start"
    for side, (anywhere, alone) in _BOUNDS.items():
        if found & anywhere or (len(core := found - _EDGES - _VALUES) == 1 and core <= alone):
            return side
    if parts[:2] in (["number", "of"], ["no", "of"]):
        return "count"
    if found & _VALUES:
        return "value"
    if found & (_EVENTS | _CENSORED | _STATUS):
        return _flag_role(found)
    if found & _LABELS or not parts or (len(parts) > 1 and parts[-1] in ("number", "num")):
        return "label"  # a policy number is no count
    return "count" if found & COUNTS and not found & {"cumulative", "cum", "relative"} else None


def tells_of_events(name: str) -> bool:
    """Whether a name is like 'number failed' or 'suspended', and not like 'age at death'."""
    core = frozenset(words(name)) - COUNTS - {"of"}
    return bool(core) and core <= _EVENTS | _CENSORED | {"failures", "suspensions", "withdrawn"}


def is_left_censoring(name: str) -> bool:
    """Whether a column of codes marks values that lie below the recorded one."""
    return bool(re.search(r"\b(left ?cens|non ?detect|below\b)", " ".join(words(name))))


def _flag_role(found: frozenset[str]) -> str:
    if found & {"id", "date"}:
        return "label"
    if found & {"count", "counts"}:
        return "count"
    core = found - _FILLERS
    if core and core <= _EVENTS:
        return "event"
    return "censored" if core and core <= _CENSORED else "status"
