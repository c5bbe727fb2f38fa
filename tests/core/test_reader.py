"""Remarks without their advice."""

import pytest

from stratcore.wording.reader import for_a_reader


@pytest.mark.parametrize(
    ("remark", "printed"),
    [
        ("Strata are thin. Use coarser bands, or a score.", "Strata are thin."),
        ("So large a loss can bias the result: check who is left out.", "So large a loss can bias the result."),
        ("They look like totals. If they are, leave them out. That is all.", "They look like totals. That is all."),
        ("Use of aspirin differs. Left out are 3 rows.", "Use of aspirin differs. Left out are 3 rows."),
        ("A cell is zero in “A. Use: check”. Merge some.", "A cell is zero in “A. Use: check”."),
    ],
)
def test_instructions_go_and_statements_stay(remark, printed):
    assert for_a_reader(remark) == printed
