// The ALU's operations that take more than a clock (sim/units/arithmetic.c): the order in which
// each uses the lane and the divider. The operands are small numbers.
module arithmetic (
    input logic clk_i,

    input  logic        works_i,
    input  logic        go_i,
    input  logic [7:0]  opcode_i,
    input  chip::word_t top0_i,
    input  chip::word_t top1_i,
    output logic        ready_o,
    output chip::word_t result_o,
    output chip::word_t remainder_o,  // `divmod`'s second result
    output logic [1:0]  order_o,      // a comparison's
    output logic [4:0]  outcome_o
);
  // A float's remainder is a - trunc(a / b) * b, to which `mod` may add b.
  typedef enum logic [2:0] {
    STEP_FIRST,
    STEP_CONVERTED,
    STEP_TRUNCATE,
    STEP_MULTIPLY,
    STEP_SUBTRACT,
    STEP_ADD
  } step_e;

  step_e step_q, step_d;
  logic [31:0] converted_q, value_q, value_d;
  logic overflow_q;

  logic single, divides, remains, mixed, floats;
  assign single = opcode_i >= tables::OP_NEGATE && opcode_i <= tables::OP_FIX;
  assign divides = (opcode_i >= tables::OP_DIVIDE && opcode_i <= tables::OP_DIVMOD) ||
      opcode_i == tables::OP_SQRT;
  assign remains = opcode_i == tables::OP_REM || opcode_i == tables::OP_MOD;
  assign mixed = !single && top0_i[0] != top1_i[0];
  assign floats = top0_i[0] || (!single && top1_i[0]);

  function automatic logic [63:0] boxed(input logic [31:0] value);
    boxed = chip::immediate(chip::TYPE_FLOAT, value);
  endfunction

  // The operands, both floats if either is once `step_q` has passed STEP_FIRST.
  chip::word_t given, a, b;
  assign given = single ? top0_i : top1_i;
  assign a = step_q != STEP_FIRST && !given[0] ? boxed(converted_q) : given;
  assign b = step_q != STEP_FIRST && !top0_i[0] ? boxed(converted_q) : top0_i;

  logic dividing, negates;
  logic [2:0] operation;
  chip::word_t left, right;
  assign dividing = divides && step_q == (mixed ? STEP_CONVERTED : STEP_FIRST);
  always_comb begin
    {operation, negates, left, right} = {numbers::LANE_ADD, 1'b0, given, top0_i};
    case (step_q)
      STEP_MULTIPLY: {operation, left, right} = {numbers::LANE_MULTIPLY, boxed(value_q), b};
      STEP_SUBTRACT: {negates, left, right} = {1'b1, a, boxed(value_q)};
      STEP_ADD: {left, right} = {boxed(value_q), b};
      default:
      case (opcode_i)
        tables::OP_ADD, tables::OP_SUBTRACT: negates = opcode_i[0];
        tables::OP_INCREMENT, tables::OP_DECREMENT:
          {negates, right} = {opcode_i[0], boxed(numbers::ONE)};
        tables::OP_MULTIPLY: operation = numbers::LANE_MULTIPLY;
        tables::OP_FIX: operation = numbers::LANE_FIX;
        default:
        if (opcode_i >= tables::OP_LESS) operation = numbers::LANE_COMPARE;
        else {operation, left} = {numbers::LANE_CONVERT, top0_i[0] ? top1_i : top0_i};
      endcase
    endcase
  end

  logic lane_ready, divider_ready;
  logic [4:0] lane_outcome, divider_outcome;
  chip::word_t lane_result, quotient;
  lane u_lane (
      .clk_i,
      .works_i(works_i && !dividing && step_q != STEP_TRUNCATE),
      .go_i,
      .clear_i(lane_ready),
      .operation_i(operation),
      .negates_i(negates),
      .a_i(left),
      .b_i(right),
      .ready_o(lane_ready),
      .result_o(lane_result),
      .outcome_o(lane_outcome),
      .order_o
  );
  divider u_divider (
      .clk_i,
      .works_i(works_i && dividing),
      .go_i,
      .roots_i(opcode_i == tables::OP_SQRT),
      .exact_i(opcode_i == tables::OP_DIVIDE),
      .floors_i(opcode_i == tables::OP_MOD || opcode_i == tables::OP_DIVMOD),
      .a_i(a),
      .b_i(b),
      .ready_o(divider_ready),
      .quotient_o(quotient),
      .remainder_o,
      .outcome_o(divider_outcome)
  );

  logic across, by_zero, negative;
  assign across = value_q[30:0] != 0 && a[62:32] != 0 && a[63] != b[63];
  assign by_zero = top0_i[0] ? top0_i[62:32] == 0 : top0_i == 0;
  assign negative = top0_i[63] && !by_zero;

  always_comb begin
    {ready_o, result_o, outcome_o} = {1'b0, lane_result, lane_outcome};
    step_d  = step_q;
    value_d = value_q;
    if (dividing) begin
      {result_o, outcome_o} =
          remains ? {remainder_o, tables::TRAP_NONE} : {quotient, divider_outcome};
      ready_o = divider_ready && !(remains && floats);
      value_d = quotient[63:32];
      if (divider_ready) step_d = STEP_TRUNCATE;
    end else if (step_q == STEP_TRUNCATE) begin
      if (value_q[30:23] < 127) value_d = 32'd0;
      else if (value_q[30:23] < 150)
        value_d[22:0] = value_q[22:0] & ~23'd0 << (5'd22 - value_q[27:23]);
      step_d = STEP_MULTIPLY;
    end else if (lane_ready) begin
      value_d = lane_result[63:32];
      case (step_q)
        STEP_MULTIPLY: step_d = STEP_SUBTRACT;
        STEP_SUBTRACT: {ready_o, step_d} = {opcode_i == tables::OP_REM, STEP_ADD};
        STEP_ADD: begin
          ready_o = 1'b1;
          if (!across) {result_o, outcome_o} = {boxed(value_q), tables::TRAP_NONE};
        end
        default: {ready_o, step_d} = {!divides, STEP_CONVERTED};
      endcase
    end
    if (ready_o) step_d = STEP_FIRST;
    if (overflow_q) outcome_o = tables::TRAP_OVERFLOW;
    if (opcode_i >= tables::OP_LESS) outcome_o = tables::TRAP_NONE;
    if (opcode_i == tables::OP_SQRT && negative) outcome_o = tables::TRAP_DOMAIN;
    if (divides && !single && by_zero) outcome_o = tables::TRAP_DIVISION_BY_ZERO;
    if (floats && (opcode_i == tables::OP_QUOTIENT || opcode_i == tables::OP_DIVMOD))
      outcome_o = tables::TRAP_TYPE;
  end

  always_ff @(posedge clk_i) begin
    if (!works_i) begin
      step_q <= STEP_FIRST;
      overflow_q <= 1'b0;
    end else if (go_i) begin
      step_q  <= step_d;
      value_q <= value_d;
      if (step_q == STEP_FIRST) converted_q <= lane_result[63:32];
      if (ready_o) overflow_q <= 1'b0;
      else if (dividing ? divider_ready && divider_outcome != tables::TRAP_NONE :
               step_q != STEP_TRUNCATE && lane_ready && lane_outcome != tables::TRAP_NONE) begin
        overflow_q <= 1'b1;
      end
    end
  end
endmodule
