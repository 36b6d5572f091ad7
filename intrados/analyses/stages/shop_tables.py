"""The tables of how well targets are met, and of the lengths to cut."""

from collections import Counter
from collections.abc import Iterator, Mapping
from math import ceil, log10

from intrados.analyses.stages.response import ShopLength, StageResponse
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.model import Model, unit_label
from intrados.model.units import size_of

_RESOLUTION = 1e-4  # metres, which a length shows at least
_MISSES = (
    "The root mean square and the worst of the misses over each target's places, before and after tuning. "
    "The sum of weight times (rms / scale)² is least."
)
_LENGTHS = (
    "The length to cut is free of stress and of any change of temperature, between the member's nodes. N is "
    "at its middle."
)


def _targets(name: str, model: Model, stage: StageResponse) -> Table:
    rows: list[list[Cell]] = []
    for one in stage.targets:
        aim, misses = "even" if one.equals is None else one.equals, (one.rms_before, one.rms)
        label = f"{one.value} [{unit_label(one.value, model.units)}]"
        rows.append([one.of, label, aim, one.weight, one.scale, *misses, one.worst_before, one.worst])
    columns = ["of", "value", "aim", "weight", "scale", "rms before", "after", "worst before", "after"]
    unsolved = " The stages do not stand without it." * (stage.targets[0].rms_before is None)
    return Table(f"Targets: {name}, stage {stage.name}", columns, rows, _MISSES + unsolved)


def _binding(lengths: list[ShopLength]) -> str:
    if all(one.least is None and one.most is None for one in lengths):
        return ""
    counts = Counter(one.binds for one in lengths if one.binds)
    words = " and ".join(f"`{key}` for {count}" for key, count in sorted(counts.items()))
    return f" The bound that binds is {words} of the {len(lengths)}." if counts else " No bound binds."


def _shop(name: str, model: Model, stages: Mapping[str, StageResponse]) -> Table:
    unit, rows = model.units.length, list[list[Cell]]()
    places = max(ceil(log10(size_of(unit) / _RESOLUTION) - 1e-9), 0)
    found = [(key, one) for key, stage in stages.items() for one in stage.shop]
    fitted = any(round(one.change - one.adjusted, places) for _, one in found)
    for key, one in found:
        sizes = (f"{round(size, places) + 0.0:.{places}f}" for size in (one.length, one.drawn, one.change))
        adjusted = f"{round(one.adjusted, places) + 0.0:.{places}f}" if fitted else None
        later = one.force_stage if one.force_stage != key else None
        rows.append([key, one.member, *sizes, adjusted, one.N, later, one.least, one.most, one.binds])
    columns = ["stage", "member", *(f"{word} [{unit}]" for word in ("cut to", "drawn", "change", "adjusted"))]
    columns += [heading(model, "N"), "at stage", "least", "most", "binds"]
    note = _LENGTHS + " Only the adjusted part of the change is made in that stage." * fitted
    return without_idle(
        Table(f"Shop lengths: {name}", columns, rows, note + _binding([one for _, one in found])), 5
    )


def shop_tables(name: str, model: Model, stages: Mapping[str, StageResponse]) -> Iterator[Table]:
    yield from (_targets(name, model, stage) for stage in stages.values() if stage.targets)
    if any(stage.shop for stage in stages.values()):
        yield _shop(name, model, stages)
