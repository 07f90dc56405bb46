"""What every race shares: how a solver is run, timed and refereed, and how its runs are kept and reported."""
