"""Keep Q small, so that a large cost behind it can't swallow the small ones ahead.

Only differences of Q decide anything, so the same base may be taken off all of them. There is one
rule: when the best value at t is large, and before anything is added to it, the base is the lowest
value of any candidate. That includes those too young for `min_size`. Just after a large step the
best value is huge, and it is a young candidate that will go on to win.

Layers must keep their Q comparable, and are never re-based. layers.py has their remedy.
"""

from math import inf

from dustbench.kernels.compilation import Array, jit
from dustbench.solvers.ledger import Ledger, is_layer

#: Costs may grow to this many penalties, at the price of 12 of their 53 bits.
DRIFT = 4096.0
#: The cost of a point that moves a layer's centre. It is small, as such costs add up in Q.
LAYER_LIMIT = 64.0


@jit
def is_large(ledger: Ledger, q: float) -> bool:
    """Is it time to re-base?"""
    return ledger.limit < abs(q) < inf and not is_layer(ledger)


@jit
def swamps(ledger: Ledger, q: float) -> bool:
    """Is q so large that nothing may be added to it before it is re-based?"""
    return abs(q) > DRIFT * ledger.limit


@jit
def take_off(base: float, q: Array, count: int) -> None:
    for i in range(count):
        q[i] -= base
