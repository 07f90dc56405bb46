"""What the tags of OpenStreetMap mean for a vehicle. The rules themselves are in rules.toml."""
