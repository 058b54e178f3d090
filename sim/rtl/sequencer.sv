// The sequencer (sim/units/sequencer.h). In each clock it chooses the unit that has the clock,
// decides whether that unit's effect takes place, and names the stall or the trap.
//
//   reset --> boundary --> issue --> execute --> settle --> leaving --> boundary
//              |    ^                   |           ^
//        unanchor - escrow              `- assist --'
module sequencer (
    input logic clk_i,
    input logic rst_ni,

    // Who has the clock. A walk along a locator's chain comes first, and then a release.
    input  logic          waits_i,       // for the memory port
    input  logic          mixes_i,
    input  logic          unlinks_i,
    input  logic          draining_i,
    input  logic          kills_i,
    input  logic          owes_i,
    input  logic          due_i,
    input  logic          empty_i,       // no instruction is pending and no anchor stands
    input  logic [7:0]    opcode_i,
    input  logic          counted_i,     // `roll-by` has taken its count, and asks for its operands
    output logic          active_o,
    output logic          releases_o,
    output logic          settles_o,
    output logic          unanchors_o,
    output logic          executes_o,

    // Whether its effect takes place.
    input  chip::effect_t effect_i,
    input  logic          window_ready_i,
    input  logic          operands_ready_i,
    input  logic          granted_i,
    input  logic          hit_i,
    input  logic          dangling_i,
    input  logic          passes_i,
    output logic          go_o,
    output logic          arrived_o,
    output logic          fills_window_o,
    output logic          prepares_o,
    output logic          adjusts_o,

    // The cell that it asks for.
    input  logic [255:0]  top_i,
    output logic [3:0]    normal_o,
    output chip::reach_t  reach_o,
    output logic          asks_o,
    output chip::reach_t  request_o,
    input  logic          stale_i,
    input  logic          full_i,
    input  logic [15:0]   level_i,

    // The instruction's leaving.
    input  logic           rests_i,
    input  chip::depth_t   slots_i,
    input  logic           calls_i,
    input  chip::address_t callee_i,
    output logic           leaves_o,
    output chip::depth_t   slots_o,
    output logic           calls_o,
    output chip::address_t callee_o,
    input  logic           leaving_i,
    input  logic           left_i,
    input  logic [3:0]     leaving_stall_i,
    input  logic [4:0]     leaving_trap_i,
    input  logic [7:0]     arguments_wanted_i,
    input  chip::depth_t   arguments_i,
    output logic           completes_o,

    // The data stack's own traps, and the memory port.
    input  logic [4:0]      dstack_trap_i,
    input  chip::depth_t    need_i,
    input  chip::depth_t    depth_i,
    input  chip::transfer_t dstack_transfer_i,
    input  chip::transfer_t istack_transfer_i,
    input  chip::transfer_t icache_transfer_i,
    input  chip::transfer_t dcache_transfer_i,
    output chip::transfer_t transfer_o,
    input  chip::beat_t     beat_i,
    output chip::depth_t    dstack_limit_o,
    output chip::depth_t    istack_limit_o,

    output logic       halted_o,
    output logic [4:0] trap_o,
    output logic [3:0] stall_o,
    output logic [7:0] opcode_o
);
  typedef enum logic [2:0] {
    PHASE_RESET,
    PHASE_BOUNDARY,
    PHASE_ISSUE,
    PHASE_EXECUTE,
    PHASE_SETTLE,
    PHASE_LEAVING,  // the instruction stack's steps
    PHASE_UNANCHOR,
    PHASE_ESCROW
  } phase_e;

  phase_e phase_q, phase_d;
  logic [3:0] stall_q, stall_d;
  logic [4:0] trap_q, trap_d;
  chip::word_t wanted_q, found_q, wanted_d, found_d;  // for a debugger to read after a trap
  logic [7:0] opcode_q;
  chip::depth_t slots_q;
  chip::address_t callee_q;
  logic calls_q, assisted_q;

  // Who has the clock.
  logic boundary, issues, in_hand, free;
  assign boundary = phase_q == PHASE_BOUNDARY;
  assign halted_o = boundary && empty_i;
  assign active_o = !waits_i && !mixes_i && !halted_o && trap_q == tables::TRAP_NONE;
  assign issues = (boundary && !due_i) || phase_q == PHASE_ISSUE;
  assign in_hand = issues || phase_q == PHASE_EXECUTE;
  assign releases_o = !unlinks_i && (draining_i ||
      (kills_i && (phase_q == PHASE_EXECUTE ? opcode_i == tables::OP_KEEP : !owes_i)));
  assign free = !unlinks_i && !releases_o;
  assign settles_o = free && owes_i;
  assign unanchors_o = (boundary && due_i) || phase_q == PHASE_UNANCHOR;
  assign executes_o = free && in_hand;

  // Whether its effect takes place.
  logic unready, misses;
  assign fills_window_o = active_o && issues && !window_ready_i;
  assign prepares_o = issues || counted_i;
  assign unready = prepares_o && !operands_ready_i;
  assign misses = granted_i && !hit_i;
  assign arrived_o = active_o && granted_i && hit_i;
  assign go_o =
      active_o && (granted_i ? hit_i && !dangling_i && !passes_i : !fills_window_o && !unready);
  assign adjusts_o = active_o && !fills_window_o && (unready || effect_i.fill || effect_i.spill);

  // The cell that is asked for: a word that must be made normal, the unit's own, or the first that
  // the instruction has killed.
  logic [3:0] normalizes, deepest;
  logic [29:0] kill0, kill1, kill;
  chip::word_t anchored;
  assign normalizes = effect_i.normalizes;
  assign deepest = normalizes & ~(normalizes >> 1 | normalizes >> 2 | normalizes >> 3);
  assign normal_o = granted_i ? deepest : 4'd0;
  assign {kill0, kill1} = {effect_i.kill0, effect_i.kill1};
  assign kill = kill1[29] ? kill1 : kill0;
  always_comb begin
    anchored = '0;
    for (int place = 0; place < 4; place++)
      anchored |= deepest[place] ? top_i[64*place+:64] : 64'd0;
    reach_o = effect_i.reach;
    if (normalizes != 0) reach_o = chip::increment(anchored);
    if (kill[29] && effect_i.done && !effect_i.calls)
      reach_o = {chip::REACH_RELEASE, 20'd0, kill[28:0]};
  end
  assign asks_o = go_o && !granted_i && reach_o.how != chip::REACH_NONE;

  // Whether the instruction leaves. The clock that has a cell has no time to begin a call.
  logic executed, settled, no_assist;
  assign executed = executes_o && effect_i.done;
  assign slots_o = in_hand ? slots_i : slots_q;
  assign calls_o = in_hand ? calls_i : calls_q;
  assign callee_o = in_hand ? callee_i : callee_q;
  assign no_assist = phase_q == PHASE_SETTLE && assisted_q && callee_q == 0;
  assign settled = rests_i && (executed || phase_q == PHASE_SETTLE) && !no_assist;
  assign leaves_o = go_o && settled && !(calls_o && granted_i) && !effect_i.calls;
  assign completes_o = (leaves_o || (active_o && leaving_i)) && left_i;

  always_comb begin
    phase_d = phase_q;
    stall_d = effect_i.stall;
    {trap_d, wanted_d, found_d} = {effect_i.trap, effect_i.wanted, effect_i.found};
    if (issues) phase_d = PHASE_ISSUE;
    if (phase_q == PHASE_RESET) begin
      phase_d = PHASE_ISSUE;
      stall_d = tables::STALL_ICACHE;
    end else if (leaving_i || leaves_o) begin
      phase_d = left_i ? PHASE_BOUNDARY : PHASE_LEAVING;
      stall_d = left_i ? tables::STALL_NONE : leaving_stall_i;
      {trap_d, wanted_d, found_d} = {leaving_trap_i, 128'd0};
      if (leaving_trap_i == tables::TRAP_ARGUMENT_COUNT) begin
        {wanted_d, found_d} = {56'd0, arguments_wanted_i, 39'd0, arguments_i};
      end
    end else if (fills_window_o) {stall_d, trap_d} = {tables::STALL_ISTACK, tables::TRAP_NONE};
    else if (adjusts_o) begin
      if (!unready) phase_d = PHASE_EXECUTE;
      {stall_d, trap_d, wanted_d, found_d} = {tables::STALL_DSTACK, dstack_trap_i, 128'd0};
      if (dstack_trap_i == tables::TRAP_UNDERFLOW)
        {wanted_d, found_d} = {39'd0, need_i, 39'd0, depth_i};
    end else if (misses) {stall_d, trap_d} = {tables::STALL_DCACHE, tables::TRAP_NONE};
    else if (granted_i && dangling_i) {trap_d, wanted_d, found_d} = {tables::TRAP_DANGLING, 128'd0};
    else if (passes_i) {stall_d, trap_d} = {tables::STALL_HEAP, tables::TRAP_NONE};
    else if (no_assist) trap_d = tables::TRAP_OVERFLOW;
    else if (effect_i.assist) phase_d = PHASE_SETTLE;
    else if (effect_i.trap == tables::TRAP_NONE) begin
      if (executes_o) phase_d = effect_i.done ? PHASE_SETTLE : PHASE_EXECUTE;
      if (unanchors_o) phase_d = effect_i.done ? PHASE_ESCROW : PHASE_UNANCHOR;
      if (effect_i.done) stall_d = tables::STALL_HEAP;
      if (phase_q == PHASE_ESCROW && rests_i) begin
        phase_d = PHASE_BOUNDARY;
        stall_d = tables::STALL_ANCHOR;
      end
      if (!granted_i && stale_i)
        {trap_d, wanted_d, found_d} =
            {tables::TRAP_STALE_ANCHOR, 48'd0, level_i, 48'd0, reach_o.level};
      if (!granted_i && full_i) trap_d = tables::TRAP_HEAP_FULL;
    end

  end

  // What the memory port would be asked for is chosen by early signals where it can be.
  always_comb begin
    transfer_o = '0;
    if (phase_q == PHASE_RESET) begin
      {transfer_o.start, transfer_o.party, transfer_o.bytes} = {1'b1, chip::PARTY_BOOT, 7'd20};
      transfer_o.address = chip::MAP_BOOT;
    end else if (leaving_i)
      transfer_o = icache_transfer_i.start ? icache_transfer_i : istack_transfer_i;
    else if (granted_i) begin
      transfer_o = dcache_transfer_i;
      transfer_o.start &= !hit_i;
    end else if (fills_window_o) transfer_o = istack_transfer_i;
    else if (unready || !(effect_i.reads || effect_i.writes || effect_i.assist)) begin
      transfer_o = dstack_transfer_i;
      transfer_o.start &= unready || effect_i.fill || effect_i.spill;
    end else if (effect_i.assist) begin
      {transfer_o.start, transfer_o.bytes} = {1'b1, 7'd4};
      transfer_o.address = chip::MAP_ASSISTS | {54'd0, opcode_i, 2'd0};
    end else begin
      {transfer_o.start, transfer_o.writes, transfer_o.bytes} = {1'b1, effect_i.writes, 7'd8};
      transfer_o.address = effect_i.address;
    end
    transfer_o.start &= active_o;
  end

  chip::word_t arrived;
  assign arrived = beat_i.data;

  always_ff @(posedge clk_i) begin
    if (active_o) begin
      phase_q <= phase_d;
      {trap_q, wanted_q, found_q} <= {trap_d, wanted_d, found_d};
      stall_q <= trap_d != tables::TRAP_NONE ? tables::STALL_TRAP : stall_d;
    end else if (mixes_i) stall_q <= tables::STALL_ALU;
    if (!granted_i) request_o <= reach_o;
    if (in_hand) opcode_q <= opcode_i;
    if (executes_o) begin
      {slots_q, assisted_q} <= {slots_i, effect_i.assist};
      calls_q  <= calls_i || effect_i.assist;
      callee_q <= effect_i.callee;
    end
    if (beat_i.moves && beat_i.party == chip::PARTY_WORD) callee_q <= arrived[23:0];
    if (beat_i.moves && beat_i.party == chip::PARTY_BOOT) begin
      if (beat_i.index == 1) dstack_limit_o <= arrived[56:32];
      if (beat_i.index == 2) istack_limit_o <= arrived[24:0];
    end
    if (!rst_ni) begin
      phase_q <= PHASE_RESET;
      stall_q <= tables::STALL_NONE;
      trap_q  <= tables::TRAP_NONE;
    end
  end

  assign trap_o = trap_q;
  assign stall_o = stall_q;
  assign opcode_o = opcode_q;

  logic unused;
  assign unused = ^{effect_i, beat_i, arrived, wanted_q, found_q};
endmodule
