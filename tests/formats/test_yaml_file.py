import pytest

from relaxfix import InputError
from relaxfix.formats.yaml_file import parse_yaml


def test_a_nested_merge_may_override_its_keys():
    text = """
outer:
  inner: &changed {<<: &base {length: 4, step: 2}, length: 6}
last: {<<: *changed, step: 3}
"""
    assert parse_yaml(text, "s.yaml") == {
        "outer": {"inner": {"length": 6, "step": 2}},
        "last": {"length": 6, "step": 3},
    }


def test_a_key_that_is_written_twice_is_refused():
    with pytest.raises(InputError, match=r"s\.yaml, line 3: .*'b' is given twice"):
        parse_yaml("a:\n  b: 1\n  b: 2", "s.yaml")


@pytest.mark.parametrize("doubled", ["[*a{0}, *a{0}]", "{{<<: [*a{0}, *a{0}]}}"])
def test_aliases_that_multiply_are_refused_before_they_are_expanded(doubled):
    lines = ["a0: &a0 {x: 1}", *(f"a{n + 1}: &a{n + 1} {doubled.format(n)}" for n in range(60))]
    with pytest.raises(InputError, match="more than 100,000 values"):
        parse_yaml("\n".join(lines), "s.yaml")
