"""Which variables and levels of some tables can be given a display name, and checking the names that a user gives."""

from collections.abc import Iterable, Iterator, Mapping

from stratcore.errors import InputError
from stratcore.names import PERSON_TIME, PROPENSITY, Label, Names, split_strata
from stratcore.prose import listing
from stratcore.tables import BaseTables

_MOST_LEVELS = 30  # beyond which they are codes, as of matched sets


def _variables(tables: BaseTables) -> Iterator[tuple[str, list[str], list[str]]]:
    """Each with its levels, and how those are shown by default."""
    names, levels = tables.names.with_labels(()), tables.levels
    shown = names.shown
    for name, several, sides, texts in (
        (
            names.exposure,
            levels and levels.exposure,
            (names.exposed, names.unexposed),
            (shown.exposed, shown.unexposed),
        ),
        (names.outcome, levels and levels.outcome, (names.case, names.non_case), (shown.case, shown.non_case)),
    ):
        yield (name, list(several), names.levels(name, several)) if several else (name, list(sides), list(texts))
    parts = split_strata(tables.labels, tables.crossed) or ()
    of_crossed = dict(zip(tables.crossed, zip(*parts, strict=True), strict=False))
    for name in names.by:
        values = list(dict.fromkeys(of_crossed.get(name, ())))
        yield name, values, names.levels(name, values)
    if paper := tables.paper:
        for each in (*paper.models, *paper.subgroups, *paper.attack_rates):
            yield from _variables(each)
        described: dict[str, list[str]] = {}
        for row in paper.characteristics.rows if paper.characteristics else ():
            described.setdefault(row.variable, []).extend([row.level] if row.kind == "level" else [])
        yield from ((name, values, names.levels(name, values)) for name, values in described.items())


def nameable(tables: BaseTables, most_levels: float = _MOST_LEVELS) -> list[Label]:
    """Every variable, followed by its levels, under the name that it has until the user gives another."""
    names, found = tables.names.with_labels(()), dict[str, dict[str, str]]()
    for name, values, texts in _variables(tables):
        if name not in (Names.exposure, Names.outcome, PROPENSITY, ""):
            levels = found.setdefault(name, {})
            levels |= {value: text for value, text in zip(values, texts, strict=True) if value and value not in levels}
    labels = []
    for name, levels in found.items():
        labels.append(Label(name, names.variable(name)))
        labels += [Label(name, text, value) for value, text in levels.items() if len(levels) <= most_levels]
    return [*labels, Label(PERSON_TIME, names.variable(PERSON_TIME))] if tables.rates else labels


def clash(labels: Iterable[Label], tables: BaseTables) -> str:
    """Where two levels of a variable would read alike, a sentence that says so."""
    own = {(each.variable, each.level): each.text for each in labels}
    seen: dict[tuple[str, str], str] = {}
    for each in nameable(tables) if own else ():
        text = own.get((each.variable, each.level)) or each.text
        first = seen.setdefault((each.variable, text), each.level) if each.level else None
        if first != each.level and own.keys() & {(each.variable, first), (each.variable, each.level)}:
            return (
                f"In “{each.variable}”, “{first}” and “{each.level}” are both named “{text}”. Give each a name of its "
                "own, or merge them."
            )
    return ""


def _meant(given: object, known: list[str], lacking: str) -> str:
    text = str(given).strip()
    matches = [text] if text in known else [each for each in known if each.casefold() == text.casefold()]
    if len(matches) != 1:
        raise InputError(
            f"{lacking} “{text}” to give a name to. Choose from {listing(known, 25, quote=True) or 'none'}."
        )
    return matches[0]


def read_labels(given: Mapping[str | tuple[str, object], str], tables: BaseTables) -> tuple[Label, ...]:
    """From {column: name} and {(column, value): name}. One that would go unused is a slip, and is refused."""
    known, labels = nameable(tables, float("inf")) if given else [], []
    for key, text in given.items():
        column, *value = key if isinstance(key, tuple) else (key,)
        variable = _meant(column, [x.variable for x in known if x.level is None], "The analysis uses no column")
        levels = [x.level for x in known if x.variable == variable and x.level is not None]
        level = _meant(value[0], levels, f"“{variable}” has no level") if value else None
        labels.append(Label(variable, " ".join(str(text).split()), level))
    if fault := clash(labels, tables):
        raise InputError(fault)
    return tuple(labels)
