"""Models that are programs or typeset text. They are not read, but they are named."""

import re

_LANGUAGES = {  # the extensions, and what gives each away in the text
    "MATLAB": ((".m",), r"^\s*function\b.*=\s*\w+\s*\(|\bode(45|23|113|15s|23s)\s*\(|^\s*global\s"),
    "R": ((".r", ".rmd"), r"<-\s*function\s*\(|\bdeSolve\b|\bwith\s*\(\s*as\.list"),
    "Python": (
        (".py", ".ipynb"),
        r"^\s*(def \w+\(.*:|import (numpy|scipy|math)|from [\w.]+ import )",
    ),
    "Julia": ((".jl",), r"^\s*function \w+!\(|^\s*using [A-Z]\w+|@reaction_network"),
    "Mathematica": ((".nb", ".wl"), r"\bNDSolve\[|'\[t\]\s*=="),
    "LaTeX": ((".tex",), r"\\d?frac\s*\{|\\begin\s*\{"),
}


def advice_for_program(text: str, name: str) -> str | None:
    """If the text is in a language that is not read, say which, and what to type instead."""
    by_name = [language for language, (ends, _) in _LANGUAGES.items() if name.endswith(ends)]
    by_text = [lang for lang, (_, sign) in _LANGUAGES.items() if re.search(sign, text, re.M)]
    if not (found := by_name + by_text):
        return None
    return (
        f"This looks like {found[0]}, which sbml-wr does not read. Type the ODEs into a file such "
        "as model.ode, one to a line, with their constants and starts:\n"
        "  S' = -beta*S*I\n  I' = beta*S*I - gamma*I\n  beta = 0.3; gamma = 0.1\n"
        "  S(0) = 0.99; I(0) = 0.01"
    )
