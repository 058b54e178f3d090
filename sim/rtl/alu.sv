// The ALU (sim/units/alu.h), wired to the top two busses. What it does in one clock is here, each
// operation with an adder of its own so that no decoding comes before it.
module alu (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  logic mixed_q;  // `hash` has started the mixer

  logic [7:0] opcode;
  logic [11:0] description;
  logic [2:0] takes, gives;
  chip::word_t operand, a, b;
  assign opcode = busses_i.opcode;
  assign operand = busses_i.operand;
  assign description = tables::describe(opcode);
  assign {takes, gives} = description[7:2];
  assign {a, b} = {busses_i.top1, busses_i.top0};

  function automatic logic is_small(input logic [63:0] word);
    is_small = chip::is_integer(word) || chip::is(word, chip::TYPE_FLOAT);
  endfunction

  function automatic logic is_number(input logic [63:0] word);
    is_number = is_small(word) || chip::is(word, chip::TYPE_BIGNUM);
  endfunction

  logic single, numeric, all_small, integers, compares, slow;
  assign single = takes == 1;
  assign numeric = is_number(b) && (single || is_number(a));
  assign all_small = is_small(b) && (single || is_small(a));
  assign integers = !b[0] && (single || !a[0]);
  assign compares = opcode[7:4] == 4'h5 && opcode[2:0] <= 4;
  always_comb begin
    case (opcode)
      tables::OP_ADD, tables::OP_SUBTRACT, tables::OP_INCREMENT, tables::OP_DECREMENT,
      tables::OP_FIX:
      slow = !integers;
      tables::OP_FLOAT: slow = integers;
      tables::OP_MULTIPLY, tables::OP_DIVIDE, tables::OP_QUOTIENT, tables::OP_REM, tables::OP_MOD,
      tables::OP_DIVMOD, tables::OP_SQRT:
      slow = 1'b1;
      default: slow = compares && a[0] != b[0];
    endcase
    slow &= all_small;
  end

  logic slow_ready;
  logic [1:0] slow_order;
  logic [4:0] slow_outcome;
  chip::word_t slow_result, remainder;
  arithmetic u_arithmetic (
      .clk_i,
      .works_i(selected_i && slow && rst_ni),
      .go_i,
      .opcode_i(opcode),
      .top0_i(b),
      .top1_i(a),
      .ready_o(slow_ready),
      .result_o(slow_result),
      .remainder_o(remainder),
      .order_o(slow_order),
      .outcome_o(slow_outcome)
  );

  // An integer's tag bit is 0, and stays so.
  chip::word_t sum, difference;
  logic [62:0] shifted;
  logic [5:0] right;
  logic far_left, far_right, shift_overflows;
  assign sum = a + b;
  assign difference = a - b;
  assign far_left = b[62:7] != 0;
  assign far_right = b[62:7] != ~56'd0 || b[6:1] == 0;
  assign right = far_right ? 6'd63 : -b[6:1];
  assign shifted =
      b[63] ? a[63:1] >> right | (a[63] ? ~(~63'd0 >> right) : 63'd0) : a[63:1] << b[6:1];
  assign shift_overflows = !b[63] && a != 0 &&
      (far_left || b[6:1] == 63 || ((a[62:1] ^ {62{a[63]}}) & ~(~62'd0 >> b[6:1])) != 0);

  logic below, equal, zero, truth;
  assign {below, equal} = slow ? slow_order : integers ? {$signed(a) < $signed(b), a == b} :
      numbers::ordered(a[63:32], b[63:32]);
  assign zero = b[0] ? b[62:32] == 0 : b == 0;
  always_comb begin
    case (opcode)
      tables::OP_LESS, tables::OP_KEEP_LESS: truth = below;
      tables::OP_GREATER, tables::OP_KEEP_GREATER: truth = !below && !equal;
      tables::OP_LESS_EQUAL, tables::OP_KEEP_LESS_EQUAL: truth = below || equal;
      tables::OP_GREATER_EQUAL, tables::OP_KEEP_GREATER_EQUAL: truth = !below;
      tables::OP_EQUAL, tables::OP_KEEP_EQUAL: truth = equal;
      tables::OP_EQ, tables::OP_EQL, tables::OP_KEEP_EQ:
        truth = chip::identity(a) == chip::identity(b);
      tables::OP_NOT, tables::OP_NULL2: truth = b == chip::NIL;
      tables::OP_ATOM2: truth = !chip::is(b, chip::TYPE_CONS);
      tables::OP_NUMBERP2: truth = is_number(b);
      tables::OP_SYMBOLP2: truth = chip::is(b, chip::TYPE_SYMBOL);
      tables::OP_ZEROP2: truth = zero && all_small;  // no big integer is zero
      tables::OP_MINUSP2: truth = b[63] && !zero;
      tables::OP_PLUSP2: truth = !b[63] && !zero;
      tables::OP_EVENP2, tables::OP_ODDP2: truth = b[1] != opcode[0];
      tables::OP_IS2: truth = chip::type_of(b) == operand[4:0];
      tables::OP_UNSHARED2: truth = busses_i.granted && busses_i.contents.count == 1;
      default: truth = busses_i.granted && busses_i.contents.kind == chip::CELL_FOREVER;
    endcase
  end

  // The result of an instruction on small numbers.
  chip::word_t result;
  logic overflows, integers_only;
  always_comb begin
    {result, overflows, integers_only} = {chip::from_truth(truth), 2'b00};
    case (opcode)
      tables::OP_ADD: {result, overflows} = {sum, a[63] == b[63] && sum[63] != a[63]};
      tables::OP_SUBTRACT:
        {result, overflows} = {difference, a[63] != b[63] && difference[63] != a[63]};
      tables::OP_INCREMENT: {result, overflows} = {b + 64'd2, b == 64'h7fff_ffff_ffff_fffe};
      tables::OP_DECREMENT: {result, overflows} = {b - 64'd2, b == 64'h8000_0000_0000_0000};
      tables::OP_NEGATE, tables::OP_ABS: begin
        if (b[0]) result = {opcode == tables::OP_NEGATE && !b[63], b[62:0]};
        else result = opcode == tables::OP_NEGATE || b[63] ? -b : b;
        overflows = b == 64'h8000_0000_0000_0000;
      end
      tables::OP_FLOAT, tables::OP_FIX: result = b;
      tables::OP_ASH: {result, overflows, integers_only} = {shifted, 1'b0, shift_overflows, 1'b1};
      tables::OP_LOGAND: {result, integers_only} = {a & b, 1'b1};
      tables::OP_LOGIOR: {result, integers_only} = {a | b, 1'b1};
      tables::OP_LOGXOR: {result, integers_only} = {a ^ b, 1'b1};
      tables::OP_EVENP2, tables::OP_ODDP2: integers_only = 1'b1;
      default: ;
    endcase
  end

  // `as-TYPE`, where no vector need be copied.
  logic [4:0] from, to;
  logic flavours, in_range;
  assign from = chip::type_of(b);
  assign to = operand[4:0];
  assign flavours =
      from >= chip::TYPE_VECTOR && from <= chip::TYPE_BIGNUM && to >= chip::TYPE_VECTOR;
  assign in_range = b[63:33] == 0 && (to != chip::TYPE_CHARACTER || b[32:1] <= 32'h10ffff) &&
      (to != chip::TYPE_FLOAT || b[31:24] != 8'hff);

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      effect_o.done = 1'b1;
      effect_o.stall = tables::STALL_ALU;
      effect_o.change = {3'd0, gives} - {3'd0, takes};
      {effect_o.sets, effect_o.set0} = {3'b001, result};
      case (opcode)
        tables::OP_NULL2, tables::OP_ATOM2, tables::OP_NUMBERP2, tables::OP_SYMBOLP2,
        tables::OP_IS2,
        tables::OP_KEEP_EQ: ;
        tables::OP_TYPE2: effect_o.set0 = chip::from_natural({27'd0, from});
        tables::OP_NOT: effect_o.kill0 = chip::killed(b);
        tables::OP_EQ, tables::OP_EQL:
        if (opcode == tables::OP_EQL && chip::is(a, chip::TYPE_BIGNUM) &&
            chip::is(b, chip::TYPE_BIGNUM) &&
            a[57:32] != b[57:32]) begin
          effect_o.assist = 1'b1;
        end else {effect_o.kill0, effect_o.kill1} = {chip::killed(b), chip::killed(a)};
        tables::OP_HASH: begin
          effect_o.set0 = chip::from_natural(busses_i.mixed);
          if (a[0]) effect_o.trap = tables::TRAP_TYPE;
          else if (!mixed_q) {effect_o.done, effect_o.mixes_top} = 2'b01;
          else effect_o.kill0 = chip::killed(b);
        end
        tables::OP_UNSHARED2, tables::OP_FOREVER2:
        if (!busses_i.granted &&
            (opcode == tables::OP_UNSHARED2 ? chip::is_normal(b) : chip::is(b, chip::TYPE_CONS)))
        begin
          {effect_o.done, effect_o.stall, effect_o.reach} =
              {1'b0, tables::STALL_HEAP, chip::follow(b)};
        end
        tables::OP_PAYLOAD: begin
          effect_o.set0 = chip::from_natural(b[63:32]);
          if (from < chip::TYPE_FLOAT || from > chip::TYPE_ROUTINE)
            effect_o.trap = tables::TRAP_TYPE;
        end
        tables::OP_RETAG: begin
          effect_o.set0 = b[0] ? {b[63:8], to, b[2:0]} : chip::immediate(to, b[32:1]);
          if (!flavours && (b[0] || to > chip::TYPE_SYMBOL)) effect_o.trap = tables::TRAP_TYPE;
          else if (!flavours && !in_range) effect_o.trap = tables::TRAP_DOMAIN;
        end
        default: begin
          if (slow && !compares) effect_o.set0 = slow_result;
          if (opcode == tables::OP_DIVMOD)
            {effect_o.sets, effect_o.set0, effect_o.set1} = {3'b011, remainder, slow_result};
          if (!numeric || (all_small && integers_only && !integers))
            effect_o.trap = tables::TRAP_TYPE;
          else if (!all_small) effect_o.assist = opcode != tables::OP_ZEROP2;
          else if (!slow) effect_o.assist = overflows;
          else if (!slow_ready) effect_o.done = 1'b0;
          else if (slow_outcome == numbers::ASSIST) effect_o.assist = 1'b1;
          else effect_o.trap = slow_outcome;
        end
      endcase
      effect_o.done &= !effect_o.assist && effect_o.trap == tables::TRAP_NONE;
      effect_o.moves = effect_o.done;
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i) mixed_q <= effect_o.mixes_top;
    if (!rst_ni) mixed_q <= 1'b0;
  end

  logic unused;
  assign unused = ^{busses_i, operand, description};
endmodule
