"""Remarks as a report prints them: what they state, without what they tell the user to do.

Messages come from every layer, and some are stored with saved counts, so the advice is known by its form. A sentence,
or its closing clause, that starts with one of these verbs is an instruction.
"""

import re

_VERBS = (
    "add|ask|change|check|choose|consider|correct|count|cut|decide|do not|draw|drop|enter|give|leave|look|mend|merge"
    "|name|open|prefer|read|remove|report|restrict|say|see|set|square|stratify|take|treat|trim|try|use"
)
_ADVICE = rf"(?:{_VERBS})\b(?! (?:is|are|was|were|of)\b)"
_WHOLE = re.compile(rf"(?:(?:if|unless|where|to|for)\b.*?, )?{_ADVICE}", re.IGNORECASE)
_CLOSING = re.compile(rf"(?:[:;]|, so) (?:if\b.*?, )?{_ADVICE}.*")
_QUOTED = re.compile("“[^”]*”")
_END = re.compile(r"(?<=[.?]) (?=[A-Z“])")


def for_a_reader(text: str) -> str:
    # Names in quotation marks are hidden while looking, as they may hold anything.
    masked = _QUOTED.sub(lambda name: "“" + "x" * (len(name[0]) - 1), text)
    starts = [0, *(gap.end() for gap in _END.finditer(masked))]
    kept = []
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        if _WHOLE.match(masked, start, end):
            continue
        closing = _CLOSING.search(masked, start, end)
        kept.append(f"{text[start : closing.start()]}." if closing else text[start:end].strip())
    return " ".join(kept)
