"""The spectrogram, the network and the model file of the korzeniowski plugin."""
