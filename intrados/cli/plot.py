"""`intrados plot`"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from intrados.cli.common import File, Settings, option, read, reported, warn
from intrados.cli.progress import progress
from intrados.errors import Fault, ModelError, wrong_input

if TYPE_CHECKING:
    from intrados.api import Model

KINDS = (
    *("model", "deformed", "forces", "contour", "second-order", "thrust-line", "mode", "path"),
    *("influence", "envelope", "shares", "stages", "strength", "damage", "moment-curvature"),
    *("losses", "history", "speeds", "comfort"),
)


Kind = Annotated[
    str | None,
    typer.Argument(metavar="KIND", help=f"{', '.join(KINDS)}. With none, a selection.", show_default=False),
]
Out = Annotated[Path, option("PATH", "A .svg, .png or .pdf file; with no KIND, a folder.", "--output", "-o")]
Analysis = Annotated[str | None, option("NAME", "By default the first that suits the figure.")]
Load = Annotated[str | None, option("NAME", "A case or a combination.")]
Stage = Annotated[str | None, option("NAME", "A stage. By default the last.")]
Step = Annotated[int | None, option("NUMBER", "A point of a path, from 1.")]
Mode = Annotated[int | None, option("NUMBER", "A mode, from 1.")]
Members = Annotated[
    list[str] | None, option("NAME", 'A member, a group, or a pattern such as "rib*". May be repeated.')
]
Plates = Annotated[list[str] | None, option("NAME", "A plate, a group, or a pattern. May be repeated.")]
Value = Annotated[
    str | None, option("NAME", "What to draw, named as in [outputs]: My, N, uz, stress_top, Mxx, ...")
]
View = Annotated[str | None, option("NAME", "elevation, plan, end or oblique; for a diagram, also graph.")]
Scale = Annotated[float | None, option("NUMBER", "Multiplies the displacements of a deformed shape.")]
Node = Annotated[str | None, option("NAME", "The node at which a value is read.")]
Member = Annotated[str | None, option("NAME", "The member on which a value is read.")]
At = Annotated[str | None, option("POSITION", "On that member: 0.25, x=12 or s=12. On that plate: 0.5,0.25.")]
Plate = Annotated[str | None, option("NAME", "The plate on which a value is read.")]
Edge = Annotated[str | None, option("NAME", "The edge of that plate whose reaction is read, such as AB.")]
Section = Annotated[str | None, option("NAME", "The section whose moment-curvature is drawn, by itself.")]
Force = Annotated[float | None, option("NUMBER", "The axial force on that section, positive in tension.")]
Side = Annotated[str | None, option("NAME", "before or after a jump there.")]
Lost = Annotated[str | None, option("NAME", "The member that is lost. By default the one that governs.")]
Of = Annotated[str | None, option("NAME", "The output that is drawn against time, speed or the lost member.")]
Vehicle = Annotated[str | None, option("NAME", "The vehicle whose history is drawn. By default the worst.")]
Speed = Annotated[str | None, option("SPEED", 'Its speed, such as "250 km/h". By default the worst.')]


def _flags(keywords: list[str]) -> str:
    return ", ".join(f"--{keyword}" for keyword in keywords)


@contextmanager
def _as_options(file: Path, keywords: list[str]) -> Iterator[None]:
    """Names a wrong choice as its option, and tells once of the letters that no font has."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", "Glyph .* missing from")
            yield
    except ModelError as error:
        faults = [
            Fault((f"--{one.place[0]}", *one.place[1:]), one.message)
            if one.place and one.place[0] in keywords
            else one
            for one in error.faults
        ]
        raise ModelError(faults, error.file or str(file)) from None
    lacking = "some letters are in no installed font, and are drawn as boxes"
    warn(tuple(dict.fromkeys(lacking if "Glyph" in str(one.message) else str(one.message) for one in caught)))


def _position(text: str, on_plate: bool) -> object:
    if on_plate:
        try:
            along, across = map(float, text.strip("[]() ").split(","))
        except ValueError:
            raise wrong_input(f"--at {text}: on a plate give two fractions, such as 0.5,0.25") from None
        return along, across
    key, sign, value = text.partition("=")
    return {key.strip(): value} if sign else text


def _one(model: "Model", kind: str, out: Path, given: dict[str, Any], file: Path) -> tuple[str, ...]:
    from inspect import signature

    from intrados import api
    from intrados.output import figures
    from intrados.output.destination import destination
    from intrados.output.figures.files import SUFFIXES, save

    draw = getattr(figures, kind.replace("-", "_"))
    keywords = {name: one for name, one in signature(draw).parameters.items() if one.kind == one.KEYWORD_ONLY}
    if extra := [name for name in given if name not in keywords]:
        raise wrong_input(f'"{kind}" takes no {_flags(extra)}; it takes {_flags(list(keywords))}')
    destination(model, out, SUFFIXES)
    if "at" in given:
        given["at"] = _position(given["at"], "plate" in given)
    with progress():
        source = model if kind == "model" or "section" in given else api.run(model)
        with _as_options(file, list(keywords)):
            save(draw(source, **given), out)
    return source.warnings


def _selection(model: "Model", folder: Path, file: Path) -> tuple[str, ...]:
    from intrados import api
    from intrados.output.figures.files import SUFFIXES, save
    from intrados.output.figures.overview import overview
    from intrados.saving import into_folder

    if folder.suffix.lower() in SUFFIXES and not folder.is_dir():
        kinds = ", ".join(KINDS)
        raise wrong_input(f"one file holds one figure; name its kind ({kinds}), or give -o a folder")
    with progress():
        result = api.run(model)
    written = []
    with into_folder(folder), _as_options(file, []):
        for number, picture in enumerate(overview(result), 1):
            words = re.findall(r"[A-Za-z0-9]+", f"{picture.analysis} {picture.caption}")
            written.append(folder / f"{number:02}-{'-'.join(words)[:60]}.svg")
            save(picture.figure, written[-1])
    for path in written:
        typer.echo(path)
    return result.warnings


def plot(
    file: File,
    out: Out,
    kind: Kind = None,
    settings: Settings = None,
    analysis: Analysis = None,
    load: Load = None,
    stage: Stage = None,
    step: Step = None,
    mode: Mode = None,
    members: Members = None,
    plates: Plates = None,
    value: Value = None,
    view: View = None,
    scale: Scale = None,
    node: Node = None,
    member: Member = None,
    at: At = None,
    side: Side = None,
    plate: Plate = None,
    edge: Edge = None,
    section: Section = None,
    force: Force = None,
    lost: Lost = None,
    of: Of = None,
    vehicle: Vehicle = None,
    speed: Speed = None,
) -> None:
    """Draw a model or its results, as SVG, PNG or PDF."""
    choices: dict[str, Any] = {"analysis": analysis, "load": load, "stage": stage, "step": step, "mode": mode}
    choices |= {"members": members or None, "value": value, "view": view, "scale": scale, "node": node}
    choices |= {"member": member, "at": at, "side": side, "plates": plates or None, "plate": plate}
    choices |= {"edge": edge, "section": section, "force": force, "lost": lost, "of": of}
    choices |= {"vehicle": vehicle, "speed": speed}
    given = {name: choice for name, choice in choices.items() if choice is not None}
    with reported(file):
        if kind is not None and (kind := kind.lower().replace("_", "-")) not in KINDS:
            raise wrong_input(f'there is no figure "{kind}"; use one of {", ".join(KINDS)}')
        if kind is None and given:
            raise wrong_input(
                f"{_flags(list(given))} chooses within one figure; name its kind: {', '.join(KINDS)}"
            )
        model = read(file, settings)
        notes = _one(model, kind, out, given, file) if kind else _selection(model, out, file)
    warn(notes)
