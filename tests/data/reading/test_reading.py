"""Files as people save them give the right sample, or a message with the cause and the cure."""

import datetime
import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import likelab as ll
from likelab.data.reading import rows

INF = np.inf
COMPLETE = ll.Sample([27, 82.5, 1193])
CENSORED = ll.Sample([6.5, 7, 1200.25], censored=[False, True, False])
GROUPED = ll.Sample.grouped([0, 10, 50, INF], [7, 1200, 1])
ENTERED = ll.Sample([5, 9, 12], censored=[0, 1, 0], left_truncation=[1, 0, 4])


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return ll.read_sample(io.BytesIO(content), quiet=True, **options)


def account(sample):
    return " ".join(sample.source.account)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


ORDINARY = {
    COMPLETE: [
        "27\n82.5\n1193",
        "anything at all\n27\n82.5\n1193\n",
        "count\n27\n82.5\n1193\n",
        "Sample 1\r\n27\r\n82.5\r\n1193\r\n\r\n",
        "Pump trial 2024\n\nx\n(days)\n27\n\n82.5\n1193\n",
        "Zeit\n27\n82,5\n1.193\n",
        "27\n82,5\n1 193\n",
        "loss\n$27\n$82.50\n$1,193\n",
        'loss\n27\n82.5\n"1,193"\n',
        "x\n2.7E+01\n８２.５\n1'193\n",
        "27, 82.5, 1193\n",
        "days,rain\n1,27\n2,82.5\n3,1193\n",
        "life\n27 h\n82.5 h\n1193 h\n",
        "# hours\n27\n# after the repair\n82.5\n1193\n",
        "```\nx\n27\n82.5\n1193\n```\n",
        ",strength\n0,27\n1,82.5\n2,1193\n",
        "id,date,strength\n17,2024-01-02,27\n4,2024-01-03,82.5\n9,2024-01-04,1193\n",
        "time,strength\n10:15,27\n10:20,82.5\n10:25,1193\n",
        'hours,supplier\n27,"two\nlines, of text"\n82.5\n1193,\n',
    ],
    CENSORED: [
        "time,event\n6.5,1\n7,0\n1200.25,1\n",
        "TIME , Censored\n6.5,0\n7,1\n1200.25,0\n",
        "failed?,Failure time (h)\nYes,6.5\nno,7\nY,1200.25\n",
        "t,is_censored\n6.5,FALSE\n7,TRUE\n1200.25,FALSE\n",
        "time,status\n6.5,dead\n7,alive\n1200.25,dead\n",
        "time,censored\n6.5,failed\n7,censored\n1200.25,failed\n",
        "miles,state\n6.5,F\n7,S\n1200.25,F\n",
        "time;event\n6,5;1\n7;0\n1.200,25;1\n",
        "sep=;\ntime;event\n6,5;1,0\n7;0,0\n1\u00a0200,25;1,0\n;\n",
        "time\tevent\r6.5\t1\r7\t0\r1,200.25\t1\r",
        "  time  event\n   6.5      1\n     7      0\n1200.25     1\n",
        "Trial,\n,\ntime,event\ndays,-\n6.5,1\n7,0\n1200.25,1\n",
        "Pump trial\nhours;event\n6,5;1\n7;0\n1200,25;1\n",
        "time,event\ndays,yes/no\n6.5,1\n7,0\n1200.25,1\n",
        "time,event\n6.5,1\n7,0\n1200.25,1\n\nEnd of report\n",
        "weeks\n6.5\n7+\n1200.25\n",
        "6,5\n>7\n1200,25\n",
        "lower,upper\n6.5,6.5\n7,\n1200.25,1200.25\n",
        "left,right\n6.5,6.5\n7,NA\n1200.25,1200.25\n",
    ],
    GROUPED: [
        "lower,upper,count\n0,10,7\n10,50,1200\n50,inf,1\n",
        'From,To,Frequency\n50,,1\n0,10,7\n10,50,"1,200"\n',
        "lower bound;upper bound;number of claims\n0;10;7\n10;50;1.200\n50;∞;1\n",
        "class,n\n0–10,7\n10 to 50,1200\n50+,1\n",
        'class,count\n"(0, 10]",7\n"(10,50]",1200\n"(50, inf)",1\n',
    ],
    ENTERED: [
        "entry,exit,death\n1,5,1\n0,9,0\n4,12,1\n",
        "time,event,entry_time\n5,1,1\n9,0,0\n12,1,4\n",
        "age_at_entry,age\n1,5\n0,9+\n4,12\n",
    ],
    ll.Sample([0, 1, 2], counts=[9, 4, 1]): ["claims,frequency\n0,9\n1,4\n2,1\n"],
    ll.Sample.intervals([-INF, 3, 4], [2, 3, 4]): ["x\n<2\n3\n4\n", "lower,upper\n,2\n3,3\n4,4\n"],
    ll.Sample([1.234, 2, 5.678]): ["x\n1.234\n2\n5.678\n"],
    ll.Sample([0.125, 1.234]): ["x\n0,125\n1,234\n"],
    ll.Sample([1234567, 1234]): ["x\n1,234,567\n1,234\n", "x\n12,34,567\n1234\n"],
    ll.Sample([-1.5, 2]): ["x\n−1.5\n+2\n"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, sample) for sample, texts in ORDINARY.items() for text in texts]
)
def test_ordinary_files_need_no_options(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    assert read("durée\tevent\r\n6.5\t1\r\n7\t0\r\n1200.25\t1".encode(encoding)) == CENSORED


def test_another_code_page_garbles_only_words_and_can_be_given():
    content = "время\n27\n82.5\n1193\n".encode("cp1251")
    assert read(content) == COMPLETE
    assert read(content, value="Время", encoding="cp1251") == COMPLETE


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        ("x\n1,234\n870\n", {"decimal": ","}, ll.Sample([1.234, 870])),
        ("x\n1,234\n870\n", {"decimal": "."}, ll.Sample([1234, 870])),
        ("x\n1.234\n870\n", {"decimal": ","}, ll.Sample([1234, 870])),
        ("x;event\n1.234;1\n2.500;1\n", {"decimal": ","}, ll.Sample([1234, 2500])),
        ("12,5\n7,3\n", {"decimal": ","}, ll.Sample([12.5, 7.3])),
        ("1,234\n5,678\n", {"decimal": "."}, ll.Sample([1234, 5678])),
        ("time,status\n6.5,1\n7,0\n1200.25,1\n", {"event": "status"}, CENSORED),
        ("time,status\n6.5,0\n7,1\n1200.25,0\n", {"censored": "status"}, CENSORED),
        ("time,cens\n6.5,1\n7,0\n1200.25,1\n", {"event": "cens"}, CENSORED),
        ("time,status\n6.5,2\n7,1\n1200.25,2\n", {"failed": "2"}, CENSORED),
        ("time,d\n6.5,1\n7,0\n1200.25,1\n", {"event": "d"}, CENSORED),
        ("time,outdoors\n27,yes\n82.5,no\n1193,no\n", {"event": False}, COMPLETE),
        ("a,b\n27,3.5\n82.5,2\n1193,9\n", {"value": "a"}, COMPLETE),
        ("x,y\n27,3.5\n82.5,2\n1193,9\n", {"value": "x"}, COMPLETE),
        ("start,stop,event\n1,5,1\n0,9,0\n4,12,1\n", {"entry": "start"}, ENTERED),
        ("lower,upper,fires\n0,10,7\n10,50,1200\n50,,1\n", {"count": "fires"}, GROUPED),
        ("days,pumps\n1,9\n4,2\n", {"count": "pumps"}, ll.Sample([1, 4], counts=[9, 2])),
        ("x\n27\nNA\n82.5\n1193\n", {"skip_missing": True}, COMPLETE),
        ("id,x\na,27\nb,82.5\nc,1193\nTotal,1302.5\n", {"skip": [5]}, COMPLETE),
        ("x\n27\n82.5\n1193\nThe end\n", {"skip": [5]}, COMPLETE),
        ("Exported,2024\nRows,3\n\nid,loss\nA,27\nB,82.5\nC,1193\n", {"header": 4}, COMPLETE),
        ("x\nrun 2\n27\n82.5\n1193\n", {"skip": [2]}, COMPLETE),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, expected):
    with pytest.raises(ll.DataError) as refusal:
        read(text)
    ((name, value),) = option.items()
    assert f"{name}={value!r}".replace("'", '"') in str(refusal.value)
    assert read(text, **option) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time,event\n", "no data below the header"),
        ("Title\n\ntime\n3\n\n4x\n5\n", r"Line 6, 'time': '4x' is not a number"),
        ("n/a\n3\n4\n", "Line 1.* missing"),
        ("1O.5\n3\n4\n", "Line 1.* not a number"),
        ("lifetime\nbroken\n3\n4\n", "Line 2.* not a number"),
        ("bench,hours,status\nT1,about 12,failed\nT2,7,running\nT1,9,failed", "Line 2.* not a"),
        ("x\n3\n1_000\n4\n", "Line 3"),
        ("x\n3\n10³\n4\n", "Line 3"),
        ("x\n3\n1e999\n", "Line 3.* infinite"),
        ("x\n1.5\n2\n2,5\n", r"point on line 2 .* comma on line 4"),
        ("x\n$3\n€4\n", "mixes"),
        ("time,event\n3,1\n1,200.5,1\n", "Line 3 has 3 cells"),
        ("time,event\n3,1\n4,\n", "blank and '1' in 'event'"),
        ("time,event\n3,1\n4,0\n5,2\n", "'2' means"),
        ("time,event\n3+,1\n4,0\n", "Line 2.* says it failed"),
        ('time,note\n3,"oops\n4,a\n5,b\n', "Line 2: a quotation mark"),
        ("My data\n12,1\n7,0\n", "one number or two columns"),
        ("time,time\n1,5.5\n7,2\n", "value=1"),
        ("\n\nlower,upper\n1,2\n5,3\n", "Line 5: the lower bound 5 is above"),
        ("lower,upper,count\n0,1,2\n1,,3\n2,3,4\n", "Line 3, 'upper'.* open"),
        ("lower,upper,count\n0,1,2.5\n1,2,4\n", 'weight="count"'),
        ("upper,count\n1,2\n5,3\n", "one bound"),
        ("entry,exit\n1,2\n5,3\n", "Line 3.* truncation window"),
        ("date\n2024-01-02\n2024-03-04\n", "Line 2.* not a number"),
        (b"\xd0\xcf\x11\xe0....", "old Excel file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("x\n1\n2\n".encode("utf-16")[:-1], "not a text file"),
    ],
)
def test_a_spoilt_file_names_the_cause_and_its_own_line(content, cause):
    with pytest.raises(ll.DataError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "options",
    [{"decimal": ";"}, {"delimiter": "ab"}, {"value": "y"}, {"value": 0}, {"header": 9},
     {"event": "x", "censored": "x"}, {"encoding": "klingon"}, {"where": {"x": 5}},
     {"left_truncation": "one"}, {"failed": 1}, {"lower": "x"}],
)  # fmt: skip
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=r"[Gg]ive|There is no|No row|names a line|Say which|Name"):
        read("x\n1\n2\n", **options)


def test_every_row_left_out_is_reported(capsys):
    text = "Trial 7\ntime,arm,site\n3,a,u\n\n4,b,u\nNA,a,u\n# moved\n9,a,u\n5,a,u\n"
    sample = ll.read_sample(io.StringIO(text), where={"ARM": "A"}, skip=8, skip_missing=True)
    assert sample == ll.Sample([3, 5])
    assert sample.source.lines.tolist() == [3, 9]
    printed = capsys.readouterr()
    for report in (
        "Read 2 rows",
        "Not used: 'site'",
        "line 1 above the table: 'Trial 7'",
        "1 empty row: line 4",
        "1 row where 'arm' is not",
        "missing values: line 6",
        "1 comment: line 7",
        "line 8, as asked",
    ):
        assert report in printed.out + printed.err


BUNDLED_OPTIONS = {
    "danish_fire": {"left_truncation": 1},
    "fetal_lamb": {"value": "movements", "count": "intervals"},
    "horse_kicks": {"value": "deaths", "count": "corps_years"},
    "leukaemia_6mp": {"where": {"treatment": "6-MP"}},
}


@pytest.mark.parametrize("name", sorted(set(ll.datasets.names()) - {"aids_transfusion"}))
def test_bundled_files(name):
    sample = ll.read_sample(ll.datasets.path(name), quiet=True, **BUNDLED_OPTIONS.get(name, {}))
    assert sample == ll.datasets.load(name) == pickle.loads(pickle.dumps(sample))
    assert sample.excludes_lower.sum() == ll.datasets.load(name).excludes_lower.sum()


@pytest.mark.parametrize("name", ["aids_transfusion", "horse_kicks"])
def test_bundled_files_with_two_possible_values_ask(name):
    with pytest.raises(ll.DataError, match="Which is the value column"):
        ll.read_sample(ll.datasets.path(name))


def test_right_truncation_from_a_column():
    expected = ll.Sample([1, 2], right_truncation=[4, 3])
    assert read("x,latest\n1,4\n2,3\n", right_truncation="latest") == expected


def test_workbooks():
    table = [["Trial"], [], ["time", "event"], [6.5, True], ["7", False], ["1200,25", True]]
    assert read(workbook(About=[["no numbers"]], Data=table)) == CENSORED
    two = workbook(a=[[1.234], [870]], b=table)
    with pytest.raises(ll.DataError, match='sheet="a"'):
        read(two)
    assert read(two, sheet=1) == ll.Sample([1.234, 870])
    assert read(two, sheet="B") == CENSORED


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2024, 1, 2), "#DIV/0!"])
def test_a_workbook_cell_without_a_number_is_not_dropped(cell):
    with pytest.raises(ll.DataError, match="Line 3"):
        read(workbook(a=[["x"], [1], [cell], [3]]))


def test_saved_formula_results_and_rows_beyond_the_declared_range_are_read():
    source, target = io.BytesIO(workbook(a=[["x"], [1], ["=1+1"], [3]])), io.BytesIO()
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v>2</v>").replace(b"<v />", b"<v>2</v>")
            new.writestr(name, part.replace(b'"A1:A4"', b'"A1:A2"'))
    assert read(target.getvalue()) == ll.Sample([1, 2, 3])


def test_size_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(rows.MAX_BYTES + 1)
    with pytest.raises(ll.DataError, match="100 MB"):
        ll.read_sample(tmp_path / "big.csv")
    with pytest.raises(ll.DataError, match="5,000,000 lines"):
        read("1\n" * (rows.MAX_LINES + 1))
    monkeypatch.setattr("likelab.data.reading.rows.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ll.DataError, match="unpacked workbook"):
        read(workbook(a=[[1]]))


def test_rows_beyond_those_that_set_the_layout():
    text = "x\n" + "1,234\n" * 2 * rows.HEAD
    assert read(text + "2,5\n") == ll.Sample([1.234, 2.5], counts=[2 * rows.HEAD, 1])
    with pytest.raises(ll.DataError, match=f"Line {2 * rows.HEAD + 2}"):
        read(text + "oops\n", decimal=",")


@given(
    units=st.lists(st.tuples(st.integers(1, 10**10), st.booleans()), min_size=1, max_size=8),
    digits=st.integers(0, 4),
    style=st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ", "]),
    delimiter=st.sampled_from([",", ";", "\t", None]),
)
def test_any_locale_is_read_rightly_or_questioned(units, digits, style, delimiter):
    marks = str.maketrans({".": style[0], ",": style[1:]})
    values = [number / 10**digits for number, _ in units]
    cells = [f"{value:,.{digits}f}".translate(marks) for value in values]
    flags = [flag for _, flag in units]
    if delimiter is None:
        lines = ["time", *(cell + "+" * flag for cell, flag in zip(cells, flags, strict=True))]
    else:
        pairs = zip(["time", *cells], ["censored", *flags], strict=True)
        lines = [f'"{cell}"{delimiter}{flag}' for cell, flag in pairs]
    expected, options = ll.Sample(values, censored=flags), {"value": 1}  # even if one is 9999
    assert read("\n".join(lines), decimal=style[0], **options) == expected
    if style == ",." and digits == 0 and max(values) < 1e6:
        return  # 1.234 with nothing to contradict it is taken as written
    try:
        assert read("\n".join(lines), **options) == expected
    except ll.DataError as error:
        assert "decimal=" in str(error)


@given(st.text('0123456789.,;+-e \t\n"x#(]', max_size=40) | st.binary(max_size=40))
def test_no_content_gives_any_other_error(content):
    try:
        assert read(content).n > 0
    except ll.DataError as error:
        assert str(error).startswith("Cannot read")


def test_gaps_between_classes_are_pointed_out():
    assert "true edges, such as 19.5" in account(read("age,count\n10-19,4\n20-29,7\n"))
