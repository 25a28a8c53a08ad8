"""Bytes to text."""

# In order of preference: a table has too few words to tell one code page from another. Latin-1
# takes the few bytes that Windows-1252 lacks, and all code pages agree on digits and punctuation.
_NARROW = ("utf_8", "cp1252", "latin_1")
_WIDE = ("utf_16", "utf_32", "utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be")
#: Text that is dense with symbols scores up to 2, and UTF-16 that is misread scores 4.
_MOST_CHAOS = 3.0


def decode(content: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with its own line ends.

    Raises `UnicodeError` if the bytes are not text.

    >>> decode("não".encode("cp1252")), decode("≤5".encode("utf-16"))
    ('não', '≤5')
    """
    from charset_normalizer import from_bytes

    matches = from_bytes(
        content,
        cp_isolation=[*_NARROW, *_WIDE],
        threshold=_MOST_CHAOS,
        preemptive_behaviour=False,
        enable_fallback=False,
    )
    if not matches:
        raise UnicodeError("This is not a text file.")
    rank = {encoding: place for place, encoding in enumerate(_NARROW)}
    return str(min(matches, key=lambda match: -1 if match.bom else rank.get(match.encoding, 3)))
