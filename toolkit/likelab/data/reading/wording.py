"""How messages quote a file and list things."""

from collections.abc import Iterable, Sequence


def shown(text: str) -> str:
    """A piece of the file in quotes: short, and with no control characters."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Iterable[object], most: int = 8, joint: str = "and") -> str:
    """'a, b and c', cut short if there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def on_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) != 1)} {listed(lines)}"


def listed_codes(codes: Iterable[str], joint: str = "and") -> str:
    return listed((shown(code) if code else "blank" for code in codes), 6, joint)
