"""Planning again: the state of a day at some time is worked out, and the rest of it is planned as any group is."""
