"""The server's log. It names routes and places in the code, and never repeats what a request held."""

import logging
import traceback

from litestar.types import Scope

log = logging.getLogger("waermekonto.web")


def log_request(scope: Scope, status: int) -> None:
    """Log an answer. A path may hold a customer's text, so the route's template stands in for it."""
    user = scope.get("user")
    client = scope.get("client")
    route = scope.get("path_template") or "-"
    log.info(
        "%s %s %s %s %d", client[0] if client else "-", user.name if user else "-", scope.get("method"), route, status
    )


def log_failure(error: BaseException) -> None:
    """Log an error's kind and its place. Its message may quote the data that caused it, and is left out."""
    cause = f" from {type(error.__cause__).__name__}" if error.__cause__ else ""
    log.error("%s%s\n%s", type(error).__name__, cause, "".join(traceback.format_tb(error.__traceback__)).rstrip())
