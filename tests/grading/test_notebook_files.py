"""A notebook is read however it was saved."""

import json

import pytest

from likelab.grading.notebook_file import read_notebook

CELLS = [{"cell_type": "code", "source": source} for source in ('STUDENT_ID = "é1"', "x = 1")]
TEXT = json.dumps({"cells": CELLS}, ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_whole_or_cut_off_by_a_crash(encoding):
    whole = read_notebook(TEXT.encode(encoding))
    assert (whole.typed_id, len(whole.cells), whole.is_damaged) == ("é1", 2, False)
    cut = read_notebook(TEXT[:-10].encode(encoding) + bytes(4002))
    assert (cut.typed_id, len(cut.cells), cut.is_damaged) == ("é1", 1, True)
