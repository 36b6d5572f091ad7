from collections.abc import Iterator
from typing import Any

from intrados.fem.modal import ModalResult
from intrados.model import Model
from intrados.output.table import Table


def modal_tables(model: Model, name: str, result: ModalResult) -> Iterator[Table]:
    yield from ()


def modal_tree(result: ModalResult) -> dict[str, Any]:
    return {}
