"""For a flag that someone might repeat to mean both values, where only one can serve."""

from argparse import Action, ArgumentError, ArgumentParser, Namespace
from typing import Any


class Once(Action):
    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, flag: str | None = None
    ) -> None:
        if getattr(namespace, self.dest) not in (None, values):
            raise ArgumentError(self, "takes one value, and was given two")
        setattr(namespace, self.dest, values)
