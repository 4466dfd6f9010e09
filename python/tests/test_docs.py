"""The examples of the docstrings and of the manual run, the Dask recipe on a local cluster."""

from __future__ import annotations

import doctest
import inspect
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import dynlis
import model
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def documented() -> dict[str, Any]:
    found = {name: getattr(dynlis, name) for name in dynlis.__all__}
    found = {name: it for name, it in found.items() if it.__module__.startswith("dynlis")}
    for owner in (
        dynlis.DynamicLis,
        dynlis._native.Sequence,
        dynlis.RangeLis,
        dynlis.RectangleLis,
        dynlis.Blocks,
    ):
        found |= {f"{owner.__name__}.{n}": it for n, it in vars(owner).items() if n[0] != "_"}
    return {"dynlis": dynlis, **found}


def run_examples(text: str, name: str) -> int:
    examples = doctest.DocTestParser().get_doctest(text, dict(vars(dynlis)), name, None, 0)
    results = doctest.DocTestRunner().run(examples)
    assert results.failed == 0
    return results.attempted


@pytest.mark.parametrize("name", documented())
def test_docstrings(name: str) -> None:
    text = inspect.getdoc(documented()[name])
    assert text
    run_examples(text, name)


def test_the_manual() -> None:
    assert run_examples(MANUAL.read_text("utf-8").replace("```", ""), MANUAL.name) > 15


def test_the_readme() -> None:
    text = (MANUAL.parents[1] / "README.md").read_text("utf-8")
    assert run_examples(text.replace("```", ""), "README.md") > 2


def test_a_dask_series_is_a_column_and_its_frame_is_not() -> None:
    frame = dd.from_pandas(pd.DataFrame({"time": [1, 3, 2]}), npartitions=1)
    assert dynlis.lis_len(frame["time"]) == 2
    with pytest.raises(TypeError, match="one column"):
        dynlis.lis_len(frame)


def test_the_dask_recipe() -> None:
    recipe: dict[str, Any] = {}
    exec(MANUAL.read_text("utf-8").split("```python\n")[1].split("```")[0], recipe)
    rng = np.random.default_rng(1)
    rows = pd.DataFrame(
        {
            "sensor": rng.choice(list("abcde"), 600),
            "time": rng.permutation(600),
            "reading": rng.integers(0, 99, 600),
        }
    )
    groups = rows.sort_values("time").groupby("sensor")
    expected = {name: model.lis_len(group["reading"].tolist()) for name, group in groups}

    cluster = LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster) as client:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        lengths = recipe["lis_per_sensor"](dd.from_pandas(rows, npartitions=4))
        assert lengths.compute().to_dict() == expected
        remote = client.submit(dynlis.DynamicLis, [3, 1, 2], "decreasing")
        assert remote.result().lis_len() == 2
