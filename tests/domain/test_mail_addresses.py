import pytest

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.mail_addresses import mail_address


def test_a_domain_is_written_in_ascii():
    assert mail_address(" a.b+c@bücher.example ") == "a.b+c@xn--bcher-kva.example"


@pytest.mark.parametrize(
    "text",
    ["", "a", "a@b", "a@b.example\r\nBcc: c@d.example", "a@b.example, c@d.example", "A <a@b.example>", "a@ß.example"],
)
def test_anything_but_one_bare_address_is_refused(text):
    with pytest.raises(RefusedError) as refused:
        mail_address(text)
    assert refused.value.code == "delivery.not-an-address"
