"""A student's values as JSON, which is all that our checks ever get of them.

`rebuilt` reads what the student's code could have written, so it makes only the kinds of value
that are listed here. It must never unpickle, evaluate or sympify any of it.
"""

import base64
import dataclasses
import importlib
import numbers
import sys
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence, Set, ValuesView
from decimal import Decimal
from fractions import Fraction
from types import ModuleType
from typing import Any

Json = Any  # None, a truth value, a number or a text as it is; or else [its kind, *its parts]


def plain(value: Any, lend: Callable[[object], int]) -> Json:
    """A copy of a value. What is not data, such as a function, is lent instead."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    described = _formula(value) or _array(value) or _record(value) or _builtin(value)
    kind, *parts = described or ("lent", lend(value))
    return [kind, *(plain(part, lend) for part in parts)]


def _formula(value: Any) -> tuple[Any, ...]:
    sympy: Any = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.MatrixBase):
        return "matrix", *value.shape, value.flat()
    if not (sympy and isinstance(value, sympy.Basic)):
        return ()
    if isinstance(value, sympy.Symbol):
        return "symbol", value.name, getattr(value, "dummy_index", None), value.assumptions0
    if isinstance(value, sympy.Rational):
        return "rational", value.p, value.q
    if isinstance(value, sympy.Float):
        return "float", tuple(map(int, value._mpf_)), value._prec
    if isinstance(value, sympy.core.function.AppliedUndef):
        return "unknown function", value.name, *value.args
    return "formula", type(value).__module__, type(value).__name__, *value.args


def _array(value: Any) -> tuple[Any, ...]:
    if not hasattr(type(value), "__array__"):
        return ()
    import numpy as np

    array, kind = np.asarray(value), "scalar" if isinstance(value, np.generic) else "array"
    is_packed = array.dtype.kind in "biufc"
    content = base64.b64encode(array.tobytes()).decode() if is_packed else array.ravel().tolist()
    return kind, array.dtype.str, array.shape, content


def _record(value: Any) -> tuple[Any, ...]:
    """One of ehlib's values, such as a Scenario, by its fields."""
    for kind in type(value).__mro__:
        if kind.__module__.startswith("ehlib.") and (names := _fields(kind)):
            return "record", kind.__module__, kind.__name__, *(getattr(value, n) for n in names)
    if isinstance(value, tuple) and (names := _fields(type(value))):
        return "named tuple", type(value).__name__, names, *value
    return ()


def _fields(kind: Any) -> list[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.init]
    return list(getattr(kind, "_fields", ()))


def _builtin(value: Any) -> tuple[Any, ...]:
    return next((parts(value) for kind, parts in _BUILTINS if isinstance(value, kind)), ())


_BUILTINS: list[tuple[Any, Callable[[Any], tuple[Any, ...]]]] = [
    (numbers.Integral, lambda x: ("as it is", int(x))),
    (Fraction, lambda x: ("fraction", x.numerator, x.denominator)),
    (Decimal, lambda x: ("decimal", str(x))),
    (numbers.Real, lambda x: ("as it is", float(x))),
    (numbers.Complex, lambda x: ("complex", float(x.real), float(x.imag))),
    (str, lambda x: ("as it is", "".join(x))),
    (bytes, lambda x: ("bytes", *x)),
    (tuple, lambda x: ("tuple", *x)),
    (Sequence | ValuesView, lambda x: ("list", *x)),
    (Set, lambda x: ("frozenset" if isinstance(x, frozenset) else "set", *x)),
    (Mapping, lambda x: ("dict", *x.items())),
    (ModuleType, lambda x: ("module", x.__name__)),
]


def rebuilt(data: Json, borrow: Callable[[int], object]) -> Any:
    """The value that `plain` described. `borrow` makes a stand-in for one that was lent."""
    if not isinstance(data, list):
        return data
    kind, *parts = data
    make: Any = borrow if kind == "lent" else _MAKERS[kind]
    return make(*(rebuilt(part, borrow) for part in parts))


def _class_of(package: str, module: str, name: str) -> Any:
    found = module.startswith(f"{package}.") and getattr(importlib.import_module(module), name)
    if not (isinstance(found, type) and found.__module__ == module):
        raise TypeError(f"{name} is not one of {package}'s own classes")
    return found


def _new_record(module: str, name: str, *values: Any) -> Any:
    kind = _class_of("ehlib", module, name)
    if not _fields(kind):
        raise TypeError(f"{name} is not a record")
    return kind(*values)


def _new_array(dtype: str, shape: tuple[int, ...], content: str | list[Any]) -> Any:
    import numpy as np

    if isinstance(content, str):  # numpy refuses to make objects from bytes
        return np.frombuffer(base64.b64decode(content), dtype).reshape(shape).copy()
    return np.fromiter(content, dtype).reshape(shape)


def _sympy(*parts: Any) -> Any:
    """SymPy, if these are all formulas. It would run a text as code."""
    import sympy

    if not all(isinstance(part, sympy.Basic) for part in parts):
        raise TypeError("a formula has a part that is not one")
    return sympy


def _new_formula(module: str, name: str, *parts: Any) -> Any:
    """The formula as it was written, so that 2*(x + 1) keeps its brackets."""
    sympy, kind = _sympy(*parts), _class_of("sympy", module, name)
    if not issubclass(kind, sympy.Basic):
        raise TypeError(f"{name} is not a formula")
    is_evaluated = issubclass(kind, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, sympy.Rel))
    return kind(*parts, evaluate=False) if is_evaluated else kind(*parts)


def _new_symbol(name: str, dummy: int | None, assumed: dict[str, bool]) -> Any:
    sympy = _sympy()
    return sympy.Dummy(name, dummy, **assumed) if dummy else sympy.Symbol(name, **assumed)


_MAKERS: dict[str, Callable[..., Any]] = {
    "as it is": lambda value: value,
    "fraction": Fraction,
    "decimal": Decimal,
    "complex": complex,
    "bytes": lambda *items: bytes(items),
    "tuple": lambda *items: items,
    "list": lambda *items: list(items),
    "set": lambda *items: set(items),
    "frozenset": lambda *items: frozenset(items),
    "dict": lambda *items: dict(items),
    "module": importlib.import_module,  # our own copy, with none of the student's changes
    "named tuple": lambda name, fields, *items: namedtuple(name, fields, rename=True)(*items),
    "record": _new_record,
    "array": _new_array,
    "scalar": lambda *parts: _new_array(*parts)[()],
    "formula": _new_formula,
    "symbol": _new_symbol,
    "rational": lambda p, q: _sympy().Rational(int(p), int(q)),
    "float": lambda parts, bits: _sympy().Float._new(tuple(map(int, parts)), int(bits)),
    "unknown function": lambda name, *parts: _sympy(*parts).Function(str(name))(*parts),
    "matrix": lambda rows, columns, parts: _sympy(*parts).Matrix(int(rows), int(columns), parts),
}
