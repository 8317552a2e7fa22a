"""``ekm verify``: check a certificate against the data."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import ekm

from ..files import decode
from ..tables.unpack import read_bytes, unpack
from ..text import CORRECTED_READING, listing, terminal
from .data_flags import WITH_ROLES, add_library_flags, open_data, reading_from

if TYPE_CHECKING:
    from ekm.solution import Floats

    from ..tables.reader import Loaded
    from ..tables.reading import Reading

_COLUMNS_TRIED = 50  # as the weights


def add_parser(subparsers: Any) -> None:
    summary = "check a certificate against the data"
    parser = subparsers.add_parser("verify", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", metavar="FILE", help="a table, a data set's name, or - for standard input")
    parser.add_argument("certificate", metavar="CERTIFICATE", help="as written by `ekm solve --certificate`")
    parser.add_argument("--candidates", metavar="FILE", help="the same as for `ekm solve`")
    parser.add_argument("--weights", metavar="COLUMN", help="for a certificate made in Python: the column of weights")
    parser.add_argument("--columns", action="append", metavar="A,B", help="for one made in Python: the features")
    parser.add_argument("--encoding", metavar="NAME", help="that of the file, such as utf-8, cp1250 or shift_jis")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_library_flags(parser)
    parser.set_defaults(handler=run)


def run(args: argparse.Namespace) -> int:
    from ..datasets.library import Library
    from ..tables.migration import settled
    from ..tables.reading import Reading
    from .solve.sites import open_candidates, scaled_like

    certificate = _read(args.certificate)
    if certificate.get("metric") == "callable":
        raise ValueError("this certificate is for a Python function as the metric; check it with ekm.verify")
    reading = _stored_reading(certificate, args.certificate).updated(reading_from(args))
    library = Library(args.data_dir, args.offline)
    try:
        loaded = open_data(args.file, library, reading)
    except ValueError as error:
        if not library.locate(library.spelling(args.file)):
            raise
        raise ValueError(f"{error}\nIf the certificate is for this file, then {CORRECTED_READING}.") from None
    if "candidates" in certificate and not args.candidates:
        raise ValueError("this certificate was made with --candidates; pass the same file here")
    if args.candidates and "candidates_reading" in certificate:
        own = Reading.parse(settled(certificate["candidates_reading"]), f"{args.certificate}, candidates_reading")
        own = own.updated(Reading(encoding=args.encoding or own.encoding))
        sites = scaled_like(loaded, open_data(args.candidates, library, own))
    else:
        sites = open_candidates(args.candidates, loaded, library, reading) if args.candidates else loaded
    verdict = _verdict(loaded, certificate, sites.dataset.values if args.candidates else None, args)
    medoids = sites.dataset.in_file(certificate["medoids"]) if verdict else None
    rules = {key: certificate[key] for key in ("min_size", "max_size", "fixed") if verdict and key in certificate}
    if "fixed" in rules:
        rules["fixed"] = sites.dataset.in_file(rules["fixed"])
    if args.json:
        found = {key: None if value != value else value for key, value in asdict(verdict).items()}  # JSON has no NaN
        print(json.dumps(found | {"medoids": medoids} | rules))
    elif medoids is None:
        print(terminal(f"NOT VALID: {verdict.reason}"))
    else:
        bound = f"; the bound is {verdict.lower_bound:.12g}" if verdict.lower_bound else ""
        claim = "is optimal" if verdict.optimal else f"is not proven optimal{bound}"
        print(f"valid: the objective {verdict.objective:.12g} {claim}")
        print(f"K = {len(medoids)}, {loaded.metric}, medoids {listing(medoids, 100)}")
        if "min_size" in rules:
            print(f"among the answers with clusters of {rules['min_size']} to {rules['max_size']} rows")
        if "fixed" in rules:
            print(f"among the answers that hold the medoids {listing(rules['fixed'], 100)}")
    return 0 if verdict else 1


def _stored_reading(certificate: dict[str, Any], path: str) -> "Reading":
    from ..tables.migration import from_before_roles, settled
    from ..tables.reading import Reading

    if "reading" in certificate:
        migrate = from_before_roles if certificate.get("format") in range(WITH_ROLES) else settled
        return Reading.parse(migrate(certificate["reading"]), f"{path}, reading")
    # It was written from Python. Its metric still says how to read a matrix, and that True and False were features.
    reading = Reading.parse({"metric": certificate.get("metric"), "as_given": True}, path)
    return reading.updated(Reading(settled=not reading.has_truth_values))


def _verdict(
    loaded: "Loaded", certificate: dict[str, Any], candidates: "Floats | None", args: argparse.Namespace
) -> "ekm.Verdict":
    from ekm.problem import digest

    dataset = loaded.dataset
    fits = certificate.get("digest") in (None, digest(dataset.values, dataset.metric, dataset.weights, candidates))
    if not fits and "reading" not in certificate:
        _check_weights(loaded, certificate, candidates)
    elif not fits and (args.weights or args.columns):
        raise ValueError("this certificate stores its own columns and weights; leave out --columns and --weights")
    verdict = ekm.verify(dataset.values, certificate, weights=dataset.weights, candidates=candidates)
    if verdict and certificate["metric"] != dataset.metric:
        verdict = ekm.Verdict(False, "the certificate's metric is not the one that its reading options give")
    if verdict or fits:
        return verdict
    if "reading" not in certificate:
        advice = "it was made in Python, so name its features with --columns, and any weights with --weights"
        return ekm.Verdict(False, f"{verdict.reason}; {advice}")
    return ekm.Verdict(False, f"{verdict.reason}; if it is for this file, then {CORRECTED_READING}")


def _check_weights(loaded: "Loaded", certificate: dict[str, Any], candidates: "Floats | None") -> None:
    """Weights that were forgotten, or given in error, say nothing about the proof. The digest shows which they were."""
    import numpy as np

    from ekm.problem import digest

    from ..tables.numbers import parse

    table, dataset = loaded.table, loaded.dataset
    if certificate["digest"] == digest(dataset.values, dataset.metric, None, candidates):
        raise ValueError("this certificate was made without weights; leave out --weights, and name its --columns")
    columns = range(len(table.names)) if dataset.rows is None and len(dataset.values) == len(table) else range(0)
    for j in dict.fromkeys([*columns[:_COLUMNS_TRIED], *columns[-1:]]):
        weights = table.numbers[j] if j in table.numbers else parse(table.columns[j]).either
        others = np.delete(dataset.values, [at for at, used in enumerate(loaded.used) if used == j], axis=1)
        if certificate["digest"] == digest(others, dataset.metric, weights, candidates):
            raise ValueError(f"this certificate was made with weights; pass {table.flag('weights', j)}")
    if certificate.get("weighted") and dataset.weights is None:
        raise ValueError("this certificate was made with weights; put them in the file, and pass --weights COLUMN")


def _read(path: str) -> dict[str, Any]:
    text = decode(unpack(read_bytes(path), path, None), path)
    try:
        certificate = json.loads(text)
    except (ValueError, RecursionError):
        certificate = None
    if not isinstance(certificate, dict):
        raise ValueError(f"{path} is not a certificate, or is cut short; the order is `ekm verify FILE CERTIFICATE`")
    return certificate
