"""What a change for all contracts of a customer has done."""

from attrs import frozen


@frozen(kw_only=True)
class CustomerChange:
    """The contracts that a change of their customer, or its withdrawal, has reached."""

    contracts: tuple[str, ...]
    warnings: tuple[str, ...]
