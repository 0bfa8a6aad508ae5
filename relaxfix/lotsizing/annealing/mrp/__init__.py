"""The sizer that takes every primitive and rounds lots, by MRP around each change."""
