// The instruction-set model runs in lockstep with Unicorn, which is QEMU's processor as a library.

#include <fmt/core.h>
#include <unicorn/unicorn.h>
#include <cstring>
#include <set>

#include "base/random.hpp"
#include "cores/riscv/hart.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

using riscv::field;

/// Where an instruction names the register that holds an address.
enum class Base : std::uint8_t { none, rs1, compressed_rs1, compressed_rd, stack_pointer };

struct Encoding {
  const char* name;
  std::uint32_t mask;
  std::uint32_t match;
  Base base = Base::none;
};

// From the opcode tables of the RISC-V unprivileged specification. ECALL and EBREAK stop a hart.
constexpr std::uint32_t u = 0x7F;
constexpr std::uint32_t i = 0x707F;
constexpr std::uint32_t r = 0xFE00707F;
// clang-format off
const std::vector<Encoding> encodings{
    {"lui", u, 0x37}, {"auipc", u, 0x17}, {"jal", u, 0x6F}, {"jalr", i, 0x67, Base::rs1},
    {"beq", i, 0x63}, {"bne", i, 0x1063}, {"blt", i, 0x4063}, {"bge", i, 0x5063},
    {"bltu", i, 0x6063}, {"bgeu", i, 0x7063}, {"fence", 0xF00FFFFF, 0x0F},
    {"lb", i, 0x03, Base::rs1}, {"lh", i, 0x1003, Base::rs1}, {"lw", i, 0x2003, Base::rs1},
    {"lbu", i, 0x4003, Base::rs1}, {"lhu", i, 0x5003, Base::rs1},
    {"sb", i, 0x23, Base::rs1}, {"sh", i, 0x1023, Base::rs1}, {"sw", i, 0x2023, Base::rs1},
    {"addi", i, 0x13}, {"slti", i, 0x2013}, {"sltiu", i, 0x3013}, {"xori", i, 0x4013},
    {"ori", i, 0x6013}, {"andi", i, 0x7013},
    {"slli", r, 0x1013}, {"srli", r, 0x5013}, {"srai", r, 0x40005013},
    {"add", r, 0x33}, {"sub", r, 0x40000033}, {"sll", r, 0x1033}, {"slt", r, 0x2033},
    {"sltu", r, 0x3033}, {"xor", r, 0x4033}, {"srl", r, 0x5033}, {"sra", r, 0x40005033},
    {"or", r, 0x6033}, {"and", r, 0x7033},
    {"mul", r, 0x2000033}, {"mulh", r, 0x2001033}, {"mulhsu", r, 0x2002033},
    {"mulhu", r, 0x2003033}, {"div", r, 0x2004033}, {"divu", r, 0x2005033},
    {"rem", r, 0x2006033}, {"remu", r, 0x2007033},
    {"c.addi4spn", 0xE003, 0x0000}, {"c.lw", 0xE003, 0x4000, Base::compressed_rs1},
    {"c.sw", 0xE003, 0xC000, Base::compressed_rs1}, {"c.nop", 0xFFFF, 0x0001},
    {"c.addi", 0xE003, 0x0001}, {"c.jal", 0xE003, 0x2001}, {"c.li", 0xE003, 0x4001},
    {"c.addi16sp", 0xEF83, 0x6101}, {"c.lui", 0xE003, 0x6001}, {"c.srli", 0xFC03, 0x8001},
    {"c.srai", 0xFC03, 0x8401}, {"c.andi", 0xEC03, 0x8801}, {"c.sub", 0xFC63, 0x8C01},
    {"c.xor", 0xFC63, 0x8C21}, {"c.or", 0xFC63, 0x8C41}, {"c.and", 0xFC63, 0x8C61},
    {"c.j", 0xE003, 0xA001}, {"c.beqz", 0xE003, 0xC001}, {"c.bnez", 0xE003, 0xE001},
    {"c.slli", 0xF003, 0x0002}, {"c.lwsp", 0xE003, 0x4002, Base::stack_pointer},
    {"c.jr", 0xF07F, 0x8002, Base::compressed_rd}, {"c.mv", 0xF003, 0x8002},
    {"c.jalr", 0xF07F, 0x9002, Base::compressed_rd}, {"c.add", 0xF003, 0x9002},
    {"c.swsp", 0xE003, 0xC002, Base::stack_pointer}};
// clang-format on

/// The first that fits, so a special case comes before its rule.
const Encoding* encoding_of(std::uint32_t word) {
  const auto found = std::ranges::find_if(
      encodings, [word](const Encoding& each) { return (word & each.mask) == each.match; });
  return found == encodings.end() ? nullptr : &*found;
}

std::optional<std::uint32_t> base_register(std::uint32_t word) {
  switch (encoding_of(word)->base) {
    case Base::rs1:
      return field(word, 19, 15);
    case Base::compressed_rs1:
      return 8 + field(word, 9, 7);
    case Base::compressed_rd:
      return field(word, 11, 7);
    case Base::stack_pointer:
      return 2;
    default:
      return std::nullopt;
  }
}

bool can_run(std::uint32_t word) {
  const riscv::Operation operation = riscv::decode(word).operation;
  return operation != riscv::Operation::illegal && operation != riscv::Operation::ebreak &&
         base_register(word) != 0U;
}

std::size_t size_of(std::uint32_t word) {
  return word % 4 == 3 ? 4 : 2;
}

struct NoBus : riscv::Bus {
  Outcome access(bool /*is_store*/, std::uint32_t /*address*/, std::uint32_t /*bytes*/,
                 std::uint32_t& /*data*/) override {
    return Outcome::refused;
  }
};

/// Runs instructions in turn on both models. After a jump, both go on with the next instruction.
class Lockstep {
 public:
  Lockstep(std::vector<std::uint32_t> words, RandomStream random)
      : words_(std::move(words)), random_(random), program_(assemble()), hart_(program_, bus_) {
    uc_open(UC_ARCH_RISCV, UC_MODE_RISCV32, &unicorn_);
    uc_mem_map(unicorn_, memory.first, memory.size, UC_PROT_ALL);
    uc_mem_write(unicorn_, memory.first, program_.image.data(), program_.image.size());
    for (std::uint32_t number = 1; number < 32; ++number) {
      set(number, operand());
    }
  }
  Lockstep(const Lockstep&) = delete;
  Lockstep& operator=(const Lockstep&) = delete;
  ~Lockstep() { uc_close(unicorn_); }

  void run() {
    std::uint32_t address = code_start;
    for (const std::uint32_t word : words_) {
      set(1 + random_.below(31), operand());
      if (const auto base = base_register(word)) {
        set(*base, memory.first + data_size / 4 + random_.below(data_size / 2));
      }
      hart_.pc = address;
      hart_.run(1);
      ASSERT_EQ(uc_emu_start(unicorn_, address, 0, 0, 1), UC_ERR_OK) << fmt::format("{:#x}", word);
      ASSERT_EQ(our_state(), their_state())
          << fmt::format("{} {:#x}", encoding_of(word)->name, word);
      address += size_of(word);
    }
    std::vector<std::uint8_t> data(data_size);
    uc_mem_read(unicorn_, memory.first, data.data(), data.size());
    EXPECT_TRUE(std::ranges::equal(data, hart_.memory().first(data_size)));
  }

 private:
  // Data comes first. The code lies where every jump from it stays in the memory.
  static constexpr riscv::AddressRange memory{0x80000000, 4 << 20};
  static constexpr std::uint32_t data_size = 1 << 14;
  static constexpr std::uint32_t code_start = memory.first + memory.size / 2;

  riscv::Program assemble() {
    riscv::Program program{.memory = memory, .image = std::string(code_start - memory.first, '\0')};
    for (std::uint32_t at = 0; at < data_size; ++at) {
      program.image[at] = static_cast<char>(random_.bits());
    }
    for (const std::uint32_t word : words_) {
      program.image.append(reinterpret_cast<const char*>(&word), size_of(word));
    }
    program.code = {code_start, static_cast<std::uint32_t>(program.image.size()) - memory.size / 2};
    program.decode_code();
    return program;
  }

  /// Often one at the edge of a comparison or a division.
  std::uint32_t operand() {
    constexpr std::array<std::uint32_t, 6> edges{0, 1, 31, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF};
    return random_.chance(0.6) ? edges.at(random_.below(edges.size())) : random_.bits();
  }

  void set(std::uint32_t number, std::uint32_t value) {
    hart_.registers.at(number) = value;
    uc_reg_write(unicorn_, UC_RISCV_REG_X0 + static_cast<int>(number), &value);
  }

  /// The program counter takes the place of x0.
  std::array<std::uint32_t, 32> our_state() const {
    std::array<std::uint32_t, 32> state = hart_.registers;
    state[0] += hart_.pc;
    return state;
  }

  std::array<std::uint32_t, 32> their_state() const {
    std::array<std::uint32_t, 32> state{};
    for (int number = 0; number < 32; ++number) {
      uc_reg_read(unicorn_, number == 0 ? UC_RISCV_REG_PC : UC_RISCV_REG_X0 + number,
                  &state.at(number));
    }
    return state;
  }

  std::vector<std::uint32_t> words_;
  RandomStream random_;
  riscv::Program program_;
  NoBus bus_;
  riscv::Hart hart_;
  uc_engine* unicorn_ = nullptr;
};

TEST(RiscV, AgreesWithUnicornOnRandomProgramsOfEveryInstruction) {
  std::set<std::string> covered;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    RandomStream random(seed, "program");
    std::vector<std::uint32_t> words;
    while (words.size() < 4000) {
      const Encoding& encoding = encodings[random.below(encodings.size())];
      const std::uint32_t free_bits =
          ~encoding.mask & (size_of(encoding.match) == 4 ? ~0U : 0xFFFFU);
      const std::uint32_t word = encoding.match | (random.bits() & free_bits);
      if (can_run(word)) {
        words.push_back(word);
        covered.insert(encoding_of(word)->name);
      }
    }
    Lockstep(words, random).run();
  }
  // RV32I without its two traps, M, and C without its one.
  EXPECT_EQ(covered.size(), 38U + 8 + 26);
}

TEST(RiscV, AgreesWithUnicornOnEveryCompressedEncoding) {
  std::vector<std::uint32_t> words;
  for (std::uint32_t half = 0; half <= 0xFFFF; ++half) {
    if (size_of(half) == 2 && can_run(half)) {
      words.push_back(half);
    }
  }
  // Each row of the specification's quadrants has 2,048 encodings. Those that are reserved, wider
  // than 32 bits or for floating point are left out, and so is C.EBREAK.
  const std::size_t first = (2048 - 8) + 2 * 2048;
  const std::size_t second = 6 * 2048 + (2048 - 32) + (2 * 256 + 512 + 256);
  const std::size_t third = 1024 + (2048 - 64) + (2048 - 2) + 2048;
  EXPECT_EQ(words.size(), first + second + third);
  Lockstep(words, RandomStream(1, "compressed")).run();
}

TEST(RiscV, DecodesNoWordOutsideTheSpecificationsTable) {
  RandomStream random(1, "words");
  for (int trial = 0; trial < 100'000; ++trial) {
    const auto word = static_cast<std::uint32_t>(random.bits()) | 3;
    const bool is_fence = (word & i) == 0x0F;  // A hart must ignore its other fields.
    EXPECT_EQ(riscv::decode(word).operation != riscv::Operation::illegal,
              is_fence || encoding_of(word) != nullptr)
        << fmt::format("{:#x}", word);
  }
}

}  // namespace
}  // namespace spikeloom::test
