#pragma once

#include <hdf5.h>
#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"

/// A function or variable of the library, with the type that its header declares.
#define HDF5(name) (*reinterpret_cast<decltype(&(name))>(::spikeloom::hdf5::find_symbol(#name)))

/// The HDF5 library, which is loaded when a file first needs it.
namespace spikeloom::hdf5 {

inline constexpr unsigned read_only = 0;  // The header's own name for it would call the library.

void* find_symbol(const char* name);
/// Call this first. It silences the library, and teaches it h5py's lzf compression.
void start();

/// What the library or a limit refused.
struct Unreadable {
  std::string cause = "it is damaged or cut short";
  std::string remedy = "Export or copy it again.";

  InputError in(const std::string& file) const {
    return {{file}, "this HDF5 file cannot be read: " + cause, remedy};
  }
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

/// Visits each dataset below a group, with its path. Links to other files are passed over.
class Walk {
 public:
  virtual ~Walk() = default;
  void visit_group(hid_t group, const std::string& prefix, int depth);

 private:
  virtual void visit_dataset(hid_t dataset, const std::string& path) = 0;

  std::size_t objects_ = 0;
};

std::vector<std::int64_t> shape_of(hid_t dataset);

/// H5Dread. If a filter is missing, the refusal names it.
void read(hid_t dataset, hid_t type, hid_t memory_space, hid_t file_space, void* into);

}  // namespace spikeloom::hdf5
