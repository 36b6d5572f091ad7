"""Section shapes and their properties."""

from intrados.sections.fibres import Properties, section_properties

__all__ = ["Properties", "section_properties"]
