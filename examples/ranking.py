"""Rank from pairwise votes, so that as few of them as possible go against the ranking. It needs networkx."""

import networkx as nx

import permqio

# The winner, the loser, and how many voted so.
VOTES = [
    ("pear", "apple", 7), ("apple", "pear", 3), ("apple", "plum", 6), ("plum", "apple", 4), ("plum", "pear", 5),
    ("pear", "plum", 4), ("fig", "pear", 8), ("pear", "fig", 1), ("plum", "lime", 9), ("lime", "fig", 2),
    ("fig", "apple", 5), ("apple", "lime", 6),
]  # fmt: skip

wins = nx.DiGraph()
wins.add_weighted_edges_from(VOTES)

result = permqio.solve(permqio.LinearOrdering(wins))
print(" > ".join(result.order))
print(f"{result.score:g} votes agree and {result.cost:g} do not.", "No ranking does better." if result.optimal else "")
