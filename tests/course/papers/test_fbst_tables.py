import numpy as np
import pytest

from likelab.course.papers import fbst_tables


def test_the_quick_run_has_every_row_of_the_five_tables():
    sections = fbst_tables.sections(quick=True, jobs=1)
    assert [len(section.table) for section in sections] == [7, 7, 7, 7, 24, 12]
    rates = [[float(cell.split()[0]) for cell in s.table["Cox, ours"]] for s in sections[:2]]
    # An independent study of 40,000 samples a cell; the quick run has 100.
    assert rates[0] == pytest.approx([0.987, 0.982, 0.976, 0.975, 0.973, 0.968, 0.965], abs=0.06)
    assert rates[1] == pytest.approx([0.118, 0.422, 0.689, 0.854, 0.939, 0.994, 1], abs=0.16)


def test_fbst_power_against_an_independent_study():
    """It rejected the lognormal for 71% of 400 Weibull samples of 40."""
    rejected = fbst_tables.pair_trial(np.random.default_rng(1), 100, "weibull", 40)
    assert rejected["lognormal"].mean() == pytest.approx(0.71, abs=0.15)
    assert rejected["weibull"].mean() <= 0.08


def test_a_large_sample_leads_to_the_true_family():
    outcomes = fbst_tables.triple_trial(np.random.default_rng(1), 2, "weibull", 5000)
    assert outcomes["correct"].all() and outcomes["heaviest"].all()
    assert outcomes["variance"] == pytest.approx(50, rel=0.08)
