"""What clerks decide about single claims, payments and files. Each step may find nothing to do."""

from contextlib import suppress
from datetime import timedelta

from waermekonto import NotFoundError, RefusedError


def withdraw_batch(play, _):
    """Withdraw a file that the bank never got, or have it delete one that it has not begun to carry out."""
    for batch, blocks in play.orders.items():
        orders = [order for block in blocks for order in block.orders]
        is_early = all(block.day > play.today for block in blocks) and not any(order.is_undone for order in orders)
        if is_early or orders[0] in play.bank.lost:
            play.note("withdraw batch", batch)
            play.bank.delete(orders)
            play.office.withdraw_batch(batch, reason="nicht bei der Bank", on=play.today)
            for order in orders:
                order.told_undone = True
            play.bank.lost.difference_update(orders)


def reassign(play, _):
    """Find that an assigned transfer was for something else."""
    if play.assigned:
        transaction, name = play.dice.choice(play.assigned)
        kind = play.dice.choice(["advance", "bill"])
        play.note("reassign", name, transaction.day, transaction.amount, kind)
        play.office.unassign(transaction.id, reason="Irrtum", on=play.today)
        play.office.assign(transaction.id, name, kind=kind, on=play.today)


def remind(play, _):
    for each in play.office.remind(folder=play.office.folder / "letters", on=play.today).reminders:
        play.note("reminder", each.contract, each.total)


def decide_on_claim(play, customer):
    """Put an invoice on hold for a while, waive its costs, or write it off."""
    items = play.account(customer).items
    if numbers := [item.number for item in items if item.kind == "invoice" and item.principal > 0]:
        number = play.dice.choice(numbers)
        what, options = play.dice.choice(
            [("hold", {"until": play.today + timedelta(40)}), ("waive", {}), ("write_off", {})]
        )
        with suppress(RefusedError):
            getattr(play.office, what)(number, reason="Beispiel", on=play.today, **options)
            play.note(what, number)


def agree_instalments(play, customer):
    with suppress(RefusedError):
        play.office.agree_instalments(customer.name, months=3, first_due=play.today + timedelta(10), on=play.today)
        play.note("instalments", customer.name)


def end_instalments(play, customer):
    with suppress(NotFoundError, RefusedError):
        play.office.end_instalments(customer.name, reason="Beispiel", on=play.today)
        play.note("end instalments", customer.name)


def close_books(play, _):
    """Book up to the end of last month. What is learnt of it later goes into the next batch."""
    play.note("books")
    play.office.books(until=play.today.replace(day=1) - timedelta(1), on=play.today)
