"""Known classes: their codes, and how well clusters agree with them."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ekm.solution import Indices

from .numbers import NO_VALUE, Cells, as_text, is_among, parse

UNKNOWN = -1


@dataclass(frozen=True)
class Agreement:
    ari: float  # the adjusted Rand index
    nmi: float  # mutual information, over the mean of the two entropies


def class_codes(cells: Cells) -> Indices:
    """A code from 0 for each distinct value, and UNKNOWN for a missing one.

    "1" and "1.0" are one class, and so are "Very Low" and "very_low". Letter case tells single words apart.
    """
    text, parsed = pc.utf8_trim_whitespace(as_text(cells)), parse(cells)
    missing = is_among(text, NO_VALUE)
    exact = np.abs(parsed.point) < 2**53  # false for a word, and for a long code that a float would round
    keys = parsed.point if (exact | missing).all() else np.asarray(_spelt_alike(text).dictionary_encode().indices)
    codes = np.full(len(cells), UNKNOWN)
    codes[~missing] = np.unique(keys[~missing], return_inverse=True)[1]
    return codes


def is_mostly_distinct(codes: Indices) -> bool:
    """Then they are a quantity or names, and agreement with them means little."""
    return len(np.unique(codes)) > max(10, len(codes) / 2)


def _spelt_alike(text: Cells) -> Cells:
    phrase = pc.replace_substring(text, "_", " ")
    return pc.if_else(pc.match_substring(phrase, " "), pc.utf8_lower(phrase), text)


def agreement(target: Indices | None, labels: Indices) -> Agreement | None:
    """Over the points whose class is known, each counting once whatever its weight. None if there are none."""
    if target is None or not (known := target != UNKNOWN).any():
        return None
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

    pair = target[known], np.asarray(labels)[known]
    return Agreement(float(adjusted_rand_score(*pair)), float(normalized_mutual_info_score(*pair)))
