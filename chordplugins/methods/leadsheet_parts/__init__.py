"""The stages of `leadsheet` after its front end: classes, network and decoder."""
