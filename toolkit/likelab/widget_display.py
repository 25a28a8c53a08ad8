"""Show an ipywidget in any notebook, with a still copy for viewers that cannot run it."""

from collections.abc import Mapping
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def show_widget(widget: Any, still: Mapping[str, str]) -> None:
    """``still`` is by MIME type. The view is spelled out, since Colab's ipywidgets 7 hides it."""
    from IPython.display import display

    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display({WIDGET_VIEW: view, **still}, raw=True)
