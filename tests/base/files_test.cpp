#include "tests/support/files.hpp"

#include <filesystem>

#include "base/input_files.hpp"
#include "base/output_files.hpp"
#include "base/text_encoding.hpp"

namespace spikeloom::test {
namespace {

using namespace std::string_literals;

TEST(TextEncoding, EveryUsualEncodingGivesTheSameText) {
  for (const std::string& bytes : {"5 µs\n"s,
                                   "\xEF\xBB\xBF"
                                   "5 µs\r\n"s,
                                   "5\u00A0µs\r"s, "5 \xB5s\n"s,
                                   "\xFF\xFE"
                                   "5\0 \0\xB5\0s\0\n\0"s,
                                   "\xFE\xFF\0"
                                   "5\0 \0\xB5\0s\0\n"s,
                                   "5\0 \0\xB5\0s\0\n\0"s}) {
    EXPECT_EQ(decode_text(bytes, "file"), "5 µs\n");
  }
  EXPECT_THAT(input_error([] { decode_text("ab\0cd"s, "file"); }), HasSubstr("not a text file"));
}

TEST(InputFiles, HashesWhatItReads) {
  const Scratch scratch;
  InputFiles files;
  EXPECT_EQ(files.read_bytes({scratch.write("abc", "abc")}), "abc");
  // The example of FIPS 180-2, appendix B.1.
  EXPECT_EQ(files.hashes().begin()->second,
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(InputFiles, UnpacksGzipAndNoticesDamage) {
  const Scratch scratch;
  EXPECT_EQ(read_file(scratch.write("two", gzip("one ") + gzip("two"))), "one two");
  const std::string cut = scratch.write("cut", gzip("some longer content").substr(0, 20));
  EXPECT_THAT(input_error([&] { read_file(cut); }), HasSubstr("cut short"));
  EXPECT_THAT(input_error([&] { read_file(scratch.path("")); }), HasSubstr("Is a directory"));
  EXPECT_THAT(input_error([&] { InputFiles().read_bytes({"absent", {"chip.yaml", 3}}); }),
              HasSubstr("chip.yaml:3: cannot read 'absent'"));
}

TEST(OutputFolder, ReplacesNothingUnasked) {
  const Scratch scratch;
  scratch.write("out/b", "mine");
  EXPECT_THAT(input_error([&] { OutputFolder(scratch.path("out"), {"a", "b"}, false); }),
              HasSubstr("--force"));
  EXPECT_THAT(input_error([&] { OutputFolder(scratch.path("out/b/below"), {"a"}, true); }),
              HasSubstr("not a writable folder"));
  OutputFolder(scratch.path("out"), {"a", "b"}, true).write({{"a", "1"}, {"b", "2"}});
  EXPECT_EQ(read_file(scratch.path("out/b")), "2");
}

TEST(OutputFolder, OfTwoRunsThatFoundItEmptyTheSecondIsRefused) {
  const Scratch scratch;
  const OutputFolder first(scratch.path("out"), {"a"}, false);
  const OutputFolder second(scratch.path("out"), {"a"}, false);
  first.write({{"a", "first"}});
  EXPECT_THAT(input_error([&] { second.write({{"a", "second"}}); }), HasSubstr("another run"));
  EXPECT_EQ(read_file(scratch.path("out/a")), "first");
}

TEST(OutputFolder, AFailedWriteLeavesTheOldFilesAndNoTemporaryOnes) {
  const Scratch scratch;
  scratch.write("out/a", "old");
  const OutputFolder folder(scratch.path("out"), {"a"}, true);
  EXPECT_THROW(folder.write({{"a", "new"}, {"no such folder/b", "new"}}), std::system_error);
  EXPECT_EQ(read_file(scratch.path("out/a")), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path("out")), {}), 1);
}

}  // namespace
}  // namespace spikeloom::test
