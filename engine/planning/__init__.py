"""Finds plans. `plan` is the way in.

The names are imported when first used, so that the worker can be started, and can start, without all of this package.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.planning.methods import plan, warm_up
    from engine.planning.options import Method, Progress
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(name)
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


__all__ = ["Method", "Progress", "plan", "warm_up"]
_MODULES = dict(zip(__all__, ("options", "options", "methods", "methods"), strict=True))
