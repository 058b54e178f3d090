// The wiring of a shift register that moves by up to 16 places either way in a clock. What leaves
// at one end comes in at the other, so nothing is lost.
module rotator #(
    parameter int PLACES = 64,
    parameter int BITS   = 64
) (
    input  logic [PLACES*BITS-1:0] words_i,   // place 0 is lowest
    input  logic [            5:0] amount_i,  // in two's complement; a word moves to a higher place
    output logic [PLACES*BITS-1:0] words_o
);
  localparam int MOST = 16;

  logic [(PLACES+2*MOST)*BITS-1:0] unrolled;
  if (PLACES >= MOST) begin : g_long
    assign unrolled = {words_i[MOST*BITS-1:0], words_i, words_i[PLACES*BITS-1-:MOST*BITS]};
  end else begin : g_short
    assign unrolled = {(1 + 2 * MOST / PLACES) {words_i}};
  end

  logic [5:0] first;
  assign first   = 6'd16 - amount_i;
  assign words_o = unrolled[first*BITS+:PLACES*BITS];
endmodule
