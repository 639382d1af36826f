"""Run the whole workflow: simulate, measure, fit, draw and judge."""

import subprocess
import sys
from argparse import REMAINDER, ArgumentParser, Namespace
from pathlib import Path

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
        type=Path,
        metavar="YAML",
        help="your settings; paths in it are relative to its folder",
    )
    add_plugin_argument(parser)
    parser.add_argument("--profile", help="a Snakemake profile's folder, or `slurm`")
    parser.add_argument("--resume", action="store_true", help="go on after a run was killed")
    parser.add_argument("rest", nargs=REMAINDER, metavar="-- ...", help="passed on to Snakemake")


def workflow_root() -> Path:
    """A wheel carries the workflow inside the package. A checkout has it at its top."""
    package = Path(__file__).resolve().parents[1]
    return package / "_bundled" if (package / "_bundled").is_dir() else package.parents[1]


def run(arguments: Namespace) -> int:
    from dustbench.study.plan import settings  # slow to import

    root = workflow_root()
    own = settings.read_user_file(arguments.config) if arguments.config else {}
    if arguments.scale:
        own["scale"] = arguments.scale
    for file in arguments.plugin:
        own.setdefault("plugins", []).append(str(Path(file).resolve()))
    name = settings.folder_name(settings.load(root, own))
    if not (arguments.cores == "all" or (arguments.cores.isdigit() and int(arguments.cores))):
        raise ValueError(f"--cores must be a positive number or 'all', not {arguments.cores!r}.")

    directory = arguments.directory.resolve()
    configfile = settings.write_user_file(own, directory / ".snakemake" / f"{name}.yaml")
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile")]
    command += ["--configfile", str(configfile), "--directory", str(directory)]
    command += ["--cores", arguments.cores]
    if arguments.profile:
        bundled = root / "workflow/profiles" / arguments.profile
        command += ["--profile", str(bundled if bundled.is_dir() else arguments.profile)]
    if arguments.resume:
        subprocess.run([*command, "--unlock"], stdout=2, check=False)
        command.append("--rerun-incomplete")
    rest = arguments.rest[arguments.rest[:1] == ["--"] :]
    if subprocess.run([*command, *rest], stdout=2, check=False).returncode:
        return 1
    if not rest:
        print(arguments.directory / "results" / name / "report.html")
    return 0
