"""The historic design rules for steel and concrete ribs."""
