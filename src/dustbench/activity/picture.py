"""Draw the outline of a recording, with its active bouts shaded."""

import pandas as pd
from matplotlib.axes import Axes

_ACTIVE = "#E69F00"


def draw_activity(ax: Axes, spans: pd.DataFrame) -> None:
    duration = spans["end"].max()
    unit, size = next(
        (u, s) for u, s in (("h", 3600), ("min", 60), ("s", 1)) if duration > 3 * s or s == 1
    )
    spans = spans.assign(start=spans["start"] / size, end=spans["end"] / size)
    signal, bouts, periods = (
        spans[spans["kind"] == kind] for kind in ("signal", "active", "period")
    )
    full_height = ax.get_xaxis_transform()
    ranges = list(zip(bouts["start"], bouts["end"] - bouts["start"], strict=True))
    ax.broken_barh(ranges, (0, 1), transform=full_height, color=_ACTIVE, alpha=0.4, linewidth=0)
    ax.fill_between(signal["start"], signal["low"], signal["high"], color="#333333", linewidth=0.4)
    for period in periods.head(24).itertuples():
        ax.axvline(period.start, color="black", linewidth=0.8, linestyle="--")
        middle = (period.start + period.end) / 2
        ax.text(middle, 1.02, period.name, transform=full_height, ha="center", parse_math=False)
    ax.set(xlim=(0, duration / size), ylabel="force less its resting level")
    ax.set_xlabel(f"time from the start ({unit}); active bouts are shaded")
    ax.grid(False)
