"""What the manual's pictures share."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dustbench.figures import style

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs/images"
GREY, ORANGE, BLUE, GREEN = "#8c8c8c", "#D55E00", "#0072B2", "#009E73"
WIDTH = 6.5  # inches


def panels(rows: int = 1, columns: int = 1, height: float = 2.4) -> list[Axes]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False).ravel())


def save(ax: Axes, name: str) -> None:
    style.save(ax.figure, IMAGES / f"{name}.png")
