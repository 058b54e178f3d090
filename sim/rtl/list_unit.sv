// The list instructions (sim/units/list_unit.h). It has no registers.
module list_unit (
    input  logic          selected_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  logic [7:0] opcode;
  chip::word_t top0, top1, car, cdr;
  logic [191:0] body;
  assign opcode = busses_i.opcode;
  assign top0 = busses_i.top0;
  assign top1 = busses_i.top1;
  assign body = busses_i.contents.body;
  assign {cdr, car} = body[127:0];

  logic wants_car, wants_cdr, takes_nil, anchors;
  always_comb begin
    case (opcode)
      tables::OP_CARCDR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1100;
      tables::OP_CAR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1000;
      tables::OP_CDR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b0100;
      tables::OP_DLET1: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1101;
      tables::OP_LIST_CARCDR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1110;
      tables::OP_LIST_CAR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1010;
      tables::OP_LIST_CDR: {wants_car, wants_cdr, takes_nil, anchors} = 4'b0110;
      default: {wants_car, wants_cdr, takes_nil, anchors} = 4'b1111;
    endcase
  end

  // How the granted cell comes apart, and its halves as they come out.
  logic forever_cell, unshared, shared, escrows, counted, owes_car, owes_cdr;
  logic [15:0] level;
  chip::word_t car_out, cdr_out;
  assign forever_cell = busses_i.contents.kind == chip::CELL_FOREVER;
  assign unshared = !forever_cell && chip::is_normal(top0) && busses_i.contents.count == 1;
  assign shared = !forever_cell && chip::is_normal(top0) && busses_i.contents.count != 1;
  assign escrows = shared && anchors && (chip::is_pointer(car) || chip::is_pointer(cdr));
  assign counted = chip::is_normal(top0) && !unshared && !(escrows && busses_i.may_anchor);
  assign level = escrows && busses_i.may_anchor ? busses_i.next_level : chip::level_of(top0);
  assign car_out = unshared ? car : chip::anchored(car, level);
  assign cdr_out = forever_cell ? top0 : unshared ? cdr : chip::anchored(cdr, level);
  assign owes_car = counted && chip::is_pointer(car);
  assign owes_cdr = counted && chip::is_pointer(cdr);

  logic pair;
  assign pair = opcode == tables::OP_CONS;

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      effect_o.stall = tables::STALL_HEAP;
      if (pair || opcode == tables::OP_FOREVER) begin
        effect_o.normalizes = {2'd0, pair && chip::is_anchored(top1), chip::is_anchored(top0)};
        effect_o.reach = chip::take(pair ? chip::CELL_CONS : chip::CELL_FOREVER);
        effect_o.body = pair ? {64'd0, top0, top1} : {128'd0, top0};
        {effect_o.change, effect_o.sets} = {pair ? -6'd1 : 6'd0, 3'b001};
        effect_o.set0 = chip::pointer_to(chip::TYPE_CONS, busses_i.number);
        effect_o.done = busses_i.granted && effect_o.normalizes == 0;
        effect_o.write = effect_o.done;
        effect_o.events.allocation = effect_o.done;
      end else if (opcode == tables::OP_MATCH_NIL) begin
        effect_o.change = -6'd1;
        effect_o.done = top0 == chip::NIL;
        if (!effect_o.done) effect_o.trap = tables::TRAP_PATTERN;
      end else begin
        {effect_o.change, effect_o.sets} = wants_car && wants_cdr ? {6'd1, 3'b011} : {6'd0, 3'b001};
        {effect_o.set0, effect_o.set1} = {2{chip::NIL}};
        if (!chip::is(top0, chip::TYPE_CONS)) begin
          effect_o.done = takes_nil && top0 == chip::NIL;
          if (!effect_o.done) effect_o.trap = takes_nil ? tables::TRAP_TYPE : tables::TRAP_PATTERN;
        end else if (!busses_i.granted) effect_o.reach = chip::follow(top0);
        else begin
          effect_o.done = 1'b1;
          {effect_o.set0, effect_o.set1} = {wants_cdr ? cdr_out : car_out, car_out};
          effect_o.owed = wants_cdr ? {wants_car && owes_car, owes_cdr} : {1'b0, owes_car};
          effect_o.anchor = escrows;
          if (unshared) effect_o.header = chip::HEADER_RECYCLE;
          if (shared && counted) effect_o.header = chip::HEADER_DECREMENT;
          if (forever_cell && !wants_cdr) effect_o.kill0 = chip::killed(top0);
          if (unshared && wants_car != wants_cdr)
            effect_o.kill0 = chip::killed(wants_car ? cdr : car);
        end
      end
      effect_o.moves = effect_o.done;
    end
  end

  logic unused;
  assign unused = ^{busses_i, body};
endmodule
