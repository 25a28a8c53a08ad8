"""The slides of a lecturer's own lesson, and the form of ours. The book's tests open ours."""

import re

import pytest
from playwright.sync_api import expect

from browser_support import chromium
from grading_support import likelab, write
from likelab.course.slides.deck import read_slides
from likelab.paths import checkout
from slide_viewer import open_deck, problems

DECKS = sorted(checkout().glob("solutions/*/slides.md"))
DECIMAL = r"(?<![\w.])\d[\d,]*\.\d+"
MORE = r"""
---

## <script>alert(1)</script> and <b>text</b>

@{fit.mean * 100:,.0f}, $x = @{-fit.mean * 100:,.0f}$, $@{1 / fit.mean:.1e}$, `@code` and a@b.

![](explorer)
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    assert likelab("new", folder, "--lesson", "pumps") == 0
    write(folder / "syllabus.toml", 'title = "<i>Pumps</i>"\nlessons = ["pumps"]')
    write(folder / "pumps" / "data" / "pumps.csv", "hours,failed\n500,1\n700,1\n800,0\n")
    return folder


def build(own, text, out):
    write(own / "pumps" / "slides.md", text)
    return likelab("slides", out, "--solutions", own)


def test_a_deck_works_from_the_disk_and_takes_its_numbers_from_the_lesson(own, tmp_path):
    starter = checkout() / "toolkit/likelab/course/authoring/starter/slides.md"
    crowded = "\n---\n## Too much\n" + "- a line\n" * 14
    assert build(own, starter.read_text(encoding="utf-8") + MORE + crowded, tmp_path) == 0
    source = (tmp_path / "pumps.html").read_text(encoding="utf-8")
    assert r"100,000, <span" in source and r"x = -100{,}000" in source
    assert r"1.0\times10^{-3}" in source and "<code>@code</code> and a@b" in source
    with chromium() as browser:
        assert problems(browser, tmp_path / "pumps.html") == ["slide 6 is too tall"]
        page, _ = open_deck(browser, tmp_path / "pumps.html")
        shown = page.locator("section.present")
        expect(shown).to_contain_text("<i>Pumps</i>")
        page.keyboard.press("PageDown")
        page.keyboard.press("PageDown")
        shown.get_by_role("slider", name="Mean life").press("ArrowRight")
        expect(shown).to_contain_text("The log-likelihood is -16.98")  # -2 log 400 - 2000/400
        page.keyboard.press("PageDown")
        expect(shown.get_by_text("1000 hours")).to_be_hidden()
        page.keyboard.press("PageDown")
        expect(shown.get_by_text("1000 hours")).to_be_visible()
        page.keyboard.press("PageDown")
        expect(shown.locator("h2")).to_have_text("<script>alert(1)</script> and <b>text</b>")
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 3


@pytest.mark.parametrize(
    ("slide", "cause"),
    [
        ("![](explorr)", "no cell or picture file named 'explorr'. Its named cells are: explorer"),
        ("The mean is @meen.", "@meen raised NameError"),
        ("$@{fit.params['rat']}$", "raised KeyError"),
        ("See ![](explorer) here.", "needs a line to itself"),
    ],
)
def test_a_bad_name_is_an_error(own, tmp_path, capsys, slide, cause):
    assert build(own, f"# Title\n\n---\n\n{slide}\n", tmp_path / "out") == 2
    message = capsys.readouterr().err
    assert "slides.md, in the slide at line 5" in message and cause in message
    assert not (tmp_path / "out").exists()


def test_a_file_that_is_not_a_deck_is_kept(own, tmp_path):
    write(tmp_path / "pumps.html", "mine")
    assert build(own, "# Title", tmp_path) == 2
    assert (tmp_path / "pumps.html").read_text() == "mine"


@pytest.mark.parametrize("path", DECKS, ids=lambda path: path.parent.name)
def test_our_decks_are_lectures_of_fifty_minutes_with_votes(path):
    slides = read_slides(path)
    starts = [i for i, slide in enumerate(slides) if slide.is_title]
    assert starts[0] == 0 and len(starts) <= 2
    assert [slide.place for slide in slides if not (slide.minutes and slide.notes)] == []
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        lecture = slides[start:end]
        assert 20 <= len(lecture) <= 32
        assert 47 <= sum(slide.minutes for slide in lecture) <= 50
        votes = [slide for slide in lecture if slide.is_vote]
        assert len(votes) >= 3
        assert all(len(re.findall(r"^\d\. ", vote.steps[0], re.M)) >= 3 for vote in votes)
        assert all(len(vote.steps) == 1 for vote in votes), "the answer needs a slide of its own"

    # A decimal is either taken from the lesson's variables or stands in the lesson itself.
    typed = re.sub(r"@\{[^}]*\}|Notes \(.*? min\)", "", path.read_text(encoding="utf-8"))
    lesson = path.with_name("lesson.py").read_text(encoding="utf-8")
    assert set(re.findall(DECIMAL, typed)) <= set(re.findall(DECIMAL, lesson))
