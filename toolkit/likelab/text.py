"""Bytes to text."""

# Other code pages cannot be told from Windows-1252 by the few words that a table holds.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "cp1252"),
    *("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
)


def decode(content: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with its own line ends.

    A damaged character becomes U+FFFD. Raises `UnicodeError` if the bytes are not text.

    >>> decode("não".encode("cp1252")), decode("≤5".encode("utf-16"))
    ('não', '≤5')
    """
    import chardet

    found = chardet.detect(content, include_encodings=_ENCODINGS, max_bytes=len(content) + 1)
    if found["encoding"] is None:
        raise UnicodeError("This is not a text file.")
    return content.decode(found["encoding"], errors="replace")
