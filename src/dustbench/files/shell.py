"""A word as this system's shell must be given it."""

import shlex
import subprocess
import sys


def quoted(word: str) -> str:
    """cmd.exe knows no single quotes."""
    return subprocess.list2cmdline([word]) if sys.platform == "win32" else shlex.quote(word)
