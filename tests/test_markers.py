"""What pyproject.toml asks for on other systems. `make check-wheels` tries it against the index."""

from pathlib import Path

import pytest
from hatchling.metadata.core import load_toml
from packaging.requirements import Requirement

PROJECT = load_toml(str(Path(__file__).parents[1] / "pyproject.toml"))


def required(lines, name, system, machine):
    """The requirements for the package ``name`` that hold on that system."""
    environment = {"sys_platform": system, "platform_machine": machine}
    requirements = [r for r in map(Requirement, lines) if r.name == name]
    return [r for r in requirements if r.marker is None or r.marker.evaluate(environment)]


@pytest.mark.parametrize(
    ("name", "machine", "last_with_wheel", "first_without"),
    [
        ("llvmlite", "x86_64", "0.45.1", "0.46.0"),
        ("numba", "x86_64", "0.62.1", "0.63.0"),
        ("av", "arm64", "15.1.0", "16.0.0"),
    ],
)
def test_macs_get_versions_that_have_wheels(name, machine, last_with_wheel, first_without):
    def allows(system, version):
        requirements = required(PROJECT["project"]["dependencies"], name, system, machine)
        return all(version in requirement.specifier for requirement in requirements)

    assert allows("darwin", last_with_wheel)
    assert not allows("darwin", first_without)
    assert allows("linux", first_without)


@pytest.mark.parametrize(
    ("system", "machine"),
    [("win32", "AMD64"), ("win32", "ARM64"), ("darwin", "arm64"), ("linux", "aarch64")],
)
def test_the_build_brings_its_compiler(system, machine):
    assert required(PROJECT["build-system"]["requires"], "ziglang", system, machine)
