import dustbench
from dustbench.rules import decision, x_max


@dustbench.pruning_rule("two-points")
def prune(family, triple):
    x = min(1.0, x_max(family, triple) / 2)
    return triple.excess >= 0 or decision(family, triple, x) >= 0
