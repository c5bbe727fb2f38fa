"""What a causal diagram says of the stratifiers."""

from stratcore.errors import InputError
from stratcore.figures.base import BaseFigures
from stratcore.verdict.model import DiagramCheck, DiagramStatus

_MAY_CONFOUND = ("confounder", "cause of a confounder", "descendant of a confounder")


def check_diagram(figures: BaseFigures) -> DiagramCheck | None:
    diagram, names = figures.options.diagram, figures.tables.names
    if diagram is None:
        return None
    from stratcore.causal.backdoor import analysis_question  # networkx is slow to load
    from stratcore.causal.roles import roles

    try:
        question = analysis_question(diagram, names, len(figures.tables))
        backdoor = question.check(names.by)
    except InputError as error:
        return DiagramCheck("unchecked", str(error))
    drawn = {name: diagram.find(name) for name in names.by}
    role = {each.variable: each.role for each in roles(question)}
    status: DiagramStatus = "sufficient" if backdoor.valid else "not_shown" if backdoor.harmless else "biased"
    if status == "biased" and diagram.unmeasured and not question.minimal_sets().sets:
        adds_bias = any("collider" in role[variable] for variable in drawn.values())
        if not adds_bias and not question.biases(set(drawn.values()), ignoring=diagram.unmeasured):
            status = "unmeasured"
    return DiagramCheck(
        status,
        backdoor.text,
        confounders=tuple(name for name, variable in drawn.items() if role[variable] in _MAY_CONFOUND),
        effects=tuple(name for name, variable in drawn.items() if variable in question.forbidden),
    )
