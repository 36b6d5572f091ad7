"""The data arrays of VTK's XML files: text, base64 or appended, and compressed or not."""

import binascii
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from intrados.model.meshes.sources import Sources
from intrados.model.meshes.stream import Stream, counts, parsed
from intrados.model.wording import shown

TYPES = {
    **{f"{sign}Int{8 * size}": f"{sign.lower() or 'i'}{size}" for sign in ("", "U") for size in (1, 2, 4, 8)},
    **{"Float32": "f4", "Float64": "f8"},
}


def _lz4(block: bytes, most: int) -> bytes:
    """A block is a series of literal bytes, each followed by a copy of bytes that came before."""
    stream, out = Stream(block), bytearray()

    def length(start: int) -> int:
        more = 255 if start == 15 else 0
        while more == 255:
            start += (more := stream.raw(1)[0])
        return start

    while len(out) < most:
        token = stream.raw(1)[0]
        out += stream.raw(length(token >> 4))
        if stream.position == len(block):
            break
        back = int.from_bytes(stream.raw(2), "little")
        count = min(length(token & 15) + 4, most)
        if not 0 < back <= len(out):
            raise ValueError("its compressed data is damaged")
        start = len(out) - back
        out += (out[start : start + count] * (count // back + 1))[:count]
    return bytes(out)


_COMPRESSORS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": lambda block, most: zlib.decompressobj().decompress(block, most),
    "vtkLZMADataCompressor": lambda block, most: lzma.LZMADecompressor().decompress(block, most),
    "vtkLZ4DataCompressor": _lz4,
}


def _from_base64(text: bytes) -> bytes:
    """The header may have been encoded apart from the data, with padding between them."""
    return b"".join(map(binascii.a2b_base64, re.findall(rb"[^=]+=*", b"".join(text.split()))))


class Arrays:
    """Decodes the arrays of one file."""

    def __init__(self, root: Element, appended: bytes, is_raw: bool, sources: Sources) -> None:
        self._appended, self._is_raw, self._sources = appended, is_raw, sources
        self._order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._size = "u8" if root.get("header_type") == "UInt64" else "u4"
        self._compressor = root.get("compressor")
        offsets = {counts([each.get("offset", "0")])[0] for each in root.iter() if "offset" in each.attrib}
        self._offsets = [*sorted(offsets), len(appended)]

    def read(self, array: Element | None, name: str, count: int) -> NDArray[Any]:
        """Raises ValueError unless the array holds as many numbers as the file announces."""
        if array is None:
            if count:
                raise ValueError(f"the array {shown(name)} is missing")
            return np.empty(0, int)
        self._sources.expand(count)
        try:
            if (dtype := TYPES.get(array.get("type", ""))) is None:
                raise ValueError("it is not of a known type of number")
            if array.get("format", "ascii") == "ascii":
                values = parsed(" ".join(self._text(array)).split(), dtype)
            else:
                size = np.dtype(dtype).itemsize
                data = self._bytes(array, count * size) if count else b""
                values = np.frombuffer(data, self._order + dtype, len(data) // size)
            if len(values) != count:
                raise ValueError(f"it has {len(values)} numbers, and the file announces {count}")
        except (zlib.error, lzma.LZMAError, binascii.Error):
            raise ValueError(f"the data of the array {shown(name)} is damaged") from None
        except ValueError as error:
            raise ValueError(f"the array {shown(name)} cannot be read: {error}") from None
        return values

    @staticmethod
    def _text(array: Element) -> list[str]:
        """The data may stand before or after the elements with which VTK describes it."""
        return [array.text or "", *(child.tail or "" for child in array)]

    def _bytes(self, array: Element, most: int) -> bytes:
        if array.get("format") == "appended":
            (start,) = counts([array.get("offset", "")])
            following = bisect_right(self._offsets, start, hi=len(self._offsets) - 1)
            data = self._appended[start : self._offsets[following]]
            stream = Stream(data if self._is_raw else _from_base64(data))
        else:
            stream = Stream(_from_base64("".join(self._text(array)).encode()))
        stream.byte_order = self._order
        if not self._compressor:
            return stream.raw(*stream.numbers(self._size))
        if self._compressor not in _COMPRESSORS:
            raise ValueError(f"the compressor {shown(self._compressor)} is not known")
        blocks, out = stream.numbers(self._size, 3)[0], bytearray()
        for size in stream.numbers(self._size, blocks):
            out += _COMPRESSORS[self._compressor](stream.raw(size), most + 1 - len(out))
            if len(out) > most:
                raise ValueError("it has more numbers than the file announces")
        return bytes(out)
