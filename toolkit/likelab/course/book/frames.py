"""Widgets for a page without a kernel: every position drawn beforehand, and HTML controls.

This module runs inside the kernel that executes a lesson for the book or slides. The script that
swaps the pictures is ``widgets.js``, beside it.
"""

import hashlib
import io
import itertools
import json
import math
import pickle
from contextlib import suppress
from html import escape
from pathlib import Path

import cloudpickle
from IPython.display import display
from matplotlib_inline.backend_inline import set_matplotlib_formats
from PIL import Image

from likelab import progress_bar
from likelab.widgets.controls import Control, Slider
from likelab.widgets.mechanism import Widget, set_presenter

FRAMES, VARIABLES = "frames", "variables.pickle"
_COLOURS = 96


def start(folder: str) -> None:
    """From now on, show widgets as static HTML with their pictures in ``folder``."""
    numbers = itertools.count(1)
    Path(folder).mkdir()

    def present(widget: Widget) -> None:
        html = static_html(widget, Path(folder), f"widget-{next(numbers)}")
        display({"text/html": html}, raw=True)

    set_presenter(present)
    progress_bar.DELAY_SECONDS = math.inf  # A bar would be left on the page.
    set_matplotlib_formats("retina")


def keep_variables(namespace: dict[str, object], folder: str) -> None:
    """Store the lesson's variables, each by itself, so that slides need no rerun to quote them."""
    kept = {}
    for name, value in namespace.items():
        if not name.startswith("_") and name not in ("In", "Out", "exit", "quit", "get_ipython"):
            with suppress(Exception):  # such as an open file, which holds no number
                kept[name] = cloudpickle.dumps(value)
    Path(folder, VARIABLES).write_bytes(pickle.dumps(kept))


def static_html(widget: Widget, folder: Path, name: str) -> str:
    """Draw all frames into ``folder/frames``, and return the HTML that chooses among them."""
    controls = widget.static_controls()
    frames = []  # The last control varies fastest, as in itertools.product.
    for values in itertools.product(*(control.values for control in controls.values())):
        frame = widget.render(dict(zip(controls, values, strict=True)))
        frames.append([_store(frame.image, folder), frame.readout])
    first = 0
    for control in controls.values():
        first = first * len(control.values) + control.index(control.default)
    picture, readout = frames[first]
    width, height = frame.image.size
    inputs = "".join(_input(c, f"{name}-{i}") for i, c in enumerate(controls.values()))
    data = json.dumps(frames, ensure_ascii=False).replace("<", "\\u003c")
    return (
        f'<div class="likelab-widget tex2jax_ignore" role="group" aria-labelledby="{name}">'
        f'<p class="likelab-title" id="{name}">{escape(widget.title)}</p>'
        f'<div class="likelab-controls">{inputs}</div>'
        f'<img class="likelab-picture" src="{picture}" alt="{escape(widget.alt)}"'
        f' width="{width}" height="{height}">'
        f'<p class="likelab-readout" role="status">{escape(readout)}</p>'
        f'<script type="application/json">{data}</script></div>'
    )


def _store(image: Image.Image, folder: Path) -> str:
    """A chart has few colours, so a palette without loss is both smaller and sharper than lossy."""
    file = io.BytesIO()
    palette = image.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # Averaging leaves the ground a shade off white, which shows against the page.
    palette.putpalette([255 if level > 251 else level for level in palette.getpalette() or ()])
    palette.save(file, "webp", lossless=True, quality=25, method=2)
    address = f"{FRAMES}/{hashlib.sha256(file.getvalue()).hexdigest()[:12]}.webp"
    (folder / FRAMES).mkdir(exist_ok=True)
    (folder / address).write_bytes(file.getvalue())
    return address


def _input(control: Control, name: str) -> str:
    label, start = escape(control.label), control.index(control.default)
    if isinstance(control, Slider):
        shown = escape(control.texts[start])
        return (
            f'<label for="{name}">{label}</label>'
            f'<div class="likelab-control" data-texts="{escape(json.dumps(control.texts))}">'
            f'<input type="range" id="{name}" min="0" max="{len(control.values) - 1}"'
            f' value="{start}" aria-valuetext="{shown}" autocomplete="off">'
            f'<span class="likelab-value" aria-hidden="true">{shown}</span></div>'
        )
    options = "".join(
        f'<label><input type="radio" name="{name}" value="{position}" autocomplete="off"'
        f"{' checked' if position == start else ''}> {escape(text)}</label>"
        for position, text in enumerate(control.texts)
    )
    return (
        f'<span id="{name}">{label}</span>'
        f'<div class="likelab-control" role="radiogroup" aria-labelledby="{name}">{options}</div>'
    )
