// The table of slices, and the loop that evaluates one: it scans the flags a word a cycle, gathers
// the neurons with input into vectors, and waits while each is computed and its spikes leave.
module neuron_loop #(
    parameter int LANES  = 8,
    parameter int SLICES = 8
) (
    input  logic                clk,
    input  logic                rst_n,
    input  logic                cfg_write,
    input  logic [        23:0] cfg_index,
    input  logic [        31:0] cfg_data,
    input  logic                start,
    input  logic [        23:0] start_slice,
    input  logic [         5:0] start_step,
    input  logic                start_all,
    output logic                busy,
    output logic [         5:0] step,
    // To the sums.
    output logic                scans,
    output logic [        15:0] flags_first,
    input  logic [        31:0] flags,
    // To the lanes and the event generator.
    output logic                computes,
    output logic                is_quantised,
    output logic [   LANES-1:0] in_use,
    output logic [   LANES-1:0] has_input,
    output logic [16*LANES-1:0] neurons,
    output logic [        15:0] first_neuron,
    input  logic                computed,
    input  logic                any_fires,
    input  logic                emitted,
    // The closing flit.
    output logic                closes,
    input  logic                closed,
    output logic [        23:0] slice,
    output logic [        31:0] updates
);
  localparam logic [2:0] IDLE = 3'd0;
  localparam logic [2:0] FETCH = 3'd1;
  localparam logic [2:0] SCAN = 3'd2;
  localparam logic [2:0] GATHER = 3'd3;
  localparam logic [2:0] COMPUTE = 3'd4;
  localparam logic [2:0] EMIT = 3'd5;
  localparam logic [2:0] CLOSE = 3'd6;
  logic [2:0] state, after_vector;

  // For each slice: its size and first neuron, and then its model.
  logic [31:0] slices[2*SLICES];
  logic [31:0] extent;
  assign extent = slices[$clog2(2*SLICES)'({slice, 1'b0})];

  logic takes_all;
  logic [15:0] unscanned, word_first;
  logic [31:0] reached, wanted, to_gather;

  assign wanted = !takes_all ? flags : unscanned >= 16'd32 ? '1 : ~(32'hFFFFFFFF << unscanned[4:0]);
  assign busy = state != IDLE;
  assign scans = state == SCAN;
  assign computes = state == COMPUTE;
  assign closes = state == CLOSE;
  assign after_vector = to_gather != '0 ? GATHER : unscanned != '0 ? SCAN : CLOSE;

  function automatic logic [4:0] lowest_bit(input logic [31:0] bits);
    logic [31:0] lone;
    lone = bits & -bits;
    lowest_bit = {
      |(lone & 32'hFFFF0000),
      |(lone & 32'hFF00FF00),
      |(lone & 32'hF0F0F0F0),
      |(lone & 32'hCCCCCCCC),
      |(lone & 32'hAAAAAAAA)
    };
  endfunction

  // One cycle of gathering gives each free lane the lowest neuron that is left in the word.
  logic [31:0] left_over, gathered;
  logic [LANES-1:0] next_in_use, next_has_input;
  logic [16*LANES-1:0] next_neurons;
  always_comb begin
    left_over = to_gather;
    gathered = '0;
    next_in_use = in_use;
    next_has_input = has_input;
    next_neurons = neurons;
    for (int lane = 0; lane < LANES; lane++) begin
      if (!in_use[lane] && left_over != '0) begin
        next_in_use[lane] = 1'b1;
        next_has_input[lane] = reached[lowest_bit(left_over)];
        next_neurons[16*lane+:16] = word_first + 16'(lowest_bit(left_over));
        left_over = left_over & (left_over - 1);
        gathered = gathered + 1;
      end
    end
  end

  always_ff @(posedge clk) begin
    if (cfg_write && 32'(cfg_index) < 2 * SLICES) slices[$clog2(2*SLICES)'(cfg_index)] <= cfg_data;
  end

  always_ff @(posedge clk) begin
    case (state)
      IDLE: begin
        slice <= start_slice;
        step <= start_step;
        takes_all <= start_all;
        if (start) state <= FETCH;
      end
      FETCH: begin
        {unscanned, first_neuron} <= extent;
        flags_first <= extent[15:0];
        is_quantised <= slices[$clog2(2*SLICES)'({slice, 1'b1})] != '0;
        in_use <= '0;
        updates <= '0;
        state <= SCAN;
      end
      SCAN: begin
        reached <= flags;
        to_gather <= wanted;
        word_first <= flags_first;
        flags_first <= flags_first + 16'd32;
        unscanned <= unscanned > 16'd32 ? unscanned - 16'd32 : '0;
        if (wanted != '0) state <= GATHER;
        else if (unscanned <= 16'd32) state <= in_use != '0 ? COMPUTE : CLOSE;
      end
      GATHER: begin
        to_gather <= left_over;
        in_use <= next_in_use;
        has_input <= next_has_input;
        neurons <= next_neurons;
        updates <= updates + gathered;
        state <= next_in_use[LANES-1] || unscanned == '0 ? COMPUTE : SCAN;
      end
      COMPUTE:
      if (computed) begin
        in_use <= '0;
        state  <= any_fires ? EMIT : after_vector;
      end
      EMIT: if (emitted) state <= after_vector;
      default: if (closed) state <= IDLE;
    endcase
    if (!rst_n) state <= IDLE;
  end
endmodule
