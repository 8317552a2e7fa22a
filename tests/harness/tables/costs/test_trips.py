"""Lists of origins, destinations and costs that have further columns, and tables that only resemble them."""

import numpy as np
import pandas as pd
import pytest

COSTS = [[12, 40], [31, 8], [25, 19], [7, 55]]
TRIPS = pd.DataFrame(COSTS, list("abcd"), list("xy")).stack().rename_axis(["origin", "destination"]).reset_index()
TRIPS = TRIPS.rename(columns={0: "minutes"})
LISTS = {
    "a mode": TRIPS.assign(mode="car"),
    "an id": TRIPS.assign(trip_id=[9, 4, 17, 3, 8, 21, 5, 6]),
    "a time and a constant": TRIPS.assign(asked="08:30", version=2).iloc[:, ::-1],
    "the origin's coordinates": TRIPS.assign(origin_lat=np.repeat([51.5, 52.5, 50.1, 53.0], 2)),
    "a second cost": TRIPS.assign(km=TRIPS.minutes * 1.5),
    "other names": TRIPS.set_axis(["village", "clinic", "walk"], axis=1),
    "longer names, the cost first": TRIPS.set_axis(["start_station", "end_station", "s"], axis=1).iloc[:, ::-1],
}


@pytest.mark.parametrize("form", LISTS)
@pytest.mark.parametrize("flags", ["", "--metric precomputed"])
def test_a_list_is_refused_and_the_advice_gives_its_matrix(follow, form, flags):
    text = LISTS[form].to_csv()
    with pytest.raises(ValueError, match="--layout pairs"):
        follow(text, flags, answer=None)
    assert follow(text, flags).dataset.values.tolist() == COSTS


def test_two_columns_that_name_the_same_places_are_keys_under_any_name(follow):
    text = "von,nach,art,km\na,b,Bus,4\na,c,Bus,9\na,d,Bus,7\nb,c,Bus,6\nb,d,Bus,3\nc,d,Bus,5\n"
    assert follow(text).dataset.values[0].tolist() == [0, 4, 9, 7]


def test_a_name_is_the_same_with_a_no_break_space_and_a_slip_in_one_is_named(load):
    text = LISTS["a mode"].to_csv(index=False).replace("\na,", "\nAsh End,")
    assert load(text.replace("Ash ", "Ash\xa0", 1), layout="pairs").values.tolist() == COSTS
    with pytest.raises(ValueError, match='no cost from "Ash End" to "x"'):
        load(text.replace("Ash ", "Asj ", 1), layout="pairs")


def test_journeys_that_repeat_their_ends_are_points(load):
    flights = pd.concat([TRIPS, TRIPS[:3]]).assign(delay=np.linspace(0.5, 9, 11))
    assert load(flights.to_csv(index=False)).values.shape == (11, 2)
