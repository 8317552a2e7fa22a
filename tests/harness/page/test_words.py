import pytest

from ekm.experiments.page import words


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (83.96000000000001, "83.96"),
        (2388935.3400234, "2388935.34"),
        (5819.0, "5819"),
        (0.0, "0"),
        (3e-9, "3.000000e-9"),
    ],
)
def test_objectives_are_shown_without_noise(value, text):
    assert words.objective(value) == text
