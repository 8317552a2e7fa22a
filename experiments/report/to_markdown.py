"""Blocks as GitHub-flavoured Markdown."""

from ..analysis.claims import Claim
from ..page.document import Block, Bullets, Cell, Contents, Details, Heading, Paragraph, Picture, Tabular, Verdicts
from ..page.escape import markdown


def to_markdown(blocks: list[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading():
            anchor = f'<a id="{block.anchor}"></a>\n\n' if block.anchor else ""
            return f"{anchor}{'#' * block.level} {markdown(block.text)}"
        case Paragraph():
            return markdown(block.text)
        case Contents():
            return "\n".join(f"1. [{markdown(heading.text)}](#{heading.anchor})" for heading in block.headings)
        case Details():
            return markdown(block.pointer)
        case Bullets():
            return _list(block.items)
        case Verdicts():
            return _grid([["Claim", "Verdict", "Finding"], [":--"] * 3, *map(_claim, block.claims)])
        case Picture():
            return f"![{block.name}](figures/{block.name}.png)\n\n{markdown(block.caption)}"
        case Tabular():
            header = [markdown(text) for text in block.header]
            rows = [header, [":--"] + ["--:"] * (len(header) - 1), *([_cell(c) for c in row] for row in block.rows)]
            return "\n\n".join(filter(None, [markdown(block.caption), _grid(rows), _list(block.notes)]))


def _grid(rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _claim(claim: Claim) -> list[str]:
    verdict = _cell(Cell(claim.verdict, (claim.scope,) if claim.scope else (), bold=True))
    return [markdown(claim.statement), verdict, f"{markdown(claim.finding)} [Evidence](report.html#{claim.name})"]


def _list(items: list[str]) -> str:
    return "\n".join(f"- {markdown(item)}" for item in items)


def _cell(cell: Cell) -> str:
    text = f"**{markdown(cell.text)}**" if cell.bold else markdown(cell.text)
    return "<br>".join([text, *map(markdown, cell.details)])
