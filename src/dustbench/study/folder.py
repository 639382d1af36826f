"""Keep a run's two folders to that run, and touch nothing in them that no run wrote.

Each folder has its own record of what runs wrote there, by names within it. So a folder can be
copied, renamed or deleted, and its record still speaks of it alone.
"""

import json
import shutil
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dustbench.files.atomic import replacing
from dustbench.study.tables import read_provenance

_RECORD, _RECORD_VERSION = ".outputs.json", 2
_TABLES = (".csv", ".parquet")

#: By file, a fingerprint of the settings that it was made under.
Written = dict[Path, str]


class Outputs(NamedTuple):
    """The tables, figures and report of a run."""

    #: A fingerprint of the settings.
    settings: str
    possible: set[Path]
    #: Those that are asked for, and those that are about to be made or rest on one that is.
    wanted: set[Path]
    outdated: set[Path]
    #: Those that neither rest on the others nor bear on them.
    apart: set[Path]


def set_aside(results: Path, figures: Path, outputs: Outputs) -> Path | None:
    """Remove what is outdated or not of these settings, so that a run that fails or is cut short
    leaves nothing old beside the new. Unless that can all be drawn again from the tables, the
    earlier run is first copied whole to a folder, which is returned."""
    written = _written(results, figures, outputs.possible)
    if in_the_way := sorted(file for file in outputs.wanted - written.keys() if file.exists()):
        raise ValueError(
            f"This run would replace {', '.join(map(str, in_the_way))}, which it has no record of "
            "writing. Move that away, or give the run another `name`."
        )
    of_the_run, foreign = written.keys() - outputs.apart, set()
    if outputs.wanted - outputs.apart:
        foreign = {
            file for file in of_the_run - outputs.wanted if written[file] != outputs.settings
        }
    leaving = foreign | (written.keys() & outputs.outdated)
    lost = foreign | {file for file in leaving if file.suffix in _TABLES and file.stem != "claims"}
    to_keep = set()
    for whole in (of_the_run, written.keys() & outputs.apart):
        if lost & whole:
            to_keep |= whole
    copy = _copy(to_keep, results, figures) if to_keep else None
    for file in leaving:
        file.unlink()
        del written[file]
    for folder in (results, figures):
        _record(folder, written | dict.fromkeys(outputs.wanted, outputs.settings))
    return copy


def _record(folder: Path, written: Written) -> None:
    own = sorted(file for file in written if file.is_relative_to(folder))
    files = {file.relative_to(folder).as_posix(): written[file] for file in own}
    if files or (folder / _RECORD).exists():
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / _RECORD) as temporary:
            record = {"format_version": _RECORD_VERSION, "files": files}
            temporary.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _written(results: Path, figures: Path, possible: set[Path]) -> Written:
    """Those that exist."""
    written: Written = {}
    for folder in (results, figures):
        try:
            written |= _in_the_record(folder, figures)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise ValueError(
                f"{folder / _RECORD} is damaged, or is of a later dustbench. Give the run another "
                "`name`, or move that folder away."
            ) from None
    if not (results / _RECORD).exists() and _holds_a_run(results):  # as a module keeps no record
        written = dict.fromkeys(possible, "") | written
    return {file: settings for file, settings in written.items() if file.is_file()}


def _holds_a_run(results: Path) -> bool:
    try:
        return "config" in read_provenance(results)
    except (ValueError, AttributeError):
        return False


def _in_the_record(folder: Path, figures: Path) -> Written:
    if not (folder / _RECORD).exists():
        return {}
    record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
    if "format_version" not in record:
        return dict.fromkeys(_in_a_first_record(record["files"], folder, figures), "")
    if record["format_version"] != _RECORD_VERSION:
        raise ValueError
    return {folder / name: own for name, own in record["files"].items() if _stays_inside(name)}


def _in_a_first_record(paths: list[str], results: Path, figures: Path) -> list[Path]:
    """Version 1 stood for both folders, and had whole paths, which a copy makes another run's."""
    files = [Path(path) for path in paths if _stays_inside(path)]
    tables = [results.joinpath(*file.parts[2:]) for file in files if file.parts[0] == "results"]
    speed = [results / "speed.csv"] if (results / "races").is_dir() else []  # it went unlisted
    return [*tables, *speed, *(file for file in files if file.parent == figures)]


def _stays_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def _copy(files: set[Path], results: Path, figures: Path) -> Path:
    """The folder is named after the time at which that run last wrote."""
    latest = max(file.stat().st_mtime for file in files)
    name = datetime.fromtimestamp(latest, UTC).strftime("%Y-%m-%dT%H%M%SZ")
    names = (f"{name}-{n}" if n > 1 else name for n in count(1))
    folder = next(path for own in names if not (path := results / "earlier" / own).exists())
    for file in files:
        target = folder / "figures" if file.parent == figures else folder
        target.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, target)
    return folder
