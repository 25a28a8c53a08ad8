"""A lesson in JupyterLab, with a keyboard and as a screen reader meets it."""

import sys

import nbformat
import pytest
from playwright.sync_api import expect

from accessibility import violations
from browser_support import PATIENCE_SECONDS, chromium, jupyter_server

pytestmark = pytest.mark.release

CELLS = {
    "import likelab as ll\nfrom likelab import plots, widgets\n\nplots.use_style()": {},
    "ax = plots.density([1, 2, 4])": {"alt": 'Three "bars".'},
    "widgets.interval_explorer(0.005)": {},
    "ll.practice(1, 'exponential-fit')": {},
    "widgets.workbench()": {},
}


def test_controls_have_names_and_values_and_figures_have_their_text(tmp_path):
    cells = [nbformat.v4.new_code_cell(code, metadata=about) for code, about in CELLS.items()]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    path = tmp_path / "work" / "01-likelihood" / "lesson.ipynb"
    path.parent.mkdir(parents=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    lab = (sys.executable, "-m", "likelab", "lab", "work")
    with chromium() as browser, jupyter_server(tmp_path, lab) as server:
        page = browser.new_page(viewport={"width": 1200, "height": 3000})
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.goto(server.url("lab/tree/01-likelihood/lesson.ipynb"))
        page.get_by_role("tab", name="1: lesson.ipynb").wait_for()
        page.locator("#jp-main-statusbar", has_text="| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()

        page.get_by_role("img", name='Three "bars".').wait_for()
        slider = page.get_by_role("slider", name="Sample size n")
        slider.press("ArrowRight")
        expect(slider).to_have_attribute("aria-valuetext", "48")
        levels = page.get_by_role("group", name="Confidence level")
        page.keyboard.press("Tab")
        while not levels.locator(":focus").count():
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(levels.get_by_role("button", pressed=True)).to_have_text("90%")

        page.get_by_role("button", name="Your file").wait_for()
        expect(page.locator(".likelab-reminder:visible")).to_have_count(0)
        assert [v for part in page.locator(".jp-OutputArea").all() for v in violations(part)] == []

        # Jupyter's own limit on a widget's upload is 10 MB.
        (tmp_path / "large.csv").write_text("hours,note\n" + f"7,{'x' * 100_000}\n" * 120)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Your file").click()
        chooser.value.set_files(tmp_path / "large.csv")
        page.get_by_text("120 units").first.wait_for()
