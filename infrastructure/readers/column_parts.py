"""What the columns of several tables share: German headers, signs, and the checks of a cell's value."""

from decimal import Decimal
from functools import partial

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.amounts import trimmed
from waermekonto.domain.kernel.messages import Message

EURO_SIGNS = ("€", "Euro", "EUR")
CONTRACT_HEADERS = "Vertrag, Vertragsnummer, Vertragsnr, Vertragskonto, contract id, contract number"
VAT_RATE_HEADERS = "USt, MwSt, Steuersatz, USt-Satz, MwSt-Satz, Umsatzsteuer, Umsatzsteuersatz"


def not_negative(number: Decimal) -> Decimal:
    """Return a number that is nought or more."""
    if number < 0:
        raise ValueError(Message("tables.negative", number=number))
    return number


def yes_or_no(cell: Cell) -> bool:
    """Read yes or no, in English or German."""
    return one_of(yes="ja true", no="nein false")(cell) == "yes"


def money(number: Decimal) -> Decimal:
    """Return an amount with two decimals. One with more is refused."""
    whole, _, decimals = f"{trimmed(number):f}".partition(".")
    # Three decimals are a thousands mark that was taken for the decimal one.
    if len(decimals) > 2 or number.as_tuple().exponent == -3:
        raise ValueError(Message("tables.too-many-decimals", number=number))
    return Decimal(f"{whole}.{decimals:0<2}")


def vat_percent(number: Decimal) -> Decimal:
    """Return a VAT rate in percent. A share such as 0.19 is refused."""
    if number != 0 and not 1 <= number < 100:
        raise ValueError(Message("tables.not-a-vat-rate", number=number))
    return trimmed(number)


def one_of(**meanings: str) -> partial[str]:
    """Return a reader of choices. Each keyword is a meaning, and its value lists other words, the German first."""
    words = {word: meaning for meaning, others in meanings.items() for word in (meaning, *others.split())}
    return partial(spellings.choice, meanings=words)
