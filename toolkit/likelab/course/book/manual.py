"""Markdown written for the repository, adapted to the site."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_LINK = re.compile(r"(?<!!)\[([^\[\]]+)\]\(([^)#:\s]+)(#[^)\s]*)?\)")
_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


def pages(root: Path) -> Iterator[tuple[str, str]]:
    """The path and text of each page of the manual, and of the one on the data sets."""
    for page in sorted(root.glob("docs/*.md")):
        yield f"docs/{page.name}", relink(page, root)
    yield "datasets/README.md", data_sets_as_sections(relink(root / "datasets" / "README.md", root))


def relink(page: Path, root: Path) -> str:
    """The page's text. Links to files that the repository has and the site lacks become text."""

    def replace(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(page.parent / link[2]))
        if target.parent == root / "jupyter_book" and target.suffix == ".md":
            return f"[{link[1]}](/{target.stem})"
        is_in_site = target.is_file() and {root / "docs", root / "datasets"} & {*target.parents}
        return link[1] if target.exists() and not is_in_site else link[0]

    return _LINK.sub(replace, page.read_text(encoding="utf-8"))


def data_sets_as_sections(text: str) -> str:
    """The table of data sets is too wide for a page: give each row a section and a download."""
    table = _TABLE.findall(text)[0]
    headings, _, *rows = (row.strip("| ").split(" | ") for row in table.splitlines())
    sections = []
    for row in rows:
        name, facts = row[0].strip("`"), zip(headings[1:], row[1:], strict=True)
        items = "".join(f"- **{head[0].upper()}{head[1:]}:** {fact}\n" for head, fact in facts)
        link = f'<a href="{name}.csv" download>Download {name}.csv</a>'
        sections.append(f"## {name}\n\n{items}- {link}\n")
    return text.replace(table, "\n".join(sections))
