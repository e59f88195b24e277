"""A step that is cancelled while dbt runs beside it."""

from contextlib import nullcontext
from threading import Event
from types import SimpleNamespace

import pytest

from roundlot.pipeline.dbt import invocation


def test_an_abandoned_invocation_has_ended_before_the_database_is_closed(monkeypatch):
    stop, ended = Event(), Event()

    def invoke(warehouse, project, arguments, callbacks, chosen):
        data = SimpleNamespace(
            node_info=SimpleNamespace(unique_id="first"),
            run_result=SimpleNamespace(status="success", execution_time=1.0),
        )
        callbacks[0](SimpleNamespace(info=SimpleNamespace(name="NodeFinished"), data=data))
        if stop.wait(30):
            ended.set()

    monkeypatch.setattr(invocation, "invoke", invoke)
    monkeypatch.setattr(invocation.Invocation, "_stop", lambda _: stop.set())
    warehouse = SimpleNamespace(connection=nullcontext(), for_another_thread=lambda: warehouse)
    with pytest.raises(InterruptedError), invocation.stopping_dbt():
        models = invocation.Invocation(warehouse, None, [], 2).finished_models()
        assert next(models) == ("first", 1.0)
        raise InterruptedError
    assert ended.is_set()
