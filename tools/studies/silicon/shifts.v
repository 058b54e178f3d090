// How Yosys is to build a right shift by a variable: a row of multiplexers for each bit of the
// amount that is not constant, the highest first, and each row no wider than the later ones need.
// Its own rule makes every row whole and then prunes, which takes minutes on the two stacks.
(* techmap_celltype = "$shr $shiftx" *)
module shift_right (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  localparam ROWS = $clog2(A_WIDTH) < B_WIDTH ? $clog2(A_WIDTH) : B_WIDTH;
  wire _TECHMAP_FAIL_ = A_SIGNED || B_SIGNED || A_WIDTH < 256;

  wire [2*B_WIDTH-1:0] beyond = B;
  genvar i;
  for (i = ROWS; i >= 0; i = i - 1) begin : row
    localparam WIDTH = Y_WIDTH + 2 ** i - 1 < A_WIDTH ? Y_WIDTH + 2 ** i - 1 : A_WIDTH;
    wire [WIDTH-1:0] bits;
    if (i == ROWS) assign bits = beyond[ROWS+:B_WIDTH] != 0 ? 0 : A;
    else begin
      wire [WIDTH+2**i-1:0] above = row[i+1].bits;
      wire [WIDTH-1:0] kept = above[WIDTH-1:0], moved = above[2**i+:WIDTH];
      if (_TECHMAP_CONSTMSK_B_[i]) assign bits = _TECHMAP_CONSTVAL_B_[i] ? moved : kept;
      else assign bits = B[i] ? moved : kept;
    end
  end
  assign Y = row[0].bits;
endmodule
