// One multiplier and float adder. The ALU has one, and the parallel unit `alu.lanes`.
//
//   operands --> [ two rows ] --add, normalize--> [ normal ] --round--> the result
//
// That is three clocks. An integer that meets a float goes through once before, to be converted.
// The operands must stand until the result has been taken.
module lane (
    input logic clk_i,

    input  logic        works_i,
    input  logic        go_i,
    input  logic        clear_i,      // the next clock is the first of another operation
    input  logic [2:0]  operation_i,  // a lane_e; one that takes a single operand takes `a_i`
    input  logic        negates_i,    // LANE_ADD subtracts
    input  chip::word_t a_i,
    input  chip::word_t b_i,
    output logic        ready_o,
    output chip::word_t result_o,
    output logic [4:0]  outcome_o,
    output logic [1:0]  order_o       // of LANE_COMPARE: `a_i` is below, and is equal
);
  logic [2:0] step_q;
  logic [64:0] row0_q, row1_q, sum_q;
  logic [10:0] top_q;
  logic [35:0] normal_q;
  logic [31:0] converted_q;
  logic sign_q, huge_q, fraction_q, integer_q;

  logic integers, mixed, compares;
  logic [2:0] stage;
  assign integers = !a_i[0] && !b_i[0];
  assign mixed =
      a_i[0] != b_i[0] && (operation_i == numbers::LANE_ADD || operation_i == numbers::LANE_MULTIPLY);
  assign compares = operation_i == numbers::LANE_COMPARE;
  assign stage = step_q < 3 ? step_q : step_q - 3'd3;
  assign ready_o = step_q == (mixed ? 3'd5 : compares ? 3'd3 : 3'd2);

  logic [32:0] rounded;
  assign rounded = numbers::rounded(normal_q);
  assign result_o =
      integer_q ? {sum_q[62:0], 1'b0} : chip::immediate(chip::TYPE_FLOAT, rounded[31:0]);
  always_comb begin
    if (!integer_q) outcome_o = rounded[32] ? tables::TRAP_OVERFLOW : tables::TRAP_NONE;
    else outcome_o = huge_q || sum_q[64:62] != {3{sum_q[62]}} ? numbers::ASSIST : tables::TRAP_NONE;
  end

  // The first clock.
  logic converts, multiplies;
  logic [64:0] whole, factor0, factor1;
  logic [31:0] a, b, single;
  assign converts = (mixed && step_q == 0) || operation_i == numbers::LANE_CONVERT;
  assign multiplies = operation_i == numbers::LANE_MULTIPLY && !converts;
  assign whole = a_i[0] ? {{2{b_i[63]}}, b_i[63:1]} : {{2{a_i[63]}}, a_i[63:1]};
  assign single = a_i[0] ? a_i[63:32] : b_i[63:32];
  assign a = a_i[0] ? a_i[63:32] : converted_q;
  assign b = b_i[0] ? b_i[63:32] : converted_q;
  assign factor0 = integers ? {{2{a_i[63]}}, a_i[63:1]} : {41'd0, numbers::significand(a)};
  assign factor1 = integers ? {{2{b_i[63]}}, b_i[63:1]} : {41'd0, numbers::significand(b)};

  // Whether a product is sure to overflow. If not, 65 bits of it tell.
  function automatic logic too_long(input logic [62:0] left, input logic [62:0] right);
    logic [63:0] reach;
    reach = numbers::smeared({1'b0, left ^ {63{left[62]}}});
    too_long = 1'b0;
    for (int i = 1; i < 62; i++) too_long |= reach[62-i] && right[i] != right[62];
  endfunction

  // A float's whole part, and whether there is more.
  function automatic logic [64:0] truncated(input logic [31:0] value);
    logic [87:0] shifted;
    shifted = {numbers::significand(value), 64'd0} >> (6'd62 - value[28:23]);
    truncated =
        value[30:23] < 127 ? {64'd0, value[30:0] != 0} : {shifted[87:24], shifted[23:0] != 0};
  endfunction

  logic [64:0] sum, fixed;
  assign sum = row0_q + row1_q;
  assign fixed = truncated(single);

  // The third clock of a comparison: the float's whole part is in `sum_q`.
  logic float_below, equal;
  assign equal = !huge_q && sum_q == whole && !fraction_q;
  assign float_below =
      huge_q || sum_q == whole ? sign_q && !equal : $signed(sum_q) < $signed(whole);

  // These registers may be loaded in a clock that does not count: the next does the same again.
  always_ff @(posedge clk_i) begin
    if (works_i && !ready_o && stage == 0) begin
      integer_q <= 1'b0;
      if (multiplies) begin
        {row0_q, row1_q} <= numbers::product(factor0, factor1, 65'd0);
        {integer_q, huge_q} <= {integers, too_long(a_i[63:1], b_i[63:1])};
        {sign_q, top_q} <= {a[31] != b[31], numbers::exponent(a) + numbers::exponent(b) - 11'd110};
      end else if (operation_i == numbers::LANE_CONVERT && a_i[0]) begin
        {sign_q, top_q} <= {a[31], numbers::exponent(a) + 11'd40};
        {row0_q, row1_q} <= {41'd0, numbers::significand(a), 65'd0};
      end else if (converts) begin
        {sign_q, top_q} <= {whole[64], 11'd190};
        {row0_q, row1_q} <= {whole ^ {65{whole[64]}}, 64'd0, whole[64]};
      end else if (operation_i == numbers::LANE_ADD) begin
        {sign_q, top_q, row0_q, row1_q} <= numbers::aligned(a, {b[31] != negates_i, b[30:0]});
      end else begin
        {integer_q, sign_q, huge_q, fraction_q} <=
            {1'b1, single[31], single[30:23] > 189, fixed[0]};
        {row0_q, row1_q} <= {{1'b0, fixed[64:1]} ^ {65{single[31]}}, 64'd0, single[31]};
      end
    end
    if (works_i && stage == 1)
      {sum_q, normal_q} <= {sum, numbers::normalized(sign_q, top_q, sum[63:0])};
    if (works_i && step_q == 2) begin
      converted_q <= rounded[31:0];
      order_o <= {a_i[0] ? float_below : !float_below && !equal, equal};
    end
    if (!works_i || (go_i && clear_i)) step_q <= 3'd0;
    else if (go_i && !ready_o) step_q <= step_q + 3'd1;
  end
endmodule
