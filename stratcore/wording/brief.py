"""An answer in the parts that a page lays out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Brief:
    """`lead` is what to report, such as "Risk ratio 0.99", and `detail` follows it: "(95% CI 0.83 to 1.19)".

    `groups` gives the risks behind it, and `why` the sentences that explain it. A refusal has nothing to report.
    """

    title: str
    lead: str
    detail: str = ""
    groups: str = ""
    why: tuple[str, ...] = ()
    is_refusal: bool = False
