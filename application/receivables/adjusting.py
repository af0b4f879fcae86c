"""The use case that adjusts advances after a price change."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName, Number
from waermekonto.application.context import Context, Progress
from waermekonto.application.documents.archive import archived, entries_for
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import plan_file_name
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.plan_letter import plan_letter
from waermekonto.application.documents.rendering import letter_pdf
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.writers import Writers
from waermekonto.application.receivables.plan_runs import PlannedPart, expected_kwh, saved_parts, warnings_of
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.holds import doubtful_inputs
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.adjusting import LEAST_PERCENT, adjustable, adjustment_of
from waermekonto.domain.receivables.plans import record_computed
from waermekonto.domain.receivables.under_way import advance_warnings


@frozen(kw_only=True)
class AdjustAdvances:
    """The request to move the coming advances of some contracts, or of all, with their prices."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    day: Day | None = None
    """The day whose prices count; by default the day acted on."""
    folder: FileName | None = None
    """Where the notices are written. They are archived in any case."""
    percent: Number = LEAST_PERCENT
    kwh: Number | None = None
    dry_run: bool = False
    workers: int | None = None
    progress: Progress | None = None
    on: Day | None = None


@frozen(kw_only=True)
class _Order:
    stamp: CommandStamp
    price_day: Date
    percent: Decimal
    kwh: Decimal | None
    dry_run: bool
    writers: Writers


@use_case(AdjustAdvances)
def adjust_advances(context: Context, request: AdjustAdvances) -> results.AdjustmentResult:
    """Move the coming advances by the percentage by which the prices have changed, and archive the notices."""
    names = arguments.names(request.contracts)
    stamp = context.stamp_up_to_today(request.on)
    order = _Order(
        stamp=stamp,
        price_day=stamp.on if request.day is None else arguments.day(request.day, "day"),
        percent=arguments.number(request.percent, "percent"),
        kwh=expected_kwh(request.kwh, names),
        dry_run=request.dry_run,
        writers=context.writers,
    )
    if order.percent < 0:
        raise UsageError(Message("advances.negative-percent"))
    folder = None if request.folder is None or order.dry_run else context.writers.make_folder(request.folder)
    executor = context.executor(request.workers, request.progress)
    parts = []
    for part in saved_parts(context.store, executor, names, partial(_adjust_part, order=order)):
        parts.append(part)
        if folder is not None:
            for name, content in archived(context.store, (str(each.file) for each in part.done)).items():
                context.writers.write_file(folder, name, content)
    return results.AdjustmentResult(
        adjustments=tuple(each for part in parts for each in part.done),
        refused=tuple(notice for part in parts for notice in part.refused),
        skipped=tuple(notice for part in parts for notice in part.skipped),
        warnings=warnings_of(parts),
    )


def _adjust_part(store: Store, names: Sequence[str], *, order: _Order) -> PlannedPart[results.Adjustment]:
    stamp = order.stamp
    contracts = store.load_all(Contract, names).values()
    ledgers = Ledgers(store, contracts, stamp.on)
    documents = DocumentContext(store, stamp.on)
    notices: dict[str, bytes] = {}

    def adjust(contract: Contract) -> results.Adjustment | Message:
        is_planned = contract.is_known_by(stamp.on) and contract.plans.known_by(stamp.on)
        advances = adjustable(ledgers.of(contract, expecting=True), order.price_day) if is_planned else []
        if not advances:
            return Message("advances.none-to-adjust")
        reference_data = documents.reference_data(contract)
        books = reference_data.on
        adjustment = adjustment_of(contract, advances, books, order.price_day, stamp.on, order.kwh)
        if abs(adjustment.change) < order.percent:
            return Message("advances.small-change", percent=adjustment.percent, least=order.percent)
        if not adjustment.change or adjustment.new.amount == adjustment.old.amount:
            return Message("advances.same-amount")
        ledger = record_computed(contract, adjustment.new, ledgers.terms(contract), stamp)
        plan = contract.plans[len(contract.plans)]
        missing = MissingFacts()
        letter = plan_letter(contract, ledgers.customers[contract.name], plan, ledger, documents, missing, adjustment)
        missing.require_none()
        doubts = doubtful_inputs(adjustment.prices, books(stamp.on), reference_data.settings)
        part.overtaken += advance_warnings(contract.name, ledger)
        part.doubts += ((doubt, contract.name) for doubt in doubts)
        file = None
        if not order.dry_run:
            file = plan_file_name(contract.name, plan)
            notices[file] = letter_pdf(order.writers, letter, missing, draft=False)
        return results.Adjustment(
            contract=contract.name,
            gross_before=adjustment.before.gross,
            gross_after=adjustment.after.gross,
            percent=adjustment.percent,
            amount_before=adjustment.old.amount,
            amount=plan.amount,
            first_due=plan.first_due,
            instalments=plan.instalments,
            file=file,
        )

    part: PlannedPart[results.Adjustment] = PlannedPart()
    for contract in contracts:
        part.decide(store, contract, adjust)
    if not order.dry_run:
        part.writes = evolve(store.writes_of([*contracts, *entries_for(notices, stamp)]), files=notices)
    return part
