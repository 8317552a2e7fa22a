import pytest

from ekm.experiments.report.writing import MANIFEST, write

FIRST = {"report.tex": b"first", "paper/table1.tex": b"table", "pairs.csv": b"pairs"}
SECOND = {"report.tex": b"second", "paper/table1.tex": b"table", "study.csv": b"study"}


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_an_untouched_report_is_replaced_in_silence(tmp_path, caplog):
    write(FIRST, tmp_path, set())
    write(SECOND, tmp_path, set())
    assert contents(tmp_path) == SECOND and not caplog.text


@pytest.mark.parametrize("name", ["report.tex", "paper/table1.tex", "pairs.csv", "study.csv"])
def test_a_file_that_a_user_edited_or_put_there_is_kept_and_named(tmp_path, caplog, name):
    write(FIRST, tmp_path, set())
    (tmp_path / name).write_text("mine")
    write(SECOND, tmp_path, set())
    assert contents(tmp_path) == SECOND | {f"kept/1/{name}": b"mine"}
    assert str(tmp_path / "kept" / "1") in caplog.text and name in caplog.text


def test_a_second_edit_does_not_replace_the_first(tmp_path):
    for edit in ("one", "two", "three"):
        write(FIRST, tmp_path, set())
        (tmp_path / "report.tex").write_text(edit)
    assert [contents(tmp_path)[f"kept/{number}/report.tex"] for number in (1, 2)] == [b"one", b"two"]


@pytest.mark.parametrize("has_manifest", [True, False])
def test_the_files_of_an_earlier_release_are_kept_since_an_edit_would_not_show(tmp_path, has_manifest):
    (tmp_path / "report.tex").write_text("perhaps mine")
    if has_manifest:
        (tmp_path / MANIFEST).write_text("report.tex\n")
    write(SECOND, tmp_path, {"report.tex"})
    assert contents(tmp_path) == SECOND | {"kept/1/report.tex": b"perhaps mine"}


def test_a_manifest_cannot_name_other_files(tmp_path):
    (tmp_path / "runs.jsonl").write_text("records")
    (tmp_path / MANIFEST).write_text("runs.jsonl\n")
    write(FIRST, tmp_path, set())
    assert contents(tmp_path) == FIRST | {"runs.jsonl": b"records"}
