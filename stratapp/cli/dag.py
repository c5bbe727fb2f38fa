"""`stratify dag`."""

import json
from argparse import Namespace
from dataclasses import asdict, replace

from stratapp.cli.files import read_text
from stratcore import InputError
from stratcore.causal.backdoor import Question
from stratcore.causal.diagram import parse_diagram
from stratcore.causal.roles import roles


def run(given: Namespace) -> None:
    diagram = parse_diagram(read_text(given.file))

    def variables(names: list[str]) -> list[str]:
        return [
            diagram.find(part.strip())
            for name in names
            for part in ([name] if diagram.match(name) else name.split(","))
        ]

    diagram = replace(diagram, unmeasured=(*diagram.unmeasured, *variables(given.unmeasured)))
    exposure, outcome = given.exposure or diagram.exposure, given.outcome or diagram.outcome
    if not exposure or not outcome:
        raise InputError("The diagram does not mark its exposure and outcome. Name them.", "--exposure X --outcome Y")
    question = Question(diagram, exposure, outcome)
    verdict, minimal, found = question.check(variables(given.adjust)), question.minimal_sets(), roles(question)
    if given.json:
        sets = {"minimal_sets": minimal.sets, "minimal_sets_complete": minimal.complete}
        rest = {"roles": list(map(asdict, found)), "cautions": question.cautions()}
        print(json.dumps({"valid": verdict.valid, "reason": verdict.text, **sets, **rest}))
        return
    for caution in question.cautions():
        print(caution, end="\n\n")
    print(f"{verdict.label}. {verdict.text}\n\n{minimal.text}")
    for names in filter(None, minimal.sets):
        print("  " + ", ".join(names))
    print("\n" + "\n".join(f"{each.variable}: {each.role}. {each.advice}" for each in found))
