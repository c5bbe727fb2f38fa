"""What each variable in a diagram is to the exposure and the outcome, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx

from stratcore.causal.backdoor import Question

_ADVICE = {
    "exposure": "The cause under study.",
    "outcome": "The effect under study.",
    "mediator": "Do not stratify on it: that would hide the part of the effect that runs through it.",
    "collider": "Do not stratify on it: holding a common effect fixed links its causes and can create bias.",
    "descendant of the outcome": "Do not stratify on it: that selects on the outcome and biases the estimate.",
    "descendant of a mediator": "Do not stratify on it: it stands in for the mediator and hides part of the effect.",
    "descendant of the exposure": "Do not stratify on it: it comes after the exposure, and can only add bias or noise.",
    "confounder": "It lies on an open backdoor path. Stratify on it, or on another variable that closes that path.",
    "cause of a confounder": "No need to stratify on it: it acts only through a confounder. Hold that one fixed.",
    "descendant of a collider": "Do not stratify on it: partly fixing the collider can create bias.",
    "descendant of a confounder": "At best a proxy: stratifying on it removes only part of the confounding.",
    "instrument": "Leave it out: it affects the outcome only through the exposure, "
    "so it widens the interval and can amplify bias.",
    "precision variable": "Optional: it affects only the outcome, so it removes no bias but may narrow the interval.",
    "unrelated": "No need to stratify on it.",
}


@dataclass(frozen=True)
class Role:
    variable: str
    role: str
    advice: str


def _reached(graph: nx.DiGraph, starts: Iterable[str]) -> set[str]:
    """These variables, and all that they cause."""
    return {name for layer in nx.bfs_layers(graph, list(starts)) for name in layer}


def _confounders(question: Question) -> set[str]:
    """Variables on an open backdoor path: one that climbs to a common cause and comes down again."""
    ends, sink = (question.exposure, question.outcome), object()
    flow = question.backdoor.copy()
    flow.remove_edges_from(list(flow.out_edges(question.outcome)))
    flow.add_edges_from((end, sink) for end in ends)
    # Two routes to the ends share no variable just where no one variable lies on all routes (Menger's theorem).
    bottleneck = nx.immediate_dominators(flow.reverse(), sink)
    above = [nx.ancestors(flow, end) for end in ends]
    forks = {name for name in above[0] & above[1] if bottleneck[name] is sink}
    return _reached(flow, forks) & (above[0] | above[1])


def _colliders(question: Question) -> set[str]:
    """Variables that bring the exposure's side and the outcome's side together when held fixed."""
    graph, x, y = question.graph, question.exposure, question.outcome
    sides = []
    for end, other in ((x, y), (y, x)):
        apart = graph.copy()
        apart.remove_node(other)
        sides.append(_reached(apart, nx.ancestors(apart, end) | {end}))
    found = set()
    for name in graph:
        one, other_side = (side.intersection(graph.predecessors(name)) for side in sides)
        if one and other_side and len(one | other_side) > 1:
            found.add(name)
    return found


def roles(question: Question) -> list[Role]:
    graph, x, y = question.graph, question.exposure, question.outcome

    def below(names: set[str]) -> set[str]:
        return _reached(graph, {child for name in names for child in graph[name]})

    causes_of_x, causes_of_y = nx.ancestors(graph, x), nx.ancestors(question.backdoor, y)
    mediators, confounders = question.effects & nx.ancestors(graph, y), _confounders(question)
    junctions, linked_to_y = _colliders(question), _reached(question.backdoor, causes_of_y | {y})
    colliders = junctions - causes_of_x - causes_of_y - {x, y}
    members = {
        "exposure": {x},
        "outcome": {y},
        "mediator": mediators,
        "confounder": confounders,
        "collider": colliders,
        "descendant of a collider": below(colliders),
        "descendant of the outcome": below({y}),
        "descendant of a mediator": below(mediators),
        "descendant of the exposure": question.effects,
        "instrument": causes_of_x - causes_of_y,
        "precision variable": causes_of_y - causes_of_x,
        "descendant of a confounder": below(confounders),
        "cause of a confounder": causes_of_x & causes_of_y,
    }
    found = []
    for name in question.diagram.variables:
        role = next((role for role, names in members.items() if name in names), "unrelated")
        advice = _ADVICE[role]
        if role == "instrument" and name in linked_to_y:
            advice = "It affects the outcome only through the exposure, but shares a cause with it."
            advice += " Check any set that holds it."
        if role == "confounder" and name in junctions:
            advice += " It is also a collider, so holding it fixed opens another path: use a minimal set."
        if name in question.diagram.unmeasured and role not in ("exposure", "outcome"):
            advice = "Unmeasured, so it cannot be stratified on."
            advice += " Its backdoor path must be closed elsewhere." if role == "confounder" else ""
        found.append(Role(name, role, advice))
    return sorted(found, key=lambda each: list(_ADVICE).index(each.role))
