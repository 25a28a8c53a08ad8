import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from likelab.roots import find_root


def test_smooth_equations_are_solved_together_in_few_steps():
    p, calls = np.array([1e-6, 0.3, 0.5, 0.999]), []
    roots = find_root(lambda x: calls.append(x) or special.ndtr(x) - p, -6, -5, tolerance=1e-12)
    assert roots == pytest.approx(special.ndtri(p), abs=1e-11)
    assert len(calls) < 25


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 10**12))
def test_a_jump_is_found_exactly_among_whole_numbers(step):
    assert find_root(lambda k: np.where(k >= step, 1, -1), 0, 1, whole=True) == step


def test_a_root_out_of_reach_is_infinite_and_one_already_passed_is_the_start():
    roots = find_root(lambda x: x - np.array([-1, 3, 11, np.nan]), 0, 1, limit=10)
    assert roots == pytest.approx([0, 3, np.inf, np.inf])
