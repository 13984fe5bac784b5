"""Work out the multipliers and footprints for the mart, where the build is small or the user asks for them."""

from termwh.engine.database import column, drop, scalar
from termwh.progress import stage
from termwh.schema.features import Feature
from termwh.schema.stages import Step
from termwh.udfs.leontief import NoMultipliers
from termwh.udfs.leontief_setup import prepare_leontief
from termwh.warehouse.stored_settings import stored_setting
from termwh.warehouse.workspace import Workspace

# Beyond either of these, they would add seconds to every build.
MOST_REGIONS, MOST_INDUSTRIES_IN_REGIONS = 100, 10_000


def build_multipliers(workspace: Workspace) -> None:
    connection = workspace.connection
    wish = stored_setting(connection, "multipliers.make") or "auto"
    industries, regions = (scalar(connection, f"select count(*) from term.{own}") for own in ("industries", "regions"))
    if wish == "never":
        return
    if wish == "auto" and (regions > MOST_REGIONS or industries * regions > MOST_INDUSTRIES_IN_REGIONS):
        note = "A build of this size makes multipliers and footprints only on request: termwh build --multipliers"
        workspace.notify(Step.MART, "note", [note])
        return
    with stage("Leontief: multipliers and footprints"):
        prepare_leontief(workspace.runner, workspace.limits.cores)
        try:
            workspace.runner.build(["leontief.doubts", "leontief.effects"])
            workspace.notify(Step.MART, "warning", column(connection, "from leontief.doubts"))
            workspace.add_features(Step.MART, [Feature.MULTIPLIERS])
        except NoMultipliers as error:
            if wish == "always":
                raise
            workspace.notify(Step.MART, "warning", [str(error)])
        drop(connection, ["leontief.given_income"])
