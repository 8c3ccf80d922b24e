"""Temporal models. Scores are log probabilities, shaped (frames, states)."""
