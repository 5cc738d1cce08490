import csv
import json
import shutil
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import quoteattr

import generators
import networkx as nx
import pygraphviz
import pytest
from lxml import etree, html
from matplotlib.figure import Figure
from support import MODELS, ROOT

import sbml_wr
from sbml_wr import InputError, read, realize, write_graph, write_report
from sbml_wr.api.base import answer_of
from sbml_wr.convert.wording.pictures import pictures_of
from sbml_wr.results.drawing.graphs import laid_out
from sbml_wr.results.index import index_html

NAME = "=1+1 <script>document.title='run'</script> \"quoted\" 'too' [bold] $\\x$ \\N &amp;"


def named(name):
    text = read(MODELS / name).sbml.replace("<species ", f"<species name={quoteattr(NAME)} ")
    root = etree.fromstring(text.encode())
    root[0].set("name", NAME)
    return etree.tostring(root)


def page_of(result, folder):
    write_report(result, folder / "report.html")
    return html.parse(folder / "report.html").getroot()


def headings(page):
    return [h.text_content() for h in page.iter("h2")]


def test_the_report_of_a_found_network(tmp_path):
    page = page_of(realize(MODELS / "paper_1.xml"), tmp_path)
    assert "weakly reversible network exists" in page.xpath("string(//h1)")
    assert headings(page)[:3] == ["Reaction graph", "Simulation", "Theorems that apply"]
    assert "Theorems that apply" in headings(page)
    assert len(page.xpath("//figure//svg")) == 4
    assert not page.xpath("//script | //link | //@src | //@href[not(starts-with(., '#'))]")


def test_the_report_of_a_none_marks_the_offenders(tmp_path):
    page = page_of(realize(MODELS / "lotka_volterra.crn"), tmp_path)
    assert "Monomials and their vectors" in headings(page)
    (marked,) = page.xpath("//g[@class='node'][.//*[@fill='#f0e442']]")
    assert marked.text_content().strip() == "Prey"


def test_a_large_graph_gives_way_to_a_summary(tmp_path):
    page = page_of(realize(generators.as_crn(generators.wide(200)), verify=False), tmp_path)
    assert page.text_content().count("Too large to draw") == 2


@pytest.mark.parametrize(
    ("model", "status", "nodes", "text"),
    [
        ("J: A => B; k*A; A = 1; k = 2", "none", 2, "k*A"),
        ("J: A => B; A/(1 + A); A = 1", "unsupported", 2, "A/(1 + A)"),
        ("J: A => B; delay(A, 1); A = 1", "unsupported", 2, "as the file marks them"),
        ("J: A => B; (1 + A)^1000000000; A = 1", "undecided", 2, "^1000000000"),
        ("x' = exp(-x); x = 1; at time > 2: x = 0", "unsupported", 2, "at time > 2: x = 0"),
    ],
)
def test_the_model_is_shown_whatever_the_status(model, status, nodes, text, tmp_path, monkeypatch):
    monkeypatch.setattr("sbml_wr.limits.EXPANDED_TERMS", 1000)
    page = page_of(realize(model.encode() + b"\nspecies Z = 1"), tmp_path)
    assert page.xpath("string(//*[contains(@class, 'status')])") == status
    assert len(page.xpath("//g[@class='node']")) == nodes
    assert text in page.text_content()


def test_long_messages_and_lists_are_cut_and_keep_the_advice(tmp_path):
    laws = (f"J{n}: S{n} => S{n + 1}; S{n}/(1 + S{n} + S0^2); S{n} = 1" for n in range(30))
    page = page_of(realize("\n".join(laws)), tmp_path)
    verdict = page.xpath("string(//*[contains(@class, 'status')]/..)")
    assert len(verdict) < 700
    assert "--allow" in page.xpath("string(//th[.='Next']/..)")
    assert (len(page.xpath("//main/ul/li")), len(page.xpath("//details/ul/li"))) == (5, 25)


def test_a_warning_shows_options_as_code_and_no_tags(tmp_path):
    result = realize("A <-> B ; 1, 2\nB -> C ; k\nk = 0", verify=False)
    (warning,) = page_of(result, tmp_path).xpath("//p[@class='warning']")
    assert warning.text_content() == result.warnings[0]
    assert warning.findtext("code") == "--keep-parameters"


def test_a_translation_is_drawn_as_shifted(tmp_path):
    result = realize("A -> 2 A ; 1\nA -> 0 ; 2\nB <-> C ; 1, 1", allow="translated", verify=False)
    for which in ("before", "after"):
        write_graph(result, tmp_path / "g.graphml", which)
        states = nx.get_edge_attributes(nx.read_graphml(tmp_path / "g.graphml"), "state")
        assert sorted(states.values()) == ["kept", "kept", "kept", "shifted"]
    page = page_of(result, tmp_path)
    keys = [key.text_content().strip() for key in page.xpath("//*[@class='key']")]
    assert keys[:3] == ["kept", "shifted", "linkage class"]
    assert [label.strip() for label in page.xpath("//g[@class='edge']//text/text()")] in (
        ["+ A"],
        ["- A"],
    )


def test_what_was_added_stands_beside_its_reaction():
    cycle = "S# + E# <-> C# -> P# + E# ; 1, 1, 1\nP# + F# <-> D# -> S# + F# ; 1, 1, 1\n"
    model = cycle.replace("#", "1") + cycle.replace("#", "2")
    result = realize(model, allow="translated", verify=False)
    graph = laid_out(pictures_of(answer_of(result))["after"])
    labelled = [edge for edge in graph.edges() if edge.attr["label"]]
    assert len(labelled) >= 3
    for edge in labelled:
        at = [complex(*map(float, p.split(",")[-2:])) for p in edge.attr["pos"].split()]
        assert min(abs(p - complex(*map(float, edge.attr["lp"].split(",")))) for p in at) < 45


def test_a_plot_resolves_spikes_that_even_samples_miss():
    """Each pulse lasts a ten-thousandth of the run, and is a thousandth of the first."""
    pulses = "".join(f"at time > {t}.0123: A = 1\n" for t in range(1, 10))
    model = f"J1: A => ; 1000*A; J2: => A; 1e-3; A = 1000\n{pulses}"
    ax = sbml_wr.plot_trajectories(realize(model, duration=10, starts=0), Figure().add_subplot())
    times, amounts = ax.lines[0].get_data()
    assert {int(t) for t in times[amounts > 0.5]} == set(range(10))
    assert ax.get_yscale() == "log"


def test_graphs_in_each_format(tmp_path):
    result = realize(MODELS / "gene_expression.crn", verify=False)
    for suffix in ("svg", "png", "dot", "graphml"):
        write_graph(result, tmp_path / f"g.{suffix}")
    assert (tmp_path / "g.png").read_bytes().startswith(b"\x89PNG")
    assert len(etree.parse(tmp_path / "g.svg").findall(".//*[@class='node']")) == 3
    assert len(pygraphviz.AGraph(str(tmp_path / "g.dot")).nodes()) == 3
    states = nx.get_edge_attributes(nx.read_graphml(tmp_path / "g.graphml"), "state")
    assert [edge for edge, state in states.items() if state == "new"] == [("M", "P")]
    with pytest.raises(InputError, match="saved as"):
        write_graph(result, tmp_path / "g.pdf")


@pytest.mark.parametrize("plot", ["graph", "trajectories", "difference", "vectors"])
def test_plots_take_and_return_axes(plot):
    ax = Figure().add_subplot()
    assert getattr(sbml_wr, f"plot_{plot}")(realize(MODELS / "paper_1.xml", starts=0), ax) is ax
    assert ax.lines or ax.patches


@pytest.mark.parametrize("name", ["paper_1.crn", "michaelis_menten.crn"])
def test_names_stay_text_in_pages_and_graphs(name, tmp_path):
    result = realize(named(name), starts=0)
    page = page_of(result, tmp_path)
    assert NAME in page.text_content()
    for shown in (page, *(html.fromstring(x._repr_html_()) for x in (result, result.before))):
        assert not shown.xpath("//script")
    write_graph(result, tmp_path / "g.svg")
    tooltips = etree.parse(tmp_path / "g.svg").xpath("//@*[local-name()='title']")
    assert any(NAME in tooltip for tooltip in tooltips)
    write_graph(result, tmp_path / "g.dot")
    assert len(pygraphviz.AGraph(str(tmp_path / "g.dot"))) == len(
        (result.network or result.before).complexes
    )


def test_names_stay_text_in_the_terminal_the_table_and_the_index(cli):
    Path("=m<b>.xml").write_bytes(named("michaelis_menten.crn"))
    assert NAME in cli("realize", "=m<b>.xml").stdout
    assert "Title\ufffd2J" in cli("inspect", "-", input="Title\x9b2J\nA -> B ; 1").stdout
    cli("batch", "=m<b>.xml", "-o", "out", "--reports", "--no-verify")
    with Path("out/results.csv").open() as stream:
        (row,) = csv.DictReader(stream)
    assert (row["file"], NAME in row["message"]) == ("'=m<b>.xml", True)
    index = html.parse("out/index.html").getroot()
    assert not index.xpath("//table//script | //b")
    assert index.xpath("//a[not(@class)]/@href") == ["./%3Dm%3Cb%3E.html"]
    assert Path("out/=m<b>.html").exists()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("neither chromium nor google-chrome is on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@contextmanager
def opened(browser, path):
    """At desk width. The page must ask for nothing, raise nothing, and fit a phone too."""
    page, requests, complaints = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.goto(path.as_uri())
    yield page
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert (requests, complaints) == ([path.as_uri()], [])


def test_the_report_in_a_browser(browser, tmp_path):
    write_report(realize(named("paper_2.ode")), path := tmp_path / "report.html")
    with opened(browser, path) as page:
        before, after = (svg.bounding_box() for svg in page.locator(".graph svg").all())
        assert page.title().startswith(NAME)
        assert page.locator("h1").bounding_box()["y"] < 150
        assert before["x"] + before["width"] <= after["x"]
        assert min(before["height"], after["height"]) > 100
        assert min(text.bounding_box()["height"] for text in page.locator(".node text").all()) > 11
        page.get_by_role("link", name="deficiency").first.click()
        assert 0 <= page.locator("#term-deficiency").bounding_box()["y"] < 720


def test_the_index_sorts_and_filters(browser, tmp_path):
    names = ["paper_1", "burst", "michaelis_menten"]
    results = [realize(MODELS / f"{n}.crn", allow="conjugate", verify=False) for n in names]
    rows = [result.to_json() | {"name": n} for n, result in zip(names, results, strict=True)]
    (path := tmp_path / "index.html").write_text(index_html(rows), encoding="utf-8")
    with opened(browser, path) as page:

        def shown():
            return [
                row.get_attribute("data-name") for row in page.locator("tbody tr:visible").all()
            ]

        assert shown() == names
        page.get_by_role("button", name="Model").click()
        assert shown() == sorted(names)
        page.get_by_role("button", name="Model").click()
        assert shown() == sorted(names, reverse=True)
        page.get_by_label("Relation").first.select_option("conjugate")
        assert shown() == ["burst"]
        page.get_by_label("Relation").first.select_option("")
        page.get_by_label("Search").fill("EXISTENCE paper")
        assert (shown(), page.locator("output").inner_text()) == (["paper_1"], "1 of 3")


def test_the_index_takes_rows_of_the_first_release_and_of_analyze():
    lines = (ROOT / "tests/released/0.1.0/results.jsonl").read_text().splitlines()
    rows = [*map(json.loads, lines)]
    assert len(html.fromstring(index_html(rows)).xpath("//tbody/tr")) == len(rows)
    species = {"A": {"bounded": True, "fate": "persists"}, "P": {"bounded": None, "fate": None}}
    row = {"file": "m.xml", "status": "analyzed", "message": "", "species": species}
    page = html.fromstring(index_html([row | {"steady_states": {"status": "none"}}]))
    assert page.xpath("//*[@class='chip']/text()") == [
        "persist: 1",
        "unknown: 1",
        "bounded: 1",
        "no positive steady state",
    ]


@pytest.mark.parametrize(
    ("name", "text"), [("own.ode", "x'=1-x\ndone\n"), ("own.ant", "A -> B; A; A = 1; B = 0")]
)
def test_a_model_with_no_id_of_its_own_goes_by_its_file(name, text, tmp_path):
    (tmp_path / name).write_text(text)
    result = realize(tmp_path / name, verify=False)
    assert result.to_json()["name"] == name
    assert html.fromstring(result.to_html()).findtext(".//title").startswith(name)
