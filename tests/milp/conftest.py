"""A fixture that runs CBC without its child process."""

import pytest

from duewindow.solvers.milp import cbc_solve
from tests.milp.support import run_cbc_here


@pytest.fixture
def cbc_here(monkeypatch):
    monkeypatch.setattr(cbc_solve, "run_cbc", run_cbc_here)
