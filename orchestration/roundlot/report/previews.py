"""The report's charts and tables as Markdown, which Dagster shows on their assets."""

import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape

from roundlot.report.blocks import Chart, Section, Table
from roundlot.report.drawing import draw
from roundlot.report.page import cell

_ROWS = 12
_WIDTH, _HEIGHT, _LEFT = 640, 220, 56


def previews(sections: Sequence[Section]) -> dict[str, dict[str, str]]:
    """By table name: the first `chart` and table `preview` that have it as their main source."""
    found: dict[str, dict[str, str]] = {}
    for block in (block for section in sections for block in section.blocks):
        if isinstance(block, Chart | Table):
            shown = found.setdefault(block.source.split(",")[0].strip(), {})
            if isinstance(block, Chart) and "chart" not in shown:
                picture = b64encode(image(block).encode()).decode()
                shown["chart"] = f"![{_plain(block.title)}](data:image/svg+xml;base64,{picture})"
            elif isinstance(block, Table) and "preview" not in shown:
                shown["preview"] = _markdown(block)
    return found


def image(chart: Chart) -> str:
    """A chart as an SVG file of its own."""
    drawing = draw(chart)
    legend = "".join(
        f'<tspan fill="{colour}">■</tspan> {escape(name)}\u2003'
        for name, _, colour in drawing.legend
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT + 120}" '
        f'width="{_WIDTH}" font-family="Helvetica, Arial, sans-serif" font-size="12">'
        '<rect width="100%" height="100%" fill="#fff"/>'
        f'<text x="12" y="22" font-size="14" font-weight="bold">{escape(chart.title)}</text>'
        f'<text x="12" y="39">{escape(chart.unit)}</text><text x="12" y="56">{legend}</text>'
        f'<svg x="{_LEFT}" y="72" width="{_WIDTH - _LEFT - 24}" height="{_HEIGHT}" '
        f'overflow="visible">{drawing.shapes}</svg>'
        f'<text x="50%" y="{_HEIGHT + 110}" text-anchor="middle">{escape(chart.x_unit)}</text>'
        "</svg>"
    )


def _markdown(table: Table) -> str:
    headings = [_plain(f"{column.group} {column.heading}".strip()) for column in table.columns]
    rows = [
        [_plain(cell(column, value)) for column, value in zip(table.columns, row, strict=False)]
        for row in table.rows[:_ROWS]
    ]
    lines = [f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows)]
    more = [f"\nand {len(table.rows) - _ROWS:,} more rows"] if len(table.rows) > _ROWS else []
    return "\n".join([f"**{_plain(table.title)}**\n", *lines, *more])


def _plain(text: str) -> str:
    """Markdown takes any punctuation literally after a backslash."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.splitlines()))
