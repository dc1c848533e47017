"""JSON, .dat and Cicirello's format, and the options that come with any file."""

import json

import pytest

from duewindow.model import InvalidInput, Limits, TooLarge
from duewindow.reading import decode_json, read
from tests.reading.sheets import CLEAN, JOBS, faults, instance, reading, warnings

DAT = "2\n1\t 12\t 30\t 40\t 2\t 5\n02 20 -25 35 1 8\n0 7\n9 0\n"
CICIRELLO = """Problem Instance: 1
Problem Size: 2
Begin Generator Parameters
Tau: 0.3
End Generator Parameters
Begin Problem Specification
Process Times:
10
20
Weights:
3
0
Duedates:
15
25
Setup Times:
-1\t0\t4
-1\t1\t5
0\t1\t6
1\t0\t7
End Problem Specification
"""
JSON = json.dumps({"jobs": CLEAN}, ensure_ascii=False, indent=1)


def test_dat_keeps_ids_as_text_and_rows_as_the_previous_job():
    read_back = instance(DAT, file="a.dat")
    assert [list(job.values()) for job in read_back["jobs"]] == [
        ["1", 12, 30, 40, 2, 5],
        ["02", 20, -25, 35, 1, 8],
    ]
    assert read_back["setup_times"] == [[0, 7], [9, 0]]


def test_cicirello_has_initial_setups_and_free_earliness():
    assert instance(CICIRELLO, file="a.instance") == {
        "jobs": [
            {"id": "0", "processing_time": 10, "due_date": 15, "earliness_cost": 0, "tardiness_cost": 3},
            {"id": "1", "processing_time": 20, "due_date": 25, "earliness_cost": 0, "tardiness_cost": 0},
        ],
        "setup_times": [[0, 6], [7, 0]],
        "initial_setup_times": [4, 5],
    }


@pytest.mark.parametrize("text", [DAT, CICIRELLO, JSON, JOBS], ids=["dat", "cicirello", "json", "csv"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_encoding_and_line_end_under_any_name(text, encoding, line_end):
    saved = f"\n{text}\n\n".replace("\n", line_end).encode(encoding)
    assert instance(saved, file="upload") == instance(text, file="upload")


@pytest.mark.parametrize(
    ("word", "code_page"),
    [("Vergalhão nº 2 ø10", "cp1252"), ("Träger groß", "cp1252"), ("Арматура рифлёная", "cp1251")],
)
def test_a_code_page_is_read_with_a_warning(word, code_page):
    saved = JOBS.replace("Aço", word).encode(code_page)
    assert instance(saved)["jobs"][2]["id"] == word
    assert code_page in warnings(saved) and "the option encoding" in warnings(saved)


def test_a_named_code_page_needs_no_warning():
    saved = JOBS.replace("Aço", "Pręt").encode("cp1250")
    assert instance(saved, encoding="cp1250")["jobs"][2]["id"] == "Pręt"
    assert not warnings(saved, encoding="cp1250")


def test_dat_lines_may_break_anywhere():
    assert instance(" ".join(DAT.split()), file="a.dat") == instance(DAT, file="a.dat")


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("a.dat", DAT.replace("9 0\n", ""), "expected 17 numbers"),
        ("a.dat", DAT.replace("0 7\n9 0", "0 7 9\n0"), "line 4: expected 2 numbers, found 3"),
        ("a.dat", DAT.replace("35", "3S"), 'line 3: "3S" is not a number'),
        ("a.dat", DAT.replace("9 0", "-9 0"), "line 5, number 1"),
        ("a.dat", DAT.replace("40", "20"), "line 2"),
        ("a.dat", "two\n", "starts with the number of jobs"),
        ("a.dat", "0\n", "at least one job"),
        ("a.instance", CICIRELLO.replace("1\t0\t7\n", ""), "from 1 to 0 is missing"),
        ("a.instance", CICIRELLO.replace("1\t0\t7", "1\t2\t7"), "line 20"),
        ("a.instance", CICIRELLO.replace("25\n", ""), "'Duedates:' has 1 numbers for 2 jobs"),
        ("a.json", JSON[:-3], "broken JSON at line"),
        ("a.json", "[1]", "expected a JSON object"),
        ("a.json", '{"instance": 3}', "instance"),
        ("a.csv", " \n", "empty"),
        ("a.exe", b"MZ\x90\0\3\0\0\0", "neither text nor a workbook"),
    ],
)
def test_a_fault_says_where_it_is(file, content, words):
    assert words in faults(content, file=file)[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"a": 1,\n}', "line 2, column 1"),
        (b'{"id": "x", "a": 1, "a": 2}', '"a" stands twice in the object with id "x"'),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 5000, "thousands of digits"),
        (b'"\\ud800"', "surrogate"),
        (b'"\xe7"', "not UTF-8"),
        (b"", "line 1"),
    ],
    ids=range(7),
)
def test_broken_json_is_invalid_input(content, words):
    with pytest.raises(InvalidInput, match=words):
        decode_json(content)


@pytest.mark.parametrize(
    "content",
    ["2001\n1 1 1 1 1 1\n", JOBS + "".join(f"x{n},1,1,1,1,1\n" for n in range(5000))],
    ids=["dat", "csv"],
)
def test_too_many_jobs_are_refused_before_they_are_read(content):
    with pytest.raises(TooLarge, match="limit of 2,000"):
        reading(content, file="upload")


def test_fields_override_the_request_in_a_file():
    content = json.dumps({"instance": {"jobs": CLEAN}, "seed": 4, "time_limit": 9})
    fields = {
        "time_limit": "2.5",
        "formulation": "bg",
        "tighten": "False",
        "initial_sequence": "7, 007",
        "seed": "",
    }
    request = reading(content, **fields).request
    assert (request.seed, request.time_limit, request.formulation, request.tighten) == (4, 2.5, "BG", False)
    assert list(request.initial_sequence) == ["7", "007"]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("timezone", "UTC", "did you mean time_zone"),
        ("time_zone", "../etc", "such as Europe/Lisbon"),
        ("time_zone", "America", "such as Europe/Lisbon"),
        ("encoding", "hex", "such as utf-8"),
        ("decimal", "dot", "'point' or 'comma'"),
        ("time_limit", "soon", "must be a number"),
        ("time_limit", "nan", "finite"),
        ("origin", "Monday", "is not a date"),
    ],
)
def test_a_bad_option_is_refused(field, value, words):
    assert words in faults(JOBS, **{field: value})[0]


def test_options_give_any_format_a_clock():
    dated = instance(
        DAT, file="a.dat", origin="2026-07-01 06:00", time_zone="Europe/Lisbon", time_unit="Hours"
    )
    assert (dated["origin"], dated["time_unit"]) == ("2026-07-01T06:00:00+01:00", "hour")


def test_setups_beside_a_file_that_has_its_own_are_refused():
    assert "holds its own setups" in faults(DAT, "from,to,time\n", file="a.dat")[0]


def test_read_takes_paths_and_options_and_warns(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_bytes(JOBS.replace("12", "1.200").replace(",", ";").replace("20.5", "20").encode("cp1252"))
    with pytest.warns(UserWarning, match="cp1252"):
        assert read(path, decimal="comma").jobs[0].processing_time == 1200
    with pytest.raises(TooLarge):
        read(path, limits=Limits(max_body_bytes=10))
    with pytest.raises(TypeError, match="time_limit"):
        read(path, time_limit=3)


def test_a_stray_byte_does_not_garble_the_rest_of_utf8():
    saved = JOBS.encode() + "Pé,1,1,1,1,1\n".encode("cp1252")
    assert [job["id"] for job in instance(saved)["jobs"][2:]] == ["Aço", "Pé"]
    assert "line 5" in warnings(saved)
