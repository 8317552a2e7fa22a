"""A page described once, in plain text. Each renderer escapes it for its own format."""

import textwrap
import unicodedata
from dataclasses import dataclass, field, replace

from ..analysis.claims import Claim
from ..text import terminal

PAGE_COLUMNS = 120  # characters across a terminal; LaTeX shrinks a table of as many to fit its page
_CELL_COLUMNS = 32
GUTTER = 2


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    anchor: str = ""  # for links to it; never a user's text


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: list[str]


@dataclass(frozen=True)
class Cell:
    text: str
    details: tuple[str, ...] = ()  # lesser lines below the text
    bold: bool = False

    def wrapped(self) -> "Cell":
        """The cell with long lines broken, for formats that cannot scroll."""
        lines = [part for line in (self.text, *self.details) for part in textwrap.wrap(terminal(line), _CELL_COLUMNS)]
        return Cell(lines[0], tuple(lines[1:]), self.bold) if lines else self


@dataclass(frozen=True)
class Tabular:
    caption: str
    header: list[str]
    rows: list[list[Cell]]
    keys: int = 1  # leading columns that say what a row is; the first is set left, and the rest right
    notes: list[str] = field(default_factory=list)

    def grid(self) -> list[list[Cell]]:
        """The header and the rows, wrapped."""
        return [[cell.wrapped() for cell in row] for row in [[Cell(text) for text in self.header], *self.rows]]

    def widths(self) -> list[int]:
        columns = zip(*self.grid(), strict=True)
        return [max(width(line) for c in column for line in ("*" * c.bold + c.text, *c.details)) for column in columns]

    def split(self) -> list["Tabular"]:
        """Tables that each fit the page and repeat the key columns."""
        widths = [w + GUTTER for w in self.widths()]
        keys = list(range(self.keys))
        pieces = [keys.copy()]
        for column in range(self.keys, len(widths)):
            if pieces[-1] != keys and sum(widths[c] for c in [*pieces[-1], column]) > PAGE_COLUMNS + GUTTER:
                pieces.append(keys.copy())
            pieces[-1].append(column)
        return [
            replace(
                self,
                caption=self.caption if piece is pieces[0] else "Further columns of the table above.",
                header=[self.header[c] for c in piece],
                rows=[[row[c] for c in piece] for row in self.rows],
                notes=self.notes if piece is pieces[-1] else [],
            )
            for piece in pieces
        ]


@dataclass(frozen=True)
class Picture:
    name: str  # figures/<name>.png and .pdf
    caption: str
    png: bytes
    pdf: bytes


@dataclass(frozen=True)
class Verdicts:
    """One line for each claim, with a link to the heading that has the claim's name as its anchor."""

    claims: list[Claim]


Block = Heading | Paragraph | Bullets | Tabular | Picture | Verdicts
Files = dict[str, str | list[Block]]  # by name: text, or blocks to render in the format of the name's suffix


@dataclass(frozen=True)
class Section:
    blocks: list[Block]
    files: Files = field(default_factory=dict)
    summary: list[Block] = field(default_factory=list)  # what the terminal shows


def row(*texts: object) -> list[Cell]:
    """Plain cells; None is an empty one."""
    return [text if isinstance(text, Cell) else Cell("" if text is None else str(text)) for text in texts]


def width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
