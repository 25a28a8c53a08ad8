"""The controls of a widget. Each has a short list of values, so every position can be drawn."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


class Control:
    """A label, the values on offer with the text shown for each, and the starting value."""

    def __init__(self, label: str, values: Iterable[Any], texts: Iterable[str], default: Any):
        self.label = label
        self.values = tuple(values)
        self.texts = tuple(texts)
        if len(set(self.texts)) < max(len(self.values), 2):
            raise ValueError(f"{label!r} needs two or more values that read differently.")
        self.default = self.values[0 if default is None else self.index(default)]

    def index(self, value: Any) -> int:
        """The position of ``value`` among the values."""
        for position, candidate in enumerate(self.values):
            if candidate is value or candidate == _tidy(value):
                return position
        raise ValueError(f"{self.label!r} has no value {value!r}: it has {', '.join(self.texts)}.")


class Slider(Control):
    """A slider over a grid of numbers.

    Parameters
    ----------
    label : str
        Plain text, such as ``"Rate λ"``.
    values : iterable of numbers
        The positions, in order.
    default : number, optional
        One of the values; the first if not given.
    text : str
        The format in which a value is shown.
    keep : iterable of numbers
        Values that stay when the grid is thinned for a static page, as the default and both
        ends always do. Name those that the lesson asks the reader to try.

    Examples
    --------
    >>> from likelab.widgets import Slider
    >>> Slider("Level", [0.9, 0.95, 0.99], default=0.95, text="{:.0%}").texts
    ('90%', '95%', '99%')
    """

    def __init__(
        self,
        label: str,
        values: Iterable[float],
        *,
        default: float | None = None,
        text: str = "{:g}",
        keep: Iterable[float] = (),
    ) -> None:
        grid = [_tidy(value) for value in values]
        super().__init__(label, grid, map(text.format, grid), default)
        self._text = text
        self._kept = {0, len(grid) - 1, self.index(self.default), *map(self.index, keep)}

    def _cut_to(self, size: int) -> "Slider":
        """The slider cut to ``size`` positions, by filling the widest gaps between kept ones."""
        chosen = set(self._kept)
        while len(chosen) < size:
            gaps = [min(abs(i - j) for j in chosen) for i in range(len(self.values))]
            chosen.add(gaps.index(max(gaps)))
        values = [self.values[i] for i in sorted(chosen)]
        return Slider(self.label, values, default=self.default, text=self._text)


class Choice(Control):
    """A choice among a few options: a list of names, or a mapping from names to values.

    Examples
    --------
    >>> from likelab.widgets import Choice
    >>> Choice("Safeguards", {"off": False, "on": True}, default=True).values
    (False, True)
    """

    def __init__(
        self, label: str, options: Mapping[str, Any] | Iterable[Any], *, default: Any = None
    ) -> None:
        named = options if isinstance(options, Mapping) else {str(o): o for o in options}
        super().__init__(label, named.values(), named, default)


def thin(controls: Mapping[str, Control], most: int) -> dict[str, Control]:
    """Shorten the longest sliders until there are at most ``most`` combinations of values."""
    sliders = {name: c for name, c in controls.items() if isinstance(c, Slider)}
    sizes = {name: len(control.values) for name, control in controls.items()}
    while math.prod(sizes.values()) > most:
        spare = [name for name, slider in sliders.items() if sizes[name] > len(slider._kept)]
        if not spare:
            raise ValueError(f"These controls cannot be thinned to {most} combinations: {sizes}.")
        sizes[max(spare, key=sizes.__getitem__)] -= 1
    return {**controls, **{name: s._cut_to(sizes[name]) for name, s in sliders.items()}}


def _tidy(value: Any) -> Any:
    """Python's own numbers, with the 0.30000000000000004 of a computed grid made 0.3."""
    if isinstance(value, np.generic):
        value = value.item()
    return float(f"{value:.12g}") if isinstance(value, float) else value
