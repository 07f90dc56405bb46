"""From lists as they were read to an instance: which row is the depot, who starts where, and on which day."""
