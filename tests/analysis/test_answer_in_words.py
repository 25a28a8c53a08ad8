"""The answer that opens the report. Expected values are from closed forms, SciPy and R."""

import io
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import likelab as ll
from likelab.analysis.details import sections
from likelab.display import format_to_error
from likelab.plots.report import report

TWO_GROUPS = np.r_[np.arange(101.0, 141), np.arange(901.0, 961)]


def read(header, rows):
    return ll.read_sample(io.StringIO("\n".join([header, *map(str, rows)])), quiet=True)


def test_the_answer_is_in_the_units_of_the_file():
    hours = [180, 290, 330, 420, 460, 520, 560, 680, 690, 840, 990, 1280] * 3
    answer = ll.analyse(read("Life (hours)", hours), ["weibull", "gamma", "exponential"]).answer
    # SciPy's 10th percentiles: 262.5 under the gamma, which has the lowest AIC, and 238.7.
    assert answer.headline.startswith("The gamma model fits")
    assert re.fullmatch(
        r"10% fail by about 260 hours \(95% interval \d\d0 to 3\d0\)\. The other model gives 240\.",
        answer.figures[0],
    )
    assert "rejects exponential." in str(answer)


def test_a_rejected_model_gives_no_figures():
    claims = stats.lognorm.ppf((np.arange(300) + 0.5) / 300, 1.5, scale=1e5)
    analysis = ll.analyse(read("claim", claims), ["lognormal", "normal"], resamples=39)
    assert set(analysis.answers["model"]) == {"lognormal"}
    assert analysis.table["head to head with the best"][1] is None
    assert analysis.to_dict()["models"][1]["percentiles"][0]["estimate"] is None  # not -600,000
    (rejected,) = (s for s in sections(analysis) if s.title == "Rejected models")
    assert list(rejected.tables[0]["model"]) == ["normal"]
    assert "e+0" not in re.sub('src=".*?"', "", report(analysis).body)


def test_if_nothing_fits_the_figures_are_order_statistics_with_exact_intervals():
    analysis = ll.analyse(TWO_GROUPS, ["weibull", "normal"], resamples=39, survival_at=500)
    assert analysis.verdict.startswith("None of these models fits")
    *percentiles, survival = analysis.nonparametric.values()
    for p, answer in zip((0.1, 0.5, 0.9), percentiles, strict=True):
        ends = stats.quantile_test(TWO_GROUPS, p=p).confidence_interval()
        assert answer == pytest.approx((TWO_GROUPS[round(100 * p) - 1], *ends))
    assert survival == pytest.approx((0.6, *stats.binomtest(60, 100).proportion_ci()))


def test_a_percentile_beyond_the_data_is_only_bounded():
    sample = ll.Sample(TWO_GROUPS).censor(920)
    analysis = ll.analyse(sample, ["weibull"], resamples=39)
    (*_, last) = analysis.to_dict()["nonparametric"]["percentiles"]
    assert last == {"percent": 90, "estimate": None, "lower": 920, "upper": None}


def test_with_no_failures_there_are_limits_and_no_infinities():
    analysis = ll.analyse(read("hours,failed,count", ["1000,0,20"]))
    # 1 - 0.05^(1/20) = 0.139, and 20,000 log(0.9) / log(0.05) = 703.
    assert "at most 14% fail by 1,000 hours" in analysis.verdict
    assert "at least 703 hours for 10% to fail" in analysis.verdict
    assert not re.search(r"\b(inf|nan)\b", re.sub('src=".*?"', "", report(analysis).body))


def test_the_headline_warns_where_the_data_cannot_bear_the_answer():
    assert "most models have no best fit" in ll.analyse([3.5] * 3).answer.headline
    fleet = ll.Sample([150, 420, 610, 800, 950, 1000], [0] * 5 + [1], [1] * 5 + [1995])
    headline, figures, remarks = ll.analyse(fleet, "exponential", resamples=19).answer
    assert "only 5 uncensored values" in headline
    assert figures[0].startswith("About 99.75% are above 1,000")  # 5 of 2,000 have failed
    assert "rest on the model alone" in remarks[0]


@pytest.mark.parametrize("asked", ["25", 25, [25], np.array(25), {25}, ["25"]])
def test_one_percentile_however_it_is_given(asked):
    (row,) = ll.analyse([1, 2, 6], "exponential", percentiles=asked, resamples=9).answers
    assert row["estimate"] == pytest.approx(-3 * np.log(0.75))


@pytest.mark.parametrize("asked", ["10,50", 100, [10, None], [np.nan], "", object()])
def test_other_percentiles_are_refused(asked):
    with pytest.raises(ValueError, match="For percentiles, give a number"):
        ll.analyse([1, 2, 6], "exponential", percentiles=asked)


@given(value=st.floats(1e-12, 1e18), share=st.floats(1e-6, 10), sign=st.sampled_from([-1, 1]))
def test_rounding_moves_a_number_by_less_than_half_its_error(value, share, sign):
    shown = float(format_to_error(sign * value, share * value).replace(",", ""))
    assert abs(shown - sign * value) <= 0.501 * min(share, 0.1) * value
