import pytest

from ekm.experiments.config.grid import settings, without_places


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("store", "clients/acme/cache"),
        ("store", "clients\\acme\\cache"),
        ("store", "acme/"),
        ("cache_dir", "clients/acme"),
        ("folders", ["clients/acme"]),
    ],
)
def test_a_relative_folder_reaches_the_solver_and_neither_its_label_nor_its_record(name, value):
    ((label, options),) = settings("mine", {}, {name: [value]})
    shown = without_places(options)
    assert options == {name: value} and "acme" not in f"{label} {shown}"
    assert without_places(shown) == shown  # as when the record is read


@pytest.mark.parametrize("value", ["1/2", "km/h", "swap/greedy", "n/2/k", "2024/01/31", "plain"])
def test_other_options_keep_their_labels_and_so_their_jobs(value):
    assert settings("mine", {}, {"layout": [value]}) == [(f"mine (layout={value})", {"layout": value})]
