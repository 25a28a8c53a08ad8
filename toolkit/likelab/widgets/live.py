"""A widget in a running notebook: ipywidgets controls around one image that is replaced."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING

import ipywidgets

from likelab.widget_display import show_widget
from likelab.widgets.controls import Control, Slider
from likelab.widgets.stage import Frame

if TYPE_CHECKING:
    from likelab.widgets.mechanism import Widget


class LiveView:
    """The ipywidgets of one widget: a ``box`` of ``inputs``, a ``picture`` and a ``readout``."""

    def __init__(self, widget: Widget) -> None:
        self._widget = widget
        letters = max(len(control.label) for control in widget.controls.values())
        self.inputs = {name: _input(each, letters) for name, each in widget.controls.items()}
        self.first = first = widget.render()
        self.picture = ipywidgets.HTML(_picture(first, widget.alt), layout={"margin": "4px 0"})
        self.readout = ipywidgets.HTML(_paragraph(first.readout)).add_class("likelab-readout")
        self._progress = ipywidgets.Output()  # a bar would otherwise go to Jupyter's log
        title = ipywidgets.HTML(f"<strong>{escape(widget.title)}</strong>")
        parts = [title, *self.inputs.values(), self.picture, self.readout, self._progress]
        self.box = ipywidgets.VBox(parts, layout={"max_width": f"{first.image.width}px"})
        self.box.add_class("likelab-widget")
        for each in self.inputs.values():
            each.observe(self._redraw, "index")

    def _redraw(self, _change: object) -> None:
        controls = self._widget.controls
        values = {name: controls[name].values[each.index] for name, each in self.inputs.items()}
        with self._progress:
            try:
                frame = self._widget.render(values)
            except Exception as error:  # a stale picture must not stay
                self.picture.layout.visibility = "hidden"
                self.readout.value = _paragraph(f"This position cannot be drawn: {error}")
                return
        self.picture.layout.visibility = None
        self.picture.value = _picture(frame, self._widget.alt)
        self.readout.value = _paragraph(frame.readout)


def show(widget: Widget) -> None:
    """Display the widget, with its first picture for viewers that cannot run widgets."""
    view = LiveView(widget)
    picture = b64encode(view.first.png()).decode("ascii")
    show_widget(view.box, {"image/png": picture, "text/plain": f"{widget.title}\n{widget.alt}"})


def _input(control: Control, letters: int) -> ipywidgets.DOMWidget:
    options = {
        "options": control.texts,
        "index": control.index(control.default),
        "description": control.label,
    }
    style = {"description_width": f"{letters + 2}ch"}
    if isinstance(control, Slider):
        return ipywidgets.SelectionSlider(**options, style=style, layout={"width": "98%"})
    if sum(len(text) + 4 for text in control.texts) > 60:
        return ipywidgets.Dropdown(**options, style=style, layout={"width": "max-content"})
    return ipywidgets.ToggleButtons(**options, style={**style, "button_width": "auto"})


def _picture(frame: Frame, alt: str) -> str:
    """HTML, since ipywidgets' own Image takes no alt text. Its size holds the page still."""
    width, height = frame.image.size
    return (
        f'<img class="likelab-picture" alt="{escape(alt)}" width="{width}" height="{height}"'
        ' decoding="sync" style="display:block;max-width:100%;height:auto"'
        f' src="data:image/png;base64,{b64encode(frame.png()).decode("ascii")}">'
    )


def _paragraph(text: str) -> str:
    style = "line-height:1.5;min-height:3em;white-space:pre-line;font-variant-numeric:tabular-nums"
    return f'<div role="status" style="{style}">{escape(text)}</div>'
