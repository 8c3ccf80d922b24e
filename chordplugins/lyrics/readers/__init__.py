"""A reader for each kind of lyrics file, and what they share."""
