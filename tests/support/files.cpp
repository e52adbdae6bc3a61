#include "tests/support/files.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/input_files.hpp"
#include "base/text.hpp"

namespace spikeloom::test {

namespace fs = std::filesystem;

Scratch::Scratch() : folder_(fs::temp_directory_path() / "spikeloom tést XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) {
    throw std::runtime_error("cannot make " + folder_);
  }
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& content) const {
  fs::create_directories(fs::path(path(name)).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

std::string read_file(const std::string& path) {
  return InputFiles().read_bytes({path});
}

std::string gzip(const std::string& content) {
  const Scratch scratch;
  gzFile file = gzopen(scratch.path("packed").c_str(), "wb");
  gzwrite(file, content.data(), content.size());
  gzclose(file);
  std::ifstream packed(scratch.path("packed"), std::ios::binary);
  return {std::istreambuf_iterator<char>(packed), {}};
}

std::vector<CsvRow> read_csv(const std::string& path) {
  const std::string text = InputFiles().read_text({path});
  const std::vector<std::string_view> lines = split(trim(text), '\n');
  const std::vector<std::string_view> header = split(lines.front(), ',');
  std::vector<CsvRow> rows(lines.size() - 1);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::vector<std::string_view> cells = split(lines[row + 1], ',');
    for (std::size_t column = 0; column < header.size(); ++column) {
      rows[row].emplace(header[column], cells.at(column));
    }
  }
  return rows;
}

std::string npy(const std::string& type, const std::string& shape, const std::string& data,
                bool fortran_order) {
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n",
                                         type, fortran_order ? "True" : "False", shape);
  return fmt::format("\x93NUMPY{:c}{:c}{:c}{:c}{}{}", 1, 0, header.size(), 0, header, data);
}

void ReferenceTest::SetUp() {
  if (!fs::is_directory(reference(""))) {
    GTEST_SKIP() << "no reference data in " << reference("") << "; set SPIKELOOM_REFERENCE_DIR";
  }
}

std::string ReferenceTest::reference(const std::string& name) {
  const char* folder = std::getenv("SPIKELOOM_REFERENCE_DIR");
  return fs::path(folder != nullptr ? folder : SPIKELOOM_SOURCE_DIR "/../shared/reference") / name;
}

}  // namespace spikeloom::test
