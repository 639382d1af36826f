"""A plug-in's text less what has no bearing on one of the things in it.

A file may hold a rule and several simulations, and an edit of one must not rerun the others.
"""

import ast
import re
from collections.abc import Callable, Mapping
from inspect import unwrap
from pathlib import Path
from typing import Any


def text_without(file: Path, functions: Mapping[str, Callable[..., Any]]) -> str:
    """`functions` are by their registered names. One stays if the rest of the file mentions it."""
    text = file.read_bytes().decode(errors="surrogateescape")
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)  # as Python counts them
    by_first_line = {
        node.decorator_list[0].lineno: node
        for node in ast.parse(file.read_bytes()).body
        if isinstance(node, ast.FunctionDef) and node.decorator_list
    }
    left_out: set[int] = set()
    for name, function in functions.items():
        code = getattr(unwrap(function), "__code__", None)
        if code and code.co_filename == str(file) and code.co_firstlineno in by_first_line:
            node = by_first_line[code.co_firstlineno]
            own = range(code.co_firstlineno - 1, node.end_lineno or 0)
            rest = "".join(lines[: own.start] + lines[own.stop :])
            if not (_uses(rest, node.name) or re.search(f"[\"']{re.escape(name)}[\"']", rest)):
                left_out.update(own)
    # Blank lines go too, so that adding a function changes nothing for the others.
    starts = {place for place in left_out if place - 1 not in left_out}
    for start in starts:
        while start > 0 and not lines[start - 1].strip():
            start -= 1
            left_out.add(start)
    return "".join(line for place, line in enumerate(lines) if place not in left_out)


def _uses(text: str, name: str) -> bool:
    nodes = ast.walk(ast.parse(text.encode(errors="surrogateescape")))
    return any(isinstance(node, ast.Name) and node.id == name for node in nodes)
