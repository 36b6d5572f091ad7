"""Reads the points, cells and arrays of whole numbers in VTK's files.

meshio's readers are not used: they know no POLYDATA and no polylines, and of several pieces they keep the
cells of the last alone, without a word.
"""
