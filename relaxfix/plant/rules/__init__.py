"""The plant rules, a file each. docs/code.md says how to add one."""
