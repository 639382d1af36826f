# Where the workflow's files are, and whether it is a module of another.

from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.sourcecache import LocalSourceFile

from dustbench.cli.reproduce import workflow_root

#: The name of the conda environment that environment.yml creates. Planning needs it too.
ENVIRONMENT = "dustbench"
IS_MODULE = workflow.modifier.base_snakefile is not None

if isinstance(workflow.current_basedir, LocalSourceFile):
    ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
else:  # it comes from a repository, and the installed package has a copy
    ROOT = workflow_root()

if IS_MODULE and workflow.modifier.path_modifier.replace_prefix("results/x") != "results/x":
    raise WorkflowError(
        "As a module, dustbench takes neither prefix nor replace_prefix. "
        "Choose its folders with the config's `name`."
    )
