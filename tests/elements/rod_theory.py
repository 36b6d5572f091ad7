"""The first-order equations of one curved rod, integrated by scipy: a reference that shares no code with us.

It reads the same trees as the solver. The first end is fixed; the second is free or fixed.
"""

from itertools import pairwise

import numpy as np
from builders import ALPHA, COMPONENTS, SECTIONS, WEIGHT, E, G
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

_ODD = np.arange(1.0, 2000.0, 2.0)


def _unit(a):
    return a / np.sqrt(a @ a)


def _spin(a):
    return np.array([[0, -a[2], a[1]], [a[2], 0, -a[0]], [-a[1], a[0], 0]])


def _properties(sizes):
    """A, Asy, Asz, J, Iy, Iz"""
    if "width" not in sizes:
        return np.array([sizes.get(key, np.inf) for key in ("A", "Asy", "Asz", "J", "Iy", "Iz")])
    b, h = sizes["width"], sizes["depth"]
    twist = h * b**3 / 3 * (1 - 192 / np.pi**5 * b / h * np.sum(np.tanh(_ODD * np.pi * h / 2 / b) / _ODD**5))
    return np.array([b * h, b * h / 1.2, b * h / 1.2, twist, b * h**3 / 12, h * b**3 / 12])


class Rod:
    def __init__(self, tree):
        self.keys, self.loads = tree["members"]["beam"], tree["cases"]["load"]["loads"]
        self.clamped, self.chord = "B" in tree["supports"], np.array(tree["nodes"]["B"], float)
        self.up = _unit(np.array(self.keys.get("up", [0, 0, 1]), float))
        self.y = _unit(np.cross(self.up, self.chord))
        self.curve = self.keys.get("axis", {"shape": "parabola", "rise": 0.0})
        section = self.keys["section"]
        stations = [[0, section], [1, section]] if isinstance(section, str) else section
        self.cuts = [self.parameter(at) for at, _ in stations]
        self.stations = [quad(self._speed, 0, t, epsrel=1e-13)[0] for t in self.cuts]
        self.sections = [SECTIONS[name] for _, name in stations]
        self.spans = [
            [self.parameter(load.get("at", load.get(key, end))) for key, end in (("from", 0), ("to", 1))]
            for load in self.loads
        ]

    def _line(self, t):
        """The line through the nodes, and its derivative."""
        rise = self.curve["rise"]
        if self.curve["shape"] == "parabola":
            bow = 4 * rise * self.up
            return t * self.chord + t * (1 - t) * bow, self.chord + (1 - 2 * t) * bow
        along, half = _unit(self.chord), np.linalg.norm(self.chord) / 2
        out, radius = _spin(along) @ self.y, (half**2 + rise**2) / (2 * rise)
        sweep = 2 * np.arccos(1 - rise / radius) * np.sign(rise)
        sin, cos = np.sin(sweep * (t - 0.5)), np.cos(sweep * (t - 0.5))
        point = self.chord / 2 + (rise - radius) * out + radius * (sin * along + cos * out)
        return point, radius * sweep * (cos * along - sin * out)

    def _speed(self, t):
        return np.linalg.norm(self._line(t)[1])

    def _fraction(self, t):
        level = _spin(self.y) @ self.up
        return self._line(t)[0] @ level / (self.chord @ level)

    def parameter(self, at):
        return at if at in (0, 1) else brentq(lambda t: self._fraction(t) - at, 0, 1, xtol=1e-15)

    def _frame(self, t):
        """The centroid, and the local axes as rows. `t` may be complex, for a derivative."""
        point, slope = self._line(t)
        x, roll = _unit(slope), np.radians(self.keys.get("roll", 0))
        y = np.cos(roll) * self.y + np.sin(roll) * _spin(x) @ self.y
        axes = np.array([x, y, _spin(x) @ y])
        return point + self._step(self.keys, axes), axes

    @staticmethod
    def _step(keys, axes):
        return np.array([keys.get("offset", {}).get(key, 0.0) for key in "yz"]) @ axes[1:]

    def _section(self, s, middle):
        i = np.searchsorted(self.cuts, middle) - 1
        share = (s - self.stations[i]) / (self.stations[i + 1] - self.stations[i])
        first, last = self.sections[i : i + 2]
        sizes = first.keys() - {"material", "shape"}
        return _properties({key: first[key] + share * (last[key] - first[key]) for key in sizes})

    def _wrench(self, load, axes, share):
        ends = np.array([np.broadcast_to(load.get(name, 0.0), 2) for name in COMPONENTS])
        force, moment = (ends @ [1 - share, share]).reshape(2, 3)
        if load.get("axes") == "local":
            force, moment = force @ axes, moment @ axes
        if load.get("per") == "projection":
            force = force * np.sqrt(np.maximum(1 - axes[0] ** 2, 0))
        return np.concatenate([force, moment + _spin(self._step(load, axes)) @ force])

    def _rates(self, t, flat, middle, neglect):
        """Rows: force, moment, shift, turn. Columns: each unit force at the start, then the loads."""
        state, (point, axes) = flat[1:].reshape(12, 7), self._frame(t + 1e-30j)
        speed, axes = np.linalg.norm(point.imag) * 1e30, axes.real
        properties = self._section(flat[0], middle)
        give = 1 / (properties * [E, G, G, G, E, E])
        give[:3] *= ["axial" not in neglect, "shear" not in neglect, "shear" not in neglect]
        if "vary" in self.keys:
            give[4] *= np.sqrt(1 - (axes[0] @ self.up) ** 2)
        out = np.zeros((12, 7))
        out[3:6] = -_spin(axes[0]) @ state[:3]
        out[6:9] = axes.T @ (give[:3, None] * (axes @ state[:3])) - _spin(axes[0]) @ state[9:]
        out[9:] = axes.T @ (give[3:, None] * (axes @ state[3:6]))
        for load, (low, high) in zip(self.loads, self.spans, strict=True):
            if load["type"] == "line" and low < middle < high:
                first, last = load.get("from", 0), load.get("to", 1)
                out[:6, 6] -= self._wrench(load, axes, (self._fraction(t) - first) / (last - first))
            elif load["type"] == "self_weight":
                out[2, 6] += WEIGHT * properties[0]
            elif load["type"] in ("temperature", "strain"):
                out[6:9, 6] += (ALPHA * load.get("change", 0) + load.get("value", 0)) * axes[0]
                out[9:, 6] += ALPHA * load.get("gradient_z", 0) * axes[1]
        return np.append(self._speed(t), speed * out)

    def values(self, places, neglect=()):
        """N, Vy, Vz, T, My, Mz and the six displacements at each fraction, which has no point load."""
        wanted = [self.parameter(at) for at in places]
        flat = np.append(0.0, np.eye(12, 7) * (np.arange(7) < 6))
        states = {0: flat[1:].reshape(12, 7)}
        for low, high in pairwise(sorted({*wanted, *self.cuts, *np.ravel(self.spans)})):
            flat = flat.copy()
            for load, (t, _) in zip(self.loads, self.spans, strict=True):
                if load["type"] == "point" and t == low:
                    flat[1:].reshape(12, 7)[:6, 6] -= self._wrench(load, self._frame(t)[1], 0)
            accuracy = {"rtol": 1e-11, "atol": np.append(1e-12, np.repeat([1e-11, 1e-15], 42))}
            solved = solve_ivp(
                self._rates, (low, high), flat, "DOP853", args=((low + high) / 2, neglect), **accuracy
            )
            flat = solved.y[:, -1]
            states[high] = flat[1:].reshape(12, 7)
        end = states[1][6:] if self.clamped else states[1][:6]
        mix = np.append(np.linalg.solve(end[:, :6], -end[:, 6]), 1.0)
        out = np.array([states[t] @ mix for t in wanted])
        for row, t in zip(out, wanted, strict=True):
            row[:6] = (row[:6].reshape(2, 3) @ self._frame(t)[1].T).ravel() * [1, -1, -1, 1, -1, 1]
        return out
