import numpy as np
import pytest

import likelab as ll
from likelab.cli import main
from likelab.course.papers.page import page
from likelab.simulation.tracking_trials import Design, Rival, covers, intervals_trial

GAMMA = ll.Distribution("gamma", shape=2, scale=1)
EXPONENTIAL = ll.Distribution("exponential", rate=2)
PAPER_SCHEME = ll.UnifiedHybrid(k=19, r=33, t1=1.5, t2=3)


@pytest.mark.parametrize("g", [Rival("weibull"), Rival("weibull", {"shape": 1, "scale": 2})])
def test_the_batched_trial_gives_the_public_interval(g):
    design = Design(EXPONENTIAL, 50, PAPER_SCHEME, Rival("generalized_exponential"), g)
    found = intervals_trial(np.random.default_rng(1), 3, design)
    for i, x in enumerate(EXPONENTIAL.random(np.random.default_rng(1), (3, 50))):
        fits = [ll.fit(PAPER_SCHEME.apply(x), *rival) for rival in (design.f, design.g)]
        plain = ll.tracking_interval(*fits)
        paper = ll.tracking_interval(*fits, method="paper", complete=x)
        expected = pytest.approx((plain.estimate, plain.se, paper.se), abs=1e-6)
        assert (found["D"][i], found["per-unit"][i], found["paper"][i]) == expected


def test_coverage_with_half_of_400_gamma_lifetimes_censored():
    design = Design(GAMMA, 400, ll.TypeI(GAMMA.quantile(0.5)), Rival("lognormal"), Rival("weibull"))
    found, target = intervals_trial(np.random.default_rng(1), 2000, design), design.target()
    # Each tolerance is about four simulation errors.
    assert found["D"].std() == pytest.approx(0.0099, rel=0.07)
    assert found["per-unit"].mean() == pytest.approx(0.0092, rel=0.03)
    assert found["paper"].mean() == pytest.approx(0.0435, rel=0.06)
    # 92% is the coverage of the mean of D, which lies a little below the limiting target.
    assert found["D"].mean() == pytest.approx(target, abs=0.0015)
    held = covers(found["D"], found["per-unit"], found["D"].mean())
    assert held.mean() == pytest.approx(0.92, abs=0.025)
    assert covers(found["D"], found["paper"], target).mean() > 0.995


def test_the_papers_design_gives_an_interval_about_zero():
    design = Design(
        EXPONENTIAL, 50, PAPER_SCHEME, Rival("generalized_exponential"), Rival("weibull")
    )
    found = intervals_trial(np.random.default_rng(1), 2000, design)
    limits = found["D"].mean() + np.array([-1.96, 1.96]) * found["per-unit"].mean()
    assert limits == pytest.approx([-0.012, 0.012], abs=0.001)
    assert design.target() == pytest.approx(0, abs=1e-10)


def test_quick_mode_sets_every_table_beside_the_printed_one(tmp_path):
    out = tmp_path / "tables.md"
    assert main(["tables", "--quick", "--out", str(out)]) == 0
    text = out.read_text("utf-8")
    assert text.count("This is a quick run") == 2
    assert all(f"### Tracking Table {number}:" in text for number in range(1, 5))
    assert all(f"FBST Table {number}" in text for number in range(1, 6))
    rows = [[cell.strip() for cell in line.split("|")] for line in text.splitlines()]
    designs = [row for row in rows if len(row) > 5 and " to " in row[5] and row[1].isdigit()]
    assert len(designs) == 72
    assert designs[4][1:6] == ["33", "19", "1.5", "3", "0.0368 to 0.0761"]
    assert float(designs[4][6].split()[0]) == pytest.approx(-0.012, abs=0.006)


def test_one_paper_is_replaced_and_the_other_kept():
    tracking, fbst = (
        "## Tracking intervals\n\nold\n",
        "## The FBST and Cox's test\n\n### A\n\nkept\n",
    )
    new = tracking.replace("old", "new")
    assert page({"tracking": new}, page({"tracking": tracking, "fbst": fbst})) == page(
        {"tracking": new, "fbst": fbst}
    )


def test_bad_arguments_are_refused_before_the_run(tmp_path, capsys):
    essay = tmp_path / "essay.md"
    essay.write_text("my work", encoding="utf-8")
    for arguments, message in (
        (["--out", str(essay)], "something other than these tables"),
        (["--out", str(tmp_path / "nowhere" / "x.md")], "no folder"),
        (["--jobs", "0"], "number of workers"),
    ):
        assert main(["tables", *arguments]) == 2
        assert message in capsys.readouterr().err
    assert essay.read_text("utf-8") == "my work"
