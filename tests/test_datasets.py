import pytest

import likelab as ll


def test_every_data_set_loads():
    sizes = {name: ll.datasets.load(name).n for name in ll.datasets.names()}
    wanted = {"beetles": 481, "fetal_lamb": 240, "motorettes": 40, "old_faithful": 272}
    assert wanted.items() <= sizes.items()


def test_a_normal_fatal_dose_is_the_probit_model():
    """R's glm gives the intercept -34.93526 and the slope 19.72793."""
    fit = ll.fit(ll.datasets.load("beetles"), "normal")
    assert list(fit.params.values()) == pytest.approx([34.93526 / 19.72793, 1 / 19.72793], rel=1e-5)


def test_a_lessons_own_data_come_first_but_only_in_a_lesson(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "yarn.csv").write_text("hours;failed\n1,5;1\n2,5;0\n")
    monkeypatch.chdir(tmp_path)
    assert ll.datasets.load("yarn").n == 100
    (tmp_path / "lesson.ipynb").touch()
    assert ll.fit(ll.datasets.load("yarn"), "exponential").mean == pytest.approx(4)
