"""Open a file by what it holds, whatever its name, and within the limits of size."""

import gzip
import io
import sys
import zlib
from contextlib import suppress
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import IO

from dustbench.files.limits import MAX_BYTES, check_size
from dustbench.files.npy import read_npy
from dustbench.files.table import Contents, Hints, Table
from dustbench.files.text import read_text

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or protected Excel file",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"%PDF": "a PDF",
}
_BEST_GZIP_RATIO = 1100  # a little more than deflate can reach


def open_table(file: str, hints: Hints) -> Table:
    """`file` is a path, or - for standard input."""
    data = _contents(file)
    if data[:2] == b"\x1f\x8b":
        data = _unzipped(data[:])
    for magic, kind in _UNREAD.items():
        if data[:8].startswith(magic):
            raise ValueError(f"The file is {kind}. Save it as CSV, gzipped CSV or xlsx.")
    if data[:4] == b"PK\x03\x04":
        from dustbench.files.workbook import read_workbook  # slow to import

        return read_workbook(data[:], hints)
    if data[:4] == b"PAR1":
        from dustbench.files.parquet import read_parquet

        return read_parquet(data[:])
    if data[:6] == b"\x93NUMPY":
        return read_npy(data[:])
    return read_text(data, hints)


def _contents(file: str) -> Contents:
    if file == "-":
        return _read_within_limit(sys.stdin.buffer, "The input")
    try:
        check_size(Path(file).stat().st_size, MAX_BYTES)
        with Path(file).open("rb") as stream:
            with suppress(OSError, ValueError):  # a pipe, or an empty file
                return mmap(stream.fileno(), 0, access=ACCESS_READ)  # far quicker than a copy
            return _read_within_limit(stream, "The file")
    except OSError as error:
        raise ValueError(f"Can't read {file}: {error.strerror}.") from None


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile, what: str) -> bytes:
    data = stream.read(MAX_BYTES + 1)
    check_size(len(data), MAX_BYTES, what)
    return data


def _unzipped(data: bytes) -> bytes:
    what = "Once decompressed, the file"
    stated = int.from_bytes(data[-4:], "little")  # modulo 2^32, and garbage if it was cut short
    if stated < _BEST_GZIP_RATIO * len(data) and len(data) < MAX_BYTES // 100:
        check_size(stated, MAX_BYTES, what)
    try:
        return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), what)
    except (EOFError, OSError, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged or cut short: {error}") from None
