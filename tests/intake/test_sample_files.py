"""The files of tests/inputs through the command line, read as small files and as large ones."""

import json

import pytest

from tests.intake.study import treat_as_large
from tests.support import TESTS, assert_agrees, stratify

CASES = json.loads((TESTS / "inputs" / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("engine", ["memory", "streamed"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, engine, capsys, monkeypatch):
    monkeypatch.chdir(TESTS / "inputs")
    if engine == "streamed":
        treat_as_large(monkeypatch)
    code, out, err = stratify(capsys, *case["args"], "--json")
    if "error" in case:
        assert code == 2
        assert all(word.casefold() in err.casefold() for word in case["error"]), err
        return
    assert code == 0, err
    result = json.loads(out)
    assert_agrees(case.get("expected", {}), result)
    assert {each["code"] for each in result["findings"]} >= set(case.get("findings", []))
    if "tables" in case:
        assert sorted([stratum[cell] for cell in "abcd"] for stratum in result["strata"]) == sorted(case["tables"])
