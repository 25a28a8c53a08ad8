"""How long a lesson takes to study, estimated from what it holds. See docs/lessons.md."""

import re

import jupytext

MINUTES_FOR = {"word": 1 / 50, "formula": 3, "line of code": 1 / 3, "figure": 1, "widget": 5}
FORMULA = re.compile(r"\$\$.*?\$\$", re.S)
PAUSE = re.compile(r"^> \*\*(?:Break|End of the first sitting)\.\*\*.*", re.M)
# The source, the practice and the project take as long as the student likes.
OPEN_ENDED = re.compile(r"^## (?:Read the source|Practice|Your project|References)$", re.M)


def stretch_minutes(path):
    """The minutes from the start to the first break, between breaks, and on to the summary."""
    stretches = [0.0]
    for cell in jupytext.read(path).cells:
        if "author" in cell.metadata.get("tags", []):
            continue
        if cell.cell_type == "code":
            stretches[-1] += code_minutes(cell)
            continue
        text, *rest = OPEN_ENDED.split(cell.source)
        first, *later = map(prose_minutes, PAUSE.split(text))
        stretches[-1] += first
        stretches += later
        if rest:
            break
    return stretches


def prose_minutes(text):
    words = [word for word in FORMULA.sub("", text).split() if re.search(r"\w", word)]
    return len(words) * MINUTES_FOR["word"] + len(FORMULA.findall(text)) * MINUTES_FOR["formula"]


def code_minutes(cell):
    lines = sum(1 for line in cell.source.splitlines() if line.strip())
    return (
        lines * MINUTES_FOR["line of code"]
        + ("alt" in cell.metadata) * MINUTES_FOR["figure"]
        + ("tries" in cell.metadata) * MINUTES_FOR["widget"]
    )
