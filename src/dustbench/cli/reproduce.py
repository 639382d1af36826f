"""Run the whole workflow: simulate, measure, fit, draw and judge."""

import subprocess
import sys
from argparse import REMAINDER, ArgumentParser, Namespace
from datetime import datetime
from pathlib import Path

from dustbench.cli.once import Once
from dustbench.cli.plugins import add_plugin_argument


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--cores", default="all", metavar="N", help="default: all")
    parser.add_argument("--scale", metavar="S", help="smoke, standard (the default), full or paper")
    parser.add_argument(
        "--directory", type=Path, default=Path(), metavar="DIR", help="for results and figures"
    )
    parser.add_argument(
        "--config",
        "--configfile",
        action=Once,
        type=Path,
        metavar="YAML",
        help="your settings; paths in it are relative to its folder",
    )
    add_plugin_argument(parser)
    parser.add_argument(
        "--labelled", action=Once, metavar="DIR", help="real series with marks, to score on"
    )
    parser.add_argument("--profile", action=Once, help="a Snakemake profile's folder, or `slurm`")
    parser.add_argument("--resume", action="store_true", help="go on after a run was killed")
    parser.add_argument(
        "rest", nargs=REMAINDER, metavar="-- ...", help="for Snakemake; a flag shows its own output"
    )


def workflow_root() -> Path:
    """A wheel carries the workflow inside the package. A checkout has it at its top."""
    package = Path(__file__).resolve().parents[1]
    return package / "_bundled" if (package / "_bundled").is_dir() else package.parents[1]


def run(arguments: Namespace) -> int:
    # These are slow to import.
    from dustbench.cli.watching import watch
    from dustbench.study.plan import settings

    root = workflow_root()
    own = settings.read_user_file(arguments.config) if arguments.config else {}
    if arguments.scale:
        own["scale"] = arguments.scale
    for file in arguments.plugin:
        own.setdefault("plugins", []).append(str(Path(file).resolve()))
    if arguments.labelled:
        own["labelled"] = str(Path(arguments.labelled).expanduser().resolve())
    merged = settings.load(root, own)
    name = settings.folder_name(merged)
    if not (arguments.cores == "all" or (arguments.cores.isdigit() and int(arguments.cores))):
        raise ValueError(f"--cores must be a positive number or 'all', not {arguments.cores!r}.")

    directory = arguments.directory.resolve()
    configfile = settings.write_user_file(own, directory / ".snakemake" / f"{name}.yaml")
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile")]
    command += ["--configfile", str(configfile), "--directory", str(directory)]
    # Else Snakemake takes any ./default or ./profiles/default for ours.
    command += ["--cores", arguments.cores, "--workflow-profile", "none"]
    if arguments.profile:
        bundled = {folder.name: str(folder) for folder in (root / "workflow/profiles").iterdir()}
        command += ["--profile", bundled.get(arguments.profile, arguments.profile)]
    if arguments.resume:
        subprocess.run([*command, "--unlock"], capture_output=True, check=False)
        command.append("--rerun-incomplete")
    rest = arguments.rest[arguments.rest[:1] == ["--"] :]
    if any(word.startswith("-") for word in rest):
        return int(subprocess.run([*command, *rest], check=False).returncode != 0)
    log = arguments.directory / ".snakemake/log" / f"{name}-{datetime.now():%Y%m%d-%H%M%S}.log"
    # Without the dashes, Snakemake would read a target as one more value of the last flag.
    if not watch([*command, "--", *rest] if rest else command, arguments.directory, log):
        return 1
    results = arguments.directory / "results" / name
    if (not rest or "all" in rest) and (results / "report.html").exists():
        if settings.has_part(merged, "claims", "tolerance"):
            _print_tally(results)
        print(results / "report.html")
    return 0


def _print_tally(results: Path) -> None:
    from dustbench.study.analyse.tally import tally
    from dustbench.study.tables import read

    print(*tally(read(results / "claims.csv")), sep="\n", file=sys.stderr)
