#include "tests/support/archives.hpp"

#include <hdf5.h>
#include <zip.h>

namespace spikeloom::test {

std::string npy_of(const std::string& shape, const std::vector<double>& values) {
  return npy("<f8", shape,
             {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
}

std::string write_npz(const Scratch& folder, const std::string& name,
                      const std::map<std::string, std::string>& arrays) {
  zip_t* archive = zip_open(folder.path(name).c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [array, bytes] : arrays) {
    zip_file_add(archive, (array + ".npy").c_str(),
                 zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
  }
  zip_close(archive);
  return folder.path(name);
}

Hdf5Writer::Hdf5Writer(const std::string& path)
    : file_(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT)) {}

Hdf5Writer::~Hdf5Writer() {
  H5Fclose(file_);
}

void Hdf5Writer::numbers(const std::string& path, const std::vector<double>& values,
                         std::vector<std::int64_t> shape) const {
  shape.resize(std::max<std::size_t>(shape.size(), 1), std::ssize(values));
  write(path, H5T_NATIVE_DOUBLE, shape, values.data());
}

void Hdf5Writer::texts(const std::string& path, const std::vector<std::string>& values,
                       std::vector<std::int64_t> shape) const {
  shape.resize(std::max<std::size_t>(shape.size(), 1), std::ssize(values));
  std::vector<const char*> pointers(values.size());
  std::ranges::transform(values, pointers.begin(),
                         [](const std::string& text) { return text.c_str(); });
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  write(path, type, shape, static_cast<const void*>(pointers.data()));
  H5Tclose(type);
}

void Hdf5Writer::write(const std::string& path, std::int64_t type,
                       const std::vector<std::int64_t>& shape, const void* data) const {
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  const hid_t space = H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  const hid_t dataset =
      H5Dcreate2(file_, path.c_str(), type, space, links, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
  H5Dclose(dataset);
  H5Pclose(links);
  H5Sclose(space);
}

}  // namespace spikeloom::test
