import pytest

from ekm.experiments.page.picture import label


@pytest.mark.parametrize("length", [8, 80])
def test_long_labels_that_differ_at_the_end_stay_apart(length):
    first, second = (label(f"mine ({'option=1 ' * length}last={value})") for value in (1, 2))
    assert first != second and first.count("\n") < 3
