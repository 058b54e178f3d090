// The copier (sim/units/copier.h): copies a vector's tree, and counts the pointers in its leaves.
// The new cells that are still to be visited are linked through their own counts.
module copier (
    input logic clk_i,
    input logic rst_ni,

    input  logic          selected_i,
    input  logic          go_i,
    input  chip::word_t   original_i,
    input  chip::busses_t busses_i,
    output chip::effect_t effect_o,    // `done` when the copy is whole
    output chip::number_t copy_o
);
  typedef enum logic [1:0] {
    STEP_READ,
    STEP_TAKE,
    STEP_VISIT,
    STEP_CHILDREN
  } step_e;

  step_e step_q, step_d;
  logic [191:0] source_q, latch_q;  // the cell being copied, and the new one being visited
  logic [3:0] source_kind_q;
  logic has_parts_q;
  logic [5:0] children_q;  // those of the latch that are still to be copied or counted
  chip::number_t current_q, pending_q, copy_q;

  logic granted, has_children;
  logic [191:0] body;
  logic [31:0] count;
  assign granted = busses_i.granted;
  assign body = busses_i.contents.body;
  assign count = busses_i.contents.count;
  assign has_children = chip::children(source_kind_q, source_q) != 0;
  assign copy_o = current_q == 0 ? busses_i.number : copy_q;

  logic [5:0] child;
  chip::word_t pointer;
  assign child = children_q & -children_q;
  always_comb begin
    pointer = '0;
    for (int part = 0; part < 6; part++) begin
      if (child[part]) begin
        pointer = has_parts_q ? chip::pointer_to(chip::TYPE_PART, latch_q[32*part+:26]) :
            latch_q[64*(part/2)+:64];
      end
    end
  end

  always_comb begin
    effect_o = '0;
    step_d   = step_q;
    if (selected_i) begin
      effect_o.stall = tables::STALL_HEAP;
      case (step_q)
        STEP_READ: begin
          effect_o.reach = chip::follow(original_i);
          step_d = STEP_TAKE;
        end
        STEP_TAKE: begin
          effect_o.reach = chip::take(source_kind_q);
          {effect_o.write, effect_o.body, effect_o.link} = {granted, source_q, pending_q};
          if (granted && has_children) effect_o.header = chip::HEADER_HIDE;
          effect_o.events.allocation = granted && current_q == 0;
          effect_o.done = granted && current_q == 0 && !has_children;
          step_d = current_q == 0 ? STEP_VISIT : STEP_CHILDREN;
        end
        STEP_VISIT: begin
          effect_o.reach = chip::access(pending_q);
          step_d = STEP_CHILDREN;
        end
        default:
        if (children_q == 0) begin
          effect_o.reach = chip::access(current_q);
          {effect_o.write, effect_o.body} = {granted, latch_q};
          if (granted) effect_o.header = chip::HEADER_SHOW;
          effect_o.done = granted && pending_q == 0;
          step_d = STEP_VISIT;
        end else if (has_parts_q) begin
          effect_o.reach = chip::follow(pointer);
          step_d = STEP_TAKE;
        end else effect_o.reach = chip::increment(pointer);
      endcase
      if (effect_o.done) step_d = STEP_READ;
    end
  end

  always_ff @(posedge clk_i) begin
    if (selected_i && go_i && granted) begin
      step_q <= step_d;
      if (step_d == STEP_TAKE) {source_kind_q, source_q} <= {busses_i.contents.kind, body};
      else if (step_q == STEP_VISIT) begin
        {latch_q, current_q, pending_q} <= {body, busses_i.number, count[25:0]};
        children_q <= chip::children(busses_i.contents.kind, body);
        has_parts_q <= busses_i.contents.kind == chip::CELL_ROOT ||
            busses_i.contents.kind == chip::CELL_BRANCH;
      end else children_q <= children_q & ~child;
      if (step_q == STEP_TAKE) begin
        copy_q <= copy_o;
        if (has_children) pending_q <= busses_i.number;
        for (int part = 0; part < 6; part++) begin
          if (child[part]) latch_q[32*part+:26] <= busses_i.number;
        end
      end
      if (effect_o.done) current_q <= '0;
    end
    if (!rst_ni) begin
      step_q <= STEP_READ;
      {current_q, pending_q} <= '0;
    end
  end

  logic unused;
  assign unused = ^{busses_i, count};
endmodule
