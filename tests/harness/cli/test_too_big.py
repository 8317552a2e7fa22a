"""What is too big gets a quick, clear refusal. Each command runs under a cap on its memory and time."""

import io
import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

resource = pytest.importorskip("resource")


@pytest.fixture
def ekm(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2 * 2**30, 2 * 2**30))

    def run(*words):
        command = [sys.executable, "-m", "ekm.experiments", *map(str, words)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=150, preexec_fn=cap)
        assert "Traceback" not in done.stderr
        return done

    return run


def test_a_long_search_says_its_time_and_names_a_quicker_solver(ekm, tmp_path):
    np.save(tmp_path / "p.npy", np.random.default_rng(0).random((500, 2)))
    done = ekm("solve", "p.npy", "-k", 10, "--solver", "ekm", "--time-limit", 0.1)
    assert re.search(r"predicted time of ekm .* years\. .*ekm-bounded", done.stderr)


@pytest.mark.parametrize("far", ["column", "row"])
def test_a_workbook_with_one_far_cell_is_simply_read(ekm, tmp_path, far):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in np.random.default_rng(0).random((2000, 2)).tolist():
        book.active.append(row)
    book.active["XFD1" if far == "column" else "A99999"] = "note"
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "w.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'99999"', b'2000000000"'))
    assert json.loads(ekm("solve", "w.xlsx", "-k", 1, "--json").stdout)["n"] == 2000


def test_a_small_zip_of_too_many_rows_is_refused_before_it_is_split(ekm, tmp_path):
    with zipfile.ZipFile(tmp_path / "z.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("p.csv", b"1,2\n" * 50_000_000)
    done = ekm("solve", "z.zip", "-k", 1)
    assert done.returncode == 2 and re.search(r"reading .*z.zip needs .* memory", done.stderr)


PEAK = """
from ekm.experiments.running import memory
from ekm.experiments.tables.reader import read
from ekm.experiments.tables.reading import Reading
from ekm.experiments.tables.unpack import read_bytes
for name in "small.csv", "large.csv":
    print(memory.release())
    read(read_bytes(name), name, Reading()).dataset.fingerprint
print(memory.peak(was_reset=True))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the peak")
@pytest.mark.parametrize(("rows", "times"), [(b"1,2\n3,5\n7,1\n4,4\n", 13), (b"12,27\n35,50\n71,19\n", 10)])
def test_short_rows_take_a_small_multiple_of_their_size(tmp_path, rows, times):
    (tmp_path / "small.csv").write_bytes(rows * 50_000)
    (tmp_path / "large.csv").write_bytes(rows * 600_000)
    done = subprocess.run([sys.executable, "-c", PEAK], cwd=tmp_path, capture_output=True, timeout=150, check=True)
    _, before, peak = map(int, done.stdout.split())
    assert peak - before < times * (tmp_path / "large.csv").stat().st_size
