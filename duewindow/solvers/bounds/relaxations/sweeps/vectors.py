"""Eight 32-bit integers handled as one value, for loops that the compiler does not vectorise itself.

LLVM maps them to whatever vector instructions the processor has.
"""

from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

Vector: TypeAlias = Any

WIDTH = 8
_IN_LLVM = ir.VectorType(ir.IntType(32), WIDTH)
_VECTOR = type("Vector", (types.Type,), {})("Vector")
register_model(type(_VECTOR))(lambda manager, vector: models.PrimitiveModel(manager, vector, _IN_LLVM))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _IN_LLVM.as_pointer())


def _repeated(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_IN_LLVM(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _IN_LLVM(None))


def _load(_: Any, array: Any, offset: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _VECTOR(array, types.intp), build


def _store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, types.intp, _VECTOR), build


def _repeat(_: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeated(builder, arguments[0])

    return _VECTOR(types.int32), build


def _add(_: Any, left: Any, right: Any) -> Any:
    return _VECTOR(_VECTOR, _VECTOR), lambda context, builder, signature, arguments: builder.add(*arguments)


def _subtract(_: Any, left: Any, right: Any) -> Any:
    return _VECTOR(_VECTOR, _VECTOR), lambda context, builder, signature, arguments: builder.sub(*arguments)


def _count_from(_: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(_repeated(builder, arguments[0]), _IN_LLVM(list(range(WIDTH))))

    return _VECTOR(types.int32), build


def _moved_up(places: int) -> Any:
    def move(_: Any, vector: Any, filling: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            sources = [element - places if element >= places else WIDTH for element in range(WIDTH)]
            return builder.shuffle_vector(*arguments, _IN_LLVM(sources))

        return _VECTOR(_VECTOR, _VECTOR), build

    return intrinsic(move)


def _extreme(comparison: str) -> Any:
    def choose(_: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, *arguments), *arguments)

        return _VECTOR(_VECTOR, _VECTOR), build

    return intrinsic(choose)


def _where_bit(_: Any, byte: Any, then: Any, otherwise: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(
            builder.bitcast(arguments[0], ir.VectorType(ir.IntType(1), WIDTH)), *arguments[1:]
        )

    return _VECTOR(types.uint8, _VECTOR, _VECTOR), build


def _choice(comparison: str) -> Any:
    def choose(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.select(builder.icmp_signed(comparison, *arguments[:2]), *arguments[2:])

        return _VECTOR(_VECTOR, _VECTOR, _VECTOR, _VECTOR), build

    return intrinsic(choose)


load = intrinsic(_load)  # (array, flat offset)
store = intrinsic(_store)  # (array, flat offset, vector)
repeat = intrinsic(_repeat)
count_from = intrinsic(_count_from)
add = intrinsic(_add)
subtract = intrinsic(_subtract)
least, most = _extreme("<"), _extreme(">")
where_bit = intrinsic(_where_bit)  # (byte, then, otherwise)
where_less = _choice("<")  # (left, right, then, otherwise)
where_equal = _choice("==")
moved_up_one, moved_up_two, moved_up_four = map(_moved_up, (1, 2, 4))  # (vector, what fills its start)
