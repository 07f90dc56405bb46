"""How far and how long it is from place to place."""
