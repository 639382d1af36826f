"""How a run's figures look: the config's `figures`, with a style for each method."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dustbench.figures.style import WIDTH, Styles, add_legend, method_styles, new_figure, title

_NARROW = 4.5  # inches; panels then stand one above the other
_MANY_PANELS = 16  # past so many, four stand in a row
_INCHES_AN_ENTRY = 1.4  # of a legend, at the least


@dataclass(frozen=True)
class Look:
    styles: Styles
    labels: Mapping[str, str] = field(default_factory=dict)
    hide: Sequence[str] = ()
    #: The width, and the height for each row of panels, in inches.
    size: Sequence[float] | None = None
    titles: bool = True
    bands: bool = True
    fits: bool = True

    @staticmethod
    def of(config: Mapping[str, Any], methods: Iterable[str]) -> "Look":
        """Give all methods of the run, so that each looks the same in every figure."""
        styles = method_styles(methods)
        for name, colour in config.get("colours", {}).items():
            if name in styles:
                styles[name]["color"] = colour
        keys = {"labels", "hide", "size", "titles", "bands", "fits"} & config.keys()
        return Look(styles=styles, **{key: config[key] for key in keys})

    def label(self, name: str, default: str | None = None) -> str:
        return self.labels.get(name, default or name)

    def shown(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[~rows["method"].isin(self.hide)]

    def new_figure(
        self, panels: int, height: float, wide: bool = False
    ) -> tuple[Figure, list[Axes]]:
        """`height` is that of a row, unless the config has a `size`. `wide` ones fill a row."""
        width = self.size[0] if self.size else WIDTH
        columns = 1 if wide or width < _NARROW else 4 if panels > _MANY_PANELS else 2
        figure, axes = new_figure(panels, height=height, columns=columns)
        if self.size:
            figure.set_size_inches(width, self.size[1] * -(-panels // columns))
        elif panels > _MANY_PANELS:
            figure.set_figwidth(1.6 * WIDTH)
        return figure, axes

    def resize(self, figure: Figure) -> None:
        """For a figure whose height follows from its rows of text."""
        if self.size:
            figure.set_figwidth(self.size[0])

    def add_legend(self, figure: Figure, methods: Iterable[str], extra: Sequence[Any] = ()) -> None:
        columns = max(int(figure.get_figwidth() / _INCHES_AN_ENTRY), 1)
        add_legend(figure, self.styles, methods, extra, label=self.label, columns=columns)

    def title(self, figure: Figure, text: str) -> None:
        if self.titles:
            title(figure, text)
