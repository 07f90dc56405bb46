"""The race of permqio against its peers."""
