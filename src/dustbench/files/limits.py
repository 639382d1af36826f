"""The largest files that are read."""

MAX_BYTES = 1 << 30  # after decompression
MAX_WORKBOOK_BYTES = 1 << 28  # of XML, which is slow to read


def check_size(size: int, limit: int, what: str = "The file") -> None:
    if size > limit:
        raise ValueError(
            f"{what} is larger than the limit of {limit / 2**20:,.0f} MiB. "
            "Split it, or load it yourself and call dustbench.segment."
        )
