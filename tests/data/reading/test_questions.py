"""One question for all of a file's doubts, and options that are obeyed or refused."""

import io
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import likelab as ll
from likelab.cli import main
from likelab.data.reading.options import Question

INF = np.inf
HOURS = [423, 335, 482, 97, 251, 610, 158, 377]
RUNNING = [1, 0, 0, 0, 1, 0, 0, 1]
LIVES = ll.Sample(HOURS, censored=RUNNING)


def read(text, **options):
    return ll.read_sample(io.StringIO(text), quiet=True, **options)


def table(between=",", **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(between.join(map(str, row)) for row in rows)


def offered(text, **options):
    """The sample of each reading, none of which may ask again."""
    with pytest.raises(Question) as refusal:
        read(text, **options)
    return [read(text, **options | reading.options) for reading in refusal.value.readings]


@pytest.mark.parametrize("value", ["hours", "burst pressure", "kesto"])
@pytest.mark.parametrize(
    "words",
    [("held", "burst"), ("retained", "churned"), ("OK", "NG"), ("*", ""), (1, 2), ("无", "有")],
)
def test_unknown_words_under_an_unknown_name_are_asked_about(value, words):
    assert LIVES in offered(table(**{value: HOURS}, st=[words[1 - r] for r in RUNNING]))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.text("bcdfgjkqzäçж", min_size=5, max_size=8), min_size=3, unique=True))
def test_no_made_up_outcome_is_ignored(words):
    assert LIVES in offered(table(hours=HOURS, **{words[2]: [words[r] for r in RUNNING]}))


def test_a_known_name_excuses_its_column_unless_another_word_may_change_it():
    answers = ["no" if running else "yes" for running in RUNNING]
    assert read(table(hours=HOURS, smoker=answers)) == ll.Sample(HOURS)
    assert LIVES in offered(table(hours=HOURS, lot_rejected=answers))


def test_all_doubts_are_in_one_question():
    counts = [9, 1, 2, 1, 4, 1, 1, 7]
    text = table(kesto=HOURS, tila=["ab"[r] * 4 for r in RUNNING], kpl=counts)
    samples = offered(text)
    assert ll.Sample(HOURS, censored=RUNNING, counts=counts) in samples
    assert len(set(samples)) == len(samples) <= 8


def test_readings_that_agree_are_not_asked_about():
    assert read(table(hours=HOURS, life=HOURS, censored=RUNNING)) == LIVES


def test_naming_the_values_and_the_outcome_leaves_only_named_counts_in_doubt():
    numbers, told = [2, 1, 3, 1, 2, 4, 1, 5], {"value": "t", "censored": "c"}
    assert read(table(t=HOURS, c=RUNNING, prio=numbers), **told) == LIVES
    assert LIVES in offered(table(t=HOURS, c=RUNNING, number_of_visits=numbers), **told)


def test_fractions_under_an_unknown_name_may_be_weights():
    weights = [12.5, 40.2, 7.1, 12.5, 88.4, 3.3, 40.2, 19.6]
    text = table(hours=HOURS, censored=RUNNING, paino=weights)
    plain, weighted = offered(text)
    assert plain == LIVES == read(text, value="hours")
    np.testing.assert_allclose(weighted.counts / weighted.counts[0], np.divide(weights, 12.5))


@pytest.mark.parametrize("code", [9999, 999, 99999.9])
def test_a_run_of_nines_above_the_values_may_be_a_gap(code):
    assert offered(table(hours=[*HOURS[:4], code]))[0] == ll.Sample(HOURS[:4])


@pytest.mark.parametrize("hours", [[*HOURS, 999], [*HOURS, 9999, 12040], [*HOURS, 99]])
def test_nines_among_the_values_are_values(hours):
    assert read(table(hours=hours)) == ll.Sample(hours)


def test_counts_beside_weights_are_asked_about():
    counts, weights = [9, 1, 2, 1, 4, 1, 1, 7], np.arange(8) + 0.5
    samples = offered(table(hours=HOURS, count=counts, survey_weight=weights))
    assert samples[0] == ll.Sample(HOURS, counts=counts)
    assert any(sample.is_weighted for sample in samples)


def test_rows_that_are_all_censored_on_one_side_or_the_other():
    expected = ll.Sample.intervals([5, -INF, 7], [INF, 9, INF])
    assert expected in offered(table(hours=[5, 9, 7], kanta=["right", "left", "right"]))


def test_times_of_day_and_their_zones():
    text = "start,end\n2024-01-01T06:00Z,2024-01-02 12:30+06:30\n1 Jan 24 6:00 pm,2024-01-01 24:00"
    assert read(text) == ll.Sample([1, 0.25])


def test_long_numbers_may_be_codes():
    assert LIVES in offered(table(hours=HOURS, tila=[100 + 800 * r for r in RUNNING]))


def test_starred_values_are_not_taken_for_a_header():
    assert ll.Sample([6, 7, 9, 4], censored=[1, 1, 1, 0]) in offered("6*\n7*\n9*\n4")


def test_an_interval_for_a_survivor_may_be_a_late_entry():
    samples = offered("lower,upper,failed\n1,5,1\n2,9,0\n4,12,1")
    assert ll.Sample([5, 9, 12], censored=[0, 1, 0], left_truncation=[1, 2, 4]) in samples
    assert ll.Sample.intervals([1, 9, 4], [5, INF, 12]) in samples


def test_several_columns_of_mean_one_are_no_weights():
    ratios = {name: np.roll([0.7, 1.3, 0.9, 1.1] * 2, i) for i, name in enumerate("abc")}
    assert read(table(life=HOURS, censored=RUNNING, **ratios)) == LIVES


@pytest.mark.parametrize("name", ["number withdrawn", "removed", "R"])
def test_a_progressive_test(name):
    times, gone = [26.9, 254, 264.1, 410, 702.5], [2, 0, 0, 5, 1]
    expected = ll.Sample(times * 2, censored=[0] * 5 + [1] * 5, counts=[1] * 5 + gone)
    text = table(hours=times, **{name: gone})
    assert read(text, suspensions=name) == expected
    assert expected in (offered(text) if name == "R" else [read(text)])


@pytest.mark.parametrize(
    ("first", "second", "job"),
    [("1 Jan 2020", "5 December 2020", "A"), ("2020-01-01", "2020-12-05", "WO 4100")],
)
def test_spaces_in_cells_are_no_delimiter(first, second, job):
    text = table(installed=[first] * 3, removed=[second] * 3, status=["failed"] * 3, job=[job] * 3)
    assert read(text) == ll.Sample([339] * 3)


def test_the_decimal_mark_is_judged_from_the_whole_file_and_named():
    hours = ["2.864", "5.215", "6.820"]
    sample = read(table("\t", hours=hours, temperature=["60,0", "61,3", "62,6"]))
    assert sample == ll.Sample([2864, 5215, 6820])
    assert "The decimal mark is a comma." in sample.source.account
    assert offered(table(hours=hours)) == [ll.Sample([2.864, 5.215, 6.82]), sample]


def test_classes_adjoin_under_any_names():
    text = table(van=[0, 1, 2, 3], tot=[1, 2, 3, 4], uren=[59, 122, 31, 8])
    assert ll.Sample.grouped(range(5), [59, 122, 31, 8]) in offered(text)


def test_a_date_above_the_table_is_offered_as_the_close_of_the_records():
    text = "Stav k 31.12.2024\nprodej;porucha\n1.12.2024;\n1.3.2024;15.3.2024\n2.1.2024;5.1.2024"
    assert offered(text)[0] == ll.Sample([30, 14, 3], censored=[1, 0, 0])


def test_codes_beside_dates_that_could_be_those_of_r():
    text = table(start=["2020-01-01"] * 4, end=["2020-01-31"] * 4, status=[0, 1, 2, 3])
    assert all(sample.n == 4 for sample in offered(text))


def test_one_inspection_of_each_unit():
    text = table(hours_at_inspection=[5, 9, 7], cracked="NYY")
    assert ll.Sample.intervals([5, -INF, -INF], [INF, 9, 7]) in offered(text)


@pytest.mark.parametrize(
    ("paid", "censored", "meaning"),
    [
        ([100, 4800, 2000, 4700], [0, 0, 0, 0], "payment"),
        ([100, 4500, 20, 9], [0, 1, 0, 0], "whole"),
    ],
)
def test_the_payments_show_what_a_limit_is_on(paid, censored, meaning):
    sample = read(table(paid=paid, ded=[500] * 4, lim=[5000] * 4), net_of="ded", limit="lim")
    assert sample == ll.Sample(np.add(paid, 500), censored=censored, left_truncation=500)
    assert f"The limit is on the {meaning}" in " ".join(sample.source.account)


def test_the_order_of_dates_is_obeyed():
    text = "start,end\n02.03.2024,02.05.2024\n01.01.2024,01.02.2024"
    assert (read(text), read(text, dates="mdy")) == (ll.Sample([61, 31]), ll.Sample([2, 1]))
    with pytest.raises(ll.DataError, match=r"Line 2.*25:90"):
        read("start,end\n2024-01-01,2024-01-02 25:90\n2024-01-01,2024-01-03 10:00")


@pytest.mark.parametrize(
    "options",
    [
        {"value": "a", "failures": "c", "count": "d"},
        {"value": "a", "failures": "c", "weight": "d"},
        {"start": "a", "end": "b", "failures": "c", "at_risk": "d"},
        {"value": "a", "event": False, "failed": 1},
        {"value": "a", "event": "c", "timing": "before"},
        {"value": "a", "event": "c", "until": 7},
        {"value": "a", "ignore": "a"},
        {"value": "a", "sheet": 2},
    ],
)
def test_options_that_make_no_sense_together_are_refused(options):
    with pytest.raises(ll.DataError) as refusal:
        read("a,b,c,d\n1,5,1,9\n2,7,0,6\n3,9,1,4", **options)
    assert not isinstance(refusal.value, Question)


@pytest.mark.parametrize(
    ("name", "cell", "unit", "kind"),
    [
        ("Hours to failure", "7", "Hours", "duration"),
        ("rain_mm", "7", "mm", ""),
        ("loss", "$7", "$", ""),
        ("loss_million_dkk", "7", "", ""),
        ("count", "7", "", "count"),
    ],
)
def test_the_source_knows_its_unit(name, cell, unit, kind):
    source = read(f"{name}\n{cell}\n").source
    assert (source.unit, source.kind) == (unit, kind)


@pytest.mark.parametrize(("typed", "status"), [("9\n1\n", 0), ("\n", 2)])
def test_a_terminal_picks_a_reading(tmp_path, monkeypatch, capsys, typed, status):
    (tmp_path / "a.csv").write_text(table(hours=HOURS, status=[1 - r for r in RUNNING]))
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    for stream in sys.stdin, sys.stdout:
        monkeypatch.setattr(stream, "isatty", lambda: True)
    flags = ["--families", "exponential", "--resamples", "19"]
    assert main(["fit", str(tmp_path / "a.csv"), *flags]) == status
    out, err = capsys.readouterr()
    assert ("Next time, add: --event status" in err) == ("5 exact" in out) == (status == 0)


def test_a_bundled_data_set_can_be_named(capsys):
    assert main(["fit", "aircondit7", "--families", "exponential", "--resamples", "19"]) == 0
    assert "24 units" in capsys.readouterr().out
