"""Single precision holds 50.1 as 50.099998, and so puts a lattice's neighbours in or out of a window by chance.

A float is therefore read as the decimal that it prints as, just as if the table had been saved as text.
"""

from typing import Any

import numpy as np

from . import _library as c
from ._library import Floats

# Decimals of six digits all have floats of their own, and nine digits tell any two floats apart.
_SAFE_DIGITS, _MOST_DIGITS = 6, 9

# Between these, the powers of ten that shift the digits are exact.
_LEAST, _MOST = 1e-12, 1e6
_TENS = np.array([float(10**power) for power in range(23)])


def widen(singles: Any) -> Floats:
    """The shortest decimal that rounds to each float."""
    flat = np.ravel(singles)
    wide = _shortest(flat) if flat.dtype == np.float32 else np.full(flat.shape, np.nan)
    rest = np.isnan(wide) & ~np.isnan(flat)
    wide[rest] = flat[rest].astype(str).astype(np.float64)
    return wide.reshape(np.shape(singles))


def restore(columns: Floats) -> Floats:
    """Mends, in place, contiguous rows of doubles that were floats on their way here."""
    for row in columns:
        c.call("restore_singles", row.ctypes, row.size)
    return columns


def _shortest(singles: Any) -> Floats:
    """NaN where the size is out of range."""
    wide: Floats = np.where(singles == 0, singles, np.nan).astype(np.float64)
    left = np.flatnonzero((np.abs(singles) > _LEAST) & (np.abs(singles) < _MOST))
    exact = singles[left].astype(np.float64)
    places = np.floor(np.log10(np.abs(exact))).astype(np.intp)
    for digits in range(_SAFE_DIGITS, _MOST_DIGITS + 1):
        scale = _TENS[digits - 1 - places]
        rounded = np.round(exact * scale) / scale
        found = rounded.astype(np.float32) == exact
        wide[left[found]] = rounded[found]
        left, exact, places = left[~found], exact[~found], places[~found]
    return wide
