"""Tables 9 and 10 of Akram and Christophersen (2013).

Both use the days on which inferred loans and the bank's report both show lending. The paper gives
no units for lending and assets, so taking their logs is our reading. It calls the lending the
bank's own in one sentence and the whole panel's in the next, so that is a setting.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from roundlot.studies.regression import Fit, not_estimated, regress

if TYPE_CHECKING:
    import pandas as pd

POOLED = "all"
DRIVERS = ("log_lending", "log_assets", "domestic")
_NO_OVERLAP = "On no day do inferred loans and panel reports both show lending."


def rate_bias(days: pd.DataFrame, panel: Sequence[str]) -> list[Fit]:
    """The mean of `rate_gap_bp`, for all banks together and then for each."""
    samples = [(POOLED, days), *((bank, days[days["bank"] == bank]) for bank in panel)]
    return [
        regress("rate_bias", subject, sample["rate_gap_bp"], of_means=True)
        if len(sample)
        else not_estimated("rate_bias", subject, _NO_OVERLAP)
        for subject, sample in samples
    ]


def rate_error_drivers(days: pd.DataFrame) -> Fit:
    """The size of `rate_gap_bp`, on `lending`, `total_assets` and `domestic`."""
    model = "rate_error_drivers"
    if days.empty:
        return not_estimated(model, POOLED, _NO_OVERLAP, DRIVERS, "white")
    assets = days["total_assets"].astype(float)
    regressors = days.assign(
        log_lending=np.log(days["lending"]), log_assets=np.log(assets.where(assets > 0))
    )
    return regress(model, POOLED, days["rate_gap_bp"].abs(), regressors[list(DRIVERS)], "white")
