"""From an instance to a solution. It knows neither files nor reports."""
