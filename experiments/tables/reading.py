"""The reading options that flags, catalogues, configs and certificates share."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, ValidationError, field_validator, model_validator

from .registry import COSTS, LAYOUTS

NEVER_SCALED = ("precomputed", "haversine", "gower")  # the metrics that fix the meaning of the values
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}
_DECIMALS = {"point": ".", "comma": ","}


class Reading(BaseModel):
    """Whatever is left unset is worked out from the file."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    columns: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()  # features, whatever they look like
    id: tuple[str, ...] = ()
    weights: str | None = None
    target: str | None = None
    sheet: str | None = None
    missing: Literal["error", "drop", "median"] = "error"
    scale: Literal["none", "standard", "minmax"] = "none"
    metric: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    skip_rows: int = Field(default=0, ge=0)
    skip_footer: int | None = Field(default=None, ge=0)  # 0 keeps rows that look like totals
    layout: str | None = None
    comments: bool | None = None
    na: tuple[FiniteFloat, ...] = ()
    as_given: bool = False  # no sign counts: every column of numbers that has no other role is a feature
    settled: bool = False  # ekm stored these options, so the sheet, header, layout and metric are not questioned again

    @model_validator(mode="before")
    @classmethod
    def _costs_are_precomputed(cls, options: Any) -> Any:
        costs = isinstance(options, dict) and str(options.get("layout")).strip().lower() in COSTS
        return options | {"metric": options.get("metric") or "precomputed"} if costs else options

    @field_validator("columns", "drop", "keep", "id", "na", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return () if value is None else (value,) if isinstance(value, str | int | float) else value

    @field_validator("missing", "scale", "layout", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.strip().lower() if isinstance(value, str) else value

    @field_validator("layout")
    @classmethod
    def _known_layout(cls, value: str | None) -> str | None:
        if value not in (None, *LAYOUTS):
            raise ValueError(f"choose from {', '.join(LAYOUTS)}")
        return value

    @field_validator("decimal", mode="before")
    @classmethod
    def _decimal_by_name(cls, value: Any) -> Any:
        return _DECIMALS.get(str(value).lower(), value)

    @field_validator("delimiter")
    @classmethod
    def _delimiter_by_name(cls, value: str | None) -> str | None:
        mark = value and _DELIMITERS.get(value.lower(), value)
        if mark is not None and (len(mark) != 1 or mark in '"\r\n'):
            raise ValueError("give one character, or comma, semicolon, tab or space")
        return mark

    @classmethod
    def parse(cls, options: Any, where: str) -> Self:
        try:
            return cls.model_validate(options)
        except ValidationError as error:
            raise ValueError(f"{where}: {first_fault(error)}") from None

    @property
    def is_fresh(self) -> bool:
        """Whether all of today's signs apply. A sign that is added later must ask this, or it changes stored sets."""
        return not (self.as_given or self.settled)

    @property
    def has_truth_values(self) -> bool:
        """Whether the metric is one for booleans, so that True and False are 1 and 0."""
        from ekm.distances.metrics import METRICS

        return self.metric in ("hamming", *(spec.name for spec in METRICS if spec.boolean))

    def stored(self) -> dict[str, Any]:
        """The options that differ from the defaults, as plain data."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def column_flag(self) -> str | None:
        """One of the flags given that only a table of columns can obey."""
        given = self.stored().keys() - {"layout", "encoding", "sheet", "metric", "as_given", "settled"}
        given -= set() if self.skip_footer else {"skip_footer"}
        return "--" + min(given).replace("_", "-") if given else None

    def updated(self, other: "Reading | None") -> Self:
        """These options, overridden by those that were given in ``other``."""
        if other is None:
            return self
        changes = {key: getattr(other, key) for key in other.model_fields_set}
        if other.columns:
            changes["keep"] = other.keep
        elif other.keep:  # it adds to the features, and takes its columns from their other roles
            changes["keep"] = tuple(dict.fromkeys(self.keep + other.keep))
        kept = {word.casefold() for word in other.keep}
        for key in {"id", "drop"} - changes.keys() if kept else ():
            changes[key] = tuple(word for word in getattr(self, key) if word.casefold() not in kept)
        if "target" not in changes and self.target and self.target.casefold() in kept:
            changes["target"] = None
        return self.model_copy(update=changes)


AS_GIVEN = Reading(as_given=True)


def with_target_in_reading(entry: Any) -> Any:
    """In a catalogue's or a config's entry, ``target`` is short for ``reading.target``."""
    if not isinstance(entry, dict) or entry.get("target") is None:
        return entry
    reading = entry.get("reading", {})
    if not isinstance(reading, dict):
        return entry
    if reading.get("target", entry["target"]) != entry["target"]:
        raise ValueError('"target" and "reading.target" differ; keep one')
    others = {key: value for key, value in entry.items() if key != "target"}
    return others | {"reading": reading | {"target": entry["target"]}}


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    problem = "unknown key" if fault["type"] == "extra_forbidden" else fault["msg"].removeprefix("Value error, ")
    return ": ".join(filter(None, [".".join(map(str, fault["loc"])), problem]))
