"""The annealer for instances without plant rules: lots follow from the last period back."""
