"""The ways to solve a compiled model, and the choice among them."""
