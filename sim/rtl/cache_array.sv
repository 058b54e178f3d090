// A static RAM with one port, for a cache's tags or one word of each of its lines. It answers in
// the clock after the address, with the new word if that was a write, and holds its answer until
// it is enabled again. Synthesis takes this module for a black box.
module cache_array #(
    parameter int ADDRESS_BITS = 8,
    parameter int BITS = 64
) (
    input  logic                    clk_i,
    input  logic                    enable_i,
    input  logic                    write_i,
    input  logic [ADDRESS_BITS-1:0] address_i,
    input  logic [        BITS-1:0] data_i,
    output logic [        BITS-1:0] data_o
);
  logic [BITS-1:0] words_q[1<<ADDRESS_BITS];

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      data_o <= write_i ? data_i : words_q[address_i];
      if (write_i) words_q[address_i] <= data_i;
    end
  end
endmodule
