"""The judgement on one answer, and how it shows itself in a notebook."""

import re
from dataclasses import dataclass
from html import escape

_LOOKS = {
    "right": ("Right.", "#009e73"),
    "partly right": ("Partly right.", "#e69f00"),
    "wrong": ("Not right yet.", "#d55e00"),
    "not attempted": ("Not attempted.", "#999999"),
    "unchecked": ("Not checked.", "#0072b2"),
    "failed to run": ("Not checked.", "#d55e00"),
    "out of date": ("Not checked.", "#e69f00"),
    "warning": ("Take care.", "#e69f00"),
    "hint": ("Hint", "#0072b2"),
    "help": ("About this error.", "#0072b2"),
}
_CODE_STYLE = "white-space:pre-wrap;word-break:normal;margin:.5em 0;padding:.4em;background:#8882"


@dataclass(frozen=True, repr=False)
class Verdict:
    """``cause`` and ``detail`` are fit for feedback. The rest is for the student's own screen.

    ``code`` is a call to paste and run, and ``example`` says what it gives. An evasion is an
    answer that looks its results up, or calls a forbidden routine.
    """

    status: str
    credit: float = 0.0
    cause: str = ""
    detail: str = ""
    example: str = ""
    is_evasion: bool = False
    code: str = ""
    advice: str = ""

    @classmethod
    def earning(cls, credit: float, cause: str, detail: str = "") -> "Verdict":
        """The verdict on an answer that is not wholly right."""
        return cls("partly right" if credit > 0 else "wrong", credit, cause, detail)

    @property
    def reason(self) -> str:
        """Why marks were lost, fit for feedback."""
        return " ".join(filter(None, [self.cause, self.detail])).replace(" \n", "\n")

    def __repr__(self) -> str:
        first = " ".join(filter(None, [_LOOKS[self.status][0], self.reason]))
        if self.code:
            return "\n".join(filter(None, [first, self.code, self.example, self.advice]))
        return " ".join(filter(None, [first, self.example, self.advice]))

    def _repr_html_(self) -> str:
        headline, colour = _LOOKS[self.status]
        code = self.code and f'<pre style="{_CODE_STYLE}">{escape(self.code)}</pre>'
        lines = f"{self.example}\n{self.advice}".splitlines()
        rest = "".join(f"<div>{as_html(line)}</div>" for line in lines if line)
        return (
            f'<div class="likelab-check" style="border-left:4px solid {colour};padding:.4em .8em">'
            f"<strong>{headline}</strong> {as_html(self.reason)}{code}{rest}</div>"
        )


RIGHT = Verdict("right", 1.0)


def as_html(text: str) -> str:
    """Escape text, and set what stands between backticks as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def listed(names: list[str], form: str = "`{}`") -> str:
    """Names as code, or in another form, joined by commas and "and"."""
    quoted = [form.format(name) for name in names]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), quoted[-1]]))
