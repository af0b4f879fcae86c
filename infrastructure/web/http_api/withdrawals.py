"""The routes that withdraw a wrong entry: `withdraw_move_out` is at `/withdrawals/move-out`."""

from litestar.handlers import HTTPRouteHandler

from waermekonto.application.arrears import withdraw_arrears
from waermekonto.application.banking.batch_changes import withdraw_batch
from waermekonto.application.contracts import customers, withdraw, withdraw_contract, withdraw_letters, withdraw_shared
from waermekonto.application.takeover import withdrawing
from waermekonto.infrastructure.web.http_api.declaring import command
from waermekonto.infrastructure.web.http_api.parameters import TEXT, AnyUseCase, Exposed


def _withdrawal(use_case: AnyUseCase, departures: dict[str, Exposed] | None = None) -> HTTPRouteHandler:
    what = use_case.function.__name__.removeprefix("withdraw_").replace("_", "-")
    return command(f"/withdrawals/{what}", use_case, fields=departures)


HANDLERS = [
    _withdrawal(withdraw.withdraw_reading),
    _withdrawal(withdraw.withdraw_payment, {"id_or_day": TEXT}),
    _withdrawal(withdraw.withdraw_meter),
    _withdrawal(withdraw.withdraw_meter_removal),
    _withdrawal(withdraw.withdraw_charge, {"which": TEXT}),
    _withdrawal(withdraw_shared.withdraw_transaction),
    _withdrawal(withdraw_shared.withdraw_clause),
    _withdrawal(withdraw_shared.withdraw_vat_change),
    _withdrawal(withdraw_shared.withdraw_index_value),
    _withdrawal(withdraw_shared.withdraw_network_year),
    _withdrawal(withdraw_contract.withdraw_contract),
    _withdrawal(withdraw_contract.withdraw_move_out),
    _withdrawal(customers.withdraw_customer_change),
    _withdrawal(withdraw_letters.withdraw_plan),
    _withdrawal(withdraw_letters.withdraw_offset),
    _withdrawal(withdraw_letters.withdraw_sent),
    _withdrawal(withdraw_batch),
    _withdrawal(withdraw_arrears.withdraw_reminder),
    _withdrawal(withdraw_arrears.withdraw_hold),
    _withdrawal(withdraw_arrears.withdraw_instalments),
    _withdrawal(withdraw_arrears.withdraw_waiver),
    _withdrawal(withdraw_arrears.withdraw_fee),
    _withdrawal(withdraw_arrears.withdraw_write_off),
    _withdrawal(withdraw_arrears.withdraw_limitation),
    _withdrawal(withdrawing.withdraw_open_item),
    _withdrawal(withdrawing.withdraw_consumption),
]
