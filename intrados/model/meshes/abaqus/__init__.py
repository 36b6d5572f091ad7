"""Reads the nodes, elements and sets of an Abaqus or CalculiX input file.

meshio's reader is not used, as it misreads ordinary files without a word: it drops the data after a comment,
keeps only the last *NODE block and the last part of a set, and takes B33 for an element of three nodes.
"""
