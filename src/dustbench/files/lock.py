"""Keep a file to one process at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from os.path import realpath
from pathlib import Path


@contextmanager
def locked(path: Path) -> Iterator[Path]:
    """The file's real path. The system frees the lock when the process ends, however it does."""
    from filelock import FileLock, Timeout  # slow to import

    target = Path(realpath(path))
    if not target.parent.is_dir():
        raise ValueError(f"Can't save to {path}: there is no folder {target.parent}.")
    if target.is_dir():
        raise ValueError(f"Can't save to {path}: it is a folder.")
    # The file itself is replaced at each save, so an empty one beside it takes the lock.
    try:
        lock = FileLock(target.with_name(f".{target.name}.lock")).acquire(blocking=False)
    except Timeout:
        raise ValueError(f"{path} is in use by another run. Stop that one first.") from None
    with lock:
        yield target
