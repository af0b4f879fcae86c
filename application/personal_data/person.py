"""All that a store holds under one contract's number, and how to tell its customer in other texts."""

import re
from collections.abc import Iterable
from functools import cached_property

from waermekonto.application.storage.lookups import By, words_of
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer

_SHORTEST_TELLING_WORD = 3
_COMMON_WORDS = {"und", "von", "van", "der", "die", "das", "herr", "frau", "familie", "gmbh", "mbh", "gbr", "weg"}


def telling_words(names: Iterable[str]) -> set[str]:
    """Return the words of some names by which their bearers can be told."""
    return {word for name in names for word in words_of(name) if len(word) >= _SHORTEST_TELLING_WORD} - _COMMON_WORDS


class Person:
    """A contract's customer, with the rows and the aggregates of both streams."""

    def __init__(self, store: Store, name: str) -> None:
        self.position = store.recorder.select_position()
        self.rows = store.recorder.select_streams([Contract.id_for(name), Customer.id_for(name)])
        events = [store.decode(row) for row in self.rows]
        self.events = [event for event in events if event.originator_id == Contract.id_for(name)]
        self.contract = Contract.replayed(name, self.events)
        self.customer = Customer.replayed(name, events[len(self.events) :])

    def linked_contracts(self, store: Store) -> set[str]:
        """Return the contracts that this one follows or is followed by, or once was."""
        following = store.recorder.select_lookups(By.FOLLOWS, [self.contract.name])
        return {*(each.name for each in following), *filter(None, (each.follows for each in self.contract.supply))}

    def said(self, *fields: str) -> set[str]:
        """Return every text that the customer's entries ever gave for some fields."""
        texts = (getattr(addressee, field) for addressee in self.customer.addressees for field in fields)
        return set(filter(None, texts))

    @cached_property
    def identifiers(self) -> set[str]:
        """The texts each of which points to the person by itself."""
        return self.said("name", "account_holder", "street", "iban", "email")

    @cached_property
    def names(self) -> set[frozenset[str]]:
        """The words of each name that the customer or the account's holder had."""
        return {frozenset(words_of(name)) for name in self.said("name", "account_holder")} - {frozenset()}

    def is_named_in(self, text: str) -> bool:
        """Return whether a text holds a word of the customer's name, or an account or an e-mail address of theirs."""
        telling = telling_words(self.said("name", "account_holder")).difference(words_of(self.contract.name))
        compact = re.sub(r"\s", "", text).casefold()
        has_detail = any(detail.casefold() in compact for detail in self.said("iban", "email"))
        return has_detail or not telling.isdisjoint(words_of(text))
