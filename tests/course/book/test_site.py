"""The whole book, built by its command and read in Chromium."""

import contextlib
import itertools
import os
import re
import sqlite3
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

import likelab
from accessibility import violations
from browser_support import chromium, watch
from likelab.course.book.api import public_names
from likelab.grading.key import AnswerKey
from live_support import serving
from slide_viewer import problems

pytestmark = pytest.mark.release

ROOT = Path(__file__).resolve().parents[3]
LESSONS = sorted(path.parent.name for path in ROOT.glob("solutions/*/lesson.py"))
RAW_TEX = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$[^$\n]+\$|[_^]\{")
PROSE = """() => {
    const article = document.body.cloneNode(true);
    article.querySelectorAll("pre, code, script, style, mjx-container").forEach((e) => e.remove());
    return article.textContent;
}"""
# MathJax reports bad syntax as an error node, and sets an unknown command in red.
BAD_MATH = "[data-mml-node=merror], [data-mml-node=mtext][fill=red]"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Set LIKELAB_SITE to test a site that is already built."""
    if "LIKELAB_SITE" in os.environ:
        return Path(os.environ["LIKELAB_SITE"]).resolve()
    # pytest's workers share one build: the first to come holds this database's lock meanwhile.
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    out, errors = shared / "served" / "course", shared / "book-errors.txt"
    with contextlib.closing(sqlite3.connect(shared / "book-lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not errors.exists():
            command = [sys.executable, "-m", "likelab", "book", out]
            errors.write_bytes(subprocess.run(command, stderr=subprocess.PIPE).stderr)
    assert out.is_dir(), errors.read_text(encoding="utf-8", errors="replace")
    return out


@pytest.fixture(scope="module")
def pages(site):
    others = (site / "_static", site / "live")
    paths = (p for p in sorted(site.rglob("*.html")) if not any(map(p.is_relative_to, others)))
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}


@contextlib.contextmanager
def reading(site):
    """A phone's page, and the address of the site."""
    with serving(site) as host, chromium() as browser:
        yield browser.new_page(viewport={"width": 375, "height": 740}), host.address


def test_the_site_is_whole_and_small(site, pages):
    assert len(LESSONS) >= 12
    for lesson in LESSONS:
        page = pages[site / "lessons" / lesson / "lesson.html"]
        assert len(page.select(".likelab-widget")) >= 2, lesson
        assert page.select("img[src*=_images]"), lesson
    assert all(site / "docs" / f"{path.stem}.html" in pages for path in ROOT.glob("docs/*.md"))
    anchors = {tag["id"] for page in pages.values() for tag in page.select("dt[id]")}
    assert {f"likelab.{name}" for name in public_names(likelab)} <= anchors
    files = [path for path in site.rglob("*") if not path.is_relative_to(site / "live")]
    assert sum(path.stat().st_size for path in files if path.is_file()) < 50e6


def test_by_default_the_live_pages_load_the_pinned_official_pyodide(site):
    official = "https://cdn.jsdelivr.net/pyodide/v0.27.7/full/"
    assert f'"runtime": "{official}"' in (site / "live" / "python.js").read_text(encoding="utf-8")
    assert not (site / "live" / "pyodide").exists()


def test_each_notebook_has_a_button_that_opens_it_live(site, pages):
    for lesson, name in itertools.product(LESSONS, ("lesson", "exercises")):
        button = pages[site / "lessons" / lesson / f"{name}.html"].select_one("a.likelab-live")
        assert button["href"] == f"../../live/lab/index.html?path={lesson}/{name}.ipynb"


def squeezed(text):
    """Without what JSON or a formatter would change."""
    return re.sub(r'\\n|[\s\\",]', "", text)


def test_the_site_holds_no_solution_and_no_hidden_input(site, pages):
    texts = [page.get_text() for page in pages.values()]
    for path in site.rglob("*"):
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                texts += [archive.read(n).decode(errors="ignore") for n in archive.namelist()]
        elif path.suffix in (".ipynb", ".py"):
            texts.append(path.read_text(encoding="utf-8"))
    published = squeezed("".join(texts))
    for lesson in LESSONS:
        for exercise in AnswerKey(ROOT / "solutions" / lesson / "exercises.py").exercises:
            secrets = filter(None, [exercise.reference, exercise.inputs.get("hidden")])
            assert not [each for each in secrets if squeezed(each) in published], exercise.id


def test_downloads_are_the_students_notebooks(site):
    with zipfile.ZipFile(site / "likelab-lessons.zip") as archive:
        for lesson, name in itertools.product(LESSONS, ("lesson.ipynb", "exercises.ipynb")):
            expected = (ROOT / "lessons" / lesson / name).read_bytes()
            assert (site / "lessons" / lesson / name).read_bytes() == expected
            assert (site / "live" / "files" / lesson / name).read_bytes() == expected
            assert archive.read(f"likelab-lessons/{lesson}/{name}") == expected


def test_exercises_come_without_solutions(site, pages):
    for lesson in LESSONS:
        page = pages[site / "lessons" / lesson / "exercises.html"]
        text = page.get_text()
        exercises = AnswerKey(ROOT / "solutions" / lesson / "exercises.py").exercises
        assert text.count("YOUR CODE HERE") >= len(exercises)
        assert "BEGIN SOLUTION" not in text and "declare." not in text
        assert not page.select(".cell_output")


def test_no_link_is_broken_and_every_figure_has_alt_text(site, pages):
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    faults = []
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag.get("src") or "")
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            has_anchor = not link.fragment or unquote(link.fragment) in anchors.get(target, ())
            if not link.scheme and not (target.is_file() and has_anchor):
                faults.append(f"{path.relative_to(site)}: broken link {link.geturl()}")
        for image in page.select("article img"):
            if len(image.get("alt", "").split()) < 4:
                faults.append(f"{path.relative_to(site)}: no alt text for {image['src']}")
        for frames in page.select(".likelab-widget script"):
            names = set(re.findall(r"frames/\w+\.webp", frames.string))
            faults += [f"{path}: no {name}" for name in names if not (path.parent / name).is_file()]
    assert not faults, "\n".join(faults)


def changes_its_picture(page, control, widget):
    """Walk the control by keyboard. Pictures are named by their content."""
    picture = widget.locator("img")
    before = picture.get_attribute("src")
    control.locator("input[type=range], input:checked").focus()
    steps = ["ArrowRight"] * control.locator("input").count()
    is_slider = control.locator("input[type=range]").count()
    for key in ["End", "Home", "PageUp"] if is_slider else steps:
        page.keyboard.press(key)
        page.wait_for_selector(".likelab-widget[aria-busy=true]", state="detached")
        if picture.get_attribute("src") != before:
            return picture.evaluate("image => image.decode().then(() => image.naturalWidth > 0)")
    return False


def faults_on(page):
    if page.locator(".math").count():
        page.evaluate("() => MathJax.startup.promise")
    yield from (f"raw TeX {found}" for found in RAW_TEX.findall(page.evaluate(PROSE)))
    if page.locator(BAD_MATH).count():
        yield "a formula did not render"
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        yield "wider than a phone"
    for widget in page.locator(".likelab-widget").all():
        idle = widget.locator(".likelab-control").all()[::-1]
        for _ in range(2):  # A control may matter only after another has moved.
            idle = [each for each in idle if not changes_its_picture(page, each, widget)]
        if idle:
            yield f"a control of {widget.locator('p').first.inner_text()!r} does nothing"


def test_every_page_works_in_chromium(site, pages):
    found = []
    with reading(site) as (page, address):
        faults = watch(page)
        for name in (path.relative_to(site).as_posix() for path in pages):
            page.goto(f"{address}/{name}")
            found += [f"{name}: {fault}" for fault in faults_on(page)]
            if name.endswith("/lesson.html"):
                found += [f"{name}: {each}" for each in violations(page.locator("article").first)]
    found += faults.console_errors + faults.outside_requests
    assert not found, "\n".join(found)


def test_a_reading_page_fetches_frames_only_when_wanted_and_nothing_live(site):
    with reading(site) as (page, address):
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(f"{address}/lessons/{LESSONS[0]}/lesson.html", wait_until="networkidle")
        assert sum("/frames/" in url for url in requests) <= page.locator(".likelab-widget").count()
        assert not [url for url in requests if "/live/" in url]


@pytest.mark.parametrize(
    ("query", "lesson"),
    [("censoring", "08"), ("e-value", "11"), ("E-values", "11"), ("Newton-Raphson", "02")],
)
def test_search_finds_a_lesson_and_shows_no_tex(site, query, lesson):
    with reading(site) as (page, address):
        page.goto(f"{address}/search.html?q={query}", wait_until="networkidle")
        page.wait_for_selector(f"#search-results a[href*='lessons/{lesson}-'] ~ .context")
        if lesson == "11":  # Every lesson has the word "value".
            assert not page.locator("#search-results a[href*='lessons/01-']").count()
            assert "lessons/11-" in page.locator("#search-results a").first.get_attribute("href")
        links = page.locator("#search-results a[href*='docs/']").all()
        assert len({urlsplit(link.get_attribute("href")).path for link in links}) == len(links)
        assert RAW_TEX.findall(page.inner_text("#search-results")) == []


def test_a_phone_can_open_the_contents(site):
    with reading(site) as (page, address):
        page.goto(f"{address}/notation.html")
        page.locator(".primary-toggle:visible").click()
        page.locator(f"a[href='lessons/{LESSONS[0]}/lesson.html']:visible").click()
        page.wait_for_url(f"**/{LESSONS[0]}/lesson.html")


def test_every_deck_fits_both_screens_and_needs_no_network(site, tmp_path):
    """Here, because the book's build has already run the lessons."""
    subprocess.run([sys.executable, "-m", "likelab", "slides", tmp_path], check=True)
    assert sorted(path.stem for path in tmp_path.iterdir()) == LESSONS
    with chromium() as browser:
        found = {lesson: problems(browser, tmp_path / f"{lesson}.html") for lesson in LESSONS}
    assert {lesson: faults for lesson, faults in found.items() if faults} == {}
