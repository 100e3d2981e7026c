"""Root finding on the standard library, since SciPy cannot run in the book's pages."""

from __future__ import annotations

import math
from collections.abc import Callable

_X_TOLERANCE = 2.3e-16  # just over the gap between 1 and the next float
_F_TOLERANCE = 1e-13  # a value of f below this is negligible


def narrow(
    f: Callable[[float], float], a: float, b: float, fa: float, fb: float, scale: float = 0.0
) -> tuple[float, float]:
    """Shrink a bracket on which ``f`` changes sign, and return its ends, the better one first.

    Each step interpolates the inverse of ``f`` through three points if that parabola is monotone,
    and bisects if not (Chandrupatla's rule). If it meets a point where ``f`` is negligible, it
    returns that point as both ends.

    Parameters
    ----------
    f
        The function. It should be of order 1 away from the root, and it may jump across zero.
    a, b
        The ends of the bracket, in either order.
    fa, fb
        f(a) and f(b), which have opposite signs.
    scale
        The bracket closes to the precision of a float of size ``abs(root) + scale``. Give a scale
        if the root may be near 0, or the search will chase digits that do not matter.

    Examples
    --------
    >>> root, _ = narrow(lambda x: x * x - 2, a=1, b=2, fa=-1, fb=2)
    >>> round(root, 9)
    1.414213562
    """
    # a is the newest point, b the bracket's other end, and c the point that was last dropped.
    # The next point is the share ``step`` of the way from a to b.
    step = min(max(fa / (fa - fb), 0.05), 0.95)
    while True:
        x = a + step * (b - a)
        fx = f(x)
        if abs(fx) < _F_TOLERANCE:
            return x, x
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        margin = _X_TOLERANCE * (abs(a) + scale) + 1e-300
        if not abs(b - a) > 2 * margin:
            return (a, b) if abs(fa) < abs(fb) else (b, a)
        across, up = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if up * up < across and (1 - up) * (1 - up) < 1 - across:
            step = fa / (fb - fa) * fc / (fb - fc)
            step += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            least = margin / abs(b - a)
            step = min(max(step, least), 1 - least)
        else:
            step = 0.5


def descend(
    f: Callable[[float], float], high: float, f_high: float, low: float, stride: float
) -> tuple[float, float]:
    """Search down from ``high`` for the point where ``f`` turns positive.

    It returns the ends of a bracket on that point, as ``narrow`` does, or ``low`` as both ends if
    ``f`` never turns. The search is on a logarithmic scale: a point's *depth* is ln(high/point).
    Each step down is twice as long as the last. So it seldom visits ``low``, which may be many
    decades away.

    Parameters
    ----------
    f
        The function, as for ``narrow``.
    high, f_high
        Where to start, and f(high), which is negative.
    low
        The lowest point to try. It must be positive.
    stride
        The depth of the first step. So ln 10 first tries high/10, and then high/1000.
    """
    limit = math.log(high) - math.log(low)

    def point(depth: float) -> float:
        return high * math.exp(-depth) if depth < limit else low

    near, f_near = 0.0, f_high
    while True:
        far = min(near + stride, limit)
        f_far = f(point(far))
        if abs(f_far) < _F_TOLERANCE:
            return point(far), point(far)
        if f_far > 0:
            best, other = narrow(lambda depth: f(point(depth)), near, far, f_near, f_far, 1.0)
            return point(best), point(other)
        if far == limit:
            return low, low
        near, f_near, stride = far, f_far, 2 * stride
