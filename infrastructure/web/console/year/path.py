"""The yearly run as one path, which shows where the clerk stands."""

from waermekonto.application.queries.latest_runs import latest_runs
from waermekonto.application.queries.worklist import Worklist
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages

pages = Pages()
pages.list_in("Aufgaben", 20, "Jahreslauf", "/jahreslauf")


@pages("/jahreslauf")
def path_page(request: PageRequest) -> Page:
    """Show each step of the yearly run with what is left of it."""
    state, is_current = request.resources.follower.read()
    waiting = state.worklist if state else None
    runs = (figures.summary for figures in request.call(latest_runs))
    last = next((run for run in runs if run.command == "settle" and run.billed), None)
    return request.show("year", state=state, current=is_current, next=waiting and next_step(waiting), last=last)


def next_step(waiting: Worklist) -> str | None:
    """Return the step to do now. A few contracts that cannot be billed yet do not hold up all others."""
    unsent = waiting.unsent_invoices
    if waiting.count("readings") > waiting.count("due") + unsent:
        return "readings"
    steps = {
        "trial": waiting.count("due"),
        # Some contracts never get advances, so planning is the next step only until the bills have left.
        "plan": unsent and waiting.count("unplanned") * 2 > unsent,
        "send": unsent or waiting.count("letters", "doubts"),
        "review": waiting.count("held", "refused"),
        "readings": waiting.count("readings"),
    }
    return next((step for step, is_open in steps.items() if is_open), None)
