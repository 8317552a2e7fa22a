import pytest

from ekm.experiments.running.provenance import processor_name


@pytest.mark.parametrize(
    ("name", "expected"), [("AMD EPYC", "AMD EPYC (family 23, model 49)"), ("AMD EPYC 7B12", "AMD EPYC 7B12")]
)
def test_a_bare_brand_gains_its_generation(name, expected):
    assert processor_name(f"cpu family\t: 23\nmodel\t\t: 49\nmodel name\t: {name}\n") == expected
