"""The papers' headline tables on their own albums, for someone who owns the records."""
