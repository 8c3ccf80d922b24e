"""One module or package for each plugin, named by its identifier."""
