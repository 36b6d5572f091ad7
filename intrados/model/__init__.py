"""What the user wrote: the schema, units, parameters and the reading of files."""

from intrados.model.limits import MAX_ELEMENTS as MAX_ELEMENTS
from intrados.model.limits import MAX_MODES as MAX_MODES
from intrados.model.limits import MAX_STEPS as MAX_STEPS
from intrados.model.model import Model as Model
from intrados.model.model import read_model as read_model
from intrados.model.model import read_position as read_position
from intrados.model.model import unit_label as unit_label
from intrados.model.schema import *
from intrados.model.wording import suggest as suggest
