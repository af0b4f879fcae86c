import pickle
from decimal import Decimal

from pendulum import Date

from waermekonto import Fault, InputError, Notice, RefusedError
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, say
from waermekonto.infrastructure.persistence.codec import JsonCodec

GERMAN = Wording("de")
FUTURE = Message("general.invoice-in-future", day=Date(2030, 1, 2))


def test_an_error_reads_in_english_and_keeps_its_code():
    error = pickle.loads(pickle.dumps(RefusedError(FUTURE)))
    assert str(error).startswith("No invoice can be dated 2030-01-02,")
    assert (error.code, error.values) == ("general.invoice-in-future", {"day": "2030-01-02"})
    assert "auf den 02.01.2030 datiert" in GERMAN(str(error))


def test_a_fault_names_its_place_in_each_language():
    error = pickle.loads(pickle.dumps(InputError([Fault("a.csv", 3, FUTURE)])))
    assert str(error).startswith("a.csv line 3: No invoice")
    assert GERMAN(str(error)).startswith("a.csv Zeile 3: Keine Rechnung")
    assert str(error.faults[0]).code == error.faults[0].code == FUTURE.code


def test_a_program_can_still_make_errors_and_faults_from_text():
    assert str(RefusedError("no")) == "no"
    assert str(InputError([Fault("a.csv", None, "wrong")])) == "a.csv: wrong"


def test_a_users_text_is_never_read_as_a_template():
    assert GERMAN(Message("general.text", text="{@replace} {text} \\1")) == "{@replace} {text} \\1"


def test_values_are_written_as_each_language_does():
    several = say("general.several", messages=[Place("a.csv", 2), Period.of_months(2024 * 12, 12), Decimal("1E+3")])
    assert several == "a.csv line 2 2024-01-01 to 2024-12-31 1000"
    assert GERMAN(several) == "a.csv Zeile 2 01.01.2024 bis 31.12.2024 1000"


def test_a_prefix_goes_between_the_place_and_the_sentence_and_leaves_the_code():
    prefixed = FUTURE.within(Message("general.text", text="inner: ")).within(Message("general.text", text="outer, "))
    fault = str(Fault("a.toml", 3, prefixed))
    assert fault.startswith("a.toml line 3: outer, inner: No invoice")
    assert fault.code == FUTURE.code


def test_each_entry_point_names_a_remedy_in_its_own_terms():
    damaged = Message("general.store-damaged")
    assert Wording("en", "cli")(damaged).endswith("Run `verify`.")
    assert Wording("en", "python")(damaged).endswith("Run `verify()`.")


def test_a_stored_notice_keeps_its_code_and_one_of_format_1_its_text():
    codec, notice = JsonCodec(), Notice("C", Message("general.several", messages=[FUTURE]))
    assert codec.decode(codec.encode(notice), Notice).reason.message == notice.reason.message
    old = codec.decode(b'{"contract": "C", "reason": "It has no bill yet."}', Notice)
    assert (old.code, GERMAN(old.reason)) == ("general.text", "It has no bill yet.")
