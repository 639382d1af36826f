"""Keep a file to one process at a time."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os.path import realpath
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(path: Path) -> Iterator[Path]:
    """The file's real path. The system frees the lock when the process ends, however it does."""
    target = Path(realpath(path))
    if not target.parent.is_dir():
        raise ValueError(f"Can't save to {path}: there is no folder {target.parent}.")
    if target.is_dir():
        raise ValueError(f"Can't save to {path}: it is a folder.")
    # The file itself is replaced at each save, so an empty one beside it takes the lock. That one
    # stays: were it deleted, two processes could each lock their own.
    with target.with_name(f".{target.name}.lock").open("ab") as file:
        try:
            _lock(file.fileno())
        except (BlockingIOError, PermissionError):
            raise ValueError(f"{path} is in use by another run. Stop that one first.") from None
        yield target
