"""`worstcase show`: its tables, and its pages as a browser shows them."""

import json
import os
import pathlib
import random
import shutil

import numpy as np
import pytest
from conftest import refusal, run, run_json
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

MARKUP = "</pre></script><img src=x onerror=\"document.title='ran'\">&amp;"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    for flag in f"{flags} disable-component-update disable-sync disable-dev-shm-usage".split():
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.execute_cdp_cmd("Browser.grantPermissions", {"permissions": ["clipboardReadWrite"]})
        yield driver


def visit(browser, file, width=1100, scheme="light"):
    screen = dict(width=width, height=1400, deviceScaleFactor=1, mobile=False)
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    features = [dict(name="prefers-color-scheme", value=scheme)]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    browser.get(pathlib.Path(file).resolve().as_uri())
    # A script's error would be logged, and so would any request, which the page forbids itself.
    assert browser.get_log("browser") == []


def find(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def copied_by(browser, label):
    browser.find_element(By.XPATH, f"//button[text()='{label}']").click()
    return browser.execute_async_script("navigator.clipboard.readText().then(arguments[0])")


def report_of(inputs, **more):
    return {
        "schema": "worstcase-report/1",
        "target": {"name": "lu", "objective": "growth", "parameters": {"n": 2}, "fails_above": 1.5},
        "search": {"optimizer": "mds", "evaluations": 100, "stop": "converged", "history": []},
        "worst": {"value": 2.0, "inputs": inputs, "verification": {"status": "confirmed"}},
        "findings": [{"kind": "threshold", "value": 2.0, "inputs": inputs}],
        "environment": {},
        **more,
    }


def page_of(report):
    pathlib.Path("report.json").write_text(json.dumps(report))
    run("show", "report.json", "--html", "report.html")
    return pathlib.Path("report.html")


def random_matrix(n, seed):
    return np.random.default_rng(seed).standard_normal((n, n)).tolist()


def hunt(file, *options):
    search = ("--start", "sine", "--optimizer", "mds,ad", "--out", file)
    run("hunt", "ge-growth", *search, *options, status=(0, 1))
    return json.loads(pathlib.Path(file).read_text())


def test_a_hunts_page_gives_the_verdict_exact_values_and_working_copy_buttons(browser):
    A = hunt("my report.json", "--fail-above", 7)["worst"]["inputs"]["A"]
    run("show", "my report.json", "--html", "page.html")
    visit(browser, "page.html")
    assert "above the threshold of 7" in find(browser, "h1").text
    webdriver.ActionChains(browser).move_to_element(find(browser, ".cells :nth-child(2)")).perform()
    place, value = find(browser, "output").text.split(" = ")
    assert (place, float(value)) == ("A(1,2)", A[0][1])
    assert find(browser, ".wide .series0") and find(browser, ".wide .series1")
    assert copied_by(browser, "Copy") == "worstcase replay 'my report.json'"
    names = {"np": np}
    exec(copied_by(browser, "NumPy"), names)
    assert names["A"].tolist() == A
    openings = {"C++": "Eigen::MatrixXd A(4, 4);", "MATLAB": "A = [", "Julia": "A = ["}
    for language, opening in openings.items():
        assert copied_by(browser, language).startswith(opening)


def test_a_page_fits_a_phone_and_follows_the_dark_theme(browser):
    hunt("report.json")
    run("show", "report.json", "--html", "page.html")
    lightness = {}
    for scheme in ("light", "dark"):
        visit(browser, "page.html", width=360, scheme=scheme)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
        assert find(browser, ".chart.narrow").is_displayed()
        colour = find(browser, "body").value_of_css_property("background-color")
        lightness[scheme] = int(colour.split("(")[1].split(",")[0])
    assert lightness["light"] > 200 and lightness["dark"] < 50


def test_names_and_messages_from_a_plugin_stay_text(browser):
    inputs = {MARKUP: [[1.0, 2.0]], MARKUP + "2": random_matrix(21, 1), MARKUP + "3": 1.0}
    report = report_of(inputs, environment={MARKUP: MARKUP}, warnings=[MARKUP])
    report["target"].update(name=MARKUP, objective=MARKUP, description=MARKUP, exec=MARKUP)
    report["search"]["history"] = [{"evaluations": 1, "value": 2.0, "optimizer": '"><img>'}]
    report["findings"].append({"kind": "exception", "message": MARKUP, "inputs": {"x": 1.0}})
    visit(browser, page_of(report))
    assert browser.find_elements(By.TAG_NAME, "img") == []
    assert browser.title.startswith("</pre>") and find(browser, "pre.message").text == MARKUP


def test_a_200_by_200_matrix_with_a_long_history_stays_under_2_mb_and_exact(browser):
    A = random_matrix(200, 1)
    A[0][:3] = [-0.0, 5e-324, 3.0]
    report = report_of({"A": A})
    report["worst"]["shrunk"] = {"value": 1.9, "inputs": {"A": random_matrix(200, 2)}}
    report["worst"]["outputs"] = {"C": random_matrix(200, 3)}
    for seed in range(4, 8):
        report["findings"].append({"kind": "crash", "inputs": {"A": random_matrix(200, seed)}})
    counts = sorted(random.Random(1).sample(range(1, 10**8), 50000))
    report["search"].update(
        evaluations=10**8,
        history=[{"evaluations": k, "value": 1 + k / 1e8, "optimizer": "mds"} for k in counts],
    )
    page = page_of(report)
    assert page.stat().st_size < 2_000_000
    visit(browser, page)
    webdriver.ActionChains(browser).move_to_element(find(browser, "canvas")).perform()
    place, value = find(browser, "output").text.split(" = ")
    i, j = map(int, place[2:-1].split(","))
    assert float(value) == A[i - 1][j - 1]
    names = {"np": np}
    exec(copied_by(browser, "NumPy"), names)
    assert names["A"].tobytes() == np.array(A).tobytes()


def test_a_large_complex_input_is_copied_exactly(browser):
    z = np.array(random_matrix(15, 1)) + 1j * np.array(random_matrix(15, 2))
    rows = [[{"re": entry.real, "im": entry.imag} for entry in row] for row in z]
    visit(browser, page_of(report_of({"Z": rows, "x": [0.1] * 500, "t": 2.5})))
    names = {"np": np}
    exec(copied_by(browser, "NumPy"), names)
    assert (names["Z"] == z).all() and names["x"].tolist() == [0.1] * 500 and names["t"] == 2.5


@pytest.mark.parametrize(
    "values",
    [[0.0], [-30.0, -19.9], [-1.0, 0.0, 2.0], [5e-324, 1.7e308], [-1.7e308, 0.0], [5e-324]],
)
def test_any_history_has_a_chart_with_finite_coordinates(values):
    report = report_of({"A": [[0.0, 0.0]]})
    del report["target"]["fails_above"]
    report["search"]["history"] = [
        {"evaluations": k + 1, "value": value, "optimizer": "ad"} for k, value in enumerate(values)
    ]
    chart = page_of(report).read_text().split("<svg")[1].split("</svg>")[0]
    assert "series0" in chart and "nan" not in chart and "inf" not in chart


def test_a_report_with_only_a_crash_has_a_page():
    crash = {"kind": "crash", "message": "SIGSEGV", "inputs": {"A": [[1.0, 7.25]]}}
    text = page_of(report_of({}, worst=None, findings=[crash])).read_text()
    assert "it crashes" in text and "A(1,2) = 7.25" in text


def test_the_profiles_slider_changes_the_parameter_a(browser):
    pathlib.Path("errors.csv").write_text("one,<img src=x>\n0,1.1102230246251565e-16\n")
    run("profile", "errors.csv", "--html", "profile.html")
    visit(browser, "profile.html")
    worst_ratio = ".frame:not([hidden]) tr:nth-child(2) td:nth-child(5)"
    assert find(browser, worst_ratio).text == "20"
    find(browser, "input").send_keys(webdriver.Keys.RIGHT)
    assert find(browser, worst_ratio).text == "10" and "0.1 u" in find(browser, ".slider").text
    find(browser, "input").send_keys(webdriver.Keys.HOME)
    assert find(browser, worst_ratio).text == "inf"


def test_several_reports_make_a_table_and_two_show_their_difference():
    hunt("a.json")
    hunt("b.json", "--set", "pivot=rook")
    table = run("show", "a.json", "b.json", "a.json").stdout.splitlines()
    assert len(table) == 4 and "7.9389" in table[1] and "pivot=rook" in table[2]
    difference = run("show", "a.json", "b.json").stdout
    assert "fell from 7.9389" in difference
    assert ["parameter", "pivot", "partial", "rook"] in map(str.split, difference.splitlines())
    assert "A is the same" in run("show", "--diff", "a.json", "a.json").stdout


def test_a_page_never_replaces_its_report():
    before = hunt("a.json")
    refusal("show", "a.json", "--html", "./a.json")
    assert json.loads(pathlib.Path("a.json").read_text()) == before


def test_the_summary_words_a_leak_and_a_stage_without_a_value():
    report = run_json("hunt", "ge-growth", "--optimizer", "ad", "--evals", 1)
    report["search"]["stages"][0].update(value="-inf", iterations=0)
    leak = {"kind": "memory", "value": None, "inputs": report["worst"]["inputs"]}
    report["findings"] = [{**leak, "reproduced": False}]
    pathlib.Path("leak.json").write_text(json.dumps(report))
    text = run("show", "leak.json", status=(0, 1)).stdout
    assert "suspect a leak" in text and "no value" in text and " 1 evaluation\n" in text
