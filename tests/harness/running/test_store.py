import json
from dataclasses import fields, replace

import pytest

from ekm.experiments.running.folder import Folder
from ekm.experiments.running.job import Checkpoint
from ekm.experiments.running.record import Outcome, Record, Skip
from ekm.experiments.running.store import encode, read_records

NAMES = {"job": "a", "experiment": "e", "dataset": "é\u2028\udce9", "solver": "pam", "label": "pam"}
PAM = Record(**NAMES, n=5, d=1, k=2, seed=0, status=Outcome.FEASIBLE, objective=0.1 + 0.2, data_hash="old")
EKM = replace(PAM, job="b", solver="ekm", label="ekm")


def read(folder, content):
    (folder / "runs.jsonl").write_bytes(content)
    return read_records(folder)


def test_a_record_cut_at_any_byte_costs_only_itself(tmp_path):
    line, folder = encode(EKM), Folder(tmp_path)
    for length in [*range(0, len(line), 7), len(line) - 2, len(line) - 1]:
        whole = [PAM, EKM] if length == len(line) - 1 else [PAM]
        assert read(tmp_path, encode(PAM) + line[:length]) == whole == folder.history()
        folder.append(replace(PAM, seed=1))
        assert read_records(tmp_path) == [*whole, replace(PAM, seed=1)]


def test_records_survive_a_windows_checkout_and_later_keys(tmp_path):
    content = b"\xef\xbb\xbf" + (encode(PAM) + b"\n" + encode(EKM)).replace(b"\n", b"\r\n")
    assert read(tmp_path, content.replace(b'"seed"', b'"later":1,"seed"')) == [PAM, EKM]


def test_the_last_record_of_a_job_wins(tmp_path):
    assert read(tmp_path, encode(replace(PAM, status=Outcome.ERROR)) + encode(PAM)) == [PAM]


def test_changed_data_retires_the_records_of_every_solver(tmp_path):
    newer = replace(EKM, job="c", data_hash="new")
    assert read(tmp_path, encode(PAM) + encode(EKM) + encode(newer)) == [newer]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (encode(replace(PAM, format=2)), "line 1 has format 2"),
        (b"{oops\n" + encode(PAM), "line 1 is not JSON"),
        (encode(PAM) + b"[]\n", "line 2 is not a record"),
        (encode(PAM).replace(b"feasible", b"great"), "line 1 is not a whole record"),
    ],
)
def test_a_damaged_or_newer_record_is_refused_by_line(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content)


def test_a_damaged_checkpoint_is_ignored_but_a_newer_one_is_refused(tmp_path):
    folder, checkpoint = Folder(tmp_path), Checkpoint({"remaining": [[2**70, 2**71]]}, 1.5, "m")
    folder.save_checkpoint("a", checkpoint)
    assert folder.load_checkpoint("a") == checkpoint
    path = tmp_path / "checkpoints" / "a.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    with pytest.raises(ValueError, match="format 2"):
        folder.load_checkpoint("a")
    path.write_text('{"format": 1, "sta')
    assert folder.load_checkpoint("a") is None


def changed(**values):
    return json.dumps(json.loads(encode(PAM)) | values).encode() + b"\n"


@pytest.mark.parametrize("key", [field.name for field in fields(Record) if field.name != "format"])
def test_every_key_is_checked_for_its_type(tmp_path, key):
    with pytest.raises(ValueError, match=rf'line 1 .*"{key}(\[0\])*" must be'):
        read(tmp_path, changed(**{key: [["x"]]}))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("objective", value) for value in ("x", True, float("nan"), 10**400, None)),
        *(("k", value) for value in (0, 1.5, 6, None)),
        ("seconds", -1),
        ("solve_seconds", 1e300),
        ("label", None),
        ("options", "x"),
        ("versions", {"numpy": 2}),
    ],
)
def test_a_value_that_no_run_writes_is_refused_by_key(tmp_path, key, value):
    with pytest.raises(ValueError, match=rf'line 2 .*"{key}[".]'):
        read(tmp_path, encode(EKM) + changed(**{key: value}))


def test_a_missing_key_is_named(tmp_path):
    with pytest.raises(ValueError, match='"seed" is missing'):
        read(tmp_path, encode(PAM).replace(b'"seed":0,', b""))


@pytest.mark.parametrize(
    ("reason", "skip"),
    [
        ("predicted to take 9 s, over the budget of 2 s; --full runs it", Skip.OVER_BUDGET),
        ("N = 40 timed out at 30 s", Skip.AFTER_TIMEOUT),
        ("building the data would take longer than the limit of 1 s", Skip.SLOW_DATA),
        ("pam does not support costs of inf", Skip.UNSUPPORTED),
    ],
)
def test_a_stored_skip_gains_its_cause(tmp_path, reason, skip):
    assert read(tmp_path, changed(status="skipped", reason=reason))[0].skip is skip


def test_a_stored_trust_in_a_mip_becomes_a_field(tmp_path):
    assert [read(tmp_path, changed(backend=name))[0].trusted_mip for name in ("numba+highs-mip", "numba")] == [
        True,
        None,
    ]


def test_a_seed_under_another_budget_retires_the_answers_that_used_the_old_one(tmp_path):
    old = [replace(PAM, seed=seed, budgeted=True, time_limit=1.0, seconds=1.0) for seed in range(3)]
    quick, other_k = replace(old[0], seed=3, seconds=0.01), replace(old[0], k=3)
    new = replace(old[0], time_limit=10.0, seconds=10.0)

    def standing(*records):
        return read(tmp_path, b"".join(map(encode, records)))

    assert standing(*old, quick, other_k, new) == [new, quick, other_k]
    assert standing(*old, new, quick) == [new, quick]  # an answer that stands under any limit retires none
    assert standing(*old, new, old[0]) == old
