"""From a link budget to a scenario, and from a schedule back to watts, dBm and bits.

Every quantity is in SI units, unless its name ends in ``db``, ``dbi`` or ``dbm``.
Chapter 12 derives the formulas. This package needs the standard library alone, and numpy
only when it is given arrays. :meth:`LinkBudget.plan` also needs the ``variants`` extra.
An array, whether given or returned, may have at most 10,000,000 elements.
"""

from ehlib.radio._budget import LinkBudget
from ehlib.radio._burst_plan import BurstPlan
from ehlib.radio._harvester import P2110B, Harvester, to_dbm, to_watts
from ehlib.radio._path_loss import path_loss_db
from ehlib.radio._readout import Readout
from ehlib.radio._transmitter import Burst

__all__ = [
    "P2110B",
    "Burst",
    "BurstPlan",
    "Harvester",
    "LinkBudget",
    "Readout",
    "path_loss_db",
    "to_dbm",
    "to_watts",
]
