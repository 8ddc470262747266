"""Options under the command's names, brought to a form that can be hashed and handed to the library.

The library checks their values. Checked here is only what C cannot see: types, overflow, and a zero, which in C means
"not given".
"""

import difflib
import hashlib
from ctypes import c_char_p
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._covariates import Covariate, is_duration, numbers, require_finite
from ._kinds import is_dask
from ._library import Floats

MEASURES = ("p", "return_period", "shortfall", "exceedance", "return_period_of")


@dataclass(frozen=True)
class ByRow:
    """A value for each row, such as its time, compared by content."""

    values: Floats = field(compare=False, repr=False)
    digest: bytes

    @staticmethod
    def of(values: Any, name: str) -> "ByRow":
        if isinstance(values, ByRow):
            return values
        copy = np.array(numbers(values, name), order="C")
        if copy.ndim != 1 or not len(copy):
            raise ValueError(f"{name} must have one value for each row, but has the shape {copy.shape}.")
        require_finite(copy, name)
        return ByRow(copy, hashlib.sha256(copy.data).digest())


@dataclass(frozen=True)
class Geometry:
    """The options that an index is built for."""

    metric: str
    period: tuple[float, ...]
    tail: str
    cap: float | None
    censored: ByRow | None
    names: tuple[str, ...]  # Of the covariates and the response, for findings.

    def data(self, x: Floats, y: Floats, monitor: c.Handle | None) -> c.Data:
        flags = None if self.censored is None else self.censored.values
        if flags is not None and (len(flags) != len(y) or not np.isin(flags, (0, 1)).all()):
            raise ValueError(f"censored must be True or False for each of the {len(y)} rows.")
        return c.Data(
            rows=len(y), dimensions=len(x), covariates=c.addresses(x), response=y, metric=self.metric,
            periods=np.array(self.period), tail=self.tail, cap=None if self.cap is None else np.array([self.cap]),
            censored=None if flags is None else flags.astype(np.uint8), monitor=monitor,
            names=(c_char_p * len(self.names))(*(name.encode(errors="replace") for name in self.names)),
        )


@dataclass(frozen=True)
class Job:
    """What to compute in each window. As in C, zero and empty mean "not given"."""

    kind: str  # estimate, path, check or risk
    geometry: Geometry
    h: tuple[float, ...] = ()
    neighbors: int = 0
    k: int = 0
    k_fraction: float = 0
    estimator: str = ""
    weights: tuple[float, ...] = ()
    rho: float = 0
    level: float = 0
    widen: float = 0
    measures: tuple[tuple[str, float, str], ...] = ()
    per_year: float = 0
    time: ByRow | None = None
    backend: str = ""
    threads: int = 0
    no_count: bool = False
    ties: str = ""
    rounding_step: float = 0
    seed: int = 0
    over: int | None = None

    def options(self) -> c.Options:
        return c.Options(
            h=np.array(self.h), h_count=len(self.h), neighbors=self.neighbors, k=self.k, k_fraction=self.k_fraction,
            estimators=self.estimator or ("custom" if self.weights else None),
            weights=np.array(self.weights), weights_count=len(self.weights), rho=self.rho, widen=self.widen,
            backend=self.backend or None, no_count=self.no_count, **self._shared_fields(),
        )

    def risk_options(self, fitted: c.Handle | None = None, grid: Any = None) -> c.RiskOptions:
        over = None if self.over is None else np.array([self.over], np.int32)
        return c.RiskOptions(over=over, seed=self.seed, fitted=fitted, grid=grid, **self._shared_fields())

    def _shared_fields(self) -> dict[str, Any]:
        measures = [c.Measure(kind.encode(), value, label.encode()) for kind, value, label in self.measures]
        time = self.time.values if self.time else np.empty(0)
        return dict(
            measures=(c.Measure * len(measures))(*measures), measures_count=len(measures), per_year=self.per_year,
            time=time, time_count=len(time), level=self.level, threads=self.threads,
        )

    def check_options(self) -> c.CheckOptions:
        return c.CheckOptions(ties=self.ties or None, rounding_step=self.rounding_step, seed=self.seed)

    def attrs(self) -> dict[str, Any]:
        """The options worth recording with a result, as values that NetCDF can store and that can be passed back."""
        given = {name: getattr(self, name) for name in "h neighbors k k_fraction rho level widen".split()}
        attrs: dict[str, Any] = {"metric": self.geometry.metric, "tail": self.geometry.tail}
        if self.geometry.cap is not None:
            attrs["cap"] = self.geometry.cap
        if self.over is not None:
            attrs["over"] = self.geometry.names[self.over]
        given["period"] = self.geometry.period if any(self.geometry.period) else ()
        return attrs | {name: value for name, value in given.items() if value}


def counts(values: Any, name: str) -> NDArray[np.int32]:
    array = numbers(values, name)
    wrong = ~((array >= 1) & (array <= c.LARGEST_COUNT) & (array == np.floor(array)))
    if wrong.any():
        raise ValueError(f"{name} must be a whole number from 1 to {c.LARGEST_COUNT}, but is {array[wrong][0]:g}.")
    return array.astype(np.int32, order="C")


def bandwidths(h: Any, covariates: Sequence[Covariate]) -> Floats:
    """h as numbers. It may be keyed by covariate, and be a duration on a date's axis."""
    if isinstance(h, Mapping):
        named = _by_covariate(h, covariates, "h")
        if len(named) < len(covariates):
            raise ValueError(f"h needs a value for each of {', '.join(each.name for each in covariates)}.")
        h = [named[axis] for axis in range(len(covariates))]
    if isinstance(h, (list, tuple)) and len(h) == len(covariates):
        h = [covariate.length(value, "h") for covariate, value in zip(covariates, h)]
    elif is_duration(h) and any(covariate.part for covariate in covariates):
        # The same duration is another number on each part of a date.
        array = np.asarray(h)
        columns: Any = array.T if array.shape[-1:] == (len(covariates),) else [array] * len(covariates)
        return np.stack([covariate.length(each, "h") for covariate, each in zip(covariates, columns)], axis=-1)
    return numbers(h, "h")


def count(value: Any, name: str) -> int:
    return int(counts(_number(value, name), name))


def _number(value: Any, name: str) -> float:
    if np.ndim(value):
        raise TypeError(f"{name} must be one number, but has the shape {np.shape(value)}.")
    return float(numbers(value, name))


def nonzero(allowed: str) -> Callable[[Any, str], float]:
    def parse(value: Any, name: str) -> float:
        if number := _number(value, name):
            return number
        raise ValueError(f"{name} must be {allowed}, but is 0.")

    return parse


def word(value: Any, name: str) -> str:
    if not isinstance(value, str) or not value.isprintable() or not value:
        raise TypeError(f"{name} must be a name, but is {value!r}.")
    return value.lower()


def _items(value: Any) -> list[Any]:
    return value.split(",") if isinstance(value, str) else list(value) if np.iterable(value) else [value]


def _flag(value: Any, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, but is {value!r}.")
    return bool(value)


def _by_covariate(values: Mapping[Any, Any], covariates: Sequence[Covariate], what: str) -> dict[int, Any]:
    names = [covariate.name for covariate in covariates]
    axes: dict[Any, int] = {key: axis for axis, name in enumerate(names) for key in (axis, name)}
    axes |= {f"{each.source}:{each.part}": axis for axis, each in enumerate(covariates) if each.part}
    for key in values:
        if key not in axes:
            raise ValueError(f"{what} names {key!r}, but the covariates are {', '.join(names)}.")
    return {axes[key]: value for key, value in values.items()}


def per_covariate(values: Any, covariates: Sequence[Covariate], what: str) -> list[Any]:
    """An item for each covariate, from a sequence or from a mapping by name or position. None where there is none."""
    if isinstance(values, Mapping):
        named = _by_covariate(values, covariates, what)
        return [named.get(axis) for axis in range(len(covariates))]
    items = _items(values)
    if len(items) != len(covariates):
        raise ValueError(f"{what} has {len(items)} items, but there are {len(covariates)} covariates.")
    return items


_PARSERS: dict[str, Callable[[Any, str], Any]] = {
    "neighbors": count,
    "k": count,
    "k_fraction": nonzero("above 0 and below 1"),
    "estimator": lambda value, name: word(",".join(word(item, name) for item in _items(value)), name),
    "weights": lambda value, name: tuple(numbers(value, name).ravel().tolist()),
    "rho": nonzero('a negative number or "auto"'),
    "level": nonzero("above 0 and below 1"),
    "per_year": nonzero("positive"),
    "widen": nonzero("at least 1"),
    "time": ByRow.of,
    "backend": word,
    "threads": count,
    "no_count": _flag,
    "ties": word,
    "rounding_step": nonzero("positive"),
    "seed": count,
}
NAMES = (*_PARSERS, *MEASURES, "h", "metric", "period", "tail", "cap", "censored", "over")
BY_ROW = ("time", "censored")
_ONLY_FOR = dict(ties="check", rounding_step="check", seed="risk and check", over="risk", return_period_of="risk")

# A risk model finds its own windows and estimators.
_OF_RISK = (*MEASURES, *BY_ROW, "metric", "period", "tail", "cap", "per_year", "over", "level", "seed", "threads")


def _takes(kind: str, name: str) -> bool:
    return name in _OF_RISK if kind == "risk" else kind in _ONLY_FOR.get(name, kind).split()


def merge(kind: str, defaults: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """A call's options over the engine's. None stands for an option that is not given."""
    for name in options:
        if name not in NAMES:
            close = difflib.get_close_matches(name, NAMES, 1)
            advice = f"Did you mean {close[0]}?" if close else f"The options are {', '.join(sorted(NAMES))}."
            raise TypeError(f"There is no option {name}. {advice}")
        if kind != "engine" and not _takes(kind, name):
            users = _ONLY_FOR.get(name)
            raise TypeError(f"{name} is an option of {users} only." if users else f"{kind} takes no {name}.")
    defaults = {name: value for name, value in defaults.items() if _takes(kind, name)}
    given = {name: value for name, value in options.items() if value is not None}
    displaced = ("k", "k_fraction") if "k" in given or "k_fraction" in given else ()
    return {name: value for name, value in defaults.items() if name not in displaced} | given


def chooses_rho(options: Mapping[str, Any]) -> bool:
    return isinstance(options.get("rho"), str) and options["rho"] == "auto"


def job(kind: str, options: Mapping[str, Any], covariates: Sequence[Covariate], response: str) -> Job:
    """rho="auto" is left out, for the engine to choose."""
    options = {name: value for name, value in options.items() if not (name == "rho" and chooses_rho(options))}
    periods = per_covariate(options.get("period", {}), covariates, "period")
    geometry = Geometry(
        word(options.get("metric", "euclidean"), "metric"),
        tuple(each.period if given is None else _number(given, "period") for each, given in zip(covariates, periods)),
        word(options.get("tail", "upper"), "tail"),
        _number(options["cap"], "cap") if "cap" in options else None,
        ByRow.of(options["censored"], "censored") if "censored" in options else None,
        (*(each.name for each in covariates), response),
    )
    parsed = {name: parse(options[name], name) for name, parse in _PARSERS.items() if name in options}
    if "h" in options:
        h = np.atleast_1d(bandwidths(options["h"], covariates))
        if h.ndim > 1 or not len(h):
            raise ValueError(f"h must be one number or one for each covariate, but has the shape {h.shape}.")
        parsed["h"] = tuple(h.tolist())
    if "over" in options:
        parsed["over"], = _by_covariate({options["over"]: None}, covariates, "over")
    measures = [(name, item) for name in MEASURES for item in _items(options.get(name, ()))]
    parsed["measures"] = tuple((name, _number(item, name), str(item).strip()) for name, item in measures)
    return Job(kind, geometry, **parsed)


def take_per_point(options: dict[str, Any], covariates: Sequence[Covariate]) -> tuple[Any, Any]:
    """Removes and returns h and k where they have a row for each point. A flat h of length d is one per covariate."""
    h = k = None
    if "h" in options:
        shape = np.shape(options["h"] if is_dask(options["h"]) else bandwidths(options["h"], covariates))
        if shape not in ((), (1,), (len(covariates),)):
            h = options.pop("h")
    if np.ndim(options.get("k", 0)):
        k = options.pop("k")
        if "k_fraction" in options:
            raise ValueError("Give k or k_fraction, not both.")
    return h, k


def candidates(rule: Any, h: Any, k: Any, k_fraction: Any, covariates: Sequence[Covariate]) -> c.Candidates:
    listed = [] if h is None else [h] if isinstance(h, Mapping) else _items(h)
    rows = [np.atleast_1d(bandwidths(each, covariates)) for each in listed]
    if any(row.shape not in ((1,), (len(covariates),)) for row in rows):
        raise ValueError(f"Each candidate for h must be one number, or one for each of {len(covariates)} covariates.")
    width = max(map(len, rows), default=1)
    ks = counts([] if k is None else _items(k), "k")
    fractions = np.array(numbers([] if k_fraction is None else _items(k_fraction), "k_fraction"))
    return c.Candidates(
        rule=word(rule, "rule"), h=np.array([np.broadcast_to(row, width) for row in rows], order="C"),
        h_count=len(rows), h_width=width, k=ks, k_count=ks.size, k_fraction=fractions, k_fraction_count=fractions.size,
    )
