"""libtailindex through ctypes, which releases the GIL for each call. The structs mirror tailindex.h."""

import ctypes
import threading
import weakref
from concurrent.futures import Future, wait
from ctypes import byref, c_char, c_char_p, c_double, c_int32, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, Iterable, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]
T = TypeVar("T")

LARGEST_COUNT = 2**31 - 1

try:
    _library = ctypes.CDLL(str(Path(__file__).with_name("native") / "libtailindex.so"))
except OSError as cause:
    raise ImportError(f"tailindex cannot load its native library. Install it with pip, not -e. {cause}") from cause

for _name in ("version", "message", "status_name"):
    getattr(_library, f"tailindex_{_name}").restype = c_char_p

VERSION: str = _library.tailindex_version().decode()
STATUS_NAMES = np.array([name.decode() for name in map(_library.tailindex_status_name, range(256)) if name])


class TooSmall(RuntimeError):
    """The table lacks room, and says in its rows how much is needed."""


_ERRORS: dict[int, type[Exception]] = {1: ValueError, 2: TooSmall, 4: MemoryError}


def call(name: str, *arguments: object) -> None:
    """Calls tailindex_NAME, and raises its failure. Structs go by reference and plain integers as size_t."""
    passed = [byref(a) if isinstance(a, Struct) else c_size_t(a) if isinstance(a, int) else a for a in arguments]
    code = getattr(_library, f"tailindex_{name}")(*passed)
    if code:
        raise _ERRORS.get(code, RuntimeError)(_library.tailindex_message().decode(errors="replace"))


def backend() -> str:
    """What runs on this processor: "simd-avx512", "simd-avx2", "simd-128" or "scalar"."""
    name = c_char_p()
    call("backend", byref(name))
    return (name.value or b"").decode()


def date_part(part: str, calendar: str | None, seconds: Floats) -> tuple[Floats, float]:
    """A part of some times, given in seconds since 1970 on their own clock; and its period, or 0."""
    times, period = np.array(seconds, np.float64, order="C"), c_double()
    values = np.empty_like(times)
    name = calendar.encode() if calendar else None
    call("date_part", part.encode(), name, times.ctypes, times.size, values.ctypes, byref(period))
    return values, period.value


class Handle:
    """Owns what a creating function returns through its last argument, or the last before `after`."""

    def __init__(self, function: str, *arguments: object, after: tuple[object, ...] = ()) -> None:
        self._as_parameter_ = c_void_p()
        call(function, *arguments, byref(self._as_parameter_), *after)
        weakref.finalize(self, _library.tailindex_free, self._as_parameter_).atexit = False


def interruptibly(work: Callable[[Handle | None], T]) -> T:
    """Runs work(monitor) so that Ctrl-C stops it.

    Python handles signals only on its main thread, and only between calls into C, so that thread must stay free. Work
    that cannot be cancelled, such as a path, is left to finish by itself: it holds its own buffers.
    """
    if threading.current_thread() is not threading.main_thread():
        return work(None)
    monitor = Handle("monitor_create")
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(monitor))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name="tailindex").start()
        while not wait([outcome], timeout=0.1).done:
            pass
    except BaseException:
        call("monitor_cancel", monitor)
        raise
    return outcome.result()


def _fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    return [(name, kind) for names, kind in groups for name in names.split()]


class Struct(ctypes.Structure):
    """Sets its size, and takes text and contiguous arrays for its pointers, which it keeps alive."""

    def __init__(self, **values: Any) -> None:
        self.kept = values
        super().__init__(size=ctypes.sizeof(self), **{name: self._raw(value) for name, value in values.items()})

    @staticmethod
    def _raw(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value.ctypes.data
        if isinstance(value, Handle):
            return value._as_parameter_
        if isinstance(value, (ctypes.Array, Struct)):
            return ctypes.addressof(value)
        return value.encode() if isinstance(value, str) else value


def addresses(columns: Iterable[NDArray[Any]]) -> Any:
    """A C array of pointers to contiguous columns, which the caller keeps alive."""
    pointers = [column.ctypes.data for column in columns]
    return (c_void_p * len(pointers))(*pointers)


class Data(Struct):
    _fields_ = _fields(
        ("size rows dimensions", c_size_t), ("covariates response", c_void_p), ("metric", c_char_p),
        ("periods", c_void_p), ("tail", c_char_p), ("cap censored names monitor", c_void_p),
    )


class Measure(ctypes.Structure):
    _fields_ = _fields(("kind", c_char_p), ("value", c_double), ("label", c_char_p))


class Options(Struct):
    _fields_ = _fields(
        ("size", c_size_t), ("h", c_void_p), ("h_count", c_size_t), ("neighbors k", c_int32), ("k_fraction", c_double),
        ("estimators", c_char_p), ("weights", c_void_p), ("weights_count", c_size_t), ("rho level", c_double),
        ("measures", c_void_p), ("measures_count", c_size_t), ("per_year", c_double), ("time", c_void_p),
        ("time_count", c_size_t), ("backend", c_char_p), ("threads no_count", c_int32), ("widen", c_double),
    )


class CheckOptions(Struct):
    _fields_ = _fields(("size", c_size_t), ("ties", c_char_p), ("rounding_step", c_double), ("seed", c_uint64))


class Axis(ctypes.Structure):
    _fields_ = _fields(("first last", c_double), ("count start length", c_int32))


class Points(Struct):
    _fields_ = _fields(
        ("size dimensions", c_size_t), ("grid", c_void_p), ("count", c_size_t), ("coordinates h", c_void_p),
        ("h_count", c_size_t), ("k", c_void_p),
    )


class Table(Struct):
    _fields_ = _fields(("size capacity columns", c_size_t), ("m k status values", c_void_p), ("rows", c_size_t))


class Candidates(Struct):
    _fields_ = _fields(
        ("size", c_size_t), ("rule", c_char_p), ("h", c_void_p), ("h_count h_width", c_size_t), ("k", c_void_p),
        ("k_count", c_size_t), ("k_fraction", c_void_p), ("k_fraction_count", c_size_t),
    )


class Selection(Struct):
    _fields_ = _fields(
        ("size capacity", c_size_t), ("h k k_fraction score", c_void_p), ("h_width rows tried", c_size_t),
        ("h_at_edge k_at_edge", c_int32), ("widen", c_double), ("findings", c_void_p),
        ("findings_capacity findings_count", c_size_t),
    )


class Job(Struct):
    _fields_ = _fields(
        ("size", c_size_t), ("kind", c_char_p), ("check", c_void_p), ("choose_rho chosen", c_int32),
        ("h grid", c_void_p), ("h_count", c_size_t), ("k", c_int32), ("k_fraction rho widen", c_double),
    )


class Finding(ctypes.Structure):
    _fields_ = _fields(("code", c_char * 32), ("share", c_double), ("message", c_char * 1024))


class RiskOptions(Struct):
    _fields_ = _fields(
        ("size", c_size_t), ("measures", c_void_p), ("measures_count", c_size_t), ("per_year", c_double),
        ("time", c_void_p), ("time_count", c_size_t), ("over", c_void_p), ("level", c_double),
        ("seed threads", c_int32), ("fitted grid", c_void_p),
    )


class HeldOut(ctypes.Structure):
    _fields_ = _fields(("p observed expected region_observed region_expected", c_double), ("region", c_char * 256))
