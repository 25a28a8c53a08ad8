import numpy as np
import pytest

from likelab._engine.interpolation import interpolated


@pytest.mark.parametrize(
    ("formula", "most_calls"),
    [(np.exp, 144), (np.abs, 2144), (lambda x: np.where(x > 0.9, np.nan, x), 2144)],
)
def test_values_are_right_and_cheap_where_the_function_is_smooth(formula, most_calls):
    points, calls = np.random.default_rng(1).uniform(-1, 1, (2000, 2)), []

    def function(x):
        calls.append(len(x))
        return formula(x[:, :1] + x[:, 1:] / 2)

    found = interpolated(function, points)
    assert sum(calls) <= most_calls
    assert found == pytest.approx(function(points), rel=1e-6, nan_ok=True)
