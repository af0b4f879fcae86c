"""What settling and correcting share: decide a batch of contracts, number it last, save it at once."""

from collections.abc import Callable, Sequence
from functools import partial

from attrs import evolve

from waermekonto.application.knowledge import Knowledge
from waermekonto.application.results import Held, Invoice, Notice, RunResult
from waermekonto.application.store import Store, batches, until_saved
from waermekonto.application.views import invoice_view
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.billing.numbers import NumberRange
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.streams import Act

Decide = Callable[[Contract, Knowledge], Drafts]


def run(store: Store, names: Sequence[str] | None, decide: Decide, act: Act, *, dry_run: bool) -> RunResult:
    """Decide the named contracts, or all. One that is refused does not hold up the others."""
    chosen = store.names(Contract) if names is None else list(dict.fromkeys(names))
    attempt = partial(_run_batch, store, decide=decide, act=act, named=names is not None, dry_run=dry_run)
    parts = [until_saved(partial(attempt, batch)) for batch in batches(chosen)]
    return RunResult(
        invoices=tuple(invoice for part in parts for invoice in part.invoices),
        refused=tuple(notice for part in parts for notice in part.refused),
        held=tuple(held for part in parts for held in part.held),
        skipped=tuple(notice for part in parts for notice in part.skipped),
        confirmed=tuple(number for part in parts for number in part.confirmed),
        warnings=tuple(warning for part in parts for warning in part.warnings),
    )


def _run_batch(
    store: Store, names: Sequence[str], *, decide: Decide, act: Act, named: bool, dry_run: bool
) -> RunResult:
    contracts = store.load_all(Contract, names)
    knowledge = Knowledge.for_contracts(store, contracts.values())
    decided: dict[str, Drafts] = {}
    for name, contract in contracts.items():
        try:
            if not contract.version:
                raise RefusedError(store.unknown(Contract, name))
            decided[name] = decide(contract, knowledge)
        except RefusedError as error:
            unseen = not named and not contract.is_known_by(act.on)
            decided[name] = Drafts(skipped=[str(error)]) if unseen else Drafts(refusal=str(error))
    customers = store.load_all(Customer, (name for name, drafts in decided.items() if drafts.invoices or drafts.held))
    confirmed = tuple(
        recheck.number
        for name, drafts in decided.items()
        for recheck in drafts.rechecks
        if contracts[name].billed[recheck.number].current.provisional and not recheck.bill.provisional
    )
    return RunResult(
        invoices=tuple(_issue(store, contracts, customers, decided, knowledge, act, dry_run=dry_run)),
        refused=tuple(Notice(name, drafts.refusal) for name, drafts in decided.items() if drafts.refusal),
        held=tuple(
            Held(
                contract=name,
                reason=" ".join(draft.released),
                invoice=invoice_view(draft, contracts[name], customers[name], act.on),
            )
            for name, drafts in decided.items()
            for draft in drafts.held
        ),
        skipped=tuple(Notice(name, reason) for name, drafts in decided.items() for reason in drafts.skipped),
        confirmed=confirmed,
        warnings=tuple(f"{name}: {warning}" for name, drafts in decided.items() for warning in drafts.warnings),
    )


def _issue(
    store: Store,
    contracts: dict[str, Contract],
    customers: dict[str, Customer],
    decided: dict[str, Drafts],
    knowledge: Knowledge,
    act: Act,
    *,
    dry_run: bool,
) -> list[Invoice]:
    shared = knowledge.on(act.on).facts
    number_range = store.load(NumberRange, NumberRange.NAME)
    numbers = iter(number_range.take(sum(len(drafts.invoices) for drafts in decided.values()), act))
    issued = []
    for name, drafts in decided.items():
        contract = contracts[name]
        for draft in drafts.invoices:
            invoice = evolve(draft, addressee=customers[name].serials_on(act.on))
            if not dry_run:
                invoice = evolve(invoice, number=next(numbers))
                contract.issue(invoice, shared, act)
            issued.append(invoice_view(invoice, contract, customers[name], act.on))
        for recheck in drafts.rechecks:
            contract.recheck(recheck, shared, act)
    if not dry_run:
        store.commit([number_range, *contracts.values()])
    return issued
