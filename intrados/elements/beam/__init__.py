"""The beam element, whose flexibility is integrated along its true axis."""
