"""Student notebooks made into pages: links, alt text, and nothing that needs a kernel."""

import re
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from likelab.course.book.execute import code_cells
from likelab.course.book.listings import add_listings
from likelab.widget_display import REMINDER, WIDGET_VIEW

_LONGEST_ROW = 90
_PREVIEW = "This preview of the book shows the lesson without its results."


def add_banner(notebook: NotebookNode, page: str, *, is_preview: bool) -> None:
    """Put under the title a button that opens the notebook live, and a link to its file."""
    kind = page.rpartition("/")[2]
    action = "Run this lesson" if kind == "lesson" else "Do these exercises"
    banner = (
        f':::{{container}} likelab-banner\n<a class="likelab-live" href="{_live(page)}">{action}'
        f' in your browser</a> <a href="{kind}.ipynb" download>Download this notebook</a>'
        f" · [Other ways to run it](/docs/install.md)\n\n{_PREVIEW if is_preview else ''}\n:::"
    )
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (title := re.search(r"^# .*", cell.source, re.M)):
            head, rest = cell.source[: title.end()], cell.source[title.end() :]
            cell.source = f"{head}\n\n{banner}\n{rest}"
            return
    raise ValueError(f"{page}.ipynb has no title. Begin it with a Markdown line '# Title'.")


def page_text(notebook: NotebookNode, name: str) -> str:
    """The notebook as the file that Jupyter Book reads."""
    add_listings(notebook, name)
    for cell in code_cells(notebook):
        cell.execution_count = None
        cell.outputs = [
            o for o in cell.outputs if REMINDER not in o.get("data", {}).get("text/html", "")
        ]
        for output in cell.outputs:
            if WIDGET_VIEW in output.get("data", {}):
                output.data = _without_kernel(output.data, name)
        if any(kind.startswith("image/") for o in cell.outputs for kind in o.get("data", {})):
            _describe_figure(cell, name)
        # Long printed lines are sentences, which should wrap. Short ones may be columns.
        lines = (line for output in cell.outputs for line in output.get("text", "").splitlines())
        if any(len(line) > _LONGEST_ROW for line in lines):
            cell.metadata["tags"] = [*cell.metadata.get("tags", []), "wrap-output"]
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    return nbformat.writes(notebook)


def _live(page: str) -> str:
    """The address, from a lesson's page, that opens this notebook in JupyterLite."""
    return f"../../live/lab/index.html?path={quote(page.removeprefix('lessons/'))}.ipynb"


def _without_kernel(data: NotebookNode, page: str) -> dict[str, str]:
    link = "run the notebook"
    if page.startswith("lessons/"):
        link = f'<a href="{_live(page)}">run this lesson in your browser</a>'
    note = f'<p class="likelab-note">This is a still copy. To use it, {link}.</p>'
    return {"text/html": note + data.get("text/html", "")}


def _describe_figure(cell: NotebookNode, name: str) -> None:
    if not cell.metadata.get("alt"):
        raise ValueError(
            f'A figure in {name} has no alt text. Add alt="..." to the header of this cell:\n'
            f"{cell.source}"
        )
    cell.metadata["mystnb"] = {"image": {"alt": cell.metadata["alt"]}}
