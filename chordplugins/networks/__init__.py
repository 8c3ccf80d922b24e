"""What our networks share: layers in NumPy, and the one way to run long input in spans."""
