"""The one progress bar: in a terminal and in a notebook, and never in piped output."""

import time
from collections.abc import Iterable, Iterator
from operator import length_hint
from typing import TypeVar

T = TypeVar("T")

DELAY_SECONDS = 1.0
# With disable=None, tqdm is silent unless it writes to a terminal or a notebook.
_STYLE = {"bar_format": "{l_bar}{bar}| {remaining} left", "leave": False, "disable": None}


def with_progress(steps: Iterable[T], doing: str, total: int | None = None) -> Iterator[T]:
    """Yield ``steps``, with a bar once they have taken a second. A generator needs ``total``."""
    total, started, bar = total or length_hint(steps), time.monotonic(), None
    try:
        for done, step in enumerate(steps, 1):
            yield step
            if bar is not None:
                bar.update()
            elif done < total and time.monotonic() - started > DELAY_SECONDS:
                from tqdm.auto import tqdm  # it takes longer to load than most work takes

                bar = tqdm(desc=doing, total=total, initial=done, **_STYLE)
    finally:
        if bar is not None:
            bar.n = total  # a notebook would leave a red bar after an early stop
            bar.close()
