#include <worstcase/formats/matrix_file.hpp>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <bit>
#include <cstring>
#include <random>

#include <worstcase/formats/literals.hpp>
#include <worstcase/formats/matrix_formats.hpp>

#include "formats/refusal.hpp"

namespace worstcase {
namespace {

using namespace std::string_literals;

/// The arrays in a text, in the form "A: 1 2; 3 4 | b: 5".
std::string read(std::string_view text) {
  std::string shown;
  for (const auto& [name, array] : parse_matrix_file(text, "file")) {
    shown += (shown.empty() ? "" : " | ") + (name.empty() ? "" : name + ": ");
    for (int i = 0; i < array.rows; ++i) {
      for (int j = 0; j < array.cols; ++j) {
        shown += fmt::format("{}{}", j > 0 ? " " : i > 0 ? "; " : "", array(i, j));
        if (array.complex) shown += fmt::format("{:+}i", array(i, j, 1));
      }
    }
  }
  return shown;
}

struct Case {
  std::string_view text;
  std::string_view expected;
};

void expect_readings(std::initializer_list<Case> cases) {
  for (const Case& one : cases) {
    std::string shown;
    const std::string error = refusal([&] { shown = read(one.text); });
    EXPECT_EQ(shown, one.expected) << one.text << "\n" << error;
  }
}

void expect_refusals(std::initializer_list<Case> cases) {
  for (const Case& one : cases) {
    EXPECT_PRED2(holds, refusal([&] { read(one.text); }), one.expected) << one.text;
  }
}

TEST(MatrixFile, ATableReadsTheSameHoweverItWasSaved) {
  for (const char* text : {"1.5,-2\n3,40\n",
                           "1.5 -2\r\n3 40",
                           "\xEF\xBB\xBF 1.5\t-2\r3\t40\r",
                           "1,5;-2\n3;40\n",
                           "1,5 -2\n3 40\n",
                           "\"1,5\",\"-2\"\n3,40\n",
                           "sep=;\n1.5;-2\n3;40\n",
                           "1.5, -2,\n3, 40,\n,,\n",
                           "\n# a remark\n1.5 -2  # first\n\n% another\n3 40\n",
                           "a,b\n1.5,-2\n3,40\n",
                           "My matrix of 2024\n\n1.5,-2\n3,40\n",
                           "My matrix,\n,\nx,y\n1.5,-2\n3,40\n",
                           "Table 1: the start\n1.5 -2\n3 40\n",
                           "x,y\nm,kg\n1.5,-2\n3,40\n",
                           "r1,1.5,-2\nr2,3,40\n",
                           "first row\t1.5\t-2\nsecond row\t3\t40\n",
                           ",0,1\n0,1.5,-2\n1,3,40\n",
                           "     0   1\n0  1.5  -2\n1  3.0  40\n",
                           "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",3,40\n",
                           "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 3 40\n",
                           "     [,1] [,2]\n[1,]  1.5   -2\n[2,]  3.0   40\n",
                           "id,x,y\n7,1.5,-2\n9,3,40\n",
                           "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 3 | 40 |\n",
                           ",1.5,-2\n,3,40\n",
                           "1.5\t\t-2\n3\t40\n",
                           "1.5 -2\n3\t40\n",
                           "0.15D+01 \u22122\n0x1.8p1\u00A0+4e1\n",
                           "4x4 matrix\n1.5,-2\n3,40",
                           "2 x 2 matrix\n1.5 -2\n3 40",
                           "2024-01-05\n1.5 -2\n3 40",
                           "1.5 -2; 3 40",
                           "1.5, -2;\n3, 40;\n",
                           "n = 2\n1.5 -2\n3 40\n",
                           "\"two\nlines\",b\n1.5,-2\n3,40\n"}) {
    expect_readings({{text, "1.5 -2; 3 40"}});
  }
}

TEST(MatrixFile, ATableInDoubtIsRefusedByLine) {
  expect_refusals({{"1 2 3\n4 5\n7 8 9\n", "line 2: ragged"},
                   {"1,2\n\n3,4,5\n6,7\n", "line 3: ragged"},
                   {"1\t2\t3\n4\t5\n7\t8\t9\n", "line 2: ragged"},
                   {"1,2\n3,\n", "line 2, column 2: the cell is empty"},
                   {"1,x,3\n4,5,6\n", "line 1, column 2: \"x\" is not a number"},
                   {"x,2\n3,4\n5,6\n", "line 1, column 1"},
                   {"1.5x\n2\n3\n", "line 1"},
                   {"#N/A,2\n3,4\n", "line 1"},
                   {"1,234\t5\n6\t7\n", "ambiguous"},
                   {"1,5;1.234\n6;7\n", "ambiguous"},
                   {"0,1,2\n0.5,1.5,2.5\n", "could be a header"},
                   {"r1,1,2\nr2,3,4\nTotal,4,6\n", "line 3: the row \"Total\" is ambiguous"},
                   {"1,2;3,4", "ambiguous"},
                   {"1 000;2 000", "not a number"},
                   {"a,b,c\n1,2\n3,4\n", "the header has 3"},
                   {"1,\"2\n3,4\n", "line 1"},
                   {"1 inf\n", "non-finite entry: inf in row 1, column 2"},
                   {"1e999\n", "non-finite"},
                   {"", "no numbers"},
                   {"just words\n", "no numbers"}});
}

TEST(MatrixFile, DigitsInGroupsAndLoneDecimalCommasAreReadWhereCertain) {
  expect_readings({{"\"1,234.5\",2\n", "1234.5 2"},
                   {"1.234,5;1\u00A0000\n", "1234.5 1000"},
                   {"Matrix A\n1 2\n3 4\n", "1 2; 3 4"},
                   {"Problem A\n1 2\n3 4\n", "1 2; 3 4"},
                   {"(1.0,2) (3,-4.5)\n", "1+2i 3-4.5i"},
                   {"1,234;2\n", "1.234 2"},
                   {"0,05\n1,5\n", "0.05; 1.5"},
                   {"1,2\n3,4\n", "1 2; 3 4"},
                   {"(1+2j) (3-4j)\n", "1+2i 3-4i"}});
}

TEST(MatrixFile, MatrixMarketMirrorsByItsSymmetry) {
  expect_readings(
      {{"%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", "1 3; 2 4"},
       {"%%MatrixMarket matrix array integer symmetric\n% c\n2 2\n1\n2\n3\n", "1 2; 2 3"},
       {"%%MatrixMarket matrix array real skew-symmetric\n2 2\n5\n", "0 -5; 5 0"},
       {"%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 3\n4 0\n",
        "1+0i 2-3i; 2+3i 4+0i"},
       {"%%MatrixMarket matrix coordinate complex symmetric\n2 2 1\n2 1 2 3\n",
        "0+0i 2+3i; 2+3i 0+0i"},
       {"%%MatrixMarket MATRIX Coordinate Pattern Symmetric\n2 2 1\n2 1\n", "0 1; 1 0"},
       {"%%MatrixMarket matrix coordinate real general\n1 2 2\n1 2 1.5\n1 2 2\n", "0 3.5"},
       {"%%MatrixMarket vector coordinate real general\n2 1\n2 7\n", "0; 7"},
       {"```mtx\nA title\n%%MatrixMarket\u00A0matrix coordinate real general\n1 1 1\n1 1 7\n```",
        "7"}});
}

TEST(MatrixFile, MatrixMarketFaultsAreNamedByLine) {
  const std::string banner = "%%MatrixMarket matrix coordinate real symmetric\n";
  expect_refusals({{banner + "2 2 1\n3 1 5\n", "line 3: the row index 3 is out of range"},
                   {banner + "2 2 1\n1 0 5\n", "line 3: the column index 0 is out of range"},
                   {banner + "2 2 2\n1 1 5\n", "line 3: the file is short"},
                   {banner + "2 2 1\n1 1 5\n2 2 5\n", "line 4: there are more entries"},
                   {banner + "2 2 2\n2 1 5\n1 2 5\n", "line 4: both"},
                   {banner + "2 3 0\n", "line 2"},
                   {banner + "4294967296 4294967296 0\n", "over the limit"},
                   {banner + "5000 5000 0\n", "over the limit"},
                   {"%%MatrixMarket matrix array real generic\n", "\"generic\""}});
}

TEST(MatrixFile, OctaveTextKeepsItsNamesAndSkipsStrings) {
  expect_readings(
      {{"# Created by Octave\n# name: s\n# type: string\n# elements: 1\n# length: 2\n12\n"
        "# name: A\n# type: matrix\n# rows: 1\n# columns: 2\n 1 2\n\n"
        "# name: z\n# type: complex scalar\n(1,-2)\n",
        "A: 1 2 | z: 1-2i"}});
  const std::string head = "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n";
  expect_refusals({{head + "1 2\n3\n", "line 6: ragged"},
                   {head + "1 2\n", "line 5: the file is short"},
                   {head + "1 2\n3 4\n5 6\n", "line 7"},
                   {"# name: A\n# type: matrix\n# ndims: 3\n 1 1 1\n1\n", "three dimensions"},
                   {"# name: A\n# type: matrix\n# rows: 99999\n# columns: 99999\n", "limit"}});
}

TEST(MatrixFile, PastedLiteralsAndPrintoutsAreRead) {
  for (const char* text :
       {"[[1.5, -2], [3, 40]]", "[[ 1.5 -2. ]\n [ 3.  40. ]]\n", "[1.5 -2; 3 40]",
        "array([[ 1.5, -2. ],\n       [ 3. , 40. ]], dtype=float32)", "[3/2, -2\n 3, 40];",
        ">>> A\nmatrix([[1.5,\n -2], [3, 40],])\n>>> ", "Out[3]: \narray([[1.5, -2], [3, 40]])",
        "[1.5 3; -2 40]'", "np.array([[1.5, 3], [-2, 40]]).T", "{{1.5, -2}, {3, 40}}",
        "julia> A\n2\u00D72 Matrix{Float64}:\n 1.5  -2.0\n 3.0  40.0\n", "Float64[3//2 -2; 3 40]",
        ">> A * 1\n\nans =\n\n    1.5000   -2.0000\n    3.0000   40.0000\n\n>> ",
        "   1.0e+03 *\n\n    0.0015   -0.0020\n    0.0030    0.0400\n",
        " Column 1:\n\n 1.5\n 3\n\n Column 2:\n\n -2\n 40\n", ">> [1.5 -2\n3 40]",
        "Common scale factor is 1.0e+01\n0.15 -0.2\n0.3 4\n",
        "A title\n[1.5 ... % goes on\n -2; 3 40]"}) {
    expect_readings({{text, "1.5 -2; 3 40"}});
  }
  expect_readings(
      {{"A = [1 2; 3 4]; b = [5; 6];\nt = 7\n", "A: 1 2; 3 4 | b: 5; 6 | t: 7"},
       {"A =\n\n 1 2\n\nb =\n\n 3\n", "A: 1 2 | b: 3"},
       {"[[1. +2.j 3.5-1.j]]", "1+2i 3.5-1i"},
       {"z = [1 -2j; 3 + 1i 4]", "z: 1+0i 0-2i; 3+1i 4+0i"},
       {"   1.0000 + 2.0000i   3.0000 -      0i\n", "1+2i 3-0i"},
       {"2\u00D72 Diagonal{Int64, Vector{Int64}}:\n 1  \u22C5\n \u22C5  2\n", "1 0; 0 2"},
       {"[1.00000001 2.00000001 3.00000001 4.00000001 5.00000001 6.\n 7.]",
        "1.00000001; 2.00000001; 3.00000001; 4.00000001; 5.00000001; 6; 7"}});
}

TEST(MatrixFile, APasteThatIsIncompleteOrAmbiguousIsRefused) {
  expect_refusals({{"[[1 2 ... 8 9]]", "leaves entries out"},
                   {"[[1 2]\n ...\n [8 9]]", "line 2: the printout leaves entries out"},
                   {"3\u00D71 Matrix{Int64}:\n 1\n \u22EE\n", "leaves entries out"},
                   {"3\u00D71 Matrix{Int64}:\n 1\n 2\n", "announces 3 x 1"},
                   {"[[1, 2],\n [3]]", "line 2: ragged"},
                   {"[1 2\n 3]", "line 2: ragged"},
                   {"[[1, 2], [3, 4]", "short"},
                   {"[[1, 2] [3, 4]]", "ambiguous"},
                   {"[1,5 2,5]", "ambiguous"},
                   {"[1 - 2]", "a sum"},
                   {"[1,,2]", "unexpected"},
                   {"[1 2] * 3", "unexpected"},
                   {"[1 2;\n 3 4] * 3", "line 2"},
                   {"A = hilb(3)", "not a matrix written out"},
                   {"[[[1]]]", "three dimensions"},
                   {"[1 2]\n[3 4]", "line 2: a second array"},
                   {"A = [1]\nA = [2]", "two arrays named"},
                   {std::string(100000, '['), "three dimensions"}});
}

TEST(MatrixFile, JsonFollowsTheConventionsOfAReport) {
  expect_readings(
      {{R"({"note": "a start", "A": [[1, -0], [3, "4"]], "t": 5})", "A: 1 -0; 3 4 | t: 5"},
       {R"([{"re": 1, "im": 2}, 3])", "1+2i; 3+0i"}});
  expect_refusals({{R"({"A": [[1, 2], [3]]})", "row 2 has 1"},
                   {R"({"A": [1, null]})", "null"},
                   {R"([1, "nan"])", "non-finite"},
                   {R"({"A": []})", "empty"}});
}

TEST(MatrixFile, AnNpyHeaderIsCheckedBeforeAnythingIsAllocated) {
  const auto npy = [](const std::string& type, const std::string& shape) {
    const std::string header =
        "{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + "}";
    return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header;
  };
  expect_readings({{npy("'>i2'", "(1L, 2L)") + "\xFF\xFE\1\0"s, "-2 256"}});
  expect_refusals({{npy("'<f8'", "(4294967296, 4294967296)"), "over the limit"},
                   {npy("'<f8'", "(2,)") + "12345678", "short"},
                   {npy("'|O'", "(2,)"), "\"|O\""},
                   {npy("[('x', '<f8')]", "(2,)"), "records"}});
}

Array random_array(std::mt19937_64& random) {
  const auto rank = static_cast<Rank>(random() % 3);
  const int rows = rank == Rank::scalar ? 1 : 1 + static_cast<int>(random() % 4);
  const int cols = rank == Rank::matrix ? 1 + static_cast<int>(random() % 4) : 1;
  Array array = Array::zeros(rows, cols, random() % 2 == 0);
  array.rank = rank;
  const std::array special{0.0, -0.0, 1.0, 2.0, 5e-324, 1.7976931348623157e308, 1e22, 1.234};
  for (double& value : array.data) {
    value = std::bit_cast<double>(random());
    if (!std::isfinite(value) || random() % 2 == 0) value = special[random() % special.size()];
  }
  return array;
}

TEST(MatrixFile, WhatIsWrittenReadsBackToTheSameBits) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Array array = random_array(random);
    for (const MatrixFormat& format : matrix_formats()) {
      if (format.name == "cpp") continue;
      const std::string bytes = format.write({{"A", array}});
      SCOPED_TRACE(bytes);
      const Array back = parse_matrix_file(bytes, format.name).at(0).value;
      ASSERT_EQ(back.data.size(), array.data.size());
      ASSERT_EQ(std::memcmp(back.data.data(), array.data.data(), 8 * array.data.size()), 0);
      ASSERT_TRUE(back.rows == array.rows || (format.name == "matlab" && array.rows == 1) ||
                  (format.name == "julia" && array.rows == 1));
    }
  }
}

TEST(MatrixFile, ABinaryFileCutShortAnywhereIsRefused) {
  const Arrays arrays{{"A", {Rank::matrix, 2, 2, false, {1, 2, 3, 4}}}};
  for (const MatrixFormat& format : matrix_formats()) {
    const std::string bytes = format.write(arrays);
    for (std::size_t size = 0; format.binary && size < bytes.size(); ++size) {
      EXPECT_NE(refusal([&] { read(bytes.substr(0, size)); }), "") << format.name << size;
    }
  }
}

TEST(Literals, ANameBecomesALegalIdentifier) {
  EXPECT_EQ(identifier("lambda", Language::numpy), "lambda_");
  EXPECT_EQ(identifier("lambda", Language::cpp), "lambda");
  EXPECT_EQ(identifier("2-norm; exit", Language::matlab), "x2_norm__exit");
}

}  // namespace
}  // namespace worstcase
