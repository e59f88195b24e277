"""The builds that tests share. Tests only read them; to change one, copy it."""

import shutil

import pytest
from filelock import FileLock

from roundlot.core.garbage import collect_rarely
from roundlot.core.threads import one_thread_for_algebra
from roundlot.store import inbox
from tests.support.commands import put, roundlot, writable_copy
from tests.support.installing import in_a_terminal, install_from_a_wheel, run_installed
from tests.support.shared_data import shared


def pytest_configure():
    collect_rarely()
    one_thread_for_algebra()


def pytest_collection_modifyitems(items):
    """Files that start the stack go first, so that no worker is left with one at the end."""
    slow = {item.path for item in items if item.get_closest_marker("pipeline")}
    items.sort(key=lambda item: item.path not in slow)


@pytest.fixture(autouse=True, scope="session")
def _files_are_complete_at_once():
    inbox.QUIET_SECONDS = 0


@pytest.fixture(scope="session")
def build_once(tmp_path_factory, worker_id):
    """Gives a folder that `build(folder)` has filled, once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent

    def once(name, build):
        folder, done = base / name, base / f"{name}.done"
        with FileLock(base / f"{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                build(folder)
                done.touch()
        return folder

    return once


@pytest.fixture(scope="session")
def installed(build_once):
    return build_once("installed", install_from_a_wheel)


@pytest.fixture(scope="session")
def demo_run(build_once, installed):
    """`roundlot demo`, as installed from a wheel: the `place` where it ran, and its `screen`."""

    def build(folder):
        command = (installed / "site/bin/roundlot", "demo")
        shown = run_installed(installed, folder / "place", *command, run=in_a_terminal)
        put(folder, "screen", shown)

    return build_once("demo", build)


@pytest.fixture(scope="session")
def demo(demo_run):
    """The folder that it leaves."""
    return demo_run / "place/demo"


@pytest.fixture(scope="session")
def reference_market(build_once):
    """The independently simulated Norwegian market, run and published."""
    source = shared("simulated_market")
    return build_once(
        "reference", lambda folder: roundlot("run", "--dir", writable_copy(source, folder))
    )
