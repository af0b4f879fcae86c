"""The API for a person's rights."""

from waermekonto.application.personal_data import answering, erasing, listing
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class PersonalData(Session):
    """The methods that hand out and erase personal data."""

    personal_data = method(answering.personal_data)
    erasable = method(listing.erasable)
    erase = method(erasing.erase)
