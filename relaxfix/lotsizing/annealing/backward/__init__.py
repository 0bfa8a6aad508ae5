"""The quickest sizer, for plants of flows and capacities alone: from the last period back."""
