import csv

import pytest

from ekm.experiments.kinds import table
from ekm.experiments.report.to_latex import to_latex_fragment
from ekm.experiments.report.to_markdown import to_markdown
from ekm.experiments.report.to_text import to_text
from ekm.experiments.running.record import Skip


@pytest.fixture
def show(make):
    def show(records):
        section = table.section(make.parts(records))
        rows = list(csv.DictReader(section.files["table1.csv"].splitlines()))
        files = {
            "table1.md": to_markdown(section.files["table1.md"]),
            "table1.tex": to_latex_fragment(section.files["table1.tex"]),
        }
        return to_text(section.summary), files, {row["label"]: row for row in rows}

    return show


def test_the_best_is_bold_and_the_papers_value_stands_beside_ours(make, show):
    text, files, _ = show([make.record(), make.record("pam", 84.49), make.record("clarans", 200.0)])
    assert [line.split() for line in text.splitlines()[4:7:2]] == [
        ["IRIS", "150", "4", "*83.96", "84.49", "200"],
        ["=", "paper", "8.40e1", "=", "paper", "8.45e1", ">", "paper", "1.57e2"],
    ]
    assert files["table1.md"].count("**") == 2 and "**83.96**" in files["table1.md"]
    assert files["table1.tex"].count(r"\textbf") == 1 and r"\textbf{83.96}" in files["table1.tex"]


def test_a_cell_is_the_median_of_the_seeds_that_finished(make, show):
    seeds = [make.record("fasterpam", value, seed=seed) for seed, value in enumerate([83.96, 99.0, 90.0])]
    stopped = make.failed("fasterpam", "timeout", seed=3, objective=500.0, reason="ran for 60 s")
    text, _, rows = show([make.record(), *seeds, stopped])
    row = rows["fasterpam"]
    assert [row[key] for key in ("objective", "best", "worst", "hits", "finished")] == [
        "90.0",
        "83.96",
        "99.0",
        "1",
        "3",
    ]
    assert float(row["gap"]) == pytest.approx(90 / 83.96 - 1)
    assert row["paper_agreement"] == "in range"
    assert "3/4 seeds [1]" in text and "[1] timeout: ran for 60 s" in text


@pytest.mark.parametrize("limit", [30.0, 3600.0])
def test_a_note_says_if_only_the_seed_that_timed_out_was_run_again(make, show, limit):
    first = make.failed("clarans", "timeout", seed=0, time_limit=limit, reason="reached the limit")
    skipped = make.failed(
        "clarans", "skipped", seed=1, time_limit=30.0, reason="seed 0 timed out at 30 s", skip=Skip.AFTER_TIMEOUT
    )
    text, _, _ = show([first, skipped])
    assert "skipped: seed 0 timed out at 30 s" in text
    assert ("not every seed was run again" in text) == (limit > 30)


def test_a_skipped_search_is_filled_in_from_nowhere(make, show):
    skipped = make.failed("ekm", "skipped", predicted_seconds=420.0, reason="over the budget")
    text, _, rows = show([skipped, make.record("ekm-bounded")])
    assert rows["ekm"]["objective"] == rows["ekm"]["paper_agreement"] == ""
    assert text.count("83.96") == 1
    assert "needs 420 s" in text and "[1] skipped: over the budget" in text


def test_a_stopped_search_is_not_the_best_of_its_row(make, show):
    text, _, _ = show([make.failed("ekm", "timeout", objective=83.96), make.record("pam", 84.49)])
    assert "had 83.96" in text and "84.49" in text and "*" not in text


@pytest.mark.parametrize("better", [{"experiment": "study"}, {"experiment": "table", "solver": "pam", "seed": 1}])
def test_a_value_that_any_record_of_the_folder_beats_is_not_bold(make, better):
    records = [make.record("pam", 84.49), make.record(**{"solver": "fasterpam", "objective": 83.96} | better)]
    files = table.section(make.results(records).of("table")).files
    assert "**" not in to_markdown(files["table1.md"]) and "boldmath" not in files["paper/table1.tex"]


def test_other_data_under_the_papers_name_is_flagged_and_not_compared(make, show):
    text, _, _ = show([make.record(objective=83.91, fingerprint_matches=False)])
    assert "IRIS (!)" in text and "fingerprint mismatch" in text and "8.40e1" not in text
    assert "corrected reading" in " ".join(text.split())


@pytest.mark.parametrize(("backend", "flagged"), [("scikit-learn-extra", False), ("kmedoids (fallback: no)", True)])
def test_the_pam_fallback_is_labelled(make, show, backend, flagged):
    text, _, _ = show([make.record("pam", backend=backend)])
    assert ("fallback [1]" in text and "PAM ran on kmedoids" in text) is flagged


def test_a_users_backend_is_no_fallback_whatever_it_is_called(make, show):
    text, _, _ = show([make.record("mine:solve", backend="greedy with a fallback")])
    assert "fallback" not in text


def test_another_k_gets_a_table_of_its_own(make, show):
    text, _, _ = show([make.record(), make.record("mine:solve", 60.0, k=4)])
    assert "K = 4" in text and "mine:solve" in text and text.count("paper 8.40e1") == 1


def test_the_csv_holds_full_precision(make, show):
    assert float(show([make.record(objective=0.1 + 0.2, dataset="x")])[2]["ekm"]["objective"]) == 0.1 + 0.2


def test_the_full_table_fits_a_terminal_in_one_piece(make, show):
    text, _, _ = show([record for record in make.everything() if record.experiment == "table" and record.k == 3])
    assert len(text.splitlines()) < 30 and "*83.96 =" in text
    assert max(map(len, text.splitlines())) <= 120
    assert text.count("2388935.34") >= 2 and "Further columns" not in text


def test_many_solvers_continue_below_rather_than_overflow(make, show):
    text, _, _ = show([make.record("pam", 100.0 + i, label=f"a-long-label-{i}") for i in range(20)])
    assert max(map(len, text.splitlines())) <= 120
    assert all(f" {100 + i}" in text.replace("*", " ") for i in range(20))


@pytest.mark.parametrize(("solver", "shown"), [("ekm", True), ("ekm-bounded", False)])
def test_the_key_to_the_papers_digits_appears_only_with_a_comparison(make, show, solver, shown):
    assert ("printed digits" in show([make.record(solver)])[1]["table1.md"]) is shown


def test_an_option_that_only_shares_the_name_of_a_size_limit_is_none(make, show):
    text, _, rows = show([make.record(), make.record("mine:solve", 90.0, options={"min_size": [1, 2]})])
    assert "clusters of" not in text and rows["mine:solve"]["optimum"] == "83.96"


def test_the_table_says_how_many_runs_a_cell_rests_on(make, show):
    counts = {"a": 3, "b": 3, "c": 2}
    records = [
        make.record("fasterpam", 9.0, name, seed=seed) for name, count in counts.items() for seed in range(count)
    ]
    text, _, _ = show([make.record("ekm", 9.0, "a"), *records])
    assert "1 for EKM (tuned kernel); 3 for FasterPAM." in text and text.count("2/2 seeds") == 1 and "3/3" not in text


def test_known_classes_are_scored(make, show):
    text, _, _ = show([make.record(ari=0.7312, nmi=0.7581), make.record(dataset="Wine")])
    assert text.count("ARI 0.731") == 1 and "NMI 0.758" in text
