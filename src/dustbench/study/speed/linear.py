"""Races of the linear models, and their memory. All series are simulated."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from dustbench.api.estimator import Dust
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.segmentation.settings import AUTO, PAPER
from dustbench.study.plan.study import UNIT_PEER
from dustbench.study.speed.race import Race, Weighing

_GROUP = "linear models"
_REGRESSORS, _ORDER, _COLUMNS = 4, 10, 4
#: Shares of the benchmark's length. The peers' time is quadratic.
_SEGMENT, _FOR_FASTCPD, _FOR_RUPTURES = 1 / 100, 1 / 200, 1 / 2000
_SHORTEST, _MIN_SIZE = 100, 24
_MOST_GROWTH, _MOST_BYTES = 13, 64  # over ten times the length; for each point, beside the input


def _is_odd_segment(n: int, segment_length: int) -> Array:
    return np.arange(n) // segment_length % 2 == 1


def _relation(rng: Generator, n: int, segment_length: int) -> Array:
    """The response, and then its regressors. The first slope is 0 and 1 in turn."""
    table = rng.normal(size=(n, 1 + _REGRESSORS))
    table[:, 0] += table[:, 1] * _is_odd_segment(n, segment_length) + table[:, 2:].sum(axis=1)
    return table


def _rhythm(rng: Generator, n: int, segment_length: int) -> Array:
    """The first lag's coefficient is 0.5 and -0.5 in turn."""
    one, other = (lfilter([1], [1, sign / 2], rng.normal(size=n)) for sign in (1, -1))
    return np.where(_is_odd_segment(n, segment_length), one, other)


def _correlation(rng: Generator, n: int, segment_length: int) -> Array:
    """That of the first two columns is 0.6 and -0.6 in turn."""
    table = rng.normal(size=(n, _COLUMNS))
    signs = np.where(_is_odd_segment(n, segment_length), -1, 1)
    table[:, 1] = 0.6 * signs * table[:, 0] + 0.8 * table[:, 1]
    return table


def _regression(table: Array, penalty: str = PAPER) -> Any:
    return segment(table[:, 0], "regression", x=table[:, 1:], penalty=penalty, workers=1)


class _Case(NamedTuple):
    name: str
    series: Callable[..., Array]
    search: Callable[..., Any]
    most_units: float
    #: Its model's name in ruptures, and its function's in fastcpd; and their keywords.
    in_ruptures: str
    in_fastcpd: str
    keywords: dict[str, int]


_CASES = (
    _Case(
        name=f"regression, q = {_REGRESSORS}",
        series=_relation,
        search=_regression,
        most_units=8,
        in_ruptures="linear",
        in_fastcpd="detect_lm",
        keywords={},
    ),
    _Case(
        name=f"ar, order {_ORDER}",
        series=_rhythm,
        search=partial(segment, model="ar", order=_ORDER, penalty=PAPER, workers=1),
        most_units=30,
        in_ruptures="ar",
        in_fastcpd="detect_ar",
        keywords={"order": _ORDER},
    ),
    _Case(
        name=f"meanvar, d = {_COLUMNS}",
        series=_correlation,
        search=partial(segment, model="meanvar", penalty=PAPER, workers=1),
        most_units=12,
        in_ruptures="normal",
        in_fastcpd="detect_meanvariance",
        keywords={},
    ),
)


def races(n: int) -> Iterator[Race]:
    for case in _CASES:
        yield from _against_the_unit(case, n)
        yield from _against_peers(case, n)


def _against_the_unit(case: _Case, n: int) -> Iterator[Race]:
    from skchange.detectors import FPOP

    noise = np.random.default_rng(0).normal(size=(n, 1))
    with_no_change = Race(
        group=_GROUP,
        case=f"{case.name}, no change",
        ours=case.search,
        peer_name=f"{UNIT_PEER} on noise",
        peer=lambda series: FPOP(penalty=4 * log(n)).fit(noise).predict(noise),
        series=partial(case.series, n=n, segment_length=n),
        target=1 / case.most_units,
    )
    yield with_no_change
    yield with_no_change._replace(
        case=f"{case.name}, no change, penalty auto",
        ours=partial(case.search, penalty=AUTO),
        target=None,
    )
    length = max(int(n * _SEGMENT), _SHORTEST)
    yield with_no_change._replace(
        case=f"{case.name}, segments of {length:,}",
        series=partial(case.series, n=n, segment_length=length),
        target=1 / (2 * case.most_units),
    )
    yield with_no_change._replace(
        case=f"{case.name}, ten times the length",
        peer_name="a tenth of the series",
        peer=lambda series: case.search(series[: max(n // 10, _SHORTEST)]),
        target=1 / _MOST_GROWTH,
    )


def _against_peers(case: _Case, n: int) -> Iterator[Race]:
    """On a series with one change. ruptures and `Dust` have one objective; fastcpd has its own."""

    def race(name: str, share: float, ours: Callable[..., Any], peer: Callable[..., Any]) -> Race:
        length = max(int(n * share), _SHORTEST)
        return Race(
            group=_GROUP,
            case=f"{case.name}, n = {length:,}, {name}",
            ours=ours,
            peer_name=name,
            peer=peer,
            series=partial(case.series, n=length, segment_length=length // 2),
        )

    if find_spec("fastcpd"):
        import fastcpd

        detect = partial(getattr(fastcpd, case.in_fastcpd), cp_only=True, **case.keywords)
        yield race("fastcpd", _FOR_FASTCPD, ours=case.search, peer=detect)
    if find_spec("ruptures"):
        from ruptures import Pelt

        ours, peer = (partial(_as_in_ruptures, search, case) for search in (Dust, Pelt))
        yield race("ruptures", _FOR_RUPTURES, ours=ours, peer=peer)


def _as_in_ruptures(search: Any, case: _Case, series: Array) -> list[int]:
    own = search(case.in_ruptures, min_size=_MIN_SIZE, jump=1, params=case.keywords or None)
    return own.fit(series).predict(pen=20 * log(len(series)))


def weighings(n: int) -> Iterator[Weighing]:
    for case in _CASES:
        series = case.series(np.random.default_rng(0), n=n, segment_length=n)
        yield Weighing(
            f"memory beyond the input, {case.name}",
            partial(case.search, series),
            length=n,
            most_bytes=series.nbytes / n + _MOST_BYTES,
        )
