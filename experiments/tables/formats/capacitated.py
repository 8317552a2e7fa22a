"""The two usual files of the capacitated p-median problem, which ekm does not solve."""

import re
from itertools import islice

_LINES_SEEN = 8


def check_not_capacitated(text: str, name: str) -> None:
    """Read as a table, their capacities and demands would be clustered as coordinates."""
    lines = [found[0] for found in islice(re.finditer(r".*\S.*", text), _LINES_SEEN)]
    try:
        rows = [[float(word) for word in re.split(r"[\s,;]+", line.strip(" \t,;"))] for line in lines]
    except ValueError:
        return
    if _is_or_librarys(rows) or _is_or_librarys(rows[1:]):
        coordinates = "2,3"
    elif _lists_capacities(rows):
        coordinates = "1,2"
    else:
        return
    heading = next(at for at, row in enumerate(rows) if len(row) == 4)
    skipped = text[: text.index(lines[heading])].count("\n")
    raise ValueError(
        f"{name} is a capacitated p-median problem, which ekm does not solve: it cannot limit a cluster's demand. "
        f"To cluster one problem's points without capacities, add: --skip-rows {skipped} --columns {coordinates}"
    )


def _is_or_librarys(rows: list[list[float]]) -> bool:
    """The problem's number and optimum; N, K and the capacity; then each point's number, x, y and demand."""
    lengths = [len(row) for row in rows[:5]]
    return lengths == [2, 3, 4, 4, 4] and [row[0] for row in rows[2:5]] == [1, 2, 3]


def _lists_capacities(rows: list[list[float]]) -> bool:
    """N and K; then each point's x, y, capacity and demand."""
    if len(rows) < 4 or len(rows[0]) != 2 or any(len(row) != 4 for row in rows[1:]):
        return False
    (n, k), points = rows[0], rows[1:]
    capacities, demands = {row[2] for row in points}, [row[3] for row in points]
    return 1 <= k < n and len(capacities) == 1 and 0 <= min(demands) <= max(demands) <= max(capacities) > 0
