"""The README and the library's page do what they say, and no link in the manual is broken."""

import json
import os
import re
import subprocess

import pytest

from tests.manual import ADDRESS, ROOT, blocks, run_page, text

PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/tutorials/*.md")), ids=lambda page: page.stem)
def test_a_tutorial_runs_and_prints_what_it_shows(page, tmp_path, request):
    """Its `text` blocks show output. The planner's tutorial is followed in a browser instead."""
    url = (
        request.getfixturevalue("service").url
        if ADDRESS in text(page) and blocks(page, "(?:sh|python)")
        else ADDRESS
    )
    printed = run_page(page, tmp_path, url)
    assert [shown for shown in blocks(page, "text") if shown not in printed] == []


def test_the_readmes_call_gets_the_optimum_that_each_formulation_proves(service):
    script = blocks("README.md", "sh")[1].replace("http://127.0.0.1:8000", service.url)
    answer = subprocess.check_output(
        ["sh", "-ec", script], cwd=ROOT, env=os.environ | {"no_proxy": "127.0.0.1"}
    )
    best = json.loads(answer)["result"]
    assert (best["status"], len(best["schedule"])) == ("optimal", 12)

    request = json.loads((ROOT / "examples" / "twelve-jobs.json").read_text())
    for formulation in ("G", "BG", "IT"):
        accepted = service.client.post("/v1/solves", json=request | {"formulation": formulation})
        result = service.ended(accepted.json()["id"])["result"]
        assert (result["status"], result["objective"]) == ("optimal", best["objective"])
        assert result["solver"]["cbc_status"] == "OPTIMAL"


@pytest.mark.parametrize("example", blocks("docs/library.md", "python"), ids=["solving", "stopping"])
def test_the_librarys_examples(example, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(example, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
