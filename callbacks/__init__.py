"""Inputs from the page, through `lassalab`, to a layout. One module for each view."""
