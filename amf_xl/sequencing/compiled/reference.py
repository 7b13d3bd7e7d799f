"""Named tuples and their arrays by reference.

numba hands a tuple of arrays to a function as some hundred separate words, and tests each index
for being negative. That is slow to run and far slower to compile, so the search hands on
addresses instead. An array reached this way has a length and items, counted from 0, and no more.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({getattr(target, 'instance_class', target)})")

    @property
    def key(self) -> types.Type:
        return self.target


@register_model(Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        address = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, address)


def _by_reference(typing: Any, target: Any) -> Any:
    """A stand-in for a named tuple, good until the function that asks for it returns."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(target)(target), lower


by_reference: Any = intrinsic(_by_reference)


@infer_getattr
class _FieldType(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:  # type: ignore[override]
        field = reference.target[reference.target.fields.index(name)]
        return Reference(field) if isinstance(field, types.Array) else field


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, index)
    return field if isinstance(reference.target[index], types.Array) else builder.load(field)


def _part(context: Any, builder: Any, array: Reference, address: Any, name: str, *at: int) -> Any:
    place = context.data_model_manager[array.target].get_field_position(name)
    return builder.load(cgutils.gep_inbounds(builder, address, 0, place, *at))


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of an item of a C-ordered array."""
    (array, index_type), (address, index) = signature.args[:2], arguments[:2]
    indices = [(index, index_type)]
    if isinstance(index_type, (types.Tuple, types.UniTuple)):
        indices = list(zip(cgutils.unpack_tuple(builder, index), index_type.types, strict=True))
    offset, *others = (context.cast(builder, *it, types.intp) for it in indices)
    others += [offset.type(0)] * (array.target.ndim - len(indices))
    for axis, other in enumerate(others, 1):
        length = _part(context, builder, array, address, "shape", axis)
        offset = builder.add(builder.mul(offset, length), other)
    return builder.gep(_part(context, builder, array, address, "data"), [offset], inbounds=True)


def _row(typing: Any, array: Any, index: Any) -> Any:
    """The address of a table's row, or of a list's items from `index` on.

    A loop that holds it need not look the array up again after each thing that it stores.
    """

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        item = _item(context, builder, signature, arguments)
        return builder.bitcast(item, context.get_value_type(signature.return_type))

    return types.CPointer(array.target.dtype)(array, index), lower


row: Any = intrinsic(_row)


@infer_global(operator.getitem)
class _GetType(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        array = arguments[0]
        return array.target.dtype(*arguments) if isinstance(array, Reference) else None


@lower_builtin(operator.getitem, Reference, types.Any)
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = _item(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.return_type, item)


@infer_global(operator.setitem)
class _SetType(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        array, index, _ = arguments
        return (
            types.none(array, index, array.target.dtype) if isinstance(array, Reference) else None
        )


@lower_builtin(operator.setitem, Reference, types.Any, types.Any)
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = _item(context, builder, signature, arguments)
    context.pack_value(builder, signature.args[2], arguments[2], item)
    return context.get_dummy_value()


@infer_global(len)
class _LengthType(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        return types.intp(*arguments) if isinstance(arguments[0], Reference) else None


@lower_builtin(len, Reference)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _part(context, builder, signature.args[0], arguments[0], "shape", 0)
