import shutil
import subprocess
from dataclasses import replace

import pytest

from ekm.experiments.kinds.study import paper_table

from .races import race


def test_the_paper_table_has_the_optimum_each_mean_and_deviation_and_the_ranks(make, study):
    seeds = [make.record("mine", value, "x", seed=seed) for seed, value in enumerate([101.0, 102.0, 106.0])]
    rival = make.record("pam", 104.0, "x", seconds=12.0)
    text = paper_table.floats([study([make.record("ekm-bounded", 100.0, "x"), *seeds, rival])])
    assert r"{x} & $3$ & $100$ & {\boldmath$3.00\pm2.65$} & $0.50$ & $4.00$ & $12.0$ \\" in text
    assert r"{Mean rank} & \multicolumn{2}{c}{{\boldmath$1.00$}} & \multicolumn{2}{c}{$2.00$}" in text
    assert "Ranks are over" in text and not any(note in text for note in ("Without a", "Some runs", "in brackets"))


def test_the_paper_table_marks_what_is_unproven_or_unfinished_and_never_rounds_a_gap_to_zero(make, study):
    stopped = make.failed("ekm-bounded", "timeout", "x", objective=100.0, lower_bound=80.0)
    flaky = [make.record("flaky", 100.0, "x"), make.failed("flaky", "error", "x", seed=1)]
    close = [make.record("ekm-bounded", 100.0, "y"), make.record("pam", 100.0003, "y")]
    text = paper_table.floats([study([stopped, *flaky, make.record("pam", 104.0, "x"), *close])])
    assert r"${\geq}80$ & $\dagger\,{\leq}25.0$ & $0.50$ & ${\leq}30.0$" in text and "$0.0003$" in text
    assert "Without a proven optimum" in text and "Some runs did not finish" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("options", "body"),
    [
        ("12pt", r"\input{small}\input{large}"),
        ("10pt", r"\input{small}\input{middle}\input{large}"),
        ("twocolumn", r"\input{small}\input{middle}\input{large}"),
        ("twocolumn", r"\begin{table}\caption{Mine}\input{middle}\end{table}"),
    ],
)
def test_the_paper_table_fits_the_page_or_splits(make, study, tmp_path, options, body):
    for name, sets, methods in (("small", 2, 1), ("middle", 8, 4), ("large", 50, 9)):
        gaps = {f"My_method (size={size}%)": lambda i, size=size: size * i + 0.1 for size in range(methods)}
        records = race(make, sets, gaps)
        records += [replace(r, seed=1, objective=2 * r.objective) for r in records[sets:]]
        (tmp_path / f"{name}.tex").write_text(paper_table.floats([study(records)]))
    packages = "booktabs,graphicx" if "caption" in body else "booktabs"
    document = rf"\documentclass[{options}]{{article}}\usepackage{{{packages}}}\begin{{document}}Text.{body}"
    (tmp_path / "host.tex").write_text(document + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "host"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0 and "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
