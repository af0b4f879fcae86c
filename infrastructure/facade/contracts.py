"""The API for contracts."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.billing import one_off
    from waermekonto.application.contracts import customers, moves, redating, withdraw, withdraw_shared
    from waermekonto.application.contracts import withdraw_contract as whole
else:
    one_off = on_first_use("billing.one_off")
    customers = on_first_use("contracts.customers")
    moves = on_first_use("contracts.moves")
    redating = on_first_use("contracts.redating")
    withdraw = on_first_use("contracts.withdraw")
    whole = on_first_use("contracts.withdraw_contract")
    withdraw_shared = on_first_use("contracts.withdraw_shared")


class Contracts(Session):
    """The methods that change, charge or end a contract, or withdraw a wrong entry."""

    change_customer = method(lambda: customers.change_customer)
    withdraw_customer_change = method(lambda: customers.withdraw_customer_change)
    invoice_charges = method(lambda: one_off.invoice_charges)
    move_out = method(lambda: moves.move_out)
    withdraw_reading = method(lambda: withdraw.withdraw_reading)
    withdraw_payment = method(lambda: withdraw.withdraw_payment)
    withdraw_meter = method(lambda: withdraw.withdraw_meter)
    withdraw_meter_removal = method(lambda: withdraw.withdraw_meter_removal)
    withdraw_charge = method(lambda: withdraw.withdraw_charge)
    withdraw_transaction = method(lambda: withdraw_shared.withdraw_transaction)
    withdraw_clause = method(lambda: withdraw_shared.withdraw_clause)
    withdraw_vat_change = method(lambda: withdraw_shared.withdraw_vat_change)
    withdraw_index_value = method(lambda: withdraw_shared.withdraw_index_value)
    withdraw_network_year = method(lambda: withdraw_shared.withdraw_network_year)
    withdraw_contract = method(lambda: whole.withdraw_contract)
    withdraw_move_out = method(lambda: whole.withdraw_move_out)
    redate = method(lambda: redating.redate)
