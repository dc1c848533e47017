"""A damaged, foreign or unwritable cache costs a compilation and a sentence, never an answer."""

import os
import resource
import shutil

import numba
import pytest

from duewindow.solvers import kernel_cache
from duewindow.solvers.kernel_cache import cache_directory, is_compiled, mark_compiled
from duewindow.solvers.kernels import kernel
from duewindow.solving import warm_up
from tests.cli.running import PAIR, Terminal
from tests.service.samples import TINY, TINY_OPTIMUM


def double(number):
    return 2 * number


def start():
    """Does what a new process does, with one tiny kernel. Returns whether that had to be compiled."""
    cache_directory.cache_clear()
    doubled = kernel(double)
    assert doubled(21) == 42
    mark_compiled()
    return bool(doubled.stats.cache_misses)


@pytest.fixture
def tiny_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    real_files = set(kernel_cache.files_in_use)
    kernel_cache.files_in_use.clear()
    assert start()
    yield cache_directory()
    kernel_cache.files_in_use.clear()
    kernel_cache.files_in_use.update(real_files)
    cache_directory.cache_clear()


@pytest.fixture
def damaged_cache(tmp_path, monkeypatch):
    """A copy of the real cache, in which the smallest kernel has an empty file."""
    warm_up()
    copy = shutil.copytree(cache_directory(), tmp_path / "duewindow" / cache_directory().name)
    listed = kernel_cache.read_intact(copy / "complete").decode().split()
    min((copy / name for name in listed), key=os.path.getsize).write_bytes(b"")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def with_full_disk(action):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        return action()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


DAMAGES = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[:-100],
    "zeros in the machine code": lambda content: content[:300] + bytes(400) + content[700:],
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_kernel_is_compiled_again_once(tiny_cache, caplog, damage):
    (file,) = tiny_cache.glob("*.nbc")
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert not is_compiled()
    assert start()
    assert (is_compiled(), start()) == (True, False)
    assert caplog.text.count("has damaged files") == 1


@pytest.mark.parametrize("pattern", ["*.nbc", "complete"])
def test_a_cache_that_lacks_a_file_is_not_taken_for_complete(tiny_cache, pattern):
    next(tiny_cache.glob(pattern)).unlink()
    assert not is_compiled()
    start()
    assert is_compiled()


def test_a_full_disk_still_serves_its_kernels_and_says_that_it_takes_no_more(tiny_cache, caplog):
    assert (with_full_disk(start), caplog.text) == (False, "")
    shutil.rmtree(tiny_cache)
    assert with_full_disk(start)
    assert "cannot be written (File too large)" in caplog.text
    assert (is_compiled(), list(tiny_cache.iterdir())) == (False, [])


def test_a_folder_that_cannot_be_made_is_named(tiny_cache, caplog, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", f"{os.devnull}/cache")
    assert (start(), is_compiled()) == (True, False)
    assert f"{os.devnull}/cache" in caplog.text


@pytest.mark.parametrize(("setting", "value"), [("CPU_NAME", "another"), ("CPU_FEATURES", "+another")])
def test_another_processor_does_not_take_the_cache_for_its_own(tiny_cache, monkeypatch, setting, value):
    assert is_compiled()
    monkeypatch.setattr(numba.config, setting, value)
    cache_directory.cache_clear()
    assert not is_compiled()


def test_the_command_says_why_it_compiles_again(damaged_cache, tmp_path):
    with Terminal(tmp_path, "solve", *PAIR) as shell:
        assert shell.exit_code() == 0
    assert b"damaged" in shell.shown


@pytest.mark.long
def test_a_worker_says_why_it_compiles_again(damaged_cache, start_service):
    service = start_service()
    assert service.ended(service.submit(TINY))["result"]["objective"] == TINY_OPTIMUM
    assert "has damaged files" in service.log
    assert "restarting" not in service.log
