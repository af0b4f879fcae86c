"""What an import records, passes over and refuses."""

from decimal import Decimal

import pytest

from support.office import EXAMPLES, faults, quantities
from waermekonto import NotFoundError


@pytest.fixture
def ready(office):
    office.tariff()
    office.contract()
    return office


def test_every_fault_is_listed_and_nothing_is_stored(ready):
    events = ready.event_count()
    good = ready.file("good.csv", "contract,date,reading\nC,2025-03-31,5")
    bad = ready.file(
        "bad.csv",
        """
        contract,meter,date,reading
        C,,2025-06-30,10
        X,,2025-12-31,1
        C,,2025-02-30,viel

        C,Z-9,2025-12-31,1
        ,,2025-12-31,1
        C,,2025-06-30,11
        C,,2024-06-30,1
        C,,2025-12-31,61,9
        C,,2125-12-31,-1
        C,,2125-12-31,1
        """,
    )
    found = faults(ready.import_files, "readings", good, bad, ready.folder / "absent.csv")
    expected = [
        "absent.csv: ",
        "bad.csv line 3: there is no contract 'X'",
        "bad.csv line 4: date: '2025-02-30' is not a date",
        "bad.csv line 4: reading: 'viel' is not a number",
        "bad.csv line 6: contract C has meter Z-C, not Z-9",
        "bad.csv line 7: the row names neither",
        "bad.csv line 8: meter Z-C reads 11 kWh on 2025-06-30 here, but 10 before (bad.csv line 2)",
        "bad.csv line 9: contract C starts on 2025-01-01",
        "bad.csv line 10: the row has 5 cells",
        "bad.csv line 11: reading: -1 is negative",
        "bad.csv line 12: date: 2125-12-31 is in the future",
    ]
    assert [fault[: len(start)] for fault, start in zip(found, expected, strict=True)] == expected
    assert ready.event_count() == events


@pytest.mark.parametrize("replace", [False, True])
def test_the_same_files_again_change_nothing(office, replace):
    folder = EXAMPLES / "heppenheim"
    files = [("tariff", *folder.glob("*.toml")), ("index", folder / "index.csv", EXAMPLES / "n5/index.csv")]
    files += [(kind, folder / f"{kind}.csv") for kind in ("contracts", "readings", "payments")]
    first = [office.import_files(*arguments, on="2025-01-08").recorded for arguments in files]
    events = office.event_count()
    again = [office.import_files(*arguments, on="2025-02-01", replace=replace) for arguments in files]
    assert first == [result.unchanged for result in again] == [2, 104, 3, 4, 12]
    assert office.event_count() == events


def test_a_contradicting_reading_needs_replace(ready):
    ready.read({"2025-12-31": 1000}, on="2026-01-01")
    assert "replace=True" in faults(ready.read, {"2025-12-31": 1100})[0]
    ready.read({"2025-12-31": 1100}, on="2026-02-01", replace=True)
    seen = [quantities(ready.bill(on=day, dry_run=True)) for day in ("2026-01-31", "2026-02-01")]
    assert seen == [[1000], [1100]]


def test_a_reading_in_another_unit_is_the_same_reading(ready):
    ready.read({"2025-12-31": 1500})
    assert ready.table("readings", "meter,date,reading,unit\nZ-C,2025-12-31,1.5,MWh").unchanged == 1


def test_an_entry_can_be_made_known_earlier(ready):
    ready.read({"2025-12-31": 1}, on="2026-06-01")
    assert "known only from 2026-06-01" in ready.read({"2025-12-31": 1}, on="2026-01-05").warnings[0]
    ready.read({"2025-12-31": 1}, on="2026-01-05", replace=True)
    assert quantities(ready.bill(on="2026-01-05")) == [1]


def test_a_meters_reading_goes_to_the_contract_of_its_day(office):
    office.tariff()
    office.contract("OUT", meter="7", end="2025-06-30")
    assert office.contract("IN", meter="7", start="2025-07-01", start_reading=600).warnings == ()
    office.table("readings", "meter,date,reading\n7,2025-06-30,600\n7,2025-12-31,1000")
    assert {i.contract: i.kwh for i in office.settle(year=2025).invoices} == {"OUT": 600, "IN": 400}


def test_a_meter_in_two_running_contracts_is_pointed_out(ready):
    assert "belongs to both" in ready.contract("D", meter="Z-C").warnings[0]
    assert "Name the contract" in faults(ready.table, "readings", "meter,date,reading\nZ-C,2025-12-31,1")[0]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"tariff": "TT"}, "There is no tariff 'TT'. Did you mean 'T'?"),
        ({"meter": None}, "new contract D needs meter"),
        ({"end": "2024-12-31"}, "lies before start"),
        ({"supply_start": "2025-01-02"}, "lies after start"),
        ({"valid_from": "2025-06-01"}, "is new, so it cannot change"),
        ({"cycle": "monthly"}, "Write one of: annual, quarterly"),
        ({"capacity_kw": 1.5}, "is a float"),
        ({"name": "a\x1b[2Jb"}, "control character"),
    ],
)
def test_a_faulty_contract_is_refused(ready, cells, words):
    (fault,) = faults(ready.contract, "D", **cells)
    assert words in fault
    with pytest.raises(NotFoundError):
        ready.invoices("D")


def test_a_contract_can_be_completed_but_not_contradicted(ready):
    assert ready.contract(capacity_kw=8, name="Musterkunde").recorded == 1
    assert ready.contract(capacity_kw=None).unchanged == 1
    (fault,) = faults(ready.contract, capacity_kw=9)
    assert "capacity_kw = 9 here, but 8 before" in fault


def test_readings_follow_a_meter_unit_that_is_put_right(ready):
    ready.read({"2025-12-31": "1.5"})
    ready.contract(meter_unit="MWh", replace=True)
    assert quantities(ready.bill()) == [1500]


def test_an_invoice_keeps_the_address_that_it_was_sent_to(ready):
    ready.contract(name="Musterkunde A")
    ready.read({"2025-12-31": 1})
    ready.bill(last="2025-03-31", on="2025-04-05")
    ready.contract(name="Musterkunde B", valid_from="2025-05-01")
    ready.bill()
    assert [invoice.addressee.name for invoice in ready.invoices()] == ["Musterkunde A", "Musterkunde B"]


def test_equal_payments_in_one_file_are_two_and_overlapping_files_double_nothing(ready):
    ready.table("payments", "contract,date,amount\nC,2025-01-15,50\nC,2025-01-15,50.00")
    ready.table("payments", "contract,date,amount\nC,2025-01-15,50\nC,2025-01-15,50\nC,2025-02-15,50")
    ready.read({"2025-12-31": 0})
    assert ready.bill().paid == 150


def test_a_payment_id_is_recorded_once(ready):
    ready.contract("D")
    assert [ready.pay("2025-01-15", 50, id="B1").recorded for _ in range(2)] == [1, 0]
    assert "is 60.00 on 2025-01-15" in faults(ready.pay, "2025-01-15", 60, id="B1")[0]
    assert "belongs to contract C" in faults(ready.pay, "2025-01-15", 50, "D", id="B1")[0]
    ready.pay("2025-01-15", 60, id="B1", replace=True)
    ready.read({"2025-12-31": 0})
    assert ready.bill().paid == 60
    assert "has deducted" in faults(ready.pay, "2025-01-15", 70, id="B1", replace=True)[0]


def values(office, **options):
    return [(value.value, value.status) for value in office.index("S", **options)]


def test_the_import_says_when_an_index_row_loses(office):
    office.publish({"2025-01": 101}, published_on="2025-03-01")
    (warning,) = office.publish({"2025-01": 100}, published_on="2025-02-01").warnings
    assert "2025-01 = 100 gives way to 101, published on 2025-03-01" in warning
    assert (values(office), values(office, on="2025-02-28")) == ([(101, "final")], [(100, "final")])


def test_on_the_same_day_the_later_record_wins(office):
    for value in (100, 101, 100):
        office.publish({"2025-01": value})
        assert values(office) == [(value, "final")]


def test_an_old_file_again_does_not_undo_a_revision(office):
    old = office.file("old.csv", "series,period,value\nS,2025-01,100")
    office.import_files("index", old, on="2025-02-01")
    office.publish({"2025-01": 101}, on="2025-03-01")
    assert office.import_files("index", old, on="2025-04-01").recorded == 0
    assert values(office) == [(101, "final")]


def test_a_flag_alone_is_a_revision(office):
    office.table("index", "series;period;value\nS;2025-01;120,0")
    office.table("index", "series;period;value;status\nS;2025-01;120,0;p")
    assert values(office) == [(Decimal("120.0"), "provisional")]


def test_replace_puts_a_payment_without_an_id_right(ready):
    ready.pay("2025-01-15", 100)
    ready.pay("2025-01-15", 110, replace=True)
    assert ready.statement("C").advances == 110


def test_an_amount_with_three_decimals_is_a_misread_thousands_mark(ready):
    assert "more than two decimals" in faults(ready.table, "payments", "contract,date,amount\nC,2025-01-15,1.200")[0]
