"""The source of the function that a lesson points to, set beside the lesson's formula."""

import ast
import inspect
import pkgutil
import re
import textwrap

from nbformat import NotebookNode

TAG = "source"
_POINTER = re.compile(r"`([\w.]+)\?\?`")


def add_listings(notebook: NotebookNode, page: str) -> None:
    """Frame each cell tagged ``source``, with every function that it names as ```name??```."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and TAG in cell.metadata.get("tags", ()):
            names = dict.fromkeys(_POINTER.findall(cell.source))
            if not names:
                raise ValueError(f"A cell of {page} is tagged {TAG}, and names no `function??`.")
            # A heading cannot stand inside a frame.
            start = max((m.end() for m in re.finditer(r"^#+ .*", cell.source, re.M)), default=0)
            listings = "\n".join(_listing(name, page) for name in names)
            cell.source = (
                f"{cell.source[:start]}\n\n::::::{{container}} likelab-source\n"
                f"{cell.source[start:]}\n\n{listings}\n::::::"
            )


def _listing(name: str, page: str) -> str:
    try:
        member = pkgutil.resolve_name(re.sub(r"^ll\.", "likelab.", name))
        member = getattr(member, "fget", member)
        source = without_docstring(textwrap.dedent(inspect.getsource(member)))
    except (AttributeError, ImportError, TypeError) as error:
        raise ValueError(f"{page} points to `{name}??`, which has no source: {error}") from None
    file = member.__module__.replace(".", "/")
    return f"````{{code-block}} python\n:caption: '`{file}.py`'\n\n{source}````\n"


def without_docstring(source: str) -> str:
    """The docstring is on the API page, and here would push the formula off the screen."""
    definition = ast.parse(source).body[0]
    lines = source.splitlines(keepends=True)
    if isinstance(definition, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(definition):
        docstring = definition.body[0]
        del lines[docstring.lineno - 1 : docstring.end_lineno]
    return "".join(lines)
