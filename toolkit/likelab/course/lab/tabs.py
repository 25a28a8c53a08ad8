"""Every lesson's notebooks have the same names, so JupyterLab's tabs also show whose they are."""

from likelab.syllabus import Syllabus


def tab_style(syllabus: Syllabus) -> str:
    """CSS that puts the lesson's number, or its id, before the file's name."""

    def text(words: str) -> str:
        return "".join(mark if mark.isalnum() else f"\\{ord(mark):06x}" for mark in words)

    rules = []
    for name in syllabus.folders:
        number = name.partition("-")[0]
        label = number.lstrip("0") if number.isdecimal() else name
        tab = f'.lm-TabBar-tab[title*="{text(f"Path: {name}/")}"] .lm-TabBar-tabLabel'
        rules.append(f'{tab}::before {{content: "{text(f"{label}: ")}"}}\n')
    return "".join(rules)
