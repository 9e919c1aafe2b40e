"""The planner, and the figures in hindsight."""
