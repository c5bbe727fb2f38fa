"""All of a result's tables for a paper together, for the text, the methods and the JSON."""

from functools import reduce

from stratcore.tables import BaseTables
from stratcore.verdict import Judged
from stratcore.wording.display import Display
from stratcore.wording.paper import attack_rates, characteristics, main_table, subgroups
from stratcore.wording.paper.notes import AnyResult, contrasts_of


def screened(result: AnyResult) -> tuple[Judged, ...]:
    """The analyses of the attack-rate table."""
    return next((each.attack_rates for each in contrasts_of(result)), ())


def paper_tables(result: AnyResult, with_main: bool) -> list[Display]:
    """Those that were asked for."""
    tables = (
        attack_rates.attack_rate_table(screened(result)),
        characteristics.characteristics_table(result),
        main_table.main_table(result) if with_main else None,
        subgroups.subgroups_table(result),
    )
    return [table for table in tables if table]


def paper_sentences(result: AnyResult) -> list[str]:
    texts = (
        attack_rates.attack_rate_sentence(screened(result), result.tables.paper),
        characteristics.characteristics_sentence(result),
        main_table.models_sentence(result),
        subgroups.subgroups_sentence(result),
    )
    return [text for text in texts if text]


def _bands(tables: BaseTables) -> list[str]:
    names = tables.names
    return [reduce(names.within, names.by, text) for text in (tables.source.bands if tables.source else ())]


def paper_methods(result: AnyResult) -> list[str]:
    if (paper := result.tables.paper) is None:
        return []
    said = _bands(result.tables)
    counted = (tables.labelled(result.options.labels) for tables in (*paper.models, *paper.subgroups))
    bands = dict.fromkeys(text for tables in counted for text in _bands(tables) if text not in said)
    sentences = [*main_table.models_methods(result), *subgroups.subgroups_methods(result), *bands]
    sentences += attack_rates.attack_rate_methods(screened(result))
    if paper.characteristics:
        sentences.append(
            "We compared the exposure groups by standardised differences: that of the means, or of the shares, over "
            "the root of the mean of the two groups' variances."
        )
    return sentences
