"""NumPy's .npy."""

import io

import numpy as np

from ..reading import Reading
from ..table import Table, from_array


def read(raw: bytes, name: str, reading: Reading) -> Table:
    try:
        array = np.load(io.BytesIO(raw), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        cause = "it holds pickled objects, which are never loaded" if "pickle" in str(error) else "it is damaged"
        raise ValueError(f"{name} cannot be read: {cause}; save a plain array of numbers") from None
    return from_array(array, name, "NumPy array")
