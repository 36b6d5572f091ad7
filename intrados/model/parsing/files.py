"""From the bytes of a TOML or JSON file to its tree."""

import codecs
import json
import re
import tomllib
import unicodedata
from collections import Counter
from typing import Any

from intrados.errors import wrong_input
from intrados.model.limits import MAX_CONTAINERS, MAX_FILE_BYTES, MAX_NESTING, TOO_DEEP
from intrados.model.wording import shown

# The mark of UTF-32 LE begins with that of UTF-16 LE, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_STRING_OR_COMMENT = re.compile(
    r'''("""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|'{3}(?:[^']|'(?!''))*+'{0,5}|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*+)'''
)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-")
    | dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
    | dict.fromkeys("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}", "")
)
# Any bytes pass for Windows-1252. These do not occur in Western text: a piece of UTF-8, or a run of four
# different accented letters and signs, as a word in Cyrillic, Greek or an Asian script makes.
_NOT_WESTERN = re.compile(
    rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]"
    rb"|([\x80-\xff])(?!\1)([\x80-\xff])(?!\1|\2)([\x80-\xff])(?!\3)[\x80-\xff]"
)
_LONG_DOTTED_KEY = re.compile(rf"\.(?:[\w \t-]*+\.){{{MAX_NESTING}}}")
_HINTS = {
    r"=\s*[-+]?[0-9.]+,[0-9]": "a comma in a number is ambiguous, so write 1500 or 1.5",
    "[\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}]": "use straight quotes",
    r"""[0-9]'[-\s]*[0-9][0-9 /.]*"{2}""": 'put a backslash before the inch mark, as in "7\'-6\\""',
    r"=\s*[-+]?[0-9.]+\s*[A-DF-Za-df-z*/]": 'put a quantity or arithmetic in quotes, as in "29000 ksi"',
    r"=\s*(?!true|false)[A-Za-z]": "put names and keywords in quotes",
}


def read_tree(file: str) -> Any:
    """The file is JSON if its name or its first character says so, and otherwise TOML. Raises ModelError."""
    try:
        with open(file, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise ValueError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        text = decode(data)
        if not text.strip():
            raise ValueError("the file is empty")
        if text.count("[") + text.count("{") > MAX_CONTAINERS:
            raise ValueError(f"the file has more than the limit of {MAX_CONTAINERS} tables and lists")
        is_json = file.lower().endswith(".json") or text.lstrip().startswith("{")
        return _parse_json(text) if is_json else _parse_toml(text)
    except OSError as error:
        message = f"cannot read the file: {error.strerror or error}"
    except RecursionError:
        message = TOO_DEEP
    except UnicodeEncodeError:
        message = "a \\u escape in the file is only half of a character; remove it"
    except ValueError as error:
        message = "a number has thousands of digits" if str(error).startswith("Exceeds") else str(error)
    raise wrong_input(message, file)


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if data.startswith(mark)]:
        return marked[:1]
    if b"\0" in data[:2]:  # UTF-16 with no byte-order mark: a file begins with an ASCII character
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def decode(data: bytes) -> str:
    """Text with plain line ends. Raises ValueError."""
    for encoding in _encodings(data):
        if encoding == "cp1252" and b"\0" not in data and (odd := _NOT_WESTERN.search(data)):
            line = data.count(b"\n", 0, odd.start()) + 1
            raise ValueError(f"it is not UTF-8, and line {line} is not Windows-1252; save it as UTF-8")
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
            return text if text.isascii() else _replace_lookalikes(unicodedata.normalize("NFC", text))
    raise ValueError("this is not a text file in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _replace_lookalikes(text: str) -> str:
    """Replaces the minus signs and spaces that come with text pasted from a document, outside strings."""
    parts = _STRING_OR_COMMENT.split(text)
    parts[::2] = [part.translate(_LOOKALIKES) for part in parts[::2]]
    return "".join(parts)


def _hint(text: str, line_number: int) -> str:
    lines = text.split("\n")
    line = lines[min(line_number, len(lines)) - 1].strip()
    hints = [hint for pattern, hint in _HINTS.items() if re.search(pattern, line[:1000])]
    return f" in {line if len(line) <= 120 else line[:120] + '...'}" + "".join(f"; {h}" for h in hints[:1])


def _parse_toml(text: str) -> Any:
    # tomllib's time and memory grow as the square of the number of parts in a dotted key.
    if _LONG_DOTTED_KEY.search(_STRING_OR_COMMENT.sub("", text)):
        raise ValueError(TOO_DEEP)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        raise ValueError(f"not valid TOML: {error}{_hint(text, int(line[1])) if line else ''}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {shown(repeated)} is given twice in one table; remove or rename one")
    return table


def _parse_json(text: str) -> Any:
    try:
        tree = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"(at line {error.lineno}, column {error.colno})"
        raise ValueError(f"not valid JSON: {error.msg} {where}{_hint(text, error.lineno)}") from None
    if re.search(r"\\u[dD]", text):
        json.dumps(tree, ensure_ascii=False).encode()  # raises for a lone surrogate, which cannot be printed
    return tree
