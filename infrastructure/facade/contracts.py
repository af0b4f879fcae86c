"""The API for contracts."""

from waermekonto.application.billing import one_off
from waermekonto.application.contracts import customers, moves, redating, withdraw, withdraw_shared
from waermekonto.application.contracts import withdraw_contract as whole
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Contracts(Session):
    """The methods that change, charge or end a contract, or withdraw a wrong entry."""

    change_customer = method(customers.change_customer)
    withdraw_customer_change = method(customers.withdraw_customer_change)
    invoice_charges = method(one_off.invoice_charges)
    move_out = method(moves.move_out)
    withdraw_reading = method(withdraw.withdraw_reading)
    withdraw_payment = method(withdraw.withdraw_payment)
    withdraw_meter = method(withdraw.withdraw_meter)
    withdraw_charge = method(withdraw.withdraw_charge)
    withdraw_transaction = method(withdraw_shared.withdraw_transaction)
    withdraw_clause = method(withdraw_shared.withdraw_clause)
    withdraw_vat_change = method(withdraw_shared.withdraw_vat_change)
    withdraw_index_value = method(withdraw_shared.withdraw_index_value)
    withdraw_contract = method(whole.withdraw_contract)
    withdraw_move_out = method(whole.withdraw_move_out)
    redate = method(redating.redate)
