/* What firmware sees of a SENECA core. docs/firmware.md describes how to build and run it.
 *
 * The controller is RV32IMC. It starts at the ELF file's entry, with the stack pointer at the top
 * of its memory. Registers take only whole 32-bit words.
 */
#ifndef SPIKELOOM_SENECA_H
#define SPIKELOOM_SENECA_H

#include <stdint.h>

/* Firmware checks it against SenecaConfiguration.version. */
#define SENECA_INTERFACE_VERSION 1u

#define SENECA_INPUT_FIFO 0x10000000u
#define SENECA_LOOP_BUFFER 0x10000100u
#define SENECA_EVENT_GENERATOR 0x10000200u
#define SENECA_OUTPUT_FIFO 0x10000300u
#define SENECA_CONFIGURATION 0x20000000u
#define SENECA_MEMORY 0x80000000u

/* Read only. */
struct SenecaInputFifo {
  /* Waits for the next entry and takes it: the layer that fired a spike, or SENECA_EVALUATE with
   * the number of a slice whose input is complete. */
  uint32_t next;
  /* Of the spike that was taken last. */
  uint32_t channel;
  uint32_t row;
  uint32_t column;
  int32_t value;
};
#define SENECA_EVALUATE 0x80000000u

/* Write only. */
struct SenecaLoopBuffer {
  uint32_t projection;
  uint32_t first_target; /* In the projection's slice. */
  uint32_t first_weight; /* In the projection's weights. */
  int32_t value;
  /* Takes SENECA_EXTENT, and adds value times weights to rows by columns of runs of targets. Runs
   * lie a slice's channels apart, and rows as the projection's strides say. */
  uint32_t integrate;
  /* Takes the FIFO's entry, and runs that slice's neurons. Spikes go to the event generator. */
  uint32_t evaluate;
};
#define SENECA_EXTENT(run_length, columns, rows) ((run_length) | (columns) << 16 | (rows) << 24)

/* Read only. */
struct SenecaEventGenerator {
  int32_t next;  /* Takes a spike: its neuron in the slice, or -1 if none is left. */
  int32_t value; /* Of that spike. */
};

/* Write only. */
struct SenecaOutputFifo {
  int32_t value;
  uint32_t send; /* Takes a neuron of the slice that was evaluated, and sends its spike. */
};

/* One of channels, rows and columns. */
struct SenecaAxis {
  int32_t sources;
  /* The slice's targets. */
  int32_t first;
  int32_t count;
  /* Tap k of target t reads source t * stride + k - padding. Along channels, `taps` sources feed
   * `stride` targets in each group. */
  int32_t taps;
  int32_t stride;
  int32_t padding;
};

/* Targets are ordered by row, column and channel. Weights are ordered by:
 *   dense         source (channel, row, column), and target
 *   convolution   source channel in its group, row tap, column tap, and target channel. Taps are
 *                 stored from the last downwards by the stride, then from the last but one, ...
 *   one to one    target, or there is one for all
 */
#define SENECA_DENSE 0u
#define SENECA_CONVOLUTION 1u
#define SENECA_ONE_TO_ONE 2u

/* The synapses from one layer into one slice. */
struct SenecaProjection {
  uint32_t kind;
  uint32_t source_layer;
  uint32_t targets;
  uint32_t weights;
  uint32_t target_row_stride;
  uint32_t weight_row_stride;
  struct SenecaAxis channels;
  struct SenecaAxis rows;
  struct SenecaAxis columns;
};

/* Read only. The projections follow it. */
struct SenecaConfiguration {
  uint32_t version;
  uint32_t layers;
  uint32_t projections;
};

#ifndef __cplusplus
#define INPUT_FIFO ((volatile struct SenecaInputFifo*)SENECA_INPUT_FIFO)
#define LOOP_BUFFER ((volatile struct SenecaLoopBuffer*)SENECA_LOOP_BUFFER)
#define EVENT_GENERATOR ((volatile struct SenecaEventGenerator*)SENECA_EVENT_GENERATOR)
#define OUTPUT_FIFO ((volatile struct SenecaOutputFifo*)SENECA_OUTPUT_FIFO)
#define CONFIGURATION ((const struct SenecaConfiguration*)SENECA_CONFIGURATION)
#define PROJECTIONS ((const struct SenecaProjection*)(CONFIGURATION + 1))

/* link.ld puts it after the program's data. The memory from there up to the stack is zero. */
extern uint32_t free_memory[];
#endif

#endif
