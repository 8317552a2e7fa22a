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

    from ..tables.dataset import Dataset


def add_parser(subparsers: Any) -> None:
    summary = "check a certificate against the data"
    parser = subparsers.add_parser("verify", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", metavar="FILE", help="a table, a data set's name, or - for standard input")
    parser.add_argument("certificate", metavar="CERTIFICATE", help="as written by `ekm solve --certificate`")
    parser.add_argument("--candidates", metavar="FILE", help="the same as for `ekm solve`")
    parser.add_argument("--encoding", metavar="NAME", help="that of the file, such as utf-8, cp1250 or shift_jis")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_library_flags(parser)
    parser.set_defaults(handler=run)


def run(args: argparse.Namespace) -> int:
    from ..datasets.library import Library
    from ..tables.migration import from_before_roles
    from ..tables.reading import Reading
    from .solve.sites import open_candidates, scaled_like

    certificate = _read(args.certificate)
    if certificate.get("metric") == "callable":
        raise ValueError("this certificate is for a Python function as the metric; check it with ekm.verify")
    # A certificate written from Python has no reading options, and its metric still says how to read a matrix.
    options = certificate.get("reading", {"metric": certificate.get("metric")})
    if certificate.get("format") != WITH_ROLES:
        options = from_before_roles(options)
    reading = Reading.parse(options, f"{args.certificate}, reading").updated(reading_from(args))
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
        own = Reading.parse(certificate["candidates_reading"], f"{args.certificate}, candidates_reading")
        sites = scaled_like(loaded, open_data(args.candidates, library, own.updated(reading_from(args))))
    else:
        sites = open_candidates(args.candidates, loaded, library, reading) if args.candidates else loaded
    verdict = _verdict(loaded.dataset, certificate, sites.dataset.values if args.candidates else None)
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


def _verdict(dataset: "Dataset", certificate: dict[str, Any], candidates: "Floats | None") -> "ekm.Verdict":
    from ekm.problem import digest

    verdict = ekm.verify(dataset.values, certificate, weights=dataset.weights, candidates=candidates)
    if verdict and certificate["metric"] != dataset.metric:
        verdict = ekm.Verdict(False, "the certificate's metric is not the one that its reading options give")
    if verdict or certificate.get("digest") in (
        None,
        digest(dataset.values, dataset.metric, dataset.weights, candidates),
    ):
        return verdict
    return ekm.Verdict(False, f"{verdict.reason}; if it is for this file, then {CORRECTED_READING}")


def _read(path: str) -> dict[str, Any]:
    text = decode(unpack(read_bytes(path), path, None), path)
    try:
        certificate = json.loads(text)
    except (ValueError, RecursionError):
        certificate = None
    if not isinstance(certificate, dict):
        raise ValueError(f"{path} is not a certificate, or is cut short; the order is `ekm verify FILE CERTIFICATE`")
    return certificate
