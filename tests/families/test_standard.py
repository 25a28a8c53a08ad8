import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from likelab.families.standard import Gaussian, LargestExtreme, Logistic, SmallestExtreme


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (Gaussian(), stats.norm),
        (Logistic(), stats.logistic),
        (SmallestExtreme(), stats.gumbel_l),
        (LargestExtreme(), stats.gumbel_r),
    ],
)
def test_the_parts_of_a_law_add_up_to_scipys_density(law, twin):
    z, (constant, slope, bend, tails, tail) = np.linspace(-6, 6, 25), law.density_parts
    log_tail = twin.logsf(z) if tail == "survival" else twin.logcdf(z)
    assert_allclose(constant + slope * z + bend * z**2 / 2 + tails * log_tail, twin.logpdf(z))
    assert_allclose([law.mean, law.standard_deviation], [twin.mean(), twin.std()])
