"""The sets that come with scikit-learn."""

from ..tables.reader import Loaded, read_array
from ..tables.reading import AS_GIVEN, Reading
from ..text import quoted, suggest

_WITH_CLASSES = ("breast_cancer", "digits", "iris", "wine")
NAMES = (*_WITH_CLASSES, "diabetes", "linnerud")
# The cells, by 0-based row and column, in which UCI's Iris differs from scikit-learn's.
_UCI_IRIS = {(34, 3): 0.1, (37, 1): 3.1, (37, 2): 1.5}


def read_bundled(source: str, label: str, reading: Reading) -> Loaded:
    from sklearn import datasets

    name = source.partition(":")[2].strip().lower().replace("-", "_")
    if name not in NAMES:
        raise ValueError(f"scikit-learn bundles no set {quoted(name)}; {suggest(name, NAMES)}")
    bunch = getattr(datasets, f"load_{name}")()
    if name == "iris":
        for cell, value in _UCI_IRIS.items():
            bunch.data[cell] = value
    features = [str(feature).removesuffix(" (cm)") for feature in bunch.feature_names]
    classes = bunch.target_names[bunch.target] if name in _WITH_CLASSES else None
    return read_array(bunch.data, features, label, reading.updated(AS_GIVEN), classes, "scikit-learn's copy")
