"""The register of stages. A stage is a schema of the warehouse, with the folder of models that fill it."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto


class Step(StrEnum):
    """A part of a build that is redone as a whole. Each reads the ones before it."""

    MASTER = "master"
    AGGREGATE = "aggregate"
    MART = "mart"


STEPS = tuple(Step)


class Running(Enum):
    """When the models of a stage run."""

    ALWAYS = auto()
    ON_DEMAND = auto()  # where another model, or the pipeline, calls for one
    AS_QUESTIONS = auto()  # each is asked for its rows, and never stored under its own name


@dataclass(frozen=True)
class Stage:
    schema: str
    step: Step
    running: Running
    description: str
    is_working: bool = False  # on the way to the results, and so exported only on request
    is_ledger: bool = False  # every command appends to its tables, and no step drops them


_MASTER, _AGGREGATE, _MART = Step.MASTER, Step.AGGREGATE, Step.MART
_ALWAYS, _ON_DEMAND, _AS_QUESTIONS = Running.ALWAYS, Running.ON_DEMAND, Running.AS_QUESTIONS

# fmt: off
STAGES = {stage.schema: stage for stage in (
    Stage("input", _MASTER, _ON_DEMAND, "The inputs as they were read.", is_working=True),
    Stage("init", _MASTER, _AS_QUESTIONS, "Faults in the inputs."),
    Stage("supply_use", _MASTER, _ON_DEMAND, "Supply and use tables on their way to TERM's form.", is_working=True),
    Stage("indicator", _MASTER, _ON_DEMAND, "Regional indicators on their way to shares.", is_working=True),
    Stage("national", _MASTER, _ALWAYS, "The simplified national table (REG0).", is_working=True),
    Stage("regional", _MASTER, _ALWAYS, "The national table split among regions (REG1).", is_working=True),
    Stage("trade", _MASTER, _ALWAYS, "The estimation and balancing of trade (REG2, RAS).", is_working=True),
    Stage("term", _MASTER, _ALWAYS, "The balanced master database. `agg` has the same tables for the aggregate."),
    Stage("totals", _MASTER, _ALWAYS,
          "Small sums of the master's large arrays. `agg_totals` has the same for the aggregate.", is_working=True),
    Stage("satellite", _MASTER, _ON_DEMAND, "Accounts, such as jobs, on their way to regions.", is_working=True),
    Stage("dynamics", _MASTER, _ON_DEMAND, "Stocks of capital and their ratios, for runs over years.", is_working=True),
    Stage("adjustment", _MASTER, _AS_QUESTIONS, "Changes made to the user's numbers."),
    Stage("notice", _MASTER, _AS_QUESTIONS, "What the user should know of the inputs."),
    Stage("audit", _MASTER, _AS_QUESTIONS, "Verdicts, adjustments and warnings.", is_ledger=True),
    Stage("mapping", _AGGREGATE, _ALWAYS, "From the master's labels to the aggregate's."),
    Stage("agg", _AGGREGATE, _ALWAYS, "The aggregate database."),
    Stage("agg_totals", _AGGREGATE, _ON_DEMAND, "Small sums of the aggregate's arrays.", is_working=True),
    Stage("sim", _AGGREGATE, _ON_DEMAND, "Simulations: their results, and their updated data.", is_ledger=True),
    Stage("sim_cells", _AGGREGATE, _ON_DEMAND, "The large arrays of updated data, behind their views in `sim`.",
          is_working=True, is_ledger=True),
    Stage("district", _AGGREGATE, _ON_DEMAND, "The districts' shares of their regions."),
    Stage("leontief", _MART, _ON_DEMAND, "The input-output table on its way to multipliers.", is_working=True),
    Stage("mart", _MART, _ALWAYS, "Dimensions and facts for analysts. Start here."),
    Stage("warning", _MART, _AS_QUESTIONS, "Cells that balance but look implausible."),
    Stage("meta", _MART, _ON_DEMAND, "How the warehouse was made.", is_ledger=True),
)}
# fmt: on

LEDGER_SCHEMAS = tuple(stage.schema for stage in STAGES.values() if stage.is_ledger)
WORKING_SCHEMAS = tuple(stage.schema for stage in STAGES.values() if stage.is_working)
QUESTION_SCHEMAS = tuple(stage.schema for stage in STAGES.values() if stage.running is Running.AS_QUESTIONS)

# The aggregate is summed and audited by the same SQL as the master, under these names.
AS_AGGREGATE = {"term": "agg", "totals": "agg_totals"}


def schemas_of(step: Step, running: Running | None = None) -> list[str]:
    """The schemas that a step makes anew, or those of them that run in one way."""
    stages = [stage for stage in STAGES.values() if stage.step is step and not stage.is_ledger]
    return [stage.schema for stage in stages if running in (None, stage.running)]


def step_of(relation: str) -> Step:
    """The last step that writes to a relation's schema. For a ledger or a project's own schema, that is the mart."""
    stage = STAGES.get(relation.partition(".")[0])
    return Step.MART if stage is None or stage.is_ledger else stage.step


def steps_from(first: Step) -> tuple[Step, ...]:
    return STEPS[STEPS.index(first) :]
