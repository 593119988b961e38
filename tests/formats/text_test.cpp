#include <worstcase/formats/text.hpp>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <bit>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/json.hpp>
#include <worstcase/formats/numbers.hpp>
#include <worstcase/formats/table.hpp>

#include "formats/refusal.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;
using Names = std::vector<std::string>;

TEST(Text, EveryEncodingDecodesToTheSameUtf8) {
  for (const std::string_view bytes : {"a\xE2\x82\xAC\nb"sv,
                                       "\xEF\xBB\xBF"
                                       "a\xE2\x82\xAC\r\nb"sv,
                                       "a\x80\rb\x1A"sv,
                                       "\xFF\xFE"
                                       "a\0\xAC\x20\r\0\n\0b\0"sv,
                                       "\xFE\xFF\0a\x20\xAC\0\n\0b"sv, "a\0\xAC\x20\n\0b\0"sv,
                                       "\xFF\xFE\0\0a\0\0\0\xAC\x20\0\0\n\0\0\0b\0\0\0"sv}) {
    EXPECT_EQ(decode_text(bytes, "file"), "a\u20AC\nb");
  }
}

TEST(Text, WhatIsNotTextIsNamed) {
  EXPECT_PRED2(holds, refusal([] { decode_text("abcdef\nghijk\0"sv, "f"); }), "f, line 2");
  EXPECT_PRED2(holds, refusal([] {
                 decode_text(
                     "\xFF\xFE"
                     "a",
                     "f");
               }),
               "cut short");
  EXPECT_PRED2(holds, refusal([] { decode_text("\x1F\x8B\x08", "f"); }), "gunzip");
  EXPECT_EQ(excerpt("a\x1B[0m\xFF"), R"("a\x1b[0m\xff")");
}

TEST(Numbers, EverySpellingOfANumberIsRead) {
  for (const char* text : {"-0.125", "-.125", "-1.25E-1", "-1.25d-01", "-12.5Q-2", "-1.25-001",
                           "\u22120.125", "-125e\u22123", "-0x1p-3", "-0X.2P0", " -0.125 "}) {
    EXPECT_EQ(parse_number(text), -0.125) << text;
  }
  EXPECT_EQ(parse_number("0x1d"), 29);
  EXPECT_EQ(parse_number("+Infinity"), INFINITY);
  EXPECT_EQ(parse_number("1e999"), INFINITY);
  EXPECT_EQ(parse_number("1e-999"), 0);
  for (const char* text : {"", " ", "-", "1-2", "1e", "1 2", "1,5", "--1", "0x", "e5", "1.2.3"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST(Numbers, AnyDoubleReadsBackFromItsDecimalAndFromPrintf) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const std::uint64_t bits = random() >> (trial % 4 == 0 ? 12 + trial % 50 : 0);
    const double value = std::bit_cast<double>(bits);
    if (std::isnan(value)) continue;
    std::array<char, 40> printed;
    std::snprintf(printed.data(), printed.size(), trial % 2 == 0 ? "%+.17g" : "%a", value);
    ASSERT_EQ(std::bit_cast<std::uint64_t>(*parse_number(printed.data())), bits);
    ASSERT_EQ(std::bit_cast<std::uint64_t>(std::strtod(exact_decimal(value).c_str(), nullptr)),
              bits);
  }
}

TEST(Table, NamesAreKeptApartFromTheBody) {
  const Table table("Errors;;\nproblem;\"LU; \"\"fast\"\"\";QR\n1;null;\n\n2;0,5;NA\n", "f");
  EXPECT_EQ(table.header(), (Names{"LU; \"fast\"", "QR"}));
  EXPECT_EQ(table.row_names(), (Names{"1", "2"}));
  EXPECT_EQ(table.text(0, 0), "null");
  EXPECT_EQ(table.text(0, 1), "");
  EXPECT_EQ(table.number(1, 0), 0.5);
  EXPECT_FALSE(table.number(1, 1));
  EXPECT_EQ(refusal([&] { table.refuse(1, 1, "why"); }), "f, line 5, column 3: why");
}

TEST(Table, AFirstRowOfFailuresIsNotTakenForAHeader) {
  const Table table("name,a,b\np,crash,timeout\nq,1,2\n", "f");
  EXPECT_EQ(table.row_names(), (Names{"p", "q"}));
  EXPECT_EQ(Table("# a,b\n1,2\n", "f").header(), (Names{"a", "b"}));
}

TEST(Table, ACommaInTheOneExpectedColumnMarksDecimals) {
  EXPECT_EQ(Table("f\n1,5\n2\n", "f", {.one_column = true}).matrix().data, (std::vector{1.5, 2.0}));
}

TEST(Json, AFaultIsNamedWithItsLine) {
  const auto fault = [](const std::string& text) {
    return refusal([&] { parse_json(text, "f"); });
  };
  EXPECT_PRED2(holds, fault("{\n\"a\": 1,\n\"a\": 2}"), "line 3: the key \"a\" is repeated");
  EXPECT_PRED2(holds, fault("[1,\n NaN]"), "line 2: not JSON at \"NaN]\"");
  EXPECT_PRED2(holds, fault("{\"a\": [1,"), "cut short");
  EXPECT_PRED2(holds, fault("[1e999]"), "overflow");
  EXPECT_PRED2(holds, fault(std::string(1000000, '[')), "deeper than the limit");
}

TEST(Json, OddNumbersAndBytesAreWrittenAsStrictJson) {
  Json value = arrays_to_json({{"A", {Rank::matrix, 1, 2, true, {-0.0, 1, INFINITY, NAN}}}});
  value["why"] = "\xFF";
  EXPECT_EQ(write_json(value),
            "{\n  \"A\": [\n    [{\"re\": -0.0, \"im\": 1.0}, {\"re\": \"inf\", \"im\": \"nan\"}]\n"
            "  ],\n  \"why\": \"\uFFFD\"\n}\n");
}

class Files : public testing::Test {
 protected:
  Files() { fs::create_directories(folder); }
  ~Files() override { fs::remove_all(folder); }

  const fs::path folder = fs::temp_directory_path() / fmt::format("worstcase-files-{}", ::getpid());
};

TEST_F(Files, WritingMakesFoldersFollowsLinksAndLeavesNoDraft) {
  write_file(folder / "new/file", "old");
  fs::create_symlink("file", folder / "new/link");
  write_file(folder / "new/link", "a\0b"sv);
  require_writable(folder / "new/other");
  EXPECT_EQ(read_file(folder / "new/file"), "a\0b"sv);
  EXPECT_TRUE(fs::is_symlink(folder / "new/link"));
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / "new"), {}), 2);
}

TEST_F(Files, AReplacedFileKeepsItsPermissions) {
  write_file(folder / "file", "old");
  const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder / "file", private_file);
  write_file(folder / "file", "new");
  EXPECT_EQ(fs::status(folder / "file").permissions(), private_file);
}

TEST_F(Files, AFailureNamesItsCause) {
  write_file(folder / "file", "12345");
  EXPECT_PRED2(holds, refusal([&] { read_file(folder / "absent"); }), "No such file");
  EXPECT_PRED2(holds, refusal([&] { read_file(folder); }), "Is a directory");
  EXPECT_PRED2(holds, refusal([&] { read_file(folder / "file", 4); }), "limit of 4");
  EXPECT_PRED2(holds, refusal([] { read_file("/dev/zero", 100000); }), "limit");
  EXPECT_PRED2(holds, refusal<JobError>([&] { write_file(folder, ""); }), "Is a directory");
  EXPECT_PRED2(holds, refusal<JobError>([&] { require_writable(folder / "file/x"); }), "Not a dir");
  EXPECT_PRED2(holds, refusal<JobError>([] { write_file("/dev/full", "x"); }), "No space");
}

TEST(Digest, MatchesThePublishedFnv1aVector) {
  EXPECT_EQ(digest("foobar"), "85944171f73967e8");
}

}  // namespace
}  // namespace worstcase
