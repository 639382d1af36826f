"""A description of a series: the form of its segments, and what is done to it first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from dustbench.adjust.transforms import DIFFERENCE, LOG, LOG_DIFFERENCE
from dustbench.models import MODELS
from dustbench.segmentation.finding import Finding

#: A description has one choice for each part at most. Its other parts are named by their keywords.
_FORM, _SCALE, _SPIKES = "form", "scale", "spikes"
_OF_THE_FORM = ("model", "x", "amplitude", "transform")
_OWN_CAUSES = {_SPIKES: "spikes", "trend": "a trend"}  # of what may come with another remedy
_MAY_GO = (_SCALE, "period", "trend", _SPIKES)


class Description(NamedTuple):
    #: By part: the keywords of `segment` that were chosen, as the remedy of their cause.
    parts: Mapping[str, Finding]
    plain_form: Finding

    @classmethod
    def plain(cls, model: str, cause: str) -> Self:
        form = Finding(cause=cause, remedy={"model": model})
        return cls(parts={_FORM: form}, plain_form=form)

    def choices(self) -> tuple[Finding, ...]:
        others = dict(self.parts)
        form = others.pop(_FORM)
        if _SCALE in others and self._is_of_moves:
            cause = f"{form.cause}, with {others.pop(_SCALE).cause}"
            form = Finding(cause=cause, remedy={**form.remedy, "transform": LOG_DIFFERENCE})
        return (form, *others.values())

    def keywords(self) -> dict[str, Any]:
        return {name: value for own in self.choices() for name, value in own.remedy.items()}

    @property
    def key(self) -> frozenset[tuple[str, Any]]:
        return frozenset(self.keywords().items())

    @property
    def guesses(self) -> int:
        """Its choices that only a hint speaks for, and that the price doesn't charge for itself."""
        is_charged = self._is_of_moves or MODELS[self.keywords()["model"]].n_parameters > 1
        guessed = {part for part, choice in self.parts.items() if not choice.is_clear}
        return len(guessed - {_FORM} if is_charged else guessed)

    @property
    def _is_of_moves(self) -> bool:
        return self.parts[_FORM].remedy.get("transform") == DIFFERENCE

    def following(self, sign: Finding) -> Self:
        """Its remedy replaces the choice for the same part."""
        remedy, new = dict(sign.remedy), {}
        if remedy.get("transform") in (LOG, LOG_DIFFERENCE):
            if remedy.pop("transform") == LOG_DIFFERENCE and not self._is_of_moves:
                remedy["transform"] = DIFFERENCE
            else:
                new[_SCALE] = sign._replace(remedy={"transform": LOG})
        if form := {name: remedy.pop(name) for name in _OF_THE_FORM if name in remedy}:
            if form == {"model": "meanvar"} and self._is_of_moves:
                form["transform"] = DIFFERENCE
            new[_FORM] = sign._replace(remedy={**self.plain_form.remedy, **form})
        for name, value in remedy.items():
            cause = _OWN_CAUSES.get(name, sign.cause)
            new[name] = sign._replace(cause=cause, remedy={name: value})
        parts = {**self.parts, **new}
        if not _goes_with_logarithms(parts[_FORM].remedy):
            parts.pop(_SCALE, None)
        if (
            parts[_FORM].remedy.keys() & {"x", "amplitude"}
            or DIFFERENCE in parts[_FORM].remedy.values()
        ):
            parts.pop("trend", None)
        return self._replace(parts=parts)

    def without(self, part: str) -> Self:
        return self._replace(parts={name: own for name, own in self.parts.items() if name != part})

    def remedied(self, signs: Sequence[Finding]) -> Iterator[Self]:
        """What is a spike depends on the form, so a new form is tried with and without them."""
        spikes = [sign for sign in signs if sign.remedy.keys() == {_SPIKES}][:1]
        for other in map(self.following, signs):
            form = other.parts[_FORM].remedy
            if MODELS[form["model"]].outliers:  # it has its own way with them
                yield other.without(_SPIKES)
            elif MODELS[form["model"]].has_lags:  # they take in any cycle
                yield from (other.without("period").without(_SPIKES), other)
            elif form != self.parts[_FORM].remedy:
                yield from (other, other.without(_SPIKES), *map(other.following, spikes))
            else:
                yield other

    def simpler(self) -> Iterator[Self]:
        """With one choice taken back."""
        if self.parts[_FORM].remedy != self.plain_form.remedy:
            yield self._replace(parts={**self.parts, _FORM: self.plain_form})
        yield from (self.without(part) for part in _MAY_GO if part in self.parts)


def _goes_with_logarithms(form: Mapping[str, Any]) -> bool:
    return MODELS[form["model"]].is_real and form.get("transform", DIFFERENCE) == DIFFERENCE
