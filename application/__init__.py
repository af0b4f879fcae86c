"""The use cases: load, decide, record. Private: import from `waermekonto`."""

from waermekonto.application.wording.wording import ENGLISH
from waermekonto.domain.kernel.messages import word_messages_with

word_messages_with(ENGLISH.__call__)
