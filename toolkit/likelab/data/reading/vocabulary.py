"""Every word that the reader knows: in the names of columns, in codes, and for units and gaps.

A known word may settle a column's role or excuse the column. An unknown one leads to a question,
so a word belongs here only if it has one meaning. Words are matched in lower case without accents.
In a list, an underscore stands for a space and a star for any letters.
"""

import functools
import re
import unicodedata


def _any(*lists: str) -> str:
    """A pattern for any one of the listed words."""
    words = " ".join(lists).replace("*", r"\w*").split()
    return rf"\b(?:{'|'.join(words).replace('_', ' ')})\b"


def _only(core: str, *beside: str) -> str:
    """A pattern for a name that has a word of ``core``, and no others but fillers and these."""
    return rf"^(?=.*{_any(core)})(?:{_any(core, _FILLERS, *beside)} ?)++$"


_FILLERS = (
    "is was has had at of in on to the by for with right flag indicator ind test total "
    "de da do del di en a al la le d bis bei zum der"
)
_TIME_UNITS = (
    "s sec secs seconds min mins minutes h hr hrs hours d days wk wks weeks mo months y yr yrs "
    "years cycles kcycles km mi miles std stunden tage wochen monate jahre zyklen heures jours "
    "semaines mois ans horas dias semanas meses anos ciclos ore giorni mesi anni cicli uren dagen"
)
_MONEY_UNITS = "usd eur gbp chf dkk sek nok cad aud brl kr dollars euros"
_OTHER_UNITS = (
    "m cm mm um kg g lb lbs n kn nm mpa kpa ksi psi bar v kv kw hz rpm c degc degf cfs pct"
)
_TIME = (
    "t h hr hrs yrs km time times *time time* life lifetimes lifespan duration survival ttf tbf "
    "tsn tso seconds minutes hours days weeks months years *cycles miles mileage kilomet* odometer "
    "revolutions revs follow_up *zeit *dauer *stunden tage wochen monate jahre *zyklen "
    "lastspiel* lastwechsel laufleistung temps duree heures jours semaines mois tiempo duracion "
    "vida horas dias semanas meses anos ciclos tempo duracao durata ore giorni mesi anni cicli "
    "*tijd *duur *uren dagen maanden"
)
_AGE = "age alter edad idade eta leeftijd"
_DATE = "date dates dt *datum fecha data timestamp year"
_FAILED = (
    "event events failed failure failures fail fails death deaths died dead deceased killed "
    "relapse relapsed uncensored broke broken cracked cracks leaking leaks corroded defective "
    "defectives ausgefallen ausfall ausfalle ereignis defaillance defaillances defaillant panne "
    "evenement deces fallo fallos falla fallas fallado evento muerte falha falhas falhou obito "
    "guasto guasti gefaald awaria porucha отказ 故障 churn churned defaulted resigned quit"
)
_COUNT = (
    "count counts frequency frequencies freq qty quantity multiplicity nobs anzahl haufigkeit "
    "stuckzahl menge effectif effectifs quantite cantidad frecuencia quantidade frequencia "
    "quantita frequenza aantal antal"
)
_NUMBER = "n no nr num number nb nombre numero"
_THINGS = (
    "units items pieces pcs parts specimens samples devices components cases subjects patients "
    "policies observations records lives people persons replicates repeats occurrences customers "
    "drivers women men couples users population stuck einheiten unites unidades piezas pezzi"
)
_THING = (
    "unit item part piece specimen sample device component asset subject patient case policy "
    "customer account pump motor valve bearing engine vehicle machine cell coupon pair row "
    "record obs run trial probe prufling gerat pumpe teil bauteil echantillon pompe muestra "
    "pieza equipo bomba unidad paciente amostra peca campione"
)
_TALLY = " ".join((_COUNT, _NUMBER, _THINGS, _THING, "observed occurred found cum cumulative new"))
_WHEN = " ".join((_TIME, _AGE, _DATE, "value reading state study observation bound limit class"))
_LIMITS = "mdl dl rl lod loq lloq pql mrl lrl mdc mda lor eql"
_LOSS = "*loss losses amount incurred severity damage schaden* sinistre siniestro montant importe"
_PAID = "paid payment payments payout net indemnity settlement zahlung pago pagado paye"
#: Places, equipment, people and kinds. What is itself tested is left out: a 'fuse' may be 'blown'.
_GROUPS = (
    "*house *yard *room *mill *farm *shop *works *field *land *smith *maker place origin venue "
    "village suburb borough province parish municipality territory neighbou?rhood street road "
    "highway motorway lane junction tunnel platform airport port harbou?r berth dock quay pier "
    "marina island coast beach bay lake pond pool lagoon reef estuary stream creek basin catchment "
    "reservoir aquifer borehole valley hill slope forest wood woodlot compartment transect quadrat "
    "trench pit quarry mine seam orchard grove garden nursery plantation estate ranch paddock "
    "pasture meadow bed apiary hatchery fishery dairy barn shed pen cage kennel coop enclosure "
    "aviary aquarium raceway herd flock mob litter factory foundry refinery bakery brewery winery "
    "distillery creamery kitchen cellar silo laboratory studio hall wing campus college university "
    "library museum theat(re|er) practice pharmacy court precinct hotel restaurant cafe canteen "
    "outlet supermarket garage hub desk counter till booth gate bench rack shelf tray kiln "
    "vial incubator autoclave reactor fermenter vat dryer mixer press lathe loom extruder printer "
    "scanner analy[sz]er instrument fixture jig conveyor vessel boat ship cluster network carrier "
    "courier airline grower farmer producer breeder baker roaster builder contractor installer "
    "fitter welder mechanic engineer analyst assessor observer rater tester examiner teacher tutor "
    "coach driver pilot nurse doctor surgeon physician clinician dentist midwife vet therapist "
    "judge clerk cashier agent adjuster handler broker insurer lender bank dealer retailer seller "
    "provider publisher crew squad club league division flavou?r recipe formulation blend roast "
    "cultivar grape rootstock clone genotype sire diet feed ration fertili[sz]er substrate medium "
    "resin polymer adhesive lubricant cement mix style genre language nationality ethnicity "
    "occupation profession industry tariff browser hand eye terrain climate weather orientation "
    "weekday stadium park menu dish cuisine drink vintage powder ink author artist tailor chef "
    "cook landlord locality campsite trail track circuit gym hamlet canton watershed canal weir "
    "sty hutch polytunnel terrace smelter workstation workcell cabinet freezer fridge bath "
    "supervisor foreman picker packer keeper interviewer reviewer shipper haulier ort *halle "
    "*maschine *ofen *raum *schicht *sorte *rasse filiale abteilung herkunft gebiet bezirk stadt "
    "revier parzelle becken prufstand prufer bediener fahrer marke farbe labor klinik lieu atelier "
    "ligne equipe parcelle verger ville quartier agence magasin origine variete operateur materiau "
    "lugar zona ciudad provincia finca granja parcela huerto vivero sucursal tienda taller linea "
    "maquina horno turno operario origen variedad raza cidade regiao fazenda talhao loja filial "
    "linha forno operador origem variedade raca citta regione azienda stabilimento reparto "
    "macchina operatore varieta razza gruppo cepage tarifa kultur locatie ploeg merk"
)

#: What a name suggests. The first pattern that is found in it counts.
_NAMES = (
    ("label", r". (id|no|nr|num|number|name|ref)$|^id\b|^(s ?n|vin|tag|pid|idcode|unnamed.*)$"),
    ("label", r"\b(agency|gage)\b.* cd$"),
    ("right_truncation", r"^(?=.*\btrunc).*\b(right|upper)\b"),
    ("entry", r"\btrunc|"
    + _only("entry entered enter eintritt* entrada entree ingreso", _WHEN, "late delayed")),
    ("payment", rf"{_any(_LOSS, _PAID, 'claim')}.*{_any('net_of after above over')}"),
    ("nondetect", _any("left_?cens* non_?detect* not_detected below less_than bdl blq")
    + rf"|^(is )?nd( flag)?$|^lt {_any(_LIMITS)}"),
    ("detected", _only("detect detected detection quantified")),
    ("detection_limit", rf"^(?!result).*{_any(_LIMITS)}|(nachweis|bestimmungs)grenze|^l[dq]$|"
    + _any("rpt_lev det_lim (detect|report|quanti)*_?(limit|level) limite_de_(det|[cq]uant)*")),
    ("deductible", r"^(?!.*\bbefore\b).*\b(deductible|selbstbe|franchig|franquic?ia|deducible)|"
    + _only("ded deduct franchise retention excess attachment xs sir", "policy amount amt point")),
    ("threshold", r"threshold$|^(t|time) ?0$|^(age|time) in$|"
    + _only("issue inception enrol* recruit*", _AGE)),
    ("lower", _any("lower inferior inferieure? untere?(grenze)? last_(seen_)?(ok|good|working)")
    + r"|\blast (\w+ )?(inspect|pass|negative)|^t ?1$|" + _only("low lo left lb l ltime", _WHEN)),
    ("upper", _any("upper superior superieure? obere?(grenze)? found_failed")
    + r"|\bfirst (\w+ ){0,2}(fail|bad|positive|crack)|^(time|t|age) ?2$|"
    + _only("high hi right ub r u rtime utime", _WHEN)),
    ("weight", _any("(sampling|survey|design|probability|freq*|analysis)_(weight|wt|wgt)s?")
    + r"|^([psf]w(eight|gt|t)|s?ip[tc]?w|peso [am]\w+stral)$"),
    ("limit", r"limit|^cover(age)?( amount)?$|"
    + _any("lim cap ceiling plafond sum_insured insured_(sum|value|amount)")
    + r"|\bmax\w* (benefit|pay|cover)|(deckungs|versicherungs)summe"),
    # These name a flag or, above larger whole numbers, a tally.
    ("event", _only(f"{_FAILED} observed occurred n(fail|event)*", _TALLY, "os [dpr]fs")),
    ("censored", _only("n?censored zensiert censuree?s? censurad[oa]s? censurat[oi]", _TALLY)
    + "|^(gecensureerd|打ち切り)$"),
    ("suspended", _only("susp suspended suspensions? run_?outs? durchlaufer", _TALLY)),
    ("survived", _only("alive survived survivors? running working", _TALLY, "still")
    + "|^still in service$"),
    ("removed", _only("withdraw* removed removals lost retirad[oa]s retires entnommen", _TALLY)
    + r"|^(n|number) ?cens(or)?$"),
    ("sound", _only("pass passed ok good intact unfailed uncracked not_*ed", _TALLY)),
    ("at_risk", _any("at_?risk n_?risk entering") + r"|^(\w+ )?(?<!time )(?<!s )on test$"),
    ("remaining", _only("remaining surviving", _TALLY)),
    ("inspected", _only("n?inspected n?tested examined checked exposed sample_size", _TALLY)),
    ("count", _only(_COUNT, _THINGS, _THING)
    + rf"|^{_any(_NUMBER)} (of |in |de )?{_any(_THINGS, 'state group class')}$"),
    ("start", _only("start tstart begin from von desde debut inicio beginn", _WHEN, "meter")
    + "|^min$"),
    ("end", _only("end stop tstop finish exit to bis hasta fin fim ende", _WHEN, "meter")
    + rf"|^max$|^(?=.*{_any(_DATE)}).*\b(fail|death|remov|replac|retire|event|ausfall)"),
    ("mass", r"(weight|wgt|wght)s?( \w+)?$|^(samp\w*|final|fnl|case|per|hh)? ?wt\b|^wt(mec|int)|"
    + _any("p?w (expansion|raising|grossing|weighting)_?factor *gewicht* peso poids ponder*")),
    ("concentration", r"\b([munp]g|pci|bq|cfu|mpn|[mun]mol) (per )?(m?l|kg|g|m3|100 ?ml)\b|"
    + _any("pp[mbt] conc concentra* konzentration arsenic lead zinc copper cadmium mercury nickel",
    "chromium selenium nitrate nitrite ammonia phosphorus benzene atrazine tce pcbs? pfos pfoa")),
    ("rate", _any("per pro ratio rate percent* proportion fraction share")),
    ("duration", rf"{_any(_AGE)}.*{_any(_FAILED, 'last')}|{_any(_FAILED)} {_any(_AGE)}"),
    ("age", _any(_AGE)),
    ("status", _any("*status outcome cens censor censoring censura zensur estado etat stato")
    + r"|^[fs] (or )?[fs]$|^state [fs]\b"),
    ("duration", _any(_TIME, "cycle_count")),
    ("until", r"\b(last (seen|contact|follow|obs)|as of|cut ?off|extract|today|stichtag)"),
    ("start", r"\b(install|commission|einbau|instala)|^in service( date)?$"),
    ("payment", _any(_PAID)),
    ("amount", _any(_LOSS, "claim_(size|cost)")),
    ("value", _any("value values va result measurement strength peak max maximum rain rainfall",
    "precip* discharge flow breakdown *wert *festigkeit valeur valor valore")),
    ("status", _any(_FAILED, "cen delta flag fustat mode reason cause condition disposition")
    + r"|.\bstate\b|zustand|\b(censored|suspended|alive)\b"),
    ("remark", _any("remarks? rmk qual qualifiers? comments? notes? sign cd bemerkung observac*")),
    ("things", rf"^{_any(_NUMBER)}|{_any(_COUNT, _THINGS, '(group|batch|lot|fleet)_size')}"),
    ("calendar", _any("year month week day quarter season winter dia jour jahr monat annee ano")),
    ("label", _only(f"{_THING} index", "type code class") + "|nummer$|" + _any(
        "serial* name group batch lot site station well zip region country city county plant line "
        "rig model make brand supplier vendor manufacturer operator technician inspector shift "
        "replicate rep block arm treatment trt treated sex gender male female race smoker smoking "
        "cohort stratum zone side position location material alloy product design colou?r lab "
        "analyte parameter method species grade stage fleet department work_order date plot field "
        "variety breed depot branch office store team channel category tier floor mill wafer "
        "segment sector area district town facility building room oven furnace chamber tank tool "
        "mou?ld cavity server host queue endpoint version route runway habitat river reach soil "
        "cent(er|re) hospital clinic ward school peril occupancy currency fuel coating source "
        "gruppe charge standort werk linie hersteller lieferant modell werkstoff anlage geschlecht "
        "datum groupe fournisseur fabricant modele usine sexe grupo lote proveedor fabricante "
        "modelo planta sexo fecha fornecedor lotto fornitore leverancier serie"
    )),
    ("property", _any(
        "temp *temperat* celsius dose stress strain load force torque voltage volts current "
        "pressure humidity speed depth height ht bmi ph latitude longitude lat lon elevation score "
        "rating size length width thickness diameter hardness yield cost premium price fee tenure "
        "gauge gage urban rural coated married diabetic diabetes birthwt *last *druck *spannung "
        "drehzahl kosten preis pression tension carga presion pressao tensao pressione carico"
    )),
)  # fmt: skip
#: A name with one of these meanings excuses its column from questions.
EXCUSED = ("label", "property", "rate", "calendar", "age")
#: These are names of what people fit.
QUANTITIES = ("duration", "payment", "amount", "concentration", "value")
#: The role that each of these meanings has above whole numbers.
TALLIES: dict[str | None, str] = {
    "event": "failures",
    **{role: role for role in ("at_risk", "inspected", "remaining")},
    **dict.fromkeys(("censored", "suspended", "removed", "survived", "sound"), "suspensions"),
}

#: What a code says of its row. 'censored' leaves the side open.
_CODES = {
    "yes": "1 yes y true t ja j oui si sim wahr vrai verdadero verdadeiro vero tak да 是",
    "no": "0 no n false f nein non nao nee nej falsch faux falso nie нет 否",
    "censored": "censored zensiert censuree? censura censurad[oa] censurato 打ち切り",
    "right": "right_?censored suspended suspension alive living survived survivor "
    "surviving (still_)?(running|working|operating|in_service) withdrawn run_?out unfailed "
    "unbroken not_failed did_not_fail no_failure lost_to_follow_up > >= [+] greater_than lauft "
    "in_betrieb durchlaufer en_service en_marche en_servicio funcionando operando em_operacao "
    "suspendido suspenso suspensao vivo in_servizio in_bedrijf",
    "left": "left_?censored < <= less_than",
    "interval": "interval interval_?censored",
    "exact": f"{_FAILED} observed exact not_censored complete fracture fractured exact_failure "
    "detect detected = eq defekt bruch en_panne averia rotura",
    # These have their meaning only among other known codes: 'left' may be a wheel.
    "maybe right": "right gt",
    "maybe left": "left u uj lt",
}
#: Initials that have these meanings only if every code of the column is one of them.
LETTERS = {"f": "exact", "e": "exact", "c": "censored", "s": "right", "r": "right", "rc": "right"}
LETTERS |= {"l": "left", "lc": "left", "i": "interval", "ic": "interval"}
#: A laboratory's remarks on values that it did measure.
MEASURED = frozenset(("e", "j", "j+", "j-", "a", "b", "d", "v", "estimated"))
TICKS = frozenset("x*✓✔")
#: What a remark most likely says. That orders the readings of a question, and is never assumed.
_LIKELY = {
    "left": r"^<|\b(non.?detect|not detected|below)",
    "right": r"^[>*]|\b(cens|zens|suspen|surviv|ongoing|run.?out|lost|still|stopped|capped|limit)|"
    + "time.?out|"
    + _any("ok good intact activ[eo]* operational healthy in_(use|force|operation) none scheduled")
    + r"|\b(no|not|non|nao|kein\w*|nicht|ohne|sans|sin|sem) \w",
    "exact": r"\b(fail|broke|crack|leak|worn|fractur|ruptur|burst|defect|seized|died|death)",
}

MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "nan", "null", "none", "missing", "unknown", "-", "--", "?", ".")
)
#: What an open end of an interval may be written as, besides the words for a gap.
OPEN = frozenset(("*", "open", "+", "more", "and over", "or more", "over", "\\n", "nat"))
OPEN |= {"unlimited", "no limit", "never", "nie", "jamais", "nunca"}
NONDETECT = re.compile(
    r"n\.?d\.?|n\.n\.|bdl|bql|blq|bld|non[- ]?detect\w*|not detected|undetected"
    r"|(<=?|below|less than) ?(the )?([a-z]{1,4}|[a-z]+ limit|detection)"
)
#: How a word for a running total begins.
RUNNING = r"a?[ck]um(ul|\b)"
SUBTOTAL = re.compile(r"sub[- ]?total|zwischensumme|sous-total")
SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median)( [\w ()]+)?\W*"
    r"|(st(d|andard)?\.? ?dev\w*|variance|minimum|maximum"
    r"|summ[ae]|gesamt\w*|mittelwert|somme|moyenne|suma|promedio|total[et]|totaal|razem)\W*",
    re.IGNORECASE,
)
#: How the name of each month begins.
MONTHS = (
    *("jan|ene|gen", "fe[bv]", "mar|mrz|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|dic"),
)


def fold(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("μ", "u")
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(name: str) -> list[str]:
    """The words of a name, without any part in brackets."""
    name = re.sub(r"[(\[].*?[)\]]", " ", name[:200]).strip() or name[:200]
    name = fold(re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z][a-z]|ID\b)", " ", name))
    name = re.sub(r"\b(yes.no|y.?n|0.1|1.0)\W*$", "", name.replace("_", " ")) or name
    name = name.replace("#", " number ").replace("<", " below ").replace("%", " percent ")
    return re.findall(r"[^\W_]+", name)


@functools.lru_cache(1000)
def meaning(name: str) -> str | None:
    """What a column's name, or else its unit, suggests. None if neither is known."""
    unit = unit_of(name)
    found = _first_match(" ".join(words(name)))
    if unit and found in (None, "value") and _first_match(" ".join(words(unit))) == "concentration":
        return "concentration"
    is_vague = found in (None, "count", "things", "mass")
    if (is_vague or found == "property") and re.fullmatch(_any(_TIME_UNITS), fold(unit)):
        return "duration"
    if not (unit and is_vague):
        return found
    if re.fullmatch(_any(_MONEY_UNITS) + r"|[$€£¥]", fold(unit)):
        return "amount"
    return "property" if re.match(_any(_OTHER_UNITS) + "(?<!^n$)|[°%]", fold(unit)) else found


def _first_match(phrase: str) -> str | None:
    return next((found for found, pattern in _NAMES if re.search(pattern, phrase)), None)


def names_a_group(name: str) -> bool:
    """Whether the name is one such as 'Orchard', 'Test bench' or 'Feed type'."""
    return bool(re.fullmatch(rf"(\w+ )?{_any(_GROUPS)}( type| code)?", " ".join(words(name))))


def is_wholly_known(name: str) -> bool:
    """Whether no word of the name could change its meaning, as in 'lot rejected'."""
    plain = _any(_FILLERS, r"\d+ . operating operation service until first ground up annual type")
    return all(
        re.match(plain, w) or is_unit(w) or meaning(w) or names_a_group(w) for w in words(name)
    )


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(_any(_TIME_UNITS, _MONEY_UNITS, _OTHER_UNITS, "units?"), fold(text)))


def unit_of(name: str) -> str:
    """The unit in a name such as 'Life (h)', 'rain_mm' or 'hours to failure'."""
    if re.search(r"(?i)thousand|[mb]illion|mio\b|000|10\^|\d ?e ?\d", name):
        return ""  # it has a multiplier
    if bracketed := re.search(r"[(\[]([^=:()\[\]]{1,15})[)\]]", name):
        return bracketed[1].strip()
    parts = re.findall(r"°?[^\W_]+", name[:200])
    if len(parts) > 1 and (parts[-1][0] == "°" or (len(parts[-1]) > 1 and is_unit(parts[-1]))):
        return "" if parts[-1].casefold() in ("unit", "units") else parts[-1]
    spelt_out = (p for p in parts if len(p) > 3 and re.fullmatch(_any(_TIME_UNITS), fold(p)))
    return next(spelt_out, "")


@functools.lru_cache(1000)
def sense(code: str) -> str | None:
    """What a code says by itself: a key of ``_CODES``, or None."""
    if NONDETECT.fullmatch(code):
        return "left" if len(code) > 2 else "maybe left"
    phrase = re.sub(r"(?<=\w)[-_ ]+", " ", fold(code[:50]))
    return next((k for k, known in _CODES.items() if re.fullmatch(_any(known)[2:-2], phrase)), None)


def kind_of(code: str) -> str | None:
    """What a word says of its row, if it stands in the column of outcomes."""
    return None if (said := sense(code)) in (None, "yes", "no") else str(said).split()[-1]


def likely(code: str) -> str | None:
    """What an unknown remark sounds like: 'left', 'right' or 'exact'."""
    return next((kind for kind, p in _LIKELY.items() if re.search(p, fold(code[:200]))), None)
