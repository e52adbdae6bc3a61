// A .npy list of records whose fields name events, as Tonic and the cameras' Python readers give.

#include "base/registry.hpp"
#include "importers/arrays/detail/npy_records.hpp"
#include "importers/events/detail/event_table.hpp"

namespace spikeloom::events {
namespace {

std::optional<NpyRecords> peek_npy_records(InputStream& stream) {
  constexpr std::size_t longest_header = 1 << 17;
  return NpyRecords::find(stream.peek(longest_header), stream.path());
}

void read_npy_blocks(InputStream& stream, const BlockVisitor& visit) {
  const std::optional<NpyRecords> records = peek_npy_records(stream);
  if (!records) {
    throw InputError({stream.path()}, "the file has changed while it was read", "Run this again.");
  }
  stream.skip(records->data_start());
  std::int64_t left = records->count();
  do {
    Array block = records->decode(stream.take_up_to(left, records->bytes_each()), stream.path());
    left -= block.shape().front();
    visit(std::move(block));
  } while (left > 0);
}

class NpyEventsFormat : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    const std::optional<NpyRecords> records = peek_npy_records(stream);
    return records && names_events(records->decode({}, stream.path()));
  }

  std::vector<std::string_view> extensions() const override { return {".npy"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    count_table_in_blocks(stream, read_npy_blocks, sink);
  }
};

const Registration<EventFormat, NpyEventsFormat> npy_events_registration(
    "npy", "A NumPy list of records, with fields such as t, x, y and p");

}  // namespace
}  // namespace spikeloom::events
