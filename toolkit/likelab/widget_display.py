"""Show an ipywidget in any notebook, with a still copy for viewers that cannot run it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
REMINDER = "likelab-reminder"


def show_widget(box: Any, still: Mapping[str, str]) -> None:
    """``still`` is by MIME type. A reminder goes above the box, which hides it while it lives."""
    import ipywidgets
    from IPython.display import display

    name = f"run-{box.model_id}"
    script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    advice = "To use this, run the cells down to here: choose Run, then Run All Cells."
    reminder = f'<p class="{REMINDER} {name}">{advice}</p><script>{script}</script>'
    display({"text/html": reminder}, raw=True)
    hiding = ipywidgets.HTML(f"<style>.{name} {{display: none}}</style>")
    hiding.layout.display = "none"
    box.children = (*box.children, hiding)
    # Spelled out, since Colab's ipywidgets 7 has no method that gives it.
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    display({WIDGET_VIEW: view, **still}, raw=True)
