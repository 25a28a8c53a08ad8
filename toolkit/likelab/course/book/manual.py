"""Markdown written for the repository, adapted to the site."""

import os
import re
from pathlib import Path

_LINK = re.compile(r"(?<!!)\[([^\[\]]+)\]\(([^)#:\s]+)(#[^)\s]*)?\)")
_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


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

    def sections(table: re.Match[str]) -> str:
        rows = [row.strip("| ").split(" | ") for row in table[0].splitlines()]
        return "\n".join(_section(rows[0], row) for row in rows[2:])

    return _TABLE.sub(sections, text, count=1)


def _section(headings: list[str], cells: list[str]) -> str:
    name = cells[0].strip("`")
    facts = zip(headings[1:], cells[1:], strict=True)
    items = "".join(f"- **{head[0].upper()}{head[1:]}:** {fact}\n" for head, fact in facts)
    return f'## {name}\n\n{items}- <a href="{name}.csv" download>Download {name}.csv</a>\n'
