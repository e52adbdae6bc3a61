// The neurons' state memory, and the lanes that evaluate a vector of them.
//
// A threshold neuron fires if its input is above its parameter, which takes one cycle. A quantised
// one adds its input to its potential, divides that by its parameter, and sends the change.
module neuron_lanes #(
    parameter int LANES   = 8,
    parameter int NEURONS = 4096
) (
    input  logic                clk,
    input  logic                rst_n,
    input  logic                cfg_write,
    input  logic [        31:0] cfg_address,
    input  logic [        31:0] cfg_data,
    input  logic                run,           // Held, with the vector, until `done`.
    input  logic                is_quantised,
    input  logic [   LANES-1:0] in_use,
    input  logic [16*LANES-1:0] neurons,
    input  logic [32*LANES-1:0] inputs,
    output logic                done,
    output logic [32*LANES-1:0] values
);
  localparam int BITS = $clog2(NEURONS);
  // After the cycle that adds, 32 divide, one rounds and one subtracts.
  localparam logic [5:0] ROUND = 6'd33;
  localparam logic [5:0] SUBTRACT = 6'd34;

  logic signed [31:0] parameters[NEURONS];
  logic signed [31:0] potentials[NEURONS];
  logic [31:0] levels[NEURONS];

  logic [5:0] phase;
  logic adds;
  logic [32*LANES-1:0] sums, rounded, new_levels;

  assign done = run && (!is_quantised || phase == SUBTRACT);
  assign adds = run && is_quantised && phase == '0;

  always_ff @(posedge clk) begin
    phase <= rst_n && run && !done ? phase + 1'b1 : '0;
    if (phase == ROUND) new_levels <= rounded;
  end

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [BITS-1:0] neuron;
    logic signed [31:0] own_input;
    logic [31:0] change;
    logic fires;

    assign neuron = BITS'(neurons[16*lane+:16]);
    assign own_input = inputs[32*lane+:32];
    assign sums[32*lane+:32] = potentials[neuron] + own_input;
    assign fires = own_input > parameters[neuron];
    assign change = new_levels[32*lane+:32] - levels[neuron];
    assign values[32*lane+:32] = !in_use[lane] ? '0 : is_quantised ? change : 32'(fires);

    quantiser divider (
        .clk,
        .start (adds),
        .divide(phase != '0 && phase < ROUND),
        .sum   (sums[32*lane+:32]),
        .step  (parameters[neuron]),
        .level (rounded[32*lane+:32])
    );
  end

  always_ff @(posedge clk) begin
    if (cfg_write && 32'(cfg_address[27:0]) < NEURONS) begin
      if (cfg_address[31:28] == tile_pkg::PARAMETER)
        parameters[cfg_address[BITS-1:0]] <= cfg_data;
      if (cfg_address[31:28] == tile_pkg::POTENTIAL)
        potentials[cfg_address[BITS-1:0]] <= cfg_data;
      if (cfg_address[31:28] == tile_pkg::LEVEL)
        levels[cfg_address[BITS-1:0]] <= cfg_data;
    end
    for (int lane = 0; lane < LANES; lane++) begin
      if (in_use[lane] && adds) potentials[neurons[16*lane+:BITS]] <= sums[32*lane+:32];
      if (in_use[lane] && phase == SUBTRACT) begin
        levels[neurons[16*lane+:BITS]] <= new_levels[32*lane+:32];
      end
    end
  end
endmodule
