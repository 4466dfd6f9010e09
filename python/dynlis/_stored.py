"""The versioned state that pickles hold."""

from __future__ import annotations

from typing import Any

VERSION = 1


def pack(values: Any, options: dict[str, Any], attributes: dict[str, Any]) -> dict[str, Any]:
    """`attributes` are those that a subclass or its user has added."""
    return {"version": VERSION, "values": values, "options": options, "attributes": attributes}


def unpack(state: dict[str, Any]) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    version = state.get("version")
    if version != VERSION:
        raise ValueError(f"the pickle has format version {version}; this dynlis reads {VERSION}")
    return state["values"], state["options"], state["attributes"]
