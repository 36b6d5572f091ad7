"""The nonlinear analysis."""
