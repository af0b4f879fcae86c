"""A return that waits, and that a clerk gives to the contract H1."""

from support.bank import statement, transfer


def live(office):
    file = office.file(
        "story.xml", statement([transfer("2025-03-03", "1.00", "ohne Nummer", returned_with_fee="3.00")])
    )
    (waiting,) = office.import_files("payments", file, on="2025-03-04").unmatched
    office.assign(waiting.id, "H1", kind="bill", on="2025-03-04")
