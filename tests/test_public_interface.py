import inspect
import json
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import pytest

import likelab as ll
from public_interface import describe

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


def still_accepts(now, then):
    """Whether every call that suited the parameters ``then`` means the same ``now``."""

    def positional(parameters):
        return [p.partition("=")[0] for p in takewhile(lambda p: p[0] != "*", parameters)]

    names = {p.partition("=")[0] for p in now}
    return (
        positional(now)[: len(positional(then))] == positional(then)
        and all(p in now or p in names for p in then if p != "*")
        and all("=" in p or p[0] == "*" or p in then for p in now)
    )


@pytest.mark.parametrize(
    ("now", "accepted"),
    [
        ("x level=0.9 * seed=None", True),
        ("x=0 level=0.9 seed=None more=1", True),
        ("x more=1 level=0.9 * seed=None", False),
        ("x level=0.95 * seed=None", False),
        ("x level=0.9 * rng=None", False),
        ("x level=0.9 * seed=None more", False),
        ("x * level=0.9 seed=None", False),
    ],
)
def test_a_signature_may_only_grow(now, accepted):
    assert still_accepts(now.split(), ["x", "level=0.9", "*", "seed=None"]) == accepted


#: Names whose defaults changed or that went, because users gain. CHANGELOG.md gives each step.
CHANGED = {
    *("likelab.chi_square_test", "likelab.likelihood_ratio_test", "likelab.vuong_test"),
    *("likelab.tracking_interval", "likelab.Fit.interval", "likelab.Fit.quantile_interval"),
    *("likelab.Fit.survival_interval", "likelab.compare"),
}


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_the_interface_of_a_release_is_whole(release):
    released = json.loads(Path(__file__).with_name(f"interface-{release}.json").read_text())
    today = describe()
    broken = {
        name: (then, today.get(name))
        for name, then in released.items()
        if name not in today or not still_accepts(today[name], then)
    }
    assert {name: change for name, change in broken.items() if name not in CHANGED} == {}
    changelog = (Path(__file__).parents[1] / "CHANGELOG.md").read_text(encoding="utf-8")
    assert [name for name in broken if name.rpartition(".")[2] not in changelog] == []
