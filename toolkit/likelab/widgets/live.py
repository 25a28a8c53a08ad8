"""A widget in a running notebook: ipywidgets controls around one image that is replaced."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING

import ipywidgets
from IPython.display import display

from likelab.widgets.controls import Control, Slider

if TYPE_CHECKING:
    from likelab.widgets.mechanism import Widget


class LiveView:
    """The ipywidgets of one widget: a ``box`` of ``inputs``, a ``picture`` and a ``readout``."""

    def __init__(self, widget: Widget) -> None:
        self._widget = widget
        letters = max(len(control.label) for control in widget.controls.values())
        self.inputs = {name: _input(each, letters) for name, each in widget.controls.items()}
        first = widget.render()
        self.picture = ipywidgets.Image(
            value=first.png(),
            layout={"width": f"{first.image.width}px", "max_width": "100%", "margin": "4px 0"},
        ).add_class("likelab-picture")
        self.readout = ipywidgets.HTML(_paragraph(first.readout)).add_class("likelab-readout")
        self.box = ipywidgets.VBox(
            [
                ipywidgets.HTML(_heading(widget)),
                *self.inputs.values(),
                self.picture,
                self.readout,
            ],
            layout={"max_width": f"{first.image.width}px"},
        ).add_class("likelab-widget")
        for each in self.inputs.values():
            each.observe(self._redraw, "index")

    def _redraw(self, _change: object) -> None:
        controls = self._widget.controls
        values = {name: controls[name].values[each.index] for name, each in self.inputs.items()}
        try:
            frame = self._widget.render(values)
        except Exception as error:  # Jupyter would hide it in a log and leave a stale picture
            self.picture.layout.visibility = "hidden"
            self.readout.value = _paragraph(f"This position cannot be drawn: {error}")
            return
        self.picture.layout.visibility = None
        self.picture.value = frame.png()
        self.readout.value = _paragraph(frame.readout)


def show(widget: Widget) -> None:
    """Display the widget, with its first picture for viewers that cannot run widgets."""
    view = LiveView(widget)
    bundle = view.box._repr_mimebundle_()
    bundle["image/png"] = b64encode(view.picture.value).decode("ascii")
    bundle["text/plain"] = f"{widget.title}\n{widget.alt}"
    display(bundle, raw=True)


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


def _heading(widget: Widget) -> str:
    # An Image takes no alt text, and a tooltip breaks its view, so screen readers get it here.
    unseen = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"
    description = f'<span style="{unseen}">{escape(widget.alt)}</span>'
    return f"<strong>{escape(widget.title)}</strong>{description}"


def _paragraph(text: str) -> str:
    style = "line-height:1.5;min-height:3em;white-space:pre-line;font-variant-numeric:tabular-nums"
    return f'<div role="status" style="{style}">{escape(text)}</div>'
