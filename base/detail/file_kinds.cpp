#include "base/detail/file_kinds.hpp"

#include <algorithm>
#include <array>

namespace spikeloom {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  FileKind kind;
  std::string_view holds{};  ///< Somewhere in the file, for a kind of archive.
  std::size_t offset = 0;    ///< Of `start`.
};

constexpr std::string_view check_path = "Check that the right file is named here.";
constexpr std::string_view save_sheet = "If it holds a table, save its sheet as CSV.";
constexpr std::string_view save_array = "If it holds an array, write that with numpy.save.";
constexpr std::string_view unpack = "Unpack it, or pack it with gzip.";
constexpr std::string_view export_network =
    "Export a network as ONNX or NIR, or write a tensor with numpy.save.";
constexpr std::string_view give_as_input =
    "A recording can only be a spiking network's input. docs/events.md lists the versions that are "
    "read.";
constexpr std::string_view convert_raw = "Convert it to DAT, with metavision_file_to_dat.";
constexpr std::string_view save_events =
    "Save its events with numpy.savez, as lists called t, x, y and p.";
constexpr std::string_view download = "Download the file itself, and not the page that shows it.";
constexpr std::string_view give_network =
    "Check that the right file is named here. A network has to be ONNX, NIR or a Lava .net file, "
    "and its samples go in workload.input.";
constexpr std::string_view zip = "PK\x03\x04";

constexpr std::array signatures{
    Signature{zip, {"an Excel workbook", save_sheet}, "xl/workbook"},
    Signature{zip, {"an OpenDocument spreadsheet", save_sheet}, "opendocument.spreadsheet"},
    Signature{zip, {"a PyTorch checkpoint", export_network}, "/data.pkl"},
    Signature{zip, {"a NumPy archive", give_network}, ".npy"},
    Signature{zip, {"a ZIP archive", unpack}},
    Signature{"\xD0\xCF\x11\xE0", {"an Office document", save_sheet}},
    Signature{"\x93NUMPY", {"a NumPy array", give_network}},
    Signature{"\x89HDF\r\n", {"an HDF5 file", give_network}},
    Signature{"MATLAB ", {"a MATLAB file", save_array}, "MAT-file"},
    Signature{"PAR1\x15", {"a Parquet table", "Write it as CSV."}},
    Signature{"\x80\x02", {"a Python pickle", save_array}},
    Signature{"\x80\x03", {"a Python pickle", save_array}},
    Signature{"\x80\x04", {"a Python pickle", save_array}},
    Signature{"\x80\x05", {"a Python pickle", save_array}},
    Signature{"\x89PNG", {"a PNG image", check_path}},
    Signature{"\xFF\xD8\xFF", {"a JPEG image", check_path}},
    Signature{"%PDF-", {"a PDF document", check_path}},
    Signature{"RIFF", {"a WAV recording", save_array}, "WAVEfmt"},
    Signature{"\177ELF", {"a program", check_path}},
    Signature{"BZh", {"a bzip2 archive", unpack}, "1AY&SY"},
    Signature{"\3757zXZ\0"sv, {"an xz archive", unpack}},
    Signature{"\x28\xB5\x2F\xFD", {"a Zstandard archive", unpack}},
    Signature{"#!AER-DAT", {"an AEDAT recording", give_as_input}},
    Signature{"% ", {"a Prophesee recording in EVT 2.1", convert_raw}, "% evt 2.1"},
    Signature{"% ", {"a Prophesee recording in EVT 2.1", convert_raw}, "% format EVT21"},
    Signature{"% ", {"a Prophesee RAW recording", give_as_input}, "% evt "},
    Signature{"% ", {"a Prophesee RAW recording", give_as_input}, "% format EVT"},
    Signature{"% ",
              {"a Prophesee RAW recording that names no EVT format", convert_raw},
              "% plugin_name "},
    Signature{"% ", {"a Prophesee DAT recording", give_as_input}, "% Data file containing "},
    Signature{"#ROSBAG V", {"a ROS bag", save_events}},
    Signature{"\x89MCAP", {"an MCAP recording", save_events}},
    Signature{"Event Stream\x02", {"an Event Stream recording", save_events}},
    Signature{"version https://git-lfs",
              {"a Git LFS pointer", "Fetch the file itself, with git lfs pull."}},
    Signature{"<!DOCTYPE html", {"a web page", download}},
    Signature{"<!doctype html", {"a web page", download}},
    Signature{"<html", {"a web page", download}},
    Signature{"\x08",
              {"probably an ONNX model",
               "A model goes in place of the workload, and its samples in workload.input."},
              "\x12"},
    // The upper half of its header's length, and that header's first characters.
    Signature{"\0\0\0\0{\""sv, {"a safetensors checkpoint", export_network}, "", 4},
};

}  // namespace

const FileKind* find_file_kind(std::string_view bytes) {
  // A table that was exported from a recording may keep its header as comments.
  if (bytes.starts_with("% ") && bytes.find('\0') == std::string_view::npos) {
    return nullptr;
  }
  for (const Signature& signature : signatures) {
    if (bytes.substr(std::min(signature.offset, bytes.size())).starts_with(signature.start) &&
        bytes.find(signature.holds) != std::string_view::npos) {
      return &signature.kind;
    }
  }
  return nullptr;
}

}  // namespace spikeloom
