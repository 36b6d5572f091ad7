"""The hand methods of five classic bridge documents, as plain functions that share no code with the solver.

Numbers are in any one consistent set of units, and angles in degrees. A rule that holds only in certain units
takes `units`, and converts for itself.
"""
