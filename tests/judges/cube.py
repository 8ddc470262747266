"""Writes daily rain on a lattice with xarray, as cube.nc and as the same rows in cube.csv."""

import numpy as np
import pandas as pd
import xarray

rain = np.random.default_rng(2).pareto(3, (400, 4, 5)).astype(np.float32)
rain[:, 0, 0] = np.nan
latitudes, longitudes = np.float32([50.4, 50.3, 50.2, 50.1]), np.float32([5.1, 5.2, 5.3, 5.4, 5.5])
cube = xarray.Dataset(
    {"pr": (("time", "lat", "lon"), rain, {"units": "mm"})},
    {"time": pd.date_range("2019-12-01 12:00", periods=400), "lat": latitudes, "lon": longitudes},
)
cube.to_netcdf("cube.nc", encoding={"pr": {"zlib": True, "chunksizes": (100, 3, 3), "_FillValue": -9999}})
cube.to_dataframe().to_csv("cube.csv")
