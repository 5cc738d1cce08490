"""Files in and out. The only package that sees libsbml, XML or Antimony."""
