"""What holds for every plan of a plant: requirements, bounds, and proofs that there is none."""
