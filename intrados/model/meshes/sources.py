"""The files of one mesh, which share the limits on its size."""

import os
from contextlib import suppress

from intrados.model.limits import MAX_FILE_BYTES, MAX_MESH_FILES, MAX_MESH_NUMBERS
from intrados.model.parsing.files import decode


class Sources:
    """Each method raises ValueError. A file that is included twice counts twice."""

    def __init__(self) -> None:
        self.paths: list[str] = []
        self._bytes_left = MAX_FILE_BYTES
        self._numbers_left = MAX_MESH_NUMBERS

    def read(self, path: str, start: str) -> bytes:
        """`start` tells the user which folder a path starts from."""
        if len(self.paths) == MAX_MESH_FILES:
            raise ValueError(f"the mesh has more than the limit of {MAX_MESH_FILES} files; join some")
        try:
            if os.path.exists(path) and not os.path.isfile(path):
                raise ValueError("it is not a file")
            with open(path, "rb") as stream:
                data = stream.read(self._bytes_left + 1)
        except OSError as error:
            raise ValueError(f"{error.strerror or error}; a path starts from {start}") from None
        if len(data) > self._bytes_left:
            subject = "with it, the files of the mesh are" if self.paths else "it is"
            raise ValueError(f"{subject} larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        self._bytes_left -= len(data)
        self.paths.append(path)
        return data

    def expand(self, count: int) -> None:
        """To be called before a range, a set, an instance or compressed data is made into `count` numbers."""
        self._numbers_left -= max(count, 0)
        if self._numbers_left < 0:
            raise ValueError(f"the mesh expands to more than the limit of {MAX_MESH_NUMBERS} numbers")


def in_utf8(data: bytes) -> bytes:
    """Text in UTF-8, with plain line ends and no byte-order mark. A binary file stays as it is."""
    with suppress(ValueError):
        return decode(data).encode()
    return data
