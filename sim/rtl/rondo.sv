// The chip: the units, and the wires between them. docs/hardware.md describes the pins, and chip.sv
// how a clock is shared out. Each parameter is the machine key of the same name.
module rondo #(
    parameter int PERM_WIDTH = 16,
    parameter int DSTACK_CAPACITY = 64,
    parameter int ISTACK_CAPACITY = 256,
    parameter int ISTACK_SHIFT = 16,
    parameter int ANCHOR_LEVELS = 64,
    parameter int ANCHOR_PER_SCOPE = 4,
    parameter int ICACHE_SIZE = 16384,
    parameter int DCACHE_SIZE = 16384,
    parameter int ALU_LANES = 4
) (
    input logic clk_i,
    input logic rst_ni,

    output logic        memory_valid_o,
    output logic        memory_writes_o,
    output logic [63:0] memory_address_o,
    output logic [6:0]  memory_bytes_o,
    output logic [63:0] memory_data_o,
    input  logic        memory_beat_i,
    input  logic [63:0] memory_data_i,
    input  logic        memory_error_i,

    output chip::status_t status_o
);
  localparam int WIDE = PERM_WIDTH < 4 ? 4 : PERM_WIDTH;

  chip::busses_t busses;
  chip::effect_t effect;
  chip::beat_t beat;
  logic active, go;

  // ---- The busses.
  logic [127:0] window;
  logic [WIDE*64-1:0] top;
  logic [2:0] room;
  logic [15:0] level;
  logic [31:0] mixed;
  logic may_anchor, granted, claimed, refused;
  chip::word_t operand, loaded;
  chip::depth_t depth, pending;
  chip::place_t on_chip;
  chip::number_t cell_limit, number;
  chip::cell_t contents;
  assign operand = {window[87:72], window[63:40], window[31:8]};
  always_comb begin
    {busses.opcode, busses.operand, busses.pending} = {window[7:0], operand, pending};
    {busses.top3, busses.top2, busses.top1, busses.top0} = top[255:0];
    {busses.depth, busses.on_chip, busses.room} = {depth, on_chip, room};
    {busses.may_anchor, busses.next_level} = {may_anchor, level + 16'd1};
    {busses.cell_limit, busses.granted, busses.claimed} = {cell_limit, granted, claimed};
    {busses.number, busses.contents} = {number, contents};
    {busses.mixed, busses.loaded, busses.refused} = {mixed, loaded, refused};
  end

  // ---- The units that execute instructions, by group.
  logic executes, spreads, converts;
  logic [11:0] description;
  logic [3:0] group;
  assign description = tables::describe(window[7:0]);
  assign converts =
      window[7:0] == tables::OP_RETAG && chip::converts(chip::type_of(top[63:0]), operand[4:0]);
  assign group = spreads || converts ? tables::GROUP_VECTOR : description[11:8];

  chip::effect_t control_effect, permutation_effect, values_effect, alu_effect, list_effect;
  chip::effect_t vector_effect, locator_effect, parallel_effect, devices_effect;
  chip::effect_t chain_effect, allocator_effect, tag_effect;
  assign effect = control_effect | permutation_effect | values_effect | alu_effect | list_effect |
      vector_effect | locator_effect | parallel_effect | devices_effect | chain_effect |
      allocator_effect | tag_effect;

  logic completes, decoded_calls, waits_for_results;
  logic [31:0] waiting;
  chip::depth_t decoded_slots, arguments;
  chip::address_t decoded_callee;
  control_unit u_control_unit (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_CONTROL),
      .go_i(go),
      .completes_i(completes),
      .busses_i(busses),
      .effect_o(control_effect),
      .spreads_o(spreads),
      .window_i(window),
      .slots_o(decoded_slots),
      .calls_o(decoded_calls),
      .callee_o(decoded_callee),
      .waits_o(waits_for_results),
      .arguments_o(arguments),
      .waiting_o(waiting)
  );

  logic [PERM_WIDTH-1:0] permuted_sets, parallel_sets;
  logic [PERM_WIDTH*64-1:0] permuted, parallel_words;
  chip::depth_t roll_count;
  chip::place_t exchange_place0, exchange_place1;
  chip::word_t deep0, deep1;
  permutation_unit #(.WIDTH(PERM_WIDTH)) u_permutation_unit (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_PERMUTE),
      .go_i(go),
      .busses_i(busses),
      .effect_o(permutation_effect),
      .count_o(roll_count),
      .top_i(top[PERM_WIDTH*64-1:0]),
      .sets_o(permuted_sets),
      .words_o(permuted),
      .place0_o(exchange_place0),
      .place1_o(exchange_place1),
      .deep0_i(deep0),
      .deep1_i(deep1)
  );

  values u_values (
      .selected_i(executes && (group == tables::GROUP_COPY || group == tables::GROUP_CONSTANT)),
      .busses_i(busses),
      .effect_o(values_effect)
  );

  alu u_alu (
      .clk_i,
      .rst_ni,
      .selected_i(executes && (group == tables::GROUP_ARITHMETIC || group == tables::GROUP_TEST)),
      .go_i(go),
      .busses_i(busses),
      .effect_o(alu_effect)
  );

  list_unit u_list_unit (
      .selected_i(executes && group == tables::GROUP_LIST),
      .busses_i(busses),
      .effect_o(list_effect)
  );

  vector_unit u_vector_unit (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_VECTOR),
      .go_i(go),
      .busses_i(busses),
      .effect_o(vector_effect)
  );

  locator_unit u_locator_unit (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_TABLE),
      .go_i(go),
      .busses_i(busses),
      .effect_o(locator_effect)
  );

  parallel_unit #(.WIDTH(PERM_WIDTH), .LANES(ALU_LANES)) u_parallel_unit (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_PARALLEL),
      .go_i(go),
      .busses_i(busses),
      .effect_o(parallel_effect),
      .top_i(top[PERM_WIDTH*64-1:0]),
      .sets_o(parallel_sets),
      .words_o(parallel_words)
  );

  devices u_devices (
      .clk_i,
      .rst_ni,
      .selected_i(executes && group == tables::GROUP_DEVICE),
      .go_i(go),
      .busses_i(busses),
      .effect_o(devices_effect)
  );

  // ---- The heap.
  chip::reach_t reach, request;
  logic asks, arrived, hit, fresh, full, passes, detaches, write;
  logic releases, draining, kills, allocator_rests;
  logic count_update, locator_passed, allocator_timed, allocator_done;
  chip::number_t first_cell, heap_cells, asked_number;
  chip::cell_t written;
  allocator u_allocator (
      .clk_i,
      .rst_ni,
      .beat_i(beat),
      .cell_limit_o(cell_limit),
      .first_cell_o(first_cell),
      .heap_cells_o(heap_cells),
      .reach_i(reach),
      .asks_i(asks),
      .number_o(asked_number),
      .fresh_o(fresh),
      .full_o(full),
      .granted_i(granted),
      .arrived_i(arrived),
      .request_i(request),
      .number_i(number),
      .contents_i(contents),
      .passes_o(passes),
      .detaches_o(detaches),
      .claimed_o(claimed),
      .write_o(write),
      .contents_o(written),
      .go_i(go),
      .effect_i(effect),
      .selected_i(releases),
      .effect_o(allocator_effect),
      .draining_o(draining),
      .owes_o(kills),
      .rests_o(allocator_rests),
      .count_update_o(count_update),
      .locator_passed_o(locator_passed),
      .timed_o(allocator_timed),
      .done_o(allocator_done)
  );

  logic stale, dangling, due, lands, anchor_made, anchor_refused, settles, unanchors;
  logic owes, tags_rest;
  chip::depth_t landing;
  chip::place_t result_place;
  tag_unit #(.LEVELS(ANCHOR_LEVELS), .PER_SCOPE(ANCHOR_PER_SCOPE)) u_tag_unit (
      .clk_i,
      .rst_ni,
      .reach_i(reach),
      .stale_o(stale),
      .request_i(request),
      .contents_i(contents),
      .dangling_o(dangling),
      .scope_i(operand[23:0]),
      .pending_i(pending),
      .may_anchor_o(may_anchor),
      .level_o(level),
      .due_o(due),
      .lands_i(lands),
      .landing_i(landing),
      .made_o(anchor_made),
      .refused_o(anchor_refused),
      .go_i(go),
      .effect_i(effect),
      .busses_i(busses),
      .settles_i(settles),
      .unanchors_i(unanchors),
      .effect_o(tag_effect),
      .owes_o(owes),
      .rests_o(tags_rest),
      .depth_i(depth),
      .place_o(result_place),
      .deep_i(deep0)
  );

  logic detach, mixes, unlinks, chain_timed;
  logic [191:0] body;
  assign detach = (arrived && detaches) || (go && effect.detach);
  assign body = contents.body;
  locator_chain u_locator_chain (
      .clk_i,
      .rst_ni,
      .detach_i(detach),
      .allocating_i(detaches),
      .mixing_i(mixes),
      .mixed_i(mixed),
      .busy_o(unlinks),
      .timed_o(chain_timed),
      .active_i(active),
      .go_i(go),
      .busses_i(busses),
      .effect_o(chain_effect)
  );

  // A table keeps its identity where a locator keeps its owner's.
  mixer u_mixer (
      .clk_i,
      .rst_ni,
      .start_i(detach || (go && (effect.mixes_top || effect.mixes_home))),
      .home_i(granted),
      .seed_i(granted ? {32'd0, body[chip::LOCATOR_OWNER+:32]} : top[127:64]),
      .value_i(granted ? {32'd0, detaches ? body[chip::LOCATOR_HASH+:32] : effect.hash} :
          chip::identity(top[63:0])),
      .first_cell_i(first_cell),
      .heap_cells_i(heap_cells),
      .busy_o(mixes),
      .mixed_o(mixed)
  );

  logic fresh_line, port_free, overdue;
  logic [511:0] victim;
  logic [24:0] victim_line;
  chip::transfer_t dcache_transfer;
  data_cache #(.SIZE(DCACHE_SIZE)) u_data_cache (
      .clk_i,
      .rst_ni,
      .asks_i(asks),
      .number_i(asked_number),
      .fresh_i(fresh),
      .granted_o(granted),
      .hit_o(hit),
      .number_o(number),
      .contents_o(contents),
      .active_i(active),
      .write_i(write),
      .contents_i(written),
      .transfer_o(dcache_transfer),
      .clears_o(fresh_line),
      .port_free_i(port_free),
      .overdue_i(overdue),
      .victim_o(victim),
      .victim_line_o(victim_line),
      .beat_i(beat)
  );

  // ---- The stacks.
  logic operands_ready, prepares, adjusts;
  logic [3:0] normal;
  logic [4:0] dstack_trap;
  chip::depth_t dstack_limit, need;
  chip::transfer_t dstack_transfer;
  data_stack #(.CAPACITY(DSTACK_CAPACITY), .WIDE(WIDE)) u_data_stack (
      .clk_i,
      .rst_ni,
      .opcode_i(window[7:0]),
      .operand_i(operand),
      .count_i(roll_count),
      .limit_i(dstack_limit),
      .ready_o(operands_ready),
      .prepares_i(prepares),
      .adjust_i(adjusts),
      .trap_o(dstack_trap),
      .need_o(need),
      .transfer_o(dstack_transfer),
      .go_i(go),
      .effect_i(effect),
      .normal_i(normal),
      .wide_sets_i(WIDE'(permuted_sets | parallel_sets)),
      .wide_i((WIDE * 64)'(window[7] ? parallel_words : permuted)),
      .place0_i(unanchors ? result_place : exchange_place0),
      .place1_i(exchange_place1),
      .deep0_o(deep0),
      .deep1_o(deep1),
      .beat_i(beat),
      .top_o(top),
      .depth_o(depth),
      .on_chip_o(on_chip),
      .room_o(room)
  );

  logic window_ready, fills_window, leaves, calls, leaving, left, landable;
  logic look, present, misses, shifts_in, turns;
  logic [3:0] leaving_stall;
  logic [4:0] leaving_trap;
  logic [7:0] arguments_wanted;
  logic [19:0] line;
  logic [511:0] codes;
  chip::depth_t istack_limit, slots;
  chip::address_t callee;
  chip::word_t istack_spill;
  chip::transfer_t istack_transfer;
  logic istack_acts;
  assign istack_acts = leaving ? active : leaves;
  assign lands = istack_acts && landable;
  instruction_stack #(.CAPACITY(ISTACK_CAPACITY), .SHIFT(ISTACK_SHIFT)) u_instruction_stack (
      .clk_i,
      .rst_ni,
      .active_i(active),
      .window_o(window),
      .depth_o(pending),
      .ready_o(window_ready),
      .fill_i(fills_window),
      .limit_i(istack_limit),
      .leaves_i(leaves),
      .slots_i(slots),
      .calls_i(calls),
      .callee_i(callee),
      .checks_i(window[7:0] == tables::OP_FUNCALL),
      .arguments_i(arguments),
      .waits_i(waits_for_results),
      .waiting_i(waiting),
      .busy_o(leaving),
      .done_o(left),
      .stall_o(leaving_stall),
      .trap_o(leaving_trap),
      .wanted_o(arguments_wanted),
      .lands_o(landable),
      .landing_o(landing),
      .look_o(look),
      .line_o(line),
      .present_i(present),
      .codes_i(codes),
      .misses_o(misses),
      .transfer_o(istack_transfer),
      .beat_i(beat),
      .spill_o(istack_spill),
      .shifts_in_o(shifts_in),
      .turns_o(turns)
  );

  logic line_fetched;
  chip::transfer_t icache_transfer;
  instruction_cache #(.SIZE(ICACHE_SIZE)) u_instruction_cache (
      .clk_i,
      .rst_ni,
      .look_i(look),
      .line_i(line),
      .present_o(present),
      .codes_o(codes),
      .uses_i(active),
      .fetched_o(line_fetched),
      .miss_i(misses),
      .transfer_o(icache_transfer),
      .beat_i(beat)
  );

  // ---- The way off the chip, and the sequencer.
  logic waits;
  chip::transfer_t transfer;
  memory_port u_memory_port (
      .clk_i,
      .rst_ni,
      .transfer_i(transfer),
      .word_i(effect.set2),
      .waits_o(waits),
      .beat_o(beat),
      .loaded_o(loaded),
      .refused_o(refused),
      .dstack_i(deep0),
      .istack_i(istack_spill),
      .victim_i(victim),
      .victim_line_i(victim_line),
      .free_o(port_free),
      .overdue_o(overdue),
      .memory_valid_o,
      .memory_writes_o,
      .memory_address_o,
      .memory_bytes_o,
      .memory_data_o,
      .memory_beat_i,
      .memory_data_i,
      .memory_error_i
  );

  logic halted;
  logic [3:0] stall;
  logic [4:0] trap;
  logic [7:0] opcode;
  sequencer u_sequencer (
      .clk_i,
      .rst_ni,
      .waits_i(waits),
      .mixes_i(mixes),
      .unlinks_i(unlinks),
      .draining_i(draining),
      .kills_i(kills),
      .owes_i(owes),
      .due_i(due),
      .empty_i(pending == 0 && level == 0),
      .opcode_i(window[7:0]),
      .counted_i(roll_count != 0),
      .active_o(active),
      .releases_o(releases),
      .settles_o(settles),
      .unanchors_o(unanchors),
      .executes_o(executes),
      .effect_i(effect),
      .window_ready_i(window_ready),
      .operands_ready_i(operands_ready),
      .granted_i(granted),
      .hit_i(hit),
      .dangling_i(dangling),
      .passes_i(passes),
      .go_o(go),
      .arrived_o(arrived),
      .fills_window_o(fills_window),
      .prepares_o(prepares),
      .adjusts_o(adjusts),
      .top_i(top[255:0]),
      .normal_o(normal),
      .reach_o(reach),
      .asks_o(asks),
      .request_o(request),
      .stale_i(stale),
      .full_i(full),
      .level_i(level),
      .rests_i(allocator_rests && tags_rest),
      .slots_i(decoded_slots),
      .calls_i(decoded_calls),
      .callee_i(decoded_callee),
      .leaves_o(leaves),
      .slots_o(slots),
      .calls_o(calls),
      .callee_o(callee),
      .leaving_i(leaving),
      .left_i(left),
      .leaving_stall_i(leaving_stall),
      .leaving_trap_i(leaving_trap),
      .arguments_wanted_i(arguments_wanted),
      .arguments_i(arguments),
      .completes_o(completes),
      .dstack_trap_i(dstack_trap),
      .need_i(need),
      .depth_i(depth),
      .dstack_transfer_i(dstack_transfer),
      .istack_transfer_i(istack_transfer),
      .icache_transfer_i(icache_transfer),
      .dcache_transfer_i(dcache_transfer),
      .transfer_o(transfer),
      .beat_i(beat),
      .dstack_limit_o(dstack_limit),
      .istack_limit_o(istack_limit),
      .halted_o(halted),
      .trap_o(trap),
      .stall_o(stall),
      .opcode_o(opcode)
  );

  logic [16:0] events_q;
  always_ff @(posedge clk_i) begin
    events_q <= {
      go ? effect.events : 6'd0,
      count_update,
      locator_passed,
      allocator_timed || chain_timed,
      go && claimed,
      allocator_done,
      anchor_made,
      anchor_refused,
      line_fetched,
      istack_acts && shifts_in,
      istack_acts && turns,
      fresh_line
    };
  end
  assign status_o = {halted, trap, stall, opcode, events_q};

  logic unused;
  assign unused = ^{description, body};
endmodule
