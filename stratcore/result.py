"""The public result, which joins the figures and the verdict to their wording."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from stratcore import serialization
from stratcore.verdict import Judged
from stratcore.wording.answer import journal_sentence
from stratcore.wording.findings import Finding, findings
from stratcore.wording.summary import as_html, as_text

if TYPE_CHECKING:
    import pandas as pd


class Result(Judged):
    """What `analyze` returns. Its attributes are the keys of `to_dict()`."""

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
