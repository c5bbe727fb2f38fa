"""Adding an arrow to a diagram's text, and taking one out, with as little change to the rest as can be."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from stratcore import InputError
from stratcore.causal.diagram import Diagram, parse_diagram, spell

Arrow = tuple[str, str]


def arrow_lines(arrows: Iterable[Arrow]) -> str:
    return "\n".join(f"{spell(cause)} -> {spell(effect)}" for cause, effect in arrows)


def _marks(diagram: Diagram) -> list[tuple[str, str]]:
    ends = [(name, mark) for name, mark in ((diagram.exposure, "exposure"), (diagram.outcome, "outcome")) if name]
    return [*ends, *((name, "unmeasured") for name in diagram.unmeasured)]


def _text_of(wanted: Diagram, edited: str) -> str:
    """The edited text if it reads as the wanted diagram, or else that diagram written afresh."""
    with suppress(InputError):
        read = parse_diagram(edited)
        if (set(read.arrows), set(_marks(read))) == (set(wanted.arrows), set(_marks(wanted))):
            return edited
    marks = [f"{spell(name)} [{mark}]" for name, mark in _marks(wanted)]
    return "\n".join([arrow_lines(wanted.arrows), *marks]).strip()


def with_arrow(text: str, cause: str, effect: str) -> str:
    drawn = parse_diagram(text) if text.strip() else Diagram((), ())
    arrow = (drawn.match(cause) or " ".join(cause.split()), drawn.match(effect) or " ".join(effect.split()))
    if Diagram(arrow[:1], ()).match(arrow[1]):
        raise InputError("A variable cannot cause itself. Choose two variables.")
    if arrow in drawn.arrows:
        raise InputError(f"The diagram already has the arrow from “{arrow[0]}” to “{arrow[1]}”.")
    wanted = replace(drawn, variables=tuple(dict.fromkeys((*drawn.variables, *arrow))), arrows=(*drawn.arrows, arrow))
    if not re.search(r"\b(dag|digraph)\s*\{", text):
        return _text_of(wanted, f"{text.rstrip()}\n{arrow_lines([arrow])}".lstrip())
    inside, brace, after = text.rpartition("}")  # dagitty's text, where a name with spaces needs quotes
    line = " -> ".join(f'"{name}"' if spell(name) == name and " " in name else spell(name) for name in arrow)
    return _text_of(wanted, f"{inside.rstrip()}\n{line}\n{brace}{after}")


def without_arrow(text: str, arrow: Arrow) -> str:
    drawn, lines = parse_diagram(text), text.splitlines()
    wanted = replace(drawn, arrows=tuple(each for each in drawn.arrows if each != arrow))

    def is_the_arrow(line: str) -> bool:
        try:
            return [tuple(map(drawn.match, each)) for each in parse_diagram(line).arrows] == [arrow]
        except InputError:
            return False

    return _text_of(wanted, "\n".join(line for line in lines if not is_the_arrow(line)))
