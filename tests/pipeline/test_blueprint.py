import duckdb
import pytest

from roundlot.core.checks import CheckOutcome
from roundlot.core.errors import RoundlotError
from roundlot.core.tables import Column, Table
from roundlot.pipeline.blueprint import Blueprint, Recipe
from roundlot.pipeline.steps import check_key, mark_written
from roundlot.store.database import Warehouse
from roundlot.store.folder import Folder

READS = {"raw.a": [], "raw.b": [], "marts.of_a": ["raw.a"], "marts.last": ["marts.of_a"]}
TABLES = {name: Table(name, "", (Column("n", "INTEGER"),), key=("n",)) for name in READS}
BLUEPRINT = Blueprint(
    list(TABLES.values()),
    {name: Recipe(reads) for name, reads in READS.items()},
    {("raw.a", "agrees_with_b"): Recipe(["raw.a", "raw.b"])},
)


def write(warehouse, name, *numbers):
    warehouse.builds.unfinish([name])
    warehouse.write(TABLES[name], [(number,) for number in numbers])
    mark_written(warehouse, Blueprint([TABLES[name]], BLUEPRINT.recipes))


def check(warehouse, passed):
    outcome = CheckOutcome("raw.a", "agrees_with_b", passed, "error", "it doesn't")
    BLUEPRINT.keep_checks(warehouse, [outcome])


@pytest.fixture
def warehouse(tmp_path):
    warehouse = Warehouse(Folder(tmp_path), duckdb.connect())
    for name in READS:
        write(warehouse, name, 1)
    check(warehouse, True)
    BLUEPRINT.confirm(warehouse)
    return warehouse


def test_only_what_descends_from_other_rows_is_due(warehouse):
    write(warehouse, "raw.a", 1)
    assert (BLUEPRINT.due(warehouse), BLUEPRINT.due_checks(warehouse)) == (set(), set())
    write(warehouse, "raw.a", 2)
    assert BLUEPRINT.due(warehouse) == {"marts.of_a", "marts.last"}
    with pytest.raises(RoundlotError, match=r"inputs: marts\.of_a, raw\.a\."):
        BLUEPRINT.confirm(warehouse)


def test_a_check_is_due_when_any_table_that_it_reads_has_changed(warehouse):
    write(warehouse, "raw.b", 2)
    assert BLUEPRINT.due(warehouse) == set()
    assert BLUEPRINT.due_checks(warehouse) == {("raw.a", "agrees_with_b")}


def test_a_table_that_is_empty_without_a_value_follows_its_other_parents_only_with_one(warehouse):
    recipe = Recipe(["raw.a", "raw.b"], empty_without="raw.b.n")
    recipes = {**BLUEPRINT.recipes, "marts.of_a": recipe}
    blueprint = Blueprint(BLUEPRINT.tables, recipes)

    def catch_up():
        for name in ("marts.of_a", "marts.last"):
            mark_written(warehouse, Blueprint([TABLES[name]], recipes))

    write(warehouse, "raw.b", None)
    catch_up()
    write(warehouse, "raw.a", 2)
    assert blueprint.due(warehouse) == set()
    assert blueprint.due(warehouse, ["raw.b"]) == {"raw.b", "marts.of_a", "marts.last"}
    write(warehouse, "raw.b", 5)
    assert blueprint.due(warehouse) == {"marts.of_a", "marts.last"}
    catch_up()
    write(warehouse, "raw.a", 3)
    assert blueprint.due(warehouse) == {"marts.of_a", "marts.last"}


def test_a_dropped_table_and_one_that_a_kill_left_unfinished_are_due(warehouse):
    warehouse.connection.execute("drop table marts.last")
    assert BLUEPRINT.due(warehouse) == {"marts.last"}
    warehouse.builds.unfinish(["marts.of_a"])
    reopened = Warehouse(warehouse.folder, warehouse.connection)
    assert BLUEPRINT.due(reopened) == {"marts.of_a", "marts.last"}


def test_a_failed_check_blocks_publishing_and_is_made_again(warehouse):
    check(warehouse, False)
    with pytest.raises(RoundlotError, match="check agrees_with_b: it doesn't"):
        BLUEPRINT.confirm(warehouse)
    assert BLUEPRINT.due_checks(warehouse) == {("raw.a", "agrees_with_b")}


def test_a_repeated_key_is_named(warehouse):
    assert check_key(warehouse, TABLES["raw.a"]).passed
    write(warehouse, "raw.a", 1, 7, 7)
    outcome = check_key(warehouse, TABLES["raw.a"])
    assert (outcome.blocks, outcome.detail) == (True, "No two rows may have the same n.\n  7")
