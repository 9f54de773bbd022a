"""Keeps exceptions out of Qt's virtual calls, where PySide can crash on them."""

import sys
from collections.abc import Callable
from functools import wraps
from inspect import isfunction
from typing import Any, TypeVar

from PySide6.QtCore import Qt

T = TypeVar("T", bound=type)
_FALLBACKS = {bool: False, int: 0, Qt.ItemFlag: Qt.ItemFlag.NoItemFlags}


def guarded(cls: T) -> T:
    """Make each of the class's overrides of Qt's methods pass exceptions to `sys.excepthook`."""
    qt = next(base for base in cls.__mro__ if base.__module__.startswith("PySide6"))
    for name, method in list(vars(cls).items()):
        if isfunction(method) and not name.startswith("_") and hasattr(qt, name):
            setattr(cls, name, _reporting(method))
    return cls


def _reporting(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(*arguments: Any) -> Any:
        try:
            return method(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return _FALLBACKS.get(method.__annotations__.get("return", object))

    return call
