import pytest

from support.cli import run, run_json
from support.office import HEAT, faults, nets, quantities, stretches
from waermekonto import InputError, RefusedError
from waermekonto.domain.contracts.customer import Customer

GP = '[price.GP]\nunit = "EUR/kW/month"\nbase = 1\n'


@pytest.fixture
def ready(audited):
    audited.tariff(HEAT + GP)
    audited.contract(capacity_kw=10, name="Musterkunde Alt", street="Musterweg 1", meter_unit="MWh")
    return audited


def test_a_move_out_issues_the_final_bill_to_the_new_address(ready):
    ready.pay("2025-07-01", 30)
    (bill,) = run_json("move-out C --date 2025-06-30 --reading 0,6 --street 'Neuer Weg 2' --on 2025-07-02", ready.db)[
        "invoices"
    ]
    assert (bill["to"], bill["net"], bill["paid"]) == ("2025-06-30", "120.00", "30.00")
    assert (bill["addressee"]["name"], bill["addressee"]["street"]) == ("Musterkunde Alt", "Neuer Weg 2")
    assert "Wärmelieferung, Auszug am 30.06.2025" in [entry.text for entry in ready.history("C")]
    assert ready.settle(due=True).invoices == ()


def test_a_final_bill_can_be_issued_on_the_last_day(ready):
    assert len(ready.move_out("C", "2025-06-30", reading=1, on="2025-06-30").invoices) == 1


def test_a_faulty_move_out_records_nothing(ready):
    events = ready.event_count()
    with pytest.raises(InputError, match="not Z-9"):
        ready.move_out("C", "2025-06-30", reading={"Z-9": 1})
    assert ready.event_count() == events


@pytest.mark.parametrize(
    ("last_day", "given", "line", "code"),
    [
        ("2025-06-30", {"reading": 0.6}, 1, "tables.float"),
        ("2025-06-30", {"reading": "0,6"}, 1, "spellings.not-a-plain-number"),
        ("2025-06-30", {"reading": -1}, 1, "tables.negative"),
        ("2025-06-30", {"reading": {"Z-C": 1, "Z-9": ""}}, 2, "tables.empty-cell"),
        ("2025-06-30", {"address": {"city": "x" * 501}}, 2, "spellings.text-too-long"),
        ("2026-12-02", {"reading": 1}, 1, "tables.day-in-future"),
    ],
)
def test_a_move_out_names_the_value_that_it_cannot_take(ready, last_day, given, line, code):
    with pytest.raises(InputError) as raised:
        ready.move_out("C", last_day, **given)
    (fault,) = raised.value.faults
    assert (fault.file, fault.line, fault.values.get("cause", fault).code) == ("move-out", line, code)


def test_a_replacing_move_out_keeps_the_address_of_the_days_before(ready):
    ready.move_out("C", "2025-06-30", address={"street": "Neuer Weg 2", "postcode": "1067"}, replace=True)
    addressees = ready._context.store.load(Customer, "C").addressees.known_by()
    assert [(each.street, each.postcode) for each in addressees] == [("Musterweg 1", None), ("Neuer Weg 2", "01067")]


def test_a_move_in_takes_over_meters_and_terms_but_not_the_address(ready):
    ready.record("meters", new_meter="ZWEI", new_reading=100)
    ready.move_out("C", "2025-06-30", reading={"Z-C": "0.6", "ZWEI": 150})
    command = "move-in D --follows C --name 'Musterkunde Neu' --on 2026-12-01"
    assert [run_json(command, ready.db)["warnings"] for _ in range(2)] == [[], []]
    ready.table("readings", "meter,date,reading\nZ-C,2025-12-31,1.0\nZWEI,2025-12-31,175")
    bill = ready.bill(contract="D")
    assert (quantities(bill), nets(bill, "GP"), bill.addressee.street) == ([425], [60], None)


def test_a_move_can_be_imported_and_the_next_start_follows_a_corrected_last_reading(ready):
    ready.read({"2025-06-30": "0.6"})
    ready.table("contracts", "contract,follows,end\nD,C,\nC,,2025-06-30")
    ready.read({"2025-12-31": 1}, "D")
    ready.settle(year=2025)
    assert len(ready.read({"2025-06-30": "0.7"}, replace=True).affected_bills) == 2
    assert [sum(quantities(invoice)) for invoice in ready.correct().invoices] == [100, -100]


def test_a_start_that_differs_from_the_last_reading_is_pointed_out(ready):
    ready.move_out("C", "2025-06-30", reading="0.6")
    (warning,) = ready.contract(
        "D", start="2025-07-01", meter="Z-C", meter_unit="MWh", start_reading="0.5", capacity_kw=1
    ).warnings
    assert "C ends with meter Z-C at 0.6, but D starts at 0.5" in warning


def test_a_move_in_needs_the_move_out_and_a_start_value(ready):
    assert "has no end yet" in faults(ready.record, "contracts", "D", follows="C")[0]
    ready.record("contracts", end="2025-06-30")
    assert "Give start_reading" in faults(ready.record, "contracts", "D", follows="C")[0]
    assert "runs until 2025-06-30" in faults(ready.record, "contracts", "D", follows="C", start="2025-06-30")[0]


def test_a_change_of_tariff_cuts_every_line(ready):
    ready.tariff(HEAT.replace("0.10", "0.20"), id="NEU")
    assert run("change C --from 2025-04-01 --tariff NEU --on 2025-04-01", ready.db).exit_code == 0
    ready.read({"2025-12-31": 1})
    bill = ready.bill()
    assert (nets(bill), stretches(bill, "GP")) == ([45, 110, 30], ["2025-01-01..2025-03-31"])


def test_an_earlier_change_that_is_recorded_later_reaches_past_the_next_one(ready):
    ready.record("contracts", valid_from="2025-10-01", cycle="quarterly", street="Neuer Weg 2")
    ready.record("contracts", valid_from="2025-04-01", capacity_kw=20, name="Musterkunde Neu")
    ready.read({"2025-12-31": 1})
    bill = ready.bill()
    assert (nets(bill, "GP"), bill.addressee.name, bill.addressee.street) == (
        [30, 180],
        "Musterkunde Neu",
        "Neuer Weg 2",
    )


def test_a_dated_change_can_be_taken_back(ready):
    ready.record("contracts", valid_from="2025-04-01", capacity_kw=20)
    ready.read({"2025-12-31": 1})
    ready.bill()
    assert "replace=True" in faults(ready.record, "contracts", valid_from="2025-04-01", capacity_kw=30)[0]
    ready.record("contracts", valid_from="2025-04-01", capacity_kw=None, replace=True)
    assert [invoice.net for invoice in ready.correct().invoices] == [-90]


def test_a_change_back_counts_even_if_it_is_recorded_first(ready):
    ready.record("contracts", valid_from="2025-10-01", capacity_kw=10)
    ready.record("contracts", valid_from="2025-04-01", capacity_kw=20)
    ready.read({"2025-12-31": 1})
    assert nets(ready.bill(), "GP") == [30, 120, 30]


def billed_heat(office):
    office.correct()
    return sum(sum(quantities(invoice)) for invoice in office.invoices())


def test_an_estimated_handover_moves_only_in_both_contracts(ready):
    ready.read({"2025-03-31": "4.5"})
    assert ready.move_out("C", "2025-10-31", estimate=True).invoices[0].kwh == 7200
    assert ready.record("contracts", "D", follows="C").affected_bills == ()
    ready.read({"2025-03-31": 4}, replace=True)
    assert "record the right one there" in ready.read({"2025-12-31": 7}, "D").warnings[0]
    ready.read({"2025-12-31": 10}, "D", replace=True)
    assert (ready.bill(contract="D").kwh, billed_heat(ready)) == (2800, 10000)
    ready.read({"2025-10-31": 6})
    assert billed_heat(ready) == 10000
    with pytest.raises(RefusedError, match="Contract D starts at this reading"):
        ready.withdraw_reading("C", "2025-10-31", reason="x")


def test_a_meter_that_is_exchanged_on_the_last_day_is_the_one_taken_over(ready):
    ready.record("meters", date="2025-06-30", old_reading=6, new_meter="NEU", new_reading=5, unit="kWh")
    ready.move_out("C", "2025-06-30")
    ready.record("contracts", "D", follows="C")
    ready.read({"2025-12-31": 7005}, "D")
    assert ready.bill(contract="D").kwh == 7000


def test_a_move_that_is_reported_late_passes_later_readings_on(ready):
    ready.read({"2025-06-30": 6, "2025-12-31": 10})
    ready.move_out("C", "2025-06-30")
    ready.record("contracts", "D", follows="C")
    assert ready.bill(contract="D").kwh == 4000


def test_whatever_opens_a_gap_at_a_handover_is_pointed_out(ready):
    ready.move_out("C", "2025-06-30", reading=6)
    ready.record("contracts", "D", follows="C")
    exchange = {"old_reading": 5, "new_meter": "NEU", "new_reading": 0, "unit": "MWh"}
    assert "ends on 2025-06-30" in faults(ready.record, "meters", date="2025-07-01", **exchange)[0]
    assert "which D does not have" in ready.record("meters", date="2025-05-01", **exchange).warnings[-1]
    assert (
        "2025-06-01 to 2025-06-30 between C and D are billed to nobody"
        in ready.move_out("C", "2025-05-31", replace=True).warnings[0]
    )


@pytest.mark.parametrize(
    ("typed", "paid"), [("1.200", None), ("1200", 1200), ("1.200,50", 1200.5), ("12,5", 12.5), ("12.5", 12.5)]
)
def test_a_typed_number_is_never_guessed(ready, typed, paid):
    result = run(f"payment C --date 2025-06-02 --amount {typed} --kind advance --on 2025-06-02", ready.db)
    assert (result.exit_code, ready.statement("C").advances) == ((0, paid) if paid else (2, 0))
