"""The extremes of traffic and of design combinations on a structure whose cables can go slack."""
