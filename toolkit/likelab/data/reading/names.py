"""What the name of a column suggests. Its contents have the last word."""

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
_WEAR = DURATIONS | _words(
    "t h hr hrs yr yrs km kilometres kilometers distance odometer age tbf tsn tso revolutions revs "
    "stunden heures horas zeit dauer temps durée tiempo"
)
_VALUES = DURATIONS | _words("value values loss losses payment amount")
_MEASURES = (_WEAR - {"age", "distance", "yr"}) | _words(
    "tenure claim incurred severity damage strength peak max maximum rain rainfall discharge"
)
#: Among several columns of numbers, one with such a name holds the values. USGS writes 'va'.
RESULTS = _words("result concentration conc measurement va")
PAYMENTS = _words(
    "paid pay payment payments payout net indemnity settlement recovery benefit "
    "after above over excess"
)
_LABELS = _words(
    "id index row serial subject patient pair unit item specimen obs no nr case date year unnamed"
)
_GROUPS = _words(
    "group batch lot site station well zip region plant line machine rig model supplier vendor "
    "manufacturer operator shift replicate rep block arm treatment trt treated sex "
    "gender male female smoker smoking cohort stratum zone side position location"
)
_COVARIATES = _words(
    "age temp temperature dose stress load voltage volts pressure humidity speed depth height ph "
    "bmi latitude longitude lat lon elevation grade stage score rating size length diameter cost "
    "premium price urban rural coated married diabetic diabetes indoor outdoor upstream "
    "month quarter"
)
COUNTS = _words(
    "count counts frequency frequencies freq n number num qty quantity anzahl häufigkeit effectif "
    "cantidad frecuencia multiplicity nobs"
)
#: Things that a row may stand for several of.
THINGS = _words(
    "units items pieces pcs parts specimens samples devices components cases subjects patients "
    "policies observations obs records lives people persons replicates repeats occurrences tally "
    "customers drivers women men couples population unit item case patient specimen subject row"
)
_EVENTS = _words(
    "event failed failure fail death died dead relapse relapsed observed uncensored occurred"
)
_CENSORED = _words("censored susp suspended suspension alive survived runout")
# Published data sets use each of these both ways round.
_STATUS = _words("status cen cens censor censoring state outcome delta indicator flag fustat")
_FILLERS = _words("is was has right indicator flag")
_EDGES = _words("bound limit edge end class")
_BOUNDS = {
    "lower": (_words("lower"), _words("low lo left from min lb l")),
    "upper": (_words("upper"), _words("high hi right to max ub r u")),
}
_LOD = "(mdl|dl|rl|lod|loq|lloq|pql|mrl|lrl|mdc|mda|lor|eql)"
#: Whole names, as their words with spaces between, and their roles. The first match counts.
_PHRASES = {
    "label": r"s ?n|vin|tag|asset|policy|customer|account",
    "censored": r"still (running|working|in service)",
    "status": r"f (or )?s|s (or )?f",
    "value": r".*\b(loss|payment|paid|claim|amount)\b.*\b(net of|after|above|over|before)\b.*",
    "nondetect": r".*\b(left ?cens\w*|non ?detect\w*|not detected|below|less than|bdl|blq)\b.*"
    rf"|(is )?nd( flag)?|lt {_LOD}",
    "detected": r"(is |was )?(detect|detected|detection|quantified)( flag| indicator| yn| y n)?",
    "detection_limit": rf"((?!result)\w+ ){{0,2}}{_LOD}( \w+){{0,2}}"
    r"|.*\b(rpt lev|det lim|(detect\w*|report\w*|quanti\w+) ?(limit|level))\b.*",
    "deductible": r".*\bdeductible\b.*"
    r"|(policy )?(ded|deduct|franchise|retention|excess|attachment)( amount| amt| point)?"
    r"|xs|sir|self insured retention",
    "start": r".*\b(start|tstart|begin)\b.*",
    "lower": r".*\blast (inspect\w*|(seen )?(ok|good|working)|pass\w*|negative)\b.*",
    "upper": r".*\b(first (\w+ )?(fail\w*|bad|positive)|found failed)\b.*|(time|t|age) ?2",
    "threshold": r"(\w+ )?threshold|t0|time0|(age|time) in|(issue|inception) age"
    r"|age at (issue|inception|enrol\w*|recruit\w*)",
    "weight": r".*\b(sampling|survey|design|probability|freq\w*|analysis) (weight|wt|wgt)s?"
    r"|[psf]w(eight|gt|t)|s?ip[tc]?w",
    "count": r"(number|no|num|n|qty) (of|in)\b.*",
}
_LIMIT = (
    r".*(limit|\b(lim|cap|ceiling|sum insured|insured (sum|value|amount)"
    r"|max\w* (benefit|pay\w*|cover\w*)))\b.*|cover(age)?( amount)?"
)
_TALLIES = {
    "at_risk": r"\b(at ?risk|n ?risk|on test|entering)\b",
    "remaining": r"\b(remaining|surviving|still)\b",
    "inspected": r"\b(n?inspected|n?tested|examined|checked|exposed|trials|sample size)\b",
    "suspensions": r"\b(n?cens(or|ored)?|suspen\w+|withdraw\w+|removed|removals|lost|alive"
    r"|pass(ed)?|surviv(ed|ors?)|ok|good|intact|unfailed|uncracked|not \w+ed|run ?outs?)\b",
    "failures": r"\b(n?fail(s|ed|ures?)?|deaths?|died|dead|killed|n?events?|cracked|broken|leaking"
    r"|defect(ive)?s?|cracks|leaks|rejects|corroded|positives?|respon(ded|ders))\b",
}
_CONCENTRATION = re.compile(
    r"\b([munpµμ]g|pci|bq|cfu|mpn|[munµμ]mol)[ ._/]*(per )?(m?l|kg|g|m3|100 ?ml)\b|\b(pp[mbt]|conc|"
    r"concentration|arsenic|lead|zinc|copper|cadmium|mercury|nickel|chromium|selenium|nitrate|"
    r"nitrite|ammonia|phosphorus|benzene|atrazine|tce|pcbs?|pfos|pfoa)\b"
)


def words(name: str) -> list[str]:
    """The words of a name, in lower case, without any part in brackets."""
    name = unicodedata.normalize("NFKC", name[:200])
    name = re.sub(r"[(\[].*?[)\]]", " ", name).strip() or name
    name = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z][a-z]|ID\b)", " ", name)
    name = re.sub(r"# ?(?=of |in )", "number ", name.casefold()).replace("<", " below ")
    return re.findall(r"[^\W_]+", name)


def says(name: str, pattern: str) -> bool:
    """Whether one of the name's words begins with a match of the pattern."""
    return bool(re.search(rf"\b({pattern})", " ".join(words(name))))


def role_of(name: str) -> str | None:
    """The role that a name suggests.

    Besides the roles there are 'status' for codes of unknown sense, 'remark', 'deductible',
    'threshold', and 'label' for a column that only names or groups the rows.
    """
    parts = words(name)
    found, phrase = frozenset(parts), " ".join(parts)
    if found & {"truncation", "truncated", "trunc"}:
        return "right_truncation" if found & {"right", "upper"} else "entry"
    if found & {"entry", "entered", "enter"}:
        return "entry"
    for role, pattern in _PHRASES.items():
        if re.fullmatch(pattern, phrase):
            return role
    for side, (anywhere, alone) in _BOUNDS.items():
        if found & anywhere or (len(core := found - _EDGES - _VALUES) == 1 and core <= alone):
            return side
    if re.fullmatch(_LIMIT, phrase):
        return "limit"
    if found & _VALUES:
        return "value"
    if found & (_EVENTS | _CENSORED | _STATUS):
        return _flag_role(found)
    if says(name, r"remark|rmk|qual(ifier)?s?\b|comment|notes?\b|sign\b|(code|cd)$"):
        return "remark"
    if found & {"count", "frequency", "freq", "qty", "quantity"} and found <= COUNTS | THINGS:
        return "count"
    if found & _LABELS or found <= _GROUPS | {"name", "type"}:
        return "label"
    if len(parts) > 1 and parts[-1] in ("number", "num"):
        return "label"  # a policy number is no count
    return "count" if found & COUNTS and not found & {"cumulative", "cum", "relative"} else None


def _flag_role(found: frozenset[str]) -> str:
    if found & {"id", "date"}:
        return "label"
    if found & {"count", "counts"}:
        return "count"
    core = found - _FILLERS
    if core and core <= _EVENTS:
        return "event"
    return "censored" if core and core <= _CENSORED else "status"


def tally_of(name: str) -> str | None:
    """Which units a column would count, if it is named like 'number failed' or 'inspected'."""
    parts = words(name)
    if (_WEAR | {"mode", "code", "type", "date", "id", "cause", "last"}).intersection(parts):
        return None
    phrase = " ".join(parts)
    return next((role for role, pattern in _TALLIES.items() if re.search(pattern, phrase)), None)


def are_sides(lower: str, upper: str) -> bool:
    """Whether two names differ only in a side, as 'ltime' and 'rtime' do."""
    one, other = ("".join(words(name)) for name in (lower, upper))
    return any(
        one[:at] + high + one[at + len(low) :] == other
        for low, high in (("l", "r"), ("l", "u"), ("left", "right"), ("from", "to"), ("lb", "ub"))
        for at in range(len(one))
        if one.startswith(low, at)
    )


def is_things(name: str) -> bool:
    """Whether the name is only a word for several units, such as 'pieces'."""
    found = frozenset(words(name))
    return bool(found) and found <= THINGS - _LABELS


def is_measure(name: str) -> bool:
    """Whether the name is that of something that people fit: a life, a loss or an extreme."""
    return bool(_MEASURES.intersection(words(name)))


def is_duration(name: str) -> bool:
    """Whether values of this name are lifetimes, which are seldom left-censored."""
    return bool(_WEAR.intersection(words(name)))


def is_concentration(name: str) -> bool:
    """Whether values of this name are a laboratory's, which are seldom right-censored."""
    plain = name.casefold().replace("_", " ")
    return not is_duration(name) and bool(_CONCENTRATION.search(plain))


def is_covariate(name: str) -> bool:
    """Whether the name is that of a group or a property, which neither counts nor censors."""
    found = frozenset(words(name))
    return bool(found & (_GROUPS | _COVARIATES)) and not (
        found & (_EVENTS | _CENSORED | _STATUS | COUNTS) or found > {"size"}
    )
