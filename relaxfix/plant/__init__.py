"""What a plant is and what a valid plan is, with no solver."""
