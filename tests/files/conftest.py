from dataclasses import replace

import pytest

from dustbench.files.series import read_series
from dustbench.files.table import Hints


@pytest.fixture
def read(tmp_path):
    def read(content, *columns, **options):
        file = tmp_path / "data"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        hints = {key: options.pop(key) for key in list(options) if key in Hints.__annotations__}
        return read_series(str(file), replace(Hints(), **hints), columns, **options)

    return read
