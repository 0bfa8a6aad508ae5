import pytest

import relaxfix
from tests.support import DATA, needs_data

FACTORS = {
    "INDEX.PRN": "2, 3, 1\n",
    "direkt-b.prn": "2, 1, 2.0\n",
    "p-bedarf.prn": "9, 10.5, 11\n0, 0, 0\n",
    "prodkoef.prn": "1, 1, 1.0\n1, 2, 0.5\n",
    "ruestz.PRN": "1, 1, 4\n1, 2, 6\n",
    "L0.PRN": "0, 0\n",
    "LT.PRN": "0\n0\n",
    "UEBER-KS.PRN": "10000\n",
    "auslast.prn": "0.75\n",
    "mitt_bed.prn": "10, 0\n",
    "tbo.prn": "2.0\n3.0\n",
    "ZFKOEF.PRN": "1.0, 1.0\n",
}


def folder(path, save=str.encode, **changes):
    path.mkdir()
    for name, text in FACTORS.items():
        if (text := changes.get(name.lower()[:-4].replace("-", "_"), text)) is not None:
            (path / name).write_bytes(save(text))
    return path


def test_the_factor_layout_worked_by_hand(tmp_path):
    instance = relaxfix.read(folder(tmp_path / "x"))
    assert instance.holding_cost[:, 0].tolist() == [3, 1]
    assert instance.setup_cost[:, 0].tolist() == [0.5 * 10 * 4, 0.5 * 20 * 9]
    assert instance.capacity.tolist() == [[(10 + 10 + 4 + 6) / 0.75] * 3]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"\ufeff{text}".encode("utf-16-be"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n\r\n").encode() + b"\x1a",
        lambda text: text.replace(", ", ",").encode(),
        lambda text: text.replace(", ", "\t").encode(),
        lambda text: text.replace(", ", ";").replace(".", ",").encode(),
        lambda text: text.replace(", ", "  ").replace(".", ",").encode(),
        lambda text: f"Daten für Werk 2\n{text}".encode("cp1252"),
    ],
)
def test_however_it_was_saved(tmp_path, save):
    assert relaxfix.read(folder(tmp_path / "a", save)) == relaxfix.read(folder(tmp_path / "b"))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"tbo": None}, "missing from this folder in the factor layout: TBO.PRN"),
        ({"p_bedarf": "9, 10, 11\n0, 0\n"}, "p-bedarf.prn, line 2: has 2 values; expected 3"),
        ({"p_bedarf": "9, 10, 11\n"}, "p-bedarf.prn, line 1: ends after 3 values; expected 6"),
        ({"p_bedarf": "9, 0\n10, 0\n11, 0\n"}, "p-bedarf.prn, line 1: has 2 values; expected 3"),
        ({"p_bedarf": "9, -1, 11\n0, 0, 0\n"}, "line 1: value 2 is '-1', which is negative"),
        ({"l0": "nan, 0\n"}, "L0.PRN, line 1: value 1 is 'nan', which is not a finite"),
        ({"l0": "0, 1e999\n"}, "L0.PRN, line 1: value 2 is '1e999', which is not a finite"),
        ({"ruestz": "1, 1, 4\n1, 3, 6\n"}, "ruestz.PRN, line 2: item 3 is out of range"),
        ({"ruestz": "x, 1, 4\n1, 2, 6\n"}, "ruestz.PRN, line 1: value 1 is 'x'"),
        ({"direkt_b": "2, 1, 1\n1, 2, 1\n"}, "direkt-b.prn, line 2: .* has a cycle"),
        ({"auslast": "0\n"}, "auslast.prn, line 1: .* above 0"),
        ({"ueber_ks": "10,000\n"}, "UEBER-KS.PRN, line 1: the comma in 10,000 may mark"),
        ({"index": "900000000, 3, 1\n"}, "INDEX.PRN, line 1: .* above the limit"),
    ],
)
def test_damage_is_refused_with_file_line_and_cause(tmp_path, damage, message):
    with pytest.raises(relaxfix.InputError, match=message):
        relaxfix.read(folder(tmp_path / "x", **damage))


@needs_data
def test_the_figures_of_datab_33():
    instance = relaxfix.read(DATA / "datab" / "test0033")
    assert instance.holding_cost[:, 0].tolist() == [4, 7, 6, 3, 3, 3, 2, 1, 1, 1]
    assert instance.setup_cost[:, 0].tolist() == [
        560,
        240,
        400,
        800,
        800,
        640,
        1200,
        800,
        1440,
        1840,
    ]
    assert instance.capacity[:, 0] == pytest.approx([233.33, 372.22, 705.56], abs=0.005)
