import inspect
import subprocess
import sys

import pytest

import likelab as ll

PACKAGES = [ll, ll.datasets, ll.plots, ll.widgets, ll.simulation, ll.checks]


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.__name__)
def test_every_public_name_has_a_docstring_with_an_example(package):
    members = {name: getattr(package, name) for name in package.__all__}
    bare = [
        name
        for name, member in members.items()
        if callable(member) and ">>>" not in (inspect.getdoc(member) or "")
    ]
    assert bare == []


def test_the_statistics_load_only_numpy_and_scipy_special():
    script = """
import sys, likelab as ll
for name in set(ll.__all__) - {"checks", "plots", "simulation", "widgets"}:
    getattr(ll, name)
ll.fit(ll.datasets.load("yarn"), "gamma")
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = set(run.stdout.split())
    heavy = {"scipy.stats", "scipy.optimize", "matplotlib", "pandas", "ipywidgets", "nbgrader"}
    assert "scipy.special" in loaded
    assert not heavy & loaded
