"""`worstcase profile` and `worstcase compare`."""

import pathlib
import xml.etree.ElementTree as ElementTree

import pytest
from conftest import SOURCE, example, plugin, refusal, run, run_json, strict_json

# Table I of Dingle and Higham's paper.
TABLE_I = """problem,one,two
p1,4.0e-14,1.0e-16
p2,6.0e-16,4.0e-16
p3,1.0e-16,3.0e-16
p4,9.0e-23,1.0e-17
p5,6.0e-20,5.0e-17
"""
RIVALS = ("rivals", "--plugin", plugin("noisy"), "--evals", 500, "--random", 5)


def saved(content):
    data = content if isinstance(content, bytes) else content.encode()
    pathlib.Path("errors.csv").write_bytes(data)
    return "errors.csv"


def test_table_i_gives_the_formulas_values_and_curves_from_0_6_and_0_4():
    profile = run_json("profile", saved(TABLE_I))
    assert profile["algorithms"] == ["one", "two"]
    assert profile["transformed"][3] == pytest.approx([5.55e-18, 1.51e-17], rel=4e-3, abs=0)
    assert profile["transformed"][4] == pytest.approx([5.61e-18, 5.31e-17], rel=4e-3, abs=0)
    assert [summary["share_at_1"] for summary in profile["summaries"]] == [0.6, 0.4]


def test_the_transformation_follows_its_options():
    file = saved("a,b\n0,1\n")
    assert run_json("profile", file, "--precision", "single")["transformed"] == [[0.05 * 2**-24, 1]]
    assert run_json("profile", file, "--a", 0.5)["transformed"] == [[2**-54, 1]]
    assert run_json("profile", file, "--no-transform")["ratios"] == [[1, "inf"]]
    assert "multiple of the unit roundoff" in refusal("profile", file, "--a", 5e-18)


@pytest.mark.parametrize(
    "content",
    [
        TABLE_I.encode("utf-8-sig"),
        TABLE_I.replace(",", "\t").encode("utf-16"),
        TABLE_I.replace("\n", "\r\n"),
        TABLE_I.replace(",", ";").replace(".", ",").replace("e-", "E-"),
        "".join('"' + line.replace(",", '","') + '"\n' for line in TABLE_I.splitlines()),
        "Errors of 20 December,,\n,,\n" + TABLE_I.replace("p3", ",,\n\np3") + ",,\n",
    ],
)
def test_a_spreadsheets_csv_gives_the_same_profile_as_a_clean_one(content):
    assert run_json("profile", saved(content)) == run_json("profile", saved(TABLE_I))


def test_zeros_ties_and_failures_are_counted():
    profile = run_json("profile", saved("name,a,b\nw,0,0\nx,inf,NaN\ny,,1\nz,2,1\n"))
    assert profile["ratios"] == [[1, 1], ["inf", "inf"], ["inf", 1], [2, 1]]
    assert profile["counts"] == dict(
        problems=4, zeros=2, ties=1, failures=3, all_failed=1, transformed=2
    )
    assert [summary["share_at_1"] for summary in profile["summaries"]] == [0.25, 0.75]


@pytest.mark.parametrize("cell, cause", [("-4.0e-16", "negative"), ("oops", "not a number")])
def test_a_bad_cell_is_named_by_row_and_column(cell, cause):
    message = refusal("profile", saved(TABLE_I.replace("4.0e-16", cell)))
    assert all(part in message for part in ("line 3, column 3", cause, "p2", "two"))


def test_a_table_without_a_header_is_refused_and_the_input_is_never_overwritten():
    assert "header" in refusal("profile", saved("1,2\n3,4\n"))
    refusal("profile", saved(TABLE_I), "--out", "./errors.csv")
    assert pathlib.Path("errors.csv").read_text() == TABLE_I


def test_the_figure_is_well_formed_and_its_curves_start_at_the_shares_of_wins():
    name = "<b>&amp;\"x"
    run("profile", saved(TABLE_I.replace("two", '"<b>&amp;""x"')), "--out", "profile.svg")
    svg = ElementTree.parse("profile.svg").getroot()
    assert name in [text.text for text in svg.findall(".//{*}text")]
    ticks = {text.text: text for text in svg.findall(".//{*}text[@text-anchor='end']")}
    zero, one = (float(ticks[label].get("y")) - 4 for label in ("0", "1"))
    for series, share in enumerate([0.6, 0.4]):
        path = svg.find(f".//{{*}}path[@class='series{series}']").get("d")
        assert (zero - float(path.split("H")[0].split()[1])) / (zero - one) == pytest.approx(
            share, abs=1e-3
        )


def test_compare_finds_for_each_ordered_pair_the_input_of_the_worst_loss():
    result = run_json("compare", *RIVALS, "--vary", "side=left,right")
    pairs = {(pair["loser"], pair["winner"]): pair for pair in result["pairs"]}
    assert (pairs["left", "right"]["ratio"], pairs["left", "right"]["inputs"]["x"]) == (4, 2)
    assert (pairs["right", "left"]["ratio"], pairs["right", "left"]["inputs"]["x"]) == (2, 0.5)
    assert "random 1" in result["profile"]["problems"]


def test_a_variants_failure_is_an_infinite_loss_and_a_finding():
    result = run_json("compare", *RIVALS, "--vary", "side=brittle,right", status=1)
    assert result["profile"]["summaries"][0]["failures"] > 0
    assert [pair["ratio"] for pair in result["pairs"]] == ["inf", 1]
    assert result["pairs"][0]["inputs"]["x"] > 1.5


def test_estimators_lose_to_each_other_by_more_than_in_highams_section_4():
    varied = ("condition-estimate", "--vary", "estimator=linpack,hager")
    result = run_json("compare", *varied, "--evals", "1e6", "--html", "page.html")
    assert "worst for hager" in result["profile"]["problems"]
    assert "hilbert" in result["profile"]["problems"]
    for pair, published in zip(result["pairs"], [150.1, 63.9]):
        assert pair["ratio"] > published and pair["status"] in ("confirmed", "proved")
        start = "; ".join(" ".join(map(repr, row)) for row in pair["inputs"]["A"])
        loser, winner = (
            run_json("eval", varied[0], "--set", f"estimator={pair[role]}", "--start", f"[{start}]")
            for role in ("loser", "winner")
        )
        assert pair["ratio"] == loser["worst"]["value"] / winner["worst"]["value"]
    assert "linpack over hager" in pathlib.Path("page.html").read_text()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (("ge-growth", "--vary", "pivot"), "NAME=A,B"),
        (("ge-growth", "--vary", "pivot=rook"), "from 2 to"),
        (("ge-growth", "--vary", "pivot=rook,rook"), "twice"),
        (("ge-growth", "--vary", "pivot=rook,parital"), "partial"),
        (("ge-growth", "--vary", "n=3,4"), "same inputs"),
        (("alpha-pinene", "--vary", "relative_tolerance=1e-3,1e-6"), "never negative"),
    ],
)
def test_variants_that_cannot_be_compared_are_refused(arguments, cause):
    assert cause in refusal("compare", *arguments)


def test_zero_errors_distort_the_raw_profile_of_lu_refinement_but_not_the_transformed_one():
    experiment = ("compare", "lu-refinement", "--plugin", example("lu_refinement"))
    options = ("--vary", "refinements=0,1", "--evals", 0, "--random", 0)
    raw = run_json(*experiment, *options, "--no-transform")["profile"]
    transformed = run_json(*experiment, *options)["profile"]
    assert raw["counts"]["zeros"] > 0 and raw["counts"]["problems"] >= 12
    assert [s["wins"] for s in raw["summaries"]] == [s["wins"] for s in transformed["summaries"]]
    for before, after in zip(sum(raw["ratios"], []), sum(transformed["ratios"], [])):
        assert after != "inf" and after <= float(before)


def test_the_json_keeps_every_field_of_the_frozen_sample():
    sample = strict_json((SOURCE / "tests/samples/profile-1.json").read_text())
    assert sample.items() <= run_json("profile", saved(TABLE_I)).items()


@pytest.mark.parametrize(
    "head, rows, first",
    [
        ("n", ("10", "20", "40"), "n=10"),
        ("Matrix size", ("1e3", "100", "10.0"), "Matrix size=1e3"),
        ("size", ("4x4", "8x8", "9x9"), "size=4x4"),
        ("m,N", ("10,5", "10,9", "20,5"), "m=10, N=5"),
        ("problem,dim", ("a,3", "b,3", "c,2"), "a, dim=3"),
    ],
)
def test_leading_columns_of_sizes_name_the_problems(head, rows, first):
    table = f"{head},lu,qr\n" + "".join(f"{row},99.5,250.5\n" for row in rows)
    profile = run_json("profile", saved(table), "--no-transform")
    assert (profile["algorithms"], profile["problems"][0]) == (["lu", "qr"], first)


def test_a_column_of_sizes_need_not_come_first():
    assert run_json("profile", saved("lu,n,qr\n1.5,10,2.5\n"))["algorithms"] == ["lu", "qr"]


def test_a_column_that_may_be_sizes_or_results_is_refused_until_it_says_which():
    table = "{},lu\n10,1.5\n20,12.5\n{},99.5\n"
    assert "could be sizes" in refusal("profile", saved(table.format("taille", "40")))
    for head, last in ("taille", "40.0"), ("m", "40.5"):
        assert run_json("profile", saved(table.format(head, last)))["algorithms"] == [head, "lu"]


def test_one_stray_byte_does_not_garble_the_other_names():
    table = "κ,caf".encode() + b"\xe9\n1.5,2.5\n"
    assert run_json("profile", saved(table))["algorithms"] == ["κ", "café"]
