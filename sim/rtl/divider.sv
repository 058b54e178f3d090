// The divider (sim/units/divider.h). Each clock of its loop tries three multiples at once, and so
// finds two bits of a quotient or of a square root. The operands are both integers or both floats,
// and must stand until the results have been taken.
module divider (
    input logic clk_i,

    input  logic        works_i,
    input  logic        go_i,
    input  logic        roots_i,      // the square root of `a_i`
    input  logic        exact_i,      // a remainder of integers makes the quotient a float
    input  logic        floors_i,     // integers round down, and not toward zero
    input  chip::word_t a_i,
    input  chip::word_t b_i,
    output logic        ready_o,
    output chip::word_t quotient_o,
    output chip::word_t remainder_o,
    output logic [4:0]  outcome_o     // of the quotient, for operands that are in its domain
);
  typedef enum logic [2:0] {
    STEP_MAGNITUDES,
    STEP_LENGTHS,
    STEP_ALIGN,
    STEP_LOOP,
    STEP_RESULT
  } step_e;

  step_e step_q;
  logic [63:0] rest_q;  // the bits of the dividend or radicand that the loop has not come to
  logic [63:0] remainder_q, quotient_q, divisor_q;
  logic [63:0] triple_q;  // three times the divisor; or three times the root so far, plus one
  logic [5:0] a_zeros_q, b_zeros_q, count_q, fraction_q;  // steps left; and those of the fraction
  logic [10:0] top_q;
  logic [35:0] normal_q;
  logic empty_q, integer_q;

  logic floats;
  assign floats = a_i[0];

  function automatic logic [63:0] magnitude(input logic [63:0] number);
    logic [62:0] negated;
    negated = -number[63:1];
    magnitude = number[0] ? {40'd0, numbers::significand(number[63:32])} :
        {1'b0, number[63] ? negated : number[63:1]};
  endfunction

  // An integer rounded to 53 bits, as a double would hold it.
  function automatic logic [63:0] as_double(input logic [61:0] value);
    logic [63:0] lost;
    lost = numbers::smeared({2'd0, value} >> 53);
    as_double = ({2'd0, value} + (lost >> 1) +
        {63'd0, lost[0] && ({2'd0, value} & (lost << 1) & ~lost) != 0}) & ~lost;
  endfunction

  // Where the loop begins.
  logic [6:0] longer, whole, fraction;  // the dividend's bits less the divisor's; and the steps
  logic [5:0] shift;
  logic [10:0] scale, half_scale;
  assign longer = {1'b0, b_zeros_q} - {1'b0, a_zeros_q};
  assign whole = empty_q || longer[6] ? 7'd0 : (longer >> 1) + 7'd1;
  assign fraction = empty_q || (!longer[6] && longer > 26) ? 7'd0 : (7'd27 - longer) >> 1;
  assign scale = floats ? numbers::exponent(a_i[63:32]) : 11'd150;
  assign shift = a_zeros_q - {5'd0, a_zeros_q[0] != scale[0]};
  assign half_scale = (scale + 11'd106 - {5'd0, shift}) >> 1;

  // A step.
  logic [63:0] trial, multiple1, multiple2, multiple3;
  logic [64:0] less1, less2, less3;
  logic [1:0] digit;
  assign trial = roots_i ? {remainder_q[59:0], rest_q[63:60]} : {remainder_q[61:0], rest_q[63:62]};
  assign multiple1 = roots_i ? {quotient_q[60:0], 3'd1} : divisor_q;
  assign multiple2 = roots_i ? {quotient_q[59:0], 4'd4} : divisor_q << 1;
  assign multiple3 = roots_i ? {triple_q[60:0], 3'd1} : triple_q;
  assign less1 = {1'b0, trial} - {1'b0, multiple1};
  assign less2 = {1'b0, trial} - {1'b0, multiple2};
  assign less3 = {1'b0, trial} - {1'b0, multiple3};
  assign digit = !less3[64] ? 2'd3 : !less2[64] ? 2'd2 : {1'b0, !less1[64]};

  // Where it ends. An integer's root is rounded to 53 bits and then to 24, which comes to this:
  // what is half a unit of the 53 short of a tie becomes one.
  logic inexact, goes_on, differ, lowers;
  logic [63:0] raw;
  assign inexact = remainder_q != 0;
  assign goes_on = (exact_i || floats) && inexact && fraction_q != 0;
  assign differ = !roots_i && a_i[63] != b_i[63];
  assign lowers = floors_i && inexact && differ;
  always_comb begin
    raw = quotient_q;
    if (!roots_i || floats) raw[0] |= inexact;
    else if (quotient_q[29:0] == 30'h1fff_ffff) raw[29:0] = 30'h2000_0000;
  end

  always_ff @(posedge clk_i) begin
    if (!works_i) step_q <= STEP_MAGNITUDES;
    else if (go_i) begin
      case (step_q)
        STEP_MAGNITUDES: begin
          rest_q <= roots_i && !floats ? as_double(a_i[62:1]) : magnitude(a_i);
          divisor_q <= magnitude(b_i);
          step_q <= STEP_LENGTHS;
        end
        STEP_LENGTHS: begin
          {a_zeros_q, b_zeros_q} <=
              {numbers::leading_zeros(rest_q), numbers::leading_zeros(divisor_q)};
          empty_q <= rest_q == 0 || divisor_q == 0;
          triple_q <= roots_i ? 64'd1 : divisor_q + (divisor_q << 1);
          step_q <= STEP_ALIGN;
        end
        STEP_ALIGN: begin
          {quotient_q, integer_q} <= {64'd0, !floats && !roots_i};
          if (roots_i) begin
            {remainder_q, rest_q} <= {64'd0, rest_q << shift};
            {count_q, fraction_q} <= {floats ? 6'd13 : 6'd27, 6'd0};
            top_q <= half_scale + (floats ? 11'd68 : 11'd40);
          end else begin
            {remainder_q, rest_q} <= {rest_q, 64'd0} >> {whole[5:0], 1'b0};
            {count_q, fraction_q} <= {whole[5:0], fraction[5:0]};
            top_q <= floats ? numbers::exponent(a_i[63:32]) - numbers::exponent(b_i[63:32]) +
                11'd190 : 11'd190;
          end
          step_q <= STEP_LOOP;
        end
        STEP_LOOP:
        if (count_q != 0 || goes_on) begin
          count_q <= (count_q != 0 ? count_q : fraction_q) - 6'd1;
          if (count_q == 0)
            {fraction_q, integer_q, top_q} <= {7'd0, top_q - {4'd0, fraction_q, 1'b0}};
          quotient_q <= {quotient_q[61:0], digit};
          rest_q <= roots_i ? rest_q << 4 : rest_q << 2;
          case (digit)
            2'd0: remainder_q <= trial;
            2'd1: remainder_q <= less1[63:0];
            2'd2: remainder_q <= less2[63:0];
            default: remainder_q <= less3[63:0];
          endcase
          if (roots_i) begin
            case (digit)
              2'd0: triple_q <= {triple_q[61:0] - 62'd1, 2'd1};
              2'd1: triple_q <= {triple_q[61:0], 2'd0};
              2'd2: triple_q <= {triple_q[61:0], 2'd3};
              default: triple_q <= {triple_q[61:0] + 62'd1, 2'd2};
            endcase
          end
        end else begin
          normal_q <= numbers::normalized(roots_i ? a_i[63] : differ, top_q, raw);
          if (exact_i && inexact) integer_q <= 1'b0;
          quotient_q <= !differ ? quotient_q : lowers ? ~quotient_q : -quotient_q;
          if (lowers) remainder_q <= b_i[63] ? remainder_q - divisor_q : divisor_q - remainder_q;
          else if (a_i[63]) remainder_q <= -remainder_q;
          step_q <= STEP_RESULT;
        end
        default: step_q <= STEP_MAGNITUDES;
      endcase
    end
  end

  logic [32:0] rounded;
  assign rounded = numbers::rounded(normal_q);
  assign ready_o = step_q == STEP_RESULT;
  assign quotient_o =
      integer_q ? quotient_q << 1 : chip::immediate(chip::TYPE_FLOAT, rounded[31:0]);
  assign remainder_o = remainder_q << 1;
  always_comb begin
    if (!integer_q) outcome_o = rounded[32] ? tables::TRAP_OVERFLOW : tables::TRAP_NONE;
    else outcome_o = quotient_q[63] != quotient_q[62] ? numbers::ASSIST : tables::TRAP_NONE;
  end

  logic unused;
  assign unused = whole[6] ^ fraction[6];
endmodule
