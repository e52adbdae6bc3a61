// Each neuron's summed input for SLOTS steps, and a flag that says whether it has any.
//
// A sum counts only while its flag is set, so clearing a word of flags clears 32 sums. Every lane
// has a port of its own.
module sum_memory #(
    parameter int LANES   = 8,
    parameter int NEURONS = 4096,
    parameter int SLOTS   = 8
) (
    input  logic                clk,
    input  logic                cfg_write,
    input  logic [        23:0] cfg_index,
    input  logic [        31:0] cfg_data,
    // Adds to neighbouring neurons.
    input  logic [   LANES-1:0] add_lanes,
    input  logic [         5:0] add_step,
    input  logic [        15:0] add_first,
    input  logic [32*LANES-1:0] add_terms,
    // Reads the flags of the 32 neurons from `flags_first`, and any neurons' sums.
    input  logic [         5:0] read_step,
    input  logic [        15:0] flags_first,
    input  logic                clear_flags,
    output logic [        31:0] read_flags,
    input  logic [16*LANES-1:0] read_neurons,
    output logic [32*LANES-1:0] read_sums
);
  localparam int BITS = $clog2(SLOTS * NEURONS);

  logic [31:0] sums[SLOTS*NEURONS];
  logic [31:0] flags[SLOTS*NEURONS/32];

  function automatic logic [BITS-1:0] place(input logic [5:0] step, input logic [15:0] neuron);
    place = BITS'(32'(step) % SLOTS * NEURONS + 32'(neuron));
  endfunction

  // A vector may straddle two words of flags.
  logic [BITS-1:0] first;
  logic [BITS-6:0] low_word, high_word, read_word;
  logic [63:0] old_flags, new_flags;

  assign first = place(add_step, add_first);
  assign low_word = first[BITS-1:5];
  assign high_word = low_word + 1'b1;
  assign old_flags = {flags[high_word], flags[low_word]};
  assign new_flags = old_flags | 64'(add_lanes) << first[4:0];
  assign read_word = (BITS - 5)'(place(read_step, flags_first) >> 5);
  assign read_flags = flags[read_word];

  always_ff @(posedge clk) begin
    if (cfg_write && 32'(cfg_index) < SLOTS * NEURONS / 32) begin
      flags[(BITS-5)'(cfg_index)] <= cfg_data;
    end else if (clear_flags) begin
      flags[read_word] <= '0;
    end else if (add_lanes != '0) begin
      flags[low_word]  <= new_flags[31:0];
      flags[high_word] <= new_flags[63:32];
    end
  end

  always_ff @(posedge clk) begin
    for (int lane = 0; lane < LANES; lane++) begin
      if (add_lanes[lane]) begin
        sums[first+BITS'(lane)] <= add_terms[32*lane+:32] +
            (old_flags[6'(first[4:0])+6'(lane)] ? sums[first+BITS'(lane)] : '0);
      end
    end
  end

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    assign read_sums[32*lane+:32] = sums[place(read_step, read_neurons[16*lane+:16])];
  end
endmodule
