"""Why a stop is left out, and the least change that would serve it."""
