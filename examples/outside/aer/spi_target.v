// Takes frames of 48 bits in SPI mode 0, the most significant first: 16 of address and 32 of data.
// It samples sck with clk, so a period of sck must last at least four cycles.
module spi_target (
    input  wire        clk,
    input  wire        rst,
    input  wire        sck,
    input  wire        cs_n,
    input  wire        mosi,
    output reg         write,
    output wire [15:0] address,
    output wire [31:0] data
);
  reg [2:0] sck_sync;
  reg [1:0] cs_n_sync;
  reg [1:0] mosi_sync;
  reg [47:0] frame;
  reg [5:0] count;

  wire sck_rises = sck_sync[2:1] == 2'b01;
  assign {address, data} = frame;

  always @(posedge clk) begin
    sck_sync  <= {sck_sync[1:0], sck};
    cs_n_sync <= {cs_n_sync[0], cs_n};
    mosi_sync <= {mosi_sync[0], mosi};
    write     <= 1'b0;
    if (rst || cs_n_sync[1]) begin
      count <= 6'd0;
    end else if (sck_rises) begin
      frame <= {frame[46:0], mosi_sync[1]};
      count <= count + 6'd1;
      write <= count == 6'd47;
    end
  end
endmodule
