"""One run of a formula on stand-ins, and the source code that repeats it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.tracing._memory import reusing_memory
from pyactuar._core.tracing._spelling import BUILT_IN, CHOICE, literal


@dataclass(eq=False)
class Step:
    """One operation: ``template`` is filled with the operands, which are steps or source text."""

    name: str
    template: str
    operands: tuple["Step | str", ...]
    position: int
    is_random: bool = False
    """Whether it depends on a random draw."""
    is_costly: bool = False
    """Whether handing its value on is cheaper than computing it again."""
    is_vector: bool = False
    may_be_operand: bool = False
    """Whether the vector might be one of the operands under another name."""
    ufunc: str = ""
    """The function, if it is one that makes a new vector of floats or can fill an old one."""

    @property
    def inputs(self) -> list["Step"]:
        return [operand for operand in self.operands if isinstance(operand, Step)]

    @property
    def source(self) -> str:
        return fill(self.template, self.operands)


class Comparison(NamedTuple):
    """A test of a number against a constant."""

    number: Step
    test: np.ufunc
    bound: float

    def outcome_within(self, low: float, high: float) -> bool | None:
        """The outcome for every number in a range, if they all have the same."""
        if self.test in (np.equal, np.not_equal) and low < self.bound < high:
            return None
        first, last = self.test(low, self.bound), self.test(high, self.bound)
        return bool(first) if first == last else None


def fill(template: str, operands: Iterable[Step | str]) -> str:
    return template.format(*(o if isinstance(o, str) else o.name for o in operands))


class Scope:
    """What all the paths of one route share, so that one can take over values from another."""

    def __init__(self) -> None:
        self.namespace = dict(BUILT_IN)
        self.variables: dict[str, str] = {}
        self._numbers = count()

    def new_name(self, letter: str) -> str:
        return f"{letter}{next(self._numbers)}"

    def variable(self, source: str) -> str:
        return self.variables.setdefault(source, self.new_name("v"))

    def constant(self, value: Any) -> str:
        name = f"c{id(value)}"
        self.namespace[name] = value
        return name

    def boxed(self, source: str) -> str:
        """A constant as an array, which NumPy need not convert at every call."""
        name = self.variable(f"array({source})")
        self.namespace[name] = np.array(eval(source, self.namespace))
        return name


@dataclass
class Path:
    """The steps taken, and the conditions under which the formula takes them."""

    scope: Scope
    facts: dict[str, bool]
    """The conditions whose outcome is known, by the name of their step."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The least and greatest values that guards have left to a number, by its name."""
    comparisons: dict[str, Comparison] = field(default_factory=dict)
    whole: set[str] = field(default_factory=set)
    """The vectors that a guard has found to hold whole numbers."""
    steps: dict[str, Step] = field(default_factory=dict)
    guards: list[tuple[Step, bool]] = field(default_factory=list)
    draws: list[Step] = field(default_factory=list)
    drawn_by: dict[Step, int] = field(default_factory=dict)
    """The number of draws made before each guard."""
    is_abandoned: bool = False

    def step(self, template: str, operands: tuple[Step | str, ...]) -> Step:
        name = self.scope.variable(fill(template, operands))
        if name not in self.steps:
            is_random = any(isinstance(o, Step) and o.is_random for o in operands)
            self.steps[name] = Step(name, template, operands, len(self.steps), is_random)
        return self.steps[name]

    def decide(self, condition: Step, outcome: bool) -> bool:
        if condition.name not in self.facts:
            self.facts[condition.name] = outcome
            self.guards.append((condition, outcome))
            self.drawn_by[condition] = len(self.draws)
        return self.facts[condition.name]

    def merged_guards(self) -> Iterator[tuple[Step, bool, dict[str, bool]]]:
        """The guards that draws do not affect, each with the facts that passing it establishes.

        One check of a number's range takes the place of all those that it settles.
        """
        groups: dict[str, list[tuple[Step, bool]]] = {}
        for condition, outcome in self.guards:
            key, comparison = condition.name, self.comparisons.get(condition.name)
            limits = self.ranges.get(comparison.number.name) if comparison else None
            if comparison and limits and comparison.outcome_within(*limits) == outcome:
                key = f"range of {comparison.number.name}"
            if not condition.is_random:
                groups.setdefault(key, []).append((condition, outcome))
        for group in groups.values():
            if len(group) > 1:
                number = self.comparisons[group[0][0].name].number
                low, high = (literal(end, False) for end in self.ranges[number.name])
                check = self.step("{} <= {} <= {}", (low, number, high))
                # A route may round differently from its trace, and fail the check again and again.
                if check.name not in self.facts:
                    yield check, True, {step.name: outcome for step, outcome in group}
                    continue
            yield from ((step, outcome, {step.name: outcome}) for step, outcome in group)


Exit = Callable[[dict[str, bool], list[str]], str]
"""The call to make when a guard fails, from the facts known and the values worth handing on."""


class Writer:
    """Writes a path's statements. A step is computed only once something needs it."""

    def __init__(self, path: Path, given: Iterable[str]) -> None:
        self.path, self.given = path, list(given)
        self._certain: dict[Step, set[Step]] = {}

    def body(
        self, known: dict[str, bool], result: tuple[str, list[Step]] | None, leave: Exit
    ) -> list[str]:
        """``result`` is the source of the value returned, with its steps; None declines."""
        return reusing_memory(list(self._statements(known, result, leave)), self.path)

    def _statements(
        self, known: dict[str, bool], result: tuple[str, list[Step]] | None, leave: Exit
    ) -> Iterator[str]:
        done, known = set(self.given), dict(known)
        for condition, outcome, facts in self.path.merged_guards():
            yield from self._compute(_before(condition), done)
            handed = list(dict.fromkeys(self.given + self._worth_keeping(done)))
            call = leave(known | {condition.name: not outcome}, handed)
            yield f"if {_fails(condition, outcome)}: return {call}"
            known |= facts
        if result is None:
            return
        # Drawing again would bias the result, so the caller is handed the draws already made.
        for condition, outcome in self.path.guards:
            if condition.is_random:
                yield from self._compute(self.path.draws[: self.path.drawn_by[condition]], done)
                yield from self._compute(_before(condition), done)
                yield f"if {_fails(condition, outcome)}: return {self.declined}"
        yield from self._compute(self.path.draws, done)
        yield from self._compute(result[1], done)
        yield f"return {result[0]}"

    @property
    def declined(self) -> str:
        names = [draw.name for draw in self.path.draws]
        return f"[{', '.join(names)}]" if names else "None"

    def _worth_keeping(self, done: set[str]) -> list[str]:
        """What another path may want: the costly values, and the vectors that are still in use."""
        steps = self.path.steps.values()
        in_use = {source for step in steps if step.name not in done for source in step.inputs}
        kept = (s for s in steps if s.is_costly or (s.is_vector and s in in_use))
        return [step.name for step in kept if step.name in done]

    def _compute(self, wanted: list[Step], done: set[str]) -> Iterator[str]:
        for step in sorted(self._needed(wanted, done), key=lambda step: step.position):
            if step.template == CHOICE and any(s.name not in done for s in step.inputs):
                condition, *branches = step.operands
                for opening, branch in zip(
                    (fill("if {}:", [condition]), "else:"), branches, strict=True
                ):
                    yield opening
                    steps = [branch] if isinstance(branch, Step) else []
                    yield from (f" {line}" for line in self._compute(steps, set(done)))
                    yield f" {step.name} = {fill('{}', [branch])}"
            else:
                yield f"{step.name} = {step.source}"
            done.add(step.name)

    def _needed(self, wanted: list[Step], done: set[str]) -> set[Step]:
        """The steps not yet done that these need whichever way their choices fall."""
        found: set[Step] = set()
        pending = list(wanted)
        while pending:
            step = pending.pop()
            if step in found or step.name in done:
                continue
            found.add(step)
            if step.template != CHOICE:
                pending += step.inputs
            else:
                pending += [step.inputs[0], *self._in_both_branches(step)]
        return found

    def _in_both_branches(self, choice: Step) -> set[Step]:
        if choice not in self._certain:
            first, second = (
                self._needed([branch] if isinstance(branch, Step) else [], set(self.given))
                for branch in choice.operands[1:]
            )
            self._certain[choice] = first & second
        return self._certain[choice]


def _before(condition: Step) -> list[Step]:
    return [condition] if condition.template == CHOICE else condition.inputs


def _fails(condition: Step, outcome: bool) -> str:
    source = condition.name if condition.template == CHOICE else condition.source
    return f"not ({source})" if outcome else source
