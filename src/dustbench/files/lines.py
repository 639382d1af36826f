"""Whole lines from a pipe, however its bytes are cut."""

import codecs
from io import IncrementalNewlineDecoder

from dustbench.files.encoding import check_encoding

MAX_LINE = 1 << 20  # characters
_SIGN_OF_UTF_16 = 8  # it has a zero among so many of them


class LineBuffer:
    def __init__(self, encoding: str | None) -> None:
        """No first block could show the encoding of the rest, so it is UTF-8 unless it is given."""
        if encoding:
            check_encoding(encoding)
        text = codecs.getincrementaldecoder(encoding or "utf-8")("replace")
        self._decoder = IncrementalNewlineDecoder(text, translate=True)
        #: The line that has begun and not ended.
        self.unfinished = ""
        self._is_at_the_start = True

    def finished_by(self, block: bytes) -> list[str]:
        """A block has at most MAX_LINE bytes. An empty one is the last."""
        text = self.unfinished + self._decoder.decode(block, final=not block)
        if self._is_at_the_start and "\0" in text[:_SIGN_OF_UTF_16]:
            raise ValueError("The input is not UTF-8. Pass --encoding, as in --encoding utf-16.")
        if self._is_at_the_start and text:
            text, self._is_at_the_start = text.removeprefix("\ufeff"), False
        *lines, self.unfinished = text.split("\n")
        if len(self.unfinished) > MAX_LINE:
            raise ValueError(f"A line passes the limit of {MAX_LINE:,} characters.")
        return lines
