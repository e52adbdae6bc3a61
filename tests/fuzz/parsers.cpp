#include "tests/fuzz/parsers.hpp"

#include <sys/mman.h>
#include <unistd.h>
#include <filesystem>
#include <fstream>

#include "arch/load.hpp"
#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "base/text_encoding.hpp"
#include "cores/riscv/elf.hpp"
#include "cores/riscv/hart.hpp"
#include "importers/arrays/matrix.hpp"
#include "importers/doryta/doryta_spikes.hpp"
#include "importers/events/recordings.hpp"
#include "importers/images.hpp"
#include "importers/life_pattern.hpp"
#include "importers/model_format.hpp"
#include "importers/nir/hdf5.hpp"
#include "mappers/mapping_file.hpp"
#include "network/plasticity/rule.hpp"
#include "network/programs/program.hpp"
#include "noc/trace_reader.hpp"
#include "sweep/study.hpp"
#include "workloads/terabrain/edge_stream.hpp"
#include "workloads/terabrain/forward_file.hpp"

namespace spikeloom::test {
namespace {

const std::string file = "case";

/// For parsers that open their file themselves. It lasts until the next call.
std::string as_file(std::string_view bytes) {
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("case", 0));
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

void mapping(std::string_view bytes) {
  static const Chip chip = load_chip("seneca");
  static const Workload workload = load_workload("life", {"workload.size=4"});
  const Plan plan(chip, workload, {.file = as_file(bytes)});
}

void event_table(std::string_view bytes) {
  const Array table = read_array(bytes, file);
  const EventSettings settings{.time_unit = table.find_column({"step"}) ? std::nullopt
                                                                        : std::optional(1e-3)};
  read_event_list(table, settings, {2, 4, 4}, file);
}

/// The formats are told by content, so each parser is reached from its own seeds.
void recording_file(std::string_view bytes) {
  InputFiles files;
  read_recordings({as_file(bytes)}, {2, 4, 4}, {}, 3, files);
}

void study_file(std::string_view bytes) {
  // A study makes its own folder the current one.
  struct FolderKeeper {
    std::filesystem::path folder = std::filesystem::current_path();
    ~FolderKeeper() {
      std::error_code is_gone;
      std::filesystem::current_path(folder, is_gone);
    }
  } const keeper;
  sweep::load_study(as_file(bytes));
}

void doryta_file(std::string_view bytes) {
  const auto format = Registry<ModelFormat>::make("doryta");
  if (format->recognises(bytes)) {
    format->read(bytes, file, NeuronUpdate::on_input);
  } else {
    doryta::read_spike_file(bytes, file);
  }
}

void firmware(std::string_view bytes) {
  struct Anything : riscv::Bus {
    Outcome access(bool /*is_store*/, std::uint32_t /*address*/, std::uint32_t /*bytes*/,
                   std::uint32_t& /*data*/) override {
      return Outcome::done;
    }
  } bus;
  const riscv::Program program = riscv::read_elf(bytes, file, {0x80000000, 1 << 14});
  try {
    riscv::Hart(program, bus).run(1000);
  } catch (const riscv::Trap&) {
    return;  // The file itself was sound.
  }
}

void edges(std::string_view bytes) {
  for (const auto listing : {terabrain::Listing::backward, terabrain::Listing::edges}) {
    terabrain::stream_edges({as_file(bytes)}, listing, 100, [](std::uint32_t, std::uint32_t) {});
  }
}

void forward_file(std::string_view bytes) {
  InputFiles files;
  const auto connections = terabrain::open_forward_file({as_file(bytes)}, files);
  std::vector<std::uint32_t> targets;
  for (std::uint32_t source = 0; source < connections->neurons(); ++source) {
    connections->append_targets({&source, 1}, targets);
  }
}

void imported(const char* workload, std::string_view bytes) {
  load_workload(std::string(SPIKELOOM_SOURCE_DIR "/tests/fuzz/") + workload,
                {"workload.file=" + as_file(bytes)});
}

}  // namespace

const std::map<std::string, std::function<void(std::string_view)>>& parsers() {
  using Bytes = std::string_view;
  static const std::map<std::string, std::function<void(Bytes)>> all{
      {"aedat2", recording_file},
      {"aedat3", recording_file},
      {"aedat4", recording_file},
      {"array", [](Bytes bytes) { read_array(bytes, file).transposed(); }},
      {"chip", [](Bytes bytes) { load_chip(as_file(bytes)); }},
      {"dat", recording_file},
      {"doryta", doryta_file},
      {"edges", edges},
      {"events", event_table},
      {"evt2", recording_file},
      {"evt3", recording_file},
      {"firmware", firmware},
      {"forward", forward_file},
      {"hdf5", [](Bytes bytes) { Hdf5File(bytes, file).has("node"); }},
      {"hdf5-events", recording_file},
      {"image", [](Bytes bytes) { read_image(bytes, file, 3, 5); }},
      {"lava", [](Bytes bytes) { imported("lava.yaml", bytes); }},
      {"life", [](Bytes bytes) { read_life_pattern(decode_text(bytes, file), file); }},
      {"mapping", mapping},
      {"matrix", [](Bytes bytes) { read_matrix(bytes, file); }},
      {"nir", [](Bytes bytes) { imported("nir.yaml", bytes); }},
      {"nmnist",
       [](Bytes bytes) { read_event_list(read_nmnist(bytes, file), {}, {2, 34, 34}, file); }},
      {"npy-events", recording_file},
      {"npz", [](Bytes bytes) { read_array_for(needs_size({2}), bytes, file); }},
      {"onnx", [](Bytes bytes) { imported("onnx.yaml", bytes); }},
      {"program", [](Bytes bytes) { traits_of(parse_program(decode_text(bytes, file), file)); }},
      {"rates", [](Bytes bytes) { read_rates(bytes, file, Topology(4, 4, {}), 1); }},
      {"rule", [](Bytes bytes) { parse_rule(decode_text(bytes, file), file); }},
      {"study", study_file},
      {"table", [](Bytes bytes) { read_array_for(needs_size({2, 6}), bytes, file); }},
      {"trace", [](Bytes bytes) { read_any_trace(bytes, file, Topology(4, 4, {}), 1e9); }},
      {"workload", [](Bytes bytes) { load_workload(as_file(bytes)); }}};
  return all;
}

}  // namespace spikeloom::test
