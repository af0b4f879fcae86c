"""Every kind of PDF is PDF/A-3b."""

from pypdf import PdfWriter

from support import pdfa
from support.letters import billed_customer, prepare


def write_every_kind(desk, folder):
    prepare(desk)
    bill = billed_customer(desk).number
    desk.plan_advances(["C"], on="2026-01-10")
    made = {
        "bill": desk.document(bill, on="2026-01-10").content,
        "draft": desk.document(bill, draft=True).content,
        "zugferd": desk.document(bill, format="zugferd", on="2026-01-10").content,
        "plan": desk.plan_document("C", on="2026-01-10").content,
        "price-sheet": desk.price_sheet("T", day="2025-01-01"),
    }
    desk.read({"2025-12-31": 19105}, replace=True, on="2026-01-20")
    desk.publish({"2024-12": 111}, "GAS", replace=True, on="2026-01-20")
    (correction,) = desk.correct(on="2026-01-20").invoices
    made["correction"] = desk.document(correction.number, on="2026-01-20").content
    made["explanation"] = desk.dispute_report(bill, on="2026-01-20")
    desk.publish({"2025-12": 150}, "GAS", on="2026-01-25")
    desk.publish({"2025-12": 120}, "LOHN", on="2026-01-25")
    assert desk.adjust_advances(folder=folder, on="2026-01-25").adjustments
    desk.read({"2026-02-28": 22000, "2026-01-31": 20500}, on="2026-03-01")
    assert desk.write_monthly_information(folder, month="2026-02", on="2026-03-02").files
    assert desk.remind(folder=folder, on="2026-03-02").reminders
    assert len(desk.send(folder=folder, since="2026-01-01", on="2026-03-02").sent) > 2
    desk.cancel(bill, reason="Falscher Zähler", on="2026-03-03")
    made["cancellation"] = desk.document("WK-000003", on="2026-03-03").content
    for kind, content in made.items():
        (folder / f"{kind}.pdf").write_bytes(content)


def test_verapdf_accepts_every_kind_of_pdf(desk, tmp_path):
    class_path = pdfa.class_path()
    folder = tmp_path / "kinds"
    write_every_kind(desk, folder)
    files = sorted(folder.glob("*.pdf"))
    assert len(files) == 12
    plain = PdfWriter()
    plain.add_blank_page(100, 100)
    plain.write(tmp_path / "plain.pdf")
    found = pdfa.findings([*files, tmp_path / "plain.pdf"], class_path)
    assert found.pop("plain.pdf"), "A PDF that is no PDF/A must be refused."
    assert found == {file.name: "" for file in files}
