"""The commands on instances: `info`, `convert`, `generate` and `export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from relaxfix.atomic import refuse_overwriting, write_file
from relaxfix.cli import options
from relaxfix.cli.terminal import alert, say, tell
from relaxfix.errors import InputError

TARGET_HELP = "NAME.xlsx, NAME.json, or a new folder NAME.csv or NAME.prn."


def info(
    path: options.InstancePath,
    member: options.Member = None,
    mapping: options.MappingPath = None,
    write_mapping: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the reader's questions as a new mapping to fill in."),
    ] = None,
) -> None:
    """Describe an instance, or list those in an archive or a folder."""
    from relaxfix.cli.summary import show_instance
    from relaxfix.formats import files
    from relaxfix.formats.planner.mapping import load_mapping
    from relaxfix.formats.planner.questions import UnansweredError
    from relaxfix.lotsizing.analysis.feasibility import obstacles

    if write_mapping is not None and write_mapping.exists():  # it may hold answers
        raise InputError(f"{write_mapping}: exists already; name a new file")
    if member is None and len(found := files.find(path, load_mapping(mapping))) > 1:
        say("\n  ".join([f"{path}: {len(found)} instances", *found]))
        return
    try:
        instance = options.read_instance(path, member, mapping)
    except UnansweredError as error:
        if write_mapping is not None:
            write_file(write_mapping, error.mapping)
            raise InputError(f"{error}\nWrote {write_mapping}") from None
        raise
    if write_mapping is not None:
        tell(f"Nothing needs an answer, so {write_mapping} is not written")
    show_instance(instance)
    for reason in obstacles(instance.plant):
        alert("warning", f"no plan exists: {reason}")


def convert(
    source: options.InstancePath,
    target: Annotated[str, Argument(help=TARGET_HELP)],
    format: options.Format = None,
    member: options.Member = None,
    mapping: options.MappingPath = None,
    aggregate: Annotated[
        bool, Option("--aggregate", help="Merge 10, 20 or 30 items to 4, 6 or 8, as in datam.")
    ] = False,
    drop_names: Annotated[
        bool, Option("--drop-names", help="Number the items, periods and resources instead.")
    ] = False,
    no_carryover: options.NoCarryover = False,
) -> None:
    """Write an instance in another format. Nothing is dropped without being asked."""
    from relaxfix.formats.files import write
    from relaxfix.lotsizing import aggregation

    instance = options.read_instance(source, member, mapping, no_carryover, [Path(target)])
    if aggregate:
        instance = aggregation.aggregate(instance)
    if drop_names:
        families = [
            vars(family) | {"name": "", "items": [j + 1 for j in members]}
            for family, (members, *_) in zip(instance.families, instance.plant.shared_setups)
        ]
        sizes = instance.max_batch
        batches = {str(n): sizes[item] for n, item in enumerate(instance.items, 1) if item in sizes}
        instance = instance.replace(
            items=(),
            periods=(),
            resources=(),
            families=families,
            descriptions={},
            max_batch=batches,
        )
    write(instance, target, format)
    tell(f"Wrote {target}")


def generate(
    target: Annotated[str, Argument(help=TARGET_HELP)],
    items: Annotated[int, Option(help="How many items.")] = 10,
    periods: Annotated[int, Option(help="How many periods.")] = 24,
    resources: Annotated[int, Option(help="How many resources.")] = 3,
    structure: Annotated[str, Option(help="serial, assembly or general.")] = "general",
    utilisation: Annotated[
        float, Option("--utilisation", "--utilization", help="Capacity use at mean demand.")
    ] = 0.8,
    tbo: Annotated[float, Option(help="The mean time between orders, in periods.")] = 3.0,
    setup_time: Annotated[float, Option(help="As a share of a period's run time.")] = 0.1,
    variation: Annotated[float, Option(help="Demand's coefficient of variation.")] = 0.2,
    season: Annotated[float, Option(help="The seasonal wave, as a share of the mean.")] = 0.3,
    seed: Annotated[int, Option(help="Of the random choices.")] = 0,
    rules: Annotated[
        str, Option(help="Plant rules, such as backlog,lot-limits; or all.", show_default=False)
    ] = "",
    format: options.Format = None,
) -> None:
    """Make a seeded instance by Stadtler's factors."""
    from relaxfix.formats.files import write
    from relaxfix.lotsizing import generator

    instance = generator.generate(
        items=items, periods=periods, resources=resources, structure=structure,
        utilisation=utilisation, tbo=tbo, setup_time=setup_time, variation=variation,
        season=season, seed=seed, rules=filter(None, rules.split(",")),
    )  # fmt: skip
    write(instance, target, format)
    tell(f"Wrote {target}")


def export(
    path: options.InstancePath,
    target: Annotated[str, Argument(help="NAME.lp or NAME.mps.")],
    formulation: Annotated[str, Option(help="basic, extended or plant-location.")] = "extended",
    plan: Annotated[Path | None, Option(help="The plan whose setups a subproblem fixes.")] = None,
    items: Annotated[str | None, Option(help="Free these only: positions such as 1,4-6.")] = None,
    periods: Annotated[str | None, Option(help="Free these only: positions such as 5-8.")] = None,
    relax: Annotated[bool, Option("--relax", help="Relax the later periods.")] = False,
    no_carryover: options.NoCarryover = False,
    member: options.Member = None,
    mapping: options.MappingPath = None,
) -> None:
    """Write the whole model, or a subproblem, as an LP or MPS file."""
    from relaxfix.formats.plan_json import read_plan
    from relaxfix.strategies.model_files import write_model

    refuse_overwriting([plan], [Path(target)])
    instance = options.read_instance(path, member, mapping, no_carryover, [Path(target)])
    write_model(
        instance,
        target,
        formulation=formulation,
        plan=None if plan is None else read_plan(plan),
        items=_positions("--items", items, instance.n_items),
        periods=_positions("--periods", periods, instance.n_periods),
        relax=relax,
    )
    tell(f"Wrote {target}")


def _positions(flag: str, text: str | None, count: int) -> list[int] | None:
    if text is None:
        return None
    positions: list[int] = []
    for part in text.split(","):
        ends = [int(end) if end.strip().isdecimal() else 0 for end in part.split("-", 1)]
        if not 1 <= ends[0] <= ends[-1] <= count:
            raise InputError(f"{flag} {text}: expected positions from 1 to {count}, such as 1,3-4")
        positions += range(ends[0] - 1, ends[-1])
    return positions
