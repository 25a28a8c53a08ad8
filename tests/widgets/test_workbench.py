"""The workbench, without a browser and in JupyterLab."""

import datetime
from types import SimpleNamespace

import nbformat
import pytest

from browser_support import browser, jupyter_server, page  # noqa: F401
from likelab.widgets.workbench_live import LiveWorkbench, parse_options

AMBIGUOUS = b"hours;status\n10,5;1\n20;0\n29,5;1\n"  # 60 hours and two failures: a scale of 30


def upload(bench, name, content):
    details = {"type": "", "size": len(content), "last_modified": datetime.datetime.now()}
    bench.upload.value = ({"name": name, "content": memoryview(content), **details},)


def test_an_upload_does_not_inherit_the_options_of_an_example():
    bench = LiveWorkbench()
    bench.families["poisson"].value = True
    bench.example.value = "horse_kicks"
    assert "The mean is about 0.61" in bench.result.value  # 122 deaths in 200 corps-years
    upload(bench, "<i>.csv", AMBIGUOUS)
    assert (bench.options.value, bench.example.value) == ("", "none")
    assert "&lt;i&gt;.csv: " in bench.result.value


def test_each_file_starts_afresh(tmp_path):
    bench, file = LiveWorkbench(), tmp_path / "b.csv"
    file.write_bytes(AMBIGUOUS)
    bench.options.value = 'censored="status", resamples=19'
    bench.families["exponential"].value = True
    bench.path.value = str(tmp_path / "mistyped.csv")
    upload(bench, "a.csv", AMBIGUOUS)
    assert "1 exact, 2 right-censored" in bench.result.value
    bench.path.value = str(file)
    assert (bench.options.value, bench.families["exponential"].value) == ("", False)
    assert len(bench.readings.children) >= 2


def test_an_upload_of_ipywidgets_7():
    bench = LiveWorkbench()
    bench.upload = SimpleNamespace(value={"a.csv": {"metadata": {}, "content": AMBIGUOUS}})
    bench._take_upload(None)
    assert "a.csv: " in bench.result.value
    assert bench.readings.children


def test_a_file_name_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench = LiveWorkbench()
    bench.path.value = "lost.csv"
    assert "There is no file lost.csv" in bench.result.value


@pytest.mark.parametrize("text", ["event=status", "1", "value=len('a')", "a=1)(b=2", "spell=1"])
def test_options_are_literals_only(text):
    with pytest.raises(ValueError, match="option"):
        parse_options(text)


@pytest.mark.release
def test_a_real_upload_in_jupyterlab(page, tmp_path):  # noqa: F811
    cell = nbformat.v4.new_code_cell("from likelab import widgets\nwidgets.workbench()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "a.ipynb")
    (tmp_path / "pumps.csv").write_bytes(AMBIGUOUS)
    with jupyter_server(tmp_path) as server:
        page.goto(server.url("lab/tree/a.ipynb"))
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Shift+Enter")
        bench = page.locator(".likelab-workbench")
        bench.get_by_label("exponential", exact=True).check()
        with page.expect_file_chooser() as chooser:
            bench.get_by_role("button", name="Your file").click()
        chooser.value.set_files(tmp_path / "pumps.csv")
        assert "'status'" in bench.get_by_role("alert").inner_text()

        reading = bench.locator(".widget-hbox", has_text='event="status"')
        reading.get_by_role("button", name="Read it so").click()
        bench.get_by_text("Half fail by about 21 hours").wait_for()  # 30 log 2
        assert bench.locator("img").count() == 1
        with page.expect_download() as download:
            bench.get_by_text("Save this report").click()
        assert "Analysis of pumps.csv" in download.value.path().read_text(encoding="utf-8")

        # The server drops an upload of 11 MB. The workbench must outlive that, and read it by name.
        rows = (f"{hours};1;{'x' * 110_000}\n" for hours in range(1, 101))
        (tmp_path / "big.csv").write_text("hours;failed;remark\n" + "".join(rows), encoding="utf-8")
        assert "10 MB" in bench.get_by_role("note").first.inner_text()
        with page.expect_websocket(lambda socket: "/channels" in socket.url):
            with page.expect_file_chooser() as chooser:
                bench.get_by_role("button", name="Your file").click()
            chooser.value.set_files(tmp_path / "big.csv")
        page.get_by_text("| Idle").wait_for()
        bench.get_by_label("File name").fill("big.csv")
        bench.get_by_label("File name").press("Enter")
        bench.get_by_text("Read 100 rows of big.csv").wait_for()
        assert bench.get_by_label("Options").input_value() == ""

        (tmp_path / "big.csv").write_text("hours\n" + "\n".join(map(str, range(1, 51))))
        bench.get_by_label("File name").press("Enter")
        bench.get_by_text("Read 50 rows of big.csv").wait_for()


def test_a_button_gives_each_reading_of_a_doubtful_file():
    bench = LiveWorkbench()
    bench.families["exponential"].value = True
    bench.options.value = "survival_at=5"
    upload(bench, "pumps.csv", b"hours,status\n3,1\n4,0\n5,1\n9,1")
    (as_failed,) = (r for r in bench.readings.children if "event=" in r.children[1].value)
    as_failed.children[0].click()
    assert bench.options.value == 'survival_at=5, event="status"'
    assert "3 exact, 1 right-censored" in bench.result.value
    assert "About 49% " in bench.result.value  # exp(-5 / 7)
    assert "in the same way, give event=&quot;status&quot;<" in bench.result.value
    assert not bench.readings.children


def test_it_says_that_it_is_working_and_does_each_job_once(tmp_path):
    bench, file, shown = LiveWorkbench(), tmp_path / "a.csv", []
    file.write_text("hours\n3\n4\n5\n9\n")
    bench.families["exponential"].value = True
    bench.result.observe(lambda change: shown.append("<progress" in change["new"]), "value")
    bench.path.value = str(file)
    bench.path._handle_custom_msg({"event": "submit"}, [])
    assert shown == [True, False]
    file.write_text("hours\n3\n4\n5\n9\n12\n")
    bench.path._handle_custom_msg({"event": "submit"}, [])
    assert "Read 5 rows" in bench.result.value
