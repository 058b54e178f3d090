// The circuits that the multipliers and the float units are made of. Floats are IEEE 754 singles,
// with subnormal numbers, rounded to nearest even. No operand is ever infinite or not a number.
//
// A float result passes through three forms:
//   raw      a sign; 64 bits; and `top`, the biased exponent that bit 63 would have
//   normal   a sign, a 10-bit exponent, 23 bits, and two more to round by
//   rounded  whether it overflows, and the float
package numbers;

  // What a lane (lane.sv) can do.
  typedef enum logic [2:0] {
    LANE_CONVERT,
    LANE_ADD,
    LANE_MULTIPLY,
    LANE_FIX,
    LANE_COMPARE
  } lane_e;

  localparam logic [4:0] ASSIST = 5'd31;  // an outcome that is not a trap_e: the firmware's turn
  localparam logic [31:0] ONE = 32'h3f80_0000;

  // Two rows whose sum is a * b + c, to 65 bits. Each adder takes the three oldest rows and makes
  // two new ones, which gives a tree.
  function automatic logic [129:0] product(input logic [64:0] a, input logic [64:0] b,
                                           input logic [64:0] c);
    (* mem2reg *) logic [64:0] rows[194];
    rows[0] = c;
    for (int row = 0; row < 65; row++) rows[row+1] = b[row] ? a << row : 65'd0;
    for (int i = 0; i < 64; i++) begin
      rows[66+2*i] = rows[3*i] ^ rows[3*i+1] ^ rows[3*i+2];
      rows[67+2*i] = (rows[3*i] & rows[3*i+1] | (rows[3*i] | rows[3*i+1]) & rows[3*i+2]) << 1;
    end
    product = {rows[193], rows[192]};
  endfunction

  // Ones, from the highest one down.
  function automatic logic [63:0] smeared(input logic [63:0] bits);
    smeared = bits;
    for (int step = 0; step < 6; step++) smeared |= smeared >> (1 << step);
  endfunction

  // Of bits that are not all zero.
  function automatic logic [5:0] leading_zeros(input logic [63:0] bits);
    logic [63:0] highest;
    highest = bits & ~(smeared(bits) >> 1);
    leading_zeros = {
      |(highest & 64'h0000_0000_ffff_ffff),
      |(highest & 64'h0000_ffff_0000_ffff),
      |(highest & 64'h00ff_00ff_00ff_00ff),
      |(highest & 64'h0f0f_0f0f_0f0f_0f0f),
      |(highest & 64'h3333_3333_3333_3333),
      |(highest & 64'h5555_5555_5555_5555)
    };
  endfunction

  // Each of these looks at only a part of its operands.
  /* verilator lint_off UNUSEDSIGNAL */

  function automatic logic [23:0] significand(input logic [31:0] value);
    significand = {value[30:23] != 0, value[22:0]};
  endfunction

  // A float is its significand times two to the power of this, less 150.
  function automatic logic [10:0] exponent(input logic [31:0] value);
    exponent = {3'd0, value[30:24], value[23] || value[30:23] == 0};
  endfunction

  function automatic logic [35:0] normalized(input logic sign, input logic [10:0] top,
                                             input logic [63:0] bits);
    logic [63:0] shifted;
    logic [10:0] right;
    logic [5:0] left;
    logic lost;
    // A mark where a subnormal number's shift must stop.
    left = leading_zeros(bits | (top > 64 ? 64'd0 : 64'h8000_0000_0000_0000 >> (top[5:0] - 6'd1)));
    right = 11'd1 - top;
    if (top[10] || top == 0) begin
      shifted = right > 63 ? 64'd0 : bits >> right[5:0];
      lost = right > 63 ? bits != 0 : (bits & ~(~64'd0 << right[5:0])) != 0;
    end else {shifted, lost} = {bits << left, 1'b0};
    normalized = {
      sign, shifted[63] ? top[9:0] - {4'd0, left} : 10'd0, shifted[62:39],
      lost || shifted[38:0] != 0
    };
  endfunction

  /* verilator lint_on UNUSEDSIGNAL */

  function automatic logic [32:0] rounded(input logic [35:0] normal);
    logic up;
    up = normal[1] && (normal[2] || normal[0]);
    rounded = {
      normal[34:25] >= 255 || (up && normal[34:2] == {10'd254, 23'h7f_ffff}),
      normal[35],
      normal[32:2] + {30'd0, up}
    };
  endfunction

  // Two rows whose sum is the raw sum of two floats, after its sign and its `top`.
  function automatic logic [141:0] aligned(input logic [31:0] a, input logic [31:0] b);
    logic swaps, subtracts;
    logic [31:0] larger;
    logic [10:0] distance;
    logic [26:0] smaller, shifted;
    swaps = a[30:0] < b[30:0];
    subtracts = a[31] != b[31];
    larger = swaps ? b : a;
    smaller = {swaps ? significand(a) : significand(b), 3'd0};
    distance = swaps ? exponent(b) - exponent(a) : exponent(a) - exponent(b);
    shifted = distance > 31 ? 27'd0 : smaller >> distance[4:0];
    shifted[0] |= distance > 31 ? smaller != 0 : (smaller & ~(~27'd0 << distance[4:0])) != 0;
    aligned = {
      larger[31] && !(subtracts && a[30:0] == b[30:0]),
      exponent(larger) + 11'd1,
      {2'd0, significand(larger), 3'd0, subtracts, 35'd0},
      {subtracts ? ~{2'd0, shifted} : {2'd0, shifted}, subtracts, 35'd0}
    };
  endfunction

  // Whether a float is below another, and whether they are equal.
  function automatic logic [1:0] ordered(input logic [31:0] a, input logic [31:0] b);
    logic equal;
    equal = a == b || (a[30:0] == 0 && b[30:0] == 0);
    ordered = {!equal && (a[31] != b[31] ? a[31] : (a[30:0] < b[30:0]) != a[31]), equal};
  endfunction

endpackage
