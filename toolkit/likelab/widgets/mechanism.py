"""A widget is a function from the values of its controls to a picture and a readout."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from likelab.plots.style import styled
from likelab.widgets.controls import Control, thin
from likelab.widgets.stage import Frame, Stage

# A static page stores one picture for each combination of values.
STATIC_FRAMES = 120


class Widget:
    """An interactive figure with fixed axes. Make it the last line of a cell to show it.

    Parameters
    ----------
    title, alt : str
        A heading, and a description for readers who cannot see the picture.
    controls : mapping
        A `Slider` or `Choice` for each keyword argument of ``draw``.
    background : callable
        ``background(ax)`` sets the limits and labels and draws what never moves.
    draw : callable
        ``draw(ax, **values)`` draws what moves, with ordinary Matplotlib calls, and returns the
        readout. It cannot change the axes. If it raises `DataError` or `FitError`, the message
        becomes the readout. Whatever has a ``label`` enters a legend above the picture.
    panels : (rows, columns)
        With more than one panel, ``ax`` is the array that ``subplots`` returns.
    size : (width, height), optional
        In inches.
    background_controls : iterable of str
        Controls that change the axes themselves. ``background`` gets them as keywords too.

    Examples
    --------
    >>> from likelab.widgets import Slider, Widget
    >>> def draw(ax, slope):
    ...     ax.plot([0, 1], [0, slope])
    ...     return f"The line ends at {slope}."
    >>> widget = Widget(
    ...     title="A line",
    ...     alt="A line through the origin, steeper as the slope grows.",
    ...     controls={"slope": Slider("Slope", [1, 2, 3])},
    ...     background=lambda ax: ax.set(xlim=(0, 1), ylim=(0, 3)),
    ...     draw=draw,
    ... )
    >>> widget.render({"slope": 2}).readout
    'The line ends at 2.'
    """

    def __init__(
        self,
        *,
        title: str,
        alt: str,
        controls: Mapping[str, Control],
        background: Callable[..., object],
        draw: Callable[..., str],
        panels: tuple[int, int] = (1, 1),
        size: tuple[float, float] | None = None,
        background_controls: Iterable[str] = (),
    ) -> None:
        self.title = title
        self.alt = alt
        self.controls = dict(controls)
        self._background = background
        self._draw = draw
        self._panels = panels
        # A slide scales every picture to one width, so a wider one would have smaller labels.
        self._size = size or (6.0, (1.9 if panels[1] == 1 else 1.7) + 1.8 * panels[0])
        self._dpi = 110 if size or panels[1] == 1 else 132
        self._background_controls = tuple(background_controls)
        self._stages: dict[tuple[int, ...], Stage] = {}

    @property
    def defaults(self) -> dict[str, Any]:
        """The starting value of each control."""
        return {name: control.default for name, control in self.controls.items()}

    def render(self, values: Mapping[str, Any] | None = None) -> Frame:
        """The ``image`` and ``readout`` at these values. A control left out has its default."""
        position = self.defaults
        for name, value in (values or {}).items():
            if name not in self.controls:
                raise ValueError(f"No control {name!r}. The controls are {', '.join(position)}.")
            position[name] = self.controls[name].values[self.controls[name].index(value)]
        # At the far end of a slider a curve may overflow; it then just leaves the picture.
        with styled(), np.errstate(all="ignore"):
            return self._stage(position).frame(partial(self._draw, **position))

    def static_controls(self, most: int = STATIC_FRAMES) -> dict[str, Control]:
        """The controls, with sliders thinned until there are at most ``most`` combinations."""
        return thin(self.controls, most)

    def _stage(self, position: Mapping[str, Any]) -> Stage:
        scene = {name: position[name] for name in self._background_controls}
        key = tuple(self.controls[name].index(value) for name, value in scene.items())
        if key not in self._stages:
            first_frame = partial(self._draw, **{**self.defaults, **scene})
            background = partial(self._background, **scene)
            figure = Figure(self._size, self._dpi)  # not pyplot's, or a notebook would show it too
            self._stages[key] = Stage(figure, self._panels, background, first_frame)
        return self._stages[key]

    def _ipython_display_(self) -> None:
        (_presenter or type(self)._show_live)(self)

    def _show_live(self) -> None:
        from likelab.widgets.live import show

        show(self)

    def __repr__(self) -> str:
        return f"<Widget {self.title!r} with controls {', '.join(self.controls)}>"


_presenter: Callable[[Widget], object] | None = None


def set_presenter(presenter: Callable[[Widget], object] | None) -> None:
    """Have ``presenter(widget)`` show widgets in place of ipywidgets; None undoes it."""
    global _presenter
    _presenter = presenter
