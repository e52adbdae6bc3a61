// A neuron core to Spikeloom's tile interface. It does one thing at a time: it adds one spike's
// weights to sums, or evaluates one slice. docs/rtl.md has the pins, flits and cycle counts.
module neuron_core #(
    parameter int LANES   = 8,
    // These are powers of two.
    parameter int NEURONS = 4096,
    parameter int SLICES  = 8,
    parameter int SLOTS   = 8,
    parameter int WORDS   = 65536
) (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        cfg_write,
    input  logic [31:0] cfg_address,
    input  logic [31:0] cfg_data,
    input  logic        in_valid,
    output logic        in_ready,
    input  logic [63:0] in_flit,
    output logic        out_valid,
    input  logic        out_ready,
    output logic [63:0] out_flit,
    output logic        busy
);
  logic [3:0] cfg_region;
  logic [23:0] cfg_index;
  assign cfg_region = cfg_address[31:28];
  assign cfg_index  = cfg_address[23:0];

  // Input.
  logic has_flit, integrates, evaluates, is_free;
  logic [63:0] flit;
  logic [ 1:0] kind;
  logic [ 5:0] step;
  logic [23:0] address;
  logic [31:0] value;

  assign {kind, step, address, value} = flit;
  assign is_free = !integrates && !evaluates;
  assign busy = has_flit || !is_free;

  flit_fifo input_fifo (
      .clk,
      .rst_n,
      .in_valid,
      .in_ready,
      .in_flit,
      .out_valid(has_flit),
      .out_ready(is_free),
      .out_flit (flit)
  );

  // Integration.
  logic [LANES-1:0] add_lanes;
  logic [5:0] add_step;
  logic [15:0] add_first;
  logic [32*LANES-1:0] add_terms;

  synapse_loop #(
      .LANES(LANES),
      .WORDS(WORDS)
  ) synapses (
      .cfg_write(cfg_write && cfg_region == tile_pkg::SYNAPSES),
      .start(has_flit && is_free && kind == tile_pkg::SPIKE),
      .first_patch(address),
      .busy(integrates),
      .*
  );

  // Evaluation.
  logic scans, computes, computed, is_quantised, any_fires, closes;
  logic has_spike, is_last_spike, has_room;
  logic [5:0] evaluated_step;
  logic [15:0] flags_first, first_neuron;
  logic [23:0] slice, spike_neuron;
  logic [31:0] flags, updates, spike_value;
  logic [LANES-1:0] in_use, has_input;
  logic [16*LANES-1:0] neurons;
  logic [24*LANES-1:0] in_slice;
  logic [32*LANES-1:0] sums, inputs, values;

  neuron_loop #(
      .LANES (LANES),
      .SLICES(SLICES)
  ) loop (
      .cfg_write(cfg_write && cfg_region == tile_pkg::SLICE),
      .start(has_flit && is_free && kind != tile_pkg::SPIKE),
      .start_slice(address),
      .start_step(step),
      .start_all(kind == tile_pkg::EVALUATE_ALL),
      .busy(evaluates),
      .step(evaluated_step),
      .emitted(is_last_spike && has_room),
      .closed(has_room),
      .*
  );

  sum_memory #(
      .LANES  (LANES),
      .NEURONS(NEURONS),
      .SLOTS  (SLOTS)
  ) sum_store (
      .cfg_write(cfg_write && cfg_region == tile_pkg::FLAGS),
      .read_step(evaluated_step),
      .clear_flags(scans),
      .read_flags(flags),
      .read_neurons(neurons),
      .read_sums(sums),
      .*
  );

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    assign inputs[32*lane+:32]   = has_input[lane] ? sums[32*lane+:32] : '0;
    assign in_slice[24*lane+:24] = {8'd0, neurons[16*lane+:16] - first_neuron};
  end

  neuron_lanes #(
      .LANES  (LANES),
      .NEURONS(NEURONS)
  ) lanes (
      .run (computes),
      .done(computed),
      .*
  );

  // Output.
  event_generator #(
      .LANES(LANES)
  ) events (
      .capture(computed),
      .neurons(in_slice),
      .valid(has_spike),
      .last(is_last_spike),
      .ready(has_room),
      .neuron(spike_neuron),
      .value(spike_value),
      .*
  );

  logic [1:0] out_kind;
  assign out_kind = closes ? tile_pkg::DONE : tile_pkg::SPIKE;

  flit_fifo output_fifo (
      .clk,
      .rst_n,
      .in_valid(has_spike || closes),
      .in_ready(has_room),
      .in_flit({out_kind, evaluated_step, closes ? {slice, updates} : {spike_neuron, spike_value}}),
      .out_valid,
      .out_ready,
      .out_flit
  );
endmodule
