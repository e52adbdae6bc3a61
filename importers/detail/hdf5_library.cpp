#include "importers/detail/hdf5_library.hpp"

#include "importers/arrays/array.hpp"
#include "importers/detail/hdf5_crash_guard.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <lzf.h>
#include <algorithm>
#include <array>
#include <map>

#include "base/installation.hpp"
#include "base/text.hpp"

namespace spikeloom::hdf5 {
namespace {

constexpr H5Z_filter_t lzf_filter = 32000;

/// Gives the size of the unpacked chunk, or 0. h5py keeps that in the filter's third value, but
/// leaves it out or too small for some types.
std::size_t unpack_lzf(unsigned flags, std::size_t value_count, const unsigned* values,
                       std::size_t packed_size, std::size_t* room, void** chunk) {
  constexpr std::size_t best_ratio = 88;  // Three bytes repeat at most 264.
  const std::size_t most = std::min<std::size_t>(best_ratio * packed_size, 1U << 31);
  if ((flags & H5Z_FLAG_REVERSE) == 0 || packed_size == 0) {
    return 0;
  }
  const std::size_t stated = value_count > 2 && values[2] > 0 ? values[2] : most;
  for (const std::size_t size : {std::min(stated, most), most}) {
    void* unpacked = HDF5(H5allocate_memory)(size, true);
    const unsigned made =
        unpacked == nullptr ? 0 : lzf_decompress(*chunk, packed_size, unpacked, size);
    if (made > 0) {
      HDF5(H5free_memory)(*chunk);
      *chunk = unpacked;
      *room = size;
      return made;
    }
    HDF5(H5free_memory)(unpacked);
  }
  return 0;
}

/// The numbers are from The HDF Group's list of registered filters.
std::string name_filter(H5Z_filter_t filter, const char* stored_name) {
  static const std::map<H5Z_filter_t, const char*> known{
      {4, "szip"},           {307, "bzip2"}, {32001, "Blosc"},     {32004, "LZ4"},
      {32008, "bitshuffle"}, {32013, "ZFP"}, {32015, "Zstandard"}, {32026, "Blosc2"}};
  if (const auto found = known.find(filter); found != known.end()) {
    return fmt::format("{} (filter {})", found->second, filter);
  }
  return *stored_name == '\0' ? fmt::format("filter {}", filter)
                              : fmt::format("{} (filter {})", quote(stored_name), filter);
}

void refuse_missing_filter(hid_t dataset) {
  const Handle creation(HDF5(H5Dget_create_plist)(dataset));
  for (int index = 0; index < HDF5(H5Pget_nfilters)(creation); ++index) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter = checked(HDF5(H5Pget_filter2)(
        creation, index, nullptr, nullptr, nullptr, name.size() - 1, name.data(), nullptr));
    if (HDF5(H5Zfilter_avail)(filter) <= 0) {
      throw Unreadable{fmt::format("it is compressed with {}, which this computer's HDF5 lacks",
                                   name_filter(filter, name.data())),
                       "Write it with gzip or lzf compression, or name the folder of that filter's "
                       "plugin in HDF5_PLUGIN_PATH."};
    }
  }
}

void refuse_outside_data(hid_t dataset) {
  const Handle creation(HDF5(H5Dget_create_plist)(dataset));
  if (HDF5(H5Pget_external_count)(creation) != 0 || HDF5(H5Pget_layout)(creation) == H5D_VIRTUAL) {
    throw Unreadable{"it keeps its data in other files", "Write it as one file."};
  }
}

std::vector<std::string> hard_links(hid_t group) {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t* link, void* list) -> herr_t {
    if (link->type == H5L_TYPE_HARD) {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    }
    return 0;
  };
#if H5_VERSION_GE(1, 12, 0)
  checked(HDF5(H5Literate2)(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
#else
  checked(HDF5(H5Literate)(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
#endif
  return names;
}

/// The module brings the HDF5 that belongs to this installation, which in a wheel is its own copy.
/// A program that is built with add_subdirectory has no installation, and takes the build's HDF5.
void* load_hdf5() {
  const std::string path = installation_prefix() + "/lib/spikeloom/libspikeloom_hdf5.so";
  void* module = dlopen(path.c_str(), RTLD_LAZY);
  return module != nullptr ? module : dlopen(SPIKELOOM_HDF5_LIBRARY, RTLD_LAZY);
}

}  // namespace

void* find_symbol(const char* name) {
  static void* const library = load_hdf5();
  // A program that links HDF5 itself holds the live copies of its variables.
  void* symbol = dlsym(RTLD_DEFAULT, name);
  symbol = symbol != nullptr || library == nullptr ? symbol : dlsym(library, name);
  if (symbol == nullptr) {
    throw std::runtime_error(
        fmt::format("cannot load {} from {}; install HDF5", name, SPIKELOOM_HDF5_LIBRARY));
  }
  return symbol;
}

void start() {
  checked(HDF5(H5open)());
  HDF5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
  const H5Z_class2_t lzf{.version = H5Z_CLASS_T_VERS,
                         .id = lzf_filter,
                         .encoder_present = 0,
                         .decoder_present = 1,
                         .name = "lzf",
                         .filter = unpack_lzf};
  checked(HDF5(H5Zregister)(&lzf));
}

void Walk::visit_group(hid_t group, const std::string& prefix, int depth) {
  constexpr std::size_t most_objects = 100'000;
  constexpr int deepest_group = 64;
  H5G_info_t members{};
  checked(HDF5(H5Gget_info)(group, &members));
  objects_ += members.nlinks;
  if (depth > deepest_group || objects_ > most_objects) {
    throw Unreadable{"it has more than 100,000 entries, or more than 64 levels of groups"};
  }
  for (const std::string& name : hard_links(group)) {
    const Handle object(HDF5(H5Oopen)(group, name.c_str(), H5P_DEFAULT));
    if (const H5I_type_t kind = HDF5(H5Iget_type)(object); kind == H5I_GROUP) {
      visit_group(object, prefix + name + "/", depth + 1);
    } else if (kind == H5I_DATASET) {
      refuse_outside_data(object);
      visit_dataset(object, prefix + name);
    }
  }
}

std::vector<std::int64_t> shape_of(hid_t dataset) {
  const Handle space(HDF5(H5Dget_space)(dataset));
  std::vector<hsize_t> extents(checked(HDF5(H5Sget_simple_extent_ndims)(space)));
  checked(HDF5(H5Sget_simple_extent_dims)(space, extents.data(), nullptr));
  std::vector<std::int64_t> shape(extents.begin(), extents.end());
  std::ranges::for_each(shape, checked<std::int64_t>);
  return shape;
}

void read(hid_t dataset, hid_t type, hid_t memory_space, hid_t file_space, void* into) {
  // A sound file takes under a hundredth of this.
  const HangGuard guard(5 + size_of(shape_of(dataset)) / 1'000'000);
  if (HDF5(H5Dread)(dataset, type, memory_space, file_space, H5P_DEFAULT, into) < 0) {
    refuse_missing_filter(dataset);
    throw Unreadable{};
  }
}

}  // namespace spikeloom::hdf5
