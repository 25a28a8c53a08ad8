import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import likelab as ll


class Mine(stats.rv_continuous):
    def _argcheck(self, m, s):
        return s > 0

    def _pdf(self, x, m, s):
        return stats.norm.pdf(np.log(x), m, s) / x

    def _cdf(self, x, m, s):
        return stats.norm.cdf(np.log(x), m, s)


class Other(Mine):
    pass


@pytest.mark.parametrize("unit", [1, 3.3])
def test_a_shape_that_may_be_negative(unit):
    x = unit * np.array([0.11, 0.19, 0.24, 0.31, 0.38, 0.47, 0.62, 0.85])
    fit = ll.fit(x, Mine(a=0), fixed={"loc": 0, "scale": 1})
    assert fit.se["m"] == pytest.approx(0.218471, abs=1e-6) and fit.notes == ()
    assert_allclose(fit.interval("m") - np.log(unit), [-1.588815, -0.618552], atol=1e-6)
    assert fit.holding({"m": -1}).params["m"] == -1


def test_families_of_ones_own_are_told_apart():
    given = Mine(a=0), Other(a=0), Mine(a=0, name="gamma"), Other(a=0, name="gamma"), stats.gamma
    families = [ll.get_family(each) for each in given]
    assert len({family.name for family in families}) == len(set(families)) == 5
    assert families[0] == ll.get_family(Mine(a=0)) != ll.get_family(Mine(a=1))


def test_a_start_on_the_edge_of_the_support_does_not_hide_the_cause():
    x = [0.079, 0.133, 0.152, 0.162, 0.178, 0.507, 0.609, 0.715, 0.729, 0.73]
    with pytest.raises(ll.FitError, match="grows without limit"):
        ll.fit(x, "beta")
    fit = ll.fit(x, "beta", fixed={"loc": 0, "scale": 1})
    assert_allclose([*fit.arguments[:2], fit.loglik], [1.226080, 1.860039, 1.050100], rtol=2e-6)


def test_quantiles_without_a_formula():
    levels = [0, 1e-9, 0.3, 0.999, 1]
    found = ll.get_family(Mine(a=0)).quantile(levels, -1, 0.5, 2, 3)
    assert_allclose(found, stats.lognorm.ppf(levels, 0.5, 2, 3 / np.e))
