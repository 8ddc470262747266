"""Prints the format and the width of a map, and the first cell of its variable or band b."""

import sys

import netCDF4
from osgeo import gdal

if sys.argv[1].endswith(".nc"):
    with netCDF4.Dataset(sys.argv[1]) as file:
        print(file.file_format, file["b"].shape[1], file["b"][0, 0])
else:
    image = gdal.Open(sys.argv[1])
    print(image.GetDriver().ShortName, image.RasterXSize, image.ReadAsArray(0, 0, 1, 1)[0, 0])
