"""Open a deck in Chromium and list what does not fit.

    python tests/support/slide_viewer.py OUT/01-likelihood.html

also writes sheets of six slides each, and the hand-out as a PDF, beside the deck.
"""

# ruff: noqa: E501
import io
import sys
from pathlib import Path

from PIL import Image

from browser_support import chromium, watch

SCREENS = ({"width": 1280, "height": 720}, {"width": 1024, "height": 768})
# Sizes are in the slide's own pixels, of which it has 1280 by 720.
FAULTS = """() => {
    const sheet = Reveal.getCurrentSlide().querySelector(".sheet");
    const frame = sheet.getBoundingClientRect(), scale = frame.width / 1280, found = new Set();
    if (frame.right > innerWidth + 1 || frame.bottom > innerHeight + 1) found.add("is off the screen");
    const look = () => {
        for (const each of sheet.querySelectorAll(":not(svg *, script, .number, mjx-assistive-mml, math, math *)")) {
            const box = each.getBoundingClientRect();
            if (!box.width) continue;
            const widget = each.closest(".likelab-widget")?.getBoundingClientRect();
            const bottom = Math.min(frame.bottom - 24 * scale, (widget?.bottom ?? Infinity) + 8);
            if (box.bottom > bottom || box.top < frame.top) found.add("is too tall");
            const isCut = each.matches("pre, .likelab-readout") && each.scrollWidth > each.clientWidth + 1;
            if (isCut || box.right > frame.right - 40 * scale) found.add("is too wide");
            const hasText = [...each.childNodes].some((node) => node.data?.trim());
            if (hasText && parseFloat(getComputedStyle(each).fontSize) < 24) found.add("has small text");
        }
    };
    look();
    for (const widget of sheet.querySelectorAll(".likelab-widget")) {
        const readout = widget.querySelector(".likelab-readout"), first = readout.textContent;
        const texts = JSON.parse(widget.querySelector("script").textContent).map((each) => each[1]);
        for (readout.textContent of texts.sort((a, b) => b.length - a.length).slice(0, 5)) look();
        readout.textContent = first;
    }
    if (sheet.querySelector("[data-mml-node=merror], [data-mml-node=mtext][fill=red]")) found.add("has bad TeX");
    if (/\\\\[a-z(\\[]|\\$/.test(sheet.innerText)) found.add("shows raw TeX");
    return [...found];
}"""


def open_deck(browser, path, screen=SCREENS[0]):
    page = browser.new_page(viewport=screen)
    faults = watch(page)
    page.goto(path.resolve().as_uri())
    page.evaluate("MathJax.startup.promise")
    page.wait_for_function("Reveal.isReady()")
    return page, faults


def problems(browser, path, pictures=None):
    """``pictures`` gains a screenshot of each slide, with all its steps shown."""
    page, faults = open_deck(browser, path)
    found = []
    for screen in SCREENS:
        page.set_viewport_size(screen)
        page.evaluate("Reveal.layout()")
        for index in range(page.evaluate("Reveal.getTotalSlides()")):
            page.evaluate(f"Reveal.slide({index}, 0, 99)")
            found += [f"slide {index + 1} {fault}" for fault in page.evaluate(FAULTS)]
            if pictures is not None and screen is SCREENS[0]:
                pictures.append(Image.open(io.BytesIO(page.screenshot(animations="disabled"))))
    if pictures is not None:
        page.pdf(path=path.with_suffix(".pdf"), format="A4")
    page.close()
    return [*dict.fromkeys(found), *faults.console_errors, *faults.outside_requests]


def preview(browser, path):
    pictures = []
    print(*(problems(browser, path, pictures) or ["No problems."]), sep="\n")
    for start in range(0, len(pictures), 6):
        sheet = Image.new("RGB", (2 * 810, 3 * 460), "grey")
        for i, picture in enumerate(pictures[start : start + 6]):
            sheet.paste(picture.resize((800, 450)), (i % 2 * 810 + 5, i // 2 * 460 + 5))
        sheet.save(name := path.with_name(f"{path.stem}-{start // 6 + 1}.png"))
        print(name)


if __name__ == "__main__":
    with chromium() as opened:
        for argument in sys.argv[1:]:
            preview(opened, Path(argument))
