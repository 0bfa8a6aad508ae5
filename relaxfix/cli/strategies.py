"""The `strategies` command."""

from typing import Annotated

from typer import Argument

from relaxfix.cli.terminal import say


def strategies(
    name: Annotated[str | None, Argument(help="Print this strategy's YAML, to copy.")] = None,
) -> None:
    """List the strategies and the plug-ins, or print one strategy's YAML."""
    from relaxfix.formats.text import decode, read_bytes
    from relaxfix.formats.yaml_file import read_yaml
    from relaxfix.strategies import catalogue, config

    if name is not None:
        path = config.locate(name)
        say(decode(read_bytes(path), str(path)).rstrip())
        return
    say("Strategies (`relaxfix strategies NAME` prints one to copy):")
    for strategy, path in config.built_in().items():
        say(f"  {strategy:<20}{read_yaml(path)['description']}")
    say("\nPlug-ins that a YAML file can name:")
    for kind in catalogue.BUILT_IN:
        say(f"  {kind:<20}{', '.join(catalogue.available(kind))}")
