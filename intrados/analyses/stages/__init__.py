"""Erection in stages.

The structure is elastic, so the end of a stage is an ordinary analysis of what then stands, under all that
has been applied to it and all the lack of fit that is locked in: free strains along members, openings of
closed links, and movements of supports. What is removed simply drops out of both.
"""
