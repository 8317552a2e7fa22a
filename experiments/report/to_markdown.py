"""Blocks as GitHub-flavoured Markdown."""

from ..analysis.claims import Claim
from ..page.document import Block, Bullets, Cell, Heading, Paragraph, Picture, Table, verdict_text
from ..page.escape import markdown


def to_markdown(blocks: list[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"{'#' * block.level} {markdown(block.text)}"
        case Paragraph():
            return markdown(block.text)
        case Bullets():
            return _list(block.items)
        case Claim():
            title = f"**{markdown(block.statement)}: {markdown(verdict_text(block))}**"
            return f"{title}\n\n{_list([block.evidence, f'Rule: {block.rule}'])}"
        case Picture():
            return f"![{block.name}](figures/{block.name}.png)\n\n{markdown(block.caption)}"
        case Table():
            header = [markdown(text) for text in block.header]
            rows = [header, [":--"] + ["--:"] * (len(header) - 1), *([_cell(c) for c in row] for row in block.rows)]
            grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
            return "\n\n".join(filter(None, [markdown(block.caption), grid, _list(block.notes)]))


def _list(items: list[str]) -> str:
    return "\n".join(f"- {markdown(item)}" for item in items)


def _cell(cell: Cell) -> str:
    text = f"**{markdown(cell.text)}**" if cell.bold else markdown(cell.text)
    return "<br>".join([text, *map(markdown, cell.details)])
