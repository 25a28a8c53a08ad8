import io

import pytest

from likelab.progress_bar import with_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "at_once", "shown"),
    [(Terminal, True, True), (Terminal, False, False), (io.StringIO, True, False)],
)
def test_slow_steps_show_a_bar_before_the_first_ends(monkeypatch, stream, at_once, shown):
    monkeypatch.setattr("sys.stderr", stderr := stream())
    steps = with_progress("abc", "Waiting", at_once=at_once)
    assert next(steps) == "a"
    assert ("Waiting" in stderr.getvalue()) == shown
    assert list(steps) == ["b", "c"]
