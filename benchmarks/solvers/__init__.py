"""How each solver is set to work on an instance, as `solve(model, trial)`.

Only the process that runs a solver imports its module, because the peers' native libraries can clash.
"""
