"""A small table of texts as plain text, Markdown or LaTeX. In each, a user's text stays text."""

import re
import unicodedata
from typing import NamedTuple
from warnings import warn

_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "−": "$-$",
    "×": r"$\times$",
    "†": r"\dag{}",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "∞": r"$\infty$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
_LATEX |= {
    letter: f"$\\{name}$"
    for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_MARKDOWN_SIGNS = re.compile(r"([\\`*\[\]<>|&~$#!]|(?<![^\W_])_|_(?![^\W_]))")


class Strong(str):
    """A cell in bold, where the format has that."""


class Table(NamedTuple):
    heading: str
    columns: list[str]
    rows: list[list[str]]
    notes: list[str]


def as_text(table: Table) -> str:
    cells = [[_one_line(cell) for cell in row] for row in (table.columns, *table.rows)]
    return "\n".join([table.heading, *aligned(cells), *table.notes])


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def as_markdown(table: Table) -> str:
    header, *body = ([_markdown(cell) for cell in row] for row in (table.columns, *table.rows))
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body)]
    return "\n\n".join([_markdown(table.heading), "\n".join(lines), *map(_markdown, table.notes)])


def as_latex(table: Table) -> str:
    """It needs no package."""
    header, *body = (" & ".join(map(_latex, row)) + r" \\" for row in (table.columns, *table.rows))
    columns = len(table.columns)
    heading = rf"\multicolumn{{{columns}}}{{l}}{{{_latex(table.heading)}}} \\"
    lines = [rf"\begin{{tabular}}{{{'l' * columns}}}", heading, r"\hline", header, r"\hline"]
    lines += [*body, r"\hline"]
    for note in table.notes:
        lines.append(
            rf"\multicolumn{{{columns}}}{{p{{0.8\linewidth}}}}{{\footnotesize {_latex(note)}}} \\"
        )
    return "\n".join([*lines, r"\end{tabular}"])


def _one_line(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _markdown(text: str) -> str:
    markdown = _MARKDOWN_SIGNS.sub(r"\\\1", _one_line(text))
    return f"**{markdown}**" if isinstance(text, Strong) else markdown


def _latex(text: str) -> str:
    latex = "".join(map(_latex_sign, unicodedata.normalize("NFC", _one_line(text))))
    latex = re.sub(r"-(?=-)", "-{}", latex)  # two hyphens would become a dash
    latex = re.sub(r"(?<![^\s[])-(?=\d)", "$-$", latex)
    if isinstance(text, Strong):
        return rf"\textbf{{{latex}}}"
    # After the \\ that ends a row, these would be its arguments.
    return "{}" + latex if latex.lstrip().startswith(("[", "*")) else latex


def _latex_sign(sign: str) -> str:
    if sign in _LATEX or sign.isascii():
        return _LATEX.get(sign, sign)
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    warn(f"Plain LaTeX has no {sign!r}, so the table has its code, U+{ord(sign):04X}.")
    return f"U+{ord(sign):04X}"


WRITERS = {"text": as_text, "markdown": as_markdown, "latex": as_latex}
