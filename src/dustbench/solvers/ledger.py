"""The driver's side of a search, as a compiled loop sees it. The other side is in driver.py."""

from math import inf
from typing import NamedTuple

from dustbench.kernels.compilation import Array, jit

#: A loop returns to Python after this many updates of a candidate, so that Ctrl-C is heard.
WORK_PER_CALL = 1 << 20


class Ledger(NamedTuple):
    """What every loop is told, and where it records what it finds."""

    penalty: float
    min_size: int
    #: The size of a cost at which the centre moves, and Q is re-based (rebasing.py).
    limit: float
    last_change: Array  # at t
    counts: Array  # of candidates, at t - 1; empty without a trace
    #: Q at each t, as the layer before left it (layers.py). A search by penalty only writes its
    #: own there, if it is not empty.
    layer: Array


@jit
def may_go_on(work: int, needed: int, table: Array) -> bool:
    """Else the loop returns, for Python to hear Ctrl-C or to make room for the `needed` entries."""
    return work < WORK_PER_CALL and needed <= table.shape[-1]


@jit
def record_count(ledger: Ledger, t: int, count: int) -> None:
    """The trace, if one was asked for."""
    if len(ledger.counts):
        ledger.counts[t - 1] = count


@jit
def is_layer(ledger: Ledger) -> bool:
    return len(ledger.layer) > 0 and ledger.penalty == 0


@jit
def entering_q(ledger: Ledger, t: int, q_t: float) -> float:
    """The Q with which t becomes a candidate. A layer swaps its own for the one before's."""
    if len(ledger.layer) == 0:
        return q_t
    earlier = ledger.layer[t]
    ledger.layer[t] = q_t
    return earlier if is_layer(ledger) else q_t


@jit
def first_q(ledger: Ledger) -> float:
    """Q_0. No segment ends at 0, so only the first layer may start there."""
    return entering_q(ledger, 0, inf) if is_layer(ledger) else 0.0
