from support.office import INDEXED
from waermekonto.domain.contracts.contract import Contract
from waermekonto.infrastructure.persistence.mapper import EventMapper


def test_copies_are_shared_in_memory_and_stored_like_any_event(desk):
    desk.tariff(INDEXED)
    desk.publish({"2025-01": 100})
    for name in "AB":
        desk.contract(name)
        desk.read({"2025-12-31": 1}, name)
    desk.settle(year=2025)
    store, plain = desk._store, EventMapper()
    first, second = ([fact for _, fact in store.load(Contract, name).applied.items()] for name in "AB")
    assert [one is other for one, other in zip(first, second, strict=True)] == [True] * 3
    for stored in store.recorder.select_streams(["contract:A"]):
        assert plain.to_stored_event(store.decode(stored)) == stored
