"""The stages that are particular to lot sizing."""
