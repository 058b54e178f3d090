// The allocator (sim/units/allocator.h): the free list, the garbage stack and the frontier; the
// queue of a reused cell's children; and every change to a cell's count.
module allocator (
    input logic clk_i,
    input logic rst_ni,

    input  chip::beat_t    beat_i,
    output chip::number_t  cell_limit_o,
    output chip::number_t  first_cell_o,  // of the heap
    output chip::number_t  heap_cells_o,

    // The clock in which a cell is asked for.
    input  chip::reach_t  reach_i,
    input  logic          asks_i,
    output chip::number_t number_o,
    output logic          fresh_o,
    output logic          full_o,

    // The clock in which it is there.
    input  logic          granted_i,
    input  logic          arrived_i,   // and it is no miss
    input  chip::reach_t  request_i,
    input  chip::number_t number_i,
    input  chip::cell_t   contents_i,
    output logic          passes_o,    // a take has met a locator, and must be asked for again
    output logic          detaches_o,  // which is dead, and must leave its chain
    output logic          claimed_o,
    output logic          write_o,
    output chip::cell_t   contents_o,

    // Releases.
    input  logic          go_i,
    input  chip::effect_t effect_i,
    input  logic          selected_i,
    output chip::effect_t effect_o,
    output logic          draining_o,  // there are children in the queue
    output logic          owes_o,      // there are pointers that have been killed
    output logic          rests_o,     // if this clock's effect takes place, there will be neither

    output logic count_update_o,
    output logic locator_passed_o,
    output logic timed_o,
    output logic done_o
);
  chip::number_t free_list_q, garbage_stack_q, frontier_q;
  chip::number_t far_lowest_q;  // the lowest cell beyond the frontier that a locator has had, or 0
  logic [5:0] queued_q, queued_d;
  logic [6*29-1:0] queue_q;  // sorts and numbers
  logic [29:0] kill0_q, kill1_q, kill0_d, kill1_d;

  // What a take comes to.
  logic listed;
  chip::number_t first;
  assign listed = free_list_q != 0 || garbage_stack_q != 0;
  assign first = free_list_q != 0 ? free_list_q : listed ? garbage_stack_q : frontier_q;
  assign number_o = reach_i.how == chip::REACH_TAKE ? first : reach_i.number;
  assign full_o = reach_i.how == chip::REACH_TAKE && !listed && frontier_q == cell_limit_o;
  assign fresh_o = reach_i.how == chip::REACH_TAKE && !listed && !frontier_q[0] &&
      (far_lowest_q == 0 || {frontier_q[25:1], 1'b1} < far_lowest_q);

  // The next pointer to release: the last child, or else the latest kill.
  logic [5:0] last_queued;
  logic [28:0] released;
  assign draining_o = queued_q != 0;
  assign owes_o = kill0_q[29] || kill1_q[29];
  always_comb begin
    last_queued = 6'd0;
    released = kill1_q[29] ? kill1_q[28:0] : kill0_q[28:0];
    for (int part = 0; part < 6; part++) begin
      if (queued_q[part]) begin
        last_queued = 6'd1 << part;
        released = queue_q[29*part+:29];
      end
    end
    effect_o = '0;
    if (selected_i) begin
      effect_o.stall = tables::STALL_HEAP;
      effect_o.reach = {chip::REACH_RELEASE, 20'd0, released};
    end
  end

  logic [191:0] body;
  logic [31:0] count;
  logic takes, claims, releases, unused_cell, attached, moved_in, far, decrements, buries, clears;
  assign body = contents_i.body;
  assign count = contents_i.count;
  assign takes = granted_i && request_i.how == chip::REACH_TAKE;
  assign claims = granted_i && request_i.how == chip::REACH_CLAIM;
  assign releases = granted_i && request_i.how == chip::REACH_RELEASE;
  assign unused_cell = {contents_i.listed, contents_i.dead, contents_i.kind} == 0;
  assign attached = contents_i.kind == chip::CELL_LOCATOR && body[chip::LOCATOR_OWNER+:32] != 0;
  assign moved_in = takes && (listed ? contents_i.listed : !unused_cell);
  assign detaches_o = takes && listed && !contents_i.listed && attached;
  assign far = takes && listed && number_i >= frontier_q;
  assign passes_o = moved_in || detaches_o || far;
  assign claimed_o = claims && (unused_cell || (contents_i.dead && !attached) ||
      {contents_i.listed, contents_i.dead, contents_i.kind} == {2'b00, chip::CELL_FREE});
  assign buries = releases && (request_i.sort == 3'd7 || count[31:1] == 0);
  assign decrements = (releases && !buries) || effect_i.header == chip::HEADER_DECREMENT;
  assign clears = (takes && !moved_in && !detaches_o) || claimed_o;

  // The cell as it is written back.
  logic changes;
  always_comb begin
    contents_o = contents_i;
    changes = 1'b1;
    if (takes || claims) contents_o.body = '0;
    if (effect_i.write) contents_o.body = effect_i.body;
    if (passes_o) contents_o.body = body;
    if (moved_in) begin
      contents_o.count = 32'd1;
      contents_o.listed = 1'b0;
      changes = listed;
    end else if (detaches_o) contents_o.body = {32'd0, body[159:0]};
    else if (far) begin
      contents_o = '0;
      contents_o.chain = contents_i.chain;
    end else if (clears) begin
      contents_o.kind   = request_i.kind;
      contents_o.listed = claims && !unused_cell;  // it keeps its place in its list
      contents_o.dead   = effect_i.header == chip::HEADER_HIDE;
      if (!contents_o.listed) contents_o.count = contents_o.dead ? {6'd0, effect_i.link} : 32'd1;
    end else if (buries) begin
      if (!contents_i.listed) contents_o.count = {6'd0, garbage_stack_q};
      contents_o.listed = 1'b0;
      contents_o.dead   = 1'b1;
    end else if (decrements) contents_o.count = count - 32'd1;
    else if (request_i.how == chip::REACH_INCREMENT) contents_o.count = count + 32'd1;
    else begin
      case (effect_i.header)
        chip::HEADER_RECYCLE: begin
          contents_o.kind  = chip::CELL_FREE;
          contents_o.count = {6'd0, free_list_q};
        end
        chip::HEADER_SHOW: begin
          contents_o.dead  = 1'b0;
          contents_o.count = 32'd1;
        end
        chip::HEADER_CHAIN: contents_o.chain = effect_i.link;
        default: changes = effect_i.write;
      endcase
    end
  end

  logic acts;
  assign acts = passes_o ? arrived_i : granted_i && go_i;
  assign write_o = acts && changes;

  always_comb begin
    {queued_d, kill0_d, kill1_d} = {queued_q, kill0_q, kill1_q};
    if (clears) queued_d = chip::children(contents_i.kind, body);
    if (releases) begin
      if (draining_o) queued_d = queued_q & ~last_queued;
      else if (kill1_q[29]) kill1_d[29] = 1'b0;
      else kill0_d[29] = 1'b0;
    end
    if (!kill0_q[29]) kill0_d = effect_i.kill0;
    if (!kill1_q[29]) kill1_d = effect_i.kill1;
  end
  assign rests_o = queued_d == 0 && !kill0_d[29] && !kill1_d[29];

  logic has_parts;
  chip::word_t booted;
  assign has_parts = contents_i.kind == chip::CELL_ROOT || contents_i.kind == chip::CELL_BRANCH ||
      contents_i.kind == chip::CELL_LOCATOR;
  assign booted = beat_i.data;

  always_ff @(posedge clk_i) begin
    if (go_i) {kill0_q, kill1_q} <= {kill0_d, kill1_d};
    if (!draining_o) begin
      for (int word = 0; word < 3; word++) begin
        queue_q[58*word+:58] <= {
          has_parts ? 3'd7 : body[64*word+3+:3], body[64*word+32+:26], 3'd7, body[64*word+:26]
        };
      end
    end
    if (acts) begin
      queued_q <= queued_d;
      if (takes && !listed) frontier_q <= frontier_q + 26'd1;
      if (takes && listed && !detaches_o) begin
        if (free_list_q != 0) free_list_q <= count[25:0];
        else garbage_stack_q <= count[25:0];
      end
      if (buries && !contents_i.listed) garbage_stack_q <= number_i;
      if (effect_i.header == chip::HEADER_RECYCLE) free_list_q <= number_i;
      if (claims && unused_cell && (far_lowest_q == 0 || number_i < far_lowest_q)) begin
        far_lowest_q <= number_i;
      end
    end
    if (beat_i.party == chip::PARTY_BOOT && beat_i.moves) begin
      if (beat_i.index == 0) {first_cell_o, frontier_q} <= {2{booted[57:32]}};
      if (beat_i.index == 1) heap_cells_o <= booted[25:0];
      cell_limit_o <= first_cell_o + heap_cells_o;
    end
    if (!rst_ni) begin
      {free_list_q, garbage_stack_q, far_lowest_q, queued_q} <= '0;
      {kill0_q[29], kill1_q[29]} <= '0;
    end
  end

  assign count_update_o = acts && (decrements || request_i.how == chip::REACH_INCREMENT);
  assign locator_passed_o = acts && moved_in;
  assign timed_o = takes || releases ||
      (asks_i && (reach_i.how == chip::REACH_TAKE || reach_i.how == chip::REACH_RELEASE));
  assign done_o = acts && (clears || releases) && queued_d == 0;

  logic unused;
  assign unused = ^{effect_i, reach_i, request_i, beat_i, booted};
endmodule
