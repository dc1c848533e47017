"""The embedded store's file after a power cut, on copies of a stored sample."""

import json
import shutil
from pathlib import Path

import pytest

from duewindow_app.processes.append_only_file import DamagedStore, repair_tail

SAMPLE = Path(__file__).parent / "stored" / "format-1"
HALF_A_TRANSACTION = (
    b"*1\r\n$5\r\nMULTI\r\n*2\r\n$3\r\nDEL\r\n$1\r\na\r\n*3\r\n$3\r\nSET\r\n$1\r\nb\r\n$9\r\nhal"
)


@pytest.fixture
def file(tmp_path):
    shutil.copytree(SAMPLE / "valkey", tmp_path / "valkey")
    return next(tmp_path.glob("valkey/appendonlydir/*.incr.aof"))


def copies(file):
    return [copy.read_bytes() for copy in file.parents[1].glob("damaged/*")]


def test_the_service_starts_on_zeros_at_the_end_and_says_what_it_did(file, tmp_path, start_service):
    file.write_bytes(damaged := file.read_bytes() + bytes(4096))
    service = start_service(data_dir=tmp_path, workers=0, api_keys="mill:key", keep_days=1e5)
    stored = json.loads((SAMPLE / "answers.json").read_text())
    assert len(service.client.get("/v1/solves").json()["items"]) == len(stored)
    assert "The last 4096 bytes" in service.log
    assert copies(file) == [damaged]


def test_the_service_refuses_damage_in_the_middle(file, tmp_path, start_command):
    """Valkey itself would take this length for a torn end, and drop every later write."""
    file.write_bytes(damaged := file.read_bytes().replace(b"$4\r\nHSET", b"$9999\r\nHSET", 1))
    refused = start_command("serve", port=0, data_dir=tmp_path)
    assert refused.process.wait(60) == 2
    assert "nothing was changed" in refused.log
    assert file.read_bytes() == damaged


@pytest.mark.parametrize(
    "tail",
    [
        HALF_A_TRANSACTION,
        HALF_A_TRANSACTION + bytes(500),
        HALF_A_TRANSACTION.partition(b"*3")[0],
        b"*3\r\n$3\r\nSET\r\n$1\r\nb\r\n$4\r\nha" + bytes(4),
        b"\xffwhat the disk held before",
    ],
    ids=["torn", "torn before zeros", "no EXEC", "zeros in a value", "noise"],
)
def test_a_torn_tail_is_cut_back_to_the_last_whole_write(file, tail):
    whole = file.read_bytes()
    file.write_bytes(whole + tail)
    repair_tail(file.parents[1])
    assert (file.read_bytes(), copies(file)) == (whole, [whole + tail])


@pytest.mark.parametrize("start", [0, 1500, -100])
def test_zeros_with_writes_after_them_are_left_alone(file, start):
    whole = file.read_bytes()
    file.write_bytes(damaged := whole[:start] + bytes(60) + whole[start + 60 :])
    with pytest.raises(DamagedStore, match="more writes follow"):
        repair_tail(file.parents[1])
    assert (file.read_bytes(), copies(file)) == (damaged, [])


def test_the_end_of_a_file_is_the_middle_where_a_later_file_has_writes(file):
    shutil.copy(file, file.with_name("appendonly.aof.3.incr.aof"))
    with file.with_name("appendonly.aof.manifest").open("a") as manifest:
        manifest.write("file appendonly.aof.3.incr.aof seq 3 type i\n")
    file.write_bytes(file.read_bytes() + bytes(10))
    with pytest.raises(DamagedStore, match="more writes follow"):
        repair_tail(file.parents[1])


def test_a_whole_file_is_left_alone(file, caplog):
    whole = file.read_bytes()
    repair_tail(file.parents[1])
    assert (file.read_bytes(), copies(file), caplog.text) == (whole, [], "")
