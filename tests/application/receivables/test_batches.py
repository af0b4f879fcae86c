import pickle
from decimal import Decimal

import pytest

from support.bank import entry, payment
from support.banking import SentFile, book
from support.cli import run, run_json
from support.debiting import bill_2025, codes, collect, payer, supplier
from support.frozen import FOLDER, thawed
from support.office import Office
from waermekonto import NotFoundError, RefusedError
from waermekonto.application.receivables import batches


@pytest.fixture
def debited(desk):
    """Batch 1 holds February's advances of A and B."""
    supplier(desk)
    payer(desk, "A")
    payer(desk, "B")
    collect(desk, 2)
    return desk


def states(desk, **options):
    return [order.state for order in desk.batches(1, **options).orders]


def test_a_debit_that_never_reached_the_bank_is_reported_and_collected_with_the_bill(desk):
    supplier(desk)
    payer(desk)
    for month in range(2, 13):
        collect(desk, month)
        if month > 2:
            desk.pay(f"2025-{month:02}-17", 100, on=f"2025-{month:02}-19")
    assert bill_2025(desk, 12000).due == 428
    before = desk.collect_debits(until="2026-02-10", on="2026-01-28", dry_run=True)
    assert (before.total, codes(before.warnings)) == (328, ["debits.not-sent", "debits.unbooked"])
    assert codes(desk.batches(on="2026-01-28").warnings) == ["debits.unbooked"]
    desk.withdraw_batch(1, reason="Datei abgelehnt", on="2026-01-28")
    after = desk.collect_debits(until="2026-02-10", on="2026-01-28")
    assert (after.total, codes(after.warnings)) == (428, ["debits.not-sent"])


@pytest.mark.parametrize("which", [{"contract": "B"}, {"end_to_end_id": "WKL000001X2"}])
def test_one_debit_is_withdrawn_and_collected_again(debited, which):
    assert debited.withdraw_batch(1, reason="Probe", on="2025-02-10", **which).total == 100
    assert states(debited) == ["sent", "withdrawn"]
    assert [(debit.contract, debit.end_to_end_id) for debit in collect(debited, 2).debits] == [("B", "WKL000002X1")]


def test_a_booked_debit_stays(debited):
    debited.pay("2025-02-17", 100, "A", on="2025-02-18")
    assert codes(debited.withdraw_batch(1, reason="Probe", on="2025-02-19").warnings) == ["debits.carried-out"]
    assert (states(debited), states(debited, on="2025-02-17")) == (["booked", "withdrawn"], ["sent", "sent"])
    with pytest.raises(RefusedError) as refused:
        debited.withdraw_batch(1, reason="Probe")
    assert refused.value.code == "debits.none-under-way"


def test_a_withdrawal_is_undone_and_a_repeated_debit_is_pointed_out(debited):
    debited.withdraw_batch(1, reason="Irrtum", on="2025-02-10")
    collect(debited, 2, contracts=["B"])
    assert debited.reinstate_batch(1, reason="Probe", contract="A", on="2025-02-10").warnings == ()
    assert codes(debited.reinstate_batch(1, reason="Probe", on="2025-02-10").warnings) == ["debits.ordered-since"]
    assert states(debited) == ["sent", "sent"]
    assert collect(debited, 2).debits == ()
    assert debited.verify().problems == ()


@pytest.mark.parametrize(("batch", "which"), [(2, {}), (1, {"end_to_end_id": "X"}), (1, {"contract": "Z"})])
def test_what_is_not_there_cannot_be_withdrawn(debited, batch, which):
    with pytest.raises(NotFoundError):
        debited.withdraw_batch(batch, reason="Probe", **which)
    assert states(debited) == ["sent", "sent"]


def test_the_commands_list_withdraw_and_write_again(debited, tmp_path):
    again = f"debits --batch 1 --out {tmp_path}/again.xml"
    assert run(again, debited.db).stderr == ""
    assert (tmp_path / "again.xml").read_bytes() == debited.debit_file(1)
    assert (
        "Withdrew 1 order of batch 1 over 100.00" in run("withdraw batch 1 --contract A --reason x", debited.db).stdout
    )
    (summary,) = run_json("batches", debited.db)["batches"]
    assert (summary["total"], summary["sent"], summary["withdrawn"]) == ("200.00", 1, 1)
    assert "WKL000001X1" in run("batches 1", debited.db).stdout
    assert "Do not hand batch 1 to the bank again" in run(again, debited.db).stderr
    assert run_json("withdraw batch 1 --undo --reason x", debited.db)["orders"][0]["state"] == "sent"


def test_a_file_warns_of_its_withdrawn_orders_until_they_are_reinstated(debited):
    on = "2025-02-10"
    first = debited.debit_file(1)
    assert first.warnings == ()
    debited.withdraw_batch(1, reason="Probe", on=on)
    debited.reinstate_batch(1, reason="Probe", contract="B", on=on)
    again = pickle.loads(pickle.dumps(debited.debit_file(1)))
    assert (isinstance(again, bytes), again) == (True, first)
    assert codes(again.warnings) == ["debits.not-for-the-bank", "under_way.still-in-file"]
    assert [warning.values["count"] for warning in again.warnings] == [1, 1]
    debited.reinstate_batch(1, reason="Probe", on=on)
    assert debited.debit_file(1).warnings == ()


def test_a_file_warns_of_a_booked_order_after_the_next_batch_too(debited):
    book(debited, entry("2025-02-17", payment(100, end_to_end_id=SentFile(debited.debit_file(1)).ids[0])))
    collect(debited, 3)
    assert codes(debited.debit_file(1).warnings) == ["debits.not-for-the-bank"]


def test_fetching_a_new_file_loads_no_contract(debited, monkeypatch):
    monkeypatch.delattr(batches, "_count")
    assert debited.debit_file(1).warnings == ()
    debited.pay("2025-06-01", 1500, "A")
    bill_2025(debited, 10000, "A")
    assert debited.refund_file(debited.pay_refunds(on="2026-01-20").batch).warnings == ()


def test_a_file_that_cannot_be_written_names_its_batch(debited, tmp_path, monkeypatch):
    def fail(path, content):
        raise RefusedError("The disk is full.")

    monkeypatch.setattr("waermekonto.infrastructure.writers.output.write_file", fail)
    result = run(f"debits --until 2025-03-20 --on 2025-03-10 --out {tmp_path}/full.xml", debited.db)
    assert result.exit_code == 1
    assert "debits --batch 2 --out FILE" in result.stderr
    assert b"<CtrlSum>200.00<" in debited.debit_file(2)


def test_a_batch_of_format_1_is_withdrawn_and_reinstated(tmp_path):
    """Its file has 72.24 and 179.00 of the contract H1."""
    with Office(thawed(FOLDER / "format-1.jsonl", tmp_path / "old.db"), tmp_path) as office:
        content = office.debit_file(1)
        first = SentFile(content).ids[0]
        assert office.withdraw_batch(1, end_to_end_id=first, reason="Probe").total == Decimal("72.24")
        assert states(office) == ["withdrawn", "sent"]
        assert office.withdraw_batch(1, reason="Probe").total == 179
        assert office.reinstate_batch(1, reason="Probe").total == Decimal("251.24")
        assert (states(office), office.debit_file(1)) == (["sent", "sent"], content)
        assert office.withdraw_batch(1, reason="Probe").total == Decimal("251.24")
        assert office.verify().problems == ()
