#include "importers/arrays/array.hpp"

#include <cmath>
#include <limits>

#include "importers/arrays/npz.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

using namespace std::string_literals;

std::vector<double> values_in(const std::string& bytes) {
  return read_array(bytes, "file").to_vector<double>();
}

std::string error(const std::string& bytes) {
  return input_error([&] { read_array(bytes, "file"); });
}

TEST(Idx, ReadsItsTypes) {
  const std::string images = BigEndian().put(0x0803, 4).i32s({2, 1, 2}).put(0x0102FF00, 4).bytes;
  EXPECT_THAT(read_array(images, "file").shape(), ElementsAre(2, 1, 2));
  EXPECT_THAT(values_in(images), ElementsAre(1, 2, 255, 0));
  EXPECT_THAT(values_in(BigEndian().put(0x0B01, 4).i32s({1}).put(0xFFFE, 2).bytes),
              ElementsAre(-2));
  EXPECT_THAT(values_in(BigEndian().put(0x0D01, 4).i32s({1}).f32s({0.5}).bytes), ElementsAre(0.5));
}

TEST(Idx, TrustsNoCountInTheHeader) {
  EXPECT_THAT(error(BigEndian().put(0x0803, 4).i32s({1 << 23, -1, -1}).bytes),
              HasSubstr("but the file holds 0"));
  EXPECT_THAT(error(BigEndian().put(0x0803, 4).i32s({1}).bytes), HasSubstr("ends too early"));
}

TEST(Npy, ReadsEachTypeInEitherByteOrder) {
  EXPECT_THAT(values_in(npy("|b1", "(2,)", "\1\0"s)), ElementsAre(1, 0));
  EXPECT_THAT(values_in(npy("|i1", "(1,)", "\x80")), ElementsAre(-128));
  EXPECT_THAT(values_in(npy("<u2", "(1,)", "\1\2")), ElementsAre(513));
  EXPECT_THAT(values_in(npy(">u2", "(1,)", "\1\2")), ElementsAre(258));
  EXPECT_THAT(values_in(npy("<i8", "()", std::string(8, '\xFF'))), ElementsAre(-1));
  EXPECT_THAT(values_in(npy("<f2", "(2,)", "\0\xC1\1\0"s)), ElementsAre(-2.5, 0x1p-24));
  EXPECT_THAT(values_in(npy("<f4", "(1,)", "\0\0\xC0\x3F"s)), ElementsAre(1.5));
  EXPECT_THAT(values_in(npy(">f8", "(1,)", "\x3F\xF8\0\0\0\0\0\0"s)), ElementsAre(1.5));
}

TEST(Elements, HalvesKeepTheirInfinitiesAndNaNs) {
  // In IEEE 754's binary16, five exponent bits of 1 are infinite without a fraction, and NaN with.
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const ElementType half{ElementType::Kind::real, 2, std::endian::big};
  EXPECT_EQ(decode_element("\x7C\0"s, half), infinity);
  EXPECT_EQ(decode_element("\xFC\0"s, half), -infinity);
  EXPECT_TRUE(std::isnan(decode_element("\x7E\0"s, half)));
  EXPECT_EQ(decode_element("\xFB\xFF", half), -(2 - 0x1p-10) * 0x1p15);
}

TEST(Npy, ReordersFortranArrays) {
  const Array array =
      read_array(npy("|u1", "(2, 3, 2)", "\1\7\3\11\5\13\2\10\4\12\6\14", true), "file");
  EXPECT_THAT(array.shape(), ElementsAre(2, 3, 2));
  EXPECT_THAT(array.to_vector<int>(), ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12));
}

TEST(Npy, RefusesWhatIsNotFiniteNumbers) {
  EXPECT_THAT(error(npy("|O", "(1,)", "")), HasSubstr("astype"));
  EXPECT_THAT(error(npy("<c16", "(1,)", "")), HasSubstr("astype"));
  EXPECT_THAT(error(npy("<f4", "(1,)", "\0\0\xC0\x7F"s)), HasSubstr("NaN"));
  EXPECT_THAT(error(npy("|u1", "(-1,)", "")), HasSubstr("shape"));
  EXPECT_THAT(input_error([] { read_npz("PK\3\4", "file"); }), HasSubstr("not a whole .npz"));
}

TEST(Csv, EveryUsualSpellingGivesTheSameNumbers) {
  for (const char* text :
       {"1,2.5,3\n4,5,6", "a,b,c\r\n1, 2.5 ,3\r\n\r\n4,5,6,\r\n,,\r\n", "1;2,5;3\n4;5;6\n",
        "Images; by me, 2026\n\nA\tB\tC\n1\t2,5\t3\n4\t5\t6\n", "sep=,\n\"1\",\"2.5\",3\n4,5,6e0\n",
        "# saved by NumPy\n1.0 2.5  3.0\n4.0 5.0 6.0\n", ",0,1,2\n0,1,2.5,3\n1,4,5,6\n",
        "1 2,5 3\n4,0 5,0 6,0\n", "pixel10,pixel2,pixel1\n3,2.5,True\n6,5,4\n",
        "a,note,b,c,more\n1,\"x,\ny\",2.5,3\n4,p; q,5,6,z\n"}) {
    EXPECT_THAT(read_array(text, "file").shape(), ElementsAre(2, 3)) << text;
    EXPECT_THAT(values_in(text), ElementsAre(1, 2.5, 3, 4, 5, 6)) << text;
  }
}

TEST(Csv, OnlyAKnownShapeMakesTwoColumnsOneWithDecimalCommas) {
  const char* text = "Kernel\n1,5\n3,5\n";
  EXPECT_THAT(values_in(text), ElementsAre(1, 5, 3, 5));
  EXPECT_THAT(read_array_for(needs_size({2}), text, "file").to_vector<double>(),
              ElementsAre(1.5, 3.5));
}

TEST(Csv, MistakesNameTheirLine) {
  EXPECT_THAT(error("1,2,3\n\n4,5\n"), HasSubstr("file:3: this row has 2 values"));
  EXPECT_THAT(error("1,x,3\n4,5,6\n"), HasSubstr("file:1: 'x' in column 2"));
  EXPECT_THAT(error("1,2,3\n4,,6\n"), HasSubstr("file:2: '' in column 2"));
  EXPECT_THAT(error("1,2\n#DIV/0!,4\n"), HasSubstr("file:2: '#DIV/0!' in column 1"));
  EXPECT_THAT(error("nan,nan,1,1\n1,1,1,1\n"), HasSubstr("file:1: 'nan' in column 1"));
  EXPECT_THAT(error("label\nn/a\n2\n"), HasSubstr("file:2: 'n/a' in column 1"));
  EXPECT_THAT(error("a,b,c\n1,2,\"x\ny\"\n3,?,z\n4,5,z\n"), HasSubstr("file:4: '?' in column 2"));
  EXPECT_THAT(error("a,b\n\"1,000\",2\n3,4\n5,6\n"), HasSubstr("'1,000'"));
  EXPECT_THAT(error("a,b\n"), HasSubstr("no rows of numbers"));
}

}  // namespace
}  // namespace spikeloom::test
