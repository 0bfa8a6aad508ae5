"""The plant rules, a file each. docs/rules.md says how to add one."""
