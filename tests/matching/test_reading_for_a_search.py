"""The rolled search leaves small payments unread, but none that it could use."""

from itertools import product

import duckdb
import numpy as np
import pyarrow as pa

from roundlot.matching.learnt.conventions import Conventions
from roundlot.matching.learnt.reading import _may_be_interest


def test_every_amount_that_may_hold_interest_is_read_and_most_others_are_not():
    cents = np.random.default_rng(1).integers(1, 10**9, 20_000)
    connection = duckdb.connect().register("paid", pa.table({"cents": cents}))
    shares = []
    for lot, ticks, whole_units, tolerance in product(
        (10**7, 10**8, 25 * 10**8), ((0.01,), (0.005, 0.03125)), (False, True), (1.0, 5.0)
    ):
        rules = Conventions(lot, lot, ticks, (360, 365), whole_units, tolerance)
        read = connection.sql(f"select {_may_be_interest([rules])} from paid").df().squeeze()
        assert read[rules.may_hold_interest(cents)].all(), rules
        shares.append(read.mean())
    assert min(shares) < 0.05
