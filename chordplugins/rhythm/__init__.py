"""Beats, bars and sections: one tracker for every method. Times are in seconds.

Data goes one way. `activations` gives the beat network's logits, and `tracker` decodes beats from
them; `metre` counts those into bars; `form` divides the bars into sections. `findings` runs the
three for a recording, and `recount` the last two again under a person's corrections.
"""

SLOWEST_BPM, FASTEST_BPM = 40, 240
