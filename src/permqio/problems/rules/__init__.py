"""Fixed positions and precedence, for the problems whose orders are plain permutations."""
