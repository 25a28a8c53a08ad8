"""axe-core's WCAG 2.1 A and AA rules, on the parts of a page that are ours."""

from importlib.resources import files

_RUN = """async (node) => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
    const options = {runOnly, preload: false, resultTypes: ["violations"]};
    const {violations} = await axe.run(node, options);
    return violations.map((each) => `${each.id}: ${each.nodes[0].html.slice(0, 200)}`);
}"""


def violations(part):
    """``part`` is a Playwright locator of one element."""
    if not part.page.evaluate("'axe' in window"):
        part.page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text("utf-8"))
    return part.evaluate(_RUN)
