"""The public result, which joins the figures and the verdict to their wording."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from stratcore import serialization
from stratcore.errors import InputError
from stratcore.prose import listing
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording.findings import Finding, findings
from stratcore.wording.levels import answer as levels_answer
from stratcore.wording.levels import findings as levels_findings
from stratcore.wording.levels import summary as levels_summary
from stratcore.wording.results_sentence import journal_sentence
from stratcore.wording.summary import as_html, as_text

if TYPE_CHECKING:
    import pandas as pd


class Result(Judged):
    """What `analyze` returns. Its attributes are the keys of `to_dict()`."""

    models: tuple[Result, ...]
    attack_rates: tuple[Result, ...]

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return findings(self)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as strict JSON: undefined is None and infinity is "inf"."""
        return serialization.to_dict(self)

    def to_frame(self, part: str = "estimates") -> pd.DataFrame:
        """A tidy DataFrame of the "estimates", the "strata" or the "tests"."""
        import pandas as pd

        return pd.DataFrame(serialization.to_records(self, part))

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        return f"<Result: {journal_sentence(self)}>"

    def _repr_html_(self) -> str:
        return as_html(self)


class LevelsResult(JudgedLevels):
    """What `analyze` returns where the exposure or the outcome has levels.

    `contrasts` holds a whole `Result` for each exposure level against the `reference`.
    """

    contrasts: tuple[Result, ...]
    models: tuple[LevelsResult, ...]

    def contrast(self, level: str) -> Result:
        """One level against the reference."""
        found = {each.tables.names.exposed: each for each in self.contrasts}
        if not found:
            raise InputError("An outcome with levels has no contrasts. Put its values on two sides to get them.")
        if str(level) not in found:
            named = listing(list(found), len(found), quote=True)
            raise InputError(f"“{level}” is not set against the reference. Choose from {named}.")
        return found[str(level)]

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return levels_findings.findings(self)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as strict JSON. `levels` holds the contrasts."""
        return serialization.to_dict(self)

    def to_frame(self, part: str = "estimates") -> pd.DataFrame:
        """A tidy DataFrame of the "estimates", the "strata" or the "tests"."""
        import pandas as pd

        return pd.DataFrame(serialization.to_records(self, part))

    def __str__(self) -> str:
        return levels_summary.as_text(self)

    def __repr__(self) -> str:
        return f"<LevelsResult: {levels_answer.journal_sentence(self)}>"

    def _repr_html_(self) -> str:
        return levels_summary.as_html(self)


AnyResult = Result | LevelsResult
