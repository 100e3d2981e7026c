"""What each learning platform sends and takes back, in one module for each.

docs/teaching/platforms.md says what the facts rest on.
"""

from .base import Platform
from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import Canvas
from .moodle import Moodle

PLAIN = Platform()
MOODLE = Moodle()
# From the most telling file names to the least. Gradescope has a list instead, and no sheet.
PLATFORMS = {p.name: p for p in (MOODLE, Blackboard(), Brightspace(), Canvas(), PLAIN)}
