"""A kept figure. Axes and labels are drawn once, and each frame is drawn on a copy of them."""

import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from PIL import Image

from likelab.errors import DataError, FitError
from likelab.plots.style import space_ticks

Draw = Callable[[Any], Any]

_LEGENDS_KEPT = 8


@dataclass(frozen=True)
class Frame:
    """What a widget shows at one position: an RGB picture and a line or two of plain text."""

    image: Image.Image
    readout: str

    def png(self) -> bytes:
        """The picture as a PNG, compressed lightly because a slider is waiting for it."""
        file = io.BytesIO()
        self.image.save(file, "png", compress_level=1, compress_type=zlib.Z_RLE)
        return file.getvalue()


class Stage:
    """The still part of a widget's picture, ready for frames to be blitted on it."""

    def __init__(
        self, figure: Figure, panels: tuple[int, int], background: Draw, first_frame: Draw
    ) -> None:
        self._figure = figure
        self._canvas: Any = FigureCanvasAgg(self._figure)
        self._panels = self._figure.subplots(*panels)
        background(self._panels)
        self._limits = {ax: (ax.get_xlim(), ax.get_ylim()) for ax in self._figure.axes}
        for ax in self._limits:
            space_ticks(ax)
        self._reset_axes()
        with self._drawn(first_frame):
            legend = self._legend(self._labelled())
        ConstrainedLayoutEngine().execute(figure)  # once, with room for the legend
        figure.set_layout_engine("none")
        if legend:
            legend.remove()
        self._canvas.draw()
        self._bare = self._canvas.copy_from_bbox(self._figure.bbox)
        self._backdrops: dict[tuple[str, ...], Any] = {}

    def frame(self, draw: Draw) -> Frame:
        """The picture with what ``draw`` adds to it, and the readout that ``draw`` returns."""
        with self._drawn(draw) as (artists, readout):
            self._restore_backdrop()
            for artist in sorted(artists, key=Artist.get_zorder):
                self._figure.draw_artist(artist)
        image = Image.fromarray(np.asarray(self._canvas.buffer_rgba()))
        return Frame(image.convert("RGB"), readout)

    @contextmanager
    def _drawn(self, draw: Draw) -> Iterator[tuple[list[Artist], str]]:
        """Let ``draw`` add its artists, and take them away again so no frame affects the next."""
        still = set(self._artists())
        containers = {ax: list(ax.containers) for ax in self._limits}
        try:
            try:
                readout = draw(self._panels)
            except (DataError, FitError) as error:
                readout = str(error)
            self._reset_axes()
            yield [artist for artist in self._artists() if artist not in still], readout
        finally:
            for artist in self._artists():
                if artist not in still:
                    artist.remove()
            for ax, kept in containers.items():
                ax.containers[:] = kept

    def _artists(self) -> list[Artist]:
        return [artist for ax in self._limits for artist in ax.get_children()]

    def _reset_axes(self) -> None:
        """Undo what plotting does to the axes: new limits, their own legend, the next colour."""
        for ax, (xlim, ylim) in self._limits.items():
            if (ax.get_xlim(), ax.get_ylim()) != (xlim, ylim):
                ax.set(xlim=xlim, ylim=ylim)
            ax.set_autoscale_on(False)
            ax.set_prop_cycle(None)
            if legend := ax.get_legend():
                legend.remove()

    def _labelled(self) -> dict[str, Artist]:
        found: dict[str, Artist] = {}
        for ax in self._limits:
            for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
                found.setdefault(label, handle)
        return found

    def _legend(self, labelled: dict[str, Artist]) -> Legend | None:
        """One legend above all panels, in as few rows as fit."""
        for rows in range(1, len(labelled) + 1):
            legend = self._figure.legend(
                list(labelled.values()),
                list(labelled),
                loc="outside upper center",
                ncols=-(-len(labelled) // rows),
                frameon=False,
                borderpad=0.1,
                columnspacing=1.2,
                handlelength=1.6,
                handletextpad=0.5,
            )
            if legend.get_window_extent().width < self._figure.bbox.width or rows == len(labelled):
                return legend
            legend.remove()
        return None

    def _restore_backdrop(self) -> None:
        """Wipe the last frame. Text is slow to draw, so each legend is drawn once and kept."""
        labelled = self._labelled()
        key = tuple(labelled)
        if key in self._backdrops:
            self._canvas.restore_region(self._backdrops[key])
            return
        self._canvas.restore_region(self._bare)
        if legend := self._legend(labelled):
            self._figure.draw_artist(legend)
            legend.remove()
        if len(self._backdrops) < _LEGENDS_KEPT:
            self._backdrops[key] = self._canvas.copy_from_bbox(self._figure.bbox)
