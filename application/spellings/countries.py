"""Reading a country. The library with their names is loaded only where one is given."""

from functools import cache

from waermekonto.domain.kernel.messages import Message


def country(value: object) -> str:
    """Return the two letters of a country, which may also be given by its German or English name."""
    code = _countries().get(str(value).strip().casefold())
    if code is None:
        raise ValueError(Message("mandates.invalid-country", text=str(value)))
    return code


@cache
def _countries() -> dict[str, str]:
    from babel import Locale

    spellings = {"d": "DE", "deu": "DE", "a": "AT", "uk": "GB"}
    for language in ("en", "de"):
        for code, name in Locale(language).territories.items():
            if code.isalpha():
                spellings |= {code.casefold(): code, name.casefold(): code}
    return spellings
