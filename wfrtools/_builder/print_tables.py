"""Column widths for the printed tables, shared out as a browser would."""

import re

import numpy as np
from docutils import nodes
from sphinx import addnodes

# All widths are in characters of the tables' text.
_LINE, _GAP, _CODE, _NUMERAL = 108, 3, 1.25, 1.15
_LONGEST_WORD = (
    22  # a longer one is a user's name for something, or code that can break
)
_LINES_KEPT_TOGETHER = 16


def lay_out(table: nodes.table) -> None:
    rows = list(table.findall(nodes.row))
    columns = list(zip(*(row.children for row in rows), strict=True))
    whole, least = np.array([np.max([*map(_widths, x)], axis=0) for x in columns]).T
    room = _LINE - _GAP * len(columns)
    right = ["text-right" in column[-1]["classes"] for column in columns]
    if whole.sum() <= room:
        specification = "".join("r" if each else "l" for each in right)
    else:
        slack = whole - least
        widths = least + slack * max(0, room - least.sum()) / max(1, slack.sum())
        shares = (widths + _GAP) / (widths + _GAP).sum()
        specification = "".join(
            rf">{{\ragged{'left' if each else 'right'}\arraybackslash}}"
            rf"\X{{{int(1000 * share)}}}{{1000}}"
            for each, share in zip(right, shares, strict=True)
        )
    for cell in table.findall(nodes.entry):
        if not cell.astext():  # or its row would get an extra line
            cell[:] = [nodes.paragraph(text="\N{NO-BREAK SPACE}")]
    lines = len(rows) * (1 if whole.sum() <= room else 2)  # roughly
    if lines > _LINES_KEPT_TOGETHER:
        table["classes"].append("longtable")
    table.parent.insert(
        table.parent.index(table), addnodes.tabular_col_spec(spec=specification)
    )


def _widths(cell: nodes.Element) -> tuple[float, float]:
    """A cell's width on one line, and that of its widest word."""
    whole, word = 0.0, 0.0
    for text in cell.findall(nodes.Text):
        scale = _CODE if isinstance(text.parent, nodes.literal) else 1.0
        shown = text.astext()
        if isinstance(text.parent, nodes.math):
            shown = re.sub(r"[{}_^ ]", "", re.sub(r"\\[a-zA-Z]+", "x", shown))
            scale = 1.4
        elif isinstance(text.parent, nodes.raw):
            shown = " (p. 100)" if "onpage" in shown else ""
        whole += scale * len(shown)
        longest = max(map(len, shown.split(" ")))
        word = max(word, max(scale, _NUMERAL) * min(longest + 2, _LONGEST_WORD))
    return max(whole, word), word
