#include "cores/riscv/elf.hpp"

#include <elf.h>
#include <fmt/core.h>
#include <algorithm>

#include "base/error.hpp"

namespace spikeloom::riscv {
namespace {

class ElfLoader {
 public:
  ElfLoader(std::string_view bytes, const std::string& file, AddressRange memory)
      : bytes_(bytes), program_{.file = file, .memory = memory} {}

  Program load() {
    require(bytes_.starts_with(ELFMAG), "this is no ELF file");
    const auto header = record_at<Elf32_Ehdr>(0);
    require(header.e_ident[EI_CLASS] == ELFCLASS32 && header.e_ident[EI_DATA] == ELFDATA2LSB &&
                header.e_machine == EM_RISCV,
            "this ELF file is not for 32-bit RISC-V");
    require(header.e_type == ET_EXEC, "this ELF file is not a linked executable");
    for (std::uint64_t index = 0; index < header.e_phnum; ++index) {
      const auto segment = record_at<Elf32_Phdr>(header.e_phoff + index * header.e_phentsize);
      if (segment.p_type == PT_LOAD && segment.p_memsz > 0) {
        place(segment);
      }
    }
    program_.entry = header.e_entry;
    require(program_.code.holds(program_.entry, 2) && program_.entry % 2 == 0,
            "its entry point is not in its code");
    program_.decode_code();
    return std::move(program_);
  }

 private:
  void require(bool holds, std::string_view cause) const {
    if (!holds) {
      throw InputError({program_.file}, cause, "Compile and link it as firmware/build does.");
    }
  }

  std::string_view part(std::uint64_t offset, std::uint64_t size) const {
    require(offset + size <= bytes_.size(), "the file ends too early");
    return bytes_.substr(offset, size);
  }

  template <typename Record>
  Record record_at(std::uint64_t offset) const {
    Record record{};
    part(offset, sizeof record).copy(reinterpret_cast<char*>(&record), sizeof record);
    return record;
  }

  void require_in_memory(std::uint32_t address, std::uint32_t bytes) const {
    const AddressRange memory = program_.memory;
    if (bytes > 0 && !memory.holds(address, bytes)) {
      throw InputError(
          {program_.file},
          fmt::format("its {} bytes at {:#010x} lie outside the controller's {} bytes at {:#010x}",
                      bytes, address, memory.size, memory.first),
          "Link it with firmware/link.ld, or raise chip.core.controller_memory.");
    }
  }

  /// A segment is loaded at its physical address. If it runs at another, the firmware copies it.
  void place(const Elf32_Phdr& segment) {
    require_in_memory(segment.p_vaddr, std::max(segment.p_memsz, segment.p_filesz));
    require_in_memory(segment.p_paddr, segment.p_filesz);
    if (segment.p_filesz == 0) {
      return;
    }
    const std::string_view content = part(segment.p_offset, segment.p_filesz);
    const std::size_t start = segment.p_paddr - program_.memory.first;
    program_.image.resize(std::max(program_.image.size(), start + content.size()));
    program_.image.replace(start, content.size(), content);
    if ((segment.p_flags & PF_X) != 0) {
      require((segment.p_flags & PF_W) == 0 && program_.code.size == 0 && start % 2 == 0,
              "its code is not one aligned, read-only segment");
      require(segment.p_paddr == segment.p_vaddr,
              "its code is loaded at another address than it runs at, but cannot be copied");
      program_.code = {segment.p_vaddr, segment.p_filesz};
    }
  }

  std::string_view bytes_;
  Program program_;
};

}  // namespace

Program read_elf(std::string_view bytes, const std::string& file, AddressRange memory) {
  return ElfLoader(bytes, file, memory).load();
}

}  // namespace spikeloom::riscv
