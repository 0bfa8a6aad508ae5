"""A small plant as CSV text, in which a test replaces some tables."""

import pytest
import yaml

import relaxfix

TABLES = {
    "items": "item,holding cost,setup cost\nPump,2,50\nSeal,1,10",
    "demand": "item,W1,W2,W3\nPump,10,20,30\nSeal,5,0,5",
    "routings": "item,resource,unit time\nPump,Mill,1\nSeal,Mill,2",
    "capacity": "resource,capacity\nMill,40",
}


def write(path, **changes):
    """A table that is None is left out."""
    for name, text in (TABLES | changes).items():
        if text is not None:
            (path / f"{name.replace('_', ' ')}.csv").write_text(text, encoding="utf-8")
    return path


def read(path, mapping=None, **changes):
    return relaxfix.read(write(path, **changes), mapping=mapping)


def refused(path, message, mapping=None, **changes):
    with pytest.raises(relaxfix.InputError, match=message):
        read(path, mapping, **changes)


def questions(path, mapping=None, **changes):
    """The lines that the reader asks for, as a mapping: None where it offers no answer."""
    with pytest.raises(relaxfix.InputError) as caught:
        read(path, mapping, **changes)
    return yaml.safe_load(caught.value.mapping)


def notes(instance):
    return "\n".join(instance.reading.notes)


def orders(*labels, header="period"):
    """Long demand for pumps: 1 in the first label, 2 in the second, and so on."""
    rows = (f'Pump,"{label}",{n}' for n, label in enumerate(labels, 1))
    return "\n".join([f"item,{header},qty", *rows])


def columns(*labels):
    """The same as a wide table."""
    numbers = ",".join(str(n) for n in range(1, len(labels) + 1))
    return "item," + ",".join(f'"{label}"' for label in labels) + f"\nPump,{numbers}"


def items(headers, pump, seal):
    return f"item,holding cost,setup cost,{headers}\nPump,2,50,{pump}\nSeal,1,10,{seal}"
