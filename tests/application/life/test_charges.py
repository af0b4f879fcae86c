import pytest

from support.cli import run_json
from support.office import EXAMPLES, faults, vat_of


@pytest.fixture
def ready(audited):
    audited.tariff()
    audited.contract()
    audited.read({"2025-12-31": 1000})
    return audited


def test_charges_and_credits_bear_their_own_vat(ready):
    run_json("charge C --date 2025-03-01 --text Mahnung --amount 2,50 --vat-rate 0 --on 2025-03-01", ready.db)
    ready.table(
        "charges",
        "Vertrag;Datum;Bezeichnung;Betrag;USt;Menge\n"
        "C;01.04.2025;Wartung;40,00;19 %;1,5\nC;01.12.2025;Soforthilfe;-50,00;0;",
    )
    bill = ready.bill()
    assert [line.name for line in bill.lines] == ["AP", "Mahnung", "Wartung", "Soforthilfe"]
    assert vat_of(bill) == {"0": ("-47.50", "0.00"), "19": ("160.00", "30.40")}


def test_a_charge_goes_to_the_bill_of_its_day_or_the_nearest(ready):
    for day in ("2024-11-01", "2025-04-01"):
        ready.record("charges", date=day, text="Gebühr", amount=int(day[5:7]), vat_rate=0)
    assert [vat_of(bill)["0"][0] for bill in (ready.bill(last="2025-03-31"), ready.bill())] == ["11.00", "4.00"]


def test_a_charge_for_billed_days_comes_and_goes_by_correction(ready):
    bill = ready.bill()
    assert ready.record("charges", date="2025-04-01", text="Wartung", amount=40, vat_rate=19).affected_bills == (
        bill.number,
    )
    (added,) = ready.correct().invoices
    run_json("withdraw charge C Wartung --reason Kulanz --on 2026-12-01", ready.db)
    (removed,) = ready.correct().invoices
    assert [(i.net, i.causes[0].kind, i.causes[0].dropped) for i in (added, removed)] == [
        (40, "charge", False),
        (-40, "charge", True),
    ]


@pytest.mark.parametrize(("capacity", "net"), [(15, 11150), (16, 13310), (75, 17700)])
def test_n5s_connection_costs_go_by_metre_and_capacity(audited, capacity, net):
    audited.import_files("tariff", EXAMPLES / "n5/tariff.toml")
    audited.import_files("index", EXAMPLES / "n5/index.csv")
    audited.contract(tariff="n5", capacity_kw=capacity, supply_start="2024-01-01")
    audited.read({"2025-03-31": 0})
    audited.record("charges", date="2025-01-01", price="AK", quantity="12.5")
    line = audited.bill(last="2025-03-31").lines[-1]
    assert (line.name, line.net, line.vat_rate) == ("Anschlusskosten", net, 19)


@pytest.mark.parametrize(
    ("cells", "words"),
    [({}, "either an amount"), ({"amount": 1, "text": "x"}, "vat_rate"), ({"price": "AP"}, "no one-off price AP")],
)
def test_a_faulty_charge_is_refused(ready, cells, words):
    assert words in faults(ready.record, "charges", date="2025-01-01", **cells)[0]


def test_the_same_charge_at_another_amount_is_a_conflict(ready):
    charge = {"date": "2025-01-01", "text": "Wartung", "vat_rate": 19}
    assert [ready.record("charges", amount=40, **charge).recorded for _ in range(2)] == [1, 0]
    assert "1 × 50.00 on 2025-01-01 at 19 % here" in faults(ready.record, "charges", amount=50, **charge)[0]
