from relaxfix.experiments.matching import matched
from relaxfix.formats.testsets.references import Columns

ORIGINS = {
    "a": "x/data/test0001",
    "b": "x/datab/test0001",
    "c": "x/datab/test0002",
    "d": "x/F1.DAT",
}


def test_a_reference_goes_to_one_instance_or_to_none(tmp_path):
    (path := tmp_path / "r.csv").write_text(
        "instance,best\ntest0001,1\ndatab/test0001,2\n2,3\nf1,4\n"
    )
    found = matched([path], Columns(), ORIGINS)
    assert {name: reference.best for name, reference in found.items()} == {"b": 2, "c": 3, "d": 4}
