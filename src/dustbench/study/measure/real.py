"""Segment two public-domain series that statsmodels ships."""

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata, nile

from dustbench.api.segment import segment


def real_series() -> pd.DataFrame:
    """A row for each observation, with the segment that it falls in and that segment's fit."""
    flow, economy = nile.load_pandas().data, macrodata.load_pandas().data
    growth = (
        np.log(economy["realgdp"]).diff().set_axis(economy["year"] + (economy["quarter"] - 1) / 4)
    )
    inputs = {
        "nile": (flow.set_index("year")["volume"], "gauss"),
        "gdp": ((growth - growth.mean()).dropna(), "variance"),
    }
    tables = []
    for name, (y, model) in inputs.items():
        segments = segment(y, model, penalty="paper").to_frame()
        rows = segments.loc[segments.index.repeat(segments["end"] - segments["start"])]
        rows = rows.reindex(columns=["start", "end", "mean", "sigma"])
        tables.append(rows.assign(series=name, model=model, year=y.index, value=y.to_numpy()))
    return pd.concat(tables, ignore_index=True)
