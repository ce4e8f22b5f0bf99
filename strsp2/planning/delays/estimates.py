"""A mean over many drawn days, and how far it can be trusted."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

_TO_95_PERCENT = NormalDist().inv_cdf(0.975)
# With fewer days than this, the normal distribution would give too narrow a margin.
LEAST_DAYS = 30


class Estimate(NamedTuple):
    """In 19 studies of 20, the true mean is within `margin` of `mean`."""

    mean: float
    margin: float

    @classmethod
    def of(cls, daily: Sequence[float]) -> "Estimate":
        """The margin is infinite for fewer than `LEAST_DAYS` days."""
        if len(daily) < LEAST_DAYS:
            return cls(float(np.mean(daily)), math.inf)
        error = np.std(daily, ddof=1) / math.sqrt(len(daily))
        return cls(float(np.mean(daily)), float(_TO_95_PERCENT * error))

    @classmethod
    def of_change(cls, before: Sequence[float], after: Sequence[float]) -> "Estimate":
        """Day by day. A bad day is bad for both, so this margin is far below either's own."""
        return cls.of(np.subtract(after, before).tolist())

    @property
    def is_clear(self) -> bool:
        """Whether chance alone would seldom put the mean this far from 0."""
        return abs(self.mean) > self.margin

    def to_dict(self) -> dict[str, float | None]:
        return {"mean": self.mean, "margin": self.margin if math.isfinite(self.margin) else None}
