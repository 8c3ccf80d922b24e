"""How to install one of the package's optional extras."""


def install_hint(extra: str) -> str:
    """The command that adds ``extra``, such as ``train``, for each installer that we support."""
    package = f"'chordplugins[{extra}]'"
    return (
        f"pip install {package}; or, if you installed with pipx or uv, "
        f"pipx install --force {package} or uv tool install {package}"
    )
