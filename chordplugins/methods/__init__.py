"""One file for each plugin, named by its identifier."""
