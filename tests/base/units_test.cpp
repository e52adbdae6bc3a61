#include "base/units.hpp"

#include "base/text.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(Units, ReadsWhatPeopleWrite) {
  EXPECT_EQ(parse_quantity("200 MHz", Dimension::frequency), 2e8);
  EXPECT_EQ(parse_quantity("1.5ghz", Dimension::frequency), 1.5e9);
  EXPECT_EQ(parse_quantity("2e8 Hz", Dimension::frequency), 2e8);
  EXPECT_DOUBLE_EQ(parse_quantity("2.8pJ", Dimension::energy).value_or(0), 2.8e-12);
  EXPECT_EQ(parse_quantity("256 KiB", Dimension::memory), 262144);
  EXPECT_EQ(parse_quantity("2 Mbit", Dimension::memory), 250000);
  EXPECT_EQ(parse_quantity("25%", Dimension::none), 0.25);
  EXPECT_EQ(parse_quantity("0", Dimension::power), 0);
  for (const char* micro : {"5 us", "5 \u00B5s", "5\u03BCs"}) {
    EXPECT_EQ(parse_quantity(micro, Dimension::time), 5e-6) << micro;
  }
  for (const char* area : {"2 mm2", "2 mm^2", "2 mm²"}) {
    EXPECT_EQ(parse_quantity(area, Dimension::area), 2e-6) << area;
  }
}

TEST(Units, RefusesMissingWrongAndAmbiguousUnits) {
  for (const char* text : {"200", "200 pJ", "MHz", "2,5 MHz", "1e999 Hz", "nan Hz", ""}) {
    EXPECT_FALSE(parse_quantity(text, Dimension::frequency)) << text;
  }
  EXPECT_FALSE(parse_quantity("1 MW", Dimension::power));
  EXPECT_FALSE(parse_quantity("1 Mb", Dimension::memory));
}

TEST(Units, PrintsWithTheBestPrefix) {
  EXPECT_EQ(format_quantity(2.8e-12, Dimension::energy), "2.8 pJ");
  EXPECT_EQ(format_quantity(0.99999e-3, Dimension::time), "1 ms");
  EXPECT_EQ(format_quantity(0.47e-6, Dimension::area), "0.47 mm²");
  EXPECT_EQ(format_quantity(1536, Dimension::memory), "1.5 KiB");
}

TEST(Units, PrintsHugeNumbersWithAnExponent) {
  EXPECT_EQ(format_quantity(1e9, Dimension::none), "1000000000");
  EXPECT_EQ(format_quantity(1e30, Dimension::none), "1e+30");
  EXPECT_EQ(format_quantity(-2.5e12, Dimension::none), "-2.5e+12");
  EXPECT_EQ(format_quantity(1e6, Dimension::area), "1e+12 mm²");
}

TEST(Text, ParsesWholeNumbersOnly) {
  EXPECT_EQ(parse_integer("+12"), 12);
  EXPECT_EQ(parse_integer("1e6"), 1000000);
  EXPECT_FALSE(parse_integer("1.5"));
  EXPECT_FALSE(parse_integer("12 cores"));
  EXPECT_FALSE(parse_integer("1e30"));
  EXPECT_EQ(with_commas(1234567), "1,234,567");
}

TEST(Text, SuggestsOnlyNamesThatAreClose) {
  const std::vector<std::string> names{"npes", "data_memory"};
  EXPECT_THAT(suggest("npe", names), HasSubstr("Did you mean 'npes'?"));
  EXPECT_THAT(suggest("memory", names), HasSubstr("Did you mean 'data_memory'?"));
  EXPECT_EQ(suggest("voltage", names), "Choose from: npes, data_memory.");
}

}  // namespace
}  // namespace spikeloom::test
