"""A route's vectors share memory, which then stays in the processor's cache."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyactuar._core.tracing._path import Path

_NAME = re.compile(r"\bv\d+")


def reusing_memory(lines: list[str], path: "Path") -> list[str]:
    """The statements, with each vector overwritten at its last use, or else dropped after it."""
    last = {name: at for at, line in enumerate(lines) for name in _NAME.findall(line)}
    # Statements within a branch are indented, and so left alone.
    made = [path.steps.get(line.partition(" = ")[0]) for line in lines]
    vectors = {step for step in made if step and step.is_vector and step not in path.draws}
    shared = {o for step in path.steps.values() if step.may_be_operand for o in step.inputs}
    result, spent = [], list[str]()
    for at, (line, step) in enumerate(zip(lines, made, strict=True)):
        if spent and not line.startswith((" ", "else:", "return")):
            result.append(f"del {', '.join(sorted(spent))}")
            spent = []
        ending = {vector for vector in vectors if last[vector.name] == at}
        free = [s for s in step.inputs if s.ufunc and s in ending - shared] if step else []
        if step and step.ufunc and free:
            operands = (o if isinstance(o, str) else o.name for o in (*step.operands, free[0]))
            line = f"{step.name} = {step.ufunc}({', '.join(operands)})"
            ending.remove(free[0])
        result.append(line)
        spent += [vector.name for vector in ending]
    return result
