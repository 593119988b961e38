"""Matrix files against SciPy, NumPy, Octave and a C++ compiler, in both directions."""

import json
import os
import pathlib
import re
import shutil
import subprocess

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from conftest import SOURCE, refusal, run, run_json, strict_json

REAL = np.array([[0.1, -0.0, 5e-324], [1 / 3, -1.7976931348623157e308, 1e22]])
COMPLEX = np.empty((2, 3), complex)
COMPLEX.real, COMPLEX.imag = REAL, REAL[::-1, ::-1]
BOTH = pytest.mark.parametrize("A", [REAL, COMPLEX], ids=["real", "complex"])
SAMPLE = SOURCE / "tests" / "samples" / "matrices" / "array.mtx"
needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")


def as_array(value):
    def entry(number):
        return complex(number["re"], number["im"]) if isinstance(number, dict) else number

    return np.array([as_array(item) for item in value] if isinstance(value, list) else entry(value))


def read(file, *options):
    """The one array that worstcase reads in a file."""
    value = strict_json(run("export", file, "--format", "json", *options).stdout)
    return as_array(*value.values()) if isinstance(value, dict) else as_array(value)


def assert_same_bits(ours, theirs):
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    assert ours.tobytes() == theirs.tobytes(), f"{ours} is not {theirs}"


def exported(A, file):
    np.save("given.npy", A)
    run("export", "given.npy", "--input", "A", "--out", file)
    return file


def octave(script, status=0):
    done = subprocess.run(["octave-cli", "-qfH", "--eval", script], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def test_public_files_read_as_expected_or_are_refused(outside_data):
    folder = outside_data / "matrices"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        if "refuse" in expected:
            assert expected["refuse"] in refusal("export", folder / name), name
            continue
        A = read(folder / name)
        assert list(A.shape) == expected["shape"], name
        assert np.iscomplexobj(A) == expected.get("complex", False), name
        assert np.linalg.norm(A) == pytest.approx(expected["frobenius"], rel=1e-13), name
        assert A[1, 0] == expected.get("entry_2_1", A[1, 0]), name


def test_every_frozen_sample_holds_the_same_matrix():
    for file in SAMPLE.parent.iterdir():
        assert read(file).tolist() == [[1.5, -2], [3, 40]], file


@BOTH
def test_scipy_and_numpy_read_our_exports_to_the_same_bits(A):
    assert_same_bits(scipy.io.mmread(exported(A, "a.mtx")), A)
    assert_same_bits(np.load(exported(A, "a.npy")), A)
    assert_same_bits(np.loadtxt(exported(A, "a.csv"), A.dtype, delimiter=","), A)
    assert_same_bits(np.loadtxt(exported(A, "a.txt"), A.dtype), A)
    # loadmat forms re + 1j * im, which loses the sign of a zero.
    assert np.array_equal(scipy.io.loadmat(exported(A, "a.mat"))["A"], A)
    assert_same_bits(scipy.io.loadmat(exported(A.real, "a.mat"))["A"], A.real)
    names = {}
    exec(pathlib.Path(exported(A, "a.py")).read_text(), names)
    assert_same_bits(names["A"], A)


@BOTH
def test_we_read_what_scipy_and_numpy_write_to_the_same_bits(A):
    scipy.io.mmwrite("a.mtx", A, precision=17)
    scipy.io.savemat("v4.mat", {"A": A}, format="4")
    scipy.io.savemat("v7.mat", {"A": A, "note": "text", "more": {"x": 1}}, do_compression=True)
    np.save("big.npy", A.astype(A.dtype.newbyteorder(">")))
    np.savetxt("a.csv", A, delimiter=",", header="a,b,c")
    with np.printoptions(floatmode="unique"):
        pathlib.Path("printed").write_text(str(A))
        pathlib.Path("shown").write_text(repr(A))
    for file in "a.mtx", "v4.mat", "v7.mat", "big.npy", "a.csv", "printed", "shown":
        assert_same_bits(read(file), A)


def test_sparse_symmetric_and_narrow_types_are_expanded():
    B = np.array([[1, 2 + 1j, 0], [3, 0, 0], [0, 5, 6]])
    for A in B.real, B + B.T, B + B.conj().T, B.real - B.real.T, B.real.astype(int):
        scipy.io.mmwrite("dense.mtx", A)
        scipy.io.mmwrite("sparse.mtx", scipy.sparse.coo_matrix(A))
        scipy.io.savemat("sparse.mat", {"A": scipy.sparse.csc_matrix(A * 1.0)})
        for file in "dense.mtx", "sparse.mtx", "sparse.mat":
            assert np.array_equal(read(file), A)
    for kind in "f2", "f4", "c8", "i1", "i8", "u2", "?":
        A = np.array([[-3.3, 0], [100, 6e-8]]).astype(kind)
        np.save("a.npy", A)
        scipy.io.savemat("a.mat", {"A": A})
        assert np.array_equal(read("a.npy"), A) and np.array_equal(read("a.mat"), A), kind


def test_a_compressed_mat_file_with_a_changed_byte_is_refused():
    scipy.io.savemat("a.mat", {"A": REAL}, do_compression=True)
    whole = pathlib.Path("a.mat").read_bytes()
    for place in range(128, len(whole), 9):
        pathlib.Path("a.mat").write_bytes(
            whole[:place] + bytes([whole[place] ^ 85]) + whole[place + 1:]
        )
        assert "damaged" in refusal("export", "a.mat")


def test_a_long_vector_that_numpy_wraps_is_one_vector_and_an_elided_one_is_refused():
    x = np.arange(41) / 8
    pathlib.Path("x").write_text(str(x))
    assert_same_bits(read("x"), x)
    pathlib.Path("x").write_text(str(np.ones((99, 99))))
    assert "leaves entries out" in refusal("export", "x")


@needs_octave
@BOTH
def test_octave_reads_our_exports_and_we_read_its_files_to_the_same_bits(A):
    readings = {
        "a.mat": "load a.mat",
        "a.octave": "load a.octave",
        "a.m": "source a.m",
        "a.csv": "A = csvread('a.csv')",
    }
    if not np.iscomplexobj(A):
        readings["a.txt"] = "A = load('a.txt')"
    script = ""
    for file, reading in readings.items():
        exported(A, file)
        script += f"clear; {reading}; f = fopen('{file}.bits', 'w');"
        script += "fwrite(f, [real(A(:)), imag(A(:))]', 'double'); fclose(f);"
    options = "-text", "-v4", "-v6", "-v7"
    octave(script + "load a.mat;" + "".join(f"save {how} saved{how} A;" for how in options))
    for file in readings:
        bits = np.fromfile(f"{file}.bits", complex).reshape(A.shape, order="F")
        assert_same_bits(bits, A.astype(complex))
    for how in options:
        assert_same_bits(read(f"saved{how}"), A)


@needs_octave
def test_we_read_octaves_special_types_and_what_it_displays():
    values = {
        "eye(3)(:, [2 3 1])": np.eye(3)[:, [1, 2, 0]],
        "eye(3)([2 3 1], :)": np.eye(3)[[1, 2, 0]],
        "eye(2, 3) * 2": np.eye(2, 3) * 2,
        "int8([1 2; 3 4])": [[1, 2], [3, 4]],
        "[1+2i, 3; -4i, 5.5]": [[1 + 2j, 3], [-4j, 5.5]],
        "reshape(1:60, 2, 30) / 4": np.arange(1, 61).reshape(2, 30, order="F") / 4,
        "1:3": [[1, 2, 3]],
        "[true false]": [[1, 0]],
    }
    script = "".join(
        f"A = {value}; save -text saved{k} A; "
        f"f = fopen('shown{k}', 'w'); fputs(f, evalc('A')); fclose(f);"
        for k, value in enumerate(values)
    )
    octave(
        script
        + "A = sparse([0 2i; 3 0]); save -text sparse A; A = single([0.1 3]); save -text single A"
    )
    for k, A in enumerate(values.values()):
        assert np.array_equal(read(f"saved{k}"), A) and np.array_equal(read(f"shown{k}"), A), k
    assert np.array_equal(read("sparse"), [[0, 2j], [3, 0]])
    assert np.array_equal(read("single"), np.float32([[0.1, 3]]))


def test_the_cpp_literal_compiles_to_the_same_bits():
    literal = pathlib.Path(exported(COMPLEX, "a.cpp")).read_text()
    pathlib.Path("main.cpp").write_text(
        "#include <Eigen/Core>\n#include <cstdio>\n"
        f"int main() {{\n{literal}std::fwrite(A.data(), sizeof A(0), A.size(), stdout);\n}}\n"
    )
    subprocess.run("c++ $(pkg-config --cflags eigen3) main.cpp -o main", shell=True, check=True)
    assert subprocess.check_output("./main") == COMPLEX.tobytes(order="F")


def test_a_starts_size_sets_n_unless_it_is_set():
    assert run_json("eval", "ge-growth", "--start", SAMPLE)["target"]["parameters"]["n"] == 2
    assert "2x2" in refusal("eval", "ge-growth", "--start", SAMPLE, "--set", "n=3")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_report_saved_by_an_editor_replays_and_exports_alike(encoding):
    run("eval", "ge-growth", "--out", "clean.json")
    text = pathlib.Path("clean.json").read_text()
    pathlib.Path("saved.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    run("replay", "saved.json")
    assert_same_bits(read("saved.json"), np.array(json.loads(text)["worst"]["inputs"]["A"]))


def test_export_names_what_it_cannot_do():
    inputs = run_json("eval", "linear-solve")["worst"]["inputs"]
    run("eval", "linear-solve", "--out", "r.json")
    assert read("r.json", "--input", "b").tolist() == inputs["b"]
    assert "A, b with --input" in refusal("export", "r.json", "--out", "r.mtx")
    assert "numpy" in refusal("export", "r.json", "--format", "nunpy")
    assert "--format" in refusal("export", "r.json", "--out", "r.xyz")
    assert "no finding" in refusal("export", "r.json", "--finding", 1)
    assert "would replace" in refusal("export", "r.json", "--out", "./r.json")


@needs_octave
@pytest.mark.parametrize("A", [COMPLEX, np.array([[1 + 2j]]), np.array([[1 + 2j, 3 - 4j]] * 2)])
def test_octave_refuses_a_complex_text_export_rather_than_misread_it(A):
    assert "load:" in octave(f"load('{exported(A, 'a.txt')}')", status=1).stderr


@needs_octave
@pytest.mark.parametrize("form", ["-text", "-v6", "-v7"])
def test_variables_that_are_no_matrices_do_not_block_those_beside_them(form):
    octave(
        "T = ones(2, 2, 2); N = [1 NaN]; S = sparse(5000, 5000); A = [1 2; 3 4]; b = [5; 6];"
        "c = {1, 'text', {2, 3}}; d = cell(1, 1, 2); s.A = 7; s.t.b = 8; u = struct('A', {1, 2});"
        f"save {form} all T c A s N d u S b; A = T; save {form} cube A b;"
    )
    done = run("export", "all", "--format", "json")
    assert strict_json(done.stdout) == {"A": [[1, 2], [3, 4]], "b": [[5], [6]]}
    assert '"T" is left out' in done.stderr
    assert run_json("eval", "linear-solve", "--start", "all")["worst"]["inputs"]["b"] == [5, 6]
    run("solve", "all", "all")
    assert "non-finite" in refusal("export", "all", "--input", "N")
    assert "three dimensions" in refusal("eval", "linear-solve", "--start", "cube")
    assert "three dimensions" in refusal("solve", "cube", "cube")


@pytest.mark.parametrize("file", ["a.mat", "a.octave", "a.m", "a.py", "a.jl", "a.cpp"])
def test_names_that_a_language_would_confuse_stay_apart(file):
    names = ["a|b", "a_b", "a b", "a_b_2", "if", "if_", "x" * 70 + "1", "x" * 70 + "2"]
    pathlib.Path("all.json").write_text(json.dumps({name: k for k, name in enumerate(names)}))
    run("export", "all.json", "--out", file)
    if file.endswith(("mat", "octave")):
        read = run_json("export", file, "--format", "json")
        back = {name: np.sum(value) for name, value in read.items()}
    else:
        pairs = re.findall(r"(\w+) = ([\d.]+)", pathlib.Path(file).read_text())
        back = {name: float(value) for name, value in pairs}
    assert sorted(back.values()) == list(range(len(names)))
    assert (back["a_b"], back["a_b_2"], back["if_"]) == (1, 3, 5)


@pytest.mark.parametrize(
    "typed, entries",
    [
        ("0x1.8p-3", [0.1875, 0.1875]),
        ("[0x1p-1 -0X1P+2]", [0.5, -4]),
        ("0x1p-1,1.5D0", [0.5, 1.5]),
        ("[1/4; \u22122]", [0.25, -2]),
        ("1/4", [0.25, 0.25]),
        ("1+2i", [1 + 2j, 1 + 2j]),
        ("(1,2)", [1 + 2j, 1 + 2j]),
        ("[1+2j, 3 - 4im]", [1 + 2j, 3 - 4j]),
        ("2i 0x1p1+1i", [2j, 2 + 1j]),
        ("np.array([1.,\n 2.])", [1, 2]),
    ],
)
def test_a_start_may_be_typed_as_a_file_would_hold_it(typed, entries):
    program, declared = "while read x; do echo 0; done", "z=2,complex"
    worst = run_json("eval", "--exec", program, "--input", declared, "--start", typed)["worst"]
    assert list(as_array(worst["inputs"]["z"])) == entries
    os.mkdir("hunts")
    pathlib.Path("hunts/s.toml").write_text(
        f"[[hunt]]\nname = 'h'\nexec = '{program}'\ninput = ['{declared}']\nevals = 1\n"
        f"start = {json.dumps(typed)}\n"
    )
    run("suite", "hunts/s.toml")


@pytest.mark.parametrize(
    "typed, words", [("[1 x]", "--start"), ("inf", "non-finite"), ("2024/a.mtx", "No such file")]
)
def test_a_bad_start_is_refused_as_what_it_is(typed, words):
    assert words in refusal("eval", "ge-growth", "--start", typed)
