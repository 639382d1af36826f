"""A rival's process for the length of a job: its failures are logged, and its imports noted."""

import logging
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf
from typing import Any, Self

from dustbench.rivals.dependencies import contents, loaded_code
from dustbench.rivals.discovery import Rival
from dustbench.rivals.worker import Crashed, Failure, TimedOut

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())  # outside a job, the caller keeps the trace


class Apart:
    def __init__(self, name: str, rival: Rival, timeout: float, others: Iterable[str] = ()) -> None:
        """Its process may also load the files of `others`, which have fingerprints of their own."""
        self.name, self._rival, self._worker = name, rival, rival.worker(timeout)
        #: The fingerprints of local files that only its calls revealed, by path from its folder.
        self.loaded: dict[str, str] = {}
        self._known = {*rival.files, *others}

    def call(self, function: Callable[..., Any], *arguments: Any, deadline: float = inf) -> Any:
        try:
            result = self._worker.call(function, *arguments, deadline=deadline)
        except Failure as failure:
            _log.error("%s %s\n%s", self.name, failure, failure.trace)
            if not isinstance(failure, TimedOut | Crashed):
                self._note_imports()
            raise
        self._note_imports()
        return result

    def _note_imports(self) -> None:
        with suppress(Failure):  # it doesn't load, and the next call will say so
            for file in self._worker.call(loaded_code) - self._known:
                self._known.add(file)
                self.loaded[os.path.relpath(file, self._rival.folder)] = contents([file])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._worker.close()
