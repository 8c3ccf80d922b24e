"""Small tools that know nothing of music: files, folders, threads and process settings."""
