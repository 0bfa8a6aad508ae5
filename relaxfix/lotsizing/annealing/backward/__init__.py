"""The annealer for large instances without plant rules: lots follow from the last period back."""
