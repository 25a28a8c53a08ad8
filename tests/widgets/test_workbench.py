"""The workbench, without a browser and in JupyterLab."""

import datetime
import math

import nbformat
import pytest

from browser_support import browser, jupyter_server, page  # noqa: F401
from likelab.widgets.bench_live import LiveWorkbench, parse_options

AMBIGUOUS = b"hours;status\n10,5;1\n20;0\n29,5;1\n"  # 60 hours and two failures: a scale of 30


def upload(bench, name, content):
    details = {"type": "", "size": len(content), "last_modified": datetime.datetime.now()}
    bench.upload.value = ({"name": name, "content": memoryview(content), **details},)


def test_an_upload_does_not_inherit_the_options_of_an_example():
    bench = LiveWorkbench()
    bench.families["poisson"].value = True
    bench.example.value = "horse_kicks"
    assert "<td>0.61</td>" in bench.result.value  # 122 deaths in 200 corps-years
    upload(bench, "<i>.csv", AMBIGUOUS)
    assert (bench.options.value, bench.example.value) == ("", "none")
    assert "Cannot read &lt;i&gt;.csv. Does 1" in bench.result.value


def test_a_file_name_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench = LiveWorkbench()
    bench.path.value = "lost.csv"
    assert "There is no file lost.csv" in bench.result.value


@pytest.mark.parametrize("text", ["event=status", "1", "value=len('a')", "a=1)(b=2", "spell=1"])
def test_options_are_literals_only(text):
    with pytest.raises(ValueError, match="option"):
        parse_options(text)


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
        assert "failed or censored?" in bench.get_by_role("alert").inner_text()

        bench.get_by_role("button", name="Read it so").first.click()
        estimates = bench.locator(".estimates td")
        estimates.first.wait_for()
        assert estimates.all_inner_texts()[:3] == ["exponential", "scale", "30"]
        assert bench.locator("img").count() == 4
        with page.expect_download() as download:
            bench.get_by_text("Save this report").click()
        assert "Models for pumps.csv" in download.value.path().read_text(encoding="utf-8")

        # The server drops an upload of 11 MB. The workbench must outlive that, and read it by name.
        rows = (f"{hours};1;{'x' * 110_000}\n" for hours in range(1, 101))
        (tmp_path / "big.csv").write_text("hours;status;remark\n" + "".join(rows), encoding="utf-8")
        assert "10 MB" in bench.get_by_role("note").inner_text()
        with page.expect_websocket(lambda socket: "/channels" in socket.url):
            with page.expect_file_chooser() as chooser:
                bench.get_by_role("button", name="Your file").click()
            chooser.value.set_files(tmp_path / "big.csv")
        page.get_by_text("| Idle").wait_for()
        bench.get_by_label("File name").fill("big.csv")
        bench.get_by_label("File name").press("Enter")
        bench.get_by_text("Read 100 rows of big.csv").wait_for()
        assert estimates.all_inner_texts()[:3] == ["exponential", "scale", "50.5"]


def test_a_button_gives_each_reading_of_a_doubtful_file():
    bench = LiveWorkbench()
    bench.families["exponential"].value = True
    bench.options.value = "survival_at=5"
    upload(bench, "pumps.csv", b"hours,status\n3,1\n4,0\n5,1\n9,1")
    as_failed, _ = bench.readings.children
    as_failed.children[0].click()
    assert bench.options.value == 'survival_at=5, event="status"'
    assert "3 exact, 1 right-censored" in bench.result.value
    assert f"{math.exp(-5 / 7):.6g}" in bench.result.value
    assert not bench.readings.children
