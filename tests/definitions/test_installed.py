"""The package as users install it. The demo that all tests share is run from that installation."""

import sys

import pytest

from roundlot.core.project import code_fingerprint
from tests.support.commands import query
from tests.support.installing import install, run_installed

pytestmark = pytest.mark.pipeline


def package_files(site):
    return {
        path.relative_to(site): path.read_bytes()
        for path in (site / "roundlot").rglob("*")
        if path.is_file() and path.suffix != ".pyc" and not path.match("__pycache__/*.zip")
    }


def test_the_wheel_installs_one_name_and_its_own_dbt_project(installed, tmp_path):
    site = installed / "site"
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"roundlot", "bin"}
    where = "import roundlot.core.project as project; print(project.DBT_PROJECT)"
    assert str(site) in run_installed(installed, tmp_path, sys.executable, "-c", where)


def test_a_git_url_installs_the_same_and_the_demo_has_not_touched_it(installed, demo, tmp_path):
    from_git = install(f"git+{(installed / 'repository').as_uri()}", tmp_path)
    assert package_files(from_git) == package_files(installed / "site")


def test_the_installed_demo_ran_the_checkouts_code_and_wrote_to_its_folder_alone(demo):
    assert query(demo, "select code from audit.runs") == [(code_fingerprint(),)]
    assert {path.name for path in demo.parent.iterdir()} == {"demo", "home", "tmp"}
    assert [path for path in (demo.parent / "home").rglob("*") if path.is_file()] == []
    assert list((demo.parent / "tmp").iterdir()) == []
