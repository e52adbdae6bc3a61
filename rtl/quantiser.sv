// One lane's divider. After `start` and 32 cycles of `divide`, `level` is max(sum, 0) / step,
// rounded to the nearest integer and on a tie to the even one.
module quantiser (
    input  logic               clk,
    input  logic               start,
    input  logic               divide,
    input  logic signed [31:0] sum,
    input  logic        [31:0] step,
    output logic        [31:0] level
);
  // The dividend leaves `quotient` at the top as the quotient enters at the bottom.
  logic [31:0] quotient, remainder;
  logic [32:0] trial, twice;
  logic fits, rounds_up;

  assign trial = {remainder, quotient[31]};
  assign fits = trial >= {1'b0, step};
  assign twice = {remainder, 1'b0};
  assign rounds_up = twice > {1'b0, step} || (twice == {1'b0, step} && quotient[0]);
  assign level = quotient + 32'(rounds_up);

  always_ff @(posedge clk) begin
    if (start) begin
      quotient  <= sum < 0 ? '0 : sum;
      remainder <= '0;
    end else if (divide) begin
      quotient  <= {quotient[30:0], fits};
      remainder <= fits ? trial[31:0] - step : trial[31:0];
    end
  end
endmodule
