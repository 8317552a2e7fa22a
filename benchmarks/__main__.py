"""Print the ratios of docs/performance.md. Run it on an idle machine."""

import argparse
from functools import partial
from pathlib import Path

from ekm.experiments.datasets.library import Library

from . import ablation, bounded, exhaustive, host, large_k, sizes, speedup, system, wide
from .context import Bench

PEAK = Path(__file__).with_name("peak.c")
SECTIONS = {
    "speedup": speedup.speedup,
    "kernel": exhaustive.kernel,
    "torch": exhaustive.torch_loop,
    "estimate": partial(exhaustive.prediction, "ekm"),
    "prediction": partial(exhaustive.prediction, "ekm-torch"),
    "host": host.host_share,
    "avx2": exhaustive.avx2,
    "heuristic": bounded.against_fasterpam,
    "large-k": large_k.large_k,
    "ablation": ablation.ablation,
    "images": wide.images,
    "embeddings": wide.embeddings,
    "all-images": wide.all_images,
    "memory": bounded.memory_growth,
    "sizes": sizes.size_limits,
    "dask": system.dask,
    "startup": system.startup,
    "rival": bounded.against_rival,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--data-dir", type=Path, help="as for ekm run")
    parser.add_argument("--peak", type=Path, default=PEAK, help="C source that prints the peak rate for THREADS")
    parser.add_argument("--out", type=Path, default=Path("results/local/benchmark"), help="for the rival's records")
    parser.add_argument("--baseline", type=Path, help=f"a checkout of {speedup.BASELINE} (default: take it from git)")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()!r}")
    context = Bench(Library(arguments.data_dir), arguments.data_dir, arguments.peak, arguments.out, arguments.baseline)
    for name in arguments.sections or SECTIONS:
        for line in SECTIONS[name](context):
            print(f"{name:10} {line}", flush=True)


if __name__ == "__main__":
    main()
