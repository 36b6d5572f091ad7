"""What is solved before any analysis: funicular axes and length cambers."""
