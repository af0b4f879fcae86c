"""Withdrawing a wrong entry that belongs to no single contract."""

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.banking.waiting import waiting_transaction
from waermekonto.application.billing.affected import contracts_on, contracts_reading
from waermekonto.application.context import Context
from waermekonto.application.contracts.withdrawing import Withdrawn, save_withdrawal
from waermekonto.application.results import Withdrawal
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.readings import recorded_days
from waermekonto.domain.disclosures.network import Network
from waermekonto.domain.indices.publications import counting
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule


@frozen
class WithdrawTransaction:
    """The request to withdraw a bank transaction that is waiting."""

    transaction: str
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawTransaction)
def withdraw_transaction(context: Context, request: WithdrawTransaction) -> Withdrawal:
    """Take a bank transaction that belongs to no contract off the list of those waiting."""
    key = arguments.name(request.transaction, "transaction")

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        inbox, waiting = waiting_transaction(context.store, key)
        inbox.withdraw(inbox.transactions, waiting, stamp)
        return Withdrawn(inbox, waiting, Message("withdrawals.transaction", amount=waiting.amount, day=waiting.day))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawClause:
    """The request to withdraw a version of a tariff."""

    tariff: str
    valid_from: Day
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawClause)
def withdraw_clause(context: Context, request: WithdrawClause) -> Withdrawal:
    """Withdraw the version of a tariff that begins on a day."""
    name = arguments.name(request.tariff, "tariff")
    day = context.day(request.valid_from)

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        tariff = context.store.require(Tariff, name)
        by_day = {clause.valid_from: clause for clause in tariff.clauses.withdrawable(stamp.on)}
        if day not in by_day:
            raise NotFoundError(Message("withdrawals.no-clause", tariff=name, day=day, recorded=recorded_days(by_day)))
        tariff.withdraw(tariff.clauses, by_day[day], stamp)
        description = Message("withdrawals.clause", tariff=name, day=day)
        return Withdrawn(tariff, by_day[day], description, contracts_on(context.store, [name]))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawVatChange:
    """The request to withdraw a change of the VAT rate."""

    valid_from: Day
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawVatChange)
def withdraw_vat_change(context: Context, request: WithdrawVatChange) -> Withdrawal:
    """Withdraw the change of the VAT rate on a day."""
    day = context.day(request.valid_from)

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        schedule = context.store.load(VatSchedule, VatSchedule.NAME)
        by_day = {change.valid_from: change for change in schedule.changes.withdrawable(stamp.on)}
        if day not in by_day:
            raise NotFoundError(Message("withdrawals.no-vat-change", day=day, recorded=recorded_days(by_day)))
        schedule.withdraw(schedule.changes, by_day[day], stamp)
        description = Message("withdrawals.vat-change", day=day)
        return Withdrawn(schedule, by_day[day], description, context.store.names(Contract))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawIndexValue:
    """The request to withdraw a publication of an index value."""

    series: str
    period: str
    reason: str = field(kw_only=True)
    base_year: int | None = field(default=None, kw_only=True)
    published_on: Day | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawIndexValue)
def withdraw_index_value(context: Context, request: WithdrawIndexValue) -> Withdrawal:
    """Withdraw a value's latest publication, or that of a given day. An earlier one then counts again."""
    name = arguments.name(request.series, "series")
    period = request.period
    published_on = None if request.published_on is None else context.day(request.published_on)

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        series = context.store.require(IndexSeries, name)
        found = [
            each
            for each in series.publications.withdrawable(stamp.on)
            if each.period == period
            and request.base_year in (None, each.base_year)
            and published_on in (None, each.known_on)
        ]
        if not found:
            raise NotFoundError(Message("withdrawals.no-index-value", series=name, period=period))
        if len({each.base_year for each in found}) > 1:
            raise RefusedError(Message("withdrawals.several-base-years", series=name, period=period))
        wrong = counting(found)
        series.withdraw(series.publications, wrong, stamp)
        description = Message(
            "withdrawals.index-value", value=wrong.value, series=name, period=period, day=wrong.known_on
        )
        return Withdrawn(series, wrong, description, contracts_reading(context.store, {name}))

    return save_withdrawal(context, withdraw, request.reason, request.on)


@frozen
class WithdrawNetworkYear:
    """The request to withdraw a network's facts of one year."""

    network: str
    """The `id` in its file."""
    year: int
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(WithdrawNetworkYear)
def withdraw_network_year(context: Context, request: WithdrawNetworkYear) -> Withdrawal:
    """Withdraw a network's facts of one year. No amount changes, and archived documents stay as they are."""
    name = arguments.name(request.network, "network")
    year = request.year

    def withdraw(stamp: CommandStamp) -> Withdrawn:
        network = context.store.load(Network, name)
        by_year = {facts.year: facts for facts in network.years.withdrawable(stamp.on)}
        if year not in by_year:
            raise NotFoundError(Message("withdrawals.no-network-year", network=name, year=year))
        network.withdraw(network.years, by_year[year], stamp)
        description = Message("withdrawals.network-year", network=name, year=year)
        return Withdrawn(network, by_year[year], description)

    return save_withdrawal(context, withdraw, request.reason, request.on)
