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
    "hint": ("Hint", "#0072b2"),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """``cause`` never holds an input or a reference value. ``example`` may, so is for practice."""

    status: str
    credit: float = 0.0
    cause: str = ""
    detail: str = ""
    example: str = ""
    dodged: bool = False

    @classmethod
    def earning(cls, credit: float, cause: str, detail: str = "", example: str = "") -> "Verdict":
        """The verdict on an answer that is not wholly right."""
        return cls("partly right" if credit > 0 else "wrong", credit, cause, detail, example)

    @property
    def reason(self) -> str:
        """Why marks were lost, fit for feedback."""
        return " ".join(filter(None, [self.cause, self.detail]))

    def __repr__(self) -> str:
        return " ".join(filter(None, [_LOOKS[self.status][0], self.reason, self.example]))

    def _repr_html_(self) -> str:
        headline, colour = _LOOKS[self.status]
        example = f"<br>{as_html(self.example)}" if self.example else ""
        return (
            f'<div class="likelab-check" style="border-left:4px solid {colour};padding:.4em .8em">'
            f"<strong>{headline}</strong> {as_html(self.reason)}{example}</div>"
        )


RIGHT = Verdict("right", 1.0)


def as_html(text: str) -> str:
    """Escape text, and set what stands between backticks as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))


def listed(names: list[str]) -> str:
    """Names as code, joined by commas and "and"."""
    quoted = [f"`{name}`" for name in names]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), quoted[-1]]))
