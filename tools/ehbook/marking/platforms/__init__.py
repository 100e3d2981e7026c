"""What each learning platform sends and takes back, in one module for each.

docs/developing/marker.md says how to add one, and docs/teaching/platforms.md what they rest on.
"""

from .base import Platform
from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import Canvas
from .moodle import Moodle

PLAIN = Platform()
MOODLE = Moodle()
# A file's name is tried on these from the left, and an export's headings from the right: each way,
# the most telling comes first. Gradescope has a list instead of names, and no sheet.
NAMED = (MOODLE, Blackboard(), Brightspace(), Canvas())
PLATFORMS = {platform.name: platform for platform in (*NAMED, PLAIN)}
