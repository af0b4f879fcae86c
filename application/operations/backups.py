"""Backing a store up, and restoring it."""

from attrs import evolve, field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import FileName
from waermekonto.application.audit.verify import verify
from waermekonto.application.context import Context
from waermekonto.application.ledgers.erasable import past_their_term
from waermekonto.application.ports.backups import RestoredStore
from waermekonto.application.results import Verification
from waermekonto.application.results.audit import Backup
from waermekonto.application.storage.store import in_turn
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.domain.kernel.messages import Message


@frozen
class WriteBackup:
    """The request of `backup`."""

    file: FileName


@use_case(WriteBackup)
def backup(context: Context, request: WriteBackup) -> Backup:
    """Copy the store, as it is at one moment, into a new SQLite file. Others may write meanwhile."""
    return context.backups.write(request.file)


@frozen
class RestoreBackup:
    """The request of `restore`."""

    file: FileName
    seal: str | None = field(default=None, kw_only=True)


@use_case(RestoreBackup)
def restore(context: Context, request: RestoreBackup) -> Verification:
    """Fill this store, which must be new, from a backup. Raises, and restores nothing, unless it verifies.

    `seal` is one that was kept elsewhere, and that the backup must reach.
    """
    seal = arguments.seal(request.seal)
    with context.backups.restoring(request.file) as restored:
        verification = verify(restored.store, seal, erased_by=context.today())
        _require_sound(restored, verification)
        # The backup cannot know of later erasures, but whoever was erased since is past their term.
        due = [each.contract for each in past_their_term(restored.store, context.today(), in_turn)]
    if due:
        warning = Message("erasure.restored-past-term", count=len(due), first=due[0])
        return evolve(verification, warnings=(*verification.warnings, warning))
    return verification


def _require_sound(restored: RestoredStore, verification: Verification) -> None:
    damage = [problem for problem in verification.problems if problem.kind != "seal"]
    if damage:
        raise StoreError(Message("backups.fails-verification", file=restored.file, problem=damage[0].message))
    if verification.seal != restored.seal:
        cause = Message("backups.ends-in-other-seal", found=verification.seal, expected=restored.seal)
        raise StoreError(Message("backups.damaged", file=restored.file, cause=cause))
    if verification.problems:
        problem = verification.problems[0].message
        raise RefusedError(Message("backups.seal-not-reached", file=restored.file, problem=problem))
