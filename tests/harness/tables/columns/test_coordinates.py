"""Latitudes and longitudes are never clustered as squared degrees unless that is asked for."""

from pathlib import Path

import pytest

ROWS = "a,10.7,59.9\nb,18.1,59.3\nc,24.9,60.2\nd,12.6,55.7\n"
PLACES = "name,lon,lat\n" + ROWS


@pytest.mark.parametrize(
    "names", ["lon,lat", "Longitude,Latitude", "decimalLongitude,decimalLatitude", "gpslng,gpslat", "londeg,latdeg"]
)
def test_coordinates_with_no_metric_are_refused_and_the_advice_gives_either_metric(load, follow, names):
    text = f"name,{names}\n{ROWS}"
    with pytest.raises(ValueError, match="--metric haversine or --metric sqeuclidean"):
        load(text)
    globe, plane = (follow(text, answer=answer).dataset for answer in ("so", "not"))
    assert (globe.metric, globe.values[0].tolist()) == ("haversine", [59.9, 10.7])
    assert (plane.metric, plane.values[0].tolist()) == ("sqeuclidean", [10.7, 59.9])


def test_the_advice_names_the_columns_where_others_have_such_names_too(follow):
    assert follow("lat_note,lon,lat\n" + ROWS).dataset.values[0].tolist() == [59.9, 10.7]


@pytest.mark.parametrize(
    "words",
    [
        "solve p.csv -k 2",
        "solve p.csv -k 2 --columns lat,lon",
        "data add p p.csv",
        "run study --datasets p.csv --solvers ekm-reference --out out",
    ],
)
def test_every_command_refuses_them(cli, words):
    Path("p.csv").write_text(PLACES)
    result = cli(*words.split())
    assert result.code == 2 and "--metric haversine" in result.err and "--metric sqeuclidean" in result.err


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon,depth\n59.9,10.7,3.5\n55.7,12.6,8\n",
        "lat,lon\n59900,10700\n55700,12600\n",
        "lat,mass\n5,1\n7,9\n",
        "latency,longest\n5.5,1.5\n7.5,9.5\n",
    ],
)
def test_coordinates_among_other_features_or_in_other_units_are_features(load, text):
    assert load(text).metric == "sqeuclidean"
