import re

from lxml import html
from support import MODELS, ROOT

from sbml_wr import realize
from sbml_wr.results.glossary import TERMS, uses
from sbml_wr.results.page import prose


def test_the_manual_has_the_same_words():
    text = (ROOT / "docs" / "glossary.md").read_text()
    entries = re.findall(r"^\*\*(.*?)\.\*\* (.*?)\n(?:\n|\Z)", text, re.M | re.S)
    assert [(name.lower(), " ".join(meaning.split())) for name, meaning in entries] == [
        (term.name, term.meaning) for term in TERMS
    ]


def test_each_name_leads_to_its_own_entry():
    for term in TERMS:
        assert [found for _, found in uses(f"the {term.name} of")] == [term]


def test_names_and_options_are_no_terms():
    text = "<i>R1 (complex formation) of complex_2: `sbml-wr rates` or --allow conjugate,translated"
    shown = html.fromstring(f"<p>{prose(text)}</p>")
    assert shown.text_content() == text.replace("`", "")
    assert [(e.tag, e.text) for e in shown] == [
        ("code", "sbml-wr rates"),
        ("code", "--allow conjugate,translated"),
    ]


def test_every_link_has_its_entry_in_a_page_and_in_a_notebook():
    result = realize(MODELS / "gene_expression.crn", verify=False)
    for text in (result.to_html(), result._repr_html_()):
        page = html.fromstring(text)
        linked = {href[1:] for href in page.xpath("//a[@class='term']/@href")}
        assert linked == set(page.xpath("//dl/div/@id"))
        assert {"term-complex", "term-linkage-class", "term-deficiency"} <= linked
