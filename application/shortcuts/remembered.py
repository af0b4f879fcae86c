"""Answers that a process keeps for as long as what they rest on stays the same."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

from attrs import Factory, define

from waermekonto.application.storage.store import Store

T = TypeVar("T")

_MOST_ANSWERS = 500
"""Of one store. The one that was asked for longest ago goes first."""


@define
class _Answer:
    lock: threading.Lock = Factory(threading.Lock)
    basis: object = Factory(object)
    value: object = None


_ANSWERS: WeakKeyDictionary[Store, OrderedDict[Hashable, _Answer]] = WeakKeyDictionary()
_LOCK = threading.Lock()


def remembered(store: Store, question: Hashable, basis: object, work_out: Callable[[], T]) -> T:
    """Return the last answer to a question if its basis is the same, or else a new one.

    Of several threads that ask at once, one works it out. The basis is read first, so an answer is never older.
    """
    with _LOCK:
        answers = _ANSWERS.setdefault(store, OrderedDict())
        answer = answers.setdefault(question, _Answer())
        answers.move_to_end(question)
        if len(answers) > _MOST_ANSWERS:
            answers.popitem(last=False)
    with answer.lock:
        if answer.basis != basis:
            answer.value = work_out()
            answer.basis = basis
        return cast(T, answer.value)


def until_next_event(store: Store, question: Hashable, work_out: Callable[[], T]) -> T:
    """Return an answer that rests on the events alone. Not for a thread whose own writes may still be undone."""
    return remembered(store, question, store.recorder.select_position(), work_out)
