"""With NUMBA_DISABLE_JIT=1 the plain searches run in Python, and the others are refused."""

import json
import os
import subprocess
import sys
from pathlib import Path


def test_without_jit():
    command = [
        sys.executable,
        "-W",
        "error::RuntimeWarning",
        Path(__file__).with_name("without_jit.py"),
    ]
    printed = subprocess.check_output(
        command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, timeout=600
    )
    report = json.loads(printed)
    assert list(report["breakpoints"].values()) == [[[5, 9, 12]]] * 3  # by every method
    assert report["divided by zero"]
    assert all("NUMBA_DISABLE_JIT is set. Unset it" in text for text in report["refusals"])
