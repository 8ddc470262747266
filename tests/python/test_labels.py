"""pandas objects and dates in, xarray datasets out."""

import copy
import datetime
import pickle

import numpy as np
import pytest

import tailindex
from support import REAL_CASES, assert_same, assert_table, package, read_csv, real_case, shared, simulate

pd, xr = package("pandas"), package("xarray")
X, Y = simulate()
FRAME = pd.DataFrame({"east": X[:, 0], "north": X[:, 1], "date": pd.date_range("2000", periods=len(Y)), "flow": Y})


@pytest.mark.parametrize("name", REAL_CASES)
def test_real_data(name):
    frame, x, y, options = real_case(name)
    assert_table(tailindex.Engine(x, y, data=frame).estimate(**options), read_csv(shared(f"expected/{name}.csv")))


def test_columns_go_by_name():
    nullable = FRAME[["east", "north"]].astype("Float64")
    engine = tailindex.Engine(nullable, FRAME.flow, h={"north": 0.3, "east": 0.1}, k=30)
    result = engine.estimate(FRAME[["flow", "north", "east"]][:9])
    plain = tailindex.Engine(X, Y).estimate(X[:9], h=(0.1, 0.3), k=30)
    assert result.to_pandas()[["east", "hill"]].values.tolist() == np.c_[X[:9, 0], plain["hill"]].tolist()
    assert_same(engine.estimate({"north": X[:9, 1], "east": X[:9, 0]}), result)
    assert_same(engine.estimate(FRAME[["north", "east"]][:9].to_records()), result)
    assert engine.estimate(FRAME[["north", "east"]].iloc[3])["hill"] == result["hill"][3]
    assert_same(tailindex.Engine(X, Y).estimate(plain.to_pandas()[["x2", "x1"]], **plain.attrs), plain)
    assert tailindex.Engine(FRAME[["east", "north"]].to_records(index=False), Y).covariates == engine.covariates
    with pytest.raises(ValueError, match="no column 'north'"):
        engine.estimate(FRAME[["east", "flow"]])


def test_mistakes_with_frames():
    with pytest.raises(ValueError, match="different indexes"):
        tailindex.Engine(FRAME[["east"]], FRAME.flow[::-1])
    with pytest.raises(ValueError, match="Row 1 .* of y"):
        tailindex.Engine([1, 2], pd.Series([1, pd.NA], dtype="Int64"))
    with pytest.raises(ValueError, match="Row 0 .* of date_day"):
        tailindex.Engine("date:day", "flow", data=FRAME.assign(date=FRAME.date.shift()))
    with pytest.raises(ValueError, match="year, day, month, hour"):
        tailindex.Engine("date:week", "flow", data=FRAME)
    with pytest.raises(TypeError, match="needs dates"):
        tailindex.Engine("east:day", "flow", data=FRAME)
    with pytest.raises(ValueError, match="Rename"):
        tailindex.Engine(FRAME.east.rename("k"), Y).estimate([0.5], h=0.1, k=5)


def test_the_parts_of_a_date_are_those_of_its_own_clock():
    times = pd.to_datetime(["1960-02-29 23:30", "2020-03-01 00:00", "2020-12-31 06:00", "2100-03-01 12:00"])
    frame = pd.DataFrame({"y": 1.0}, index=times.tz_localize("Etc/GMT-9").rename("t"))
    result = tailindex.Engine("t,t:year,t:month,t:day,t:hour", "y", data=frame).estimate(frame, h=1, k=1)
    assert [result[f"t_{part}"].tolist() for part in ("year", "month", "day", "hour")] == [
        [1960, 2020, 2020, 2100], [2, 3, 12, 3], [59.5, 60, 365, 60], [23.5, 0, 6, 12]
    ]
    assert (result["t"] == times - pd.Timedelta(hours=9)).all() and result.attrs["period"] == (0, 0, 12, 365, 24)


@pytest.mark.parametrize("dates", [FRAME.date, pd.DatetimeIndex(FRAME.date), FRAME.date.dt.date])
def test_a_date_axis_takes_and_gives_dates(dates):
    engine = tailindex.Engine(dates, Y, h=pd.Timedelta(days=400), k=30)
    result = engine.estimate(grid=("2001-01-01", datetime.date(2001, 1, 11), 6))
    days = tailindex.Engine(np.arange(len(Y)), Y).estimate(np.arange(366, 377, 2), h=400, k=30)
    assert result.hill.sel(date="2001-01-03") == days["hill"][1]
    assert engine.estimate(pd.date_range("2001", periods=6, freq="2D"))["hill"].tolist() == days["hill"].tolist()


def test_a_grid_is_a_dataset_like_any_other(tmp_path):
    package("netCDF4")
    engine = tailindex.Engine("east,north", "flow", data=FRAME, h=0.1, k=30)
    grid = engine.estimate(grid={"north": 5, "east": (-0.3, 1, 7)})
    assert grid.hill.dims == ("east", "north") and grid.east.values.tolist() == np.linspace(-0.3, 1, 7).tolist()
    assert grid.north[-1] == X[:, 1].max() and grid.status[0, 0] == "too_few_points"
    listed = engine.estimate(grid.to_dataframe().reset_index())
    assert grid.status[[1, 3]].values.tolist() == listed["status"].reshape(7, 5)[[1, 3]].tolist()
    assert_same(copy.deepcopy(pickle.loads(pickle.dumps(engine.estimate(grid=4)))), engine.estimate(grid=4))

    grid.to_netcdf(tmp_path / "map.nc")
    with xr.open_dataset(tmp_path / "map.nc") as saved:
        assert saved.equals(grid) and saved.attrs["k"] == 30
        np.testing.assert_array_equal(saved.hill.where(saved.status == "ok").values.ravel(), listed["hill"])
