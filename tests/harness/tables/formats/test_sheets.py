"""Which sheet of a workbook is read."""

import io

import pandas as pd
import pytest

BIRDS = pd.DataFrame({"mass": [31, 18, 25, 40], "span": [22, 15, 27, 30], "wing": [9, 7, 12, 11]})
FIELDS = pd.DataFrame({"field": list(BIRDS), "least": [18, 15, 7], "most": [40, 30, 12], "width": [2, 2, 2]})


def workbook(**sheets):
    with pd.ExcelWriter(buffer := io.BytesIO()) as book:
        for title, frame in sheets.items():
            frame.to_excel(book, sheet_name=title, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "first",
    [{"Sheet1": FIELDS}, {"READ_ME": FIELDS.assign(field=list("abc"))}, {"Sites": FIELDS[["width"]]}],
    ids=["it lists the header", "its title", "it is small"],
)
def test_a_first_sheet_that_describes_the_data_is_not_taken_for_it(load, follow, first):
    content = workbook(**first, **{"the $ rows": BIRDS})
    with pytest.raises(ValueError, match="--sheet 2"):
        load(content)
    assert follow(content).dataset.values.tolist() == BIRDS.values.tolist()
    assert len(follow(content, answer="not").dataset.values) == 3


@pytest.mark.parametrize("second", [FIELDS, BIRDS + 1])
def test_a_first_sheet_that_holds_data_is_read(load, second):
    assert load(workbook(one=BIRDS, two=second)).values.tolist() == BIRDS.values.tolist()
