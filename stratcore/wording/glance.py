"""The verdict in few words: those that fit across a phone, or a line in a list."""

from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import answer
from stratcore.wording.levels import answer as levels
from stratcore.wording.statements import with_limits
from stratcore.wording.terms import capital, measure_name


def for_a_list(result: Judged | JudgedLevels) -> str:
    return levels.one_line(result) if isinstance(result, JudgedLevels) else answer.one_line(result)


def at_a_glance(result: Judged | JudgedLevels) -> str:
    if isinstance(result, JudgedLevels):
        return levels.brief(result).lead
    verdict, name = result.verdict, measure_name(result)
    if verdict.report == "nothing":
        return f"No {name} to report"
    estimate = with_limits(result, verdict.estimate, result.measure)
    if verdict.report == "strata":
        return f"Strata differ; average {name} {estimate}"
    if result.models and not result.stratified:
        return f"Crude {name} {estimate}"
    return f"Adjusted {name} {estimate}" if verdict.report == "pooled" else f"{capital(name)} {estimate}"
