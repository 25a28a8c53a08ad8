"""The shape of some code: what is left when names, comments and layout are taken away."""

import ast
import builtins
import functools
import re
import warnings
import zlib
from collections.abc import Iterator

_RUN = 5  # syntax nodes in one fragment
_SILENT = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.Pass)

Fingerprint = frozenset[int]


def fingerprint(source: str) -> Fingerprint:
    """Every run of a few syntax nodes within a statement, so that their order does not matter."""
    return frozenset().union(*(fragments for _, fragments in _statements(source)))


def shared_lines(source: str, other: Fingerprint) -> set[int]:
    """The numbers of the lines that are mostly found in the other code too."""
    return {
        line
        for lines, fragments in _statements(source)
        if 2 * len(fragments & other) > len(fragments)
        for line in lines
    }


@functools.lru_cache(1024)  # the report looks at an answer once for each pair that it is in
def _statements(source: str) -> list[tuple[range, Fingerprint]]:
    without_magics = re.sub(r"^([ \t]*)[%!].*$", r"\1pass", source, flags=re.MULTILINE)
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = ast.walk(ast.parse(without_magics))
        return [_statement(node) for node in nodes if isinstance(node, ast.stmt) and _counts(node)]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _counts(statement: ast.stmt) -> bool:
    """Imports, signatures, docstrings and printing say nothing about who did the work."""
    match statement:
        case ast.Expr(ast.Constant() | ast.Call(ast.Name("print" | "check" | "hint"))):
            return False
    return not isinstance(statement, _SILENT)


def _statement(statement: ast.stmt) -> tuple[range, Fingerprint]:
    # A result is the same work whether it is returned at once or given a name first.
    is_value = isinstance(statement, ast.Assign | ast.Return)
    words = list(_words((is_value and getattr(statement, "value", None)) or statement))
    padded = ["", *words, ""] if len(words) > 2 else []
    runs = [padded[start : start + _RUN] for start in range(len(padded) - _RUN + 1)]
    last = statement.lineno if hasattr(statement, "body") else statement.end_lineno or 0
    fragments = frozenset(zlib.crc32(" ".join(run).encode(errors="replace")) for run in runs)
    return range(statement.lineno, last + 1), fragments


def _words(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Name(name):
            yield name if hasattr(builtins, name) else "name"
        case ast.Attribute(ast.Name(), name):  # np.log is one word, whatever NumPy is called
            yield name
            return
        case ast.Attribute(attr=name) | ast.keyword(str(name)):
            yield name
        case ast.Constant(value):
            yield ascii(value).removesuffix(".0")
        case ast.BinOp(left, ast.Add() | ast.Mult() as operator, right):
            first, second = sorted([list(_words(left)), list(_words(right))])
            yield from [*first, type(operator).__name__, *second]
            return
        case ast.expr_context() | ast.BinOp() | ast.UnaryOp():
            pass
        case _:
            yield type(node).__name__
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.stmt):
            yield from _words(child)
