// The values of options, and the messages for mistyped names.
#include <gtest/gtest.h>

#include <worstcase/error.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>

namespace worstcase {
namespace {

TEST(Quantities, AreReadAsPeopleWriteThem) {
  EXPECT_EQ(parse_count("n", "1e6"), 1000000);
  EXPECT_EQ(parse_count("n", "9007199254740993"), 9007199254740993);
  EXPECT_EQ(parse_seed("s", "18446744073709551615"), UINT64_MAX);
  EXPECT_EQ(parse_seconds("t", "30"), 30);
  EXPECT_EQ(parse_seconds("t", "500ms"), 0.5);
  EXPECT_EQ(parse_seconds("t", "1h 30min"), 5400);
  EXPECT_EQ(parse_bytes("m", "1.5G"), 3LL << 29);
  EXPECT_EQ(parse_bytes("m", "512 MiB"), 512 << 20);
}

TEST(Quantities, AreRefusedRatherThanGuessed) {
  for (const char* text : {"", "x", "1.5", "1,000", "-1", "1e30", "nan", "12 "}) {
    EXPECT_THROW(parse_count("n", text), InputError) << text;
  }
  for (const char* text : {"", "0", "-3s", "s", "1h30", "3 weeks", "inf"}) {
    EXPECT_THROW(parse_seconds("t", text), InputError) << text;
  }
  for (const char* text : {"", "G", "2X", "2Gx", "-1M", "1e30T"}) {
    EXPECT_THROW(parse_bytes("m", text), InputError) << text;
  }
}

TEST(Spelling, SuggestsANearNameAndOtherwiseListsThemAll) {
  const std::vector<std::string> names{"ge-growth", "qr-rank"};
  EXPECT_EQ(unknown_name("target", "growth", names),
            "unknown target 'growth'; did you mean 'ge-growth'?");
  EXPECT_EQ(unknown_name("target", "svd", names),
            "unknown target 'svd'; choose from: ge-growth, qr-rank");
}

TEST(Spelling, QuotesWhatAShellWouldInterpret) {
  EXPECT_EQ(shell_word("./my.so"), "./my.so");
  EXPECT_EQ(shell_word("it's $HOME"), "'it'\\''s $HOME'");
  EXPECT_EQ(shell_word(""), "''");
}

}  // namespace
}  // namespace worstcase
