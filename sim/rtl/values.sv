// The instructions that only make, copy or kill a value (sim/units/values.h). It has no registers.
module values (
    input  logic          selected_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  logic [7:0] opcode;
  chip::word_t operand, top;
  logic [191:0] body;
  assign opcode = busses_i.opcode;
  assign operand = busses_i.operand;
  assign top = busses_i.top0;
  assign body = busses_i.contents.body;

  // Three globals share a cell, from cell 1 on. A third is nearly 0xaaaaab / 2^25, and since three
  // is minus one to the modulus four, the remainder follows from the quotient's low bits.
  logic [47:0] thirds;
  logic [1:0] slot;
  chip::number_t number;
  chip::word_t old, constant;
  assign thirds = {24'd0, operand[23:0]} * 48'haaaaab + 48'h200_0000;
  assign number = busses_i.number;
  assign slot = operand[1:0] + number[1:0] - 2'd1;
  assign old = slot == 0 ? body[63:0] : slot == 1 ? body[127:64] : body[191:128];

  always_comb begin
    case (opcode)
      tables::OP_INTEGER: constant = {{39{operand[23]}}, operand[23:0], 1'b0};
      tables::OP_SYMBOL: constant = chip::immediate(chip::TYPE_SYMBOL, {8'd0, operand[23:0]});
      tables::OP_FUNCTION: constant = chip::immediate(chip::TYPE_ROUTINE, {8'd0, operand[23:0]});
      tables::OP_LITERAL: constant = {operand[39:8], 24'd0, operand[4:0], {2{operand[3]}}, 1'b1};
      default: constant = operand;
    endcase
  end

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      {effect_o.done, effect_o.moves} = 2'b11;
      effect_o.stall = tables::STALL_HEAP;
      case (opcode)
        tables::OP_DUP: begin
          {effect_o.change, effect_o.sets} = {6'd1, 3'b001};
          effect_o.set0 = chip::anchored(top, 16'd0);
          if (chip::is_normal(top)) {effect_o.owed, effect_o.reach} = {2'b01, chip::increment(top)};
        end
        tables::OP_DROP: {effect_o.change, effect_o.kill0} = {-6'd1, chip::killed(top)};
        tables::OP_NORMALIZE: begin
          effect_o.normalizes = {3'd0, chip::is_anchored(top)};
          effect_o.done = !chip::is_anchored(top) || busses_i.granted;
        end
        tables::OP_ANCHOR: begin
          effect_o.anchor = chip::is_normal(top);
          effect_o.sets = {2'd0, chip::is_normal(top) && busses_i.may_anchor};
          effect_o.set0 = chip::anchored(top, busses_i.next_level);
        end
        tables::OP_CONSTANT, tables::OP_GLOBAL: begin
          effect_o.reach = chip::access({3'd0, thirds[47:25]});
          {effect_o.change, effect_o.sets} = {6'd1, 3'b001};
          effect_o.set0 = chip::anchored(old, 16'd0);
          if (!busses_i.granted) {effect_o.done, effect_o.moves} = 2'b00;
          else if (old == chip::UNBOUND)
            {effect_o.trap, effect_o.done, effect_o.moves} = {tables::TRAP_UNBOUND, 2'b00};
          else effect_o.owed = {1'b0, opcode == tables::OP_GLOBAL && chip::is_pointer(old)};
        end
        tables::OP_DEFINE, tables::OP_SET_GLOBAL, tables::OP_SWAP_GLOBAL: begin
          effect_o.reach = chip::access({3'd0, thirds[47:25]});
          effect_o.normalizes = {3'd0, chip::is_anchored(top)};
          if (opcode == tables::OP_SWAP_GLOBAL) {effect_o.sets, effect_o.set0} = {3'b001, old};
          else effect_o.change = -6'd1;
          effect_o.body = {
            slot == 2 ? top : body[191:128], slot == 1 ? top : body[127:64],
            slot == 0 ? top : body[63:0]
          };
          if (chip::is_anchored(top) || !busses_i.granted) {effect_o.done, effect_o.moves} = 2'b00;
          else if (opcode == tables::OP_DEFINE && old != chip::UNBOUND) begin
            {effect_o.trap, effect_o.done, effect_o.moves} = {tables::TRAP_REDEFINED, 2'b00};
          end else begin
            effect_o.write = 1'b1;
            if (opcode != tables::OP_SWAP_GLOBAL) effect_o.kill0 = chip::killed(old);
          end
        end
        default: {effect_o.change, effect_o.sets, effect_o.set0} = {6'd1, 3'b001, constant};
      endcase
    end
  end

  logic unused;
  assign unused = ^{busses_i, thirds, number};
endmodule
