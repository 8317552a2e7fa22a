import pytest

from ekm.experiments.report.build import build_report
from ekm.experiments.report.privacy import mailable


def test_no_file_of_a_report_quotes_a_cell_an_address_or_a_folder(make, tmp_path):
    no_data = {"data_hash": None, "experiment": "pmedian"}
    warning = 'SECRET, Jo/a.csv, line 3, column "km/h": the comma in "1,SECRET" was taken to separate thousands'
    records = [
        make.failed("ekm", "error", "a", 'a.csv, line 4, column "x": "SECRET" is not a number', **no_data),
        make.failed("ekm", "unavailable", "b", "save https://example.org/SECRET/b.csv as b.csv", **no_data),
        make.failed("ekm", "unavailable", "c", "add c.csv to SECRET", **no_data),
        make.record("ekm", 1.0, "d", experiment="pmedian", columns=["km/h"], warnings=[warning]),
        make.failed("me:solve", "error", "d", "me.py, line 2: OSError: /srv/SECRET/w.npy", experiment="pmedian"),
    ]
    report = build_report(make.folder(tmp_path, records))
    assert [name for name, content in report.files.items() if b"SECRET" in content] == []
    page = report.files["report.html"].decode()
    assert page.count("could not be downloaded") == 1 and "me.py, line 2: OSError" in page
    assert "column &#34;km/h&#34;: the comma in &#34;...&#34; was taken" in page


@pytest.mark.parametrize(
    ("reason", "shown"),
    [
        ("ZeroDivisionError: division by zero", "ZeroDivisionError: division by zero"),
        (
            "ValueError: not a float: 'Jo's'",
            'ValueError: not a float: "..."',
        ),
        (r"OSError: C:\Users\Jo Smith\w.npy not found", "OSError: ... not found"),
        ("OSError: no reply from https://example.org/a?key=1 today", "OSError: ... today"),
        ("KeyError: 'a cell that was cut sh...", 'KeyError: "..."'),
    ],
)
def test_a_solvers_error_keeps_all_but_its_quotations_and_paths(make, reason, shown):
    assert mailable(make.failed("me:solve", "error", reason=reason)).reason == shown
