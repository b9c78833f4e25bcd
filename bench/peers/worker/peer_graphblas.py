"""SuiteSparse:GraphBLAS, through the C binding that python-graphblas wraps.

The wheel has no JIT and no compiled (min,+) kernel for int16, which therefore
runs in generic code. The wider types have kernels.
"""

import ctypes
from typing import Any

import numpy as np
import suitesparse_graphblas  # type: ignore
from prepared import Array, Prepared

suitesparse_graphblas.initialize(blocking=True, memory_manager="c")
ffi, lib = suitesparse_graphblas.ffi, suitesparse_graphblas.lib
LIBC = ctypes.CDLL(None)
LIBC.malloc.restype, LIBC.malloc.argtypes = ctypes.c_void_p, [ctypes.c_size_t]
LIBC.free.argtypes = [ctypes.c_void_p]

TYPES = {"int16": "INT16", "int32": "INT32", "int64": "INT64", "float32": "FP32", "float64": "FP64"}
FORMS = ["saxpy", "saxpy in-place", "dot", "dot in-place", "sparse-A in-place", "sparse-B in-place"]
VARIANTS = [f"{form}{turn}" for form in FORMS for turn in ("", " transposed")]


def check(status: int) -> None:
    if status != lib.GrB_SUCCESS:
        raise RuntimeError(f"GraphBLAS returned status {status}")


def matrix(values: Array, kind: str, sparse: bool = False) -> Any:
    """Return a handle to a copy, held by row."""
    values = np.ascontiguousarray(values, kind)
    handle = ffi.new("GrB_Matrix*")
    check(lib.GrB_Matrix_new(handle, getattr(lib, "GrB_" + TYPES[kind]), *values.shape))
    check(lib.GxB_Matrix_Option_set_INT32(handle[0], lib.GxB_FORMAT, lib.GxB_BY_ROW))
    memory = LIBC.malloc(values.nbytes)  # the matrix will own it
    ctypes.memmove(memory, values.ctypes.data, values.nbytes)
    pointer = ffi.new("void**", ffi.cast("void*", memory))
    check(lib.GxB_Matrix_pack_FullR(handle[0], pointer, values.nbytes, False, ffi.NULL))
    if sparse:
        check(lib.GxB_Matrix_Option_set_INT32(handle[0], lib.GxB_SPARSITY_CONTROL, lib.GxB_SPARSE))
    return handle


def entries(handle: Any, kind: str, shape: tuple[int, int]) -> Array:
    """Empty a matrix into an array."""
    pointer, size = ffi.new("void**"), ffi.new("GrB_Index*")
    check(lib.GxB_Matrix_unpack_FullR(handle[0], pointer, size, ffi.NULL, ffi.NULL))
    values = np.frombuffer(ffi.buffer(pointer[0], size[0]), kind, shape[0] * shape[1]).copy()
    LIBC.free(int(ffi.cast("uintptr_t", pointer[0])))
    return values.reshape(shape)


def prepare(variant: str, a: Array, b: Array) -> Prepared:
    kind, words = str(a.dtype), variant.split()
    if "transposed" in words:  # which is the same as holding everything by column
        a, b = b.T, a.T
    shape = a.shape[0], b.shape[1]
    descriptor = ffi.new("GrB_Descriptor*")
    check(lib.GrB_Descriptor_new(descriptor))
    if "dot" in words:
        b = b.T
        check(lib.GxB_Desc_set_INT32(descriptor[0], lib.GrB_INP1, lib.GrB_TRAN))
        check(lib.GxB_Desc_set_INT32(descriptor[0], lib.GxB_AxB_METHOD, lib.GxB_AxB_DOT))
    left, right = matrix(a, kind, "sparse-A" in words), matrix(b, kind, "sparse-B" in words)
    c = matrix(np.full(shape, a.max() + b.max(), kind), kind)
    accumulator = getattr(lib, "GrB_MIN_" + TYPES[kind]) if "in-place" in words else ffi.NULL
    semiring = getattr(lib, "GrB_MIN_PLUS_SEMIRING_" + TYPES[kind])
    mxm, args = lib.GrB_mxm, (c[0], ffi.NULL, accumulator, semiring, left[0], right[0], descriptor[0])

    def run(calls: int) -> None:
        for _ in range(calls - 1):
            mxm(*args)
        check(mxm(*args))

    def result() -> Array:
        copy = ffi.new("GrB_Matrix*")  # c may be timed again
        check(lib.GrB_Matrix_dup(copy, c[0]))
        values = entries(copy, kind, shape)
        check(lib.GrB_Matrix_free(copy))
        return values.T if "transposed" in words else values

    def close() -> None:
        for handle in (left, right, c):
            check(lib.GrB_Matrix_free(handle))
        check(lib.GrB_Descriptor_free(descriptor))

    return Prepared(run, result, close)
