"""A fixture that runs CBC without its child process."""

import pytest

from duewindow.solvers.milp import run
from tests.milp.support import run_cbc_here


@pytest.fixture
def cbc_here(monkeypatch):
    monkeypatch.setattr(run, "run_cbc", run_cbc_here)
