// The control instructions (sim/units/control_unit.h). They move no instruction themselves: they
// tell the instruction stack what leaves and what is called.
module control_unit (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  logic          completes_i,  // the instruction in hand is over
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o,
    output logic          spreads_o,    // a closure is being called, and is the vector unit's

    // For any instruction, in the clock in which its execution is done.
    input  logic [127:0]   window_i,
    output chip::depth_t   slots_o,
    output logic           calls_o,
    output chip::address_t callee_o,
    output logic           waits_o,
    output chip::depth_t   arguments_o,
    output logic [31:0]    waiting_o     // from the next clock on, and 0 if there is none
);
  logic begun_q, spreads_q;
  chip::depth_t arguments_q;
  logic [31:0] waiting_q;

  logic [7:0] opcode;
  logic [23:0] operand;
  chip::word_t top0, top1;
  chip::depth_t depth;
  assign {operand, opcode} = window_i[31:0];
  assign top0 = busses_i.top0;
  assign top1 = busses_i.top1;
  assign depth = busses_i.depth;

  // What leaves with the instruction: its words, and an arm or a `skip` with all that it spans.
  logic [11:0] description;
  logic [1:0] extensions;
  logic [31:0] behind;
  logic second, skips;
  chip::depth_t words;
  assign description = tables::describe(opcode);
  assign extensions = description[1:0];
  assign words = {23'd0, extensions + 2'd1};
  assign behind =
      extensions == 0 ? window_i[63:32] : extensions == 1 ? window_i[95:64] : window_i[127:96];
  assign skips = behind[7:0] == tables::OP_SKIP && busses_i.pending > words;
  assign second = opcode == tables::OP_SKIP || (top0 == chip::NIL) == (opcode == tables::OP_IF);
  always_comb begin
    slots_o = skips ? {1'b0, behind[31:8]} + words + 25'd1 : words;
    case (opcode)
      tables::OP_IF, tables::OP_UNLESS, tables::OP_SKIP:
      if (second && operand != 0) slots_o = {1'b0, operand} + 25'd1;
      tables::OP_CHECK, tables::OP_KEEP, tables::OP_COUNT: slots_o = 25'd1;
      tables::OP_UNWIND: slots_o = busses_i.pending - top0[25:1];
      default: ;
    endcase
  end

  // A funcall's operands.
  logic counted, begins;
  logic [1:0] mode;
  chip::word_t called, needed;
  chip::depth_t below;
  assign mode = operand[17:16];
  assign counted = operand[7:0] == 8'hff && !begun_q;
  assign called = counted ? top1 : top0;
  assign needed = counted ? {1'b0, top0[63:1]} + 64'd2 : {56'd0, operand[7:0]} + 64'd1;
  assign below = depth - (counted ? top0[25:1] + 25'd2 : {17'd0, operand[7:0]} + 25'd1);
  assign begins = opcode == tables::OP_FUNCALL && !begun_q;
  assign calls_o = opcode == tables::OP_CALL || opcode == tables::OP_FUNCALL;
  assign callee_o = opcode == tables::OP_CALL ? operand : top0[55:32];
  assign waits_o = opcode == tables::OP_FUNCALL && mode != 0;
  assign arguments_o = begun_q ? arguments_q : {17'd0, operand[7:0]};
  assign waiting_o = waiting_q;
  assign spreads_o = spreads_q;

  // How much deeper the stack is than a waiting word says.
  logic [23:0] surplus;
  chip::word_t extra;
  assign surplus = depth[23:0] - operand;
  assign extra = {{40{surplus[23]}}, surplus};

  logic too_few;
  assign too_few = counted ? top0[63:26] != 0 || {1'b0, top0[25:1]} + 26'd2 > {1'b0, depth} :
      {17'd0, operand[7:0]} >= depth;

  always_comb begin
    effect_o = '0;
    if (selected_i) begin
      {effect_o.done, effect_o.moves} = 2'b11;
      effect_o.stall = tables::STALL_PERMUTE;
      case (opcode)
        tables::OP_CALL, tables::OP_SKIP: ;
        tables::OP_IF, tables::OP_UNLESS:
          {effect_o.change, effect_o.kill0} = {-6'd1, chip::killed(top0)};
        tables::OP_FUNCALL: begin
          effect_o.change = -6'd1;
          if (counted && (top0[0] || top0[63])) effect_o.trap = tables::TRAP_TYPE;
          else if (begins && too_few) begin
            effect_o.trap = tables::TRAP_UNDERFLOW;
            {effect_o.wanted, effect_o.found} = {needed, 39'd0, depth};
          end else if (!chip::is(called, chip::TYPE_ROUTINE) &&
              !chip::is(called, chip::TYPE_CLOSURE)) begin
            effect_o.trap = tables::TRAP_TYPE;
          end else if (counted) effect_o.done = 1'b0;
          else if (chip::is(top0, chip::TYPE_CLOSURE)) begin
            {effect_o.done, effect_o.moves} = 2'b00;
            {effect_o.stall, effect_o.reach} = {tables::STALL_HEAP, chip::follow(top0)};
          end
        end
        tables::OP_CHECK:
        if (surplus != 0) {effect_o.trap, effect_o.found} = {tables::TRAP_RESULT_COUNT, extra};
        tables::OP_KEEP:
        if (surplus[23]) begin
          {effect_o.change, effect_o.sets, effect_o.set0} = {6'd1, 3'b001, chip::NIL};
          {effect_o.spill, effect_o.moves} = busses_i.room == 0 ? 2'b10 : 2'b01;
          effect_o.done = effect_o.moves && surplus == 24'hff_ffff;
        end else if (surplus != 0) begin
          effect_o.change = -6'd1;
          {effect_o.fill, effect_o.moves} = busses_i.on_chip == 0 ? 2'b10 : 2'b01;
          if (effect_o.moves) effect_o.kill0 = chip::killed(top0);
          effect_o.done = effect_o.moves && surplus == 24'd1;
        end
        tables::OP_COUNT, tables::OP_ARGUMENT_COUNT, tables::OP_DEPTH, tables::OP_MARK: begin
          {effect_o.change, effect_o.sets} = {6'd1, 3'b001};
          case (opcode)
            tables::OP_COUNT: effect_o.set0 = extra << 1;
            tables::OP_ARGUMENT_COUNT: effect_o.set0 = chip::from_natural({7'd0, arguments_q});
            tables::OP_DEPTH: effect_o.set0 = chip::from_natural({7'd0, depth});
            default: effect_o.set0 = {38'd0, busses_i.pending + ~{9'd0, operand[15:0]}, 1'b0};
          endcase
        end
        tables::OP_UNWIND: begin
          effect_o.change = -6'd1;
          if (top0[0]) effect_o.trap = tables::TRAP_TYPE;
          else if (top0[63:26] != 0 || top0[25:1] >= busses_i.pending) begin
            effect_o.trap = tables::TRAP_INDEX;
            {effect_o.wanted, effect_o.found} = {39'd0, busses_i.pending, top0[63], top0[63:1]};
          end
        end
        tables::OP_TRAP: effect_o.trap = operand[4:0];
        default: effect_o.trap = tables::TRAP_ILLEGAL;
      endcase
      if (effect_o.trap != tables::TRAP_NONE) {effect_o.done, effect_o.moves} = 2'b00;
    end
  end

  logic [23:0] expected;
  assign expected = below[23:0] + (mode == 3 ? 24'd0 : {16'd0, operand[15:8]});

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i && opcode == tables::OP_FUNCALL) begin
      begun_q   <= 1'b1;
      spreads_q <= !counted && chip::is(top0, chip::TYPE_CLOSURE);
      if (begins) begin
        arguments_q <= counted ? top0[25:1] : {17'd0, operand[7:0]};
        waiting_q   <= mode == 0 ? 32'd0 : {expected, tables::OP_FUNCALL + {6'd0, mode}};
      end
    end
    if (completes_i || !rst_ni) {begun_q, spreads_q, waiting_q} <= '0;
    if (!rst_ni) arguments_q <= '0;
  end

  logic unused;
  assign unused = ^{busses_i, description, below};
endmodule
