import pytest

from ekm.experiments.page import escape


@pytest.mark.parametrize(
    ("function", "text", "expected"),
    [
        (escape.csv_cell, "-3.5e2", "-3.5e2"),
        (escape.csv_cell, " @SUM(A1)", "' @SUM(A1)"),
        (escape.csv_cell, "-1+cmd", "'-1+cmd"),
        (escape.latex, "é 50%", r"\'{e} 50\%"),
        (escape.latex, "--full", "-{}-full"),
        (escape.latex, "数", "(U+6570)"),
        (escape.markdown, "rds_cnt _a_", r"rds_cnt \_a\_"),
        (escape.markdown, "# title", r"\# title"),
        (escape.plot_text, "$x$", r"\$x\$"),
        (escape.terminal, "a\u202eb\n", r"a\u202eb\n"),
    ],
)
def test_only_what_would_act_is_changed(function, text, expected):
    assert function(text) == expected
