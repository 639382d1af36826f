"""The peak of memory that one call adds (docs/experiment.md, under Memory).

There are two gauges. The interpreter counts its own allocations to the byte, and is blind to
compiled code. Linux counts all pages that were touched, but only roughly.
"""

import ctypes
import gc
import os
import re
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil

from dustbench.api.methods import Stopwatch
from dustbench.study.measure.calls import call_of, method_in
from dustbench.study.plan.contender import Arguments

#: Linux's count is believed where it passes the interpreter's by more than this.
ROUGHNESS = 500_000  # bytes
ALLOCATED, RESIDENT = "allocated", "resident"
#: glibc then returns freed memory at once. Else a call could reuse it, and seem to need none.
_PROMPT_FREEING = {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_TRIM_THRESHOLD_": "65536"}
_RESET_THE_PEAK = "5"  # in /proc/self/clear_refs


def prepare_programs() -> None:
    """For an R that starts after this."""
    os.environ.update(_PROMPT_FREEING)


def weigh_anew(ask: Callable[[int], Arguments]) -> dict[str, Any]:
    """On series that the method has not seen. A call before this has warmed it up."""
    first, faults_of_programs = ask(0), _faults_of_programs()
    method = method_in(first)
    if method.stopwatch:
        return _believed(*_peaks_in_r(call_of(first), method.stopwatch))
    resident, allocated = _resident_peak(call_of(first)), allocated_peak(call_of(ask(1)))
    if not method.is_competitor:
        return _believed(allocated, resident)
    copied = first["y"].nbytes  # the copy of y that it gets is our doing
    starts_programs = _faults_of_programs() > faults_of_programs or psutil.Process().children()
    own = _believed(allocated - copied, resident - copied)
    return own | {"starts_programs": bool(starts_programs)}


def _believed(allocated: float, resident: float) -> dict[str, Any]:
    if resident > allocated + ROUGHNESS:
        return {"bytes": round(resident), "gauge": RESIDENT}
    return {"bytes": round(max(allocated, 0)), "gauge": ALLOCATED}


def _peaks_in_r(call: Callable[[], object], stopwatch: Stopwatch) -> tuple[float, ...]:
    stopwatch.weighs = True
    try:
        call()
        call()  # R compiles a function at its second call, and that takes memory
    finally:
        stopwatch.weighs = False
    return stopwatch.peaks


def allocated_peak(call: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _resident_peak(call: Callable[[], object]) -> int:
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # glibc keeps what was freed
        trim(0)
    Path("/proc/self/clear_refs").write_text(_RESET_THE_PEAK)
    before = _status_bytes("VmRSS")
    call()
    return _status_bytes("VmHWM") - before


def _status_bytes(field: str) -> int:
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kilobytes)


def _faults_of_programs() -> int:
    """Of those that have ended. Any program has some."""
    import resource  # Windows lacks it

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt
