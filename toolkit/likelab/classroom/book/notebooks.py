"""Student notebooks made into pages: download links, alt text, and nothing that needs a kernel."""

import re

import nbformat
from nbformat import NotebookNode

from likelab.classroom.book.execute import code_cells
from likelab.classroom.book.listings import add_listings

_LIVE_WIDGET = "application/vnd.jupyter.widget-view+json"
_NEEDS_KERNEL = (
    '<p class="likelab-note">This tool needs a running notebook. '
    "Open the lesson in JupyterLab to use it.</p>"
)
_LONGEST_ROW = 90
NOT_RUN = "This preview of the book shows the lesson without its results."
DO_IN_JUPYTER = "Work the exercises in JupyterLab, where each `check` cell tests your answer."


def add_banner(notebook: NotebookNode, filename: str, remark: str = "") -> None:
    """Put a link to the notebook's file under its title."""
    banner = (
        f':::{{container}} likelab-banner\n<a href="{filename}" download>Download this notebook</a>'
        f" · [How to run it](/docs/install.md)\n\n{remark}\n:::"
    )
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (title := re.search(r"^# .*", cell.source, re.M)):
            head, rest = cell.source[: title.end()], cell.source[title.end() :]
            cell.source = f"{head}\n\n{banner}\n{rest}"
            return
    raise ValueError(f"{filename} has no title. Begin it with a Markdown line '# Title'.")


def page_text(notebook: NotebookNode, name: str) -> str:
    """The notebook as the file that Jupyter Book reads."""
    add_listings(notebook, name)
    for cell in code_cells(notebook):
        cell.execution_count = None
        for output in cell.outputs:
            if _LIVE_WIDGET in output.get("data", {}):
                output.data = _without_kernel(output.data)
        if any(kind.startswith("image/") for o in cell.outputs for kind in o.get("data", {})):
            _describe_figure(cell, name)
        if _prints_prose(cell):
            cell.metadata["tags"] = [*cell.metadata.get("tags", []), "wrap-output"]
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    return nbformat.writes(notebook)


def _prints_prose(cell: NotebookNode) -> bool:
    """Long printed lines are sentences, which should wrap. Short ones may be columns."""
    lines = (line for output in cell.outputs for line in output.get("text", "").splitlines())
    return any(len(line) > _LONGEST_ROW for line in lines)


def _without_kernel(data: NotebookNode) -> dict[str, str]:
    return {"text/html": _NEEDS_KERNEL + data.get("text/html", "")}


def _describe_figure(cell: NotebookNode, name: str) -> None:
    if not cell.metadata.get("alt"):
        raise ValueError(
            f'A figure in {name} has no alt text. Add alt="..." to the header of this cell:\n'
            f"{cell.source}"
        )
    cell.metadata["mystnb"] = {"image": {"alt": cell.metadata["alt"]}}
