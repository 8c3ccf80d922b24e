"""Adding XML elements and text directions, for the MusicXML writer."""

from xml.etree.ElementTree import Element, SubElement


def add(parent: Element, tag: str, content: object = None, **attributes: object) -> Element:
    """A new child of ``parent``; ``print_object`` stands for the attribute ``print-object``."""
    named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    child = SubElement(parent, tag, named)
    child.text = None if content is None else str(content)
    return child


def add_words(measure: Element, words: str, placement: str = "above", **font: object) -> Element:
    """Put ``words`` at the note that is added next."""
    direction = add(measure, "direction", placement=placement)
    add(add(direction, "direction-type"), "words", words, **font)
    return direction
