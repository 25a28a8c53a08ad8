"""Traps of Python and NumPy that show in the text of an answer. Only a wrong answer is searched."""

import re
from collections.abc import Sequence

import numpy as np

from likelab.checks.cases import Input

_ANYWHERE = {
    r"(=|return) *[\w.]+\.sort\(\)": (
        "`x.sort()` sorts in place and gives back `None`. For a sorted copy, use `np.sort(x)`."
    ),
    r"\bis +(not +)?(True|False)\b": (
        "`is True` and `is False` never hold for an element of a NumPy array. Write `if c` or "
        "`if not c`."
    ),
    r"^ *\w+ *= *-?\d+,\d+ *$": "Write a decimal point, as in `0.25`. A comma makes a pair.",
    r"([=*/(\[,]|return) *-1(\.0?)? *\*\*": "`-1 ** k` is always -1. Write `(-1) ** k`.",
    r"\*\* *1(\.0?)? */": "`a ** 1 / b` divides `a` by `b`. For a root, write `a ** (1 / b)`.",
    r"chdtrc\([^,\n]+, *(df|dof|freedom|\d)\)|chi2\.[a-z]+\((df|dof|freedom|\d),": (
        "The degrees of freedom come first in `chdtrc(df, x)`, and last in `chi2.sf(x, df)`."
    ),
}


def pitfall(source: str, function: str = "", inputs: Sequence[Input] = ()) -> str:
    """A sentence on the first trap in this code, which may define a function with these inputs."""
    code = re.sub(r"#.*", "", source)
    for sign, advice in _ANYWHERE.items():
        if re.search(sign, code, re.MULTILINE):
            return advice
    if not (header := re.search(rf"^def {function}\((.+)\)", code, re.MULTILINE)):
        return ""
    names = re.findall(r"(?:^|,) *(\w+)", header[1])
    arrays = {
        name: values
        for name, values in zip(names, zip(*inputs, strict=False), strict=False)
        if all(isinstance(value, np.ndarray) for value in values)
    }
    for name, values in arrays.items():
        is_flag = all(v.dtype.kind == "i" and np.isin(v, [0, 1]).all() for v in values)
        if is_flag and re.search(rf"\[{name}\]|~{name}\b", code) and f"{name} = " not in code:
            return (
                f"`{name}` holds 0 and 1, which NumPy reads as positions, not as a mask. Write "
                f"`{name} == 1` or `{name} == 0`."
            )
        shapes = [value.shape for value in values]
        paired = [n for n in arrays if n != name and [v.shape for v in arrays[n]] == shapes]
        sorts = rf"\b{name}\.sort\(\)|\b{name} *= *(np\.sort|sorted)\({name}\)"
        if paired and re.search(sorts, code) and "argsort" not in code:
            return (
                f"You sort `{name}`, but `{paired[0]}` stays in its old order. Index both by "
                f"`np.argsort({name})`."
            )
    return ""
