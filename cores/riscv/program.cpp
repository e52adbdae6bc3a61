#include "cores/riscv/program.hpp"

#include <string_view>

#include "base/byte_reader.hpp"

namespace spikeloom::riscv {

void Program::decode_code() {
  const std::string_view bytes =
      std::string_view(image).substr(code.first - memory.first, code.size);
  instructions.clear();
  for (std::size_t at = 0; at + 2 <= bytes.size(); at += 2) {
    const Instruction instruction =
        decode(static_cast<std::uint32_t>(assemble(bytes.substr(at, 4), std::endian::little)));
    instructions.push_back(at + instruction.bytes <= bytes.size() ? instruction : Instruction{});
  }
}

}  // namespace spikeloom::riscv
