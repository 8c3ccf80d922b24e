"""Audio as it is played: the `Listener`, and the devices, pipes and files that feed it."""
