"""Spectra, tuning, chroma and beats. Arrays are (frames, bins), and chroma starts at C."""
