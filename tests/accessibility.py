"""axe-core's WCAG 2.1 A and AA rules, on the parts of a page that are ours."""

from importlib.resources import files

_RUN = """(node) => axe.run(node, {runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]})
    .then(({violations}) => violations.map((v) => `${v.id}: ${v.nodes[0].html.slice(0, 200)}`))"""


def violations(part):
    """``part`` is a Playwright locator of one element."""
    if not part.page.evaluate("'axe' in window"):
        part.page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text("utf-8"))
    return part.evaluate(_RUN)
