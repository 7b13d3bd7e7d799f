"""The compiled search as Python calls it."""

from pathlib import Path
from typing import Any

from amf_xl.planning.compiled.anneal import search
from amf_xl.planning.compiled.arrays import Call, Instance, State
from amf_xl.sequencing.compiled import jit, reference
from amf_xl.sequencing.compiled.reference import by_reference


def _entry() -> Any:
    shared = Path(jit.__file__), Path(reference.__file__)
    version = jit.source_version(*sorted(Path(__file__).parent.glob("*.py")), *shared)

    def run(instance: Instance, state: State, call: Call) -> tuple[bool, int]:
        return search(by_reference(instance), by_reference(state), by_reference(call)), version

    return jit.cached(run)


run = _entry()
