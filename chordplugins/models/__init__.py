"""The trained arrays that ship with the package, and the code that loads and saves them."""
