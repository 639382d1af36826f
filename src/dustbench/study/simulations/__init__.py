"""The simulations that come with dustbench (docs/simulations.md)."""

from dustbench.rivals.recipes import RECIPES
from dustbench.study.simulations import (
    alternating,
    misspecified,
    ordinary,
    recorded,
    shapes,
    signals,
)

_MODULES = {
    own.__name__ for own in (alternating, misspecified, ordinary, recorded, shapes, signals)
}
SHIPPED = {own.outline.name: own for own in RECIPES if own.make.__module__ in _MODULES}
#: These two serve the config's `simulations`: those with `values`, and those with a `file`.
ALTERNATING, WINDOW = SHIPPED["alternating"].outline, SHIPPED["window"].outline
