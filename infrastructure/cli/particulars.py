"""The options for a contract's particulars, each declared once for all commands that take it."""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Option

from waermekonto.infrastructure.cli.recording import Text

Command = Callable[..., None]
CareOf = Annotated[str | None, Option(help="A line of the address below the name; - for none.")]
_YesOrNo = Annotated[str | None, Option(metavar="yes|no")]

PERSON: dict[str, Any] = {
    "name": Text,
    "care_of": CareOf,
    "street": Text,
    "postcode": Text,
    "city": Text,
    "country": Text,
    "email": Text,
    "buyer_reference": Text,
    "consumer": _YesOrNo,
    "business": _YesOrNo,
    "delivery": Annotated[str | None, Option(metavar="post|email")],
    "iban": Text,
    "account_holder": Text,
    "mandate": Text,
    "mandate_date": Annotated[str | None, Option(metavar="DATE")],
    "direct_debit": _YesOrNo,
}
"""They describe the customer, in all of that customer's contracts."""

CONTRACT: dict[str, Any] = {
    "customer": Annotated[str | None, Option(help="The number that a customer's contracts share.")],
    "old_number": Text,
    "supply_street": Annotated[str | None, Option(help="Of the building that is supplied.")],
    "supply_postcode": Text,
    "supply_city": Text,
    "billing_year": Annotated[str | None, Option(metavar="MM-DD", help="The first day of the billing year.")],
    "read_window": Annotated[
        int | None, Option(metavar="DAYS", help="A reading so near the end of the billing year ends the bill.")
    ],
}
"""They describe one contract and its building."""


def with_options(options: dict[str, Any]) -> Callable[[Command], Command]:
    """Give a command these options too, before its keyword-only ones. They arrive in its `**` parameter.

    Typer has no groups of options; it reads them all from the signature.
    """

    def add(command: Command) -> Command:
        declared = signature(command)
        first = [each for each in declared.parameters.values() if each.kind is Parameter.POSITIONAL_OR_KEYWORD]
        last = [each for each in declared.parameters.values() if each.kind is Parameter.KEYWORD_ONLY]
        added = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for name, annotation in options.items()
            if name not in declared.parameters
        ]
        vars(command)["__signature__"] = declared.replace(parameters=[*first, *added, *last])
        return command

    return add
