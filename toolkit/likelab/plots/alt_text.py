"""Give a cell's figures the alt text in its metadata, which JupyterLab sends but does not show."""

import functools
from html import escape
from typing import Any

from matplotlib.figure import Figure


@functools.cache
def describe_figures(shell: Any) -> None:
    """From the next cell on, the figures of a cell that has ``alt`` are shown as HTML with it."""
    from IPython.core.pylabtools import print_figure
    from IPython.display import display

    formatters = shell.display_formatter

    def show(figure: Figure, alt: str) -> None:
        png = print_figure(figure, "png", base64=True)
        html = f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}">'
        display({"text/html": html, "image/png": png, "text/plain": alt}, raw=True)

    def before_cell(*_: object) -> None:
        formatters.ipython_display_formatter.pop(Figure, None)
        request = shell.kernel.get_parent() or {}
        if isinstance(alt := (request.get("metadata") or {}).get("alt"), str):
            formatters.ipython_display_formatter.for_type(Figure, functools.partial(show, alt=alt))

    if hasattr(getattr(shell, "kernel", None), "get_parent"):
        shell.events.register("pre_run_cell", before_cell)
