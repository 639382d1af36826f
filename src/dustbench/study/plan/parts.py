"""A part is the file of one measuring job. Its name holds a fingerprint of all that it depends on.

So no run overwrites another's measurements, and a run finds those that it has in common with an
earlier one. Two things are known only afterwards, and are kept in the file: whether a rival timed
out, and what code it loaded as it ran. Where either has changed, the part gets a successor.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet

from dustbench.rivals.dependencies import contents, short_digest
from dustbench.rivals.discovery import Rival
from dustbench.study import statuses, tables
from dustbench.study.plan.sources import measuring_code
from dustbench.study.provenance import processor

Loaded = dict[str, dict[str, str]]  # by rival and path, the fingerprint of a file


@dataclass(frozen=True)
class Part:
    path: str
    #: Its forerunner, if only the timeout has risen since.
    earlier: str | None
    #: The user's files that make it; and their fingerprint, with ours, when it was planned.
    files: list[str]
    contents: str

    @property
    def key(self) -> str:
        return Path(self.path).stem

    def read_earlier(self) -> pd.DataFrame | None:
        """Times from another kind of processor can't stand beside those that are measured now."""
        if self.earlier is None:
            return None
        table = tables.read(self.earlier)
        if "seconds" in table and set(table["processor"]) != {processor()}:
            return None
        return table

    def write(self, table: pd.DataFrame) -> None:
        measuring_code.cache_clear()
        if _fingerprint(self.files) != self.contents:
            raise ValueError(
                f"The code behind {self.path} was edited during the run, so nobody can tell which "
                "version was measured. Start the run again."
            )
        tables.write(table, self.path)

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Part":
        return Part(**json.loads(text))


def plan_parts(
    stems: Iterable[str],
    settings: Any,
    files: list[str],
    rivals: Mapping[str, Rival],
    timeout: float,
) -> list[Part]:
    """One for each stem of a path. `settings` is plain data, and holds no path and no timeout."""
    of_rivals = {name: rival.code for name, rival in rivals.items()}
    key = short_digest(json.dumps([settings, measuring_code(), of_rivals], sort_keys=True))
    files = sorted({*files, *(file for rival in rivals.values() for file in rival.files)})
    now = _fingerprint(files)
    paths = [_current(f"{stem}-{key}", rivals, timeout) for stem in stems]
    return [Part(path=path, earlier=earlier, files=files, contents=now) for path, earlier in paths]


def _fingerprint(files: list[str]) -> str:
    # A cluster's node may have other settings of numba, but not other files.
    return f"{contents(files)} {measuring_code().partition(',')[0]}"


def _current(stem: str, rivals: Mapping[str, Rival], timeout: float) -> tuple[str, str | None]:
    """The part's path, and that of a forerunner whose finished runs still hold."""
    latest = None
    for attempt in count(1):
        following = f"{stem}.parquet" if attempt == 1 else f"{stem}-{attempt}.parquet"
        if not (rivals and Path(following).exists()):
            break
        latest = following
    if latest is None:
        return following, None
    conditions = _conditions_in(latest)
    if not all(rivals[name].still_has(files) for name, files in conditions["loaded"].items()):
        return following, None
    if timeout > conditions.get("timed_out_after", timeout):
        return following, latest
    return latest, None


def _conditions_in(path: str) -> dict[str, Any]:
    try:
        attributes = pyarrow.parquet.read_schema(path).metadata[b"PANDAS_ATTRS"]
        return dict(json.loads(attributes)["conditions"])
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged. Delete it, and it is measured again.") from None


def with_conditions(
    table: pd.DataFrame, timeout: float, loaded: Loaded, earlier: pd.DataFrame | None
) -> pd.DataFrame:
    """`table`, with what `plan_parts` must know to tell whether it still holds."""
    before = {} if earlier is None else earlier.attrs["conditions"]["loaded"]
    conditions: dict[str, Any] = {
        "loaded": {name: before.get(name, {}) | files for name, files in loaded.items()}
    }
    if any(map(statuses.may_pass_with_time, table.get("status", ()))):
        conditions["timed_out_after"] = timeout
    table.attrs["conditions"] = conditions
    return table
