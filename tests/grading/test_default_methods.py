"""Keys stored by earlier releases name no method, and must still get the textbook's numbers."""

import pytest
from scipy import stats

import likelab as ll
from likelab.grading.key import AnswerKey

KEY = """# %%
import likelab as ll

yarn = ll.datasets.load("yarn")

# %%
### BEGIN SOLUTION
upper = ll.tracking_interval(ll.fit(yarn, "weibull"), ll.fit(yarn, "lognormal")).upper
### END SOLUTION

# %% tags=["author"]
assert 0 < upper < 0.01
declare.values("yarn", "upper")
"""


def test_a_key_that_names_no_method_gets_the_textbook_one(tmp_path):
    (path := tmp_path / "exercises.py").write_text(KEY, encoding="utf-8")
    key = AnswerKey(path)
    (exercise,) = key.exercises
    x = ll.datasets.load("yarn").values
    f, g = (law.logpdf(x, *law.fit(x, floc=0)) for law in (stats.weibull_min, stats.lognorm))
    upper = (g - f).mean() + 1.959964 * (g - f).std() / 10
    with key.answered(exercise, exercise.reference) as names:
        assert names["upper"] == pytest.approx(upper, abs=1e-5)
