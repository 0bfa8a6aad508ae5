import pytest

import relaxfix
from relaxfix.reports.plan import write_plot
from tests.support import two_items


@pytest.mark.parametrize(
    ("name", "mark"), [("p.png", b"\x89PNG"), ("p.svg", b"<svg"), ("p.html", b"Plan for &lt;b&gt;")]
)
def test_each_kind_of_file_takes_awkward_names(tmp_path, name, mark):
    instance = two_items(items=[r"$\nope$", "<b>"], resources=["<i>"], name="<b>", capacity=30)
    result = relaxfix.solve(instance, "mip")
    write_plot(tmp_path / name, instance, result.plan, result.history)
    content = (tmp_path / name).read_bytes()
    assert mark in content
    assert name == "p.png" or (b"<b>" not in content and b"<i>" not in content)
