"""The sizer that finds the best lots for the runs, by an LP per move."""
