// A FIFO with valid/ready on both sides. DEPTH is a power of two.
module flit_fifo #(
    parameter int DEPTH = 4
) (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        in_valid,
    output logic        in_ready,
    input  logic [63:0] in_flit,
    output logic        out_valid,
    input  logic        out_ready,
    output logic [63:0] out_flit
);
  localparam int BITS = $clog2(DEPTH);

  logic [63:0] flits[DEPTH];
  // One bit wider than an index, so that full and empty differ.
  logic [BITS:0] written, read;

  assign in_ready = written - read != (BITS + 1)'(DEPTH);
  assign out_valid = written != read;
  assign out_flit = flits[read[BITS-1:0]];

  always_ff @(posedge clk) begin
    if (!rst_n) begin
      written <= '0;
      read <= '0;
    end else begin
      if (in_valid && in_ready) begin
        flits[written[BITS-1:0]] <= in_flit;
        written <= written + 1'b1;
      end
      if (out_valid && out_ready) read <= read + 1'b1;
    end
  end
endmodule
