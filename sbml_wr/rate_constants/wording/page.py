"""The report on one answer of `rates`."""

from sbml_wr.rate_constants.result import Survey
from sbml_wr.results.model_page import model_view
from sbml_wr.results.page import render

from .summary import rates_meaning, rates_message, rates_sections, rates_warnings


def rates_html(survey: Survey) -> str:
    message = rates_message(survey)
    reason = [f"The reason is that {message.reason}."] if message.reason else []
    return render(
        "report.html",
        status=survey.status,
        headline=message.headline + ".",
        details=" ".join([*reason, *message.more]),
        meaning=rates_meaning(survey),
        warnings=rates_warnings(survey),
        sections=rates_sections(survey),
        model=model_view(survey.loaded),
        **dict.fromkeys(("facts", "theorems", "graphs", "plots", "obstacles"), ()),
    )
