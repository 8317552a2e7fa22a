"""Finding equal rows. Copies of a candidate would multiply the tree without changing any answer's cost."""

from dataclasses import dataclass

import numpy as np

from ...solution import Indices, Reals

_LONGEST_SORTED_ROW = 64  # sorting copies the rows, which is too much for those of a cost matrix


@dataclass(frozen=True)
class Distinct:
    originals: Indices  # the first of each set of equal rows; ascending, unless they were reordered
    places: Indices  # for each row, the place of its original in ``originals``

    def reordered(self, order: Indices) -> "Distinct":
        return Distinct(self.originals[order], np.argsort(order)[self.places])


def distinct_rows(rows: Reals) -> Distinct:
    """Rows are compared as bytes, after adding 0.0 has turned any -0.0 into 0.0."""
    return _by_sorting(rows) if rows.shape[1] <= _LONGEST_SORTED_ROW else _by_hashing(rows)


def _by_sorting(rows: Reals) -> Distinct:
    keys = (rows + 0.0).view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    ranks = np.argsort(np.argsort(firsts))
    return Distinct(np.sort(firsts), ranks[inverse])


def _by_hashing(rows: Reals) -> Distinct:
    places_by_hash: dict[int, list[int]] = {}
    originals: list[int] = []
    places = np.empty(len(rows), dtype=np.int64)
    for index, row in enumerate(rows):
        similar = places_by_hash.setdefault(hash((row + 0.0).tobytes()), [])
        place = next((p for p in similar if np.array_equal(rows[originals[p]], row)), None)
        if place is None:
            place = len(originals)
            similar.append(place)
            originals.append(index)
        places[index] = place
    return Distinct(np.array(originals), places)
