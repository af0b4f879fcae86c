"""The store of one command: it is made only by a write, and the user hears of what goes wrong around it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli import terminal
from waermekonto.infrastructure.cli.interruption import INTERRUPTED, may_have_saved
from waermekonto.infrastructure.cli.language import wording
from waermekonto.infrastructure.facade.konto import Waermekonto
from waermekonto.infrastructure.facade.session import context_of
from waermekonto.infrastructure.persistence.journal import Journal
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.waiting import log


class _MadeByFirstWrite(Waermekonto):
    _sets_up_when_opened = False


@contextmanager
def command_store(db: str, user: str | None, *, must_exist: bool) -> Iterator[Waermekonto]:
    """Open a store. Warn or fail at the end if there is none, and say after Ctrl-C what has been saved."""
    # A URL may hold a password.
    missing = Message("database.none-in-database") if "://" in db else Message("database.none-in-file", file=db)
    with _log_in_users_language(), _MadeByFirstWrite(db, user=user) as konto:
        recorder = context_of(konto).store.recorder
        assert isinstance(recorder, SqlRecorder)
        recorder.journal = journal = Journal()
        try:
            may_have_saved.set(True)
            yield konto
        except KeyboardInterrupt:
            terminal.print_aside(_interruption(journal, recorder))
            raise typer.Exit(INTERRUPTED) from None
        finally:
            if recorder.was_missing and not must_exist:
                terminal.warn([missing])
        # This comes last, so that a wrong call is reported as one.
        if recorder.was_missing and must_exist:
            raise StoreError(missing)


def _interruption(journal: Journal, recorder: SqlRecorder) -> Message:
    saved = guarded(journal.saved)(recorder)
    if saved.invoices:
        return Message("database.interrupted-after-invoices", count=saved.invoices)
    if saved.events:
        return Message("database.interrupted-after-events", count=saved.events)
    return Message("database.interrupted")


@contextmanager
def _log_in_users_language() -> Iterator[None]:
    # A wait is announced by another thread, which does not know the command's language.
    words = wording()

    def reword(record: logging.LogRecord) -> bool:
        record.msg = words(Message("cli.warning", message=record.msg))
        return True

    log.addFilter(reword)
    try:
        yield
    finally:
        log.removeFilter(reword)
