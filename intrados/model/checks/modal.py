from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.checks.draft import Draft


def check_modal(draft: Draft) -> Iterator[Fault]:
    yield from ()
