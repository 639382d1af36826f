"""What has been measured, repeat by repeat, so that a run measures only what it lacks.

A record is one repeat of one simulation: its rows at some lengths, under a fingerprint of all else
that they depend on. A job adds each record to its journal, and at its end turns that into its part.
None is ever overwritten, and the latest one counts.
"""

import json
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow.parquet

from dustbench.rivals.dependencies import short_digest
from dustbench.study import statuses, tables
from dustbench.study.plan.cell import Unit
from dustbench.study.plan.identity import of_a_repeat
from dustbench.study.plan.sources import Seal
from dustbench.study.plan.study import Study
from dustbench.study.provenance import processor

Row = dict[str, Any]
Loaded = dict[str, dict[str, str]]  # by rival and path, the fingerprint of a file

_JOURNAL = ".jsonl"
#: The column of a file's rows that has their record's place in it.
_RECORD = "record"


class Record(NamedTuple):
    basis: str
    repeat: int
    lengths: list[int]
    finished: float
    processor: str
    #: What is known only afterwards: the code that the rivals loaded as they ran,
    loaded: Loaded
    #: the timeout that ended a run, and whether a run was left out for other programs.
    timed_out_after: float
    is_disturbed: bool


class _Placed(NamedTuple):
    record: Record
    file: Path
    place: int


class Store:
    """The records of one of `Study.jobs`. `code` is dustbench's own fingerprint."""

    def __init__(self, study: Study, results: str, code: str) -> None:
        group = study.group_of(study.methods[0])
        place = f"counts/{study.name}/{group}" if group else f"timings/{study.name}"
        self.study, self.folder, self._code = study, Path(results, place), code
        self._bases: dict[Any, str] = {}
        self._still_loads: dict[str, bool] = {}
        self._tables: dict[Path, pd.DataFrame] = {}

    def basis(self, unit: Unit) -> str:
        """The same for all repeats, lengths and other simulations."""
        model, dimension, repeat = unit
        key = model, dimension, *(self.study.takes_part(own, repeat) for own in self.study.methods)
        if key not in self._bases:
            identity = json.dumps(of_a_repeat(self.study, unit), sort_keys=True)
            self._bases[key] = short_digest([identity, self._code])
        return self._bases[key]

    def lacks(self, unit: Unit) -> bool:
        latest = self._latest(unit)
        if latest is None:
            return True
        return latest.record.is_disturbed or self.study.timeout > latest.record.timed_out_after

    def runs(self) -> Iterator[pd.DataFrame]:
        """All that the study asks for, as if its shards had measured them."""
        study = self.study
        for shard in range(study.shards):
            by_file = defaultdict(list)
            for unit in study.share(shard):
                if (latest := self._latest(unit)) is None:
                    raise ValueError(
                        f"{self.folder} lacks repeat {unit[2]} of {unit[0]}: a file there, or a "
                        "plug-in, has changed during the run. Start the run again."
                    )
                unasked = frozenset(latest.record.lengths) - set(study.lengths_of(unit))
                by_file[latest.file, unasked].append(latest.place)
            for (file, unasked), places in by_file.items():
                if len(rows := self._rows(file, places)):
                    yield rows[~rows["length"].isin(unasked)].assign(process=shard)

    def loaded_files(self) -> set[str]:
        """Those that the rivals loaded only as they ran."""
        records = (latest.record for unit in self.study.units if (latest := self._latest(unit)))
        return {
            str((self.study.rivals[name].folder / file).resolve())
            for record in records
            for name in record.loaded.keys() & self.study.rivals.keys()
            for file in record.loaded[name]
        }

    def finished_runs(self, unit: Unit) -> tuple[list[Row], Loaded]:
        """Those that need not be run again, the latest last; and the code that they loaded."""
        rows: list[Row] = []
        loaded: Loaded = defaultdict(dict)
        for record, file, place in self._records_of(unit):
            if self.study.metric == "seconds" and record.processor != processor():
                continue  # one curve can't have the times of two kinds of processor
            may_wait_longer = self.study.timeout > record.timed_out_after
            for _, row in self._rows(file, [place]).iterrows():
                is_open = may_wait_longer and row["status"].startswith(statuses.TIMED_OUT)
                if row["tried"] and row["status"] != statuses.DISTURBED and not is_open:
                    rows.append(row.dropna().to_dict())
            for name, files in record.loaded.items():
                loaded[name] |= files
        return rows, loaded

    def _latest(self, unit: Unit) -> _Placed | None:
        lengths = set(self.study.lengths_of(unit))
        whole = [own for own in self._records_of(unit) if lengths <= set(own.record.lengths)]
        return whole[-1] if whole else None

    def _records_of(self, unit: Unit) -> list[_Placed]:
        found = self._index.get((self.basis(unit), unit[2]), []) if self._index else []
        return [own for own in found if self._holds(own.record.loaded)]

    def _holds(self, loaded: Loaded) -> bool:
        key, rivals = json.dumps(loaded), self.study.rivals
        if key not in self._still_loads:
            known = (name for name in loaded if name in rivals)
            self._still_loads[key] = all(rivals[name].still_has(loaded[name]) for name in known)
        return self._still_loads[key]

    @cached_property
    def _index(self) -> dict[tuple[str, int], list[_Placed]]:
        files = self.folder.glob("[0-9]*")
        placed = [
            _Placed(record=record, file=file, place=place)
            for file in files
            for place, record in enumerate(_records_in(file))
        ]
        index = defaultdict(list)
        for own in sorted(placed, key=lambda own: own.record.finished):
            index[own.record.basis, own.record.repeat].append(own)
        return index

    def _rows(self, file: Path, places: list[int]) -> pd.DataFrame:
        if file not in self._tables:
            self._tables[file] = (
                _table_of(_entries(file)) if file.suffix == _JOURNAL else tables.read(file)
            )
            self._tables[file].attrs.clear()  # pandas would copy them at each step
        table = self._tables[file]
        return table[table[_RECORD].isin(places)].drop(columns=_RECORD)


class Journal:
    """Of the job that makes `part`. If it measures `anew`, it takes nothing from other jobs."""

    def __init__(self, store: Store, part: Path, seal: Seal, anew: bool = False) -> None:
        self._store, self._part, self._seal, self._anew = store, part, seal, anew
        self._file = part.with_suffix(_JOURNAL)
        self._own = {(own.basis, own.repeat) for own in _records_in(self._file)}

    def basis(self, unit: Unit) -> str:
        return self._store.basis(unit)

    def lacks(self, unit: Unit) -> bool:
        if self._anew:
            return (self.basis(unit), unit[2]) not in self._own
        return self._store.lacks(unit)

    def finished_runs(self, unit: Unit) -> tuple[list[Row], Loaded]:
        return ([], {}) if self._anew else self._store.finished_runs(unit)

    def add(self, unit: Unit, rows: list[Row], loaded: Loaded) -> None:
        self._seal.check()
        study, outcomes = self._store.study, {row["status"] for row in rows}
        has_timed_out = any(map(statuses.may_pass_with_time, outcomes))
        record = Record(
            basis=self.basis(unit),
            repeat=unit[2],
            lengths=study.lengths_of(unit),
            finished=time.time(),
            processor=processor(),
            loaded={name: files for name, files in loaded.items() if files},
            timed_out_after=study.timeout if has_timed_out else inf,
            is_disturbed=statuses.DISTURBED in outcomes,
        )
        line = json.dumps([record, rows], default=lambda value: value.tolist())
        self._file.parent.mkdir(parents=True, exist_ok=True)
        with self._file.open("a", encoding="ascii") as journal:
            journal.write(f"\n{line}")  # a killed job may have left half a line

    def close(self) -> None:
        entries = list(_entries(self._file))
        table = _table_of(entries)
        table.attrs["records"] = [record for record, _ in entries]
        tables.write(table, self._part)
        self._file.unlink(missing_ok=True)


def _records_in(file: Path) -> list[Record]:
    if file.suffix == _JOURNAL:
        return [Record(*record) for record, _ in _entries(file)]
    return _records_in_part(file, file.stat().st_mtime_ns) if file.suffix == ".parquet" else []


@cache
def _records_in_part(file: Path, written: int) -> list[Record]:
    try:
        attributes = json.loads(pyarrow.parquet.read_schema(file).metadata[b"PANDAS_ATTRS"])
        return [Record(*record) for record in attributes.get("records", ())]
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{file} is damaged. Delete it, and it is measured again.") from None


def _entries(journal: Path) -> Iterator[list[Any]]:
    try:
        lines = journal.read_bytes().splitlines()
    except FileNotFoundError:  # its job has not begun, or has just ended
        return
    for line in lines:
        try:
            yield json.loads(line)
        except ValueError:
            continue


def _table_of(entries: Iterable[list[Any]]) -> pd.DataFrame:
    """A list in a row is of whole numbers, unless it holds others."""
    rows = [
        {
            key: np.array(own, None if own else int) if isinstance(own, list) else own
            for key, own in row.items()
        }
        | {_RECORD: place}
        for place, (_, rows) in enumerate(entries)
        for row in rows
    ]
    return pd.DataFrame(rows, columns=None if rows else [_RECORD])
