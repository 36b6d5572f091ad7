"""An I, a channel and an unequal I by their properties, and Vlasov's closed forms for them."""

import numpy as np
from builders import E, G, L, span

A, IY, IZ, J, IW = 0.012, 5e-4, 2e-5, 7e-7, 1.3e-6
GJ, EIW, POLAR = G * J, E * IW, (IY + IZ) / A
DECAY = np.sqrt(EIW / GJ)
PLAIN = {"material": "steel", "A": A, "Iy": IY, "Iz": IZ, "J": J}
EQUAL = PLAIN | {"Iw": IW}
YS, ZS, BETA = -0.07, 0.14, -0.35
CHANNEL = EQUAL | {"shear_centre": {"y": YS}}
UNEQUAL = EQUAL | {"shear_centre": {"z": ZS}, "beta_y": BETA}
FORK = ["ux", "uy", "uz", "rx"]
FORKS = {"A": FORK, "B": FORK[1:]}
SIX = [*FORK, "ry", "rz"]


def of(tree, section=EQUAL, **others):
    """The tree with `section` in place of "plain"."""
    return tree | {"sections": tree["sections"] | {"plain": section, **others}}


def beam(supports, *loads, section=EQUAL, **keys):
    return of(span(supports, *loads, **keys), section)


def cantilever(torque, x, length=L, decay=DECAY):
    """Twist, B and Tsv under a torque at the tip, with the warping of the root held."""
    near, far = np.exp(-x / decay), np.exp((x - 2 * length) / decay)
    even, odd = (near + far) / (1 + (both := np.exp(-2 * length / decay))), (near - far) / (1 + both)
    return (
        torque / GJ * (x - decay * (np.tanh(length / decay) - odd)),
        -torque * decay * odd,
        torque * (1 - even),
    )


def between_forks(torque, at, x, length=L, decay=DECAY):
    """Twist and B at `x`, under a torque `at` some place."""
    low, high = np.minimum(x, at), length - np.maximum(x, at)
    bimoment = torque * decay * np.sinh(low / decay) * np.sinh(high / decay) / np.sinh(length / decay)
    return (torque * low * high / length - bimoment) / GJ, bimoment


def critical_moment(length=L, beta=0.0):
    """Under even sagging, between forks."""
    euler = np.pi**2 * E * IZ / length**2
    return euler * (np.sqrt(IW / IZ + GJ / euler + beta**2 / 4) - beta / 2)
