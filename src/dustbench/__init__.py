"""Exact multiple change-point detection, and a benchmark of its methods."""

from dustbench.api import segment
from dustbench.segmentation import Segmentation

__all__ = ["Segmentation", "segment"]
