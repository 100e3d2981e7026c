"""Give numpy's integers 64 bits in the page, as they have on a reader's computer.

WebAssembly has 32-bit addresses, and numpy's default integer is as wide as an address. So
``np.array([2400]) * 10**6`` would overflow in silence. numpy's integers come from three places:

- from Python's integers, as in that example;
- from the type ``int``, as in ``x.astype(int)``; and
- from counting or finding, as in ``(x > 0).sum()`` or ``np.argsort(x)``.

`_widen_python_integers` sees to the first, and `_widened` to the others. numpy has no setting for
this, so we change its insides. After an upgrade, tests/ehbook/site/live/test_integers.py tells
whether that still works: it compares the page with the numpy of the computer that runs the tests.
"""

import ctypes
import functools
import gc
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

_NARROW, _WIDE = np.dtype(np.int32), np.dtype(np.int64)
_METHODS = ["astype", "sum", "prod", "cumsum", "cumprod", "argmax", "argmin", "argsort"]
_METHODS += ["argpartition", "nonzero", "searchsorted"]
_kept: list[Any] = []  # numpy holds only the addresses of our functions


class _DTypeMeta(ctypes.Structure):
    """``PyArray_DTypeMeta``, from numpy's public header dtype_api.h, which numbers the slots."""

    _fields_ = [
        ("type", ctypes.c_byte * type.__basicsize__),
        ("singleton", ctypes.c_void_p),
        ("type_num", ctypes.c_int),
        ("scalar_type", ctypes.c_void_p),
        ("flags", ctypes.c_uint64),
        ("slots", ctypes.POINTER(ctypes.c_void_p)),
    ]


def _widen_python_integers() -> None:
    """Replace the three rules by which numpy gives a Python integer a type."""
    kinds = vars(np.dtypes)["IntegerAbstractDType"].__subclasses__()
    (python_integer,) = (kind for kind in kinds if kind.__name__ == "_PyLongDType")
    slots = _DTypeMeta.from_address(id(python_integer)).slots

    def replace(slot: int, rule: Callable[..., object]) -> Any:
        signature = ctypes.PYFUNCTYPE(*[ctypes.py_object] * (1 + rule.__code__.co_argcount))
        old = signature(slots[slot - 1])
        _kept.append(signature(rule))
        slots[slot - 1] = ctypes.cast(_kept[-1], ctypes.c_void_p)
        return old

    def beside(kind: type, other: type) -> object:
        return type(_WIDE) if other is np.dtypes.BoolDType else usually_beside(kind, other)

    usually = replace(1, lambda kind, n: _WIDE if -(2**63) <= n < 2**63 else usually(kind, n))
    replace(3, lambda kind: _WIDE)
    usually_beside = replace(4, beside)


class _WideUfunc:
    """Stands for one of the few functions, such as ``np.power``, that do not ask those rules."""

    def __init__(self, ufunc: np.ufunc) -> None:
        self._ufunc = ufunc

    def __call__(self, x: Any, y: Any, *rest: Any, **options: Any) -> Any:
        return self._ufunc(np.asarray(x) if type(x) is type(y) is int else x, y, *rest, **options)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._ufunc, name)


def _is_narrow(value: object) -> bool:
    """Whether this is an array or a number of 32-bit integers, or a name for their type."""
    if isinstance(value, str):
        return value in ("int32", "i4")
    if isinstance(value, np.ndarray | np.generic):
        return bool(value.dtype == _NARROW)
    return value is np.int32 or value is _NARROW


def _wide(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_wide, value))
    is_numpys = isinstance(value, np.ndarray | np.generic)
    return value.astype(_WIDE) if is_numpys and _is_narrow(value) else value


def _in_full(value: object) -> object:
    return _WIDE if value is int or (isinstance(value, str) and value == "int") else value


def _widened(function: Callable[..., Any]) -> Callable[..., Any]:
    """Called from a cell, it gives 32-bit integers only if it was given some, or asked for them."""

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        if sys._getframe(1).f_globals.get("__name__") != "__main__":
            return function(*arguments, **options)
        result = function(*map(_in_full, arguments), **{k: _in_full(options[k]) for k in options})
        return result if any(map(_is_narrow, [*arguments, *options.values()])) else _wide(result)

    return call


def _randint(low: Any, high: Any = None, size: Any = None, dtype: Any = _WIDE) -> Any:
    drawn = _narrow_randint(low, high, size, dtype)
    return int(drawn) if type(drawn) is np.int64 else drawn


_narrow_randint = np.random.randint


def widen() -> None:
    """Call this once, before any cell imports numpy."""
    _widen_python_integers()
    vars(np).update(int_=np.int64)
    vars(np.random).update(randint=_randint)
    for module in np, np.random:
        for name in set(module.__all__) & set(vars(module)):
            found = getattr(module, name)
            if isinstance(found, np.ufunc):
                takes_two = "ll->l" in found.types and not found.signature
                if takes_two and found(3, 3).dtype == _NARROW:
                    setattr(module, name, _WideUfunc(found))
            elif callable(found) and not isinstance(found, type):
                setattr(module, name, _widened(found))
    for kind, names in (np.ndarray, _METHODS), (np.generic, ["astype"]):
        (methods,) = gc.get_referents(vars(kind))  # as Python refuses to set them in the usual way
        methods.update({name: _widened(methods[name]) for name in names})
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(kind))
    unnamed = sys.modules["numpy._core.arrayprint"]._typelessdata  # the types that repr leaves out
    unnamed[unnamed.index(np.int32)] = np.int64
