"""What a matcher must reach on a market with habits, and the lines that say whether it did.

Confidence is the mean over the payments of all matches. It must also hold for each pattern with
over 200 matches.
"""

import textwrap
from typing import NamedTuple

PRECISION, RECALL, HABIT_RECALL, RECALL_ALONE = 0.97, 0.93, 0.75, 0.85
RATE_ERROR_BP = 2
CONFIDENCE_GAP, MANY_MATCHES = 0.02, 200
DAYS_TO_FLAG, OTHERS_FLAGGED = 5, 0.02
LOANS_PER_PAYMENT = 1e-4
"""What counts as next to none, in a market without loans."""


class Figure(NamedTuple):
    topic: str
    text: str
    met: bool


def judge(scores, payments_alone=False):
    """Every figure. With payments alone, recall is the only one that has a target."""
    if not scores.deals:
        text = f"{scores.believed_loans} among {scores.payments:,} payments"
        return [Figure("loans", text, scores.believed_loans <= LOANS_PER_PAYMENT * scores.payments)]
    recall = _share("deals", "recall", scores.recall, RECALL_ALONE if payments_alone else RECALL)
    others = [
        _share("deals", "precision", scores.precision, PRECISION),
        _share("exposures", "recall", scores.exposure_recall, RECALL),
        _share("exposures", "precision", scores.exposure_precision, PRECISION),
        _rate_error(scores),
        *(
            _share("habits", f"{row.Index} ({row.deals})", row.recall, HABIT_RECALL)
            for row in scores.habits.itertuples()
        ),
        *map(_calibration, scores.calibration.itertuples()),
    ]
    return [recall, *(each._replace(met=each.met or payments_alone) for each in others)]


def judge_flags(scores):
    if not scores.has_trouble:
        return []
    day = scores.days_to_flag
    text = f"on its day {day} of borrowing" if day else "never"
    figures = [Figure("flags", f"the bank in trouble {text}", bool(day) and day <= DAYS_TO_FLAG)]
    for name, share in {
        "of other banks' days": scores.share_others_flagged or 0,
        "since its trouble began": scores.share_others_flagged_since or 0,
    }.items():
        figures.append(Figure("flags", f"{share:.1%} {name}", share < OTHERS_FLAGGED))
    return figures


def lines(figures):
    """One paragraph a topic."""
    for topic in dict.fromkeys(figure.topic for figure in figures):
        texts = [
            (each.text + " MISSED" * (not each.met)).replace(" ", "\N{NO-BREAK SPACE}")
            for each in figures
            if each.topic == topic
        ]
        indents = {"initial_indent": f"  {topic:<12}", "subsequent_indent": " " * 14}
        yield textwrap.fill(", ".join(texts), 120, **indents).replace("\N{NO-BREAK SPACE}", " ")


def _share(topic, name, share, least):
    if share is None:
        return Figure(topic, f"{name} none", False)
    return Figure(topic, f"{name} {share:.1%}", share >= least)


def _rate_error(scores):
    if scores.rate_error_bp is None:
        return Figure("daily rate", "not measured", False)
    text = f"off by {scores.rate_error_bp:.2f} bp, none on {scores.nights_without_rate} nights"
    return Figure("daily rate", text, scores.rate_error_bp <= RATE_ERROR_BP)


def _calibration(row):
    text = f"{row.Index} ({row.matches}) {row.mean_confidence:.1%} for {row.precision:.1%} right"
    is_judged = row.Index == "all" or row.matches > MANY_MATCHES
    near = abs(row.mean_confidence - row.precision) <= CONFIDENCE_GAP
    return Figure("confidence", text, near or not is_judged)
