"""How likely each candidate is to be a true loan, fitted on the payments alone.

Three steps take turns until nothing moves: learn the market's habits from the likely candidates,
work out each candidate's odds from them, and let candidates that want the same payment compete.
The placebo corrects the odds: where it scores as well as the real payments do, they were too high.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation
from scipy.special import logit

from roundlot.matching.cores import Cores
from roundlot.matching.habits import Floats, codes, sums, totals
from roundlot.matching.odds import Odds
from roundlot.matching.placebo import Placebo
from roundlot.matching.rivalry import Rivalry

MOST_ROUNDS = 40
SETTLED = 0.001
"""A fit has converged when a round moves the probabilities by this share of their sum, or less."""
_UNDAMPED_ROUNDS, _FIRST_ROUNDS = 8, 3
_HOPELESS = -7
SUREST = 0.99995
"""A probability beyond this is written as 1, and its log-odds are not told apart."""

_WORDS = ["kind", "pattern", "shape", "lender", "borrower"]
_EVIDENCE = pa.list_(pa.struct({"feature": pa.string(), "log_odds": pa.float32()}))


@dataclass(frozen=True)
class _Fit:
    probability: Floats
    accidents: Floats
    evidence: dict[str, Floats]
    rounds: int
    last_change: float


def probabilities(
    candidates: DuckDBPyRelation, legs: DuckDBPyRelation, ticks: DuckDBPyRelation, cores: Cores
) -> pa.Table:
    """Each real candidate's `probability` and `evidence`, and the `accidents` of each placebo.

    The rows are those of `int_candidate_evidence` and `int_leg_evidence` for one period.
    """
    ordered = candidates.order("placebo, pass_number, -payments, turn").to_arrow_table()
    fit = _Fit(np.empty(0), np.empty(0), {"none": np.empty(0)}, 0, 0.0)
    if len(ordered):
        menu = [float(tick) for (tick,) in ticks.select("tick").fetchall()]
        frame = ordered.drop_columns(["period", "maturity_date"]).to_pandas(categories=_WORDS)
        cores = cores.for_rows(len(frame))
        fit = _fit_the_hopeful(frame, _legs_in_order(legs, frame, cores), menu, cores)
    # Nobody asks why a placebo scored as it did, or a learnt candidate that is far from likely.
    real = ordered["placebo"].to_numpy() == 0
    asked = real & ((fit.probability > 0.001) | ~ordered["is_learnt"].to_numpy())
    fitted = ordered.select(["turn", "period", "maturity_date", "kind"])
    for name, column in {
        "probability": pa.array(fit.probability),
        "accidents": pa.array(fit.accidents),
        "evidence": _listed(fit.evidence, asked),
        "rounds": pa.array(np.full(len(real), fit.rounds, np.int32)),
        "last_change": pa.array(np.full(len(real), round(fit.last_change, 6))),
        "converged": pa.array(np.full(len(real), fit.last_change <= SETTLED)),
    }.items():
        fitted = fitted.append_column(name, column)
    return fitted


def _legs_in_order(legs: DuckDBPyRelation, candidates: pd.DataFrame, cores: Cores) -> pd.DataFrame:
    """By `candidate` and position. They are most of a run's peak memory, so no copy is kept."""
    table = legs.select("* exclude (period) replace (second::double as second)").to_arrow_table()
    columns = dict(zip(table.column_names, table.columns, strict=True))
    del table
    owner = pd.Index(candidates["turn"]).get_indexer(pd.Index(columns.pop("turn").to_numpy()))
    order = np.argsort((owner << 32) + columns["position"].to_numpy())

    def in_order(name: str) -> tuple[str, Any]:
        column = columns.pop(name)
        if name == "role":
            return name, column.dictionary_encode().to_pandas().array.take(order)
        values = column.to_numpy().take(order)
        return name, codes(values) if name in ("payment", "pair_amount") else values

    ordered = dict(cores.run([partial(in_order, name) for name in columns]))
    pa.default_memory_pool().release_unused()
    more = {"candidate": owner[order], "amount": codes(ordered["cents"])}
    return pd.DataFrame(ordered | more, copy=False)


def _listed(evidence: dict[str, Floats], asked: np.ndarray) -> pa.Array:
    values = np.column_stack(list(evidence.values())).round(3) * asked[:, None]
    _, feature = np.nonzero(values)
    names = pa.array(list(evidence)).take(feature)
    parts = pa.StructArray.from_arrays(
        [names, pa.array(values[values != 0], pa.float32())], fields=list(_EVIDENCE.value_type)
    )
    offsets = np.concatenate([[0], np.cumsum(np.count_nonzero(values, axis=1))])
    return pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), parts)


def _fit_the_hopeful(
    candidates: pd.DataFrame, legs: pd.DataFrame, ticks: list[float], cores: Cores
) -> _Fit:
    """Most learnt candidates show in a few rounds that they have no chance, and are left out."""
    first = _fit(candidates, legs, ticks, cores, None, range(_FIRST_ROUNDS))
    own = sum(each for name, each in first.evidence.items() if name != "rivals")
    kept = ~candidates["is_learnt"].to_numpy() | (own > _HOPELESS) | (first.probability > 0.001)
    if first.last_change <= SETTLED or not kept.any():
        return first
    candidates = candidates[kept].reset_index(drop=True)
    legs = legs[kept[legs["candidate"]]]
    legs = legs.assign(candidate=(np.cumsum(kept) - 1)[legs["candidate"]])
    rounds = range(first.rounds, MOST_ROUNDS)
    fit = _fit(candidates, legs, ticks, cores, first.probability[kept], rounds)

    def of_all(values: Floats) -> Floats:
        every = np.zeros(len(kept))
        every[kept] = values
        return every

    evidence = {name: of_all(each) for name, each in fit.evidence.items()}
    return _Fit(
        of_all(fit.probability), of_all(fit.accidents), evidence, fit.rounds, fit.last_change
    )


def _fit(
    candidates: pd.DataFrame,
    legs: pd.DataFrame,
    ticks: list[float],
    cores: Cores,
    probability: Floats | None,
    allowed: range,
) -> _Fit:
    owner, payment, is_key = (legs[name].to_numpy() for name in ("candidate", "payment", "is_key"))
    real = (candidates["placebo"] == 0).to_numpy()
    group = codes(candidates["placebo"], payment[is_key])
    model, rivalry, placebo = cores.run(
        [
            lambda: Odds(candidates, legs, group, ticks, cores),
            # Real candidates come first, so their rows keep their numbers.
            lambda: Rivalry(group[real], owner[real[owner]], payment[real[owner]]),
            lambda: Placebo(candidates, legs["round_to"][is_key].to_numpy(), group),
        ]
    )

    if probability is None:
        # A search with learnt habits offers far more than it finds, so it starts from less.
        guess = np.where(candidates["is_learnt"] & (candidates["payments"] > 2), 0.05, 0.5)
        probability = real * guess / totals(group, np.ones(len(group)))
    rounds, change = allowed.start, np.inf
    while change > SETTLED and rounds < allowed.stop:
        evidence = model.evidence(probability)
        evidence["off_tick_deals"] = placebo.off_tick_deals(evidence, probability)
        log_odds = np.sum(list(evidence.values()), axis=0)
        free = np.clip(1 - totals(payment, probability[owner]), 1e-9, 1)
        log_free = sums(owner, np.log(free) * ~is_key)
        odds = np.exp(np.minimum(log_odds, 300) + log_free)
        odds[real] = rivalry.odds(log_odds[real])
        # A moved payment stands for an accident only if it, and the other legs, are in no loan.
        evidence["placebo"] = placebo.corrections(odds, np.where(real, 1, free[is_key]), log_free)
        log_odds += evidence["placebo"]
        step = rivalry.probabilities(log_odds[real]) - probability[real]
        rounds += 1
        # Two readings may take turns to win. Ever shorter steps let them settle between.
        step /= 1 + max(rounds - _UNDAMPED_ROUNDS, 0) / 2
        probability[real] += step
        change = float(np.abs(step).sum() / (probability.sum() + 1))
    bounded = np.clip(probability, 1 - SUREST, SUREST)
    beyond = (bounded != probability) & ((log_odds > 0) == (probability > 0.5))
    evidence["rivals"] = np.where(
        beyond & (np.abs(log_odds) > logit(SUREST)), 0, logit(bounded) - log_odds
    )
    return _Fit(probability, placebo.accidents, evidence, rounds, change)
