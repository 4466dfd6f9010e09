"""Whatever the Rust library exports has a counterpart in Python, or a reason to have none."""

from __future__ import annotations

import inspect
import re
from pathlib import Path
from typing import Any

import dynlis

SOURCE = Path(__file__).parents[2] / "crates" / "dynlis" / "src"

# A name with no entry has the same name in Python. "f(k)" is the keyword k of f.
COUNTERPARTS = {
    "Builder": "DynamicLis",
    "Builder.build": "DynamicLis",
    "Chains": "Jobs",
    "Chains.ends": "lis_len(end)",
    "Chains.partition": "lis_partition",
    "Chains.solve": "lis_len",
    "Chains.sort_intervals": "lis_len(sort_end)",
    "DynamicLis.first": "DynamicLis.__getitem__",
    "DynamicLis.get": "DynamicLis.__getitem__",
    "DynamicLis.iter": "DynamicLis.__iter__",
    "DynamicLis.last": "DynamicLis.__getitem__",
    "DynamicLis.push": "DynamicLis.append",
    "DynamicLis.remove_range": "DynamicLis.__delitem__",
    "DynamicLis.retain": "DynamicLis.__setitem__",
    "DynamicLis.set": "DynamicLis.__setitem__",
    "DynamicLis.truncate": "DynamicLis.__delitem__",
    "Blocks.either_direction": "Blocks(either_direction)",
    "Pinned": "lis_len(pins)",
    "RangeLis.order": "RangeLis(order)",
    "RectangleLis.epsilon": "RectangleLis(epsilon)",
    "RectangleLis.order": "RectangleLis(order)",
    "Solution.all": "all_lis_indices",
    "Solution.count": "lis_count",
    "Solution.indices": "lis_indices",
    "Solution.len": "lis_len",
    "Solution.mask": "lis_mask",
    "Solution.membership": "lis_membership",
    "Solution.order": "lis_order",
    "fewest_moves_with_repeats": "fewest_moves(repeats)",
    "lis_indices_by_key": "lis_indices(key)",
    "lis_len_by_key": "lis_len(key)",
}
# The methods of these types are keywords of a function, or else functions.
AS_KEYWORDS = {"Builder": "DynamicLis", "Chains": "lis_len"}
AS_FUNCTIONS = {"Order", "Pinned"}

RUST_ONLY = {
    "built-in types serve": r"(Count|Edit|Error|Iter|Partition|Quantity|Stats|WindowLens)\b.*",
    "functions give the answers": r"Solution|MAX_LEN",
    "they are constructors, getters or len()": r".*\.(new|with_order|is_empty|get_\w+)",
    "any iterable will do, and functools.cmp_to_key": r".*lis_\w+_(by|iter)",
    "they tune memory": r"Workspace.*|.*\.(with_capacity|shrink_to_fit|heap_bytes|build_on_plane)",
    "they serve the study of the paper": r"Builder\.(paper_parameters|depth)",
    "a DynamicLis follows a stream, by append and del": r"WindowLis.*",
}


def rust_names() -> set[str]:
    uses = re.findall(
        r"^pub use [\w:]+::(\{.*?\}|\w+);", (SOURCE / "lib.rs").read_text("utf-8"), re.M | re.S
    )
    exported = set(re.findall(r"\w+", " ".join(uses)))
    names = set(exported)
    for path in SOURCE.rglob("*.rs"):
        blocks = re.findall(
            r"^impl(?:<[^\n]*?>)? (\w+)(?:<[^{\n]*>)? \{$(.*?)^\}",
            path.read_text("utf-8"),
            re.M | re.S,
        )
        for owner, body in blocks:
            methods = re.findall(r"^    pub (?:const )?fn (?!try_)(\w+)", body, re.M)
            names |= {f"{owner}.{method}" for method in methods if owner in exported}
    return names


def counterpart(name: str) -> str:
    owner, _, method = name.rpartition(".")
    if name in COUNTERPARTS:
        return COUNTERPARTS[name]
    if owner in AS_KEYWORDS:
        return f"{AS_KEYWORDS[owner]}({method})"
    if owner in AS_FUNCTIONS:
        return counterpart(method)
    return f"{owner}.__len__" if method == "len" else name


def exists(name: str) -> bool:
    path, _, keyword = name.rstrip(")").partition("(")
    found: Any = dynlis
    for part in path.split("."):
        found = getattr(found, part, None)
    if found is None or not keyword:
        return found is not None
    keywords = inspect.signature(
        vars(found)["__init__"] if isinstance(found, type) else found
    ).parameters
    return keyword in keywords or ("jobs" in keywords and keyword in dynlis.Jobs.__annotations__)


def test_python_has_what_rust_has() -> None:
    names = rust_names()
    assert {"DynamicLis.swap", "Chains.wrap", *COUNTERPARTS} <= names
    wanted = [it for it in names if not re.fullmatch("|".join(RUST_ONLY.values()), it)]
    assert sorted(name for name in wanted if not exists(counterpart(name))) == []
