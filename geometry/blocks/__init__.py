"""Building blocks for a user's script. Enter at `member` and `Weldment`; docs/scripts.md says what is public."""

from .cuts import cope, mitre
from .members import member
from .padeyes import padeye
from .profiles import section
from .weldment import Weldment

__all__ = ["Weldment", "cope", "member", "mitre", "padeye", "section"]
