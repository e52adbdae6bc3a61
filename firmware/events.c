/* The shipped firmware: dense, convolution and one-to-one events.
 *
 * A spike's channel, row and column each shift its targets and its weights by an offset of their
 * own. Tables of these are made at start-up, so that every event is three look-ups and no branch.
 */
#include "seneca.h"

struct Reach {
  uint32_t target;
  uint32_t weight;
  uint32_t extent;  /* This axis's field of SENECA_EXTENT. */
  uint32_t padding; /* Makes an index a shift. */
};

struct Listener {
  const struct Listener* next; /* To the same layer. */
  uint32_t projection;
  struct Reach* channels;
  struct Reach* rows;
  struct Reach* columns;
};

static int32_t least(int32_t a, int32_t b) {
  return a < b ? a : b;
}
static int32_t most(int32_t a, int32_t b) {
  return a > b ? a : b;
}

enum { STACK_BYTES = 512 };

static void* allocate(uint32_t bytes) {
  static char* next = (char*)free_memory;
  next += bytes;
  if (next > (char*)__builtin_frame_address(0) - STACK_BYTES) {
    __builtin_debugtrap(); /* controller_memory is too small. */
  }
  return next - bytes;
}

static void fill_dense_axis(struct Reach* table, int32_t sources, uint32_t stride,
                            uint32_t extent) {
  for (int32_t source = 0; source < sources; ++source) {
    table[source].weight = source * stride;
    table[source].extent = extent;
  }
}

static void prepare_dense(const struct SenecaProjection* from, struct Listener* to) {
  const uint32_t row = from->columns.sources * from->targets;
  fill_dense_axis(to->channels, from->channels.sources, from->rows.sources * row, from->targets);
  fill_dense_axis(to->rows, from->rows.sources, row, SENECA_EXTENT(0, 0, 1));
  fill_dense_axis(to->columns, from->columns.sources, from->targets, SENECA_EXTENT(0, 1, 0));
}

static uint32_t place_of_tap(const struct SenecaAxis* axis, int32_t tap) {
  const int32_t from_end = axis->taps - 1 - tap;
  uint32_t place = from_end / axis->stride;
  for (int32_t earlier = 0; earlier < from_end % axis->stride; ++earlier) {
    place += (axis->taps - 1 - earlier) / axis->stride + 1;
  }
  return place;
}

/* `steps` says how far one target, one tap and one of the extent go along this axis. */
static void fill_window_axis(struct Reach* table, const struct SenecaAxis* axis,
                             const struct Reach* steps) {
  for (int32_t source = 0; source < axis->sources; ++source) {
    const int32_t padded = source + axis->padding;
    const int32_t reached = padded < axis->taps ? 0 : (padded - axis->taps) / axis->stride + 1;
    const int32_t first = most(reached, axis->first);
    const int32_t end = least(padded / axis->stride + 1, axis->first + axis->count);
    if (first < end) {
      table[source].target = (first - axis->first) * steps->target;
      table[source].weight = place_of_tap(axis, padded - first * axis->stride) * steps->weight;
      table[source].extent = (end - first) * steps->extent;
    }
  }
}

static void prepare_convolution(const struct SenecaProjection* from, struct Listener* to) {
  const struct SenecaAxis* axis = &from->channels;
  for (int32_t source = 0; source < axis->sources; ++source) {
    const int32_t group_start = source / axis->taps * axis->stride;
    const int32_t first = most(group_start, axis->first);
    const int32_t end = least(group_start + axis->stride, axis->first + axis->count);
    const uint32_t filter = source % axis->taps * from->rows.taps * from->weight_row_stride;
    to->channels[source].target = first - axis->first;
    to->channels[source].weight = filter + first - axis->first;
    to->channels[source].extent = most(end - first, 0);
  }
  const struct Reach row = {from->target_row_stride, from->weight_row_stride,
                            SENECA_EXTENT(0, 0, 1), 0};
  const struct Reach column = {axis->count, axis->count, SENECA_EXTENT(0, 1, 0), 0};
  fill_window_axis(to->rows, &from->rows, &row);
  fill_window_axis(to->columns, &from->columns, &column);
}

static void fill_own_axis(struct Reach* table, const struct SenecaAxis* axis, uint32_t stride,
                          uint32_t extent, int shares_weight) {
  for (int32_t target = 0; target < axis->count; ++target) {
    table[axis->first + target].target = target * stride;
    table[axis->first + target].weight = shares_weight ? 0 : target * stride;
    table[axis->first + target].extent = extent;
  }
}

static void prepare_one_to_one(const struct SenecaProjection* from, struct Listener* to) {
  const uint32_t depth = from->channels.count;
  const int shares = from->weights == 1;
  fill_own_axis(to->channels, &from->channels, 1, SENECA_EXTENT(1, 0, 0), shares);
  fill_own_axis(to->rows, &from->rows, depth * from->columns.count, SENECA_EXTENT(0, 0, 1), shares);
  fill_own_axis(to->columns, &from->columns, depth, SENECA_EXTENT(0, 1, 0), shares);
}

/* Returns the first listener to each layer. */
__attribute__((noinline)) static const struct Listener** prepare(void) {
  const struct Listener** by_layer = allocate(CONFIGURATION->layers * sizeof *by_layer);
  for (uint32_t index = 0; index < CONFIGURATION->projections; ++index) {
    const struct SenecaProjection* projection = &PROJECTIONS[index];
    struct Listener* listener = allocate(sizeof *listener);
    listener->projection = index;
    listener->channels = allocate(projection->channels.sources * sizeof(struct Reach));
    listener->rows = allocate(projection->rows.sources * sizeof(struct Reach));
    listener->columns = allocate(projection->columns.sources * sizeof(struct Reach));
    listener->next = by_layer[projection->source_layer];
    by_layer[projection->source_layer] = listener;
    if (projection->kind == SENECA_DENSE) {
      prepare_dense(projection, listener);
    } else if (projection->kind == SENECA_CONVOLUTION) {
      prepare_convolution(projection, listener);
    } else {
      prepare_one_to_one(projection, listener);
    }
  }
  return by_layer;
}

static void integrate(const struct Listener* listener) {
  const uint32_t channel = INPUT_FIFO->channel;
  const uint32_t row = INPUT_FIFO->row;
  const uint32_t column = INPUT_FIFO->column;
  LOOP_BUFFER->value = INPUT_FIFO->value;
  for (; listener; listener = listener->next) {
    const struct Reach* a = &listener->channels[channel];
    const struct Reach* b = &listener->rows[row];
    const struct Reach* c = &listener->columns[column];
    LOOP_BUFFER->projection = listener->projection;
    LOOP_BUFFER->first_target = a->target + b->target + c->target;
    LOOP_BUFFER->first_weight = a->weight + b->weight + c->weight;
    LOOP_BUFFER->integrate = a->extent + b->extent + c->extent;
  }
}

static void evaluate(uint32_t entry) {
  LOOP_BUFFER->evaluate = entry;
  for (int32_t neuron; (neuron = EVENT_GENERATOR->next) >= 0;) {
    OUTPUT_FIFO->value = EVENT_GENERATOR->value;
    OUTPUT_FIFO->send = neuron;
  }
}

void _start(void) {
  if (CONFIGURATION->version != SENECA_INTERFACE_VERSION) {
    __builtin_debugtrap();
  }
  const struct Listener** by_layer = prepare();
  for (;;) {
    const uint32_t entry = INPUT_FIFO->next;
    if (entry & SENECA_EVALUATE) {
      evaluate(entry);
    } else {
      integrate(by_layer[entry]);
    }
  }
}
