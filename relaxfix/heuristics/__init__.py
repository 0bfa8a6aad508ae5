"""The stages that strategies are made of."""
