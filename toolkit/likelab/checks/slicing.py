"""Pick out of a program the statements that some names depend on."""

import ast
import dis
import warnings
from collections.abc import Iterable, Iterator
from types import CodeType

_SIMPLE = (ast.Assign, ast.AnnAssign, ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


def statements(source: str) -> list[str]:
    """The top-level statements of a cell, or none if it is not valid Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(source, "<cell>", "exec")
            body = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    lines = source.encode().splitlines(keepends=True)
    return [_text(lines, node) for node in body]


def names_read(source: str) -> set[str]:
    """The global names that the code, or any function in it, looks up."""
    return _operands(_nested(_compiled(source)), {"LOAD_NAME", "LOAD_GLOBAL"})


def names_bound(source: str) -> set[str]:
    """The global names that the code assigns, defines or imports."""
    return _operands([_compiled(source)], {"STORE_NAME", "STORE_GLOBAL"})


def needed_for(names: Iterable[str], program: list[str]) -> list[str]:
    """The statements, in order, that give these names their final values."""
    with warnings.catch_warnings(action="ignore"):
        trees = [ast.parse(statement).body[0] for statement in program]
    modules = {
        name
        for statement, tree in zip(program, trees, strict=True)
        if isinstance(tree, ast.Import | ast.ImportFrom)
        for name in names_bound(statement)
    }
    wanted, kept = set(names), []
    for statement, tree in zip(reversed(program), reversed(trees), strict=True):
        bound = names_bound(statement)
        if wanted & (bound | (_names_changed(tree) - modules)):
            kept.append(statement)
            # `import scipy.stats` and `import scipy.special` bind one name, and both are needed.
            if isinstance(tree, _SIMPLE) and not isinstance(tree, ast.Import):
                wanted -= bound
            wanted |= names_read(statement)
    return kept[::-1]


def _text(lines: list[bytes], node: ast.stmt | ast.expr) -> str:
    """Python 3.11's ast.get_source_segment would split the whole cell again, letter by letter."""
    marks = [f"@{_text(lines, each)}\n" for each in getattr(node, "decorator_list", [])]
    *first, last = lines[node.lineno - 1 : node.end_lineno]
    text = b"".join([*first, last[: node.end_col_offset]])[node.col_offset :]
    return "".join(marks) + text.decode()


def _compiled(source: str) -> CodeType:
    with warnings.catch_warnings(action="ignore"):
        return compile(source, "<cell>", "exec")


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _operands(codes: Iterable[CodeType], operations: set[str]) -> set[str]:
    steps = (step for code in codes for step in dis.get_instructions(code))
    return {step.argval for step in steps if step.opname in operations}


def _names_changed(tree: ast.stmt) -> set[str]:
    """Names changed in place, as by ``x.sort()`` or ``x[0] = 1``."""
    if isinstance(tree, ast.FunctionDef | ast.ClassDef):
        return set()
    targets: list[ast.expr] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            if isinstance(node.value.func, ast.Attribute):
                targets.append(node.value.func.value)
        elif isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            targets.append(node.value)
    return {target.id for target in targets if isinstance(target, ast.Name)}
