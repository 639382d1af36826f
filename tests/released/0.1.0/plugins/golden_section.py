"""A pruning rule: golden-section search on the dual, over μ = x / (1 + x)."""

import dustbench
from dustbench.rules import Family, Triple, decision, x_max


@dustbench.pruning_rule("golden-section")
def golden_section(family: Family, triple: Triple) -> bool:
    low, high = 0.0, 1 - 1 / (1 + x_max(family, triple))
    best, best_value = 0.0, decision(family, triple, 0.0)
    for _ in range(16):
        if best_value >= 0:
            break
        mu = best + 0.381966 * (high - best if high - best > best - low else low - best)
        value = decision(family, triple, mu / (1 - mu))
        if value > best_value:
            best, best_value, mu = mu, value, best
        low, high = (low, mu) if mu > best else (mu, high)
    return best_value >= 0
