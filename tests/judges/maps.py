"""Compares a map with the CSV of the same result, as xarray and GDAL open it, and prints what they find of it."""

import json
import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd
import xarray
from osgeo import gdal


def same(read: Any, expected: Any, meanings: str | None) -> None:
    if meanings:
        read = np.array(meanings.split())[np.asarray(read, dtype=int)]
    elif np.asarray(read).dtype.kind == "M":
        read = (np.asarray(read) - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    np.testing.assert_array_equal(np.asarray(read, dtype=expected.dtype), expected, err_msg=expected.name)


def with_xarray(path: str, table: Any) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", xarray.SerializationWarning)
        dataset = xarray.load_dataset(path)
    for name in table.columns:
        cells = dataset[name].broadcast_like(dataset["status"]).transpose(*dataset["status"].dims)
        same(cells.values.ravel(), table[name], dataset[name].attrs.get("flag_meanings"))
    choices = dataset["choices"].values.tolist() if "choices" in dataset else []
    return {"dimensions": " ".join(map(str, dataset["status"].dims)), "choices": choices, **dataset.attrs}


def with_gdal(path: str, table: Any, east: str, north: str) -> dict[str, Any]:
    """Looks each row up at its coordinates, which must be the centre of a pixel."""
    image = gdal.Open(path)
    left, width, _, top, _, height = image.GetGeoTransform()
    assert width > 0 > height
    names = []
    for band in map(image.GetRasterBand, range(1, image.RasterCount + 1)):
        names.append(band.GetDescription() or band.GetMetadataItem("NETCDF_VARNAME"))
        *group, name = names[-1].split(" ")
        rows = table[table[group[0].split("=")[0]] == group[0].split("=")[1]] if group else table
        assert len(rows) == image.RasterXSize * image.RasterYSize and np.isnan(band.GetNoDataValue())
        places = np.array([(rows[north] - top) / height, (rows[east] - left) / width]) - 0.5
        np.testing.assert_allclose(places, places.round(), atol=1e-6)
        same(band.ReadAsArray()[tuple(places.round().astype(int))], rows[name], band.GetMetadataItem("flag_meanings"))
    system = image.GetSpatialRef()
    return {"bands": names, "epsg": system.GetAuthorityCode(None) if system else "", **image.GetMetadata()}


gdal.UseExceptions()
result = pd.read_csv(sys.argv[2], float_precision="round_trip")
found = with_gdal(sys.argv[1], result, *sys.argv[3:]) if sys.argv[3:] else with_xarray(sys.argv[1], result)
print(json.dumps(found, default=lambda value: value.tolist()))
