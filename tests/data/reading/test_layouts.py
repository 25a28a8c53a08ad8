"""Files as engineers, actuaries and environmental scientists keep them.

Each is made from simulated units, so the right sample is known without the reader. A plain file
must give it unasked. A doubtful one must be refused, and its advice must lead there.
"""
# ruff: noqa: E501  (one file a line)

import argparse
import datetime
import io
import re
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import likelab as ll
from likelab.cli import fit as command
from likelab.data.reading.options import Options, Question
from likelab.data.reading.reader import read
from likelab.widgets.workbench_live import parse_options

INF, N = np.inf, 40
rng = np.random.default_rng  # each draw has its own seed, so a new case changes no other
IDS = [f"U{i:03}" for i in range(N)]


def table(columns, between=","):
    rows = zip(*columns.values(), strict=True)
    lines = [
        list(columns),
        *([f"{c:.10g}" if isinstance(c, float) else c for c in r] for r in rows),
    ]
    return "\n".join(between.join(map(str, line)) for line in lines) + "\n"


def coded(flags, yes, no):
    return [yes if flag else no for flag in flags]


def either(flags, these, others):
    return [
        one if flag else other
        for flag, one, other in zip(
            flags,
            np.broadcast_to(np.array(these, object), N),
            np.broadcast_to(np.array(others, object), N),
            strict=True,
        )
    ]


# A life test that stops at 1,200 hours.
life = (1000 * rng(1).weibull(1.5, N)).round(1)
hours, running = np.minimum(life, 1200.0), life > 1200
LIVES, COMPLETE = ll.Sample(hours, censored=running), ll.Sample(life)

# A laboratory with two detection limits.
true, lod = rng(2).lognormal(0.3, 1, N).round(2), rng(3).choice([0.5, 1.0], N)
below = true <= lod
conc = np.maximum(true, lod)
LAB = ll.Sample.intervals(np.where(below, -INF, conc), conc)
LAB_ONE_LIMIT = ll.Sample.intervals(np.where(true <= 1, -INF, true), np.maximum(true, 1))

# Claims above a deductible, capped at a limit.
ded, cap = rng(4).choice([250.0, 500.0, 1000.0], N), rng(5).choice([5000.0, 10000.0, 25000.0], N)
loss = (ded + rng(6).lognormal(8.3, 1.2, N)).round()
capped = np.minimum(loss, cap)
CLAIMS = ll.Sample(capped, censored=loss >= cap)
BOTH = ll.Sample(capped, censored=loss >= cap, left_truncation=ded)
ON_PAYMENT = ll.Sample(np.minimum(loss, cap + ded), loss >= cap + ded, left_truncation=ded)

# Inspections every 200 hours, with some failures seen as they happen.
kind = np.where(running, "R", np.where(life < 200, "L", np.where(np.arange(N) % 4, "I", "E")))
low = np.select([kind == "R", kind == "L", kind == "I"], [1200, -INF, life // 200 * 200], life)
high = np.select([kind == "R", kind == "E"], [INF, life], life // 200 * 200 + 200)
MIXED = ll.Sample.intervals(low, high)
point = np.where(kind == "L", high, low)
other = np.where(kind == "I", high, point)


def opened(bounds, word):
    return either(np.isinf(bounds), word, bounds)


def typed(exact, right, left, interval):
    return [{"E": exact, "R": right, "L": left, "I": interval}[k] for k in kind]


# Pumps installed on different days, and followed to the end of June 2024.
CLOSED = datetime.date(2024, 6, 30)
span = rng(7).integers(200, 1500, N)
days, going = np.minimum(np.ceil(life), span), np.ceil(life) >= span
installed = [CLOSED - datetime.timedelta(int(d)) for d in span]
ended = [start + datetime.timedelta(int(d)) for start, d in zip(installed, days, strict=True)]
DATED = ll.Sample(days, censored=going)


def dated(dates, form):
    return [date.strftime(form) for date in dates]


ages, tried, bad = (
    [100.0, 200, 400, 800, 1600],
    np.array([30, 42, 25, 38, 20]),
    np.array([0, 5, 7, 21, 18]),
)
STATUS = ll.Sample.intervals([-INF] * 5 + ages, ages + [INF] * 5, [*bad, *(tried - bad)])
few, gone = np.array([1, 2, 1, 0, 2]), np.array([0, 1, 0, 3, 12])
TALLIED = ll.Sample(ages * 2, [0] * 5 + [1] * 5, [*few, *gone])
risk = (bad + gone)[::-1].cumsum()[::-1]
READOUT = ll.Sample.intervals([-INF, *ages[:-1], *ages], ages + [INF] * 5, [*bad, *gone])
times, state, batch = [120.0, 150, 260, 340, 400, 480, 900], "FSFFSFS", [2, 1, 3, 1, 6, 1, 38]
GROUPED = ll.Sample(times, [s == "S" for s in state], batch)
weights = rng(8).lognormal(4, 0.7, N).round(1)
WEIGHTED = LIVES.weighted(weights)
dates = dated(installed, "%Y-%m-%d")
failed = coded(running, 0, 1)
serials = 410_000 + 37 * np.arange(N) ** 2

PLAIN = [
    *((LIVES, {"hours": hours, name: coded(running, *words)}) for name, words in [
        ("Result", ("Runout", "Failure")), ("Censoring", ("Right", "Exact")),
        ("condition", ("in service", "failed")), ("Status", ("S", "F")), ("note", ("censored", "")),
        ("sign", (">", "")), ("status (0=exact, 1=right)", (1, 0)), ("Censored", ("TRUE", "FALSE")),
        ("F/S", ("S", "F")), ("still_running", (1, 0)), ("Result", ("Run-out", "Fracture")),
        ("Suspended", ("X", "")), ("Failed", ("", "F")), ("Censored", ("*", "")), ("type", ("S", "F")),
    ]),
    (ll.Sample(days), {"Sorszám": range(1, N + 1), "Élettartam": days}),
    (COMPLETE, {"Brinco": range(6101, 6101 + N), "Peso (kg)": life}),
    (COMPLETE, {"Age": rng(9).integers(20, 90, N), "Length of stay (days)": life}),
    (MIXED, {"Last clear inspection": opened(low, ""), "First with crack": opened(high, "never")}),
    (MIXED, {"lower": opened(low, ""), "upper": opened(high, "survived")}),
    (LAB, {"Blei": either(below, "n.n.", conc), "Nachweisgrenze": lod}),
    (ll.Sample([0, 1, 2, 3, 5], counts=[9, 30, 21, 25, 14]),
     {"Mites per leaf": [0, 1, 2, 3, 5], "Frequency": [9, 30, 21, 25, 14]}),
    (LAB, {"Zinc": conc, "Qualifier": coded(below, "U", ""), "pH": weights}),
    (LAB, {"Cu": either(below, [f"<{x}" for x in lod], conc), "Temp": weights}),
    (LAB, {"Result": conc, "Operator": coded(below, "LT", "EQ")}),
    (LAB, {"Nickel": either(below, "<LOR", conc), "LOR": lod}),
    (ll.Sample(days), {"Work order": range(1, N + 1), "Fitted": dates, "Returned": ended}),
    (BOTH, {"Loss": capped, "SIR": ded, "Cap": cap}),
    (ll.Sample(days), {"SN": serials, "Shipped": dates, "Returned": ended}),
    (ll.Sample.intervals([100, 200, 400], [200, 300, INF], [2, 5, 30]), {"Last Inspected": [100, 200, 400], "State End Time": [200, 300, 400], "State": "FFS", "Number in State": [2, 5, 30]}),
    (LIVES, {"Hours": hours, "Time limit": [1200] * N}),
    (LIVES, {"Failures": either(running, "", hours), "Suspensions": either(running, hours, "")}),
    *((LAB, {"Date": dates, "Zinc": conc, name: coded(below, *words)}) for name, words in [
        ("Remark", ("<", "")), ("Qualifier", ("U", "")), ("lab_flag", ("ND", "=")),
        ("Comment", ("<MDL", "")), ("Detected", ("N", "Y")), ("nondetect", (1, 0)),
        ("Below LOD?", ("yes", "no")), ("Censored", ("TRUE", "FALSE")), ("Qual", ("U", "J")),
        ("Detection condition", ("Not Detected", "")), ("BDL", ("x", "")), ("detect_flag", (0, 1)),
    ]),
    (LAB, {"Well": IDS, "Result": conc, "Units": ["ug/L"] * N, "Censored": coded(below, 1, 0)}),
    (LAB, {"Cu": conc, "Remark": either(below, [f"<{x}" for x in lod], "")}),
    (ll.Sample(np.minimum(loss, 5000), loss >= 5000), {"GroundUpLoss": np.minimum(loss, 5000), "Limit": coded(loss >= 5000, 5000, "unlimited"), "Age": weights}),
    (LAB, {"Sample": IDS, "Cu": conc, "MDL": lod}),
    (LAB, {"Cu": either(below, "ND", conc), "Reporting Limit": lod}),
    (LAB, {"Cu": either(below, "<DL", conc), "DL (mg/L)": lod}),
    (LAB, {"Result": either(below, "", conc), "Flag": coded(below, "U", ""), "RL": lod}),
    (LAB, {"Result": either(below, lod / 2, conc), "Detect": coded(below, "No", "Yes"), "LOD": lod}),
    (LAB, {"Result": conc, "Qualifier": coded(below, "U", ""), "MDL": lod / 3, "RL": lod}),
    (LAB, {"Cu": either(below, [f"{x} U" for x in lod], conc)}),
    (LAB, {"Cu": either(below, [f"<{x}" for x in lod], conc), "cens": coded(below, "<", "")}),
    (LAB, {"site_no": ["0333"] * N, "remark_cd": coded(below, "<", ""), "result_va": conc, "parm": [618] * N}),
    *((CLAIMS, {"Claim": IDS, value: capped, limit: cap}) for value, limit in [
        ("Loss", "Limit"), ("Paid", "Policy Limit"), ("amount", "sum_insured"), ("Severity", "Cap"),
        ("Claim amount", "Limit amount"), ("Incurred", "MaxBenefit"),
    ]),
    (BOTH, {"Loss": capped, "Deductible": ded, "Limit": cap}),
    (BOTH, {"Year": [2020] * N, "Claim size": capped, "Ded": ded, "PolLimit": cap}),
    (ON_PAYMENT, {"Ground up loss": np.minimum(loss, cap + ded), "Retention": ded, "Limit": cap}),
    (ll.Sample(loss), {"Loss": loss, "Limit": [10**7] * N}),
    *((MIXED, {a: opened(low, word), b: opened(high, word)}) for a, b, word in [
        ("Start", "End", "*"), ("Start time", "End time", "NaN"), ("left", "right", "NULL"),
        ("Last OK", "First failed", ""), ("L", "R", "."), ("t_start", "t_end", "NA"),
    ]),
    *((MIXED, {"lower": point, "upper": other, name: typed(*words)}) for name, words in [
        ("type", ("Exact", "Right", "Left", "Interval")), ("Censoring", "ERLI"),
        ("kind", ("failure", "right-censored", "left_censored", "interval censored")),
    ]),
    (MIXED, {"time1": point, "time2": either(kind == "I", high, ""), "cens": typed("exact", "right", "left", "interval")}),
    (MIXED, {"lower": opened(low, ""), "upper": opened(high, ""), "status": typed(1, 0, 2, 3)}),
    (MIXED, {"from": opened(low, ""), "to": either(running, low, high), "failed": failed}),
    (MIXED, {"Last Inspected": opened(low, ""), "State F or S": coded(running, "S", "F"), "State End Time": either(running, low, high)}),
    *((DATED, {"unit": IDS, a: dated(installed, form), b: dated(ended, form), "failed": coded(going, 0, 1)}) for a, b, form in [
        ("Installed", "Removed", "%d/%m/%Y"), ("In service", "Last seen", "%m/%d/%y"),
        ("from", "to", "%d.%m.%Y"), ("start_date", "end_date", "%Y%m%d"),
        ("Issue date", "Exit date", "%d-%b-%Y"), ("start_time", "end_time", "%Y-%m-%d 08:30:00"),
    ]),
    (DATED, {"installed": dates, "ended": ended, "event": coded(going, 0, 1), "voltage": weights}),
    (STATUS, {"hours": ages, "inspected": tried, "failed": bad}),
    (STATUS, {"Age": ages, "No. tested": tried, "Number cracked": bad}),
    (STATUS, {"dose": ages, "exposed": tried, "dead": bad}),
    (ll.Sample.intervals([-INF, -INF, 3, 5], [3, 5, INF, INF], [2, 9, 28, 31]), {"year": [3, 5], "inspected": [30, 40], "failed": [2, 9]}),
    (STATUS, {"km": ages, "Units examined": tried, "Passed": tried - bad}),
    (TALLIED, {"time": ages, "n_failed": few, "n_censored": gone}),
    (TALLIED, {"time": ages, "n.risk": (few + gone)[::-1].cumsum()[::-1], "n.event": few}),
    (READOUT, {"from": ["", *ages[:-1]], "to": ages, "deaths": bad, "withdrawals": gone}),
    *((GROUPED, {name: batch, "State": state, "Time": times}) for name in ["Number in State", "Qty", "No. of units", "# in group", "Freq weight", "Anzahl", "Unit count"]),
    (DATED, {"Set": dates, "Pulled": ended, "Failed": coded(going, "", "X"), "Pressure": weights}),
    (ll.Sample.intervals([-INF, 5, 3], [4, 9, INF], [2, 7, 30]), {"Start": ["*", 5, 3], "End": [4, 9, "*"], "Number failed": [2, 7, 30]}),
    (ll.Sample(loss, left_truncation=ded), {"Schaden": loss, "Selbstbehalt": ded}),
    (WEIGHTED, {"time": hours, "event": failed, "survey_weight": weights}),
    (ll.Sample.grouped([0, *ages], tried), {"Lower": [0, *ages[:-1]], "Upper": ages, "Failures": tried}),
    (MIXED, {"t1": point, "t2": either(kind == "I", high, ""), "type": typed(*"ERLI")}),
    (MIXED, {"Time": point, "Upper time": either(kind == "I", high, ""), "Kind": typed("F", "RC", "LC", "IC")}),
    (ll.Sample.intervals(np.maximum(low, 0), high), {"Start": np.maximum(low, 0), "End": either(running, low, high), "F/S": coded(running, "S", "F")}),
    (MIXED, {"ltime": opened(low, ""), "rtime": opened(high, "")}),
    (COMPLETE, {"Season": range(1980, 1980 + N), "Gauge": [4021] * N, "Rx1day": life, "Month": np.arange(N) % 12 + 1}),
    (COMPLETE, {"Peak discharge": life, "Gage height": weights}),
    *((ll.Sample(range(1, 6), counts=[44, 21, 12, 3, 4]), {value: range(1, 6), count: [44, 21, 12, 3, 4]}) for value, count in [
        ("Tries", "People"), ("Number of trials", "Frequency"), ("Cycles", "Couples"),
    ]),
]  # fmt: skip

DOUBTFUL = [
    (ll.Sample.grouped([4, 10, 15, 20], [6, 17, 13]),
     {"Classe (mm)": ["[4 - 10[", "[10 - 15[", "[15 - 20["], "Effectif": [6, 17, 13]}),
    (ll.Sample(np.arange(N) % 7), {"Brinco": 500 + 3 * np.arange(N), "Nº de ovos": np.arange(N) % 7}),
    (DATED, {"Lamp": range(1, N + 1), "Failed at (h)": either(going, "", days),
             "Still running at (h)": either(going, days, "")}),
    (LIVES, {"elapsed_ms": hours, "result": coded(running, "TIMEOUT", "OK")}),
    *((LIVES, {"hours": hours, name: coded(running, *words)}) for name, words in [
        ("status", (1, 2)), ("cens", (1, 0)), ("d", (0, 1)), ("X", ("A", "B")), ("class", ("S", "F")),
        ("outcome", ("OK", "cracked")), ("Failure mode", ("", "wear")), ("mark", ("*", "")),
        ("remark", ("test stopped", "")), ("state", ("running", "replaced")),
    ]),
    (LIVES, {"hours": hours, "Reason for removal": either(running, coded(np.arange(N) % 2, "Scheduled", "Upgrade"), "Failure")}),
    (LIVES, {"a": hours, "b": weights, "left us": coded(running, "No", "Yes")}),
    (LIVES, {"Odometer on": weights.round(), "Odometer off": weights.round() + hours, "failed": failed}),
    (ll.Sample(days), {"Meter": serials, "Shipped": dates, "Returned": ended}),
    *((LIVES, {"hours": hours, name: either(running, word, np.resize(others, N))}) for name, word, others in [
        ("Failure code", "", ["F01", "F02", "F07"]), ("Finding", "No fault found", ["Worn", "Bent"]),
        ("Removal", "Scheduled", ["Unscheduled"]), ("Inspection", "OK", ["cracked", "bent"]), ("Obs", "RC", ["F"]),
    ]),
    (LIVES, {"years": hours, "Exit reason": either(running, np.resize(["Lapse", "Maturity", "In force"], N), "Death")}),
    (LAB, {"Value": conc, "Qualifier": either(below, "U", np.resize(["", "J", "H", "JB", "M"], N))}),
    (ll.Sample(days), {"RMA": serials, "Sold": dates, "Returned": ended, "Price": weights}),
    (LIVES, {"km": hours, "mode": either(running, "Censored", rng(9).choice(["Seal", "Shaft", "Rotor"], N))}),
    (LIVES, {"time": hours, "status": either(running, 0, rng(10).choice([1, 2], N))}),
    (LIVES, {"time": hours, "censor_time": [1200] * N}),
    (LIVES, {"hours": hours, "test length": [1200] * N}),
    (LIVES, {"hours": either(running, "", hours), "failed": failed, "observed for": [1200] * N}),
    (LIVES, {"Failure times": either(running, "", hours), "Suspension times": either(running, hours, "")}),
    (LIVES, {"a": hours, "b": failed, "c": weights}),
    (ll.Sample(np.ceil(hours / 200), running), {"Age": np.ceil(hours / 200), "failed": failed, "Span": weights}),
    (LIVES, {"start reading": weights.round(), "end reading": weights.round() + hours, "failed": failed}),
    *((LAB, {"Pyrene": conc, name: coded(below, *words)}) for name, words in [
        ("Censored", ("TRUE", "FALSE")), ("PyreneCen", (1, 0)), ("D_Pyrene", (0, 1)),
        ("code", ("L", "")), ("status", ("censored", "observed")), ("q", (2, 1)), ("LOD", (1, 0)),
    ]),
    (LAB, {"Cu": conc, "Notes": either(below, "below detection limit of lab", rng(11).choice(["", "warm"], N))}),
    (LAB, {"value": conc, "sensitivity": lod}),
    (LAB, {"Cu": either(below, 0, conc), "MDL": lod}),
    (LAB, {"Cu": either(below, "", conc), "MDL": lod}),
    (LAB, {"Cu": either(below, "ND", conc), "MDL": lod / 3, "PQL": lod}),
    (CLAIMS, {"Loss": capped, "Deckung": cap}),
    (CLAIMS, {"Loss": capped, "Maximum": cap}),
    (CLAIMS, {"Schaden": capped, "Deckung": cap}),
    (CLAIMS, {"Loss": capped, "at_max": coded(loss >= cap, "Y", "N")}),
    (BOTH, {"Paid": capped - ded, "Deductible": ded, "Limit": cap}),
    (ON_PAYMENT, {"Claim amount": np.minimum(loss - ded, cap), "Excess": ded, "Limit": cap}),
    (ll.Sample(loss, left_truncation=ded), {"Loss": loss, "Reporting threshold": ded}),
    (ll.Sample(np.maximum(loss, 600)), {"Loss": np.maximum(loss, 600), "Deductible": ded * 30}),
    (MIXED, {"time": point, "time2": either(kind == "I", high, "NA"), "status": typed(1, 0, 2, 3)}),
    (MIXED, {"lower": point, "upper": other, "c": typed(0, 1, -1, 2)}),
    (MIXED, {"t1": point, "t2": other, "censor": typed(1, 2, 3, 4)}),
    (MIXED, {"a": opened(low, ""), "b": opened(high, "")}),
    (ll.Sample.intervals(hours, np.where(running, INF, hours + weights * (kind != "E"))), {"alku": hours, "limita": either(running, "", hours + weights * (kind != "E"))}),
    (ll.Sample.intervals(np.where(kind == "L", -INF, hours), np.where(running, INF, hours)), {"hours": hours, "status": typed(1, 0, 2, 1)}),
    (ll.Sample(hours + 50, running, left_truncation=50), {"start": [50] * N, "stop": hours + 50, "event": failed}),
    (ll.Sample(hours + 50, running, left_truncation=50), {"from": [50] * N, "to": hours + 50, "event": failed}),
    (DATED, {"installed": dates, "failed on": either(going, "", ended), "inspected": [CLOSED] * N}),
    (DATED, {"start": dates, "end": ended, "status": coded(going, "Active", "Lapsed")}),
    (ll.Sample([31, 60]), {"start": ["01/01/2024", "01/02/2024"], "end": ["01/02/2024", "01/04/2024"]}),
    (DATED, {"start": dates, "end": ended, "age": weights.round(), "died": coded(going, 0, 1)}),
    (DATED, {"start_date": 45_000 - span, "end_date": 45_000 - span + days, "failed": coded(going, 0, 1)}),
    (ll.Sample.intervals(np.where(kind == "L", -INF, hours), np.where(running, INF, hours)), {"hours": hours, "type": typed("none", "right", "left", "none")}),
    (READOUT, {"hours": ages, "n": risk, "failed": bad}),
    (STATUS, {"hours": ages, "N": tried, "r": bad}),
    (STATUS, {"Months": ages, "Fired": tried, "Duds": bad}),
    (DATED, {"Opened": dates, "Closed": ended, "Censored": coded(going, 1, 0), "Urgency": np.arange(N) % 3 + 1}),
    (CLAIMS, {"Face amount": cap, "Claim": capped}),
    (MIXED, {"lower": point, "upper": other, "Cens": typed(*"NRLI")}),
    (ll.Sample(loss, left_truncation=ded), {"Loss": loss, "Priority": ded}),
    (ll.Sample(loss, left_truncation=ded), {"Skade": loss, "Egenandel": ded}),
    (MIXED, {"t1": point, "t2": either(kind == "I", high, ""), "code": typed(1, 0, 2, 3)}),
    (STATUS, {"hours": ages, "failed": bad, "survived": tried - bad}),
    (STATUS, {"hours": ages, "tested": tried, "with pitting": bad}),
    (READOUT, {"hours": ages, "failures": bad, "removed": gone}),
    (READOUT, {"hours": ages, "at risk": risk, "failed": bad}),
    (READOUT, {"hours": ages, "tested": risk, "failed": bad}),
    (READOUT, {"hours": ages, "failed": bad, "surviving": risk - bad}),
    *((GROUPED, {name: batch, "State": state, "Time": times}) for name in ["Bearings", "weight", "k", "units", "No.", "Group size"]),
    (DATED, {"installed": dates, "failure date": either(going, "", ended), "last seen": [CLOSED] * N}),
    (GROUPED, {"Devices": batch, "kcycles": times, "Mode": state}),
    (STATUS, {"Age": ages, "Units": tried, "Cracks": bad}),
    (STATUS, {"Age": ages, "Pass": tried - bad, "Fail": bad}),
    (STATUS, {"Exposure time": ages, "n": tried, "failed": bad, "Percent": 100 * bad / tried}),
    (STATUS, {"hours": ages, "Cracked": bad, "Not cracked": tried - bad}),
    *((WEIGHTED, {"time": hours, "event": failed, name: weights}) for name in ["weight", "pw", "sampwt", "FinalWgt", "WTMEC2YR", "expansion_factor"]),
    (LIVES.weighted(weights.round() + 100), {"time": hours, "event": failed, "paino": weights.round() + 100}),
    (LIVES, {"hours": hours, "Valve": coded(running, "held", "burst")}),
    *((LIVES, {"hours": hours, "Workshop": coded(running, *words)}) for words in [("no", "yes"), (0, 1), ("", "x"), ("still out", "back")]),
    (WEIGHTED, {"time": hours, "event": failed, "adj": weights / weights.mean()}),
]  # fmt: skip

ORDINARY = {
    "id": IDS, "Serial number": rng(12).integers(10**5, 10**6, N), "Date": dates, "row": range(1, N + 1),
    "sex": rng(13).choice([0, 1], N), "smoker": rng(14).choice(["yes", "no"], N), "batch": rng(15).integers(1, 4, N),
    "side": rng(16).choice(["left", "right"], N), "State": rng(17).choice(["ND", "TX", "NY", "CA", "OH"], N),
    "age": rng(18).integers(20, 80, N), "temperature": rng(19).choice([85, 105, 125], N),
    "weight": rng(20).normal(75, 10, N).round(1), "grade": rng(21).choice(list("ABU"), N),
    "Spec limit": [10**6] * N, "premium": rng(22).lognormal(6, 1, N).round(2), "Remark": [""] * N,
    "region": rng(23).choice(["North", "South"], N), "age band": rng(24).choice(["<30", "30-50", ">50"], N),
    "birthwt": weights, "tenure": np.arange(N) % 17 + 1, "Fee": np.resize([10, 20, 25], N),
    "Test bench": np.resize(["T1", "T2"], N), "Feed type": np.resize(["hay", "oats", "mash"], N), "Kiln": np.resize([2, 1, 1], N),
    "Gießhalle": np.resize(["alt", "neu"], N), "Vuosi": rng(29).integers(1990, 2020, N),
}  # fmt: skip


def same(one, other):
    if other.is_weighted:
        one, other = (np.c_[s.lower, s.upper, s.counts] for s in (one, other))
    else:
        one, other = one._canonical(), other._canonical()
    return one.shape == other.shape and np.allclose(one, other)


def as_command(text, advice):
    parser = argparse.ArgumentParser()
    command.register(parser.add_subparsers())
    given = vars(parser.parse_args(["fit", "file", *shlex.split(" ".join(advice))]))
    return read(io.StringIO(text), Options.of(given, command.as_flag))


def in_python(text, advice):
    options = {k: v for step in advice for k, v in parse_options(step).items()}
    return ll.read_sample(io.StringIO(text), quiet=True, **options)


def outcomes(front_end, text, advice=()):
    """The file's sample, or that of each reading when its options are pasted."""
    try:
        yield front_end(text, advice)
    except Question as question:
        for step in re.findall(r"(?m)^  If .*, give (.*)$", str(question)):
            yield front_end(text, (*advice, step))


def name_of(case):
    return "|".join(case) if isinstance(case, dict) else ""


@pytest.mark.parametrize(("expected", "columns"), PLAIN, ids=name_of)
def test_a_plain_file_needs_no_options(expected, columns):
    assert same(in_python(table(columns), ()), expected)
    reordered = dict(reversed(columns.items()))
    assert same(in_python("# Exported, 2024\n#\n" + table(reordered, "\t"), ()), expected)


@pytest.mark.parametrize("front_end", [as_command, in_python])
@pytest.mark.parametrize(("expected", "columns"), DOUBTFUL, ids=name_of)
def test_the_advice_for_a_doubtful_file_leads_to_the_right_sample(expected, columns, front_end):
    with pytest.raises(Question):
        front_end(table(columns), ())
    assert any([same(sample, expected) for sample in outcomes(front_end, table(columns))])  # noqa: C419


@pytest.mark.parametrize("extra", ORDINARY)
@pytest.mark.parametrize(
    ("expected", "columns"),
    [
        (COMPLETE, {"hours": life}),
        (LIVES, {"time": hours, "event": failed}),
        (CLAIMS, {"Loss": capped, "Limit": cap}),
        (LAB, {"Value": conc, "Qualifier": coded(below, "<", "")}),
    ],
    ids=name_of,
)
def test_an_ordinary_extra_column_changes_nothing(expected, columns, extra):
    assert same(in_python(table({extra: ORDINARY[extra]} | columns), ()), expected)


@pytest.mark.parametrize(
    "body",
    [
        {
            "weight": rng(25).uniform(10, 90, 400).round(1),
            "height": rng(26).uniform(80, 190, 400).round(),
        },
        {
            "Wt": np.repeat(rng(27).normal(70, 9, 10).round(1), 40),
            "Dose": np.repeat([4.0, 5.5], 200),
        },
        {"weight": rng(28).normal(70, 6, 400).round()},
    ],
    ids=name_of,
)
def test_body_weight_is_a_covariate(body):
    days = np.random.default_rng(1).exponential(300, 400).round(1) + 1
    assert same(in_python(table({"days": days} | body), ()), ll.Sample(days))


@pytest.mark.parametrize("word", ["running", "OK", "intact", "still going", "Active"])
def test_no_advice_is_backwards(word):
    with pytest.raises(Question) as refusal:
        in_python(table({"hours": hours, "status": coded(running, word, "swapped")}), ())
    for reading in refusal.value.readings:
        sample = ll.read_sample(
            io.StringIO(table({"hours": hours, "status": coded(running, word, "swapped")})),
            **reading.options,
        )
        assert sample in (LIVES, ll.Sample(hours))


@pytest.mark.parametrize(
    ("expected", "columns", "options"),
    [
        (LIVES, {"hours": hours}, {"limit": 1200}),
        (LAB_ONE_LIMIT, {"Cu": either(true <= 1, "ND", true)}, {"detection_limit": 1}),
        (DATED, {"in": dates, "out": either(going, "", ended)}, {"until": "2024-06-30"}),
        (ll.Sample([3, 5]), {"days": [0, 3, 5]}, {"zeros": "drop"}),
        (ll.Sample.intervals([-INF, 3], [1, 3]), {"days": [0, 3]}, {"zeros": 1}),
        (ll.Sample([600, 1400], left_truncation=500), {"paid": [100, 900]}, {"net_of": 500}),
        (ll.Sample.intervals([-INF, 600], [500, 600]), {"paid": [0, 100]}, {"net_of": 500}),
        (ll.Sample(capped), {"Loss": capped, "Limit": cap}, {"limit": False}),
        (ll.Sample(capped), {"Loss": capped, "Limit": cap}, {"ignore": "limit"}),
    ],
    ids=name_of,
)
def test_what_only_an_option_can_say(expected, columns, options):
    flags = [command.as_flag(k, [v] if k == "ignore" else v) for k, v in options.items()]
    assert same(as_command(table(columns), flags), expected)
    assert same(ll.read_sample(io.StringIO(table(columns)), **options), expected)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Cu": either(below, "ND", conc)}, "detection_limit="),
        ({"in": dates, "out": either(going, "", ended)}, "until="),
        ({"hours": ages, "tested": [60] * 5, "cumulative failed": bad.cumsum()}, "cumulative"),
    ],
    ids=name_of,
)
def test_no_advice_drops_censored_rows(columns, cause):
    with pytest.raises(ll.DataError, match=cause) as refusal:
        in_python(table(columns), ())
    assert "skip" not in str(refusal.value)


def test_evidence_far_down_a_file_counts():
    text = (
        "Loss,Limit,Remark\n"
        + "".join(f"{100 + i},9000,\n" for i in range(3000))
        + "9000,9000,\n50,9000,<"
    )
    assert list(in_python(text, ()).kinds.values()) == [3000, 1, 1, 0, 0, 0]


@pytest.mark.parametrize(
    "text",
    [
        "part\t\thours\tstatus\nfan\t\t12.5\tfailed\ngear motor\t7\tcensored\npump\t\t30\tfailed\n",
        "part         hours  status\nfan          12.5   failed\ngear motor   7      censored\npump         30     failed\n",
        "% rig 2, 2019\n// note\nhours,failed\n12.5,1\n# moved, 3 March\n7,0\n30,1\n",
        "# hours failed\n12.5 1\n7 0\n30 1\n",
        "Table 3. Lives of fans\n\nhours  failed\n 12.5       1\n    7       0\n   30       1\n",
        "Extract of 2024-06-30\nunit,hours,failed\nA,12.5,1\nB,7,0\nC,30,1\n",
        "Speed,50 mm/min\n\nunit,hours,failed\nA,12.5,1\nB,7,0\nC,30,1\n",
        "unit,hours,failed\n#A1,12.5,1\n#A2,7,0\n#A3,30,1\n",
        "# USGS\n" * 70 + "agency_cd\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\n5s\t10d\t8s\t33s\t8s\n"
        "USGS\t1990-02-24\t12.5\t5\t2.1\nUSGS\t1991-00-00\t7\t5,8\t2.0\nUSGS\t1992-01-02\t30\t\t2.6\n",
    ],
)
def test_comments_and_alignment(text):
    assert in_python(text, ()) == ll.Sample([12.5, 7, 30], censored=[0, 1, 0])


def test_the_account_begins_with_the_kinds_and_their_columns():
    sample = in_python(table({"id": IDS, "Loss": capped, "Deductible": ded, "Limit": cap}), ())
    at_limit = int((loss >= cap).sum())
    assert sample.source.account[:3] == (
        f"Read 40 rows of the file as 40 units: {N - at_limit} exact, {at_limit} right-censored; "
        "40 left-truncated.",
        "Used: values from 'Loss'; upper limits from 'Limit'; entry points (left truncation) from "
        "'Deductible'.",
        "Not used: 'id'.",
    )


def test_values_that_pile_up_at_an_end_are_asked_about():
    with pytest.raises(Question, match="give limit=1200"):
        in_python(table({"hours": hours}), ())
    assert in_python(table({"hours": hours}), ["limit=False"]) == ll.Sample(hours)


def test_beside_nondetects_in_words_a_number_at_the_limit_was_measured():
    sample = in_python("Cd (mg/kg),Reporting limit\nND,0.2\n0.9,0.2\n0.1,0.1\nND,0.1\n", ())
    assert sample == ll.Sample.intervals([-INF, 0.9, 0.1, -INF], [0.2, 0.9, 0.1, 0.1])


@pytest.mark.parametrize(
    ("expected", "text"),
    [
        (
            ll.Sample(loss + 25000, left_truncation=25000),
            "Only losses above 25,000 are listed\n\n"
            + table({"year": [2020] * N, "loss": loss + 25000}),
        ),
        (ll.Sample(life[1:]), table({"year": range(1980, 1980 + N), "snow": [-999.9, *life[1:]]})),
        (COMPLETE, table({"Jahr": range(1980, 1980 + N), "HQ": life}) + "\nMHQ,863.5\n"),
        (COMPLETE, table({"wave height": life, "NOBS": rng(9).integers(2000, 2900, N)})),
        (COMPLETE, table({"rent": life, "n_persons": rng(9).integers(1, 6, N)})),
        (
            ll.Sample(loss, left_truncation=ded),
            table(
                {
                    "Sinistro": 531000 + 8 * np.arange(N),
                    "Prejuízo": [f"R$ {x:.0f},00" for x in loss],
                }
                | {"Franquia": [f"R$ {x:.0f},00" for x in ded]},
                ";",
            ),
        ),
    ],
    ids=[
        "threshold in a title",
        "code for a gap",
        "summary",
        "records in a year",
        "size of a household",
        "id beside reais",
    ],
)
def test_what_once_passed_in_silence_is_asked_about(expected, text):
    with pytest.raises(Question) as asked:
        in_python(text, ())
    readings = (ll.read_sample(io.StringIO(text), **r.options) for r in asked.value.readings)
    assert expected in readings


def test_an_id_does_not_stand_in_for_values_that_cannot_be_read():
    with pytest.raises(ll.DataError, match="equal steps"):
        in_python(table({"Akte": 500 + 8 * np.arange(N), "Höhe": [f"Fr.{x}" for x in loss]}), ())


def test_too_many_columns():
    with pytest.raises(ll.DataError, match="16,384 columns"):
        in_python("\n".join(",".join(["12.5"] * 200_000) for _ in range(3)), ())


def test_a_spoilt_first_row_is_not_taken_for_the_header():
    with pytest.raises(ll.DataError, match="Line 2"):
        in_python("Date,Nitrate\n2020-01-13,about 2\n2020-02-13,3\n2020-03-13,4", ())


NAMES = "time,x,lower,upper,start,end,time2,status,failed,censored,remark,limit,MDL,deductible,entry,count,weight,inspected,suspended,at risk,removed,paid,n"
CELLS = [["0", "1"], ["0", "1", "2", "3"], ["5", "12", "40", "40"], ["2.5", "7", ""], ["", "<", "left"], [""], ["ND", "3", "9+", "*", "inf"], ["2020-01-02", "2021-05-30", ""]]  # fmt: skip


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.randoms(use_true_random=True))
def test_any_table_gives_a_sample_or_a_refusal_whose_advice_can_be_typed(random):
    names, rows = random.sample(NAMES.split(","), random.randint(2, 4)), random.randint(1, 7)
    text = table({name: random.choices(random.choice(CELLS), k=rows) for name in names})
    try:
        assert in_python(text, ()).n > 0
    except Question:
        assert all(sample.n > 0 for sample in outcomes(in_python, text))
    except ll.DataError as error:
        assert str(error).startswith("Cannot read")
