// About the least that serves the tile interface: threshold neurons, one synapse or one neuron a
// cycle, and no FIFOs.
module serial_core #(
    parameter int LANES   = 1,
    parameter int NEURONS = 1024,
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
  enum logic [1:0] { IDLE, INTEGRATE, EVALUATE } state;

  logic [31:0] words[WORDS], slices[2*SLICES], thresholds[NEURONS], sums[SLOTS*NEURONS];
  logic [31:0] has_input[SLOTS*NEURONS/32];

  // The flit in hand, and how far the work on it has come.
  logic takes_all;
  logic [5:0] step;
  int address, value, row, place, updates;

  int run, weights, shape, weight, slice, neuron, slot, sum;
  logic is_reached, ends_row, ends_patch, ends_slice, is_due;

  assign run = words[address];
  assign weights = words[address+1];
  assign shape = words[address+2];
  assign weight = words[int'(weights[23:0])+row*words[address+3]+place];
  assign slice = slices[2*address];
  assign ends_row = place + 1 == run[31:16] * shape[23:16];
  assign ends_patch = ends_row && row + 1 == int'(shape[31:24]);
  assign ends_slice = place == int'(slice[31:16]);
  assign neuron = place + (state == INTEGRATE ? int'(run[15:0]) + row * shape[15:0] : int'(slice[15:0]));
  assign slot = (int'(step) + (state == INTEGRATE ? int'(weights[29:24]) : 0)) % SLOTS * NEURONS + neuron;
  assign is_reached = has_input[slot/32][slot%32];
  assign sum = is_reached ? sums[slot] : 0;
  assign is_due = !ends_slice && (is_reached || takes_all);

  assign in_ready = state == IDLE;
  assign busy = state != IDLE;
  assign out_valid = state == EVALUATE && (ends_slice || (is_due && sum > $signed(thresholds[neuron])));
  assign out_flit = ends_slice ? {2'd1, step, 24'(address), updates} : {2'd0, step, 24'(place), 32'd1};

  always_ff @(posedge clk) begin
    if (!rst_n) begin
      state <= IDLE;
    end else if (cfg_write) begin
      case (cfg_address[31:28])
        0: words[int'(cfg_address[23:0])] <= cfg_data;
        1: slices[int'(cfg_address[23:0])] <= cfg_data;
        2: thresholds[int'(cfg_address[23:0])] <= cfg_data;
        5: has_input[int'(cfg_address[23:0])] <= cfg_data;
        default: ;
      endcase
    end else if (state == IDLE && in_valid) begin
      state <= in_flit[63:62] == 0 ? INTEGRATE : EVALUATE;
      {takes_all, step, value} <= {in_flit[63], in_flit[61:56], in_flit[31:0]};
      address <= int'(in_flit[55:32]);
      {row, place, updates} <= '0;
    end else if (state == INTEGRATE) begin
      sums[slot] <= sum + weight * value;
      has_input[slot/32][slot%32] <= 1'b1;
      place <= ends_row ? 0 : place + 1;
      row <= ends_patch ? 0 : row + int'(ends_row);
      if (ends_patch) address <= address + 4;
      if (ends_patch && weights[31]) state <= IDLE;
    end else if (state == EVALUATE && (out_ready || !out_valid)) begin
      if (ends_slice) state <= IDLE;
      else has_input[slot/32][slot%32] <= 1'b0;
      updates <= updates + int'(is_due);
      place <= place + 1;
    end
  end
endmodule
