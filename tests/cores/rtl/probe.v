// A far end for each transactor. It is Verilog-2005 as others write it: names that SystemVerilog and
// C++ reserve, delays, and widths that lint objects to.
module probe (
    input clk,
    input rst,
    input [99:0] wide,
    output reg [7:0] resets,  // Rising edges of rst.
    output reg [7:0] reset_cycles,
    output ring,  // It never settles if wide is 98.
    output reg broken,  // The near end has broken a rule.
    // Each event is answered with its successor, and acknowledged only after that.
    input req_n,
    output reg ack_n,
    input bit,
    input [11:0] address,
    output reg out_req,
    input out_ack,
    output reg [12:0] out_address,
    // Each word is answered with its triple, after `delay` cycles.
    input s_valid,
    output s_ready,
    input [39:0] s_data,
    output m_valid,
    input m_ready,
    output reg [41:0] m_data,
    input [7:0] delay,
    input chatter,  // It answers without end.
    output idle,
    // It shifts what it hears in from the right, and answers with C5A3 from the left.
    input [1:0] mode,
    input sck,
    input cs_n,
    input mosi,
    output miso,
    output reg [95:0] logic,
    output [31:0] heard_high,
    output reg [7:0] frames,
    // Four registers. A transfer waits for as many cycles as its address says.
    input psel,
    input penable,
    input pwrite,
    input [7:0] paddr,
    input [15:0] pwdata,
    output [15:0] prdata,
    output pready,
    output pslverr,
    // It sums address times data.
    input write,
    input [3:0] write_address,
    input [7:0] write_data,
    output reg [15:0] register
);
  always @(posedge rst) resets <= resets + 1;
  always @(posedge clk) if (rst) reset_cycles <= #1 reset_cycles + 1;

  reg [1:0] phase;
  reg [12:0] last_event;
  reg last_req_n;
  always @(posedge clk) begin
    {last_req_n, last_event} <= {req_n, bit, address};
    if (rst) {phase, ack_n, out_req} <= 4'b0010;
    else if (phase == 0 && !req_n) {phase, out_req, out_address} <= {3'b011, {bit, address} + 13'd1};
    else if (phase == 1 && out_ack) {phase, out_req} <= 3'b100;
    else if (phase == 2 && !out_ack) {phase, ack_n} <= 3'b110;
    else if (phase == 3 && req_n) {phase, ack_n} <= 3'b001;
  end
  wire event_is_wrong = !req_n && last_event != {bit, address} || req_n && (phase == 1 || phase == 2)
                        || !req_n && last_req_n && !ack_n || out_ack && (phase == 0 || phase == 3);

  reg full, was_refused;
  reg [7:0] do;
  reg [39:0] last_word;
  assign s_ready = !full;
  assign m_valid = full && do == 0 || chatter;
  assign idle = !full;
  always @(posedge clk) begin
    {was_refused, last_word} <= {s_valid && !s_ready, s_data};
    if (s_valid && s_ready) {full, do, m_data} <= {1'b1, delay, s_data * 42'd3};
    else if (do != 0) do <= do - 1;
    else if (m_ready) full <= 0;
  end
  wire word_is_wrong = was_refused && (!s_valid || s_data != last_word);

  wire sample = sck ^ mode[1] ^ mode[0];
  wire [15:0] reply = 16'hC5A3;
  reg [3:0] sampled, shown;
  reg last_sample, last_mosi, last_cs_n;
  assign miso = reply[15-shown];
  assign heard_high = logic[95:64];
  always @(posedge sample) if (!cs_n) {logic, sampled} <= {logic[94:0], mosi, sampled + 4'd1};
  always @(negedge sample) shown <= sampled;
  always @(negedge cs_n) frames <= frames + 1;
  always @(posedge clk) {last_sample, last_mosi, last_cs_n} <= {sample, mosi, cs_n};
  wire bit_is_wrong = sample && !last_sample && mosi != last_mosi
                      || (cs_n || last_cs_n) && sck != mode[1];

  reg [15:0] registers[0:3];
  reg [7:0] waited;
  reg is_set_up;
  assign pready = penable && waited == paddr;
  assign pslverr = pready && paddr > 3;
  assign prdata = pready ? registers[paddr] : 16'hDEAD;
  always @(posedge clk) begin
    waited <= penable && !pready ? waited + 1 : 0;
    is_set_up <= psel && !pready;
    if (psel && pready && pwrite) registers[paddr] <= pwdata;
  end
  wire transfer_is_wrong = penable != is_set_up;

  always @(posedge clk) if (write) register <= register + write_address * write_data;

  always @(posedge clk) begin
    if (rst) broken <= 0;
    else if (event_is_wrong || word_is_wrong || bit_is_wrong || transfer_is_wrong) broken <= 1;
    if (wide == 99) $finish;
  end
  assign ring = wide == 98 ? !ring : 1'b0;
endmodule
