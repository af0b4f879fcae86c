"""What an agreement states about a contract, and the facts that follow from it.

An agreement may state only some particulars. The others stay as they are recorded.
"""

from collections.abc import Hashable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypedDict, cast

from attrs import NOTHING, evolve, field, fields, frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import F, FactLog
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import Meter, MeterUnit
from waermekonto.domain.supply.terms import Cycle, D, Delivery, begun_by, merged

NEEDED_TO_OPEN = ("tariff", "start", "meter", "start_reading")
PERSONAL = (
    *("name", "care_of", "street", "postcode", "city", "country", "email"),
    *("buyer_reference", "consumer", "business", "delivery"),
    *("iban", "account_holder", "mandate", "mandate_date", "direct_debit"),
)
"""The particulars that describe the customer, and not one contract or its building."""
_REPLACE = Message("contracts.replace")
_REPLACE_OR_DATE = Message("contracts.replace-or-date", valid_from=column("valid_from"))
_METER_LABELS = {
    "number": Message("meters.label-number"),
    "unit": Message("meters.label-unit"),
    "digits": Message("meters.label-digits"),
}
_CYCLES = {"annual": Message("contracts.annual"), "quarterly": Message("contracts.quarterly")}


class Particulars(TypedDict, total=False):
    """The supply, terms, meter and addressee of a contract.

    None stands for a particular that was left empty. That says nothing, unless the agreement replaces the recorded
    one: then it clears what was recorded.
    """

    start: Date | None
    end: Date | None
    supply_start: Date | None
    follows: str | None

    tariff: str | None
    capacity_kw: Decimal | None
    flow_m3h: Decimal | None
    flow_lh: Decimal | None
    area_m2: Decimal | None
    cycle: Cycle | None
    billing_year: str | None
    read_window: int | None
    sizes: Mapping[str, Decimal | None]

    meter: str | None
    start_reading: Decimal | None
    meter_unit: MeterUnit | None
    meter_digits: int | None

    name: str | None
    street: str | None
    postcode: str | None
    city: str | None
    email: str | None
    buyer_reference: str | None
    iban: str | None
    mandate: str | None
    mandate_date: Date | None
    direct_debit: bool | None
    account_holder: str | None
    consumer: bool | None
    country: str | None
    debtor: int | None
    care_of: str | None
    business: bool | None
    delivery: Delivery | None
    customer: str | None
    old_number: str | None
    supply_street: str | None
    supply_postcode: str | None
    supply_city: str | None


def _particulars(values: Mapping[str, object]) -> Particulars:
    return cast(Particulars, {name: value for name, value in values.items() if name not in ("contract", "valid_from")})


@frozen
class Agreement:
    """What was agreed for a contract, from its start or from a later day."""

    place: Place
    contract: str
    valid_from: Date | None
    particulars: Particulars = field(converter=_particulars)

    @property
    def follows(self) -> str | None:
        """The contract whose meters this one takes over."""
        return self.particulars.get("follows")


def new_dated_facts(
    kind: type[D], log: FactLog[D], agreement: Agreement, start: Date | None, recording: Recording
) -> tuple[D, ...]:
    """Return the terms or the addressee that an agreement makes new, if any.

    `start` is the contract's first day, or None if the agreement opens the contract.
    """
    recorded = log.current()
    day = agreement.valid_from
    names = {each.name for each in fields(kind)}
    stated = {name: value for name, value in agreement.particulars.items() if name in names}
    if day and day not in recorded:
        in_force = _one_by_one(merged(begun_by(recorded.values(), day)).said) if recorded else {}
        given = {name: value for name, value in _one_by_one(stated).items() if value is not None}
        # After the start, even what is in force already is news: an earlier change may yet be recorded.
        if not given or (start and day <= start and given.items() <= in_force.items()):
            return ()
    if "sizes" in stated:
        before = recorded[day].said.get("sizes", {}) if day in recorded else {}
        stated["sizes"] = _completed_sizes(before, agreement.particulars["sizes"], replace=recording.replace)
    return new_facts(kind, log, day, {**stated, "valid_from": day}, agreement, recording)


def _one_by_one(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return particulars with each declared size under its own name."""
    return {name: value for name, value in values.items() if name != "sizes"} | dict(values.get("sizes") or {})


def _completed_sizes(
    before: Mapping[str, Decimal], stated: Mapping[str, Decimal | None], *, replace: bool
) -> dict[str, Decimal] | None:
    """Return the recorded sizes with the stated ones. An empty one clears its size only in a replacement."""
    sizes = {**before, **{name: size for name, size in stated.items() if replace or size is not None}}
    return {name: size for name, size in sizes.items() if size is not None} or None


def warn_if_before_start(agreement: Agreement, start: Date | None, recording: Recording) -> None:
    """Point out a change that is dated before the contract's first day."""
    day = agreement.valid_from
    if day and start and day < start:
        recording.warn(agreement.place, Message("contracts.change-before-start", day=day, contract=agreement.contract))


def new_facts(
    kind: type[F], log: FactLog[F], key: Hashable, stated: Mapping[str, Any], agreement: Agreement, recording: Recording
) -> tuple[F, ...]:
    """Return the fact with a key, completed from the recorded one, if what is stated makes it new."""
    defaults = {each.name: each.default for each in fields(kind) if each.eq}
    is_dated = "valid_from" in defaults
    given = {name: stated[name] for name in defaults if stated.get(name) is not None or name == "valid_from"}
    if recording.replace and (is_dated or agreement.valid_from is None):
        kept = () if agreement.valid_from else NEEDED_TO_OPEN
        cleared = {
            name: default
            for name, default in defaults.items()
            if name in stated and default is not NOTHING and name not in kept
        }
        given = cleared | given
    given |= {"known_on": recording.stamp.on, "source": agreement.place}
    recorded = log.current().get(key)
    fact = evolve(recorded, **given) if recorded else kind(**given)

    def describe_conflict(new: F, old: F) -> Message | None:
        here, before = (_one_by_one({name: getattr(each, name) for name in defaults}) for each in (new, old))
        differences = [
            _difference(name, here.get(name), value)
            for name, value in before.items()
            if value not in (None, here.get(name))
        ]
        if not differences:
            return None
        if isinstance(new, Meter):
            return Message("meters.differs", slot=new.slot, contract=agreement.contract, differences=differences)
        return Message("contracts.differs", contract=agreement.contract, differences=differences)

    remedy = _REPLACE_OR_DATE if is_dated else _REPLACE
    return recording.new_facts(log, [fact], describe_conflict=describe_conflict, remedy=remedy)


def _difference(name: str, here: object, before: object) -> Message:
    label = _METER_LABELS.get(name) or column(name)
    return Message("contracts.difference", label=label, here=_shown(name, here), before=_shown(name, before))


def _shown(name: str, value: object) -> object:
    """Return a particular's value in the form that each language can write in its own way."""
    match value:
        case bool():
            return Message("contracts.true" if value else "contracts.false")
        case date():
            return Message("contracts.day", day=value)
        case Decimal():
            return Message("contracts.figure", figure=value)
        case str() if name == "cycle":
            return _CYCLES[value]
    return value
