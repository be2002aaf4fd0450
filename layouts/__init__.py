"""What each view looks like. Nothing here computes."""
