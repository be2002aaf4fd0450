"""Surveillance files, as they come, to weekly counts: bytes → sheets → table → columns → weeks."""
