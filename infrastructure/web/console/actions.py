"""A write in the console, declared once: its form, and a function that does it and reports.

The preview is that same function, on trial.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

from attrs import evolve, field, frozen

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.disputes.history import history
from waermekonto.application.ports.readers import Upload
from waermekonto.application.storage.overlay import Overlay, overlaid
from waermekonto.application.storage.store import Store, in_turn
from waermekonto.application.use_case import P, UseCase
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.facts import EVER
from waermekonto.infrastructure.web.auth.access import Role
from waermekonto.infrastructure.web.console.clerks_words import without_handles
from waermekonto.infrastructure.web.console.fields import Questions
from waermekonto.infrastructure.web.console.navigation import Area
from waermekonto.infrastructure.web.console.reports import Cell, Report, contract_link, table
from waermekonto.infrastructure.web.shared.downloads import Downloads, scratch_folder

T = TypeVar("T")
_MOST_CONTRACTS_SHOWN = 20
_COPIED = ("clause", "index", "vat")
"""The kinds of entries that a bill copies into the timeline. The clerk is not recording them."""


@frozen
class Subject:
    """What an action's address names, and the way to the use cases."""

    context: Context
    query: Mapping[str, str]
    files: Mapping[str, Upload] = field(factory=dict, kw_only=True)
    """Those that are uploaded so far, by their fields."""

    def name(self, parameter: str) -> str:
        """Return a parameter of the address that must hold a name."""
        return arguments.name(self.query.get(parameter, ""), parameter)

    def call(self, use_case: UseCase[P, Any, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Call a use case in the user's name, with the fields of its request."""
        return use_case(self.context, use_case.request(*args, **kwargs))


@frozen
class Step(Subject):
    """An action that is being previewed or done. `step["reason"]` is a field's value."""

    values: Mapping[str, Any]
    is_preview: bool
    folder: Path
    """What is written here is offered for download."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@frozen(kw_only=True)
class Action:
    """A form with its preview, its confirmation and its result."""

    path: str
    area: Area
    title: str
    help: str
    button: str
    """On the preview, to confirm."""
    ask: Callable[[Subject], Questions]
    do: Callable[[Step], Report]
    role: Role = "clerk"
    is_long: bool = False
    """A long action runs in the background, and `do` must itself make its preview a dry run.

    Any other is previewed on a store that keeps its writes in a spool.
    """
    has_preview: bool = True
    """False for one that records nothing, such as a report that takes long."""
    empties_shelf: bool = False
    """An erasure deletes all that waits between requests, so its result is found by its job alone."""

    def preview(self, subject: Subject, values: Mapping[str, Any], downloads: Downloads) -> Report:
        """Return what the action would do. Nothing is recorded."""
        if self.is_long:
            return self._run(subject, values, downloads, is_preview=True)
        real = subject.context.store
        trial = evolve(subject.context, store=overlaid(real), executors=lambda workers, progress: in_turn)
        shown = self._run(Subject(trial, subject.query), values, None, is_preview=True)
        entries = table("Das kommt in den Verlauf", ("Vertrag", "Eintrag", "Gilt für"), _new_entries(real, trial.store))
        return evolve(shown, tables=(*shown.tables, entries)) if entries.rows else shown

    def perform(self, subject: Subject, values: Mapping[str, Any], downloads: Downloads) -> Report:
        """Do the action, and return what it has done."""
        return self._run(subject, values, downloads, is_preview=False)

    def perform_as_shown(
        self, subject: Subject, values: Mapping[str, Any], downloads: Downloads, shown: Report
    ) -> Report:
        """Do the action if a fresh preview equals the one that was shown. Otherwise return that fresh one."""
        fresh = self.preview(subject, values, downloads)
        if evolve(fresh, downloads=()) != evolve(shown, downloads=(), is_overtaken=False):
            return evolve(fresh, is_overtaken=True)
        return self.perform(subject, values, downloads)

    def _run(
        self, subject: Subject, values: Mapping[str, Any], downloads: Downloads | None, *, is_preview: bool
    ) -> Report:
        with scratch_folder() as folder:
            done = self.do(Step(subject.context, subject.query, values, is_preview, folder))
            return evolve(done, downloads=downloads.keep(subject.context.user, folder)) if downloads else done


def _new_entries(real: Store, trial: Store) -> Iterator[tuple[Cell, Cell, Cell]]:
    streams = (stream.partition(":") for stream in cast(Overlay, trial.recorder).events)
    names = sorted({name for kind, _, name in streams if kind in (Contract.KIND, Customer.KIND)})
    for name in names[:_MOST_CONTRACTS_SHOWN]:
        known = set(history(real, name, EVER)) if real.load(Contract, name).version else set()
        for entry in history(trial, name, EVER):
            if entry not in known and entry.kind not in _COPIED:
                yield contract_link(name), without_handles(entry.text), german.applies(entry.first_day, entry.last_day)
