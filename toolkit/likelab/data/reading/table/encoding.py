"""Bytes to text."""

import codecs

from likelab.data.reading.options import Options
from likelab.errors import DataError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich text file",
}


def decode(content: bytes, options: Options, notes: list[str]) -> str:
    """The text of a file, with every line end as a newline."""
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise DataError(f"This is {kind}. Save the table as CSV or as a plain .xlsx file.")
    encoding = options.encoding or _marked_encoding(content)
    text = _decode_as(content, encoding, options) if encoding else _guess(content, options, notes)
    if "\0" in text:
        raise DataError(
            "This is not a text file or an .xlsx workbook. Save the table as CSV; if it is text, "
            f"name its encoding, as in {options.spell('encoding', 'utf-16')}."
        )
    # Control-Z ends the files of some old Windows programs.
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte beside each digit.
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "UTF-16-LE"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "UTF-16-BE"
    return None


def _decode_as(content: bytes, encoding: str, options: Options) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise DataError(
            f"There is no encoding {encoding!r}. Try {options.spell('encoding', 'cp1252')}."
        ) from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise DataError(
            f"Line {line} is not valid {encoding}. The file is damaged, or it needs another "
            f"encoding, such as {options.spell('encoding', 'cp1252')}."
        ) from None


def _guess(content: bytes, options: Options, notes: list[str]) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and punctuation, so a wrong guess can only garble words.
        notes.append(
            "The file is not UTF-8, and was read as Windows-1252. If names look wrong, give its "
            f"code page, as in {options.spell('encoding', 'cp1251')}."
        )
        return content.decode("cp1252", "replace")
