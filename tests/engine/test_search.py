"""The search on orders long enough to be taken a window at a time."""

import numpy as np
import pytest

from benchmarks.month import month
from duewindow import generate
from duewindow.solvers.problem import compile_problem
from duewindow.solvers.search.local_search_driver import Walker, back_to_back
from duewindow.solvers.search.penalised import build_landscape
from duewindow.solvers.search.starts import blend, completed, due_date_order, respect_precedence
from duewindow.solvers.search.windows import sweep_windows

NEVER_INTERRUPTED = np.zeros(1, np.bool_)


@pytest.mark.parametrize("instance", [generate(150, seed=1), month(0)], ids=["recipe", "month"])
def test_windows_improve_an_order_and_keep_its_precedence(instance):
    problem = compile_problem(instance.scaled)
    walker = Walker(build_landscape(problem), 0, NEVER_INTERRUPTED)
    start = respect_precedence(problem, due_date_order(problem))
    walker.place(start, back_to_back(walker.landscape, start))
    before = walker.cost
    list(sweep_windows(walker, np.random.default_rng(0), NEVER_INTERRUPTED))
    assert walker.cost < before
    assert sorted(walker.sequence) == list(range(problem.size))
    assert not problem.too_late(walker.sequence).any()


def test_a_path_is_completed_where_the_model_has_the_missing_jobs():
    assert completed(np.array([0, 2, 0, 4, 3]), np.arange(5)).tolist() == [0, 1, 2, 4, 3]


def test_a_blend_has_every_job_once():
    random = np.random.default_rng(0)
    for size in range(1, 30):
        assert sorted(blend(random.permutation(size), random.permutation(size), random)) == list(range(size))
