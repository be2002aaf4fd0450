"""Results as words, files and data for the browser."""
