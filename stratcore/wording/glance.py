"""The verdict in the few words that fit across a phone."""

from stratcore.verdict import Judged
from stratcore.wording.statements import with_limits
from stratcore.wording.terms import capital, measure_name


def at_a_glance(result: Judged) -> str:
    verdict, name = result.verdict, measure_name(result)
    if verdict.report == "nothing":
        return f"No {name} to report"
    estimate = with_limits(result, verdict.estimate, result.measure)
    if verdict.report == "strata":
        return f"Strata differ; average {name} {estimate}"
    return f"Adjusted {name} {estimate}" if verdict.report == "pooled" else f"{capital(name)} {estimate}"
