"""Write inputs as Python that a student can paste and run, and results as they would print."""

import ast
import builtins
import inspect
import math
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from likelab.checks.cases import PROGRAM, inputs_to_show
from likelab.checks.plain import OTHER, Spec

_LONGEST_ARGUMENT = 320
_MOST_SHOWN = 12


class _Unspellable(Exception):
    pass


def practice_call(spec: Spec, index: int) -> str:
    """The call on one practice input. An argument too long to write out is fetched by number."""
    exercise, name, inputs = spec["id"], spec["names"][0], spec["inputs"]
    arguments, needs_import = [], False
    for position, argument in enumerate(inputs_to_show(inputs)[index]):
        try:
            text = _spelled(argument, inputs)
        except (_Unspellable, RecursionError):
            text = ""
        if not 0 < len(text) <= _LONGEST_ARGUMENT:
            text, needs_import = f'practice_input("{exercise}", {index + 1})[{position}]', True
        arguments.append(text)
    call = f"{name}({', '.join(arguments)})"
    return f"from likelab.checks import practice_input\n{call}" if needs_import else call


def form_of(value: Any) -> Any:
    """What a plain value forgets: which of its parts were tuples, arrays or booleans."""
    if isinstance(value, tuple):
        return [form_of(item) for item in value[:_MOST_SHOWN]]
    if isinstance(value, np.ndarray) and value.ndim:
        return "bool array" if value.dtype == bool else "array"
    return "bool" if isinstance(value, bool | np.bool_) else ""


def show(value: Any, form: Any = "") -> str:
    """A plain value in the form that it had, shortened."""
    if isinstance(value, dict):
        if OTHER in value:
            return f"<{value[OTHER]}>"
        return "{" + ", ".join(f"{key!r}: {show(item)}" for key, item in value.items()) + "}"
    if not isinstance(value, list):
        if isinstance(value, float):
            return str(bool(value)) if form == "bool" else f"{value:.8g}"
        return repr(value)
    is_tuple = isinstance(form, list)
    forms = form if is_tuple else ["bool" if "bool" in form else ""] * _MOST_SHOWN
    items = ", ".join(map(show, value, forms)) + (", ..." if len(value) > _MOST_SHOWN else "")
    return f"({items})" if is_tuple else f"array([{items}])" if "array" in form else f"[{items}]"


def _spelled(value: Any, program: str) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value).replace("inf", "np.inf").replace("nan", "np.nan")
    if value is None or isinstance(value, int | float | str):
        return repr(value)
    if type(value) is np.ndarray and value.size <= _LONGEST_ARGUMENT:
        kind = "" if value.size else f", dtype={value.dtype.name!r}"
        return f"np.array({_spelled(value.tolist(), program)}{kind})"
    if type(value) in (list, tuple):
        items = ", ".join(_spelled(item, program) for item in value)
        if isinstance(value, list):
            return f"[{items}]"
        return f"({items},)" if len(value) == 1 else f"({items})"
    if isinstance(value, FunctionType) and value.__code__.co_filename == PROGRAM:
        return _as_lambda(value, program)
    if type(value).__name__ == "Distribution" and type(value).__module__.startswith("likelab."):
        params = "".join(f", {name}={float(number)!r}" for name, number in value.params.items())
        return f"ll.Distribution({value.family.name!r}{params})"
    raise _Unspellable


def _as_lambda(function: FunctionType, program: str) -> str:
    """A function of one expression, with the values that it has captured written in."""
    arguments = list(inspect.signature(function).parameters)
    captured = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}

    class Substitute(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            if node.id in arguments or (node.id not in captured and hasattr(builtins, node.id)):
                return node
            if node.id not in captured or not isinstance(node.ctx, ast.Load):
                raise _Unspellable
            if isinstance(captured[node.id], ModuleType) and node.id in ("np", "ll"):
                return node
            return ast.parse(_spelled(captured[node.id], program), mode="eval").body

    if function.__defaults__ or list(function.__code__.co_varnames) != arguments:
        raise _Unspellable
    body = ast.parse(ast.unparse(_body(function, arguments, program)), mode="eval")
    return f"lambda {', '.join(arguments)}: {ast.unparse(Substitute().visit(body))}"


def _body(function: FunctionType, arguments: list[str], program: str) -> ast.expr:
    starts = {(line, column) for line, _, column, _ in function.__code__.co_positions()}
    for node in ast.walk(ast.parse(program)):
        if not isinstance(node, ast.Lambda | ast.FunctionDef):
            continue
        body: Any = node.body
        if isinstance(node, ast.FunctionDef):
            is_short = len(body) - bool(ast.get_docstring(node)) == 1
            body = body[-1].value if is_short and isinstance(body[-1], ast.Return) else None
        if body and [each.arg for each in node.args.args] == arguments:
            inside = (each for each in ast.walk(body) if isinstance(each, ast.expr))
            if any((each.lineno, each.col_offset) in starts for each in inside):
                return body
    raise _Unspellable
