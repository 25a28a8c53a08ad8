"""A student's first minutes: `likelab lab`, the start page, a slider, practice, a check."""

import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import likelab as ll
from browser_support import PATIENCE_SECONDS, chromium, jupyter_server, watch
from likelab.grading.key import AnswerKey

pytestmark = pytest.mark.release

ROOT = Path(__file__).resolve().parents[3]
LAB = (sys.executable, "-m", "likelab", "lab", "my work")
PATIENCE = PATIENCE_SECONDS * 1000
expect.set_options(timeout=PATIENCE)


def follow(page, link, title):
    """Open a notebook from the start page, and wait for its kernel."""
    page.get_by_role("tab", name="start.ipynb").click()
    page.locator(f".jp-RenderedMarkdown table a[href*='{link}']").click()
    heading = page.locator("h1", has_text=title)
    panel = page.locator(".jp-NotebookPanel", has=heading)
    expect(panel.locator(".jp-Toolbar-kernelName")).to_have_text("Python 3 (likelab)")
    expect(panel.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_attached()
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
    return panel


def run_all_cells(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()


def solve_after_a_slip(widget):
    first = widget.locator("small", has_text="ll.practice").inner_text()
    widget.get_by_label("Kind of problem").press("f")  # "Find the widest gap"
    expect(widget).not_to_contain_text(first)  # which may be of this kind too
    call = widget.locator("small", has_text="widest-gap").inner_text()
    answer = eval(call, {"ll": ll}).answer
    widget.get_by_placeholder("plus").fill(f"{answer['minus']:.3f}")
    widget.get_by_role("button", name="Check").click()
    expect(widget).to_contain_text("the gap on the other side")
    for name, value in answer.items():
        widget.get_by_placeholder(name).fill(f"{value:.3f}")
    widget.get_by_label("(c) Find the Kolmogorov-Smirnov statistic").press("Enter")
    expect(widget).to_contain_text("You have solved 1 of")
    expect(widget.locator("table math").first).to_be_visible()


def test_a_slider_works_slips_are_named_and_progress_reaches_the_start_page(tmp_path):
    exercise = AnswerKey(ROOT / "solutions" / "01-likelihood" / "exercises.py").exercises[0]
    mistake = exercise.wrong[0]
    # A kernel of the same name elsewhere on the machine must not be the one that starts.
    decoy = tmp_path / "elsewhere" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    (decoy / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "Other"}')
    settings = {"JUPYTER_PATH": str(tmp_path / "elsewhere")}

    with chromium() as browser, jupyter_server(tmp_path, LAB, settings) as server:
        page = browser.new_page(viewport={"width": 1100, "height": 800})
        page.set_default_timeout(PATIENCE)
        faults = watch(page)
        page.goto(server.url())
        expect(page.get_by_role("heading", name="Welcome to likelab")).to_be_visible()

        panel = follow(page, "01-likelihood/lesson.ipynb", "1. Likelihood")
        run_all_cells(page)
        widget = panel.locator(".likelab-widget").first
        picture = widget.locator("img.likelab-picture")
        before = picture.screenshot()
        for _ in range(5):
            widget.locator(".noUi-handle").press("ArrowRight")
        expect(widget).to_contain_text("-125.91")  # the log-likelihood at rate 0.01
        assert picture.screenshot() != before

        panel = follow(page, "01-likelihood/exercises.ipynb", "Exercises 1")
        panel.locator(".jp-CodeCell .cm-content", has_text="YOUR CODE").first.fill(mistake.code)
        run_all_cells(page)
        diagnosis = panel.locator(".likelab-check").first
        expect(diagnosis).to_contain_text(mistake.message.replace("`", ""))

        panel = follow(page, "05-distance-tests/practice.ipynb", "Practice: 5.")
        run_all_cells(page)
        solve_after_a_slip(panel.locator(".likelab-practice"))

        page.get_by_role("tab", name="start.ipynb").click()
        run_all_cells(page)
        row = page.locator("tr:visible", has_text="5. Distance tests")
        expect(row.locator("a[href*='practice.ipynb']")).to_contain_text("1 of")

        page.get_by_role("menuitem", name="Nbgrader", exact=True).click()
        expect(page.locator(".lm-Menu-item[data-type=command]:visible")).to_have_text(
            "Assignment List"
        )
        assert page.locator("[data-id*=nbgrader-create]").count() == 0
        assert page.get_by_text("Jupyter news").count() == 0
        assert faults.outside_requests == []
