"""Fills messages from plain values."""

from collections.abc import Mapping
from typing import Any

from google.protobuf import json_format
from google.protobuf.descriptor import EnumDescriptor
from google.protobuf.message import Message

from vitals._errors import Error


def set_fields(message: Message, changes: Mapping[str, object], example: str) -> None:
    """Each key is a path, and None leaves its field unset."""
    if not changes:
        raise Error(f"name a field to change, such as {example}")
    tree: dict[str, Any] = {}
    for path, value in changes.items():
        if any(other.startswith(f"{path}.") for other in changes):
            raise Error(f"'{path}' is given both whole and in part", field=path)
        if value is None:
            continue
        # A parameter's own name has a dot in it.
        *parents, leaf = path.split(".", 1 if path.startswith("parameters.") else -1)
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[leaf] = value
    try:
        json_format.ParseDict(tree, message)
    except (json_format.ParseError, TypeError) as error:
        raise Error(str(error)) from None


def enum_number(enum: EnumDescriptor, word: str, field: str) -> Any:
    """`word` is as files and screens spell it, such as "adult". An empty one is unspecified."""
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    numbers = {value.name.removeprefix(prefix).lower(): value.number for value in enum.values}
    del numbers["unspecified"]
    if word and word not in numbers:
        raise Error(f"`{field}` is one of {', '.join(numbers)}", field=field)
    return numbers.get(word, 0)
