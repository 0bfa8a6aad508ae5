import pytest

import relaxfix


def text(items=17):
    lines = [f"{items} 2", "1", "500", *(f"1.5 {j} 10. 200." for j in range(1, items + 1))]
    for block in (range(1, 16), range(16, items + 1)):
        lines += [" ".join(str(100 * t + j) for j in block) for t in (1, 2)]
    return "\n".join([*lines, " Bi hi su su", "  time cost"])


def test_demand_comes_in_blocks_of_fifteen_items(tmp_path):
    (tmp_path / "any name").write_text(text())
    instance = relaxfix.read(tmp_path / "any name")
    assert instance.demand[14:].tolist() == [[115, 215], [116, 216], [117, 217]]
    assert (instance.holding_cost[16, 0], instance.unit_time[0, 0]) == (17, 1.5)


def test_a_short_file_says_what_is_missing(tmp_path):
    (tmp_path / "x.dat").write_text("\n".join(text().split("\n")[:21]))
    with pytest.raises(relaxfix.InputError, match=r"line 21: the file ends before .* period 2"):
        relaxfix.read(tmp_path / "x.dat")
