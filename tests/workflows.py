"""Run the workflow at the smoke scale, and read what it made."""

import subprocess
import sys

import pandas as pd
import yaml

COUNTS = "candidates_vs_length"
NARROW = {"only": [COUNTS, "time_vs_changes"], "models": ["gauss"]}


def reproduce_command(folder, config=None, *flags, cores=2):
    file = folder / "my config.yaml"
    file.write_text(yaml.safe_dump(config or {}))
    command = [sys.executable, "-m", "dustbench", "reproduce", "--scale", "smoke"]
    return [*command, "--cores", str(cores), "--directory", folder, "--config", file, *flags]


def reproduce(*arguments, code=0, **options):
    run = subprocess.run(reproduce_command(*arguments, **options), capture_output=True, text=True)
    assert run.returncode == code, run.stderr[-5000:]
    return run.stderr


def table(folder, name):
    return pd.read_csv(folder / f"results/smoke/{name}.csv")


def counts(folder):
    runs = pd.read_parquet(folder / "results/smoke/measurements.parquet")
    keys = ["study", "model", "method", "length", "repeat"]
    return runs.query("metric == 'candidates'").sort_values(keys)[[*keys, "candidates", "work"]]
