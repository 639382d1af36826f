"""Text in any of the encodings that docs/files.md names, as UTF-8."""

from warnings import warn

import numpy as np

from dustbench.files.table import Contents

#: Where the bytes read in several, one of a lower rank is believed.
_RANKS = {"utf_8": 0, "cp1252": 1, "utf_16": 2, "utf_32": 2, "utf_16_le": 2, "utf_16_be": 2}
#: The library's limit of "mess" is meant for prose, and refuses many a table of numbers.
_MESS = 2.0


def as_utf8(data: Contents, encoding: str | None) -> Contents:
    if encoding:
        check_encoding(encoding)
        try:
            return str(data, encoding).removeprefix("\ufeff").encode()
        except UnicodeError as error:
            raise ValueError(f"The file is not {encoding}: {error}. Try --encoding.") from None
    if np.frombuffer(data, np.int8).min(initial=1) > 0:  # ASCII, which needs no copy
        return data
    from charset_normalizer import from_bytes  # slow to import

    matches = from_bytes(
        data[:],
        cp_isolation=list(_RANKS),
        threshold=_MESS,
        preemptive_behaviour=False,
        enable_fallback=False,
    )
    if not matches:
        raise ValueError(
            "The file is neither text, nor gzip, xlsx, Parquet or npy. If it is text in another "
            "code page, pass --encoding."
        )
    match = min(matches, key=lambda own: _RANKS[own.encoding])
    if not (match.bom or match.encoding == "utf_8"):
        name = "Windows-1252" if match.encoding == "cp1252" else "UTF-16"
        warn(f"The file is read as {name}. If names look wrong, pass --encoding.")
    return str(match).removeprefix("\ufeff").encode()


def check_encoding(encoding: str) -> None:
    try:
        "x".encode(encoding)
    except LookupError:
        raise ValueError(f"Unknown --encoding {encoding!r}.") from None
