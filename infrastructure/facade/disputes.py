"""The API for answering disputes, and for verifying the store."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.audit import use_cases as audit
    from waermekonto.application.disputes import use_cases as disputes
else:
    audit = on_first_use("audit.use_cases")
    disputes = on_first_use("disputes.use_cases")


class Disputes(Session):
    """The methods that explain, replay, simulate and verify. None of them records anything."""

    explain = method(lambda: disputes.explain)
    compare = method(lambda: disputes.compare)
    history = method(lambda: disputes.history)
    replay = method(lambda: disputes.replay)
    simulate = method(lambda: disputes.simulate)
    verify = method(lambda: audit.verify)
    seal = method(lambda: audit.seal)

    def export(self, contract: str) -> bytes:
        """Return a contract's dispute file, which `verify_dispute_file` checks."""
        from waermekonto.infrastructure.persistence.dispute_file import dispute_file

        stream = disputes.contract_events(self._context, disputes.ExportContract(contract))
        return dispute_file(stream.contract, stream.events)
