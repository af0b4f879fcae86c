from io import BytesIO

import pytest
from pypdf import PdfReader

from support.cli import run, run_json
from support.einvoice_rules import findings
from support.letters import MANDATE, SUPPLIER, billed_customer, prepare, words
from waermekonto import WaermekontoError
from waermekonto.application.documents import use_cases

BUSINESS = {"email": "kunde@example.org", "buyer_reference": "MUSTER-1"}


@pytest.mark.parametrize("format", ["pdf", "zugferd", "xrechnung"])
def test_a_final_document_comes_back_unchanged_whatever_changed_since(office, format):
    prepare(office)
    number = billed_customer(office, **BUSINESS).number
    first = office.document(number, format=format).content
    office.import_files("supplier", office.file("new.toml", SUPPLIER.replace("Musterwärme GmbH", "Neue Wärme AG")))
    office.cancel(number, reason="Probe")
    assert office.document(number, format=format).content == first
    assert "Neue Wärme AG" in words(office.document(number, draft=True).content)
    assert office.verify().problems == ()


@pytest.mark.parametrize("damage", ["UPDATE files SET content = ?", "DELETE FROM files WHERE content <> ?"])
def test_a_changed_or_lost_file_is_found_and_never_handed_out(office, damage):
    prepare(office)
    number = billed_customer(office).number
    office.document(number)
    office.sql(damage, b"%PDF")
    assert "WK-000001.pdf" in " ".join(map(str, office.verify().problems))
    with pytest.raises(WaermekontoError, match=r"WK-000001\.pdf"):
        office.document(number)


def test_each_kind_of_invoice_passes_the_e_invoice_rules(desk):
    prepare(desk)
    bill = billed_customer(desk, name="<Muster> & Söhne", **BUSINESS, **MANDATE)
    desk.read({"2025-12-31": 19500}, replace=True)
    desk.correct()
    desk.cancel(bill.number, reason="Probe")
    assert [invoice.kind for invoice in desk.invoices()] == ["bill", "correction", "cancellation"]
    for invoice in desk.invoices():
        (xml,) = PdfReader(BytesIO(desk.document(invoice.number, format="zugferd").content)).attachments["factur-x.xml"]
        assert findings(xml, "zugferd") == []
        assert findings(desk.document(invoice.number, format="xrechnung").content, "xrechnung") == []
        assert f">{abs(invoice.gross)}</ram:GrandTotalAmount>".encode() in xml


def test_a_parallel_run_goes_past_a_bad_bill_and_the_next_run_takes_only_that(office, monkeypatch):
    monkeypatch.setattr(use_cases, "_DOCUMENTS_IN_A_TASK", 2)
    prepare(office)
    for n in range(5):
        billed_customer(office, f"C{n}", street=None if n == 2 else "Musterweg 2")
    seen, folder = [], office.folder / "post"
    result = office.write_documents(folder, workers=2, progress=lambda done, total: seen.append((done, total)))
    assert [failure.subject for failure in result.failures] == ["WK-000003"]
    assert (
        sorted(path.name for path in folder.iterdir())
        == [f"WK-00000{n}.pdf" for n in (1, 2, 4, 5)]
        == list(result.files)
    )
    assert (folder / "WK-000005.pdf").read_bytes() == office.document("WK-000005").content
    assert seen[-1] == (5, 5)
    office.record("contracts", "C2", street="Musterweg 9", on="2026-02-01")
    assert office.write_documents(folder).files == ("WK-000003.pdf",)
    assert len(office.write_documents(folder, issued_on="2026-01-10", workers=1).files) == 5


def test_the_command_fails_for_a_bad_bill_and_writes_the_others(desk):
    prepare(desk)
    billed_customer(desk, "A")
    billed_customer(desk, "B", city=None)
    done = run(f"documents --out {desk.folder}/post", desk.db)
    assert done.exit_code == 1
    assert "Contract B has no city" in done.output
    again = run_json(f"document WK-000001 --out {desk.folder}/a.pdf", desk.db)
    assert again["file"].endswith("a.pdf")
    assert (desk.folder / "a.pdf").read_bytes() == (desk.folder / "post/WK-000001.pdf").read_bytes()
