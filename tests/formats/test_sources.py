"""A name is the same whether its accents are composed or, as macOS stores them, decomposed."""

import zipfile
from unicodedata import normalize

import pytest

import relaxfix
from tests.support import two_items

COMPOSED = "Aufträge"
DECOMPOSED = normalize("NFD", COMPOSED)


@pytest.mark.parametrize(("on_disk", "typed"), [(DECOMPOSED, COMPOSED), (COMPOSED, DECOMPOSED)])
def test_a_mapping_and_a_member_match_either_form(tmp_path, on_disk, typed):
    relaxfix.write(two_items(), folder := tmp_path / on_disk, "csv")
    relaxfix.write(two_items(capacity=1), tmp_path / "other.json")
    (folder / "demand.csv").rename(folder / f"{on_disk} 1.csv")
    mapping = {"sheets": {f"{typed} 1.csv": "demand"}}
    assert relaxfix.read(tmp_path, typed, mapping=mapping) == two_items()


def test_so_it_is_in_a_zip_file_that_does_not_say_that_it_is_utf_8(tmp_path):
    relaxfix.write(two_items(), tmp_path / "plant", "csv")
    name = DECOMPOSED.encode()
    with zipfile.ZipFile(path := tmp_path / "plant.zip", "w") as archive:
        for file in (tmp_path / "plant").iterdir():
            archive.write(file, file.name.replace("demand", "#" * len(name)))
    path.write_bytes(path.read_bytes().replace(b"#" * len(name), name))
    assert relaxfix.read(path, mapping={"sheets": {COMPOSED: "demand"}}) == two_items()
