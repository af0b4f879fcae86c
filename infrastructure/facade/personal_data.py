"""The API for a person's rights."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.personal_data import answering, erasing, listing
else:
    answering = on_first_use("personal_data.answering")
    erasing = on_first_use("personal_data.erasing")
    listing = on_first_use("personal_data.listing")


class PersonalData(Session):
    """The methods that hand out and erase personal data."""

    personal_data = method(lambda: answering.personal_data)
    erasable = method(lambda: listing.erasable)
    erase = method(lambda: erasing.erase)
