"""No load is passed over on its way into the tables."""

import pytest
from builders import CANTILEVER, nodal, span

from intrados.elements.layout import lay_out
from intrados.loads.table import loads_of
from intrados.model import read_model


def test_a_load_type_that_has_no_rows_is_not_ignored():
    class Snow:
        pass

    model = read_model(span(CANTILEVER, nodal("B", fz=-1)))
    with pytest.raises(TypeError, match="Snow has no rows"):
        loads_of(model, lay_out(model), [Snow()])
