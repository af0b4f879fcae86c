"""The clause versions under which a contract's days are billed."""

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.weights import DayWeights, day_weights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook


def clause_versions(facts: ContractFacts, book: PriceBook, period: Period) -> list[tuple[Period, Clause]]:
    """Cut a period into stretches of one version of the contract's tariff."""
    versions: list[tuple[Period, Clause]] = []
    for piece, terms in facts.terms_over(period):
        for days, clause in book.clauses_over(terms.tariff_id, piece):
            if versions and versions[-1][1] is clause:
                days = Period(versions.pop()[0].start, days.stop)
            versions.append((days, clause))
    return versions


def weights_of(clause: Clause) -> DayWeights:
    """Return the day weights by which a clause shares out heat."""
    return day_weights(clause.weighting, clause.base_load)
