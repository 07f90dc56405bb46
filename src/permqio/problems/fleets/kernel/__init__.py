"""The compiled side of a fleet: routes as linked lists, which a step ruins in part and recreates."""
