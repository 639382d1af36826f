"""Keep a folder of results to one run. What an earlier run left there goes to `earlier`."""

import json
import shutil
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dustbench.files.atomic import replacing

_RECORD = ".outputs.json"
_TABLES = (".csv", ".parquet")


class Outputs(NamedTuple):
    """The tables, figures and report of a run, by their paths."""

    #: A fingerprint of the settings.
    settings: str
    possible: set[str]
    #: Those that are asked for, and those that are about to be made or rest on one that is.
    wanted: set[str]
    outdated: set[str]


def set_aside(results: Path, figures: Path, outputs: Outputs) -> Path | None:
    """Remove what is outdated or not of these settings, so that a run that fails or is cut short
    leaves nothing old beside the new. Unless that can all be drawn again from the tables, the
    earlier run is first copied whole to a folder, which is returned."""
    settings, earlier = _earlier_run(results, figures)
    foreign = earlier - (outputs.possible if settings == outputs.settings else outputs.wanted)
    leaving = foreign | (earlier & outputs.outdated)
    tables = {file for file in leaving if file.endswith(_TABLES) and Path(file).stem != "claims"}
    copy = _copy(earlier, results, figures) if foreign or tables else None
    for file in leaving:
        Path(file).unlink()
    results.mkdir(parents=True, exist_ok=True)
    with replacing(results / _RECORD) as temporary:
        record = {"settings": outputs.settings, "files": sorted(outputs.possible)}
        temporary.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
    return copy


def _earlier_run(results: Path, figures: Path) -> tuple[str | None, set[str]]:
    """Its settings, and those of its files that exist. A user's own files are not among them."""
    if (results / _RECORD).exists():
        record = json.loads((results / _RECORD).read_text(encoding="utf-8"))
        return record["settings"], {file for file in record["files"] if Path(file).exists()}
    # Releases up to 0.2.0 kept no record.
    tables = {file for file in results.glob("*") if file.suffix in _TABLES and file.stem != "speed"}
    pictures = {*figures.glob("*.png"), *figures.glob("*.pdf")}
    files = {*tables, *pictures, results / "provenance.json", results / "report.html"}
    return None, {file.as_posix() for file in files if file.exists()}


def _copy(files: set[str], results: Path, figures: Path) -> Path:
    """The folder is named after the time at which that run last wrote."""
    latest = max(Path(file).stat().st_mtime for file in files)
    name = datetime.fromtimestamp(latest, UTC).strftime("%Y-%m-%dT%H%M%SZ")
    names = (f"{name}-{n}" if n > 1 else name for n in count(1))
    folder = next(path for own in names if not (path := results / "earlier" / own).exists())
    for file in map(Path, files):
        target = folder / "figures" if file.parent == figures else folder
        target.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, target)
    return folder
