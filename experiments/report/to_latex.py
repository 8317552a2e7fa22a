"""Blocks as LaTeX that needs only packages found in every distribution."""

from ..analysis.claims import Claim
from ..page.document import Block, Bullets, Cell, Contents, Details, Heading, Paragraph, Picture, Tabular, Verdicts
from ..page.escape import latex

_PAGE_LINES = 60
_SHRUNK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{booktabs,graphicx}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.6em}\sloppy\raggedbottom"""

# LaTeX makes \@nodocument mean \relax once a document has begun.
_EITHER_WAY = rf"""% Compile this file alone, or \input it into a document that loads booktabs and graphicx.
\def\ekmbegin{{{_PREAMBLE}
\begin{{document}}}}
\def\ekmend{{\end{{document}}}}
\expandafter\ifx\csname @nodocument\endcsname\relax\def\ekmbegin{{}}\def\ekmend{{}}\fi
\ekmbegin"""


def to_latex(blocks: list[Block]) -> str:
    opening = [_PREAMBLE, r"\usepackage[hidelinks,bookmarks=false]{hyperref}", r"\begin{document}"]
    return "\n\n".join([*opening, *map(_block, blocks), r"\end{document}"]) + "\n"


def to_latex_fragment(blocks: list[Block]) -> str:
    return "\n\n".join([_EITHER_WAY, *map(_block, blocks), r"\ekmend"]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(level=1):
            return rf"{{\LARGE\bfseries {latex(block.text)}\par}}"
        case Heading():
            target = rf"\hypertarget{{{block.anchor}}}{{}}" if block.anchor else ""
            return rf"\{'sub' * (block.level - 2)}section*{{{target}{latex(block.text)}}}"
        case Paragraph():
            return rf"{{\footnotesize {latex(block.text)}\par}}" if block.minor else latex(block.text)
        case Contents():
            return "\\\\\n".join(rf"\hyperlink{{{own.anchor}}}{{{latex(own.text)}}}" for own in block.headings)
        case Details():
            return latex(block.pointer)
        case Bullets():
            return "\n".join([r"\begin{itemize}", *(rf"\item {latex(item)}" for item in block.items), r"\end{itemize}"])
        case Verdicts():
            columns = "".join(rf"p{{{share}\linewidth}}" for share in (0.27, 0.2, 0.46))
            header = rf"\small\begin{{tabular}}{{@{{}}{columns}@{{}}}} \toprule Claim & Verdict & Finding \\ \midrule"
            rows = "\n\\addlinespace\n".join(map(_claim, block.claims))
            return f"{{{header}\n{rows}\n\\bottomrule\\end{{tabular}}}}"
        case Picture():
            graphic = rf"{_SHRUNK_TO_FIT}{{\includegraphics{{figures/{block.name}.pdf}}}}"
            return f"\\begin{{minipage}}{{\\linewidth}}\n{graphic}\n\n\\small {latex(block.caption)}\n\\end{{minipage}}"
        case Tabular():
            return "\n\n".join(map(_table, block.split()))


def _claim(claim: Claim) -> str:
    verdict = rf"\textbf{{{claim.verdict}}}\par {latex(claim.scope)}"
    cells = latex(claim.statement), verdict, latex(claim.finding)
    return " & ".join(rf"\raggedright {cell}" for cell in cells) + r"\tabularnewline"


def _table(table: Tabular) -> str:
    """Plain tabulars, one to a page at most: longtable would misalign its header until a second compilation."""
    grid = table.grid()
    header, *rows = (" & ".join(_cell(c, first=i == 0) for i, c in enumerate(row)) + r" \\" for row in grid)
    depth = max((1 + len(cell.details) for row in grid[1:] for cell in row), default=1)
    step = max(1, _PAGE_LINES // depth)
    lines = []
    for start in range(0, len(rows), step):
        lines += [
            r"\par\medskip\noindent\begin{minipage}{\linewidth}\small",
            ("Continued." if start else latex(table.caption)) + r"\par\smallskip\footnotesize",
            _SHRUNK_TO_FIT + "{%",
            rf"\begin{{tabular}}{{@{{}}l{'r' * (len(table.header) - 1)}@{{}}}}",
            rf"\toprule {header} \midrule",
            ("\n\\addlinespace[2pt]\n" if depth > 1 else "\n").join(rows[start : start + step]),
            r"\bottomrule\end{tabular}}\end{minipage}\par",
        ]
    notes = (rf"\noindent {latex(note)}\par" for note in table.notes)
    return "\n".join([*lines, r"\smallskip{\footnotesize\setlength{\parskip}{0pt}", *notes, "}"])


def _cell(cell: Cell, first: bool) -> str:
    text = rf"\textbf{{{latex(cell.text)}}}" if cell.bold else latex(cell.text)
    if not cell.details:
        return f"{{{text}}}" if first else text  # a rule would take a leading "(" or "[" as its argument
    lines = r"\\".join([text, *map(latex, cell.details)])
    return rf"\begin{{tabular}}[t]{{@{{}}{'l' if first else 'r'}@{{}}}}{lines}\end{{tabular}}"
