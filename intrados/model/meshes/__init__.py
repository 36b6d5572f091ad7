"""A `[mesh]` table turned into nodes, members, groups and supports."""
