"""Readers for the files that a dispatcher has: stops, distance matrices and vehicles."""
