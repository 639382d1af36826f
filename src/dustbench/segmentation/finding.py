"""What a result has to say: a warning, or the reason for a choice. Its remedy is data."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple


class Finding(NamedTuple):
    #: A few words, and a sentence.
    cause: str
    sentence: str = ""
    #: Keywords of `segment` that describe the series better, if there are any.
    remedy: Mapping[str, Any] = {}
    #: Another remedy, and the keywords that must go for either to work.
    or_else: Mapping[str, Any] = {}
    without: tuple[str, ...] = ()
    #: Of each column, whether it shows; or True, if it is a matter of the whole series.
    shows: Any = True
    #: A mere hint is worth a trial, but no warning.
    is_clear: bool = True


class Code(str):
    """A value that stands for an expression in Python, and that a command supplies itself."""


TIME = Code("range(len(y))")

#: (keyword, its value or None) -> how a user writes that.
Spelling = Callable[[str, Any], str]


def as_keyword(name: str, value: Any) -> str:
    if value is None:
        return name
    return f'{name}="{value}"' if type(value) is str else f"{name}={value}"


def as_warning(finding: Finding, spelling: Spelling = as_keyword) -> str:
    remedies = [_spelt(own, spelling) for own in (finding.remedy, finding.or_else) if own]
    if not remedies:
        return finding.sentence
    stale = " or ".join(spelling(name, None) for name in finding.without)
    return f"{finding.sentence} Try {', or '.join(remedies)}{stale and ', without '}{stale}."


def as_explanation(choices: Sequence[Finding], spelling: Spelling = as_keyword) -> str:
    parts = []
    for choice in choices:
        made = {name: own for name, own in choice.remedy.items() if not isinstance(own, Code)}
        parts.append(f"{_spelt(made, spelling) or 'no period'} for {choice.cause}")
    return f"Chose {', '.join(parts)}." if parts else ""


def _spelt(keywords: Mapping[str, Any], spelling: Spelling) -> str:
    return " with ".join(filter(None, (spelling(*item) for item in keywords.items())))
