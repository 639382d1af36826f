"""Look a name up, and word what was wrong with a name or a value."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


def lookup(kind: str, name: object, known: Mapping[str, T]) -> T:
    if isinstance(name, str) and name in known:
        return known[name]
    raise unknown(kind, name, known)


def unknown(kind: str, name: object, known: Iterable[str]) -> ValueError:
    names = list(known)
    close = get_close_matches(str(name).lower(), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return ValueError(f"Unknown {kind} {shown(name)}.{hint} Choose from: {', '.join(names)}.")


def shown(value: object) -> str:
    """Short enough for a message, however large the value is."""
    if shape := getattr(value, "shape", None):
        return f"an array of shape {shape}"
    if isinstance(value, list | tuple) and len(value) > 6:
        return f"a {type(value).__name__} of {len(value):,} values"
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
