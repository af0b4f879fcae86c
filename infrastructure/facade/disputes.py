"""The API for answering disputes, and for verifying the store."""

from waermekonto.application.audit import use_cases as audit
from waermekonto.application.disputes import use_cases as disputes
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.persistence.dispute_file import dispute_file


class Disputes(Session):
    """The methods that explain, replay, simulate and verify. None of them records anything."""

    explain = method(disputes.explain)
    compare = method(disputes.compare)
    history = method(disputes.history)
    replay = method(disputes.replay)
    simulate = method(disputes.simulate)
    verify = method(audit.verify)
    seal = method(audit.seal)

    def export(self, contract: str) -> bytes:
        """Return a contract's dispute file, which `verify_dispute_file` checks."""
        stream = disputes.contract_events(self._context, disputes.ExportContract(contract))
        return dispute_file(stream.contract, stream.events)
