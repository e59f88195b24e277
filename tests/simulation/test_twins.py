from benchmarks.accuracy.twins import Truth

# Deal 1 is a plain loan, and `early` is a twin of its start. Deal 2 went out in two tranches, and
# the published rule gave its repayment to the unrelated `whole`. Deal 3 has no twins.
TWINS = {name: name for name in ("back", "a", "b", "whole", "both", "out", "in")}
TWINS |= {"early": "fifty", "late": "fifty"}
DEALS = {1: ["late", "back"], 2: ["a", "b", "both"], 3: ["out", "in"]}
TRUTH = Truth([(deal, leg, "A>B", True) for deal in DEALS for leg in DEALS[deal]], TWINS)
OVERNIGHT = [
    (payment, "A>B", back)
    for start, back in (("early", "back"), ("whole", "both"))
    for payment in (start, back)
]


def test_a_twin_is_a_miss_unless_twins_count_as_one():
    claims = {payment: direction for payment, direction, _ in OVERNIGHT}
    assert TRUTH.strict(claims) == (2 / 4, 0)
    assert TRUTH.as_one(claims) == (3 / 4, 1 / 3)


def test_no_oracle_wins_back_what_the_published_rule_took():
    assert TRUTH.oracle(OVERNIGHT, knows_twins=True) == (4 / 6, 1 / 3)
