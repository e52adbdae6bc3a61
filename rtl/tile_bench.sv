// Replays the hex files that `core.vectors` writes, in any simulator. Start it with
// +vectors=FOLDER/core_X_Y, and define CORE to test a module other than neuron_core.
`ifndef CORE
`define CORE neuron_core
`endif

module tile_bench;
  logic clk = 0, rst_n = 0, cfg_write = 0, in_valid = 0, out_ready = 1;
  logic in_ready, out_valid, busy;
  logic [31:0] cfg_address, cfg_data;
  logic [63:0] in_flit, out_flit, word, expected;
  string stem;
  int configuration, inputs, outputs, matched = 0, quiet = 0;

  `CORE core (.*);

  always #5 clk = !clk;

  function automatic int open(input string suffix);
    int file;
    file = $fopen({stem, suffix}, "r");
    if (file == 0) $fatal(1, "cannot read %s%s", stem, suffix);
    return file;
  endfunction

  initial begin
    if (!$value$plusargs("vectors=%s", stem)) $fatal(1, "add +vectors=FOLDER/core_X_Y");
    configuration = open(".config.hex");
    inputs = open(".input.hex");
    outputs = open(".expected.hex");
    repeat (2) @(negedge clk);
    rst_n = 1;
    while ($fscanf(configuration, "%h", word) == 1) begin
      {cfg_write, cfg_address, cfg_data} = {1'b1, word};
      @(negedge clk);
    end
    cfg_write = 0;
    while ($fscanf(inputs, "%h", word) == 1) begin
      {in_valid, in_flit} = {1'b1, word};
      while (!in_ready) @(negedge clk);
      @(negedge clk);
    end
    in_valid = 0;
    while (busy || out_valid) @(negedge clk);
    if ($fscanf(outputs, "%h", word) == 1) $fatal(1, "flit %0d, %h, never came", matched, word);
    $display("PASS: %0d flits", matched);
    $finish;
  end

  always @(posedge clk) begin
    quiet = cfg_write || out_valid || (in_valid && in_ready) ? 0 : quiet + 1;
    if (quiet == 1_000_000) $fatal(1, "no flit has moved for a million cycles");
    if (rst_n && out_valid) begin
      if ($fscanf(outputs, "%h", expected) != 1) $fatal(1, "an extra flit, %h", out_flit);
      if (out_flit !== expected) $fatal(1, "flit %0d is %h, not %h", matched, out_flit, expected);
      matched++;
    end
  end
endmodule
