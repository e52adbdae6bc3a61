// The synapse memory, and the loop that turns a spike into vectors of terms to add to sums.
//
// A spike names the first of its patches. A patch is rows by columns of runs, and a run is targets
// that lie side by side. Each run takes a cycle to set up, and then each vector takes one, or two
// if its weights must be multiplied.
module synapse_loop #(
    parameter int LANES = 8,
    parameter int WORDS = 65536
) (
    input  logic                clk,
    input  logic                rst_n,
    input  logic                cfg_write,
    input  logic [        23:0] cfg_index,
    input  logic [        31:0] cfg_data,
    input  logic                start,
    input  logic [        23:0] first_patch,
    input  logic [         5:0] step,
    input  logic [        31:0] value,
    output logic                busy,
    output logic [   LANES-1:0] add_lanes,
    output logic [         5:0] add_step,
    output logic [        15:0] add_first,
    output logic [32*LANES-1:0] add_terms
);
  localparam logic [2:0] IDLE = 3'd0;
  localparam logic [2:0] FETCH = 3'd1;
  localparam logic [2:0] NEXT_RUN = 3'd2;
  localparam logic [2:0] MULTIPLY = 3'd3;
  localparam logic [2:0] ADD = 3'd4;
  logic [2:0] state;

  logic [31:0] memory[WORDS];

  function automatic logic [31:0] word(input logic [23:0] address);
    word = 32'(address) < WORDS ? memory[$clog2(WORDS)'(address)] : '0;
  endfunction

  // The spike.
  logic [23:0] patch;
  logic [5:0] fired_in;
  logic [31:0] factor;
  // The patch.
  logic [15:0] length, neuron_stride;
  logic [23:0] weight_stride;
  logic [7:0] rows, columns;
  logic is_graded, is_last;
  // Where the loop is in it.
  logic [15:0] row_neuron, left;
  logic [23:0] row_weight, weight;
  logic [7:0] row, column;
  logic [32*LANES-1:0] products;

  logic [31:0] run_word, weight_word, shape_word, stride_word;
  logic ends_run, ends_row;
  logic [15:0] taken;

  assign run_word = word(patch);
  assign weight_word = word(patch + 24'd1);
  assign shape_word = word(patch + 24'd2);
  assign stride_word = word(patch + 24'd3);
  assign ends_run = left <= 16'(LANES);
  assign ends_row = column == columns - 8'd1;
  assign taken = ends_run ? left : 16'(LANES);
  assign busy = state != IDLE;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [31:0] own_weight;
    assign own_weight = word(weight + 24'(lane));
    assign add_lanes[lane] = state == ADD && 16'(lane) < left;
    assign add_terms[32*lane+:32] = is_graded ? products[32*lane+:32] : own_weight;
    always_ff @(posedge clk) if (state == MULTIPLY) products[32*lane+:32] <= own_weight * factor;
  end

  always_ff @(posedge clk) begin
    if (cfg_write && 32'(cfg_index) < WORDS) memory[$clog2(WORDS)'(cfg_index)] <= cfg_data;
  end

  always_ff @(posedge clk) begin
    case (state)
      IDLE: begin
        patch <= first_patch;
        fired_in <= step;
        factor <= value;
        if (start) state <= FETCH;
      end
      FETCH: begin
        {length, row_neuron} <= run_word;
        {left, add_first} <= run_word;
        {is_last, is_graded} <= weight_word[31:30];
        add_step <= fired_in + weight_word[29:24];
        row_weight <= weight_word[23:0];
        weight <= weight_word[23:0];
        {rows, columns, neuron_stride} <= shape_word;
        weight_stride <= stride_word[23:0];
        {row, column} <= '0;
        patch <= patch + 24'd4;
        state <= weight_word[30] ? MULTIPLY : ADD;
      end
      NEXT_RUN: begin
        left <= length;
        column <= ends_row ? '0 : column + 8'd1;
        if (ends_row) begin
          row <= row + 8'd1;
          row_neuron <= row_neuron + neuron_stride;
          add_first <= row_neuron + neuron_stride;
          row_weight <= row_weight + weight_stride;
          weight <= row_weight + weight_stride;
        end
        state <= is_graded ? MULTIPLY : ADD;
      end
      MULTIPLY: state <= ADD;
      default: begin
        left <= left - taken;
        add_first <= add_first + taken;
        weight <= weight + 24'(taken);
        if (!ends_run) state <= is_graded ? MULTIPLY : ADD;
        else if (!ends_row || row != rows - 8'd1) state <= NEXT_RUN;
        else state <= is_last ? IDLE : FETCH;
      end
    endcase
    if (!rst_n) state <= IDLE;
  end

  logic unused;
  assign unused = &{1'b0, stride_word[31:24]};
endmodule
