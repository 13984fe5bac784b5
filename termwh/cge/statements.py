"""What a command file can say. Each statement knows where it was written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Argument:
    text: str
    quoted: bool  # an element; otherwise a set, or failing that an element


@dataclass(frozen=True)
class Reference:
    """A variable, or some of its components."""

    name: str
    arguments: tuple[Argument, ...] = ()
    numbers: tuple[range, ...] = ()  # components counted from 1, the first index running fastest

    def __str__(self) -> str:
        listed = ",".join(f'"{a.text}"' if a.quoted else a.text for a in self.arguments)
        listed = listed if len(listed) <= 400 else f"{listed[:400]}..."
        return f"{self.name}({listed})" if listed else self.name


@dataclass(frozen=True)
class Statement:
    source: str
    line: int | None

    @property
    def where(self) -> str:
        return self.source if self.line is None else f"{self.source}, line {self.line}"


@dataclass(frozen=True)
class Status(Statement):
    """`exogenous …` or `endogenous …`."""

    exogenous: bool
    references: tuple[Reference, ...]


@dataclass(frozen=True)
class Rest(Statement):
    exogenous: bool


@dataclass(frozen=True)
class Swap(Statement):
    left: Reference
    right: Reference


@dataclass(frozen=True)
class HeaderReference:
    file: str  # a HAR file, or a text file
    name: str  # empty for the only array of a text file
    element: str = ""  # of its last set, such as a year, where only that slice is wanted

    def __str__(self) -> str:
        part = f"slice {self.element} of " if self.element else ""
        return f"{part}header {self.name} of {self.file}" if self.name else f"file {self.file}"


@dataclass(frozen=True)
class Shock(Statement):
    reference: Reference
    values: tuple[tuple[int, float], ...] | HeaderReference  # (repeats, value)
    select: bool = False  # the values cover the whole variable, and the reference picks from them
    measure: str = "shock"  # or change, percent_change or final_level
    layer: str = ""  # "a" goes on top of another shock, and "t" takes its place
    in_money: bool = False  # the values are sums of money, and not percentages

    @property
    def keyword(self) -> str:
        return self.layer + self.measure


@dataclass(frozen=True)
class Subtotal(Statement):
    references: tuple[Reference, ...]
    title: str


@dataclass(frozen=True)
class SetExpression:
    first: "Operand"
    operations: tuple[tuple[str, "Operand"], ...]  # (operator, set), from left to right


Operand = str | tuple[str, ...] | SetExpression  # the name of a set, some elements, or what stands in brackets
Members = tuple[str, ...] | SetExpression | HeaderReference


@dataclass(frozen=True)
class NewSet(Statement):
    name: str
    elements: Members


@dataclass(frozen=True)
class Subset(Statement):
    name: str
    superset: str


@dataclass(frozen=True)
class Retain(Statement):
    """Large variables to report as well."""

    references: tuple[Reference, ...]
    everything: bool = False  # %all


@dataclass(frozen=True)
class Setting(Statement):
    """`key = value`, with the key in lower case."""

    key: str
    value: str


@dataclass(frozen=True)
class PassedOver(Statement):
    """A statement that only steers GEMPACK."""

    key: str


@dataclass(frozen=True)
class During(Statement):
    """`year 2027-2030`: the years that the statements after it belong to."""

    spans: tuple[range, ...]  # empty for every year

    def covers(self, year: int | None) -> bool:
        return not self.spans or (year is not None and any(year in span for span in self.spans))


@dataclass(frozen=True)
class Include(Statement):
    """The statements of another file, whose name may hold <year>."""

    file: str


def references_of(statement: Statement) -> tuple[Reference, ...]:
    """The variables that a statement names."""
    if isinstance(statement, Swap):
        return statement.left, statement.right
    if isinstance(statement, Shock):
        return (statement.reference,)
    return statement.references if isinstance(statement, Status | Subtotal | Retain) else ()


def is_uniform(shock: Shock) -> bool:
    """Whether every component gets the same value, so that their order does not matter."""
    return isinstance(shock.values, tuple) and len({value for _, value in shock.values}) == 1
