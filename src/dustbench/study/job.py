"""What every workflow script starts with."""

import gc
import logging
from typing import Any

import pandas as pd

from dustbench.study.tables import read


def start(snakemake: Any) -> dict[str, pd.DataFrame]:
    """Send progress and warnings to the job's log, and read its named input tables,
    but for its list of `parts`.

    Errors still reach the terminal.
    """
    gc.freeze()  # else a short job spends a quarter of its time looking for garbage in imports
    logging.basicConfig(filename=snakemake.log[0], filemode="w", format="%(asctime)s %(message)s")
    logging.getLogger("dustbench").setLevel(logging.INFO)
    logging.captureWarnings(True)
    inputs = [(name, path) for name, path in snakemake.input.items() if name != "parts"]
    return {name: read(path) for name, path in inputs if str(path).endswith((".csv", ".parquet"))}
