"""The QR code from which a banking app fills in a transfer (EPC069-12)."""

from decimal import Decimal
from io import BytesIO

from segno.helpers import make_epc_qr

from waermekonto.application.ports.letters import Block

_LONGEST_NAME = 70
_QUIET_MODULES = 4


def drawn(block: Block) -> Block:
    """Return a transfer's block with its code as SVG, or with none if the standard cannot hold that transfer."""
    try:
        code = make_epc_qr(
            name=_one_line(block["payee"])[:_LONGEST_NAME],
            iban=block["iban"],
            bic=block["bic"],
            amount=Decimal(block["amount"]),
            text=_one_line(block["purpose"]),
            encoding="utf-8",
        )
    except ValueError:
        # The text beside the code says the same, and a shortened purpose could name another claim.
        return block | {"svg": None}
    svg = BytesIO()
    code.save(svg, kind="svg", border=_QUIET_MODULES, light="#fff")
    return block | {"svg": svg.getvalue().decode()}


def _one_line(text: str) -> str:
    """A line break ends a field of the code."""
    return " ".join(text.split())
