"""The worked examples as model files: solving them, and copying them out."""

from pathlib import Path
from typing import TYPE_CHECKING

from intrados import api
from intrados.errors import wrong_input
from intrados.model.wording import few
from intrados.saving import cannot_write, replacing

if TYPE_CHECKING:
    from intrados.analyses.runner import Result

MODELS = Path(__file__).with_name("models")


def loaded(name: str, **parameters: float | str) -> api.Model:
    return api.load(MODELS / f"{name}.toml", parameters)


def solved(name: str, **parameters: float | str) -> "Result":
    return api.run(loaded(name, **parameters))


def outputs(name: str, **parameters: float | str) -> dict[str, float]:
    return solved(name, **parameters).outputs


def copy_models(folder: Path) -> int:
    """Copy every file, or none if one would take the place of a different file. Returns their number."""
    contents = {folder / file.name: file.read_bytes() for file in sorted(MODELS.glob("*.toml"))}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        there = [file for file in contents if file.exists() or file.is_symlink()]
        changed = [file.name for file in there if not file.is_file() or file.read_bytes() != contents[file]]
    except FileExistsError:
        raise wrong_input("is a file; give the name of a folder", str(folder)) from None
    except OSError as error:
        raise cannot_write(folder, error) from None
    if changed:
        cause = f"has its own {few(changed)}, so nothing was copied; give another folder"
        raise wrong_input(cause, str(folder))
    for file, content in contents.items():
        if file not in there:
            with replacing(file) as draft:
                draft.write_bytes(content)
    return len(contents)
