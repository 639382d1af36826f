"""What follows the manual of the last release keeps working."""

import json
import re
import shutil

import pytest
import uses
import yaml
from manual import Block, Reader, blocks_of, marks_of
from support import HAS_RUPTURES, ROOT
from uses import FROZEN

import dustbench

ANSWERS = json.loads((FROZEN / "answers.json").read_text(encoding="utf-8"))
#: By page, its programs and the answers that it showed.
PAGES = yaml.safe_load((FROZEN / "manual.yaml").read_text(encoding="utf-8"))


def assert_holds(now, then):
    """All that was there is there, with its value. A later release may add keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then)


def upgraded(block):
    """With the changelog's steps for the defaults, a period that was found, and added columns."""

    def command(line):
        return f"dustbench {' '.join(uses.upgraded(line[1].split()))}"

    text = re.sub(r"dustbench (segment .*)", command, block.text)
    if block.language == "console":
        text = re.sub(r"^(?!\$)(.*period) 7\b", r"\1 1w", text, flags=re.MULTILINE)
        text = re.sub(r"^ *(\w+ +)?(start +end|\d+ +\d+) .*", r"\g<0>...", text, flags=re.MULTILINE)
    return block._replace(text=text.replace("cycle of 7 rows", "cycle of 1w"))


def pages():
    for name, stored in PAGES.items():
        if name == "docs/add-a-model.md":  # it edited our source. The changelog has the step.
            continue
        blocks, marks = [Block(**block) for block in stored], []
        if (ROOT / name).exists() and blocks == list(blocks_of(ROOT / name)):
            marks = [pytest.mark.long]  # tests/docs runs the very same
        yield pytest.param(blocks, id=name, marks=[*marks, *marks_of(ROOT / name, blocks)])


@pytest.mark.parametrize("blocks", list(pages()))
def test_a_page_runs_as_it_was_printed(blocks, tmp_path, monkeypatch, own_registry):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("dustbench.segment", uses.with_the_former_defaults(dustbench.segment))
    reader = Reader()
    for block in map(upgraded, blocks):
        if block.file and block.file.startswith("examples/"):  # today's may differ
            (tmp_path / block.file).write_text(block.text, encoding="utf-8")
        reader.follow(block)


@pytest.mark.parametrize("source", uses.CALLS)
def test_calls(source):
    if "ruptures" in source and not HAS_RUPTURES:
        pytest.skip("ruptures is not installed")
    assert_holds(uses.call(source), ANSWERS[source])


@pytest.mark.parametrize("line", uses.COMMANDS)
def test_commands_and_their_json(line, tmp_path):
    uses.write_files(tmp_path)
    assert_holds(uses.command(line, tmp_path), ANSWERS[line])


@pytest.mark.parametrize("line", uses.PIPES)
def test_what_stream_prints(line, tmp_path):
    assert uses.pipe(line, tmp_path) == ANSWERS[line]


@pytest.mark.parametrize("subcommand", uses.SUBCOMMANDS.split())
def test_flags(subcommand):
    assert set(ANSWERS[subcommand]) <= set(uses.flags(subcommand))
