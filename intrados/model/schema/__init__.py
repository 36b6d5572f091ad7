"""The vocabulary of a model file, as frozen classes with the file's own keys.

`Q` is the type of a number. What the user writes may be a float or a string ("29000 ksi", "span / 4");
what a `Model` gives back is always a float in the model's units.
"""

from intrados.model.schema.analyses import *
from intrados.model.schema.arches import *
from intrados.model.schema.axes import *
from intrados.model.schema.bridges import *
from intrados.model.schema.common import *
from intrados.model.schema.deck_loads import *
from intrados.model.schema.footfall import *
from intrados.model.schema.frames import *
from intrados.model.schema.history import *
from intrados.model.schema.loads import *
from intrados.model.schema.loss import *
from intrados.model.schema.meshes import *
from intrados.model.schema.modal import *
from intrados.model.schema.outputs import *
from intrados.model.schema.plates import *
from intrados.model.schema.sections import *
from intrados.model.schema.slab import *
from intrados.model.schema.stages import *
from intrados.model.schema.structure import *
from intrados.model.schema.traffic import *
