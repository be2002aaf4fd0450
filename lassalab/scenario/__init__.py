"""What a user chooses, and the forms it is stored in."""
