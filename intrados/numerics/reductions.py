"""Sums along rows as vector instructions, which LLVM will not make by itself since they reorder additions.

The order is fixed when a kernel is compiled, so the same input always gives the same bits.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import intrinsic

_INDEX, _PAIR = ir.IntType(32), ir.VectorType(ir.DoubleType(), 2)


def _add_bx(typing: Any, out: Any, block: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out, block, x = (
            builder.bitcast(context.make_array(kind)(context, builder, value).data, _PAIR.as_pointer())
            for kind, value in zip(signature.args, arguments, strict=True)
        )

        def pair(base: Any, i: int) -> Any:
            return builder.load(builder.gep(base, [_INDEX(i)]), align=8)

        def halves(i: int) -> Any:
            total = builder.fmul(pair(block, 3 * i), right[0], flags=["contract"])
            for k in (1, 2):
                term = builder.fmul(pair(block, 3 * i + k), right[k], flags=["contract"])
                total = builder.fadd(total, term, flags=["contract"])
            return total

        right = [pair(x, k) for k in range(3)]
        for i in range(3):
            rows = halves(2 * i), halves(2 * i + 1)
            parts = (builder.shuffle_vector(*rows, ir.VectorType(_INDEX, 2)([k, k + 2])) for k in range(2))
            total = builder.fadd(pair(out, i), builder.fadd(*parts))
            builder.store(total, builder.gep(out, [_INDEX(i)]), align=8)
        return context.get_dummy_value()

    fits = (
        isinstance(a, types.Array) and a.layout == "C" and a.dtype == types.float64 for a in (out, block, x)
    )
    return (types.void(out, block, x), generate) if all(fits) else None


def _add_bx_in_python(out: Floats, block: Floats, x: Floats) -> None:
    out += block @ x


def _accumulate(typing: Any, total: Any, term: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fadd(*arguments, flags=["reassoc", "contract"])

    return types.float64(types.float64, types.float64), generate


# Six numbers gain a block times a column of six.
add_bx = intrinsic(_add_bx, _add_bx_in_python)

# `total + term` in a loop whose terms may be summed in any order.
accumulate: Callable[[float, float], float] = intrinsic(_accumulate, lambda total, term: total + term)
