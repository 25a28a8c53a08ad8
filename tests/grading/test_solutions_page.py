"""``likelab solutions``."""

import re

from grading_support import EXAMPLE, WRITTEN, course_with, likelab, write


def test_the_page_works_each_exercise_offline_and_shows_no_hidden_input(tmp_path, capsys):
    course = course_with(tmp_path, WRITTEN).course
    assert likelab("solutions", "0", "--course", course.root) == 0
    assert "Do not publish" not in capsys.readouterr().out
    page = course.grades(EXAMPLE, "-solutions.html").read_text(encoding="utf-8")
    text = re.sub("<[^>]+>", "", page)
    for part in [
        "return len(x) * np.log(rate) - rate * np.sum(x)",
        "should return -5.82944",  # 3 log(0.5) - 3.75
        "median = 226.75",  # 327.125 log 2
        "That is the probability of failing by 500 hours.",
        "SECRET: the data have twice the density",
        "SECRET: speaks of the data.",
    ]:
        assert part in text
    assert "<mi>λ</mi>" in page
    assert not re.search(r"0\.0317|SOLUTION|declare|<script|src=|href=|\$", page)

    with course.gradebook() as book:
        book.update_or_create_assignment(EXAMPLE, duedate="2020-01-01 12:00:00")
    write(course.root / "roster.csv", "id,extension 00\na,2999-01-01 12:00+00:00\n")
    assert likelab("solutions", EXAMPLE, "--course", course.root) == 0
    assert "still due until 2999-01-01 12:00 UTC" in capsys.readouterr().out
