import duckdb
import pytest

from roundlot.audit.lineage.origins import Origin, Relation, Untraceable
from roundlot.audit.lineage.tracing import trace

TABLES = {
    f"s.{table}": Relation({name: Origin(frozenset({(table, name)})) for name in names})
    for table, names in {"t": "abc", "u": "ade"}.items()
}


@pytest.fixture(scope="module")
def traced():
    connection = duckdb.connect()
    return lambda sql: trace(connection, sql, TABLES)


def names(sources):
    return " ".join(sorted(".".join(source) for source in sources))


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("select a + b as x, x * 2 as y from s.t", {"x": "t.a t.b", "y": "t.a t.b"}),
        ("select b as a, a as y from s.t", {"a": "t.b", "y": "t.a"}),
        ("with w (p) as (select b, c from s.t) from w", {"p": "t.b", "c": "t.c"}),
        ("select * exclude (a) replace (a as b) from s.t", {"b": "t.a", "c": "t.c"}),
        ("select a, b from s.t union all select d, a from s.u", {"a": "t.a u.d", "b": "t.b u.a"}),
        (
            "select a, b from s.t union all by name select 1 as b, a from s.u",
            {"a": "t.a u.a", "b": "t.b"},
        ),
        ("select a from s.t full join s.u using (a)", {"a": "t.a u.a"}),
        ("from s.t anti join s.u on b = d", {"a": "t.a", "b": "t.b", "c": "t.c"}),
        ("select sum(a) filter (b > 0) as x from s.t", {"x": "t.a t.b"}),
        ("select lag(a) over w as x from s.t window w as (order by c)", {"x": "t.a t.c"}),
        ("select count(*) as n from s.t where b > 0 group by c", {"n": "t.b t.c"}),
        ("select (select max(d) from s.u where e = b) as x from s.t", {"x": "t.b u.d u.e"}),
        ("select l[1].q as x from (select [{p: a, q: b}] as l from s.t)", {"x": "t.b"}),
        ("select unnest([{p: a, q: b}], recursive := true) from s.t", {"p": "t.a", "q": "t.b"}),
        (
            "select list_transform([{p: a, q: b}], lambda e: e.p + c) as x from s.t",
            {"x": "t.a t.c"},
        ),
        ("select n from s.t, unnest(range(b)) as steps (n)", {"n": "t.b"}),
        (
            "with recursive r as (select a, b from s.t union all select b, a + 1 from r) from r",
            {"a": "t.a t.b", "b": "t.a t.b"},
        ),
    ],
)
def test_each_column_has_just_the_sources_of_its_values(traced, sql, expected):
    assert {name: names(o.sources) for name, o in traced(sql).columns.items()} == expected


def test_filters_and_joins_decide_rows_and_are_no_source_of_values(traced):
    found = traced("with w as (from s.t where c > 0) select b from w join s.u on w.a = u.d")
    assert names(found.conditions) == "t.a t.c u.d"
    assert found.columns["b"] == Origin(frozenset({("t", "b")}), copied=True)


@pytest.mark.parametrize(
    "sql", ["select z from s.t", "from s.v", "select columns('a') from s.t", "select from where"]
)
def test_what_cannot_be_followed_is_never_guessed(traced, sql):
    with pytest.raises(Untraceable):
        traced(sql)
