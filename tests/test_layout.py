import ast
import graphlib
from pathlib import Path

import pytest

import likelab

PACKAGE, TESTS = Path(likelab.__file__).parent, Path(__file__).parent


def imports_of(node):
    """What a module imports, at the top or in a function, but not for annotations alone."""
    if isinstance(node, ast.ImportFrom):
        yield from ((f"{node.module}.{alias.name}", node.module) for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from ((alias.name,) for alias in node.names)
    elif not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
        for child in ast.iter_child_nodes(node):
            yield from imports_of(child)


def test_there_are_no_import_cycles():
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {
        module: {
            next((name for name in names if name in files), None)
            for names in imports_of(ast.parse(path.read_text(encoding="utf-8")))
        }
        for module, path in files.items()
    }
    assert "likelab.methods.newton_raphson" in graph["likelab.methods.maximum_likelihood"]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_the_methods_stay_short_enough_to_read():
    sources = [path.read_text(encoding="utf-8") for path in (PACKAGE / "methods").rglob("*.py")]
    assert sum(source.count("\n") for source in sources) <= 2500


def test_the_folders_of_tests_mirror_the_package():
    ours = {str(path.parent.relative_to(PACKAGE)).lstrip("_") for path in PACKAGE.rglob("*.py")}
    folders = {str(path.parent.relative_to(TESTS)) for path in TESTS.rglob("test_*.py")}
    assert folders - ours == {"packaging"}
