import inspect
import json

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image, ImageChops

import likelab
from likelab.course.book.execute import execute
from likelab.course.book.frames import static_html
from likelab.course.book.manual import data_sets_as_sections, relink
from likelab.course.book.notebooks import page_text
from likelab.paths import bundled
from likelab.widgets import Choice, Slider, Widget


@pytest.fixture
def widget():
    def draw(ax, slope, sign):
        ax.plot([0, 1], [0, sign * slope])
        return f"</script> {sign * slope}"

    return Widget(
        title="<b>A line</b>",
        alt='A "line" through the origin.',
        controls={
            "slope": Slider("Slope", [1, 2, 3], default=2),
            "sign": Choice("Sign", {"up": 1, "<down>": -1}, default=-1),
        },
        background=lambda ax: ax.set(xlim=(0, 1), ylim=(-3, 3)),
        draw=draw,
    )


def test_a_static_widget_shows_what_the_live_one_does(widget, tmp_path):
    html = BeautifulSoup(static_html(widget, tmp_path, "w"), "html.parser")
    frames = json.loads(html.script.string)
    assert [readout.split()[1] for _, readout in frames] == ["1", "-1", "2", "-2", "3", "-3"]
    assert len({picture for picture, _ in frames}) == 6
    assert html.select_one(".likelab-readout").text == "</script> -2"
    assert (html.p.text, html.img["alt"]) == (widget.title, widget.alt)
    with Image.open(tmp_path / html.img["src"]) as stored:
        error = ImageChops.difference(stored.convert("RGB"), widget.render().image)
    assert max(largest for _, largest in error.getextrema()) < 64


def test_only_a_change_of_code_runs_a_notebook_again(tmp_path, monkeypatch):
    monkeypatch.setattr("likelab.course.book.execute._library_digest", lambda: "unchanged")

    def output(prose, code):
        notebook = new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)])
        execute({"page": notebook}, tmp_path)
        return notebook.cells[1].outputs[0].text

    code = "import uuid; print(uuid.uuid4())"
    assert output("Some prose.", code) == output("Better prose.", code)
    with pytest.raises(ValueError, match=r"(?s)page did not run.*ZeroDivisionError"):
        output("Better prose.", "1 / 0")


def test_a_figure_needs_alt_text():
    cell = new_code_cell("plt.show()", outputs=[new_output("display_data", {"image/png": ""})])
    with pytest.raises(ValueError, match="A figure in lesson has no alt text"):
        page_text(new_notebook(cells=[cell]), "lesson")
    cell.metadata["alt"] = "A curve."
    page = nbformat.reads(page_text(new_notebook(cells=[cell]), "lesson"), 4)
    assert page.cells[0].metadata.mystnb.image.alt == "A curve."


def pointing_to(name):
    text = f"## Read the source\n\n$$x^2$$\n\nType `{name}??`."
    return new_notebook(cells=[new_markdown_cell(text, metadata={"tags": ["source"]})])


def test_a_lesson_shows_the_body_of_the_function_that_it_names_after_its_formula():
    text = nbformat.reads(page_text(pointing_to("ll.vuong_test"), "lesson"), 4).cells[0].source
    last_line = inspect.getsource(likelab.vuong_test).splitlines()[-1]
    parts = ["## Read", "likelab-source", "$$x^2$$", "def vuong_test(", last_line]
    assert sorted(parts, key=text.index) == parts
    assert ">>>" not in text
    with pytest.raises(ValueError, match=r"lesson points to `ll\.no_such_test"):
        page_text(pointing_to("ll.no_such_test"), "lesson")


def test_links_of_the_manual_lead_somewhere_in_the_site(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "run.py").touch()
    page = tmp_path / "docs" / "page.md"
    kept = "[here](page.md#top), [a slip](missing.md)"
    page.write_text(f"{kept}, [code](../run.py), [n\nn](../jupyter_book/notation.md)", "utf-8")
    assert relink(page, tmp_path) == f"{kept}, code, [n\nn](/notation)"


def test_every_data_set_has_a_section_and_a_download():
    folder = bundled("datasets")
    text = data_sets_as_sections((folder / "README.md").read_text(encoding="utf-8"))
    for path in folder.glob("*.csv"):
        assert f"## {path.stem}\n" in text and f'href="{path.name}"' in text
