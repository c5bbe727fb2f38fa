"""The backdoor criterion, against listing every path."""

import json
import random
from itertools import combinations

import networkx as nx
import pytest

from stratcore import InputError, Tables, analyze
from stratcore.causal.backdoor import MOST_SETS, Question
from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.causal.roles import roles
from stratcore.wording.answer import answer
from tests.support import DRUG, codes, stratify

M_BIAS = "a -> x\na -> m\nb -> m\nb -> y\nx -> y"


def is_open(graph, path, held):
    for before, node, after in zip(path, path[1:], path[2:], strict=False):
        collider = graph.has_edge(before, node) and graph.has_edge(after, node)
        if not held & (nx.descendants(graph, node) | {node}) if collider else node in held:
            return False
    return True


@pytest.mark.parametrize("seed", range(150))
def test_checks_and_minimal_sets_agree_with_brute_force(seed):
    draw = random.Random(seed)
    names = draw.sample("abcdefg", draw.randint(3, 7))
    arrows = tuple(pair for pair in combinations(names, 2) if draw.random() < 0.45)
    x, y = sorted(draw.sample(names, 2), key=names.index, reverse=seed % 10 == 0)
    others = sorted(set(names) - {x, y})
    hidden = tuple(name for name in others if draw.random() < 0.15)
    graph = nx.DiGraph(arrows)
    graph.add_nodes_from(names)
    paths = [path for path in nx.all_simple_paths(graph.to_undirected(), x, y) if graph.has_edge(path[1], x)]
    question, valid = Question(Diagram(tuple(names), arrows, hidden), x, y), []
    for held in (set(each) for size in range(len(others) + 1) for each in combinations(others, size)):
        open_paths = [path for path in paths if is_open(graph, path, held)]
        allowed = not held & {*hidden, *nx.descendants(graph, x)}
        assert question.check(held).valid == (allowed and not open_paths)
        if allowed and open_paths:
            assert question.open_path(held) in open_paths
        valid += [held] * (allowed and not open_paths)
    minimal = [tuple(sorted(held)) for held in valid if not any(other < held for other in valid)]
    assert list(question.minimal_sets().sets) == minimal
    assert len(roles(question)) == len(names)


def test_m_bias():
    question = Question(parse_diagram(M_BIAS), "x", "y")
    assert "nothing to adjust for" in question.minimal_sets().text
    assert "x ← a → m ← b → y. It is opened by holding fixed the collider “m”" in question.check(["m"]).text
    assert question.check(["m", "a"]).valid


def test_no_set_will_do():
    assert "No set" in Question(parse_diagram("x <-> y\nx -> y"), "x", "y").minimal_sets().text


def test_roles():
    text = "c -> x\nc -> y\nx -> m -> y\ni -> x\np -> y\nx -> k\ny -> k\nk -> dk\nm -> dm\nx -> dx\ncc -> c"
    assert {each.variable: each.role for each in roles(Question(parse_diagram(text), "x", "y"))} == {
        "x": "exposure", "y": "outcome", "c": "confounder", "m": "mediator", "i": "instrument", "k": "collider",
        "p": "precision variable", "dk": "descendant of a collider", "dm": "descendant of a mediator",
        "dx": "descendant of the exposure", "cc": "cause of a confounder",
    }  # fmt: skip


def test_the_cap_on_sets_is_stated():
    # Either variable closes each of 14 paths, so there are 2^14 minimal sets.
    text = "\n".join(f"a{i} -> x\na{i} -> b{i} -> y" for i in range(14))
    found = Question(parse_diagram(text), "x", "y").minimal_sets()
    assert (len(found.sets), found.complete) == (MOST_SETS, False)
    assert "stops at 2,000" in found.text


def test_dagitty_text():
    found = parse_diagram(
        'dag {\nbb="0,0,1,1"\n"Birth weight" [outcome,pos="1,2"]\nE [exposure]\nU [latent]\nU -> {E "Birth weight"}\n}'
    )
    assert found == Diagram(
        ("Birth weight", "E", "U"), (("U", "E"), ("U", "Birth weight")), ("U",), "E", "Birth weight"
    )


@pytest.mark.parametrize(
    "text",
    [
        "age + sex -> x",
        "1. age -> x\n2) sex -> x",
        "- age -> x\n- sex -> x",
        "library(dagitty)\ng <- dagitty('dag { age -> x; sex -> x }')\nplot(g)",
        'g = dagitty::dagitty("dag {\nage [pos=\\"1,2\\"]\n{age sex} -> x\n}")',
    ],
)
def test_other_ways_to_write_arrows(text):
    found = parse_diagram(text)
    assert (set(found.variables), found.arrows) == ({"age", "sex", "x"}, (("age", "x"), ("sex", "x")))


def test_cautions():
    missing, marked = Question(parse_diagram("dag { z [adjusted]; z -> {x y} }"), "x", "y").cautions()
    assert "No arrows lead from “x” to “y”" in missing
    assert "“z” is not used" in marked
    assert not Question(parse_diagram(M_BIAS), "x", "y").cautions()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a -> b\nb -> c\nc -> a", "cycle: b -> c -> a -> b"),
        ("a => b", "Line 1"),
        ("a ~ b", "Line 1"),
        ("", "empty"),
        ("dag { s [selected]; a -> s }", "selection bias"),
        ("u -> a\nu [unmeasurd]", "unknown mark"),
        ("u -> a [unmeasured]", "line of its own"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        parse_diagram(text)


def test_an_invalid_set_raises_a_finding_and_changes_the_answer():
    result = analyze(Tables.from_counts(DRUG, exposure="x", outcome="y", by="m"), diagram=M_BIAS)
    assert "invalid_adjustment" in codes(result)
    assert answer(result)[0].startswith("Change the stratifiers")
    assert not codes(analyze(Tables.from_counts(DRUG, exposure="x", outcome="y", by="a"), measure="rr", diagram=M_BIAS))


def test_command_line(tmp_path, capsys):
    (path := tmp_path / "dag.txt").write_text(M_BIAS, "utf-16")
    found = json.loads(stratify(capsys, "dag", path, "--exposure", "x", "--outcome", "y", "--adjust", "m", "--json")[1])
    assert (found["valid"], found["minimal_sets"]) == (False, [[]])
