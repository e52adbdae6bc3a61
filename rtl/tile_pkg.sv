// The flits and the configuration map of a Spikeloom tile. docs/rtl.md describes them.
package tile_pkg;

  // Bits 63:62 of a flit into the core.
  localparam logic [1:0] SPIKE = 2'd0;
  localparam logic [1:0] EVALUATE_ALL = 2'd2;  // 1 evaluates only the neurons with input.

  // Bits 63:62 of a flit out of it, besides SPIKE.
  localparam logic [1:0] DONE = 2'd1;

  // Bits 31:28 of a configuration address.
  localparam logic [3:0] SYNAPSES = 4'd0;
  localparam logic [3:0] SLICE = 4'd1;
  localparam logic [3:0] PARAMETER = 4'd2;
  localparam logic [3:0] POTENTIAL = 4'd3;
  localparam logic [3:0] LEVEL = 4'd4;
  localparam logic [3:0] FLAGS = 4'd5;

endpackage
