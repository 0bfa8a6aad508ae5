"""What the two annealers for instances without plant rules share: decisions, and moves on them."""
