// 256 leaky integrate-and-fire neurons behind a full matrix of 4-bit weights. It knows no steps: an
// event updates the neurons one a cycle, and each fires as soon as it reaches its threshold.
//
//   SPI address                          Data
//   0x0000                               1 to run, or 0 to let SPI write the memories
//   0x0001                               The last neuron in use
//   0x4000 + neuron                      Leak [31:24], threshold [23:12] and potential [11:0]
//   0x8000 + 32 * axon + neuron / 8      Eight signed weights, the first neuron's lowest
//
//   Input event                          Each potential
//   0x000 + axon                         Gains its weight, and loses the threshold if it fires
//   0x100                                Moves towards 0 by its leak
//   0x200                                Becomes 0
//
// An output event is a neuron's number. An input is acknowledged only after the spikes that it causes.
module lif256 (
    input  wire       clk,
    input  wire       rst,
    input  wire       scan_enable,  // For production tests. It stops the core.
    input  wire       sck,
    input  wire       cs_n,
    input  wire       mosi,
    input  wire [9:0] in_address,
    input  wire       in_req,
    output reg        in_ack,
    output reg  [7:0] out_address,
    output reg        out_req,
    input  wire       out_ack
);
  localparam SPIKE = 2'd0, LEAK = 2'd1;

  reg [31:0] synapses[0:8191];
  reg [31:0] neurons[0:255];
  reg running;
  reg [7:0] last_neuron;

  wire spi_write;
  wire [15:0] spi_address;
  wire [31:0] spi_data;
  spi_target spi (
      .clk(clk), .rst(rst), .sck(sck), .cs_n(cs_n), .mosi(mosi),
      .write(spi_write), .address(spi_address), .data(spi_data)
  );

  // The handshakes come from another clock domain.
  reg [1:0] req_sync;
  reg [1:0] ack_sync;
  always @(posedge clk) begin
    req_sync <= {req_sync[0], in_req};
    ack_sync <= {ack_sync[0], out_ack};
  end

  reg sweeping;
  reg [1:0] kind;
  reg [7:0] axon;
  reg [7:0] neuron;

  wire [31:0] word = neurons[neuron];
  wire [31:0] weights = synapses[{axon, neuron[7:3]}];
  wire signed [3:0] weight = weights[4*neuron[2:0]+:4];
  wire signed [12:0] leak = word[31:24];
  wire signed [12:0] threshold = word[23:12];
  wire signed [12:0] potential = $signed(word[11:0]);
  wire signed [12:0] sum = potential + weight;
  wire fires = kind == SPIKE && sum >= threshold;

  reg signed [12:0] updated;
  always @* begin
    if (fires) updated = sum - threshold;
    else if (kind == SPIKE) updated = sum < -2048 ? -2048 : sum;
    else if (kind == LEAK && potential > leak) updated = potential - leak;
    else if (kind == LEAK && potential < -leak) updated = potential + leak;
    else updated = 0;
  end

  wire output_is_busy = out_req || ack_sync[1];
  wire advances = sweeping && !(fires && output_is_busy);

  always @(posedge clk) begin
    if (spi_write && !running) begin
      if (spi_address[15:14] == 2'd1) neurons[spi_address[7:0]] <= spi_data;
      if (spi_address[15:14] == 2'd2) synapses[spi_address[12:0]] <= spi_data;
    end else if (advances) begin
      neurons[neuron] <= {word[31:12], updated[11:0]};
    end
  end

  always @(posedge clk or posedge rst) begin
    if (rst) begin
      {running, sweeping, in_ack, out_req} <= 4'b0;
    end else begin
      if (spi_write && spi_address == 16'd0) running <= spi_data[0];
      if (spi_write && spi_address == 16'd1) last_neuron <= spi_data[7:0];
      if (ack_sync[1]) out_req <= 1'b0;
      if (!req_sync[1]) in_ack <= 1'b0;

      if (advances) begin
        if (fires) {out_req, out_address} <= {1'b1, neuron};
        if (neuron == last_neuron) {sweeping, in_ack} <= 2'b01;
        neuron <= neuron + 8'd1;
      end else if (!sweeping && running && !scan_enable && req_sync[1] && !in_ack) begin
        {kind, axon} <= in_address;
        neuron <= 8'd0;
        sweeping <= 1'b1;
      end
    end
  end
endmodule
