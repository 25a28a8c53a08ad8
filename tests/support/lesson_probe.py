"""The part of lesson_runner that works inside the lesson's kernel."""

import ast
import itertools
import json
import math
import random
import textwrap
import time
import warnings
from pathlib import Path

from likelab.course.authoring import quoted_numbers as authoring
from likelab.widgets import live, mechanism
from likelab.widgets.controls import Slider

_shown = []
_author_scope = {}
_untrue = []


def start():
    for category in (UserWarning, RuntimeWarning, FutureWarning):
        warnings.simplefilter("always", category)
    mechanism.set_presenter(lambda widget: (_shown.append(widget), live.show(widget)))


def run_author_cell(source, lesson_scope):
    """Students never get these cells, so the lesson must not see what they define."""
    _author_scope.update(lesson_scope)
    for statement in map(ast.unparse, ast.parse(source).body):
        try:
            exec(statement, _author_scope)
        except AssertionError as error:  # go on, so that one run lists every untrue claim
            _untrue.append(f"{statement} fails. {error}")


def positions(widget, inner=4):
    """The default, some seeded inner positions, and every corner with every choice."""
    rng = random.Random(0)
    controls = widget.controls
    ends = [
        (c.values[0], c.values[-1]) if isinstance(c, Slider) else c.values
        for c in controls.values()
    ]
    return [
        widget.defaults,
        *({name: rng.choice(c.values) for name, c in controls.items()} for _ in range(inner)),
        *(dict(zip(controls, corner, strict=True)) for corner in itertools.product(*ends)),
    ]


def changes_picture(widget, name, frames):
    values = widget.controls[name].values
    return any(
        widget.render({**position, name: value}).image != frame.image
        for position, frame in frames
        for value in (values[-1], values[0], values[len(values) // 2])
    )


def widget_problems(widget, frames):
    if len(widget.alt) < 30:
        yield "needs a sentence of alt text"
    if widget.render().image != frames[0][1].image:
        yield "draws the same position differently the second time"
    for name in widget.controls:
        if not changes_picture(widget, name, frames):
            yield f"has a control {name!r} that does not change the picture"
    for position, frame in frames:
        if not isinstance(frame.readout, str) or {"nan", "nan.", "nan,"} & {*frame.readout.split()}:
            yield f"has the readout {frame.readout!r} at {position}"


def examine(widget, sheet=None):
    began = time.process_time()
    frames = [(position, widget.render(position)) for position in positions(widget)]
    milliseconds = 1000 * (time.process_time() - began) / len(frames)
    if sheet:
        contact_sheet(frames[:3] + frames[5:][:: math.ceil(len(frames[5:]) / 4)]).save(sheet)
    return {
        "title": widget.title,
        "milliseconds": milliseconds,
        "frames": math.prod(len(c.values) for c in widget.static_controls().values()),
        "in_book": {name: c.values for name, c in widget.static_controls().items()},
        "problems": [f"widget {widget.title!r} {text}" for text in widget_problems(widget, frames)],
    }


def contact_sheet(frames):
    from matplotlib.font_manager import findfont
    from PIL import Image, ImageDraw, ImageFont

    font = ImageFont.truetype(findfont("DejaVu Sans"), 13)
    width, height = frames[0][1].image.width, frames[0][1].image.height + 90
    sheet = Image.new("RGB", (2 * width, math.ceil(len(frames) / 2) * height), "#eeeeee")
    for i, (position, frame) in enumerate(frames):
        left, top = i % 2 * width, i // 2 * height
        sheet.paste(frame.image, (left, top))
        lines = [str(position), *str(frame.readout).splitlines()]
        caption = "\n".join(textwrap.fill(line, width // 7) for line in lines)
        ImageDraw.Draw(sheet).text((left + 5, top + height - 88), caption, "black", font)
    return sheet


def report(preview):
    seconds = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        widgets = [
            examine(widget, preview and Path(preview, f"widget-{number}.png"))
            for number, widget in enumerate(_shown, 1)
        ]
    claims = {"vouched": authoring.vouched, "untrue": _untrue}
    print(json.dumps({"seconds": seconds, **claims, "widgets": widgets}))
