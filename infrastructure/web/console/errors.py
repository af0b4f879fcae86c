"""Errors as German pages."""

from typing import Any

from litestar import Request

from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest
from waermekonto.infrastructure.web.shared.problems import problem_of

_WORDS: dict[str, tuple[str, str | None]] = {
    "csrf": ("Das Formular ist abgelaufen", None),
    "forbidden": ("Keine Berechtigung", None),
    "not-found": ("Nicht gefunden", "Diesen Eintrag gibt es nicht. Prüfen Sie die Adresse, oder nutzen Sie die Suche."),
    "expired": ("Nicht mehr offen", None),
    "refused": ("Das geht nicht", "Die erfassten Daten lassen es nicht zu. Die Prüfung meldet:"),
    "too-large": ("Die Datei ist zu groß", "Packen Sie die Datei als ZIP, oder teilen Sie sie."),
    "store": ("Die Datenbank antwortet nicht", "Nichts ist halb gespeichert. Versuchen Sie es später erneut."),
    "unexpected": (
        "Ein unerwarteter Fehler",
        "Nichts ist halb gespeichert. Die Stelle steht im Protokoll des Servers.",
    ),
}
"""The title and the advice for each kind of problem. Where there is no advice, the problem's own message is one."""
_OTHERWISE = "Ungültige Anfrage", "Die Adresse oder das Formular ist unvollständig. Beginnen Sie auf der Startseite."


def error_page(request: Request[Any, Any, Any], error: Exception) -> Page:
    """Return the page that says what has gone wrong."""
    problem = problem_of(error)
    title, advice = _WORDS.get(problem.code, _OTHERWISE)
    detail = problem.detail if problem.code == "refused" else None
    return PageRequest(request).show(
        "error", status=problem.status, title=title, advice=advice or problem.detail, detail=detail
    )
