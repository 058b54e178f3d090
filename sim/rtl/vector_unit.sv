// The vector unit (sim/units/vector_unit.h). An instruction builds a vector, spreads one, or
// reaches one element; each opens or takes a root, and then walks to a leaf as often as it must.
// Up to three elements move between a leaf and the stack in a clock.
module vector_unit (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o
);
  typedef enum logic [1:0] {
    STEP_OPEN,
    STEP_COPY,
    STEP_WALK,
    STEP_ELEMENT  // a leaf that is being spread has been latched
  } step_e;

  step_e step_q, step_d;
  chip::word_t vector_q;
  logic [27:0] index_q, index_d;  // of the element in hand
  logic [27:0] left_q, left_d;  // elements still to be spread
  logic [191:0] leaf_q;
  logic owned_q;  // the vector is being taken apart, and was unshared
  logic counted_q, counted_d;  // `make-vector` has made its filler's increment
  logic growing_q, growing_d;  // a new cell is wanted;
  chip::number_t grown_q, grown_d;  // it is not yet linked into the node

  logic [7:0] opcode;
  logic granted, opening, gathers, makes, builds, calls, spreads, reads, writes, converts;
  chip::word_t operand, top0, top1, top2;
  logic [255:0] top;
  logic [191:0] body;
  logic [3:0] kind;
  assign opcode = busses_i.opcode;
  assign operand = busses_i.operand;
  assign top = {busses_i.top3, busses_i.top2, busses_i.top1, busses_i.top0};
  assign {top2, top1, top0} = top[191:0];
  assign granted = busses_i.granted;
  assign body = busses_i.contents.body;
  assign kind = busses_i.contents.kind;
  assign opening = step_q == STEP_OPEN;
  assign gathers = opcode == tables::OP_VEC || opcode == tables::OP_GATHER;
  assign makes = opcode == tables::OP_MAKE_VECTOR;
  assign builds = gathers || makes;
  assign calls = opcode == tables::OP_FUNCALL;
  assign spreads = calls || opcode == tables::OP_SPREAD;
  assign reads = opcode == tables::OP_VREF;
  assign writes = opcode == tables::OP_VSWAP || opcode == tables::OP_VSET;
  assign converts = opcode == tables::OP_RETAG;

  // The vector in hand.
  logic closure, unshared, owned;
  logic [27:0] length, new_length;
  chip::word_t given, vector_word, index_word;
  assign closure =
      opening && opcode == tables::OP_VEC && operand[23:1] != 0 && top0 == chip::FUNARG &&
      chip::is(top1, chip::TYPE_ROUTINE);
  assign given = writes ? top2 : reads ? top1 : top0;
  assign index_word = writes ? top1 : top0;
  assign new_length = makes ? top1[28:1] : {4'd0, closure ? operand[23:0] - 24'd1 : operand[23:0]};
  assign length =
      builds ? new_length : kind == chip::CELL_ROOT ? body[160+:28] : {26'd0, kind[1:0]};
  assign unshared = chip::is_normal(given) && busses_i.contents.count == 1;
  assign owned = opening ? unshared : owned_q;
  always_comb begin
    vector_word = vector_q;
    if (opening && builds) begin
      vector_word =
          chip::pointer_to(closure ? chip::TYPE_CLOSURE : chip::TYPE_VECTOR, busses_i.number);
    end else if (opening) vector_word = given;
  end

  logic [27:0] index;
  always_comb begin
    if (reads || writes) index = index_word[28:1];
    else if (!opening) index = index_q;
    else if (makes) index = top1[28:1] - 28'd1;
    else if (gathers) index = {4'd0, closure ? operand[23:0] - 24'd2 : operand[23:0] - 24'd1};
    else index = '0;
  end

  logic copies;
  chip::effect_t copying;
  chip::number_t copy;
  assign copies = selected_i && step_q == STEP_COPY && !chip::is_anchored(given);
  copier u_copier (
      .clk_i,
      .rst_ni,
      .selected_i(copies),
      .go_i,
      .original_i(given),
      .busses_i,
      .effect_o(copying),
      .copy_o(copy)
  );

  logic at_leaf, above_leaf, descends, stays, restarts;
  logic [1:0] slot, next_slot;
  logic [3:0] node_kind;
  logic [5:0] part;
  chip::number_t root, node, child;
  assign root = step_q == STEP_COPY ? copy : chip::number_of(vector_word);
  vector_walk u_walk (
      .clk_i,
      .opens_i(selected_i && opening),
      .root_i(root),
      .short_i(builds ? new_length <= 3 : kind != chip::CELL_ROOT),
      .length_i(length),
      .index_i(index),
      .node_o(node),
      .at_leaf_o(at_leaf),
      .above_leaf_o(above_leaf),
      .slot_o(slot),
      .kind_o(node_kind),
      .granted_i(selected_i && granted),
      .body_i(body),
      .part_o(part),
      .child_o(child),
      .go_i(selected_i && go_i),
      .descends_i(descends),
      .grown_i(grown_q),
      .stays_i(stays),
      .next_slot_i(next_slot),
      .restarts_i(restarts),
      .next_index_i(index_d)
  );

  // Building: the next three elements, last first, and how many of them can go into the leaf now.
  logic [191:0] items, stored_body;
  logic [2:0] storable;
  logic [1:0] stored, new_slot;
  always_comb begin
    {items, stored_body, storable, stored, new_slot} = '0;
    if (selected_i && builds) begin
      items = makes ? {3{chip::identity(top0)}} : closure ? top[255:64] : top[191:0];
      for (int i = 0; i < 3; i++) begin
        if (!makes) storable[i] = busses_i.on_chip > i[10:0] && !chip::is_anchored(items[64*i+:64]);
        // Element 0 takes the filler itself.
        else if (chip::is_normal(top0)) storable[i] = index == i[27:0];
        else storable[i] = !chip::is_anchored(top0);
      end
      storable[0] |= counted_q;
      new_slot = opening ? index[1:0] : slot;
      if (storable[0] && !(opening && new_length == 0)) begin
        stored = new_slot < 1 || !storable[1] ? 2'd1 : new_slot < 2 || !storable[2] ? 2'd2 : 2'd3;
      end
      stored_body = opening ? '0 : body;
      for (int word = 0; word < 3; word++) begin
        for (int i = 0; word + i < 3; i++) begin
          if (new_slot == 2'(word + i) && stored > i[1:0])
            stored_body[64*word+:64] = items[64*i+:64];
        end
      end
    end
  end

  // Spreading: the elements of the leaf from the one in hand on, and how many can leave it now.
  logic [191:0] leaf, elements;
  logic [2:0] room, left, passes;
  logic [1:0] spread_slot, passed, pushed;
  logic emptied;
  always_comb begin
    {leaf, elements, room, left, passes, spread_slot, passed, pushed, emptied} = '0;
    if (selected_i && spreads) begin
      for (int word = 0; word < 3; word++) begin
        leaf[64*word+:64] =
            owned ? body[64*word+:64] : chip::handed_out(body[64*word+:64], vector_word);
      end
      elements = leaf;
      if (step_q == STEP_ELEMENT) begin
        spread_slot = slot;
        elements = slot == 0 ? leaf_q : slot == 1 ? leaf_q >> 64 : leaf_q >> 128;
        if (granted) elements[63:0] = chip::unanchored(elements[63:0]);
      end
      room = busses_i.room + {2'd0, opening};
      left = opening ? {1'b0, kind[1:0]} : left_q > 3 ? 3'd4 : left_q[2:0];
      for (int i = 0; i < 3; i++) begin
        passes[i] = i[2:0] < left && {1'b0, spread_slot} + i[2:0] < 3 &&
            ((calls && left == i[2:0] + 3'd1) ||
            (i[2:0] < room && (chip::inherits(vector_word) ||
                !chip::is_anchored(elements[64*i+:64]))));
      end
      passed  = !passes[0] ? 2'd0 : !passes[1] ? 2'd1 : !passes[2] ? 2'd2 : 2'd3;
      emptied = {1'b0, passed} == left;
      pushed  = passed - {1'b0, calls && emptied};
    end
  end

  function automatic logic [63:0] word_at(input logic [191:0] words, input logic [1:0] which);
    word_at = which == 0 ? words[63:0] : which == 1 ? words[127:64] : words[191:128];
  endfunction

  // What stands in the way of the first access, and of using the root.
  logic [4:0] refusal, root_trap;
  logic [3:0] anchored;
  logic [29:0] heap_words;
  assign heap_words = {3'd0, busses_i.cell_limit, 1'b1} + {4'd0, busses_i.cell_limit} + 30'd1;
  always_comb begin
    {refusal, root_trap, anchored} = '0;
    if (selected_i && opening) begin
      if (gathers) begin
        for (int place = 0; place < 4; place++) begin
          anchored[place] = operand[23:0] > place[23:0] && (place < 3 || closure) &&
              chip::is_anchored(top[64*place+:64]);
        end
      end else if (makes) begin
        if (top1[0])
          refusal = chip::is(top1, chip::TYPE_BIGNUM) ? tables::TRAP_HEAP_FULL : tables::TRAP_TYPE;
        else if (top1[63]) refusal = tables::TRAP_DOMAIN;
        else if (top1[62:1] > {32'd0, heap_words}) refusal = tables::TRAP_HEAP_FULL;
      end else if (!calls && !converts) begin
        anchored[0] = writes && chip::is_anchored(top0);
        if (!(chip::is(given, chip::TYPE_VECTOR) || chip::is(given, chip::TYPE_STRING) ||
            chip::is(given, chip::TYPE_ARRAY)) ||
            (writes && chip::is(given, chip::TYPE_STRING) &&
                !chip::is(top0, chip::TYPE_CHARACTER)) ||
            ((reads || writes) && !anchored[0] && index_word[0])) begin
          refusal = tables::TRAP_TYPE;
        end
      end
      if ((reads || writes) && (index_word[63:29] != 0 || index >= length))
        root_trap = tables::TRAP_INDEX;
      if (spreads && (calls ? length == 0 : length != {4'd0, operand[23:0]}))
        root_trap = tables::TRAP_PATTERN;
    end
  end

  // First the way to a cell, and then what is done with it.
  logic arrives;
  chip::word_t element;
  always_comb begin
    effect_o = '0;
    step_d = step_q;
    {index_d, left_d, counted_d, growing_d, grown_d} =
        {index, left_q, counted_q, growing_q, grown_q};
    {arrives, descends, stays, restarts, next_slot, element} = '0;
    if (selected_i) begin
      effect_o.stall = tables::STALL_HEAP;
      case (step_q)
        STEP_OPEN:
        if (refusal != tables::TRAP_NONE) effect_o.trap = refusal;
        else if (anchored != 0) effect_o.normalizes = anchored;
        else if (!granted) begin
          if (!builds) effect_o.reach = chip::follow(given);
          else effect_o.reach =
              chip::take(new_length <= 3 ? {2'b01, new_length[1:0]} : chip::CELL_ROOT);
        end else if (root_trap != tables::TRAP_NONE) begin
          effect_o.trap   = root_trap;
          effect_o.wanted = !spreads ? {36'd0, length} : calls ? 64'd1 : {40'd0, operand[23:0]};
          effect_o.found  = spreads ? {36'd0, length} : {index_word[63], index_word[63:1]};
        end else if (!unshared && (converts || (writes && !chip::is(given, chip::TYPE_ARRAY))))
          step_d = STEP_COPY;
        else begin
          step_d = STEP_WALK;
          arrives = 1'b1;
          left_d = length;
          effect_o.events.allocation = builds;
          if (spreads && chip::is_normal(given) && !unshared)
            effect_o.header = chip::HEADER_DECREMENT;
        end

        STEP_COPY:
        if (chip::is_anchored(given)) effect_o.normalizes = writes ? 4'b0100 : 4'b0001;
        else begin
          effect_o = copying;
          effect_o.set0 = chip::pointer_to(operand[4:0], copy);
          effect_o.set2 = chip::pointer_to(chip::type_of(given), copy);
          effect_o.sets = writes ? 3'b100 : 3'b001;
          if (copying.done) begin
            {effect_o.done, effect_o.moves, effect_o.kill0} = {converts, 1'b1, chip::killed(given)};
            effect_o.events.copy_on_write = 1'b1;
            restarts = 1'b1;
            step_d = STEP_WALK;
          end
        end

        STEP_WALK:
        if (builds && !storable[0]) begin
          if (makes) {effect_o.reach, counted_d} = {chip::increment(top0), granted};
          else if (busses_i.on_chip == 0) effect_o.fill = 1'b1;
          else effect_o.normalizes = 4'b0001;
        end else if (growing_q) begin
          effect_o.reach = chip::take(above_leaf ? chip::CELL_LEAF : chip::CELL_BRANCH);
          if (granted) {growing_d, grown_d} = {1'b0, busses_i.number};
        end else if (!granted) effect_o.reach = chip::access(node);
        else if (busses_i.contents.dead || kind != node_kind) effect_o.trap = tables::TRAP_DANGLING;
        else arrives = 1'b1;

        default: arrives = 1'b1;
      endcase

      if (opcode == tables::OP_VLENGTH) begin
        {effect_o.done, effect_o.moves, effect_o.change, effect_o.sets} =
            {arrives, arrives, 6'd1, 3'b011};
        {effect_o.set0, effect_o.set1} = {top0, chip::from_natural({4'd0, length})};
      end else if (converts && opening) begin
        {effect_o.done, effect_o.moves, effect_o.sets} = {arrives, arrives, 3'b001};
        effect_o.set0 = chip::pointer_to(operand[4:0], chip::number_of(top0));
      end else if (!at_leaf && step_q != STEP_COPY) begin
        effect_o.change = closure || (spreads && opening) ? -6'd1 : 6'd0;
        effect_o.moves  = arrives;
        if (arrives) begin
          if (builds && opening) begin
            {effect_o.write, effect_o.body} = {1'b1, 4'd0, new_length, 160'd0};
            growing_d = storable[0];
          end else if (child != 0) descends = 1'b1;
          else if (!builds) effect_o.trap = tables::TRAP_DANGLING;
          else if (grown_q == 0) growing_d = 1'b1;
          else begin
            {descends, effect_o.write, grown_d} = {2'b11, 26'd0};
            for (int i = 0; i < 6; i++)
              effect_o.body[32*i+:32] = part[i] ? {6'd0, grown_q} : body[32*i+:32];
          end
        end
      end else if (builds) begin
        if (arrives) begin
          {effect_o.moves, effect_o.write, effect_o.body} = {2'b11, stored_body};
          effect_o.done = (opening && new_length == 0) || (index[27:2] == 0 && stored > index[1:0]);
          {effect_o.sets, effect_o.set0} = {2'd0, effect_o.done, vector_word};
          if (makes) effect_o.change = effect_o.done ? -6'd1 : 6'd0;
          else effect_o.change = {5'd0, effect_o.done} - {4'd0, stored} - {5'd0, closure};
          if (makes && opening && new_length == 0) effect_o.kill0 = chip::killed(top0);
          {index_d, counted_d, next_slot} = {index - {26'd0, stored}, 1'b0, new_slot - stored};
          {restarts, stays} = stored > new_slot ? 2'b10 : 2'b01;
        end
      end else if (spreads) begin
        effect_o.change = {4'd0, pushed} - {5'd0, opening};
        effect_o.sets = {pushed > 2, pushed > 1, pushed > 0};
        effect_o.set0 = word_at(elements, pushed - 2'd1);
        effect_o.set1 = pushed == 3 ? elements[127:64] : elements[63:0];
        effect_o.set2 = elements[63:0];
        if (arrives) begin
          effect_o.moves = 1'b1;
          if (owned && opening) effect_o.header = chip::HEADER_RECYCLE;
          effect_o.write = owned && step_q == STEP_WALK;
          {index_d, left_d} =
              {index + {26'd0, passed}, (opening ? {25'd0, left} : left_q) - {26'd0, passed}};
          next_slot = spread_slot + passed;
          element = word_at(elements, pushed);
          if (emptied) begin
            effect_o.done = !calls || chip::is(element, chip::TYPE_ROUTINE);
            effect_o.kill0 =
                {owned && !opening && node_kind == chip::CELL_LEAF, vector_word[5:3], root};
            {effect_o.calls, effect_o.callee} = {calls, element[55:32]};
            if (!effect_o.done) effect_o.trap = tables::TRAP_TYPE;
          end else if (next_slot == 3) begin
            {restarts, effect_o.reach} = {1'b1, chip::access(root)};
            step_d = STEP_WALK;
          end else begin
            stays  = 1'b1;
            step_d = STEP_ELEMENT;
            if ({1'b0, passed} < room) effect_o.reach = chip::increment(element);
            else if (!granted && passed == 0) effect_o.spill = 1'b1;
            // A spill leaves room for all.
            else if (!granted) effect_o.trap = tables::TRAP_DSTACK_FULL;
          end
        end
      end else if (step_q != STEP_COPY) begin
        element = word_at(body, slot);
        {effect_o.done, effect_o.moves} = {2{arrives}};
        for (int word = 0; word < 3; word++) begin
          effect_o.body[64*word+:64] = slot == word[1:0] ? top0 : body[64*word+:64];
        end
        effect_o.write = arrives && writes;
        {effect_o.set0, effect_o.set1} =
            {given, reads ? chip::handed_out(element, given) : element};
        if (reads)
          {effect_o.sets, effect_o.owed} = {3'b011, arrives && chip::is_owed(element, given), 1'b0};
        else if (opcode == tables::OP_VSWAP) {effect_o.change, effect_o.sets} = {-6'd1, 3'b011};
        else {effect_o.change, effect_o.kill1} = {-6'd2, arrives ? chip::killed(element) : 30'd0};
      end
      if (effect_o.done) step_d = STEP_OPEN;
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i) begin
      step_q <= step_d;
      {vector_q, owned_q, index_q, left_q} <= {vector_word, owned, index_d, left_d};
      {counted_q, growing_q, grown_q} <= {counted_d, growing_d, grown_d};
      if (step_q != STEP_ELEMENT) leaf_q <= leaf;
    end
    if (!rst_ni) begin
      step_q <= STEP_OPEN;
      {counted_q, growing_q, grown_q} <= '0;
    end
  end

  logic unused;
  assign unused = ^{busses_i, operand};
endmodule
