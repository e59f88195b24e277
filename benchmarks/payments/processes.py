"""Calling a function of this package in a fresh process, which also tells its peak memory."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

MAXRSS_PER_GB = 1e9 if sys.platform == "darwin" else 1e9 / 1024


def _call(module, function, arguments):
    result = getattr(import_module(f"benchmarks.payments.{module}"), function)(*arguments)
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_GB


def alone(module, function, *arguments):
    """A child inherits this process's peak memory, so nothing heavy is imported here."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_call, module, function, arguments).result()
