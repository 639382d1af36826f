"""Whole lines of UTF-8 from a pipe, however its bytes are cut."""

import codecs
from io import IncrementalNewlineDecoder

MAX_LINE = 1 << 20  # characters


class LineBuffer:
    def __init__(self) -> None:
        text = codecs.getincrementaldecoder("utf-8-sig")("replace")
        self._decoder = IncrementalNewlineDecoder(text, translate=True)
        #: The line that has begun and not ended.
        self.unfinished = ""

    def finished_by(self, block: bytes) -> list[str]:
        """A block has at most MAX_LINE bytes. An empty one is the last."""
        text = self.unfinished + self._decoder.decode(block, final=not block)
        *lines, self.unfinished = text.split("\n")
        if len(self.unfinished) > MAX_LINE:
            raise ValueError(f"A line passes the limit of {MAX_LINE:,} characters.")
        return lines
