"""The lists that are read from the tables, against the ledgers and against figures worked out by hand."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from decimal import Decimal

import pytest
from attrs import fields

from support.cli import run, run_json
from support.debiting import bill_2025, payer, supplier
from support.frozen import FROZEN, format_of, thawed
from support.letters import SUPPLIER, billed_customer, prepare
from support.office import Office, sql
from waermekonto import NotFoundError, UsageError
from waermekonto.application.projections import following, lists, open_items
from waermekonto.application.projections.lists import CountAccounts, PageOfContracts, PageOfInvoices
from waermekonto.application.projections.projecting import project
from waermekonto.application.projections.rows import CONTRACTS, INVOICES, ITEMS, LAYOUT, METERS, WORDS
from waermekonto.application.queries.meter_list import ListMetersToRead, listed_meters
from waermekonto.domain.contracts.contract import Contract
from waermekonto.infrastructure.facade.session import context_of
from waermekonto.infrastructure.persistence import listing
from waermekonto.infrastructure.persistence.schema import PROJECTED_TABLES


def living_on(office, day):
    """Open the same store with a clock that shows a day."""
    return Office(office.db, office.folder, clock=lambda: datetime.fromisoformat(f"{day}T12:00Z"))


def contracts(office, **request):
    return lists.page_of_contracts(context_of(office), PageOfContracts(**request))


def invoices(office, **request):
    return lists.page_of_invoices(context_of(office), PageOfInvoices(**request))


def everything(office, on=None):
    return office.open_items(on=on), contracts(office, limit=None, on=on), invoices(office, limit=None, on=on)


def agreed_on(office, day):
    """Return the lists of a day from the tables. Asked for from a later day, they come from the ledgers."""
    with living_on(office, day) as then:
        listed = everything(then)
    assert office.sql("SELECT count(*) FROM projected WHERE worked_out_on <= ? AND ? < stale_on", day, day) == [(3,)]
    assert listed == everything(office, day)
    return listed


def town(office):
    """A owes 190.00 of its bill, B has a credit of 310.00, and c has missed two advances of 100.00."""
    supplier(office)
    payer(office, "A", instalments=0, name="Zander Muster")
    payer(office, "B", instalments=0, name="Älteres Muster", direct_debit="no")
    payer(office, "c", instalments=2, name="muster_100%")
    for name, paid in (("A", 1000), ("B", 1500)):
        office.pay("2025-06-01", paid, name)
        bill_2025(office, 10000, name)


@pytest.fixture
def projected(monkeypatch):
    """The names of the contracts that are worked out for the tables."""
    names = []

    def spy(store, part, on):
        names.extend(part)
        return project(store, part, on)

    monkeypatch.setattr(following, "project", spy)
    return names


def test_each_table_has_the_fields_of_its_rows():
    declared = {table.name: table.column_names for table in PROJECTED_TABLES}
    for rows in (CONTRACTS, INVOICES, ITEMS, METERS, WORDS):
        assert declared[rows.table] == [each.name for each in fields(rows.row)]


def test_the_tables_follow_changes_and_the_passing_of_days(office):
    town(office)
    items = agreed_on(office, "2026-01-16")[0]
    assert [(item.contract, item.number, item.principal, item.overdue) for item in items.items] == [
        ("A", "WK-000001", 190, False),
        ("B", "WK-000002", -310, False),
        ("c", None, 100, True),
        ("c", None, 100, True),
    ]
    due_on = items.items[0].due_on
    assert [agreed_on(office, str(day))[1].sums["overdue"] for day in (due_on, due_on.add(days=1))] == [200, 390]

    office.pay("2026-02-12", 90, "A", kind="bill", on="2026-02-10")
    office.record("contracts", "c", valid_from="2026-02-14", name="Neuer Name", on="2026-02-10")
    office.record("plans", "B", first_due="2026-02-16", instalments=2, amount=50, on="2026-02-15")
    assert [agreed_on(office, f"2026-02-{day}")[0].items[0].principal for day in (11, 12)] == [190, 100]
    assert [agreed_on(office, f"2026-02-{day}")[1].rows[2].name for day in (13, 14)] == ["muster_100%", "Neuer Name"]
    for day in ("2026-02-15", "2026-02-17"):
        agreed_on(office, day)

    office.cancel("WK-000001", reason="Probe", on="2026-02-18")
    assert [row.is_cancelled for row in agreed_on(office, "2026-02-18")[2].rows] == [True, False, False]
    office.bill(contract="A", on="2026-02-19")
    longer = SUPPLIER.replace("name =", "payment_days = 40\nvalid_from = 2026-02-20\nname =", 1)
    office.import_files("supplier", office.file("supplier.toml", longer), on="2026-02-19")
    before, after = (agreed_on(office, day)[0].items[0] for day in ("2026-02-19", "2026-02-20"))
    assert (before.principal, before.due_on < after.due_on) == (100, True)

    office.publish({"2025-01": "2.27", "2025-07": "1.27", "2026-01": "1.27"}, "BGB-247")
    office.record("contracts", "c", valid_from="2025-01-02", direct_debit="no", on="2025-01-02")
    office.settings({"default_interest": 1})
    first, second = (agreed_on(office, day)[0].interest for day in ("2026-03-01", "2026-03-02"))
    assert 0 < first < second
    agreed_on(office, "2026-01-16")


def test_only_what_has_changed_is_worked_out_again(desk, projected):
    town(desk)
    desk.open_items()
    desk.pay("2026-02-01", 190, "A", kind="bill")
    assert desk.open_items(overdue=True).total == 200
    desk.open_items()
    assert projected == ["A", "B", "c", "A"]
    desk.sql("DELETE FROM projection_tracking")
    assert desk.open_items().total == -110
    assert projected[4:] == ["A", "B", "c"]


def test_a_document_makes_its_invoice_sent(desk):
    prepare(desk)
    number = billed_customer(desk).number
    assert invoices(desk, only=["unsent"]).count == 1
    desk.document(number)
    assert invoices(desk, only=["unsent"]).count == 0


def test_lists_are_sorted_filtered_and_paged_alike_by_tables_and_ledgers(office):
    town(office)
    for on in (None, "2026-11-30"):

        def names(on=on, **request):
            return "".join(row.contract for row in contracts(office, on=on, **request).rows)

        assert (names(sort="name"), names(descending=True), names(sort="overdue", offset=1, limit=1)) == (
            "BcA",
            "cBA",
            "A",
        )
        assert (names(search="AELTER muster"), names(search="100%"), names(contracts=[])) == ("B", "c", "")
        assert (names(only=["debit", "unbilled"]), names(only=["credit"]), names(tariff="X")) == ("c", "B", "")
        page = invoices(office, on=on, sort="open", descending=True, issued_from="2026-01-15", limit=1)
        assert (page.rows[0].number, page.count, page.sums) == ("WK-000001", 2, {"gross": 2380, "open": 190})
    counts = lists.count_accounts(context_of(office), CountAccounts())
    assert (counts.contracts, counts.overdue_contracts, counts.unsent_invoices) == (3, 2, 2)
    assert (counts.open, counts.overdue, counts.credit) == (390, 390, 310)


def test_each_order_has_its_index():
    leading = {table.name: {columns[0] for _, columns, _ in table.named_indexes} for table in PROJECTED_TABLES}
    assert leading[CONTRACTS.table] == set(lists.CONTRACT_ORDERS.values())
    assert leading[INVOICES.table] == set(lists.INVOICE_ORDERS.values())
    assert leading[ITEMS.table] == set(open_items.ORDERS)


def test_pages_from_either_end_and_searches_for_rare_and_common_words(office, monkeypatch):
    monkeypatch.setattr(listing, "_FEW", 2)
    office.tariff()
    for name, customer in {"V001": "Ei", "V002": "Dach", "V010": "Chor", "V011": "Bach", "V100": "Ast"}.items():
        office.contract(name, name=f"{customer} Muster")

    def customers(**request):
        return "".join(row.name[0] for row in contracts(office, sort="name", **request).rows)

    for search in "", "must":
        pages = [customers(search=search, offset=offset, limit=2) for offset in range(6)]
        assert pages == ["AB", "BC", "CD", "DE", "E", ""]
        assert [customers(search=search, descending=True, offset=offset, limit=2) for offset in (0, 3)] == ["ED", "BA"]
    assert [customers(search=typed) for typed in ("muster bach", "ach", "v01", "10", "v001")] == [
        "B",
        "",
        "BC",
        "AC",
        "E",
    ]
    office.contract("V200", name="Feld Muster")
    assert contracts(office, search="must").count == 6


def test_open_items_begin_with_the_oldest_and_leave_out_the_advances_ahead(desk):
    town(desk)
    desk.record("plans", "B", first_due="2027-02-16", instalments=2, amount=500)

    def listed(**request):
        page = open_items.page_of_items(context_of(desk), open_items.PageOfItems(**request))
        return "".join(row.item.contract for row in page.rows), page.sums["total"]

    assert [listed(scope=scope) for scope in ("arisen", "overdue", "all")] == [
        ("ccAB", 80),
        ("ccA", 390),
        ("ccABBB", 1080),
    ]


def test_the_meters_follow_a_reading(desk):
    town(desk)
    for day, value in ("2026-03-31", "12000.5"), ("2026-04-30", "13000"):
        desk.read({day: value}, "A")
        contracts(desk)
        first, second = listed_meters(context_of(desk), ListMetersToRead(["B", "A"]))
        assert (first.contract, str(second.read_on), second.reading) == ("B", day, value)


def test_a_clerk_does_not_wait_for_a_long_catch_up(desk, projected, monkeypatch):
    monkeypatch.setattr(following, "BATCH", 2)
    town(desk)
    assert (contracts(desk, may_lag=True).lags, projected) == (True, [])
    contracts(desk)
    desk.pay("2026-02-01", 90, "A", kind="bill")
    page = contracts(desk, may_lag=True)
    assert (page.lags, page.sums["open"]) == (False, 300)
    desk.pay("2026-02-02", 100, "A", kind="bill")
    monkeypatch.setattr(following, "_MOST_AT_ONCE", 0)
    page = contracts(desk, may_lag=True)
    assert (page.lags, page.sums["open"], projected[3:]) == (True, 300, ["A"])
    assert contracts(desk).sums["open"] == 200


@pytest.mark.parametrize("request_", [{"sort": "name; --"}, {"offset": -1}, {"limit": 2**70}, {"only": ["x"]}])
def test_a_request_that_makes_no_sense_is_refused(desk, request_):
    with pytest.raises(UsageError):
        contracts(desk, **request_)


def test_each_of_several_clerks_sees_the_payment_just_recorded(office):
    town(office)

    def pay_and_list(day):
        office.pay(f"2026-02-{day:02}", 10, "A", kind="bill")
        paid = sum(entry.day.year == 2026 for entry in context_of(office).store.load(Contract, "A").payments)
        return office.open_items().items[0].principal <= 190 - 10 * paid

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(pay_and_list, range(1, 9)))
    assert office.open_items().items[0].principal == 110


def test_a_slow_process_does_not_put_older_rows_back(desk):
    town(desk)
    context = context_of(desk)
    tracking = context.projections.begin_anew(LAYOUT, None)
    position = max(context.projections.changes(0).values())
    older = project(context.store, ["A"], context.today())
    desk.pay("2026-02-01", 190, "A", kind="bill")
    assert desk.open_items().total == -110
    context.projections.save(tracking, position, older)
    context.projections.advance(tracking, position)
    assert desk.open_items().total == -110


def test_a_store_that_takes_no_writes_is_listed_from_the_ledgers(desk):
    town(desk)
    desk.open_items()
    desk.pay("2026-02-01", 190, "A", kind="bill")
    desk.sql("CREATE TRIGGER full BEFORE INSERT ON projected BEGIN SELECT raise(ABORT, 'disk full'); END")
    assert desk.open_items().total == -110


def test_a_store_of_format_1_is_listed_without_an_upgrade(tmp_path):
    old = thawed(next(path for path in FROZEN if format_of(path) == 1), str(tmp_path / "old.db"))
    with Office(old, tmp_path) as office:
        listed = everything(office)
        assert office.batches().batches[0].total > 0
        assert sql(old, "SELECT max(version) FROM store_format") == [(1,)]
        context_of(office).store.recorder.upgrade()
        assert listed[0].items
        assert everything(office) == listed
        assert sql(old, "SELECT count(*) FROM listed_items") == [(listed[0].count,)]


def test_the_command_lists_all_contracts_or_one(desk):
    town(desk)
    first = run_json("open-items A --on 2026-01-16", desk.db)["items"][0]
    assert (first["kind"], first["principal"], first["costs"], first["interest"]) == (
        "invoice",
        "190.00",
        "0.00",
        "0.00",
    )
    assert Decimal(run_json("open-items --overdue --on 2026-01-16", desk.db)["total"]) == 200
    assert "-310.00" in run("open-items", desk.db).stdout
    with pytest.raises(NotFoundError):
        desk.open_items("Z")
