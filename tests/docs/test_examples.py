"""The examples in the docstrings and the manual."""

import doctest
import inspect
import re
import shutil

import pytest
from manual import PAGES, Block, Reader, assert_passes, blocks_of, marks_of
from support import ROOT

import dustbench
import dustbench.rules
from dustbench.segmentation.path import PenaltyPath

PUBLIC = [getattr(own, name) for own in (dustbench, dustbench.rules) for name in own.__all__]
PUBLIC.append(PenaltyPath)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch, own_registry):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_a_public_name_has_examples_that_hold(public):
    assert ">>>" in public.__doc__
    names = vars(inspect.getmodule(public))
    for test in doctest.DocTestFinder().find(public, globs=names):
        assert_passes(test)


def test_the_reference_has_every_public_name():
    page = (ROOT / "docs/docstrings.rst").read_text(encoding="utf-8")
    assert {*dustbench.__all__, "rules"} <= set(re.findall(r":: dustbench\.(\w+)", page))


def pages_with_code():
    for page in PAGES:
        if blocks := list(blocks_of(page)):
            yield pytest.param(blocks, id=str(page.relative_to(ROOT)), marks=marks_of(page, blocks))


@pytest.mark.parametrize("blocks", list(pages_with_code()))
def test_a_page_runs_as_printed(blocks):
    reader = Reader()
    for block in blocks:
        reader.follow(block)


@pytest.mark.parametrize(
    ("language", "text"),
    [("pycon", ">>> 1 + 1\n3\n"), ("console", "$ echo 2\n3\n"), ("sh", "make nothing\ntrue\n")],
)
def test_a_rotten_example_is_noticed(language, text):
    with pytest.raises(AssertionError):
        Reader().follow(Block(language=language, text=text, file=None))
