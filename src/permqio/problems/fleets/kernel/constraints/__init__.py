"""One file for each rule. `feasibility` calls them all, for a whole route and for one insertion."""
