"""The design file of a user's own part. Enter at `tables.OwnPart`."""

from .tables import STEP_LIMIT as STEP_LIMIT
from .tables import Body as Body
from .tables import Fatigue as Fatigue
from .tables import OwnPart as OwnPart
from .tables import Weld as Weld
from .tables import existing_file as existing_file

SCHEMA = OwnPart
