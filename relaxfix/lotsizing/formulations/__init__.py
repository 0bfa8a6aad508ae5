"""Instance to labelled Pyomo model, and solution to plan and back."""
