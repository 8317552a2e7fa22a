"""A page described once, in plain text. Each renderer escapes it for its own format."""

import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..analysis.claims import Claim
from ..text import terminal

PAGE_COLUMNS = 120  # characters across a terminal; LaTeX shrinks a table of as many to fit its page
_CELL_COLUMNS = 32
_HEADER_COLUMNS = 14  # a header may always be as wide, whatever is below it
_MOST_ROWS = 12  # of tables that are not folded
GUTTER = 2


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    anchor: str = ""  # for links to it; never a user's text


@dataclass(frozen=True)
class Paragraph:
    text: str
    minor: bool = False  # small print


@dataclass(frozen=True)
class Bullets:
    items: list[str]


@dataclass(frozen=True)
class Cell:
    text: str
    details: tuple[str, ...] = ()  # lesser lines below the text
    bold: bool = False

    def wrapped(self, columns: int = _CELL_COLUMNS) -> "Cell":
        """The cell with long lines broken, for formats that cannot scroll."""
        lines = [part for line in (self.text, *self.details) for part in textwrap.wrap(terminal(line), columns)]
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
        rows = [[cell.wrapped() for cell in row] for row in self.rows]
        header = []
        for column, text in enumerate(self.header):
            needed = max(map(len, [*text.split(), *(row[column].text for row in rows)]), default=0)
            header.append(Cell(text).wrapped(min(max(needed, _HEADER_COLUMNS), _CELL_COLUMNS)))
        return [header, *rows]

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


@dataclass(frozen=True)
class Contents:
    headings: list[Heading]


@dataclass(frozen=True)
class Details:
    """What only some readers want. HTML folds it away, and the other formats say where it is."""

    title: str
    blocks: list["Block"]  # no pictures
    file: str = ""  # one that has the same facts

    @property
    def pointer(self) -> str:
        return f"{self.title}: see report.html" + (f" or {self.file}." if self.file else ".")


Block = Heading | Paragraph | Bullets | Tabular | Picture | Verdicts | Contents | Details
Files = dict[str, str | list[Block]]  # by name: text, or blocks to render in the format of the name's suffix


@dataclass(frozen=True)
class Section:
    blocks: list[Block]
    files: Files = field(default_factory=dict)
    summary: list[Block] = field(default_factory=list)  # what the terminal shows, while its one screen has room
    answer: list[str] = field(default_factory=list)  # its findings in a sentence or two, for the report's opening


def folded_if_long(title: str, blocks: Sequence[Block], file: str = "") -> list[Block]:
    rows = sum(len(block.rows) for block in blocks if isinstance(block, Tabular))
    return [Details(title, list(blocks), file)] if rows > _MOST_ROWS else list(blocks)


def row(*texts: object) -> list[Cell]:
    """Plain cells; None is an empty one."""
    return [text if isinstance(text, Cell) else Cell("" if text is None else str(text)) for text in texts]


def width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
