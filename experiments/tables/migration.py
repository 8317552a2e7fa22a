"""Reading as the earlier releases did, for the catalogues, certificates and saved configs that they wrote."""

import re
from typing import Any

from .names import LABELS, Labels
from .reading import Reading

_LABELS_OF_2_0 = Labels.of(
    "customer|client|point|node|zone|site|city|town|location|sample|patient|subject|user|participant|respondent|record"
    "|case|account|item|store|shop|district|county|household|tract"
)


def settled(options: Any) -> Any:
    """Reading options that ekm itself has stored, in any release."""
    return options | {"settled": True} if isinstance(options, dict) else options


def from_before_roles(options: Any) -> Any:
    """Reading options that were stored when no sign had an effect."""
    return options | {"as_given": True, "settled": True} if isinstance(options, dict) else options


def is_from_before_roles(reading: Reading) -> bool:
    """Release 1.0 guessed encodings, and opened an archive inside another."""
    return reading.as_given and reading.settled


def labels_for(reading: Reading) -> Labels:
    """A matrix that was stored keeps its rows and candidates, however many names of labels are added."""
    return LABELS if reading.is_fresh else _LABELS_OF_2_0


def other_script(raw: bytes) -> str | None:
    """The encoding that was guessed, and not stored, for a file that is neither Unicode nor Windows-1252."""
    from charset_normalizer import from_bytes

    if b"\0" in raw[:1000] or raw.decode(errors="ignore").encode() == raw:
        return None
    if re.search(rb"[\x80-\xff]{4}", raw) and (best := from_bytes(raw).best()):
        return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", raw) else None
