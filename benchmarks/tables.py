"""Markdown tables, and the wording of figures and verdicts in them."""

from dataclasses import dataclass, field

FAILED = "**failed**"  # a wrong answer, where "missed" is only a slow one


@dataclass
class Table:
    title: str
    note: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]] = field(default_factory=list)

    def add(self, *cells: str) -> None:
        self.rows.append(cells)

    @property
    def failed(self) -> bool:
        return any(FAILED in row for row in self.rows)

    def __str__(self) -> str:
        lines = [self.header, ("---",) * len(self.header), *self.rows]
        body = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        return f"## {self.title}\n\n{self.note}\n\n{body}\n"


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1e3 * seconds)} ms"


def percent(fraction: float) -> str:
    return f"{fraction:.3%}"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def at_least(value: float, target: float | None) -> tuple[str, str, str]:
    """The cells for a ratio, any target and the verdict."""
    return figure(value), *((f"at least {target:g}", verdict(value >= target)) if target else ("", ""))


def at_most(value: float, limit: float, unit: str = "") -> tuple[str, str, str]:
    """The cells for a measured value, its target and the verdict."""
    return f"{figure(value)}{unit}", f"at most {limit:g}{unit}", verdict(value <= limit)
