"""Data in the forms that people have: zones, digits, durations, single precision and cubes."""

import datetime
import logging
import runpy
import types

import numpy as np
import pytest

import tailindex
from support import assert_same, package, shared
from tailindex import _singles

pd, xr = package("pandas"), package("xarray")
RANDOM = np.random.default_rng(3)


def part(values, name):
    """A part of some dates, as the engine's covariate."""
    table = {"t": values, "y": np.ones(len(values))}
    return tailindex.Engine(f"t:{name}", "y", data=table).estimate(table, h=1, k=1)[f"t_{name}"].tolist()


def cube(times=None):
    rain = (RANDOM.pareto(3, (60, 4, 5)) + 1).astype(np.float32)
    rain[:, 0, 0] = np.nan
    coordinates = {
        "time": pd.date_range("2020-02-01", periods=60) if times is None else times,
        "lat": np.float32([50.1, 50.2, 50.3, 50.4]),
        "height": (("lon", "lat"), RANDOM.random((5, 4))),
    }
    return xr.DataArray(rain, coordinates, ("time", "lat", "lon"), "pr")


@pytest.mark.parametrize("name", ["py-digit-dates", "py-durations", "py-named-columns", "py-offsets"])
def test_a_case_gives_the_clean_result(name, monkeypatch):
    text = shared(f"cases/{name}/case.txt")
    monkeypatch.chdir(text.parent)
    result = runpy.run_path("run.py")["result"]
    header, row = text.read_text().split("brute force):")[1].split()[:2]
    clean = dict(zip(header.split(","), row.split(",")))
    assert result["m"][0] == int(clean["m"]) and result["hill"][0] == pytest.approx(float(clean["hill"]), 1e-11)


def test_single_precision_gives_the_result_of_the_table_as_text():
    frame = pd.read_csv(shared("cases/float32-lattice/clean.csv"))
    options = dict(metric="chebyshev", h=0.1, k=15)
    clean = tailindex.Engine("lat,lon", "y", data=frame, **options).estimate([50.3, 5.3])
    through = frame.astype({"lat": "float32", "lon": "float32"}).astype(float)
    for data in frame.astype("float32"), frame.astype("Float32"), through:
        assert_same(tailindex.Engine("lat,lon", "y", data=data, **options).estimate(np.float32([50.3, 5.3])), clean)
    assert clean["m"] == 180


def test_a_float_is_widened_to_the_decimal_that_it_prints_as():
    bits = RANDOM.integers(0, 0x7F80_0000, 20_000, dtype=np.uint32).view(np.float32)
    decimals = RANDOM.integers(0, 10**6, 20_000) / 10.0 ** RANDOM.integers(0, 16, 20_000)
    floats = np.concatenate([bits, -np.float32(decimals)])
    assert _singles.widen(floats).tolist() == [float(str(each)) for each in floats]
    exact = np.array([[0.703125, 359.296875], [1, 2]])
    assert _singles.restore(exact.copy()).tolist() == exact.tolist()


def test_a_lattice_that_was_summed_in_floats_keeps_its_neighbours():
    axis = np.float32(35.025) + np.float32(0.05) * np.arange(20, dtype=np.float32)
    assert _singles.widen(axis)[1:].tolist() != np.round(35.075 + 0.05 * np.arange(19), 3).tolist()
    rain = xr.DataArray(RANDOM.pareto(3, (9, 20)), {"lon": axis}, ("time", "lon"))
    result = tailindex.Engine("lon", rain).estimate(grid={"lon": rain.lon}, h=0.05, k=2)
    assert result.m.values.tolist() == [18, *[27] * 18, 18]
    twelfths = xr.DataArray(np.float32(100 + np.arange(40) / 12))
    assert tailindex.Engine("lon", rain).estimate(grid=[twelfths], h=1, k=2).lon.size == 40
    with pytest.raises(ValueError, match="evenly spaced"):
        tailindex.Engine("lon", rain).estimate(grid={"lon": rain.lon[[0, 1, 5]]}, h=0.05, k=2)


def test_parts_follow_the_clock_of_any_kind_of_zone():
    texts = ["2021-04-03T23:30:00+11:00", "2021-04-04T06:00:00+10:00"]
    aware = [datetime.datetime.fromisoformat(text) for text in texts]
    zoned = pd.Series(pd.to_datetime(texts, utc=True).tz_convert("Australia/Sydney"))

    class ArrowBacked:
        """As a column with a pandas.ArrowDtype, whose zone NumPy does not see."""

        dtype = types.SimpleNamespace(kind="M", pyarrow_dtype=types.SimpleNamespace(tz="Australia/Sydney"))

        def __array__(self, dtype=None, copy=None):
            return zoned.dt.tz_convert(None).to_numpy()

        def __len__(self):
            return 2

    for values in texts, aware, zoned, zoned.astype("category"), zoned.astype(object), ArrowBacked():
        assert part(values, "hour") == [23.5, 6]
    elapsed = tailindex.Engine(aware, [1, 2]).estimate(aware, h=1, k=1)["x"]
    assert (elapsed == zoned.dt.tz_convert(None)).all()


def test_text_is_read_as_a_date_or_refused():
    assert part(["20030201", "200302011230", "2003-02-01", " 2003-02-01 06:00"], "day") == [32] * 4
    assert part(np.array([b"20030201"]), "month") == [2]
    for text in "200302", "2003", "1044057600", "20031301", "01/02/2003":
        with pytest.raises(TypeError, match="parse them first"):
            part([text], "day")


def test_durations_keep_their_nanoseconds_and_come_back_in_days():
    nanoseconds = np.arange(1, 50) ** 2
    plain = tailindex.Engine(np.zeros(49), nanoseconds).estimate([0], h=1, k=9)
    for y in nanoseconds.astype("m8[ns]"), pd.Series(pd.to_timedelta(nanoseconds)).astype(object):
        result = tailindex.Engine(np.zeros(49), y).estimate([0], h=1, k=9)
        assert result["hill"] == pytest.approx(plain["hill"], 1e-12)
        assert result["threshold"] * 86400e9 == pytest.approx(plain["threshold"], 1e-12)


def test_a_duration_as_h_is_in_the_unit_of_its_part():
    table = {"t": pd.date_range("2020-01-01", periods=240, freq="60min"), "y": RANDOM.pareto(3, 240)}
    hour, engine = pd.Timedelta(hours=1), tailindex.Engine("t:hour,t:day", "y", data=table, metric="chebyshev", k=1)
    for h, m in (hour, [3]), ([hour, 24 * hour], [9]), ({"t:hour": 2 * hour, "t:day": 1}, [15]):
        assert engine.estimate([3, 5], h=h)["m"].tolist() == m
    assert engine.estimate([[3, 5]] * 3, h=pd.to_timedelta([1, 2, 3], "h"))["m"].tolist() == [3, 5, 7]
    with pytest.raises(TypeError, match="a number of months"):
        tailindex.Engine("t:month", "y", data=table).estimate([1], h=31 * 24 * hour, k=1)


def test_names_that_show_longitude_first_are_refused():
    with pytest.raises(ValueError, match="latitude comes first"):
        tailindex.Engine("lon,lat", "y", data={"lon": [1, 2], "lat": [3, 4], "y": [1, 2]}, metric="haversine")


def test_a_series_may_have_columns_as_in_dask():
    class Column(pd.Series):
        columns = ["east"]

    assert tailindex.Engine(Column([0.1, 0.2], name="east"), [1, 2]).estimate([0], h=1, k=1)["m"] == 2


def test_a_cube_gives_the_result_of_its_rows(caplog):
    rain, x = cube(), "lat,lon,height,time:day"
    options = dict(grid=2, h=(0.1, 2, 1, 30), k=10, metric="chebyshev", time="time")
    rows = tailindex.Engine(x, "pr", data=rain.to_dataframe().dropna()).estimate(**options)
    with caplog.at_level(logging.WARNING, "tailindex"):
        engines = [
            tailindex.Engine(x, "pr", data=rain.to_dataset()),
            tailindex.Engine(x, data=rain.chunk({"time": 7}) if package("dask") else rain),
            tailindex.Engine(x.split(","), rain),
        ]
    assert caplog.messages == ["Skipped 60 of 1200 cells for a missing value."] * 3
    for engine in engines:
        assert_same(engine.estimate(**options), rows)
        assert_same(engine.estimate(**options | {"time": rain.time}), rows)


def test_a_variable_must_lie_along_the_response():
    data = cube().to_dataset().assign(apart=("other", [1, 2]))
    with pytest.raises(ValueError, match="'apart' .* does not lie along"):
        tailindex.Engine("apart", "pr", data=data)
    with pytest.raises(ValueError, match="no column 'rain'"):
        tailindex.Engine("lat", "rain", data=data)
    with pytest.raises(ValueError, match="differ in 'lat'"):
        tailindex.Engine("lat", data.pr[:, ::-1], data=data)


def test_a_models_calendar_is_kept():
    times = package("cftime").num2date(np.arange(60), "days since 2000-02-01", "360_day")
    engine = tailindex.Engine("time,time:day", cube(times))
    result = engine.estimate(grid=[("2000-02-29", "2000-03-01", 3), 2], h=9, k=5)
    assert result.time.values.tolist() == times[28:31].tolist()
    assert result.time_day.values.tolist() == [31, 90] and result.attrs["period"] == (0, 360)


@pytest.mark.parametrize("x", ["time", "time:day"])
def test_a_point_is_the_same_day_of_the_datas_calendar(x):
    times = package("cftime").num2date(np.arange(60), "days since 2000-05-01", "360_day")
    engine = tailindex.Engine(x, cube(times), h=3, k=5)
    own = engine.estimate([times[30]])
    assert own["m"] == 7 * 19
    for day in pd.Timestamp("2000-06-01"), np.datetime64("2000-06-01", "ns"), datetime.date(2000, 6, 1):
        assert_same(engine.estimate([day]), own)
    assert_same(engine.estimate({"time": ["2000-06-01"]}), own)
    with pytest.raises(ValueError, match="360_day calendar"):
        engine.estimate([pd.Timestamp("2000-05-31")])
    real = tailindex.Engine(x, cube(pd.date_range("2000-05-01", periods=60)), h=3, k=5)
    assert_same(real.estimate([times[30]]), real.estimate({"time": ["2000-06-01"]}))


@pytest.mark.parametrize(
    "attrs, encoding",
    [
        ({"valid_range": [2, 4]}, {"dtype": "f4"}),
        ({"valid_min": 3.0}, {"dtype": "f4"}),
        ({"valid_max": np.int16(20)}, {"dtype": "i2", "scale_factor": 0.1, "add_offset": 1}),
    ],
)
def test_cells_outside_the_valid_range_are_skipped(attrs, encoding):
    rain = xr.DataArray(np.float32([1, 2, 3, 4, 5]), dims="x", name="pr", attrs=attrs)
    rain.encoding = encoding
    assert tailindex.Engine("x", rain).estimate([1], h=9, k=1)["m"].tolist() == [3]
    sums = rain.cumsum("x", keep_attrs=True)
    assert sums.attrs and tailindex.Engine("x", sums).estimate([1], h=9, k=1)["m"].tolist() == [5]


def test_an_open_file_is_sent_to_xarray(tmp_path):
    with package("netCDF4").Dataset(tmp_path / "empty.nc", "w") as file, pytest.raises(TypeError, match="xarray"):
        tailindex.Engine("lat", "pr", data=file)


@pytest.mark.parametrize("name", ["_FillValue", "missing_value"])
def test_a_cube_that_was_not_decoded_loses_its_fill_values_or_is_refused(name):
    rain = xr.DataArray(np.float32([[1, 2, -999.9], [4, -999.9, 8]]), dims=("time", "x"), name="pr")
    assert tailindex.Engine("x", rain.assign_attrs({name: -999.9})).estimate([1], h=9, k=1)["m"].tolist() == [4]
    with pytest.raises(ValueError, match="'pr' is still packed"):
        tailindex.Engine("x", rain.assign_attrs(add_offset=300.0))


@pytest.mark.parametrize(
    "values, warns", [([20191231, 20200101], True), (["20191231", "20200101"], True), ([20191231, 20200132], False)]
)
def test_dates_in_digits_that_are_taken_for_numbers_draw_a_warning(values, warns, caplog):
    tailindex.Engine("t", "y", data={"t": values, "y": [1, 2]})
    assert ("'t' was read as plain numbers" in caplog.text) == warns
