"""What a risk model needs beyond the options of an estimate, and the record that it shows."""

from dataclasses import dataclass
from typing import Any, Mapping, Sequence

from . import _library as c
from ._covariates import Covariate, column, days


@dataclass(frozen=True)
class HeldOutCount:
    """How often rows that were held out of a fit passed its quantile for p: overall, and in the worst region."""

    p: float
    observed: int
    expected: float
    region: str
    region_observed: int
    region_expected: float

    @staticmethod
    def of(count: c.HeldOut) -> "HeldOutCount":
        return HeldOutCount(
            count.p, int(count.observed), count.expected, count.region.decode(), int(count.region_observed),
            count.region_expected,
        )


def with_time(settings: Mapping[str, Any], covariates: Sequence[Covariate], table: Any, x: Any) -> dict[str, Any]:
    """Without a time of their own, the options take the date behind a covariate, or else a covariate of dates."""
    if "time" in settings:
        return dict(settings)
    dates = [days(column(table, each.source), each.name) for each in covariates if each.part][:1]
    dates += [x[axis] for axis, each in enumerate(covariates) if each.is_date]
    return {"time": dates[0], **settings} if dates else dict(settings)
