"""Look a name up, with a helpful error for a misspelt one."""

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
    return ValueError(f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(names)}.")
