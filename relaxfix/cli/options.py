"""Arguments that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from relaxfix.atomic import refuse_overwriting
from relaxfix.cli.terminal import show_reading
from relaxfix.errors import InputError

if TYPE_CHECKING:
    from relaxfix.plant.instance import Instance

InstancePath = Annotated[
    Path,
    Argument(metavar="INSTANCE", help="A workbook, a folder, a data file, or an archive of them."),
]
PlanPath = Annotated[Path, Argument(metavar="PLAN.json", help="A plan, as solve --out writes it.")]
Member = Annotated[str | None, Option(help="Which instance, in an archive or a folder of several.")]
MappingPath = Annotated[
    Path | None, Option("--mapping", help="A YAML file that says what sheets and headers mean.")
]
NoCarryover = Annotated[
    bool, Option("--no-carryover", help="No setup state is carried into the next period.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a strategy's key: relax-fix.reserve=0.5."),
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress and no tables.")]
Format = Annotated[
    str | None,
    Option("--format", "--to", help="xlsx, json, csv or prn; by default, the target's ending."),
]


def read_instance(
    path: Path,
    member: str | None,
    mapping: Path | None,
    no_carryover: bool = False,
    targets: Sequence[Path] = (),
) -> "Instance":
    """`targets` are the files that the command will write."""
    from relaxfix.formats import files

    show_reading()
    instance = files.read(path, member, mapping=mapping)
    refuse_overwriting([path, mapping, *instance.reading.files], targets)
    return instance.replace(carryover=False) if no_carryover else instance


def parse_settings(given: list[str] | None) -> dict[str, Any]:
    from relaxfix.formats.yaml_file import parse_yaml

    settings = {}
    for setting in given or []:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {setting}: expected KEY=VALUE")
        settings[key.strip()] = parse_yaml(value, f"--set {key}")
    return settings
