// The instruction stack (sim/units/instruction_stack.h): a shift register closed into a ring, and
// the steps by which an instruction leaves it and a routine comes in.
//
//                         icache, a line a clock
//                                    v
//   memory <--spill--  [ CAPACITY-1 ... 3 2 1 0 ]  --> the sequencer
//           --fill-->     ^                    |
//                         `-------ring---------'
module instruction_stack #(
    parameter int CAPACITY = 256,
    parameter int SHIFT = 16
) (
    input logic clk_i,
    input logic rst_ni,
    input logic active_i,  // the machine does not wait

    output logic [127:0]  window_o,
    output chip::depth_t  depth_o,
    output logic          ready_o,   // the window is on chip
    input  logic          fill_i,
    input  chip::depth_t  limit_i,

    // The instruction on top has been executed, and leaves. Unless that is `done` in the same
    // clock, this unit is `busy` until it is.
    input  logic           leaves_i,
    input  chip::depth_t   slots_i,
    input  logic           calls_i,
    input  chip::address_t callee_i,
    input  logic           checks_i,     // the call is a funcall,
    input  chip::depth_t   arguments_i,  // with so many arguments,
    input  logic           waits_i,      // and a word is to wait beneath its routine:
    input  logic [31:0]    waiting_i,    // this one, from the next clock on
    output logic           busy_o,
    output logic           done_o,
    output logic [3:0]     stall_o,
    output logic [4:0]     trap_o,
    output logic [7:0]     wanted_o,
    output logic           lands_o,      // a call is made, and leaves the stack at this depth:
    output chip::depth_t   landing_o,

    output logic            look_o,
    output logic [19:0]     line_o,
    input  logic            present_i,
    input  logic [511:0]    codes_i,
    output logic            misses_o,
    output chip::transfer_t transfer_o,
    input  chip::beat_t     beat_i,
    output chip::word_t     spill_o,

    output logic shifts_in_o,
    output logic turns_o
);
  localparam int CHUNK = SHIFT < CAPACITY / 2 ? SHIFT : CAPACITY / 2;
  localparam int TAIL = $clog2(2 * CHUNK);
  localparam logic [4:0] MOST = SHIFT[4:0], WORDS = CHUNK[4:0];

  typedef enum logic [2:0] {
    STEP_IDLE,
    STEP_OPEN,   // the cache has been asked for the routine's first line
    STEP_SHIFT,  // `slots_q` are still to leave
    STEP_FETCH,  // `left_q` words are still to come in
    STEP_TURN    // or to come back
  } step_e;

  step_e step_q, step_d;
  logic [CAPACITY*32-1:0] codes_q, codes_d, rotated;
  chip::depth_t depth_q, slots_q, ring_base_q;
  chip::place_t on_chip_q, cursor_q;
  chip::address_t callee_q, next_q, ring_routine_q;
  logic [23:0] ring_header_q;
  logic [15:0] left_q;
  logic [1:0] kept_q;  // the words that were on chip before a fill
  logic calls_q;

  chip::depth_t spilled, above_ring;
  assign spilled = depth_q - {14'd0, on_chip_q};
  assign above_ring = depth_q - ring_base_q;
  assign window_o = codes_q[127:0];
  assign depth_o = depth_q;
  assign ready_o = on_chip_q >= 4 || depth_q == {14'd0, on_chip_q};
  assign busy_o = step_q != STEP_IDLE;

  // The words that leave in this clock.
  chip::depth_t slots;
  logic last_out;
  logic [4:0] out;
  assign slots = busy_o ? slots_q : slots_i;
  assign last_out = slots <= {20'd0, MOST};
  assign out = last_out ? slots[4:0] : MOST;

  // The words that the ring brings back.
  logic rings, last_turn;
  logic [15:0] turning;
  logic [4:0] turn;
  assign rings = !waits_i && callee_i == ring_routine_q && above_ring == slots_i;
  assign turning = busy_o ? left_q : ring_header_q[15:0] - above_ring[15:0];
  assign last_turn = turning <= {11'd0, MOST};
  assign turn = last_turn ? turning[4:0] : MOST;

  // The words that come in. All but the routine's length is known early in the clock.
  logic enters, waits, at_header, last_in, spills;
  logic [31:0] header;
  logic [15:0] left;
  logic [4:0] gone, in_line, offered, in;
  chip::place_t staying, free;
  assign enters =
      (step_q == STEP_OPEN || step_q == STEP_SHIFT) && calls_q && slots_q <= {20'd0, MOST};
  assign waits = enters && waiting_i[7:0] != 0;
  assign at_header = next_q == callee_q;
  assign header = codes_i[callee_q[3:0]*32+:32];
  assign left = at_header ? header[23:8] : left_q;
  assign gone = step_q == STEP_FETCH ? 5'd0 : slots_q <= {20'd0, MOST} ? slots_q[4:0] : MOST;
  assign staying = (on_chip_q > {6'd0, gone} ? on_chip_q - {6'd0, gone} : 11'd0) + {10'd0, waits};
  assign free = CAPACITY[10:0] - staying;
  assign in_line = 5'd16 - {1'b0, next_q[3:0]};
  assign offered = (in_line < WORDS ? in_line : WORDS) - {4'd0, at_header};
  assign last_in = left <= {11'd0, offered};
  assign spills = left > {5'd0, free} && {6'd0, offered} > free;
  assign in = spills ? 5'd0 : last_in ? left[4:0] : offered;

  // Whether the routine may be entered.
  logic mismatch, too_long;
  assign wanted_o = busy_o ? header[31:24] : ring_header_q[23:16];
  assign mismatch = checks_i && wanted_o != 8'hff && {17'd0, wanted_o} != arguments_i;
  assign landing_o = busy_o ? depth_q - slots_q : ring_base_q;
  assign too_long = {10'd0, header[23:8]} + {25'd0, waits_i} > {1'b0, limit_i - landing_o};

  // What this clock does, if the unit is busy or the instruction leaves.
  logic fetches, pops, moves, acts;
  always_comb begin
    step_d = step_q;
    stall_o = tables::STALL_FETCH;
    trap_o = tables::TRAP_NONE;
    {fetches, pops, turns_o, lands_o, misses_o} = '0;
    case (step_q)
      STEP_IDLE:
      if (!calls_i) begin
        pops   = 1'b1;
        step_d = last_out ? STEP_IDLE : STEP_SHIFT;
      end else if (!rings) step_d = STEP_OPEN;
      else if (mismatch) trap_o = tables::TRAP_ARGUMENT_COUNT;
      else begin
        {turns_o, lands_o} = 2'b11;
        step_d = last_turn ? STEP_IDLE : STEP_TURN;
      end
      STEP_TURN: if (last_turn) step_d = STEP_IDLE;
      default:
      if (calls_q && !present_i) begin
        misses_o = 1'b1;
        stall_o  = tables::STALL_ICACHE;
      end else if (step_q == STEP_OPEN && mismatch) trap_o = tables::TRAP_ARGUMENT_COUNT;
      else if (step_q == STEP_OPEN && too_long) trap_o = tables::TRAP_ISTACK_FULL;
      else begin
        lands_o = step_q == STEP_OPEN;
        fetches = enters || step_q == STEP_FETCH;
        pops = !fetches;
        if (!fetches) step_d = last_out ? STEP_IDLE : STEP_SHIFT;
        else step_d = last_in && !spills ? STEP_IDLE : STEP_FETCH;
        if (fetches && spills) stall_o = tables::STALL_ISTACK;
      end
    endcase
    done_o = step_d == STEP_IDLE && trap_o == tables::TRAP_NONE;
  end
  assign acts = busy_o ? active_i : leaves_i;
  assign moves = acts && (fetches || pops || turns_o || step_q == STEP_TURN);
  assign shifts_in_o = (fetches && !spills) || turns_o || step_q == STEP_TURN;

  // The cache is asked for the next line in the clock that takes the last of this one.
  assign look_o =
      acts && (busy_o ? fetches && !spills && !last_in && in_line <= WORDS : calls_i && !rings);
  assign line_o = busy_o ? next_q[23:4] + 20'd1 : callee_i[23:4];

  logic turning_back, coming_in;
  logic [5:0] amount;
  assign turning_back = busy_o ? step_q == STEP_TURN : calls_i;
  assign coming_in = busy_o && (enters || step_q == STEP_FETCH);
  always_comb begin
    if (turning_back) amount = {1'b0, turn};
    else if (coming_in) amount = {1'b0, in} + ({5'd0, waits} - {1'b0, gone});
    else amount = -{1'b0, out};
  end

  rotator #(.PLACES(CAPACITY), .BITS(32)) u_rotator (
      .moves_i (moves),
      .words_i (codes_q),
      .amount_i(amount),
      .words_o (rotated)
  );

  logic [4:0] filled;
  logic moving;
  assign filled = spilled < {20'd0, WORDS} ? spilled[4:0] : WORDS;
  assign moving = beat_i.party == chip::PARTY_ISTACK && beat_i.moves;

  // The line, turned so that the last word to come in is lowest.
  logic [511:0] reversed, incoming;
  logic [1023:0] twice;
  logic [3:0] first;
  chip::word_t arrived;
  assign first = -(next_q[3:0] + {3'd0, at_header}) - (last_in ? left[3:0] : offered[3:0]);
  assign twice = {reversed, reversed};
  assign incoming = twice[first*32+:512];
  assign arrived = beat_i.data;
  always_comb begin
    for (int i = 0; i < 16; i++) reversed[32*i+:32] = codes_i[32*(15-i)+:32];
  end

  always_comb begin
    codes_d = rotated;
    if (moves && coming_in) begin
      for (int place = 0; place < CHUNK; place++) begin
        if (place[4:0] < in) codes_d[32*place+:32] = incoming[32*place+:32];
        else if (place[4:0] == in && waits) codes_d[32*place+:32] = waiting_i;
      end
    end
    if (moving && !beat_i.writes) begin
      for (int place = 0; place < CHUNK + 3; place++) begin
        if (place[10:0] == cursor_q) codes_d[32*place+:32] = arrived[31:0];
        if (place[10:0] + 11'd1 == cursor_q && place[10:0] >= {9'd0, kept_q}) begin
          codes_d[32*place+:32] = arrived[63:32];
        end
      end
    end
    if (beat_i.party == chip::PARTY_BOOT && beat_i.index == 0) begin
      codes_d[31:0] = {arrived[23:0], tables::OP_CALL};
    end
  end

  // Only a stack that is nearly full spills.
  logic [2*CHUNK*32-1:0] tail;
  logic [TAIL-1:0] deeper, shallower;
  assign tail = codes_q[CAPACITY*32-1-:2*CHUNK*32];
  assign deeper = cursor_q[TAIL-1:0];
  assign shallower = deeper - 1'b1;
  assign spill_o = {tail[shallower*32+:32], tail[deeper*32+:32]};

  // What the stack has in memory, when a call's slots have left.
  chip::depth_t beneath, lowest;
  assign beneath = depth_q - {20'd0, gone};
  assign lowest = busy_o ? spilled : spilled - {20'd0, filled};
  always_comb begin
    transfer_o = '0;
    transfer_o.start = !busy_o || (fetches && spills);
    transfer_o.writes = busy_o;
    transfer_o.party = chip::PARTY_ISTACK;
    transfer_o.bytes = {busy_o ? WORDS : filled, 2'd0};
    transfer_o.address = chip::MAP_ISTACK | {37'd0, lowest, 2'd0};
  end

  chip::place_t on_chip;
  assign on_chip = on_chip_q + {{5{amount[5]}}, amount};

  always_ff @(posedge clk_i) begin
    codes_q <= codes_d;
    if (moving) cursor_q <= cursor_q - 11'd2;
    if (!busy_o) begin
      calls_q <= calls_i;
      callee_q <= callee_i;
      next_q <= callee_i;
      slots_q <= calls_i ? slots_i : slots_i - {20'd0, MOST};
      left_q <= turning - {11'd0, MOST};
    end else if (moves) begin
      slots_q <= slots_q - {20'd0, MOST};
      if (step_q == STEP_TURN) left_q <= turning - {11'd0, MOST};
      if (coming_in && !spills) begin
        left_q <= left - {11'd0, offered};
        next_q <= next_q + {19'd0, in} + {23'd0, at_header};
      end
    end
    if (acts) step_q <= step_d;
    if (moves) begin
      depth_q <= chip::stepped(depth_q, amount);
      if (!coming_in) on_chip_q <= on_chip[10] ? 11'd0 : on_chip;
      else on_chip_q <= spills ? staying - {6'd0, WORDS} : staying + {6'd0, in};
      cursor_q <= staying - 11'd1;
      if (coming_in && enters) begin
        ring_routine_q <= callee_q;
        ring_header_q <= header[31:8];
        ring_base_q <= beneath + {24'd0, waits};
      end else if (coming_in && spills && spilled + {20'd0, WORDS} > ring_base_q) begin
        {ring_routine_q, ring_base_q} <= '0;
      end
    end
    if (fill_i) begin
      on_chip_q <= on_chip_q + {6'd0, filled};
      cursor_q <= on_chip_q + {6'd0, filled} - 11'd1;
      kept_q <= on_chip_q[1:0];
      {ring_routine_q, ring_base_q} <= '0;
    end
    if (!rst_ni) begin
      step_q <= STEP_IDLE;
      depth_q <= 25'd1;  // the call of `main`, which the boot block brings
      on_chip_q <= 11'd1;
      {ring_routine_q, ring_base_q} <= '0;
    end
  end

  logic unused;
  assign unused = ^{header[7:0], incoming};
endmodule
