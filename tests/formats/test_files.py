import io
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relaxfix
from relaxfix import InputError
from relaxfix.formats import files, sources
from relaxfix.formats.testsets import prn_folder
from tests.support import DATA, needs_data, random_instance, two_items, verifier

AWKWARD = [
    "007",
    "7",
    "1,5",
    "=1+1",
    "'-x",
    "<b>x</b>",
    "item",
    "Total",
    "04.01.2027",
    *("-", "=", "1", "1.0", "１"),
    "a;b",
    '"',
    "é 日",
]
names = st.sampled_from(AWKWARD) | st.text("abAB01 ,.;=-'\"_", min_size=1, max_size=6).map(
    str.strip
).filter(bool)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(seed=st.integers(0, 9999), scale=st.floats(1e-6, 1e6), data=st.data())
def test_every_round_trip_gives_an_equal_instance(tmp_path_factory, seed, scale, data):
    plain = random_instance(seed, (1 + seed % 4, 1 + seed % 5))
    chosen = {
        key: data.draw(st.lists(names, min_size=count, max_size=count, unique=True))
        for key in ("items", "periods", "resources")
        for count in [len(getattr(plain, key))]
    }
    instance = current = plain.replace(demand=scale * plain.demand, **chosen)
    folder = tmp_path_factory.mktemp("trip")
    for ending in data.draw(st.permutations(["xlsx", "csv", "json"])):
        relaxfix.write(current, folder / f"x.{ending}")
        current = relaxfix.read(folder / f"x.{ending}")
        assert current == instance, ending


@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 2, 2), (3, 2, 1), (10, 24, 3)])
def test_the_eleven_files_round_trip(tmp_path, shape):
    instance = relaxfix.generate(**dict(zip(("items", "periods", "resources"), shape)))
    relaxfix.write(instance, tmp_path / "x", "prn")
    assert relaxfix.read(tmp_path / "x") == instance


def test_what_the_target_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot hold lead times; the names of the items"):
        relaxfix.write(two_items(lead_time=[0, 1]), tmp_path / "x.prn")
    assert not list(tmp_path.iterdir())


def packed(members, kind):
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=buffer, mode=f"w:{kind}") as archive:
            for name, data in members.items():
                (info := tarfile.TarInfo(name)).size = len(data)
                archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def folders(**seeds):
    return {
        f"./{name}/{file}": text.encode()
        for name, seed in seeds.items()
        for file, text in prn_folder.files_of(relaxfix.generate(seed=seed)).items()
    }


@pytest.mark.parametrize("kind", ["zip", "bz2", "gz"])
def test_archives_inside_an_archive(tmp_path, kind):
    inner = {
        "data.tar.bz2": packed(folders(t1=1), "bz2"),
        "datab.zip": packed(folders(t1=2, t2=3), "zip"),
    }
    (path := tmp_path / "all").write_bytes(packed(inner | {"README": b"Hello"}, kind))
    assert list(files.find(path)) == ["data.tar.bz2/t1", "datab.zip/t1", "datab.zip/t2"]
    assert relaxfix.read(path, "t2") == relaxfix.generate(seed=3)
    assert (
        relaxfix.read(path, "datab/t1")
        == relaxfix.read(path / "datab.zip/t1")
        == relaxfix.generate(seed=2)
    )
    with pytest.raises(InputError, match=r"(?s)holds 2 instances.*data\.tar\.bz2/t1"):
        relaxfix.read(path, "t1")
    assert list(tmp_path.iterdir()) == [path]


def test_limits_on_archives(tmp_path, monkeypatch):
    data = packed(folders(t1=1), "zip")
    (tmp_path / "cut.zip").write_bytes(data[:-40])
    with pytest.raises(InputError, match=r"cut\.zip: cannot read the archive"):
        relaxfix.read(tmp_path / "cut.zip")
    for _ in range(sources.MAX_NESTING):
        data = packed({"inner.zip": data}, "zip")
    (tmp_path / "deep.zip").write_bytes(data)
    with pytest.raises(InputError, match="nested more than"):
        relaxfix.read(tmp_path / "deep.zip")
    monkeypatch.setattr(sources.Allowance.__init__, "__defaults__", (1000, 1000))
    (tmp_path / "large.tgz").write_bytes(packed({"zeros": bytes(2000)}, "gz"))
    with pytest.raises(InputError, match="unpacks to more than"):
        relaxfix.read(tmp_path / "large.tgz")


@needs_data
def test_every_public_instance_equals_the_second_opinion():
    sets = {"datab": 60, "data": 33, "trigeiro": 455, "stadtler": 16, "miplib": 2, "mlcls": 4}
    found = {n: source for n, source in files.find(DATA).items() if n.split("/")[0] in sets}
    assert len(found) == sum(sets.values())
    for name, source in found.items():
        ours = files.load(source)
        tables = vars(verifier().read(DATA / name))
        assert not tables.pop("rules", None)  # these formats have none but the tables
        for key, theirs in tables.items():
            mine = ours.bom.toarray() if key == "bom" else getattr(ours, key)
            assert np.allclose(mine.T, theirs.T, rtol=1e-12, atol=1e-9), (name, key)


def everything_in(path):
    return {name: files.load(source) for name, source in files.find(path).items()}


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zip", ""])
def test_a_cut_archive_is_refused_wherever_it_ends(tmp_path, kind):
    data = packed(folders(t1=1, t2=2, t3=3), kind)
    whole = len(data.rstrip(b"\0")) if kind == "" else len(data) - 1
    for length in [*range(512, whole, 512 * (1 + whole // 20_000)), whole]:
        (path := tmp_path / f"cut.{'zip' if kind == 'zip' else 'tar'}").write_bytes(data[:length])
        with pytest.raises(InputError, match="cannot read the archive"):
            everything_in(path)


@pytest.mark.parametrize("name", ["x.tar.gz", "x.tar.bz2", "x.tar.xz", "x.zip", "x.xlsx"])
def test_a_flipped_bit_is_refused_or_changes_nothing(tmp_path, name):
    path, rng, refused = tmp_path / name, np.random.default_rng(0), 0
    if name == "x.xlsx":
        relaxfix.write(relaxfix.generate(), path)
    else:
        path.write_bytes(packed(folders(t1=1, t2=2), name.rpartition(".")[2]))
    data, right = path.read_bytes(), list(everything_in(path).values())
    for at in rng.integers(len(data), size=100):
        path.write_bytes(data[:at] + bytes([data[at] ^ 1 << rng.integers(8)]) + data[at + 1 :])
        try:
            assert list(everything_in(path).values()) == right, at
        except InputError:
            refused += 1
    assert refused > 20
