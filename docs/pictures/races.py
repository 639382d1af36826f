"""The figures that the manual's own commands draw. Their tables are printed, for its text."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from canvas import IMAGES, ROOT

from dustbench.cli import main

EXAMPLES = ROOT / "examples"


def run(*arguments: object) -> None:
    if main(list(map(str, arguments))):
        raise SystemExit(f"dustbench {arguments[0]} failed.")


def draw() -> None:
    run("race", EXAMPLES / "tutorial/three_points.py", "--figure", IMAGES / "race.png")
    with TemporaryDirectory() as folder:
        run("reproduce", "--config", EXAMPLES / "tutorial/config.yaml", "--directory", folder)
        run("slopes", Path(folder, "results/three-points"))
        shutil.copy(Path(folder, "figures/three-points/kept.png"), IMAGES / "three-points.png")
        run("reproduce", "--config", EXAMPLES / "experiment/config.yaml", "--directory", folder)
        shutil.copy(Path(folder, "figures/bursts/speed.png"), IMAGES / "bursts.png")
        run("reproduce", "--config", EXAMPLES / "accuracy/config.yaml", "--directory", folder)
        run("table", Path(folder, "results/accuracy"), "--format", "markdown")
        for name, image in (("threshold_tradeoff", "tradeoff"), ("signals_changes", "where")):
            shutil.copy(Path(folder, f"figures/accuracy/{name}.png"), IMAGES / f"{image}.png")
