"""SBML: libsbml reads the structure and validates; math and edits go through the XML."""
