"""What the UCI repository says about one of its sets: where the table is, and what its columns are for."""

import json
from dataclasses import dataclass

from .dataset import Unavailable
from .numbered import set_number

PREFIX = "uci:"


@dataclass(frozen=True)
class Description:
    raw: bytes  # as the repository sent it
    table_address: str
    not_features: list[str]
    target: str | None  # where there is one, and it holds classes


def number(source: str) -> int:
    return set_number(source, "in the UCI repository", "uci:53")


def description_address(source: str) -> str:
    # fetch_ucirepo asks for this and then the table, but with no time-out and no check for a truncated reply.
    import ucimlrepo.fetch

    return f"{ucimlrepo.fetch.API_BASE_URL}?id={number(source)}"


def usual_table_address(source: str) -> str:
    """For a message, when the description could not be had."""
    return f"https://archive.ics.uci.edu/static/public/{number(source)}/data.csv"


def parse(raw: bytes, source: str) -> Description:
    try:
        reply = json.loads(raw)
        if reply["status"] != 200 or not reply["data"]["data_url"]:
            raise Unavailable(f"the UCI repository serves no table for {source}; use the URL of its data file")
        data = reply["data"]
        variables = data.get("variables") or []
        targets = [variable for variable in variables if variable["role"] == "Target"]
        has_classes = len(targets) == 1 and _holds_classes(targets[0].get("type"), data.get("tasks"))
        not_features = [str(variable["name"]) for variable in variables if variable["role"] != "Feature"]
        return Description(raw, str(data["data_url"]), not_features, str(targets[0]["name"]) if has_classes else None)
    except (ValueError, KeyError, TypeError):
        raise Unavailable(f"the UCI repository's description of {source} is not in the expected form") from None


def _holds_classes(kind: str | None, tasks: list[str] | None) -> bool:
    if kind == "Integer":  # codes of classes, or a count to predict
        return not tasks or "Classification" in tasks
    return kind != "Continuous"
