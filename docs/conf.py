"""Sphinx's settings, for `make docs`. Its sources are the whole repository's pages, so that a link
means on the site what it means in a clone."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx

project = html_title = "dustbench"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]
root_doc = "README"
include_patterns = ["*.md", "config/README.md", "docs/*.md", "docs/*.rst"]
exclude_patterns = [".*", "site", "src", "tests"]
default_role = "code"

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

html_theme = "furo"
html_math_renderer = "mathml"  # browsers draw it themselves, so the site needs no network
html_show_copyright = html_copy_source = False
html_static_path = ["static"]
html_css_files = ["site.css"]

#: A row of the README's table of pages: a part of the manual, and its links.
_PART = re.compile(r"^\| \*\*(\w+)\*\* \| (\[.*)\|$", re.MULTILINE)
_PAGE = re.compile(r"\[([^]]+)\]\(([^)]+)\.\w+\)")


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    if name == root_doc:
        for part, links in _PART.findall(source[0]):
            pages = "\n".join(f"{title} <{page}>" for title, page in _PAGE.findall(links))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {part}\n\n{pages}\n```\n"


def write_formula(translator: Any, node: nodes.Element) -> None:
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.add_lexer("snakemake", PythonLexer)
