"""The API for recording facts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from waermekonto.application.arguments import Day
from waermekonto.application.ports.readers import Source
from waermekonto.application.results import ImportResult
from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.imports import templates, use_cases
else:
    templates = on_first_use("imports.templates")
    use_cases = on_first_use("imports.use_cases")


class Imports(Session):
    """The methods that record files, rows and published index values."""

    def import_files(
        self,
        kind: str,
        *files: Source,
        on: Day | None = None,
        replace: bool = False,
        reason: str | None = None,
        decimal: Literal["comma", "point"] | None = None,
        series: str | None = None,
        headers: Mapping[str, str] | None = None,
        fill: Mapping[str, str] | None = None,
        dry_run: bool = False,
    ) -> ImportResult:
        """Record files of one kind: `tariff`, `supplier`, `network` or a kind of table. `statutory` takes no file.

        `headers` maps foreign headers to columns, and `fill` gives values for columns that the files lack.
        Raises InputError with every fault, and then records nothing. `dry_run` gives the same result or faults,
        and never records.
        """
        request = use_cases.ImportFiles(
            kind,
            files,
            on=on,
            replace=replace,
            reason=reason,
            decimal=decimal,
            series=series,
            headers=headers,
            fill=fill,
            dry_run=dry_run,
        )
        return use_cases.import_files(self._context, request)

    import_rows = method(lambda: use_cases.import_rows)
    import_template = method(lambda: templates.import_template)
    pull_index = method(lambda: use_cases.pull_index)
