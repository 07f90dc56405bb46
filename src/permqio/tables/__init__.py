"""Tables as people save them, for every reader of files."""
