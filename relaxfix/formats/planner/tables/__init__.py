"""What the tables mean in the model."""
