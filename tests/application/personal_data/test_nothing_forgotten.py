"""Whoever adds a text to an event, a table or a kind of archived file has to say what an erasure does with it."""

from typing import get_args, get_type_hints

import attrs
from frozen.freeze import live_through_every_event

from waermekonto.application.personal_data.letter import LABELS
from waermekonto.application.storage.personal_texts import personal_keys
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.erasure.reach import has_known_owner
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.mapper import EVENT_CLASSES
from waermekonto.infrastructure.persistence.schema import FORMAT, PROJECTED_TABLES, QUEUE_TABLES, TASK_TABLES, tables_of

ABOUT_NO_CUSTOMER = ("index.", "vat.", "tariff.", "settings.", "supplier.", "network.", "numbers.", "outbox.")
COPIES_OF_THOSE = ("contract.clause-applied", "contract.publications-applied", "contract.vat-changes-applied")
KEPT = {
    "Addressee": "country",
    "AdvancePlan": "after_bill",
    "Awaited": "period series",
    "BatchNumbered": "file",
    "Bill": "inputs",
    "BillRechecked": "number",
    "BookingsReported": "repeats",
    "Bookkeeping": "accounts",
    "Breakdown": "bank_reference batch_ids",
    "Cause": "applies_to prices",
    "Charge": "id price",
    "Condition": "price tariff unit",
    "Consumption": "unit",
    "ControlTotal": "name",
    "Cost": "claim",
    "Debit": "creditor_id end_to_end_id number",
    "Dispatch": "print_run subject",
    "FactWithdrawn": "log",
    "FeeCharged": "transaction",
    "FileArchived": "sha256",
    "FileErased": "contract sha256",
    "InstalmentAgreement": "claims",
    "Invoice": "corrects number released",
    "InvoicePlaced": "contract number",
    "InvoicesRedated": "numbers",
    "Limitation": "claim",
    "Line": "per price unit",
    "Objection": "claim",
    "OldItem": "number",
    "PartBooked": "versions",
    "Payment": "claim id order",
    "PersonErased": "files",
    "Position": "basis",
    "PrintedTerms": "number",
    "Redaction": "after before stream",
    "Refund": "end_to_end_id",
    "Reminder": "fee_claim levels",
    "StatementImported": "finished_files",
    "TakenOver": "digests",
    "Terms": "billing_year sizes tariff",
    "Transaction": "account bank_reference batch_ids id return_reason why_waiting",
    "TransactionAssigned": "contract transaction",
    "Waiver": "claim",
    "WriteOff": "claim",
}
"""Numbers, ids and the product's own words. Any other text needs its key in `personal_texts.py`."""
WITHOUT_REASON = ("archive.", "batch.", "books.", "erasure.", "takeover.")
"""The commands that record these take no reason, or one that is about no person."""

REWRITTEN_TABLES = {"files", "lookups", "runs", "web_requests", "web_runs", "web_shelf", "bookmarks", "clearances"}
IMPERSONAL_TABLES = {"chain", "projection_tracking", "web_users", "web_tokens", "web_sessions", "web_logins"}


def texts_in(kind, owner=None, name=None):
    """Yield the class and name of each field that can hold a text, and whether it is nothing but one."""
    if kind in (str, str | None):
        yield owner, name, True
    elif kind in (bytes, Message):
        yield owner, name, False
    elif attrs.has(kind) and kind.__name__ != owner:
        hints = get_type_hints(kind)
        for field in attrs.fields(kind):
            yield from texts_in(hints[field.name], kind.__name__, field.name)
    else:
        for part in get_args(kind):
            for holder, field, is_plain in texts_in(part, owner, name):
                yield holder, field, is_plain and (holder, field) != (owner, name)


def test_every_text_of_every_event_is_erased_or_known_to_be_harmless():
    kept = set()
    for topic, event in EVENT_CLASSES.items():
        if not topic.startswith((*ABOUT_NO_CUSTOMER, *COPIES_OF_THOSE)):
            erased = {*personal_keys(topic), "originator_id", "by"}
            erased |= {"reason"} if topic.startswith(WITHOUT_REASON) else set()
            kept |= {(owner, name) for owner, name, is_plain in texts_in(event) if not (is_plain and name in erased)}
    assert kept == {(owner, name) for owner, names in KEPT.items() for name in names.split()}


def test_every_table_is_rewritten_or_holds_no_customer():
    tables = {table.name for table in tables_of(FORMAT) if table not in (*PROJECTED_TABLES, *TASK_TABLES)}
    assert tables == REWRITTEN_TABLES | IMPERSONAL_TABLES
    assert {table.name for table in QUEUE_TABLES} == {"batches", "migrations", "reports"}


def test_every_archived_file_has_a_known_owner(desk):
    live_through_every_event(desk)
    names = [name for (name,) in desk.sql("SELECT name FROM files")]
    assert names
    assert [name for name in names if not has_known_owner(name)] == []


def test_the_copy_has_a_label_for_all_that_is_known_of_a_customer():
    assert set(LABELS) == {field.name for field in attrs.fields(Addressee) if field.eq} - {"valid_from"}
