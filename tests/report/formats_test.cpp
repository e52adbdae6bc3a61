#include "report/csv.hpp"
#include "report/figures.hpp"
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

TEST(FormatFigure, TakesItsUnitFromItsKey) {
  EXPECT_EQ(format_figure("energy_delay_js", 2e-6 * 3e-3, false), "6 nJ·s");
  EXPECT_EQ(format_figure("energy_delay_js", 5e-12 * 4e-9, false), "20 zJ·s");
  EXPECT_EQ(format_figure("energy_delay_js", 5e-15 * 4e-9, false), "20 yJ·s");
  EXPECT_EQ(format_figure("assumed_energy_share", 0.125, false), "12.5%");
  EXPECT_EQ(format_figure("counts.spikes", 1234567, false), "1234567");
  EXPECT_EQ(format_figure("energy_j", Value(), false), "-");
}

TEST(FormatFigure, ARelativeUnitIsStoredAsAPicojoule) {
  EXPECT_EQ(format_figure("energy_j", 5e-12, true), "5 units");
  EXPECT_EQ(format_figure("mean_power_w", 5e-12, true), "5 units a second");
  EXPECT_EQ(format_figure("energy_delay_js", 5e-12, true), "5 units·s");
}

TEST(FormatFigure, ALayersNameIsNoUnit) {
  EXPECT_EQ(format_figure("latency_by_layer_s.conv_w", 2e-6, false), "2 µs");
  EXPECT_EQ(format_figure("latency_by_layer_s.layer_j", 2e-6, true), "2 µs");
}

TEST(TextTable, AlignsByCharactersNotBytes) {
  EXPECT_EQ(align({{"a", "1 µJ"}, {"bcd", "10 nJ"}}, "<>"), "  a     1 µJ\n  bcd  10 nJ\n");
}

}  // namespace
}  // namespace spikeloom::test
