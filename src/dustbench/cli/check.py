"""Check that a method is exact, against an exhaustive search."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle

from dustbench.api.methods import METHODS
from dustbench.cli.plugins import add_plugin_argument, load_plugins, not_installed
from dustbench.models import MODELS
from dustbench.names import lookup
from dustbench.rivals.check import Effort, check, model_with, program_for, shrunk, to_paste
from dustbench.rivals.worker import Failure, Worker
from dustbench.solvers.objective import OBJECTIVES
from dustbench.solvers.splicing import available_cores

#: Between them they use all of a family.
_OF_A_MODEL = ("dust", "fpop", "dust-fast")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help="a method, with each value of its parameters; or a plug-in's model or objective",
    )
    add_plugin_argument(parser)
    parser.add_argument(
        "--model",
        action="append",
        help="check only this model, with one column and with two; may be repeated. By default: "
        "every model with one column, and the first that takes two",
    )
    parser.add_argument(
        "--timeout", type=float, default=45, help="seconds for one model (default: %(default)s)"
    )


def run(arguments: Namespace) -> int:
    load_plugins(arguments.plugin)
    name = "dust-fast" if arguments.name == "auto" else arguments.name
    if name not in METHODS and name in MODELS and MODELS[name].file:
        arguments.model = [name]
        able = [own for own in _OF_A_MODEL if METHODS[own].handles(name, 1)]
        return int(any(_check(own, arguments) for own in able))
    if name not in METHODS and name in OBJECTIVES:
        name = f"op-{name}"
    members = [method.name for method in METHODS.values() if method.family == name]
    return int(any(_check(member, arguments) for member in members or [name]))


def _check(name: str, arguments: Namespace) -> int:
    """The exit code."""
    method = lookup("method", name, METHODS)
    if absent := not_installed(method):
        raise ValueError(f"Method {name!r} is not installed. It needs: {absent}.")
    models = [lookup("model", model, MODELS).name for model in arguments.model or MODELS]
    one, two = ([(model, d) for model in models if method.handles(model, d)] for d in (1, 2))
    tasks = one + (two if arguments.model else two[:1])
    if not tasks:
        raise ValueError(f"Method {name!r} takes none of these models. See `dustbench methods`.")

    # Each worker has a thread of its own, which feeds it one task at a time.
    prepare = partial(load_plugins, arguments.plugin)
    lanes = [
        (ThreadPoolExecutor(1), Worker(arguments.timeout, prepare))
        for _ in range(min(available_cores(), len(tasks)))
    ]
    try:
        futures = [
            thread.submit(_check_apart, worker, name, *task, arguments.plugin)
            for task, (thread, worker) in zip(tasks, cycle(lanes))
        ]
        for future in futures:
            passed, text = future.result()
            print(text, flush=True)
            if not passed:
                return 1
    finally:
        for thread, worker in lanes:
            thread.shutdown(wait=False, cancel_futures=True)
            worker.kill()
            thread.shutdown()
            worker.close()
    print(f"{name} is exact in every case tried.")
    return 0


def _check_apart(
    worker: Worker, name: str, model: str, columns: int, plugins: list[str]
) -> tuple[bool, str]:
    """Whether it passed, and what to print."""
    where = model_with(model, columns)
    try:
        verdict = worker.call(check, name, model, columns, Effort())
        if verdict.fault is None:
            return True, f"{where}: optimal in {verdict.cases} cases"
        fault = worker.call(shrunk, name, verdict.fault)
    except Failure as failure:
        return False, f"FAILED. In {where}, {name} {failure}."
    example = to_paste(program_for(name, fault.case), plugins)
    return False, f"FAILED. In {where}, {name} {fault.text}.\n{example}"
