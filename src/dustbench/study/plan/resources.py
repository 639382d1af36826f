"""What a job asks of a cluster. docs/cluster.md says how the peaks were measured."""

from dustbench.rivals.discovery import Rival

#: Peaks in MB on short series, with an empty kernel cache.
_SCHEDULER_MB = 500  # the two Snakemake processes that start a job on its node
_JOB_MB = 700
_PYTHON_RIVAL_MB = 500
_R_RIVAL_MB = 400  # with the Python process that talks to it
#: For each value of the longest series. A rival holds copies of its own.
_JOB_BYTES, _RIVAL_BYTES = 40, 64
_MARGIN = 1.3


def memory_mb(rivals: list[Rival], values: int = 0) -> int:
    """For a job whose rivals all stay loaded, on series of up to so many values."""
    fixed = _SCHEDULER_MB + _JOB_MB
    fixed += sum(_R_RIVAL_MB if rival.is_in_r else _PYTHON_RIVAL_MB for rival in rivals)
    data = values * (_JOB_BYTES + _RIVAL_BYTES * len(rivals)) / 1e6
    return round(_MARGIN * (fixed + data))
