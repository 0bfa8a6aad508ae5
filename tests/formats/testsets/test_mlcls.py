import pytest

import relaxfix

TEXT = """Modelname
tiny
NumberOfPeriods,Items,Resources
3\t2\t1
SetupCost,HoldingCost,LeadTime,InitialInventory,NameOfItem
40\t2.5\t0\t0\tGear box
30\t1\t1\t20\tShaft
BOM(c_ij)
0\t0
2\t0
ExternalDemandForEachItemAndPeriod
10\t0\t10
0\t5\t0
CapacityLimitsForEachResourceAndPeriod
50\t50\t60
CapacityNeedsForProductionForEachResourceAndItem
1\t1
CapacityNeedsForSetupForEachResourceAndItem
2\t3
OverTimeCostsForEachResource
100
"""
EXPECTED = relaxfix.Instance(
    items=["Gear box", "Shaft"], demand=[[10, 0, 10], [0, 5, 0]], bom=[[0, 0], [2, 0]],
    capacity=[[50, 50, 60]], setup_cost=[40, 30], holding_cost=[2.5, 1], lead_time=[0, 1],
    initial_stock=[0, 20], setup_time=[2, 3], overtime_cost=100,
)  # fmt: skip


@pytest.mark.parametrize(
    "text", [TEXT, TEXT.replace("\t", ","), TEXT.replace("\t", ";").replace(".", ",")]
)
def test_every_section_is_read(tmp_path, text):
    (tmp_path / "x").write_text(text)
    assert relaxfix.read(tmp_path / "x") == EXPECTED


def test_a_fault_has_its_line(tmp_path):
    (tmp_path / "x").write_text(TEXT.replace("0\t5\t0", "0\t5"))
    with pytest.raises(relaxfix.InputError, match="line 13: has 2 values; expected 3"):
        relaxfix.read(tmp_path / "x")
