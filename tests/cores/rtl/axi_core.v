// Four integrate-and-fire neurons with eight axons, behind APB and AXI-Stream. A word with tlast
// makes each neuron that is above its threshold fire. Only the reset clears the potentials.
module axi_core (
    input wire aclk,
    input wire aresetn,
    input wire psel,
    input wire penable,
    input wire pwrite,
    input wire [5:0] paddr,  // 4 * axon + neuron for a weight, or 32 + neuron for a threshold.
    input wire [7:0] pwdata,
    input wire s_tvalid,
    output wire s_tready,
    input wire s_tlast,
    input wire [6:0] s_tdata,  // A value of 4 bits, and the axon.
    output wire m_tvalid,
    input wire m_tready,
    output reg [1:0] m_tdata,
    output reg busy
);
  reg signed [7:0] words[0:63];
  reg signed [15:0] potentials[0:3];
  integer neuron;

  assign s_tready = !busy;
  assign m_tvalid = busy && potentials[m_tdata] > words[32+m_tdata];

  always @(posedge aclk) begin
    if (psel && penable && pwrite) words[paddr] <= pwdata;
    if (!aresetn) begin
      {busy, m_tdata} <= 0;
      for (neuron = 0; neuron < 4; neuron = neuron + 1) potentials[neuron] <= 0;
    end else if (busy && (m_tready || !m_tvalid)) begin
      if (m_tvalid) potentials[m_tdata] <= 0;
      m_tdata <= m_tdata + 1;
      busy <= m_tdata != 3;
    end else if (s_tvalid && s_tready) begin
      busy <= s_tlast;
      for (neuron = 0; neuron < 4; neuron = neuron + 1)
        potentials[neuron] <= potentials[neuron]
                              + $signed(s_tdata[6:3]) * words[4*s_tdata[2:0]+neuron];
    end
  end
endmodule
