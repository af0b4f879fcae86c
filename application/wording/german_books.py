"""The German words of the bookings and of the reports' workbooks."""

from waermekonto.application.wording import german

ENTRIES = german.KINDS | {
    "advance": "Abschlag",
    "advance_return": "Rücklastschrift Abschlag",
    "offset": "Guthaben als Abschlag",
    "deduction": "Abschlag",
    "release": "Umbuchung Abschlag",
    "payment": "Zahlung",
    "return": "Rückbuchung",
    "refund": "Erstattung",
    "fee": "Kosten",
    "passed_on_fee": "Weiterberechnete Bankgebühr",
    "interest": "Verzugszinsen",
    "write_off": "Forderungsverlust",
    "recovery": "Eingang auf Forderungsverlust",
    "bank_fee": "Bankgebühr",
    "unassigned": "Ungeklärte Zahlung",
}
"""By the kind of entry. A recorded batch is written again with these words, so they never change."""
REVERSAL = "Storno"
ROUNDING = "USt-Rundung"
METHODS = {"read": "abgelesen", "interpolated": "aufgeteilt", "estimated": "geschätzt", "correction": "Korrektur"}
VAT_PARTS = {
    "advances": "Erhaltene Abschläge",
    "bills": "Rechnungen",
    "deducted": "Verrechnete Abschläge",
    "corrections": "Korrekturen",
    "write_offs": "Forderungsverluste",
    "recoveries": "Eingänge auf Forderungsverluste",
}


def document(key: str) -> str:
    """Return a claim's key as a document number: an invoice's own, or AB and an advance's day."""
    return key.replace("advance ", "AB-")
