"""Write the simulated files of this folder, which the manual uses. None of them is real data."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

HERE = Path(__file__).parent


def flow(rng: np.random.Generator) -> pd.DataFrame:
    """Two years of water through a pipe. Its level changes after 180, 400 and 560 days."""
    level = np.repeat([100, 124, 112, 90], [180, 220, 160, 170])
    carried_over = 0.6  # of each day's noise, to the next
    noise = lfilter([1], [1, -carried_over], rng.normal(scale=5, size=len(level)))
    dates = pd.date_range("2023-01-01", periods=len(level))
    return pd.DataFrame({"date": dates, "volume": (level + noise).round(1)})


def visits(rng: np.random.Generator) -> pd.DataFrame:
    """Daily counts, whose rate changes after 70 and 130 days."""
    rate = np.repeat([4, 9, 2], [70, 60, 50])
    dates = pd.date_range("2024-01-01", periods=len(rate))
    return pd.DataFrame({"date": dates, "visits": rng.poisson(rate)})


def cage(rng: np.random.Generator) -> pd.DataFrame:
    """Four minutes of a force sensor at 10 Hz, with two bouts of activity."""
    spread = np.repeat([0.02, 0.2, 0.02, 0.3, 0.02], [400, 500, 700, 200, 600])
    return pd.DataFrame({"force": rng.normal(25, spread).round(2)})


def shops(rng: np.random.Generator) -> pd.DataFrame:
    """Twenty weeks of orders in three shops, with quiet weekends. Two gain or lose on day 80."""
    dates = pd.date_range("2024-01-01", periods=140)
    week, late = -80 * (dates.day_of_week >= 5), np.arange(len(dates)) >= 80
    tables = []
    for shop, gain in {"harbour": 30, "market": 0, "station": -45}.items():
        orders = rng.normal(300 + week + gain * late, 8).round().astype(int)
        tables.append(pd.DataFrame({"date": dates, "shop": shop, "orders": orders}))
    return pd.concat(tables)


def orders(rng: np.random.Generator) -> pd.DataFrame:
    """The first of those shops alone."""
    return shops(rng).query("shop == 'harbour'").drop(columns="shop")


if __name__ == "__main__":
    for make in (flow, visits, cage, shops, orders):
        make(np.random.default_rng(0)).to_csv(HERE / f"{make.__name__}.csv", index=False)
