"""What an import of contracts does with the rows of a withdrawn one."""

from collections.abc import Sequence

from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.handover import complete_handover
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording


def reinstate(
    store: Store, contracts: dict[str, Contract], name: str, rows: Sequence[Agreement], recording: Recording
) -> bool:
    """Reinstate a contract if the import replaces, and return whether it did. Its predecessor joins `contracts`.

    Otherwise the file that had opened it may be imported again and changes nothing, and any other row is refused.
    """
    contract = contracts[name]
    supply = contract.supply_known_by()
    place = rows[0].place
    if not recording.replace:
        if any(row.particulars.get("start") == supply.start for row in rows):
            recording.unchanged += len(rows)
            recording.warn(place, withdrawn(name))
        else:
            recording.refuse(place, withdrawn(name))
        return False
    before = None
    if supply.follows and all(row.particulars.get("follows", supply.follows) == supply.follows for row in rows):
        before = contracts.setdefault(supply.follows, store.load(Contract, supply.follows))
    if before and before.version:
        start = rows[0].particulars.get("start") or supply.start
        if before.is_withdrawn or start < before.supply_known_by().period.stop:
            recording.refuse(place, Message("mistakes.cannot-follow-again", contract=name, before=before.name))
            return False
    contract.reinstate(recording.stamp)
    recording.recorded.append(supply)
    recording.new += 1
    recording.warn(place, Message("mistakes.reinstated", contract=name))
    if before and before.version:
        with recording.uncounted():
            contract.follow_readings(before, recording)
            complete_handover(before, contract, place, recording)
    return True
