"""Dates in their many types, as seconds since 1970 on a clock and a calendar. The engine takes their parts."""

import datetime
import importlib
import re
from typing import Any

import numpy as np

from . import _library as c
from ._kinds import is_dask
from ._library import Floats

EPOCH = np.datetime64(0, "us")
DAY = 86400.0
_REAL = {None, "standard", "gregorian", "proleptic_gregorian"}
_DIGITS = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?")
_PLAIN = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d(:\d\d(:\d\d(\.\d+)?)?)?)?)?")


def holds_dates(values: Any) -> bool:
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind != "O" or is_dask(values):
        return bool(kind == "M")
    first = first_value(values)
    return isinstance(first, (datetime.date, np.datetime64)) or hasattr(first, "calendar")


def are_digits(values: Floats) -> bool:
    """Whether all the numbers read like 20200315."""
    if not len(values) or not 1.6e7 < values[0] < 2.3e7:
        return False
    years, rest = np.divmod(values, 10_000)
    months, days = np.divmod(rest, 100)
    valid = (1600 <= years) & (years < 2300) & (1 <= months) & (months <= 12) & np.isin(days, np.arange(1, 32))
    return bool(valid.all())


def calendar_of(values: Any) -> str | None:
    """That of cftime's dates, which climate models need; None for all others."""
    if getattr(getattr(values, "dtype", None), "kind", "O") != "O" or is_dask(values):
        return None
    return getattr(first_value(values), "calendar", None)


def date_part(values: Any, part: str | None, what: str) -> Floats:
    """Days since 1970 in UTC, or a part of the date on the clock of its own zone."""
    if calendar := calendar_of(values):
        seconds = _cftime().date2num(np.asarray(values), "seconds since 1970-01-01")
        return c.date_part(part or "date", calendar, seconds)[0]
    array = _on_clock(values, local=part is not None)
    if array.dtype.kind in "biufcm":
        raise TypeError(f"{what} needs dates, but has numbers. Parse them first, as pandas.to_datetime does.")
    try:
        if array.dtype.kind != "M":
            array = np.array([_moment(each, part) for each in array.flat], "datetime64[us]").reshape(array.shape)
    except (TypeError, ValueError) as cause:
        raise TypeError(f"{what} needs dates; parse them first, as pandas.to_datetime does. {cause}") from None
    return c.date_part(part or "date", None, (array.astype("datetime64[us]") - EPOCH) / np.timedelta64(1, "s"))[0]


def as_dates(days: Floats, calendar: str | None) -> Any:
    """Days since 1970 as dates, to the millisecond."""
    milliseconds = np.round(days * DAY * 1e3)
    if calendar:
        return _cftime().num2date(milliseconds, "milliseconds since 1970-01-01", calendar)
    return np.asarray(EPOCH + (milliseconds * 1e3).astype("timedelta64[us]"))


def is_text(values: Any) -> bool:
    """Whether they are dates like "2020-03-15"."""
    # NumPy would make an object of every date that has a zone.
    if getattr(getattr(values, "dtype", None), "kind", "O") == "M":
        return False
    first = first_value(values)
    return isinstance(first, str) and "-" in first[1:]


def in_calendar(values: Any, calendar: str | None, what: str) -> Any:
    """Dates, or text for them, as the same years, months and days of a calendar. Anything else stays as it is."""
    calendars = {calendar_of(values), calendar}
    if not (calendar and is_text(values)) and not (holds_dates(values) and len(calendars) > 1 and calendars - _REAL):
        return values
    array = np.asarray(values)
    try:
        return np.array([_parse(str(each), calendar) for each in array.flat]).reshape(array.shape)
    except ValueError as cause:
        raise ValueError(f"{what} must be dates of the {calendar or 'Gregorian'} calendar. {cause}") from None


def _parse(text: str, calendar: str | None) -> Any:
    if not calendar:
        return np.datetime64(text)
    # cftime wants the day, and takes no nanoseconds.
    return _cftime().num2date(0, f"days since {text + '-01' if len(text) == 7 else text[:26]}", calendar)


def _cftime() -> Any:
    return importlib.import_module("cftime")


def first_value(values: Any) -> Any:
    """The first that is not missing, which shows what kind of objects they are."""
    return next((each for each in np.asarray(values).flat if not _is_missing(each)), None)


def _is_missing(value: Any) -> bool:
    return value != value if isinstance(value, float) else type(value).__name__ in ("NoneType", "NAType", "NaTType")


def _on_clock(values: Any, local: bool) -> Any:
    """An array of the values. Where their type has a zone, they are on its clock or in UTC, and have none."""
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        zoned = importlib.import_module("pandas").DatetimeIndex(values)
        return np.asarray(zoned.tz_localize(None) if local else zoned.tz_convert(None))

    # Arrow and Polars keep the zone in the type, and may hand NumPy bare times in UTC.
    arrow = getattr(dtype, "pyarrow_dtype", None) or getattr(values, "type", None)
    zone = getattr(arrow, "tz", None) or getattr(dtype, "time_zone", None)
    array = np.asarray(values)
    if zone and local and array.dtype.kind == "M":
        utc = importlib.import_module("pandas").DatetimeIndex(array).tz_localize("UTC")
        return np.asarray(utc.tz_convert(zone).tz_localize(None))
    return array


def _moment(value: Any, part: str | None) -> Any:
    """One date without a zone. NumPy would move it to UTC, and would read 20030101 as a year."""
    if isinstance(value, bytes):
        value = value.decode()
    if _is_missing(value) or (isinstance(value, str) and value.strip() in ("", "NaT")):
        return None
    if isinstance(value, str):
        text = value.strip()
        if _PLAIN.fullmatch(text) or (part == "year" and re.fullmatch(r"\d{4}", text)):
            return text
        if digits := _DIGITS.fullmatch(text):
            return "{}-{}-{}T{}:{}:{}".format(*digits.groups("00"))
        if text.isdigit():
            raise ValueError(f"{text!r} is not a date like 20200315.")
        value = datetime.datetime.fromisoformat(text)
    if not isinstance(value, (datetime.date, np.datetime64)):
        raise TypeError(f"{value!r} is not a date.")
    if isinstance(value, datetime.datetime) and (offset := value.utcoffset()) is not None:
        return value.replace(tzinfo=None) - (datetime.timedelta() if part else offset)
    return value
