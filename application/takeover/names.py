"""What each language calls the control totals and the verdicts."""

from waermekonto.domain.kernel.messages import Message

TOTAL_NAMES = {
    "contracts": Message("takeover.total-of-contracts"),
    "meters": Message("takeover.total-of-meters"),
    "mandates": Message("takeover.total-of-mandates"),
    "debts": Message("takeover.total-of-debts"),
    "credits": Message("takeover.total-of-credits"),
    "advances": Message("takeover.total-of-advances"),
    "advances_vat": Message("takeover.total-of-advances-vat"),
    "kwh": Message("takeover.total-of-kwh"),
}
VERDICT_NAMES = {
    "missing": Message("takeover.verdict-missing"),
    "equal": Message("takeover.verdict-equal"),
    "period": Message("takeover.verdict-period"),
    "quantity": Message("takeover.verdict-quantity"),
    "price": Message("takeover.verdict-price"),
    "split": Message("takeover.verdict-split"),
    "days": Message("takeover.verdict-days"),
    "advances": Message("takeover.verdict-advances"),
    "rounding": Message("takeover.verdict-rounding"),
    "unexplained": Message("takeover.verdict-unexplained"),
}
