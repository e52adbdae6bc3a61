// Captures one vector's results, and turns those that are not 0 into spikes, lowest lane first.
module event_generator #(
    parameter int LANES = 8
) (
    input  logic                clk,
    input  logic                rst_n,
    input  logic                capture,
    input  logic [24*LANES-1:0] neurons,
    input  logic [32*LANES-1:0] values,
    output logic                any_fires,  // Of `values`.
    output logic                valid,
    output logic                last,
    input  logic                ready,
    output logic [        23:0] neuron,
    output logic [        31:0] value
);
  logic [24*LANES-1:0] held_neurons;
  logic [32*LANES-1:0] held_values;
  logic [LANES-1:0] fires, waiting, after_next;

  assign any_fires = fires != '0;
  assign after_next = waiting & (waiting - 1'b1);
  assign valid = waiting != '0;
  assign last = after_next == '0;

  always_comb begin
    neuron = '0;
    value  = '0;
    for (int lane = LANES - 1; lane >= 0; lane--) begin
      fires[lane] = values[32*lane+:32] != '0;
      if (waiting[lane]) begin
        neuron = held_neurons[24*lane+:24];
        value  = held_values[32*lane+:32];
      end
    end
  end

  always_ff @(posedge clk) begin
    if (!rst_n) begin
      waiting <= '0;
    end else if (capture) begin
      waiting <= fires;
      held_neurons <= neurons;
      held_values <= values;
    end else if (ready) begin
      waiting <= after_next;
    end
  end
endmodule
