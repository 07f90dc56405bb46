"""Readers for the files that a dispatcher has: stops, vehicles and distances."""
