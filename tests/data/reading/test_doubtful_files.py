"""Files that a hasty reader would take for another sample, without any error."""

import io

import numpy as np
import pytest

import likelab as ll

COMPLETE = ll.Sample([12.5, 7, 30.1, 9])
CENSORED = ll.Sample([12.5, 7, 30.1, 9], censored=[False, True, False, False])
NONDETECT = ll.Sample.intervals([12.5, -np.inf, 30.1, 9], [12.5, 7, 30.1, 9])


def read(text, **options):
    return ll.read_sample(io.StringIO(text), quiet=True, **options)


def beside(name, cells):
    rows = zip(("12.5", "7", "30.1", "9"), cells, strict=True)
    return "\n".join([f'hours,"{name}"', *map(",".join, rows)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (beside("Policy number", ["10123", "10244", "10567", "10911"]), COMPLETE),
        (beside("Number", "1234"), COMPLETE),
        (beside("n", ["101", "102", "105", "109"]), COMPLETE),
        (beside("event (1=censored)", "0100"), CENSORED),
        (beside("Censored (0 = censored, 1 = failed)", "1011"), CENSORED),
        (beside("status (1=dead, 0=alive)", "1011"), CENSORED),
        (beside("failed (1 = yes)", "1011"), CENSORED),
        (beside("", ["", "+", "", ""]), CENSORED),
        (beside("censurado", ["não", "sim", "não", "não"]), CENSORED),
        ("Beløb;Dato\n12,50 kr.;01.02.2020\n7 kr.;03.02.2020\n30,10 kr.;\n9 kr.;", COMPLETE),
        (beside("left_censored", "0100"), NONDETECT),
        ('"time" "event"\n"1" 12.5 1\n"2" 7 0\n"3" 30.1 1\n"4" 9 1', CENSORED),
        ("class,n\n0-<10,5\n10-<20,7\n20+,3", ll.Sample.grouped([0, 10, 20, np.inf], [5, 7, 3])),
    ],
)
def test_files_that_say_enough_are_read(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "cause", "cure", "expected"),
    [
        (beside("number of repairs", "2131"), "how many units", {"count": False}, COMPLETE),
        (beside("failed (1 = no)", "0100"), "censored", {"censored": 2}, CENSORED),
        ("12.5\n7*\n30.1\n9", "censored", {"event": "asterisk", "failed": ""}, CENSORED),
        (beside("k", ["F01", "S00", "F01", "F01"]), "censored", {"failed": "F01"}, CENSORED),
        (beside("n", "2111"), "how many units", {"count": False}, COMPLETE),
        (beside("status", ["", "x", "", ""]), 'failed=""', {"failed": ""}, CENSORED),
        (beside("status", ["x", "", "x", "x"]), 'failed="x"', {"failed": "x"}, CENSORED),
        (
            beside("note", ["", "still running", "seal split", ""]),
            "censored",
            {"event": "note", "failed": ["", "seal split"]},
            CENSORED,
        ),
        (
            beside("number failed", "3526"),
            "number failed",
            {"count": 2},
            ll.Sample(COMPLETE.values, counts=[3, 5, 2, 6]),
        ),
        ("time,xyz\n0.5,12.5\n1.0,7\n1.5,30.1\n2.0,9", "Which is", {"value": "xyz"}, COMPLETE),
        ("Nr;Stunden\n1;12,5\n2;7\n3;30,1\n4;9\nSumme;58,6", "summary", {"skip": 6}, COMPLETE),
        (
            "id,hours\nA,12.5\nB,7\nC,30.1\nD,9\nStd dev,10.5\nCount,4",
            r"skip=\[6, 7\]",
            {"skip": [6, 7]},
            COMPLETE,
        ),
        ("x\n3\n8\n2\n9\n4\n\n26", "sum of all", {"skip": 8}, ll.Sample([3, 8, 2, 9, 4])),
        ("x\n1\n1\n2\n4\n8\n16", "sum of all", {"value": "x"}, ll.Sample([1, 1, 2, 4, 8, 16])),
        ('"time,h"\n"12,5"\n"7,1"', "two columns", {"decimal": ","}, ll.Sample([12.5, 7.1])),
    ],
)
def test_a_doubt_is_named_and_its_option_settles_it(text, cause, cure, expected):
    with pytest.raises(ll.DataError, match=cause):
        read(text)
    assert read(text, **cure) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,hours\nA,2\nB,7\nSubtotal,9\n" + "C,1\n" * 30, "Line 4 is labelled"),
        ("weeks\n6\n5-\n7+", "Line 3.* ambiguous"),
        ("class,frequency\n0-,5\n10-,7\n20-,3", "Line 2.* ambiguous"),
        ("length\n12 m\n3 mm\n40 m", "'3 mm' is not a number"),
        (beside("unit", ["h", "days", "h", "h"]), "mixes days and h"),
        (beside("unit", ["mg/L", "µg/L", "mg/L", "mg/L"]), "in one unit"),
        ("hours,failed\n6,1\n6*,1\n7,0", "asterisk that nothing explains"),
        ("in,out\n2020-01-01,2020-03-01\n2020-01-05,2099-12-31", "when the records closed"),
        ("time\n1:30\n2:45\n0:20", "clock times"),
        ("life\n12 h\n3 days\n40 h\n2 days\n9 h", "in one unit"),
        ("class,frequency\n0 < x ≤ 10,5\n10 < x ≤ 20,7", "is not a number"),
        ("claim number,frequency\n0,50\n1,20\n2,4", "Which is the value column"),
        ("3 5 7 13\n15 22 22 23", "one on each line"),
    ],
)
def test_a_file_that_needs_mending_is_refused_with_the_cause(text, cause):
    with pytest.raises(ll.DataError, match=cause):
        read(text)


def test_naming_the_values_leaves_the_outcome_in_doubt():
    with pytest.raises(ll.DataError, match='event="E"'):
        read(beside("E", "1011"), value="hours")
