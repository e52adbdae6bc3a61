#include "report/csv.hpp"
#include "report/table.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(CsvOutput, TextStaysText) {
  Csv table({"name", "value"});
  table.add_row({"=1+1", -2});
  table.add_row({"a, \"b\"", 1.5e-12});
  table.add_row({"", Value()});
  EXPECT_EQ(table.text(), "name,value\n'=1+1,-2\n\"a, \"\"b\"\"\",1.5e-12\n,\n");
}

TEST(TextTable, AlignsByCharactersNotBytes) {
  EXPECT_EQ(align({{"a", "1 µJ"}, {"bcd", "10 nJ"}}, "<>"), "  a     1 µJ\n  bcd  10 nJ\n");
}

}  // namespace
}  // namespace spikeloom::test
