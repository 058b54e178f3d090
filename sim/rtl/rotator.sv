// The wiring of a shift register that moves by up to 16 places either way in a clock. What leaves
// at one end comes in at the other, so nothing is lost.
module rotator #(
    parameter int PLACES = 64,
    parameter int BITS   = 64
) (
    input  logic                   moves_i,
    input  logic [PLACES*BITS-1:0] words_i,   // place 0 is lowest
    input  logic [            5:0] amount_i,  // in two's complement; a word moves to a higher place
    output logic [PLACES*BITS-1:0] words_o
);
  localparam int MOST = 16 * BITS, ALL = PLACES * BITS;
  localparam int COPIES = ALL < MOST ? MOST / ALL : 1, EDGE = ALL < MOST ? ALL : MOST;

  logic [5:0] first;
  assign first = 6'd16 - amount_i;
  always_comb begin
    if (!moves_i) words_o = words_i;
    else begin
      words_o = ALL'({{COPIES{words_i[EDGE-1:0]}}, words_i, {COPIES{words_i[ALL-1-:EDGE]}}} >>
                     {first, {$clog2(BITS) {1'b0}}});
    end
  end
endmodule
