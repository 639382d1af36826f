"""What every workflow script starts with."""

import gc
import logging
import sys
from types import TracebackType
from typing import Any

import pandas as pd

from dustbench.study.events import FAILED_WITH
from dustbench.study.tables import read


def start(snakemake: Any) -> dict[str, pd.DataFrame]:
    """Send progress and warnings to the job's log, and read its named input tables,
    but for its list of `parts`.

    An error goes there too, and still reaches the scheduler.
    """
    gc.freeze()  # else a short job spends a quarter of its time looking for garbage in imports
    logging.basicConfig(filename=snakemake.log[0], filemode="w", format="%(asctime)s %(message)s")
    logging.getLogger("dustbench").setLevel(logging.INFO)
    logging.captureWarnings(True)
    sys.excepthook = _log_failure
    inputs = [(name, path) for name, path in snakemake.input.items() if name != "parts"]
    return {name: read(path) for name, path in inputs if str(path).endswith((".csv", ".parquet"))}


def _log_failure(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    logging.error("Ended by an error.", exc_info=error)
    logging.error("%s%s: %s", FAILED_WITH, kind.__name__, error)
    sys.__excepthook__(kind, error, trace)
