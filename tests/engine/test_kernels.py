"""Compiling happens once, before any solve's clock starts."""

import subprocess
import sys

from duewindow.solving import warm_up

COUNT_COMPILED = """
import gc
from numba.core.dispatcher import Dispatcher
from benchmarks.month import month
from duewindow import generate, solve
from duewindow.solving import warm_up
from tests.cases import CASES

def compiled():
    return sum(len(thing.signatures) for thing in gc.get_objects() if isinstance(thing, Dispatcher))

warm_up()
before = compiled()
for case in CASES:
    solve(case["instance"])
for instance in (generate(40), generate(500), month(0)):
    solve(instance, time_limit=1)
solve(generate(10), formulation="IT")
print(compiled() - before)
"""


def test_the_rehearsal_leaves_no_kernel_for_a_solve_to_compile():
    warm_up()
    assert subprocess.check_output([sys.executable, "-c", COUNT_COMPILED], text=True).strip() == "0"
