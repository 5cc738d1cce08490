"""Where a value shows a habit of XPPAUT's, it is what XPPAUT 6.11 computed."""

import json
import math
from random import Random

import pytest
from support import assert_follows, libsbml_errors, terms, trajectory

from sbml_wr import InputError, analyze, limits, read, realize
from sbml_wr.api.reading import loaded_model

EXCHANGE = {"x": {"x": -1, "y": 1}, "y": {"x": 2, "y": -2}}
ODES = "x'=-a*x+b*y\ny'=a*x-b*y\n"
BINDING = """# binding, with a total
par kon=2, koff=0.5, Atot=3
!back=2*koff
flux(u,v)=kon*u*v
free=atot-C
dC/dt=flux(free,B)-back*c
B'=-flux(b,FREE)+back*C
aux free=free
aux share=c/atot
init b=1.5
@ total=7
done
"""


def model(text):
    return loaded_model(read(text.encode(), format="xppaut")).model


def warnings(text):
    return " ".join(loaded_model(text.encode()).model.warnings)


@pytest.mark.parametrize(
    "text",
    [
        ODES + "par a=1,b=2",
        ODES + "p a=1 b=2\nd\nx'=5 is past the end",
        ODES + "PARAMS  A = 1 ,\tB = +2.e0; # a remark\nDONE",
        ODES + "number a=1\nnum c=4\n!b=c/2",
        ODES + "a=1\nb=2*a\n@ dt=.1",
        ODES + "\" {a=5} a tip\n% a=7\n#a=8\nn a=1,b=2\nset fast {a=9}\nb x-x'\nonly x\nend",
        "dx/dt = -x + \\ a remark\n 2*Y\nDy/DT = X-2*y\ndone",
        "f(y,x)=y-b*x\nx'=-f(x,y)\ny'=f(x,y)\npar b=2",
        "g(u)=b*u\nf(b)=g(b)\nx'=f(y)-x\ny'=x-f(y)\npar b=2",
        "x'=-k'*x+k\"*y\ny'=k'*x-k\"*y\npar k'=1,k\"=2",
        ODES + "par a=1,b=2\nwiener w\ntable f % 3 0 1 t\naux noisy=x+w+f(x)\naux past=delay(x,1)",
    ],
)
def test_ways_of_writing_one_model(text):
    assert terms(read(text)) == EXCHANGE
    assert not libsbml_errors(read(text).sbml)


@pytest.mark.parametrize(
    ("formula", "value"),
    {
        "2^3^2": 64, "2**3**2": 64, "-2^2": -4, "8/2/2*3": 6, "2-3-4": -5, "3-1<1": 3,
        "2*3>4": 0, "(2*3)>4": 1, "-1<0": 0, "1+1&1": 2, "1|0&0": 1, "3<2<1": 1, "2==2": 1,
        "not(0)*3": 3, "not(1)*0": 0, "not(2)>3": 1, "if(1)then(2)else(3)^2": 4,
        "IF(0)THEN(2)ELSE(3)+1": 4, "heav(0)": 1, "heav(-1)": 0, "sign(-3)": -1, "sign(0)": 0,
        "mod(-1,3)": 2, "flr(-1.5)": -2, "max(2,3)": 3, "min(2,3)": 2, "log10(100)": 2,
        "sqrt(9)": 3, "log(2)": math.log(2), "PI": math.pi, "atan(1)": math.pi / 4,
    }.items(),
)  # fmt: skip
def test_formulas_have_xppauts_values(formula, value):
    one = read(f"x'=100+({formula})\ndone")
    assert terms(one) == {"1": {"x": pytest.approx(100 + value)}}
    assert not libsbml_errors(one.sbml)


def test_starts():
    text = "a'=1\nb'=1\nc'=1\nd'=1\ne'=1\npar k=2\ninit a=1 B=-2\nc(0)=.5\ni a=3\ne(0)=k\ndone"
    assert {s: model(text).quantities[s].value * 2 for s in "abcde"} == {
        "a": 6,
        "b": -4,
        "c": 1,
        "d": 0,
        "e": 0,
    }
    assert "e starts at 0: XPPAUT does not evaluate k" in warnings(text)


def test_arrays_are_written_out():
    arrays = "u[1..2]'=u[j-1]-[j]*u[j]\n%[2..1]\nv[j]'=u[j*1]-v[j+0]\n%\nu0=u[2]\ndone"
    plain = "u1'=u2-u1; u2'=u1-2*u2; v1'=u1-v1; v2'=u2-v2"
    assert terms(read(arrays)) == terms(read(plain))
    starts = read("u[1..2]'=0\npar k=3\nu[1..2](0)=k*[j]\ninit u[1..2]=1\ndone").sbml
    assert list(trajectory(starts, ["u1", "u2"], 1)[0]) == [3, 6]


def test_time_starts_at_t0():
    course = trajectory(read("x'=t\n@ t0=3\ndone").sbml, ["x"], 2)
    assert course[-1, 0] == pytest.approx(8)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x'=x^2^3\ndone", "Line 1 is read in XPPAUT's order"),
        ("x'=if(t>1+2)then(1)else(0)\ndone", "Line 1 is read in XPPAUT's order"),
        ("a=b\nb=2\nx'=a\ndone", "uses b, defined below it"),
        ("x'=1\n# rate \\alpha\ninit x=2\ndone", "line 3 part of the comment"),
        ("x'=1\npar a=1\ndecay of y\ny'=1", "takes decay in line 3 for done"),
        ("x'=1\nx (0)=1\ndone", "skipped: 2"),
        ("x'=1\naux y=ran(1)\ndone", "do not need y, left out because of noise"),
    ],
)
def test_surprises_are_pointed_out(text, said):
    assert said in warnings(text)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("x'=-delay(x,1)", "a delay"),
        ("f(u)=normal(u,1)\nv=f(1)\nx'=v", "noise (normal)"),
        ("wiener v,w\nx'=w", "noise (wiener) w"),
        ("table f data.tab\nx'=f(x)", "the table f"),
        ("markov z 2\n{0} {1}\n{1} {0}\nx'=z\ninit z=1", "the Markov variable z"),
        ("x'=int{exp(-t)#x}", "Volterra"),
        ("x(t)=1+int[.5]{x}", "Volterra"),
        ("volt x=1+int{x}", "Volterra"),
        ("x(t+1)=x/2", "a difference equation"),
        ("x'=x/2\n@ total=9, METH=Disc", "the discrete method"),
        ("x'=y\n0=y+x\nsolv y=1", "an algebraic equation"),
        ("x'=1\nglobal 1 x-1 {x=0}", "a global flag"),
        ("x'=1\n@ fold=x", "folded"),
        ("x'=v\nv=0\nexport {x} {v}", "compiled code"),
        ("x'=sum(0,1)of(shift(x,i'))", "a sum over an index"),
        ("special k=conv(even,1,1,w,x)\nx'=k(0)", "the special function k"),
        ("x'=erf(x)", "erf"),
        ("x[1..2]'=1\nx[1..2](0)=ran(1)", "noise"),
    ],
)
def test_what_is_no_ode_is_refused_by_name(lines, cause):
    result = realize(text := lines + "\ndone\n")
    assert (result.status, result.cause) == ("unsupported", "not-odes")
    assert cause in result.message
    with pytest.raises(InputError, match="cannot be written"):
        _ = read(text).sbml


def test_the_extension_of_a_map(tmp_path):
    (path := tmp_path / "m.dif").write_text("x'=x/2\ndone\n")
    assert "a map" in realize(path).message


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("x'=a\npar a=1/2", "Line 2: XPPAUT reads a=1/2 as a=1"),
        ("x'=a\npar a=0,5", "Line 2: 5 is no name"),
        ("x'=1\ninit x=0,5", "Line 2: 5 has a start and no equation"),
        ("x'=k\npar k=1,K=2", "K is already defined, in line 2"),
        ("x'=2 x", "'x' is out of place"),
        ("x'=y\naux y=1", "y is not defined"),
        ("x''=-x\ny'=1", "Line 1: expected"),
        ("x'=a\na=b\nb=a", "in terms of itself"),
        ("x'=f(1)\nf(u)=f(u)", "f calls itself"),
        ("x'=f(1,2)\nf(u)=u", "f takes 1 argument, not 2"),
        ("x'=a\n!a=x", "x cannot be part of a constant"),
        ("x'=1\npar t=1", "keeps the name t"),
        ("x'=1+2*not(x)", "misplaces not"),
        ("x'=1\n#include more.ode", "#include"),
        ("x[1..2]'=x[J]", r"\[J\] is no index"),
        ("x[1..99999999]'=1", "limit"),
        ("%[1..2]\nx[j]'=1", "no closing"),
        ("x'=" + "x^" * 200 + "x", "nested deeper"),
        ("1\nvariable x\node -x", "old syntax"),
    ],
)
def test_errors_name_their_cause(lines, cause):
    with pytest.raises(InputError, match=cause):
        read(lines + "\ndone\n")


def test_functions_unfold_within_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "FORMULA_NODES", 5000)
    doubling = "".join(f"f{n + 1}(u)=f{n}(u)+f{n}(u)\n" for n in range(40))
    with pytest.raises(InputError, match="limit of 5,000"):
        read(f"f0(u)=u\n{doubling}x'=f40(x)\ndone")


def test_a_text_in_both_formats_stays_ours():
    text = "x' = -k*x\nk = 2^3^2"
    assert terms(read(text)) == {"x": {"x": -512}}
    assert terms(read(text, format="xppaut")) == {"x": {"x": -64}}
    assert "both our .ode and XPPAUT" in warnings(text)
    assert "both our .ode and XPPAUT" in warnings("x' = -x^2^3")
    assert not warnings("# sbml-wr ode 1\n" + text)
    for title in ("done", "d", "parameters of a model", '"A quote"'):
        assert loaded_model(f"{title}\nx' = -x").model.quantities["x"].value == 1


def test_the_two_formats_agree_on_plain_arithmetic():
    random = Random(1)

    def formula(depth):
        if not depth:
            return random.choice(["x", "k", "2", "1.5", "x^2", "(-x)", "log(k)", "sqrt(k)"])
        parts = [formula(random.randrange(depth)) for _ in range(random.randint(2, 4))]
        return "(" + "".join(random.choice("+-*/") + part for part in parts).lstrip("*/") + ")"

    for _ in range(100):
        text = f"x' = {formula(3)} + k\nk = 2"
        assert model(text).rate_rules == loaded_model(text).model.rate_rules
        assert "XPPAUT" not in warnings(text)


def test_a_file_is_realized_and_analyzed():
    assert not warnings(BINDING)
    assert loaded_model(BINDING).document.spans == (7,)
    same = "C' = 2*(3 - C)*B - C; B' = C - 2*(3 - C)*B"
    assert terms(read(BINDING)) == terms(read(same))
    text = ODES + "par a=1,c=4\n!b=c/2\ninit x=1\naux time=x+y\ndone"
    assert_follows(realize(text, keep_parameters=True), ["x", "y"], a=3)
    assert analyze(text).to_json()["species"] == analyze(read(text).sbml).to_json()["species"]


@pytest.mark.parametrize("command", ["realize", "analyze", "rates", "inspect"])
@pytest.mark.parametrize("first", ["1", "x"])
def test_a_long_chain_of_definitions_is_a_limit(command, first, cli, tmp_path):
    (tmp_path / "m.ode").write_text(f"x'=1-a400*x\na0={first}\na[1..400]=a[j-1]+1\ndone\n")
    done = cli(command, tmp_path / "m.ode", "--json")
    assert (done.exit_code, json.loads(done.stdout)["cause"]) == (5, "size-limit")


def test_primes_stay_readable_in_ids():
    model = loaded_model("par k'=1, k\"=2\nx'=k'-k\"*x\ndone\n").model
    assert {"k_prime", "k_prime_prime"} <= model.quantities.keys()
