"""Every cache and speed trick. None of them may change a result.

Two of them serve layers below this one, which work alike without them, only slower. They are put in place here, so
that they hold in every process that bills or verifies.
"""

from waermekonto.application.shortcuts.reviewed_marks import may_change_a_bill
from waermekonto.application.shortcuts.shared_copies import shared_price_book
from waermekonto.application.storage.writes import end_marks_only_if
from waermekonto.domain.contracts.applied import open_price_books_with

open_price_books_with(shared_price_book)
end_marks_only_if(may_change_a_bill)
