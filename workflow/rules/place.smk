# Where the workflow's files and software are, and whether it is a module of another.

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.sourcecache import LocalSourceFile
from snakemake_interface_executor_plugins.settings import DeploymentMethod

from dustbench.cli.reproduce import workflow_root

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


def own_environment(wildcards):
    """A job must run in the environment that planned it, as its fingerprint has those versions.

    So under `--software-deployment-method conda` it activates that one, if it is conda's.
    """
    is_asked = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    return sys.prefix if is_asked and Path(sys.prefix, "conda-meta").is_dir() else None
