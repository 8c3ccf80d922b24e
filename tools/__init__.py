"""Scripts for the Makefile and for CI. They are not part of the installed package."""
