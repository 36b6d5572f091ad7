"""Products of 6 x 6 blocks as vector instructions.

LLVM unrolls loops this short and then leaves them scalar, at a quarter of the speed. So each product is
written out once here, with a row of the result as one vector. Arguments are contiguous float arrays, read
as flat memory; `out` may be the same array as either factor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import intrinsic

Product = Callable[[Floats, Floats, Floats], None]
_INDEX = ir.IntType(32)


def make_product(
    rows: int = 6, width: int = 6, *, depth: int = 6, transposed: bool = False, update: str = ""
) -> Product:
    """Make `f(out, a, b)`: out[rows, width] becomes, gains ("fadd") or loses ("fsub") a @ b[depth, width].

    The rows of `a` are six apart, and only its leading part is read.
    """
    vector = ir.VectorType(ir.DoubleType(), width)
    first_lane = ir.Constant(ir.VectorType(_INDEX, width), [0] * width)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out, a, b = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args, arguments, strict=True)
        )

        def row(base: Any, i: int) -> Any:
            return builder.bitcast(builder.gep(base, [_INDEX(i * width)]), vector.as_pointer())

        right = [builder.load(row(b, k), align=8) for k in range(depth)]
        sums = []
        for i in range(rows):
            total = builder.load(row(out, i), align=8) if update else None
            for k in range(depth):
                entry = builder.load(builder.gep(a, [_INDEX(6 * k + i if transposed else 6 * i + k)]))
                lane = builder.insert_element(vector(ir.Undefined), entry, _INDEX(0))
                broadcast = builder.shuffle_vector(lane, lane, first_lane)
                term = builder.fmul(broadcast, right[k], flags=["contract"])
                add = getattr(builder, update or "fadd")
                total = term if total is None else add(total, term, flags=["contract"])
            sums.append(total)
        for i, total in enumerate(sums):
            builder.store(total, row(out, i), align=8)
        return context.get_dummy_value()

    def product(typing: Any, out: Any, a: Any, b: Any) -> Any:
        fits = (x.layout == "C" and x.dtype == types.float64 for x in (out, a, b))
        are_arrays = all(isinstance(x, types.Array) for x in (out, a, b))
        return (types.void(out, a, b), generate) if are_arrays and all(fits) else None

    def in_python(out: Floats, a: Floats, b: Floats) -> None:
        left = (a.reshape(-1, 6).T if transposed else a.reshape(-1, 6))[:rows, :depth]
        found = (left @ b.ravel()[: depth * width].reshape(depth, width)).ravel()
        entries = out.ravel()[: rows * width]
        entries[:] = entries + found if update == "fadd" else entries - found if update else found

    return intrinsic(product, in_python)


set_ab = make_product()
add_atb = make_product(transposed=True, update="fadd")
sub_atb = make_product(transposed=True, update="fsub")

# A row of six times a block.
set_xb = make_product(1)
add_xb = make_product(1, update="fadd")
sub_xb = make_product(1, update="fsub")


def _scratch(typing: Any, shape: Any) -> Any:
    kind = types.Array(types.float64, len(shape), "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sizes = cgutils.unpack_tuple(builder, arguments[0])
        strides = [context.get_constant(types.intp, 8)]
        for size in reversed(sizes):
            strides.insert(0, builder.mul(strides[0], size))
        data = builder.alloca(ir.IntType(8), size=strides[0])
        data.align = 64
        cgutils.memset(builder, data, strides[0], 0)
        array = context.make_array(kind)(context, builder)
        start = builder.bitcast(data, ir.DoubleType().as_pointer())
        context.populate_array(
            array, data=start, shape=sizes, strides=strides[1:], itemsize=strides[-1], meminfo=None
        )
        return array._getvalue()

    return kind(shape), generate


# Zeros of a constant shape on the stack, made once at the top of a kernel. LLVM then knows their strides,
# and that they overlap nothing.
scratch: Callable[[tuple[int, ...]], Floats] = intrinsic(_scratch, np.zeros)
