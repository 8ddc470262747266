"""Reasons to doubt a result, as the engine reports them."""

import logging
import warnings
from dataclasses import dataclass
from math import ceil
from typing import Any, Iterable

from . import _library as c

log = logging.getLogger("tailindex")

# More than a selection or a usual job has. A longer list is asked for again.
MOST = 32


@dataclass(frozen=True)
class Finding:
    """A reason not to take some results at their word, although their status is ok.

    `code` is stable, such as "capped". `share` is that of the windows affected, from 0 to 1, or for a risk model that
    of the rows; `of` says which. `message` says which way the answer errs and what to do.
    """

    code: str
    share: float
    message: str
    of: str = "windows"

    def __str__(self) -> str:
        return f"{self.code} ({ceil(100 * self.share - 1e-9)}% of {self.of}): {self.message}"


class FindingWarning(UserWarning):
    """Raised through `warnings` for each finding, which is its first argument."""


Findings = tuple[Finding, ...]


def room(capacity: int = MOST) -> Any:
    return (c.Finding * capacity)()


def read(filled: Any, count: int) -> Findings:
    return tuple(Finding(each.code.decode(), each.share, each.message.decode()) for each in filled[:count])


def warn(findings: Iterable[Finding], stacklevel: int) -> None:
    """`stacklevel` counts from the caller, as that of warnings.warn does."""
    for finding in findings:
        # Programs written for 0.1.0 watch the logger for these. Without a handler, the user would read them twice.
        if finding.code in ("h_at_edge", "k_at_edge") and log.hasHandlers():
            log.warning("The best %s is at the edge of its candidates.", finding.code[0])
        warnings.warn(FindingWarning(finding), stacklevel=stacklevel + 1)
