"""LIBSVM and SVMlight: a label, then index:value for each value that is not zero."""

import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_dense

_LABEL = r"[-+\w.]++(?:,[-+\d.]++)*+(?!:)"
_ROW = re.compile(rf"\s*({_LABEL})?((?:\s*qid:\d++)?(?:\s*+\d++:[-+\w.]++)*+)\s*")
_SPLIT = re.compile(rf"^({_LABEL})?(.*)")
_CONTENT = re.compile(r"(?m)^[ \t]*+([^#\n]+)")
_SAMPLE_LINES = 20


def recognises(text: str, name: str) -> bool:
    sample = [found[1] for found in islice(_CONTENT.finditer(text), _SAMPLE_LINES)]
    rows = [line for line in sample if _ROW.fullmatch(line)]
    pairs = re.findall(r"\d+:\S+", " ".join(rows))
    times = all(re.fullmatch(r"(?!1:)([01]?\d|2[0-4]):[0-5]\d", pair) for pair in pairs) and "svm" not in name.lower()
    spaced = any(len(row.split()) > 1 for row in rows)  # or the colon may be a delimiter
    return 2 * len(rows) > len(sample) and sample[0] in rows and bool(pairs) and spaced and not times


def read(text: str, name: str, reading: Reading) -> Table:
    from sklearn.datasets import load_svmlight_file

    # The labels are taken off first, because scikit-learn takes only numbers for them.
    lines = {n: line for n, raw in enumerate(text.split("\n"), 1) if (line := raw.partition("#")[0].strip())}
    labels, pairs = zip(*(_SPLIT.findall(line)[0] for line in lines.values()), strict=True) if lines else ((), ())
    unlabelled = "".join(f"0 {row}\n" for row in pairs)
    try:
        matrix, _ = load_svmlight_file(io.BytesIO(unlabelled.encode()), zero_based=True)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not a readable LIBSVM file ({error}); correct its index:value pairs") from None
    first = int(matrix.indices.size > 0 and matrix.indices.min() > 0)  # an index of 0 shows that they count from 0
    check_dense(len(lines), matrix.shape[1] - first, name)
    table = from_array(matrix[:, first:].toarray(), name, f"LIBSVM, with indices from {first}")
    return replace(
        table.with_target([label or None for label in labels]) if any(labels) else table, lines=np.array(list(lines))
    )
