"""Mutants of a reference function: copies with one small slip each, such as students make."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from likelab.grading.source import SOLUTION

_OPERATORS: dict[type, list[type]] = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
_OPPOSITES = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("any", "all")]
_OTHER_NAME = dict(_OPPOSITES) | {b: a for a, b in _OPPOSITES} | {"unique": "sort"}
_DROPPED = {"sort", "sorted", "unique", "abs", "clip", "nan_to_num"}
_CLAMPS = {"min", "max", "minimum", "maximum"}
_NUMPY = "__import__('numpy')"


@dataclass(frozen=True)
class Mutant:
    """``label`` is the changed code. A guard, such as ``abs``, is no slip if it changes nothing."""

    label: str
    code: str
    is_guard: bool = False


def mutants(reference: str) -> list[Mutant]:
    """The mutants of the solution blocks of an answer cell."""
    lines = {
        number
        for block in SOLUTION.finditer(reference)
        for number in range(*(reference.count("\n", 0, at) + 1 for at in block.span()))
    }
    tree = ast.parse(reference)
    functions = [each for each in tree.body if isinstance(each, ast.FunctionDef)]
    results = [each.body[-1].value for each in functions if isinstance(each.body[-1], ast.Return)]
    found: dict[str, Mutant] = {}
    pairs = ((parent, node) for parent in ast.walk(tree) for node in ast.iter_child_nodes(parent))
    for parent, node in (pair for pair in pairs if getattr(pair[1], "lineno", 0) in lines):
        guards = list(_guards(node, parent, results))
        for changed, label in [*_changes(node), *guards]:
            code, is_guard = ast.unparse(_replaced(tree, node, changed)), (changed, label) in guards
            found.setdefault(code, Mutant(label or _label(changed, node, parent), code, is_guard))
    return list(found.values())


def _label(changed: ast.AST, node: ast.AST, parent: ast.AST) -> str:
    """A number is shown in its place, and what is left of a deletion beside what it replaces."""
    if isinstance(changed, ast.Constant):
        return _first_line(_replaced(parent, node, changed))
    if any(part is changed for part in ast.walk(node)):
        return f"{_first_line(changed)} for {_first_line(node)}"
    return _first_line(changed)


def _changes(node: ast.AST) -> Iterator[tuple[ast.AST, str]]:
    """Comparisons, operators, signs, off-by-one, and a dropped sort, clamp or guard."""
    changed: list[ast.AST] = []
    match node:
        case ast.Compare(ops=operators):
            for at, operator in enumerate(operators):
                for other in _OPERATORS.get(type(operator), []):
                    ops = [*operators[:at], other(), *operators[at + 1 :]]
                    changed.append(_with(node, ops=ops))
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            changed += [_with(node, op=other()) for other in _OPERATORS.get(type(op), [])]
            if isinstance(node, ast.BoolOp):
                changed += node.values
            elif isinstance(node, ast.BinOp) and isinstance(op, ast.BitAnd | ast.BitOr):
                changed += [node.left, node.right]
        case ast.UnaryOp(operand=operand):
            changed.append(operand)
        case ast.Constant(value=value) if type(value) is int:
            changed += [ast.Constant(value + 1), ast.Constant(value - 1)]
        case ast.Constant(value="left" | "right" as side):
            changed.append(ast.Constant("left" if side == "right" else "right"))
        case ast.IfExp():
            changed += [node.body, node.orelse]
        case ast.If():
            yield _with(node, test=ast.Constant(False)), f"without if {ast.unparse(node.test)}"
        case ast.While():
            changed.append(ast.If(node.test, node.body, node.orelse))
        case ast.Expr(value=ast.Call(func=ast.Attribute(attr="sort"))):
            yield ast.Pass(), f"without {ast.unparse(node)}"
        case ast.Call():
            changed += _changed_calls(node)
    yield from ((each, "") for each in changed)


def _changed_calls(call: ast.Call) -> Iterator[ast.AST]:
    function = call.func
    field = "attr" if isinstance(function, ast.Attribute) else "id"
    name = getattr(function, field, "")
    if name in _OTHER_NAME:
        yield _with(call, func=_with(function, **{field: _OTHER_NAME[name]}))
    owner = getattr(function, "value", None)
    if owner and ast.unparse(owner) not in ("np", "numpy"):
        yield from [owner] if name in _DROPPED - {"sort"} else []
    elif name in _DROPPED:
        yield from call.args[:1]
    elif name in _CLAMPS and len(call.args) == 2:
        yield from call.args
    elif name == "where" and len(call.args) == 3:
        yield from call.args[1:]
    elif name in ("len", "size"):
        yield from (ast.BinOp(call, op(), ast.Constant(1)) for op in (ast.Add, ast.Sub))


def _guards(node: ast.AST, parent: ast.AST, results: list[Any]) -> Iterator[tuple[ast.AST, str]]:
    """An added ``abs`` or clamp, around a difference or a function's last result."""
    if isinstance(node, ast.Tuple) or not isinstance(node, ast.expr):
        return
    forms = ["abs({})", "maximum({}, 0)", "minimum({}, 1)"]
    if node in results:
        name = "result"
    elif isinstance(parent, ast.Tuple) and parent in results:
        name = f"result[{parent.elts.index(node)}]"
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub):
        name, forms = ast.unparse(node), forms[:2]
    else:
        return
    for form in forms:
        code = ast.parse(f"{_NUMPY}.{form.format(ast.unparse(node))}", mode="eval").body
        yield code, form.format(name)


def _replaced(tree: ast.AST, node: ast.AST, changed: ast.AST) -> ast.AST:
    """A copy of the tree. ``deepcopy`` is told that the node's copy has been made already."""
    return copy.deepcopy(tree, {id(node): changed})


def _with(node: Any, **fields: Any) -> Any:
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def _first_line(node: ast.AST) -> str:
    return ast.unparse(node).partition("\n")[0].removesuffix(":")
