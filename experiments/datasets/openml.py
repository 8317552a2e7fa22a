"""Sets from OpenML, through scikit-learn."""

import socket
import tempfile

from .dataset import Unavailable
from .numbered import set_number

PREFIX = "openml:"
SITE = "https://www.openml.org"
SILENT_SECONDS = 30.0


def number(source: str) -> int:
    return set_number(source, "on OpenML", "openml:554")


def page_address(source: str) -> str:
    return f"{SITE}/d/{number(source)}"


def description_address(source: str) -> str:
    return f"{SITE}/api/v1/json/data/{number(source)}"


def as_parquet(source: str) -> bytes:
    """The features, and the target if it holds classes. It is named ``class``, so that it is read as such."""
    from sklearn.datasets import fetch_openml

    usual = socket.getdefaulttimeout()
    socket.setdefaulttimeout(SILENT_SECONDS)  # the library sets no time-out of its own
    try:
        with tempfile.TemporaryDirectory() as scratch:
            # Its other parser fails on numbered classes, where pandas reads those as numbers.
            bunch = fetch_openml(
                data_id=number(source), as_frame=True, parser="liac-arff", data_home=scratch, n_retries=1
            )
    except Exception as error:  # a broken reply raises whatever its parser does
        raise Unavailable(f"OpenML did not give {source} ({type(error).__name__}: {error})") from None
    finally:
        socket.setdefaulttimeout(usual)
    table = bunch.data
    if getattr(bunch.target, "dtype", None) == "category" and "class" not in table:
        table = table.join(bunch.target.rename("class"))
    return bytes(table.to_parquet(index=False))
