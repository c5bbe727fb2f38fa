"""Placing a causal diagram in layers, causes above effects, after Sugiyama, Tagawa and Toda (1981)."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

import networkx as nx

from stratcore.causal.diagram import Diagram

Place = tuple[float, int]  # across, from 0 to 1, and the layer
_SWEEPS = 8
# In ems. A layer is at most 32 wide, which a phone or a journal's column can show in type that is still legible.
_FOR_NAMES, _FOR_BENDS, _GAP, _BEND = 26.0, 6.0, 1.0, 2.0


@dataclass(frozen=True)
class Arrangement:
    """The place of each variable, and of each arrow's start, bends and end. No names overlap if it is `ems` wide."""

    places: dict[str, Place]
    routes: list[list[Place]]
    ems: float


def _depths(graph: nx.DiGraph) -> dict[Hashable, int]:
    """Each variable as low as its effects allow, which keeps arrows short."""
    depth = {name: i for i, layer in enumerate(nx.topological_generations(graph)) for name in layer}
    for name in reversed(list(nx.topological_sort(graph))):
        if graph.out_degree(name) > graph.in_degree(name):
            depth[name] = min(depth[effect] for effect in graph.successors(name)) - 1
    return depth


def _unpacked(depth: dict[Hashable, int], widths: Mapping[Hashable, float]) -> dict[Hashable, int]:
    """A layer with no room for its names becomes several, so that no name has to be shortened."""
    unpacked, row = {}, -1
    for layer in sorted(set(depth.values())):
        used = _FOR_NAMES
        for name in (name for name in depth if depth[name] == layer):
            if used + widths[name] > _FOR_NAMES:
                row, used = row + 1, 0.0
            unpacked[name], used = row, used + widths[name]
    return unpacked


def _needs(layer: list[Hashable], widths: Mapping[Hashable, float]) -> list[float]:
    """The room for each variable, and for each arrow that passes between them."""
    left = _FOR_NAMES + _FOR_BENDS - sum(widths.get(node, 0) for node in layer)
    bend = min(_BEND, left / max(1, sum(node not in widths for node in layer)))
    return [widths.get(node, bend) for node in layer]


def _spread(layer: list[Hashable], widths: Mapping[Hashable, float], whole: float) -> dict[Hashable, float]:
    needs = _needs(layer, widths)
    spare = (whole - sum(needs)) / len(layer)
    return {node: (sum(needs[:i]) + needs[i] / 2 + (i + 0.5) * spare) / whole for i, node in enumerate(layer)}


def arrange(diagram: Diagram, name_widths: Mapping[str, float]) -> Arrangement:
    """`name_widths` are in ems."""
    graph = nx.DiGraph()
    graph.add_nodes_from(diagram.variables)
    graph.add_edges_from(diagram.arrows)
    widths: dict[Hashable, float] = {name: width + _GAP for name, width in name_widths.items()}
    depth, routes, links = _unpacked(_depths(graph), widths), [], nx.Graph()
    links.add_nodes_from(graph)
    for cause, effect in diagram.arrows:
        bends = {(cause, effect, layer): layer for layer in range(depth[cause] + 1, depth[effect])}
        routes.append([cause, *bends, effect])
        depth |= bends.items()
        links.add_edges_from(pairwise(routes[-1]))
    layers = [[node for node in depth if depth[node] == i] for i in range(max(depth.values()) + 1)]
    whole = max(_FOR_NAMES, *(sum(_needs(layer, widths)) for layer in layers))
    across = {node: x for layer in layers for node, x in _spread(layer, widths, whole).items()}
    for sweep in range(_SWEEPS):
        step = -1 if sweep % 2 else 1
        for layer in layers[::step]:
            pulls = {node: [across[n] for n in links[node] if depth[n] == depth[node] - step] for node in layer}
            layer.sort(key=lambda node: fmean(pulls[node] or [across[node]]))
            across |= _spread(layer, widths, whole)
    places = {name: (across[name], depth[name]) for name in diagram.variables}
    return Arrangement(places, [[(across[node], depth[node]) for node in route] for route in routes], whole)
