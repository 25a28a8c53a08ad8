import pytest

from likelab.text import decode

WESTERN = ["durée\tevent", "sim;não", "Größe", "cost (£),n", "loss €,n", "O’Brien", "1\xa0200"]
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"]


@pytest.mark.parametrize("rows", [0, 1, 3, 500])
def test_short_files_in_every_encoding(rows):
    cases = [(head, encoding) for head in WESTERN for encoding in (*UNICODE, "cp1252")]
    cases += [(head, encoding) for head in ("x\n≤5", "ok\n✓\n✗") for encoding in UNICODE]
    for head, encoding in cases:
        text = f"{head}\r\n" + "12.5,1\r\n" * rows
        assert decode(text.encode(encoding)) == text, (head, encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_one_accent_at_the_end_of_a_long_file(encoding):
    text = "12.5,ok\n" * 100_000 + "13,cassé\n"
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("dense", ["█", "─┼", "😀", "✓✗", "寿命", "ßÄé"])
def test_utf_8_that_is_dense_with_symbols(dense):
    text = f'{{"output": "{dense * 3000}"}}'
    assert decode(text.encode()) == text


def test_what_is_not_text_is_refused():
    assert decode(b"") == ""
    with pytest.raises(UnicodeError):
        decode(bytes(range(9)) * 99)
