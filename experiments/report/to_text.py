"""Blocks for a terminal. Our own text is ASCII, so that any console and pipe can carry it."""

import textwrap
from dataclasses import replace

from ..analysis.claims import Claim
from ..page.document import (
    GUTTER,
    PAGE_COLUMNS,
    Block,
    Bullets,
    Cell,
    Contents,
    Details,
    Heading,
    Paragraph,
    Picture,
    Tabular,
    Verdicts,
    width,
)
from ..text import terminal

SCREEN_LINES = 45


def one_screen(opening: list[Block], blocks: list[Block]) -> str:
    """The opening, and the blocks up to the first that does not fit. A first table is cut short instead."""
    shown = list(opening)
    for block in blocks:
        room = SCREEN_LINES - to_text(shown).count("\n") - 1
        if len(_lines(block)) > room:
            if isinstance(block, Tabular) and not any(isinstance(earlier, Tabular) for earlier in shown):
                shown.append(_cut_short(block, room))
            break
        shown.append(block)
    return to_text(shown[:-1] if isinstance(shown[-1], Heading) else shown)


def _cut_short(table: Tabular, room: int) -> Tabular:
    for kept in range(max(1, min(room, len(table.rows))), 0, -1):
        note = f"These are {kept} of {len(table.rows)} rows. The report has them all, with their notes."
        short = replace(table, rows=table.rows[:kept], notes=[note])
        if len(_lines(short)) <= room:
            break
    return short


def to_text(blocks: list[Block]) -> str:
    return "\n\n".join("\n".join(_lines(block)) for block in blocks) + "\n"


def _lines(block: Block) -> list[str]:
    match block:
        case Heading():
            return [terminal(block.text), "=" * width(block.text)]
        case Paragraph():
            return _wrap(block.text)
        case Bullets():
            return [line for item in block.items for line in _wrap(item, "- ")]
        case Verdicts():
            return [line for claim in block.claims for line in _claim(claim)]
        case Picture() | Contents() | Details():
            return []
        case Tabular():
            return [line for piece in block.split() for line in ["", *_table(piece)]][1:]


def _claim(claim: Claim) -> list[str]:
    scope = f" ({claim.scope})" if claim.scope else ""
    return _wrap(f"{claim.statement}: {claim.verdict}{scope}") + _wrap(claim.finding, "    ")


def _wrap(text: str, lead: str = "") -> list[str]:
    indent = " " * len(lead)
    return textwrap.wrap(
        terminal(text), PAGE_COLUMNS, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def _table(table: Tabular) -> list[str]:
    widths = table.widths()
    header, *rows = table.grid()
    rule = "-" * (sum(widths) + GUTTER * (len(widths) - 1))
    body = [line for cells in rows for line in _row(cells, widths)]
    starred = ["* marks a value that no run beat."] if any(cell.bold for cells in rows for cell in cells) else []
    notes = [line for note in starred + table.notes for line in _wrap(note)]
    return [*_wrap(table.caption), rule, *_row(header, widths), rule, *body, rule, *notes]


def _row(cells: list[Cell], widths: list[int]) -> list[str]:
    columns = [["*" * cell.bold + cell.text, *cell.details] for cell in cells]
    lines = []
    for depth in range(max(map(len, columns))):
        texts = [column[depth] if depth < len(column) else "" for column in columns]
        pads = [" " * (room - width(text)) for text, room in zip(texts, widths, strict=True)]
        padded = [texts[0] + pads[0], *(pad + text for pad, text in zip(pads[1:], texts[1:], strict=True))]
        lines.append((" " * GUTTER).join(padded).rstrip())
    return lines
