"""For the search for few long segments: the pieces that stay open, round by round."""

import numpy as np
from canvas import BLUE, GREY, ORANGE, panels, save

import dustbench
from dustbench.api.adjusting import task_from
from dustbench.segmentation.settings import Settings
from dustbench.solvers.cells.refinement import Refinement

LENGTH, SEGMENTS = 50_000, 5
Y = np.random.default_rng(0).normal(size=LENGTH) + 3 * np.sin(np.linspace(0, 4.5, LENGTH))


def rounds() -> list[np.ndarray]:
    """Whether each position is open to some change, each time that this changes."""
    refinement = Refinement(task_from(Y, Settings(n_segments=SEGMENTS)).problem)
    seen = [np.ones(LENGTH, bool)]
    for _ in refinement.steps():
        is_open = np.any([refinement.allowed(change) for change in range(SEGMENTS - 1)], axis=0)
        if is_open.sum() < seen[-1].sum():
            seen.append(is_open)
    return seen


def draw() -> None:
    above, below = panels(rows=2, height=3.4)
    found, seen = dustbench.segment(Y, n_segments=SEGMENTS), rounds()
    above.plot(Y, color=GREY, linewidth=0.2)
    table = found.to_frame()
    above.hlines(table["mean"], table["start"], table["end"], color=ORANGE, linewidth=2)
    above.set(xlim=(0, LENGTH), xticks=[], ylabel="simulated")
    for row, is_open in enumerate(seen):
        edges = np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2)
        below.broken_barh([(a, b - a) for a, b in edges], (row - 0.35, 0.7), color=BLUE, lw=0.3)
    below.set_yticks(range(len(seen)), [f"{is_open.sum():,}" for is_open in seen])
    below.set(xlim=(0, LENGTH), xlabel="position", ylabel="places open")
    below.invert_yaxis()
    below.grid(visible=False)
    save(above, "cells")
