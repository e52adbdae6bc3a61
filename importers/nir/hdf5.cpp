#include "importers/nir/hdf5.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <hdf5.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr std::size_t most_values = std::size_t{1} << 28;
constexpr std::size_t most_objects = 100'000;
constexpr int deepest_group = 64;

void* find_symbol(const char* name) {
  static void* const library = dlopen(SPIKELOOM_HDF5_LIBRARY, RTLD_LAZY);
  // A program that links HDF5 itself holds the live copies of its variables.
  void* symbol = dlsym(RTLD_DEFAULT, name);
  symbol = symbol != nullptr || library == nullptr ? symbol : dlsym(library, name);
  if (symbol == nullptr) {
    throw std::runtime_error(
        fmt::format("cannot load {} from {}; install HDF5", name, SPIKELOOM_HDF5_LIBRARY));
  }
  return symbol;
}

/// A function or variable of the library, with the type that its header declares.
#define HDF5(name) (*reinterpret_cast<decltype(&(name))>(find_symbol(#name)))

/// What the library or a limit refused.
struct Unreadable {
  std::string_view cause = "it is damaged or cut short";
};

template <typename Status>
Status checked(Status status) {
  if (status < 0) {
    throw Unreadable{};
  }
  return status;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)), release_(HDF5(H5Idec_ref)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { release_(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
  int (*release_)(hid_t);
};

std::vector<std::string> read_texts(hid_t dataset, hid_t type, std::size_t count) {
  std::vector<std::string> texts;
  if (checked(HDF5(H5Tis_variable_str)(type)) > 0) {
    std::vector<char*> pointers(count);
    checked(HDF5(H5Dread)(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                          static_cast<void*>(pointers.data())));
    for (char* pointer : pointers) {
      texts.emplace_back(pointer == nullptr ? "" : pointer);
      HDF5(H5free_memory)(pointer);
    }
    return texts;
  }
  const std::size_t width = HDF5(H5Tget_size)(type);
  std::string all(count * width, '\0');
  checked(HDF5(H5Dread)(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, all.data()));
  for (std::size_t first = 0; first < all.size(); first += width) {
    texts.emplace_back(&all[first], strnlen(&all[first], width));
  }
  return texts;
}

class Walk {
 public:
  explicit Walk(std::map<std::string, Hdf5File::Dataset>& found) : found_(found) {}

  void visit_group(hid_t group, const std::string& prefix, int depth) {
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
        found_[prefix + name] = read_dataset(object);
      }
    }
  }

 private:
  static std::vector<std::string> hard_links(hid_t group) {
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

  Hdf5File::Dataset read_dataset(hid_t dataset) {
    const Handle creation(HDF5(H5Dget_create_plist)(dataset));
    if (HDF5(H5Pget_external_count)(creation) != 0 ||
        HDF5(H5Pget_layout)(creation) == H5D_VIRTUAL) {
      throw Unreadable{"it keeps its data in other files"};
    }
    const Handle space(HDF5(H5Dget_space)(dataset));
    const Handle type(HDF5(H5Dget_type)(dataset));
    std::vector<hsize_t> extents(checked(HDF5(H5Sget_simple_extent_ndims)(space)));
    checked(HDF5(H5Sget_simple_extent_dims)(space, extents.data(), nullptr));
    const auto count = static_cast<std::size_t>(checked(HDF5(H5Sget_simple_extent_npoints)(space)));
    const std::size_t words = 1 + (HDF5(H5Tget_size)(type) - 1) / sizeof(double);
    if (count > (most_values - values_) / words) {
      throw Unreadable{"it holds more than 2 GiB"};
    }
    values_ += count * words;
    Hdf5File::Dataset read{.shape = {extents.begin(), extents.end()}};
    const H5T_class_t kind = HDF5(H5Tget_class)(type);
    if (kind == H5T_STRING) {
      read.texts = read_texts(dataset, type, count);
    } else if (count > 0 && (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM)) {
      read.numbers.resize(count);
      checked(HDF5(H5Dread)(dataset, HDF5(H5T_NATIVE_DOUBLE_g), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                            read.numbers.data()));
    }
    return read;
  }

  std::map<std::string, Hdf5File::Dataset>& found_;
  std::size_t objects_ = 0;
  std::size_t values_ = 0;
};

}  // namespace

Hdf5File::Hdf5File(std::string_view bytes, std::string file) : file_(std::move(file)) {
  constexpr unsigned read_only = 0;  // The header's own name for it would call the library.
  try {
    checked(HDF5(H5open)());
    HDF5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
    const Handle access(HDF5(H5Pcreate)(HDF5(H5P_CLS_FILE_ACCESS_ID_g)));
    std::string image(bytes);
    checked(HDF5(H5Pset_fapl_core)(access, image.size(), false));
    checked(HDF5(H5Pset_file_image)(access, image.data(), image.size()));
    const Handle root(HDF5(H5Fopen)("/an image in memory", read_only, access));
    Walk(datasets_).visit_group(root, "", 0);
  } catch (const Unreadable& unreadable) {
    throw InputError({file_}, fmt::format("this HDF5 file cannot be read: {}", unreadable.cause),
                     "Export or copy it again.");
  }
}

void Hdf5File::reject(const std::string& path, std::string_view cause) const {
  throw InputError({file_}, fmt::format("{} {}", quote(path), cause),
                   "Check that it is the right kind of file, and export it again.");
}

bool Hdf5File::has(const std::string& path) const {
  return datasets_.contains(path) || !children(path).empty();
}

std::vector<std::string> Hdf5File::children(const std::string& group) const {
  const std::string prefix = group + "/";
  std::set<std::string> names;
  for (auto entry = datasets_.lower_bound(prefix);
       entry != datasets_.end() && entry->first.starts_with(prefix); ++entry) {
    names.emplace(split(std::string_view(entry->first).substr(prefix.size()), '/').front());
  }
  return {names.begin(), names.end()};
}

const Hdf5File::Dataset& Hdf5File::at(const std::string& path) const {
  const auto found = datasets_.find(path);
  if (found == datasets_.end()) {
    reject(path, "is missing");
  }
  if (!std::ranges::all_of(found->second.numbers,
                           [](double number) { return std::isfinite(number); })) {
    reject(path, "holds a number that is infinite or NaN");
  }
  return found->second;
}

const std::string& Hdf5File::text(const std::string& path) const {
  if (at(path).texts.size() != 1) {
    reject(path, "should be one piece of text");
  }
  return at(path).texts.front();
}

double Hdf5File::number(const std::string& path) const {
  if (at(path).numbers.size() != 1) {
    reject(path, "should be one number");
  }
  return at(path).numbers.front();
}

std::vector<std::int64_t> Hdf5File::counts(const std::string& path) const {
  std::vector<std::int64_t> whole;
  for (const double number : at(path).numbers) {
    if (number < 0 || number > 0x1p31 || number != std::floor(number)) {
      reject(path, "should hold whole numbers from 0");
    }
    whole.push_back(static_cast<std::int64_t>(number));
  }
  return whole;
}

}  // namespace spikeloom
