"""Writes NetCDF files into the current folder, and beside each a CSV of its rows as netCDF4-python decodes them."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import netCDF4
import numpy as np

RANDOM = np.random.default_rng(1)
FORMATS = {"cdf1": "NETCDF3_CLASSIC", "cdf2": "NETCDF3_64BIT_OFFSET", "cdf5": "NETCDF3_64BIT_DATA", "nc4": "NETCDF4"}
TIMES = [
    ("standard", "hours since 1-1-1 00:00:0.0", 17_470_000),
    ("gregorian", "days since 1582-09-01", 0),
    ("proleptic_gregorian", "seconds since 1970-01-01T06:30:00Z", -4e6),
    ("standard", "minutes since 2000-02-01 12:00:00 -06:00", 0),
    ("noleap", "days since 0001-01-01", 0),
    ("all_leap", "days since 1850-1-1", 40_000),
    ("360_day", "days since 1949-12-01 00:00:00", 18_000),
    ("360_day", "months since 1960-01-01", 0),
    ("julian", "days since 1899-01-01", 0),
]


def add(file: Any, name: str, kind: Any, dimensions: str, values: Any, storage: Any = None, **attributes: Any) -> None:
    variable = file.createVariable(name, kind, dimensions.split(), **(storage or {}))
    variable.setncatts(attributes)
    variable.set_auto_maskandscale(False)
    variable[tuple(slice(0, side) for side in np.shape(values)) or ...] = values


def decoded(variable: Any) -> Any:
    values = variable[...]
    if variable.dtype == "S1":
        return np.ma.array(netCDF4.chartostring(values))
    return np.ma.array(values)


@contextmanager
def case(name: str, form: str, columns: str, **lengths: int | None) -> Iterator[Any]:
    """The rows run over the dimensions of the last of the columns. Floats are written as they print."""
    with netCDF4.Dataset(f"{name}.nc", "w", format=FORMATS[form]) as file:
        for dimension, length in lengths.items():
            file.createDimension(dimension, length)
        yield file
    with netCDF4.Dataset(f"{name}.nc") as file:
        response = file[columns.split()[-1]]
        cells = np.indices(response.shape).reshape(response.ndim, -1)
        table = []
        for column in columns.split():
            if column in file.dimensions and column not in file.variables:
                table.append(np.ma.array(cells[response.dimensions.index(column)]))
                continue
            values = decoded(file[column])
            at = tuple(cells[response.dimensions.index(each)] for each in file[column].dimensions[: values.ndim])
            table.append(values[at] if at else values.reshape(1)[cells[0] * 0])
        texts = [np.where(np.ma.getmaskarray(column), "", column.data.astype(str)) for column in table]
        write(name, columns.split(), zip(*texts))


def write(name: str, header: list[str], rows: Any) -> None:
    with open(f"{name}.csv", "w", newline="", encoding="utf-8") as text:
        csv.writer(text).writerows([header, *rows])


def heavy(*shape: int) -> Any:
    return RANDOM.pareto(3, shape) + 1


def with_gaps(values: Any, *codes: float) -> Any:
    for start, code in enumerate(codes):
        values.flat[start::17] = code
    return values


def cubes() -> None:
    for form in FORMATS:
        with case(f"cube-{form}", form, "time lat lon height odd pr", time=None, lat=5, lon=7) as file:
            add(file, "lat", "f4", "lat", 50.5 - 0.1 * np.arange(5), units="degrees_north")
            add(file, "lon", "f4", "lon", 5.1 + 0.1 * np.arange(7))
            add(file, "height", "f8", "", 2.5)
            add(file, "odd", "i1", "time lat", RANDOM.integers(-100, 100, (40, 5)))
            add(file, "pr", "f4", "time lat lon", with_gaps(heavy(40, 5, 7), 1e20, np.nan), {"fill_value": 1e20})
    with case("one-record-variable", "cdf1", "time x v", time=None, x=3) as file:
        add(file, "v", "i2", "time x", RANDOM.integers(0, 999, (9, 3)))

    # More cells than a block, in rows and in chunks that run along time.
    for form, storage in ("cdf2", {}), ("nc4", {"zlib": True, "fletcher32": True, "chunksizes": (700, 9, 8)}):
        with case(f"slabs-{form}", form, "time y x v", time=700, y=20, x=21) as file:
            add(file, "v", "i2", "time y x", RANDOM.integers(0, 30_000, (700, 20, 21)), storage)


def packing() -> None:
    shorts: Callable[..., Any] = lambda *codes: with_gaps(RANDOM.integers(-30_000, 30_000, 200), *codes)
    single, short = np.float32, np.int16
    for form in "cdf1", "nc4":
        with case(f"packed-{form}", form, "a b c d e f", n=200) as file:
            add(file, "a", "i2", "n", shorts(-1), {"fill_value": -1}, scale_factor=single(0.01), add_offset=single(300))
            add(file, "b", "i2", "n", shorts(1, 2, -32767), scale_factor=0.0037, missing_value=short([1, 2]))
            add(file, "c", "i2", "n", shorts(), valid_range=short([-20_000, 25_000]))
            add(file, "d", "i1", "n", RANDOM.integers(-120, 120, 200), {"fill_value": -1}, _Unsigned="true")
            add(file, "e", "f8", "n", heavy(200), valid_min=1.05)
            add(file, "f", "f4", "n", heavy(150))


def storage() -> None:
    with case("storage", "nc4", "time big shuffled u8 sparse short group/v", time=None, x=6) as file:
        add(file, "big", ">f8", "time x", heavy(30, 6), {"endian": "big", "fill_value": -9.0})
        add(file, "shuffled", ">i2", "x time", RANDOM.integers(0, 999, (6, 30)), {"endian": "big", "zlib": True})
        add(file, "u8", "u8", "time", 2**40 + np.arange(30))
        add(file, "sparse", "f4", "time x", heavy(30, 2), {"chunksizes": (4, 2)})
        add(file, "short", "i4", "time x", RANDOM.integers(0, 999, (22, 6)), {"fill_value": -5})
        add(file.createGroup("group"), "v", "f8", "time x", heavy(30, 6))
    with case("curvilinear", "nc4", "lat lon v", time=4, y=3, x=3) as file:
        add(file, "lat", "f4", "y x", 40 + heavy(3, 3))
        add(file, "lon", "f8", "x y", heavy(3, 3))
        add(file, "v", "f4", "time y x", heavy(4, 3, 3))


def unwritten() -> None:
    """Most variables get only their first four cells. Where filling is off, the judge gives garbage for the rest."""
    for form in "cdf1", "nc4":
        with case(f"bytes-{form}", form, "signed whole", n=8) as file:
            add(file, "signed", "i1", "n", [1, 0, -128, 127])
            add(file, "whole", "i1", "n", np.arange(-127, -119), _Unsigned="true")
    with netCDF4.Dataset("unwritten.nc", "w") as file:
        file.createDimension("n", 8)
        unfilled = {"fill_value": False, "chunksizes": (2,)}
        for kind in "f4", "i2", "u8", "u1":
            add(file, kind, kind, "n", np.arange(4), unfilled)
        add(file, "big", ">f8", "n", np.arange(4), {**unfilled, "endian": "big", "zlib": True})
        add(file, "filled", "u1", "n", np.arange(4))
        add(file, "whole", "u1", "n", np.arange(248, 256), unfilled)
        file.createVariable("never", "f4", ["n"], fill_value=False, contiguous=True)


def stations() -> None:
    names = np.array(["Avon", "Ouse", "Wye"])
    letters = netCDF4.stringtochar(names.astype("S6"))
    for form in "cdf1", "nc4":
        with case(f"stations-{form}", form, "station lat v", station=3, time=8, letters=6) as file:
            add(file, "station", "S1", "station letters", letters)
            add(file, "lat", "f4", "station", [51.1, 52.2, 53.3])
            add(file, "v", "f4", "station time", heavy(3, 8))
    with case("stations-strings", "nc4", "station lat v", station=3, time=8) as file:
        add(file, "station", str, "station", names.astype(object))
        add(file, "lat", "f4", "station", [51.1, 52.2, 53.3])
        add(file, "v", "f4", "time station", heavy(8, 3))
    for kind, owners in ("counted", [0, 0, 2, 2, 2]), ("indexed", [2, 0, 1, 0, 2]):
        with case(f"stations-{kind}", "cdf1", "v", station=3, obs=5, letters=6) as file:
            add(file, "station", "S1", "station letters", letters)
            add(file, "lat", "f4", "station", [1, 2, 3])
            add(file, "v", "f4", "obs", np.arange(5))
            if kind == "counted":
                add(file, "size", "i4", "station", np.bincount(owners), sample_dimension="obs")
            else:
                add(file, "owner", "i4", "obs", owners, instance_dimension="station")
        write(f"stations-{kind}", ["station", "lat", "v"], [(names[at], at + 1, v) for v, at in enumerate(owners)])


def times() -> None:
    for number, (calendar, units, first) in enumerate(TIMES):
        counts = first + np.arange(500) * (1 if "months" in units else 7.25 if "days" in units else 4321)
        with case(f"time-{number}", "nc4" if number % 2 else "cdf1", "time", time=500) as file:
            add(file, "time", "f8", "time", counts, units=units, calendar=calendar)
        dates = netCDF4.num2date(counts, units, calendar)
        days = netCDF4.date2num(dates, "days since 1970-01-01", calendar)
        rows = [(d.year, d.month, d.hour + d.minute / 60 + d.second / 3600, day) for d, day in zip(dates, days)]
        write(f"time-{number}", ["time:year", "time:month", "time:hour", "time"], rows)


def inexact_times() -> None:
    hours = np.arange(72)
    with netCDF4.Dataset("hours.nc", "w") as file:
        file.createDimension("n", len(hours))
        add(file, "single", "f4", "n", 20_000 + hours / 24, units="days since 1950-01-01")
        add(file, "digits", "f8", "n", 20040104 + hours / 24, units="day as %Y%m%d.%f")
        add(file, "months", "f8", "n", 200401 + hours * 0, units="month as %Y%m.%f")
        add(file, "years", "f8", "n", 2004.5 + hours, units="year as %Y.%f")
        add(file, "packed", "f4", "n", hours * 3600 + 1, units="seconds since 1970-01-01", add_offset=86400.0 * 18000)


def unreadable() -> None:
    with netCDF4.Dataset("unreadable.nc", "w") as file:
        file.createDimension("n", 64)
        file.createDimension("other", 2)
        add(file, "v", "f4", "n", heavy(64))
        add(file, "coded", "f8", "n", with_gaps(heavy(64), -999.9), missing_value=np.float32(-999.9))
        add(file, "apart", "f4", "other", [1, 2])
        add(file, "months", "f4", "n", np.arange(64), units="months since 1960-01-01")
        add(file, "mars", "f4", "n", np.arange(64), units="days since 1960-01-01", calendar="darian")
        add(file, "szip", "f4", "n", np.ones(64), {"compression": "szip", "szip_pixels_per_block": 8})
        file.createVariable("pair", file.createCompoundType(np.dtype([("a", "f4"), ("b", "f4")]), "two"), ["n"])


for make in cubes, packing, storage, unwritten, stations, times, inexact_times, unreadable:
    make()
