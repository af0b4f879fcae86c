"""A fact in the timeline, with what held before it."""

from typing import Any

from attrs import evolve, fields

from waermekonto.application.disputes.history_words import Words, fact_words
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import ALWAYS, Fact, FactLog
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.supply.terms import Dated, begun_by, merged


def change_words(fact: Fact, stream: Stream, contract: Contract) -> Words:
    """Return the entry for a fact. One that corrects or changes something names the old value too."""
    words = fact_words(fact, stream.name, contract)
    if not (fact.replaces or (isinstance(fact, Dated) and fact.valid_from)):
        return words
    log = next(log for log in stream.logs if fact.serial <= len(log) and log[fact.serial] == fact)
    corrected = _corrected(fact, log)
    if isinstance(fact, Dated) and corrected and not fact.said:
        return fact_words(corrected, stream.name, contract).prefixed("Zurückgenommen: ")
    former = _former_values(fact, log) if isinstance(fact, Dated) else corrected
    if former:
        words = _with_former(words, fact_words(former, stream.name, contract))
    return words.prefixed("Berichtigt: ") if corrected else words


def _corrected(fact: Fact, log: FactLog[Any]) -> Fact | None:
    """Return the fact that one corrects. To fill in what was open, such as a contract's end, corrects nothing."""
    names = [each.name for each in fields(type(fact)) if each.eq]
    replaced: list[Fact] = [log[serial] for serial in reversed(fact.replaces)]
    return next(
        (old for old in replaced if any(getattr(old, name) not in (None, getattr(fact, name)) for name in names)), None
    )


def _former_values(change: Dated, log: FactLog[Any]) -> Dated | None:
    """Return the values that a change has altered, as they stood for its day when it was recorded."""
    earlier = {each.key: each for each in log if each.serial < change.serial}
    in_force = begun_by(earlier.values(), change.valid_from or ALWAYS)
    before = merged(in_force).said if in_force else {}
    named = {**(log[change.replaces[-1]].said if change.replaces else {}), **change.said}
    altered = {name: before[name] for name in named if before.get(name) not in (None, change.said.get(name))}
    if "sizes" in altered:
        now = change.said.get("sizes", {})
        sizes = {
            name: size for name, size in before["sizes"].items() if name in named["sizes"] and size != now.get(name)
        }
        altered["sizes"] = sizes or None
    values: dict[str, Any] = dict.fromkeys(change.said) | altered
    former = evolve(change, **values)
    return former if former.said else None


def _with_former(words: Words, former: Words) -> Words:
    if former.text != words.text:
        return evolve(words, text=f"{words.text} (vorher: {former.text})")
    if (former.first_day, former.last_day) != (words.first_day, words.last_day):
        return evolve(words, text=f"{words.text} (vorher: {german.applies(former.first_day, former.last_day)})")
    return words
