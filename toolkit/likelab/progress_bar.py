"""The one progress bar: in a terminal and in a notebook, and never in piped output."""

import time
from collections.abc import Iterable, Iterator
from operator import length_hint
from typing import Any, TypeVar

T = TypeVar("T")

DELAY_SECONDS = 1.0


def with_progress(
    steps: Iterable[T], doing: str, total: int | None = None, *, at_once: bool = False
) -> Iterator[T]:
    """Yield ``steps``, with a bar once they have taken a second, or ``at_once`` if each is slow.

    A generator needs ``total``.
    """
    total, started = total or length_hint(steps), time.monotonic()
    bar = _bar(doing, total, 0) if at_once and total else None
    try:
        for done, step in enumerate(steps, 1):
            yield step
            if bar is not None:
                bar.update()
            elif done < total and time.monotonic() - started > DELAY_SECONDS:
                bar = _bar(doing, total, done)
    finally:
        if bar is not None:
            bar.n = total  # a notebook would leave a red bar after an early stop
            bar.close()


def _bar(doing: str, total: int, done: int) -> Any:
    from tqdm.auto import tqdm  # it takes longer to load than most work takes

    layout = "{l_bar}{bar}| {remaining} left"
    # With disable=None, tqdm is silent unless it writes to a terminal or a notebook.
    return tqdm(desc=doing, total=total, initial=done, bar_format=layout, leave=False, disable=None)
