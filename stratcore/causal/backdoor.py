"""Pearl's backdoor criterion: checking a set of stratifiers, and listing the minimal sets that meet it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

import networkx as nx

from stratcore.causal.diagram import Diagram
from stratcore.errors import InputError
from stratcore.prose import listing
from stratcore.tables import Names

MOST_SETS = 2000


@dataclass(frozen=True)
class Check:
    """Whether a set meets the backdoor criterion. One that is `harmless` fails it without being known to bias."""

    valid: bool
    text: str
    harmless: bool = False

    @property
    def label(self) -> str:
        return "Valid" if self.valid else "Not shown to be sufficient" if self.harmless else "Not valid"


@dataclass(frozen=True)
class MinimalSets:
    """Sets sorted by size, then name. `complete` is false where the search stopped at `MOST_SETS`."""

    sets: tuple[tuple[str, ...], ...]
    complete: bool

    @property
    def text(self) -> str:
        if self.sets == ((),):
            return "There is nothing to adjust for: no backdoor path is open, so the crude estimate is the one to use."
        if not self.sets:
            return (
                "No set of measured variables will do: a backdoor path stays open whatever is held fixed. "
                "Stratifying cannot remove this confounding."
            )
        if len(self.sets) == 1:
            return "One minimal set closes every backdoor path."
        text = f"Any one of these {len(self.sets):,} minimal sets closes every backdoor path."
        return text if self.complete else f"{text} The search stops at {MOST_SETS:,}; more exist, perhaps smaller ones."


class Question:
    """A diagram with an exposure and an outcome."""

    def __init__(self, diagram: Diagram, exposure: str, outcome: str) -> None:
        self.diagram, self.exposure, self.outcome = diagram, diagram.find(exposure), diagram.find(outcome)
        if self.exposure == self.outcome:
            raise InputError(f"“{self.exposure}” is both the exposure and the outcome. Choose two variables.")
        self.graph = nx.DiGraph(diagram.arrows)
        self.graph.add_nodes_from(diagram.variables)
        self.effects: set[str] = nx.descendants(self.graph, self.exposure)
        self.backdoor = self.graph.copy()
        self.backdoor.remove_edges_from(list(self.graph.out_edges(self.exposure)))

    def cautions(self) -> list[str]:
        """What the diagram says that its author may not have meant, or may expect to be used."""
        found = []
        if self.outcome not in self.effects:
            found.append(
                f"No arrows lead from “{self.exposure}” to “{self.outcome}”, so the diagram says that there is no "
                "effect. If there may be one, add that arrow: it can change the roles."
            )
        if marked := self.diagram.adjusted:
            found.append(
                f"The mark “adjusted” on {listing(marked, quote=True)} is not used: only your stratifiers are."
            )
        return found

    def check(self, adjust: Iterable[str]) -> Check:
        given = list(adjust)
        if len(absent := [name for name in given if not self.diagram.match(name)]) > 1:
            raise InputError(f"The diagram has no variables {listing(absent, 20, quote=True)}. Add their arrows.")
        held = list(dict.fromkeys(map(self.diagram.find, given)))
        for name in held:
            if name in (self.exposure, self.outcome):
                role = "exposure" if name == self.exposure else "outcome"
                return Check(False, f"“{name}” is the {role}, and cannot also be held fixed.")
            if name in self.effects:
                return Check(
                    False,
                    f"“{name}” is an effect of the exposure, so holding it fixed can bias the estimate. Leave it out.",
                    harmless=not self.biases(set(held)),
                )
            if name in self.diagram.unmeasured:
                harmless = not self.biases(set(held))
                return Check(False, f"“{name}” is marked as unmeasured, so it cannot be held fixed.", harmless)
        subject = f"With {listing(held, len(held), quote=True)} held fixed" if held else "With nothing held fixed"
        if nx.is_d_separator(self.backdoor, {self.exposure}, {self.outcome}, set(held)):
            return Check(True, f"{subject}, every backdoor path is closed.")
        path = self.open_path(set(held))
        text = f"{subject}, this backdoor path is open: {self.spell_path(path)}."
        for before, name, after in zip(path, path[1:], path[2:], strict=False):
            if self.graph.has_edge(before, name) and self.graph.has_edge(after, name):
                how = "" if name in held else " through one of its effects"
                text += f" It is opened by holding fixed the collider “{name}”{how}."
        return Check(False, text)

    @cached_property
    def _on_causal_paths(self) -> set[str]:
        return self.effects & (nx.ancestors(self.graph, self.outcome) | {self.outcome})

    @cached_property
    def forbidden(self) -> set[str]:
        """The variables that the effect runs through, and whatever they cause."""
        return self._on_causal_paths.union(*(nx.descendants(self.graph, name) for name in self._on_causal_paths))

    def biases(self, held: set[str], ignoring: Iterable[str] = ()) -> bool:
        """Whether the set fails the adjustment criterion (Shpitser, VanderWeele and Robins 2010).

        The backdoor criterion is only sufficient: it also rejects harmless effects of the exposure. This one is
        necessary too, so a set that fails it is known to give a biased estimate. Paths through the variables
        of `ignoring` do not count.
        """
        if held & (self.forbidden | {self.exposure, self.outcome}):
            return True
        non_causal = self.graph.copy()
        non_causal.remove_edges_from((self.exposure, name) for name in self._on_causal_paths)
        non_causal.remove_nodes_from(set(ignoring) - held - {self.exposure, self.outcome})
        return not nx.is_d_separator(non_causal, {self.exposure}, {self.outcome}, held)

    def open_path(self, held: set[str]) -> list[str]:
        """A shortest backdoor path that `held` leaves open, or an empty list."""
        opened = held.union(*(nx.ancestors(self.backdoor, name) for name in held))
        queue = deque([([self.exposure], False)])
        seen = {(self.exposure, False), (self.exposure, True)}
        while queue:
            path, came_by_arrowhead = queue.popleft()
            here = path[-1]
            if here == self.outcome:
                return path
            onward = [(child, True) for child in self.backdoor.successors(here) if here not in held]
            if here in opened if came_by_arrowhead else here not in held:
                onward += [(parent, False) for parent in self.backdoor.predecessors(here)]
            for state in onward:
                if state not in seen:
                    seen.add(state)
                    queue.append(([*path, state[0]], state[1]))
        return []

    def spell_path(self, path: list[str]) -> str:
        return path[0] + "".join(f" {'→' if self.graph.has_edge(a, b) else '←'} {b}" for a, b in pairwise(path))

    def minimal_sets(self) -> MinimalSets:
        """These are the minimal separators in the moral graph of the ancestors (Textor and Liśkiewicz 2011)."""
        ends = {self.exposure, self.outcome}
        ancestors = ends.union(*(nx.ancestors(self.backdoor, end) for end in ends))
        moral = nx.moral_graph(self.backdoor.subgraph(ancestors))
        for name in (self.effects | set(self.diagram.unmeasured)) & ancestors - ends:
            # A variable that may not be held fixed passes on whatever runs through it.
            moral.add_edges_from((a, b) for a in list(moral[name]) for b in list(moral[name]) if a < b)
            moral.remove_node(name)
        found = list(islice(_minimal_separators(moral, self.exposure, self.outcome), MOST_SETS + 1))
        return MinimalSets(tuple(sorted(found, key=lambda s: (len(s), s))[:MOST_SETS]), len(found) <= MOST_SETS)


def _minimal_separators(graph: nx.Graph, start: str, end: str) -> Iterator[tuple[str, ...]]:
    """Every minimal separator, by Kloks and Kratsch's (1998) walk from `start`. Sets of nodes are bit masks."""
    if graph.has_edge(start, end):
        return
    names = sorted(graph)
    bit = {name: 1 << i for i, name in enumerate(names)}
    neighbours = {bit[name]: sum(bit[other] for other in graph[name]) for name in names}

    def border_of_end(blocked: int) -> int:
        """Those of `blocked` that touch the part of the graph around `end`."""
        touched = waiting = bit[end]
        while waiting:
            node = waiting & -waiting
            fresh = neighbours[node] & ~touched
            touched |= fresh
            waiting = waiting ^ node | fresh & ~blocked
        return touched & blocked

    def members(separator: int) -> tuple[str, ...]:
        return tuple(name for name in names if separator & bit[name])

    queue = deque([border_of_end(neighbours[bit[start]])])
    seen = set(queue)
    yield members(queue[0])
    while queue:
        separator = queue.popleft()
        for name in members(separator):
            if not neighbours[bit[name]] & bit[end]:
                further = border_of_end(separator | neighbours[bit[name]])
                if further not in seen:
                    seen.add(further)
                    queue.append(further)
                    yield members(further)


def analysis_question(diagram: Diagram, names: Names, strata: int) -> Question:
    """What an analysis asks of a diagram. A diagram of other variables says nothing about it."""
    exposure, outcome = diagram.ends(names)
    if not (exposure and outcome):
        ends = {"exposure": (exposure, names.exposure), "outcome": (outcome, names.outcome)}
        lacking = [
            f"{role}, “{name}”," if name != f"the {role}" else role for role, (found, name) in ends.items() if not found
        ]
        raise InputError(
            f"The analysis's {' and its '.join(lacking)} {'are' if len(lacking) > 1 else 'is'} not in the diagram. "
            "Use the same names in both."
        )
    if strata > 1 and not names.by:
        raise InputError("The analysis does not say what it is stratified by. Name that as the diagram does.")
    return Question(diagram, exposure, outcome)
