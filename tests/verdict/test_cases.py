"""The command on the cases that R wrote: verdicts, score limits, Zelen's test and standardised rates."""

import json

import pytest

from tests.support import TESTS, assert_agrees, reference, stratify

CASES = [
    pytest.param(folder, case, id=case["name"])
    for folder in ("verdicts", "more_methods/score", "more_methods/zelen", "more_methods/standardised")
    for case in reference(f"{folder}/cases.json")
]


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_case(folder, case, capsys, monkeypatch):
    monkeypatch.chdir(TESTS / "reference" / folder)
    code, output, errors = stratify(capsys, *case["args"], "--json")
    assert code == 0, errors
    found = json.loads(output)
    assert_agrees(case.get("expected", {}), found)
    codes = {finding["code"] for finding in found["findings"]}
    assert codes >= set(case.get("findings", []))
    assert not codes & set(case.get("no_findings", []))
