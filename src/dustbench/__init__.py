"""Exact multiple change-point detection, and a benchmark of its methods."""

from dustbench.api.batch import segment_many
from dustbench.api.estimator import Dust
from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.rivals.plugins import competitor, load_plugin, pruning_rule
from dustbench.rivals.recipes import simulation
from dustbench.rivals.scoring import score
from dustbench.segmentation import Segmentation
from dustbench.stream import Stream

__all__ = [
    "Dust",
    "Segmentation",
    "Stream",
    "competitor",
    "load_plugin",
    "penalty_path",
    "pruning_rule",
    "score",
    "segment",
    "segment_many",
    "simulation",
]
