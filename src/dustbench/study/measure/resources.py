"""The memory that a job asks of a cluster. docs/workflow.md says how the peaks were measured."""

from dustbench.study.measure import bracket
from dustbench.study.plan.study import Study

#: Peaks on short series, with an empty kernel cache.
_SCHEDULER_MB = 2 * 350  # two Snakemake processes start a job on its node
_JOB_MB = 600
_RIVAL_MB = 330  # its Python process, and R's if it has one
#: Peaks for each value of a long series: in the job while it simulates, and while a rival runs.
_SIMULATING_BYTES, _WAITING_BYTES = 48, 24
_RIVAL_BYTES = {"r-binseg": 70, "r-dust": 85, "r-fpopw": 130, "r-gfpop": 1100, "skchange-fpop": 30}
_RIVAL_BYTES |= dict.fromkeys(("r-dust0", "r-dust0-gauss"), _RIVAL_BYTES["r-dust"])
_UNKNOWN_RIVAL_BYTES = 130
_MARGIN = 1.3


def memory_mb(rivals: int = 0, data_bytes: int = 0) -> int:
    """All of a job's rivals stay loaded."""
    return round(_MARGIN * (_SCHEDULER_MB + _JOB_MB + rivals * _RIVAL_MB + data_bytes / 1e6))


def memory_of(study: Study) -> int:
    """Its methods take turns, so the hungriest decides."""
    bracketed = {method for methods in study.bracket.values() for method in methods}

    def peak_bytes(method: str) -> int:
        each = _SIMULATING_BYTES
        if method in study.rivals:
            each = max(each, _WAITING_BYTES + _RIVAL_BYTES.get(method, _UNKNOWN_RIVAL_BYTES))
        longest = bracket.LONGEST if method in bracketed else study.longest
        return each * longest * max(dimension for _, dimension in study.cases)

    return memory_mb(len(study.rivals), max(map(peak_bytes, study.methods)))
