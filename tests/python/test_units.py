"""Sizes with units, by what pyproj says of a frame, and the library's own knowledge against it."""

import geopandas
import pyproj
import pytest
from shapely.geometry import Point

import snapround
from snapround import _native
from snapround._request import make_request


def grid_of(crs, grid):
    points = geopandas.GeoSeries([Point(10, 50)], crs=crs)
    return snapround.run("round", points, grid=grid).metrics["grid"]


@pytest.mark.parametrize(
    ("crs", "grid", "expected"),
    [
        (4326, "1m", "0.000008"),
        (4121, "1m", "0.000008"),
        (2100, "1cm", "0.01"),
        (2263, "1ft", "1"),
        (2263, "1m", "3"),
        ("EPSG:2263+5703", "1m", "3"),
        ("+proj=utm +zone=31 +units=km", "1m", "0.001"),
        (None, "auto", "1e-13"),
    ],
)
def test_a_frame_tells_its_units(crs, grid, expected):
    assert grid_of(crs, grid) == expected


@pytest.mark.parametrize("crs", [None, 4807, 4978])
def test_other_units_are_refused(crs):
    with pytest.raises(snapround.Error, match='Leave out "m"'):
        grid_of(crs, "1m")


def kilometre_in(name):
    """What the library makes of a system's name alone."""
    request = make_request("check", {"distance": "1km"})
    try:
        table = _native.run(request, (), ((0, name, (0, 0)),), (), (), (), 0, False)
    except snapround.Error:
        return None
    return next(value for _, metric, value in table["metrics"] if metric == "distance")


def true_kilometre(crs):
    metres = 111694 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    return pytest.approx(1000 / metres, rel=1e-5)


def test_the_codes_that_the_library_knows_are_right():
    known = {code: size for code in range(2000, 33000) if (size := kilometre_in(f"EPSG:{code}"))}
    assert {4326, 3857, 32618, 25832, 27700} <= set(known)
    for code, size in known.items():
        assert size == true_kilometre(pyproj.CRS(code)), code


@pytest.mark.parametrize("version", ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019", "WKT2_2019_SIMPLIFIED"])
@pytest.mark.parametrize("pretty", [False, True])
@pytest.mark.parametrize(
    "name",
    [4326, 2263, 3031, 27572, 2314, "EPSG:2263+5703", "+proj=utm +zone=1 +towgs84=1,2,3 +units=ft"],
)
def test_the_library_reads_the_unit_of_wkt(name, pretty, version):
    crs = pyproj.CRS(name)
    assert kilometre_in(crs.to_wkt(version, pretty)) == true_kilometre(crs)
