// The vector unit's way down a tree of cells (sim/units/vector_unit.c). A level is one of twelve
// wires, the lowest for a leaf, and which part to take is found by comparing with a table of spans.
module vector_walk (
    input logic clk_i,

    // Where the walk stands. In the clock that `opens` a vector, that is at its root.
    input  logic          opens_i,
    input  chip::number_t root_i,
    input  logic          short_i,
    input  logic [27:0]   length_i,   // these three are for that clock only
    input  logic [27:0]   index_i,
    output chip::number_t node_o,
    output logic          at_leaf_o,
    output logic          above_leaf_o,
    output logic [1:0]    slot_o,     // of the element, at a leaf
    output logic [3:0]    kind_o,     // that the node must have

    // The granted cell, if it is above the leaves.
    input  logic          granted_i,
    input  logic [191:0]  body_i,
    output logic [5:0]    part_o,     // one wire for each
    output chip::number_t child_o,

    input logic          go_i,
    input logic          descends_i,
    input chip::number_t grown_i,        // the child to go to if there is none yet
    input logic          stays_i,        // at the leaf, for this slot:
    input logic [1:0]    next_slot_i,
    input logic          restarts_i,     // from the root, for this element:
    input logic [27:0]   next_index_i
);
  localparam int LEVELS = 12;

  // The elements under each part of a cell at a level above the leaves.
  function automatic logic [31:0] span(input int level);
    span = 3 * 6 ** (level - 1);
  endfunction

  chip::number_t node_q;
  logic [LEVELS-1:0] root_level_q, level_q, level, exceeds;
  logic [27:0] offset_q, offset;  // of the element, among those under the node,
  logic [27:0] passed_q, passed;  // once this is subtracted: the address's clock has time for that
  logic [1:0] short_length_q;

  always_comb begin
    {level, offset, exceeds} = {level_q, offset_q, 12'd0};
    if (opens_i) begin
      exceeds[0] = !short_i;
      for (int below = 1; below < LEVELS - 1; below++)
        exceeds[below] = {4'd0, length_i} > 5 * span(below);
      level  = {exceeds[LEVELS-2:0], 1'b1} & ~exceeds;
      offset = index_i;
    end
  end

  logic [6:0] reached;
  always_comb begin
    {part_o, passed, reached, child_o} = '0;
    if (granted_i) begin
      for (int height = 1; height < LEVELS; height++) begin
        for (int part = 0; part < 6; part++) reached[part] = {4'd0, offset} >= part * span(height);
        for (int part = 0; part < 6; part++) begin
          part_o[part] |= level[height] && reached[part] && !reached[part+1];
          passed |= level[height] && reached[part] && !reached[part+1] ? 28'(part * span(height)) :
              28'd0;
        end
      end
      for (int part = 0; part < 6; part++) child_o |= part_o[part] ? body_i[32*part+:26] : 26'd0;
    end
  end

  assign node_o = node_q;
  assign at_leaf_o = level[0];
  assign above_leaf_o = level[1];
  assign slot_o = offset[1:0];
  always_comb begin
    if (level_q != root_level_q) kind_o = level_q[0] ? chip::CELL_LEAF : chip::CELL_BRANCH;
    else kind_o = level_q[0] ? {2'b01, short_length_q} : chip::CELL_ROOT;
  end

  always_ff @(posedge clk_i) begin
    if (go_i) begin
      {level_q, offset_q, passed_q} <= {level, opens_i ? index_i : offset_q - passed_q, 28'd0};
      if (opens_i) {node_q, root_level_q, short_length_q} <= {root_i, level, length_i[1:0]};
      if (descends_i) {node_q, level_q, passed_q} <= {child_o | grown_i, level >> 1, passed};
      if (stays_i) offset_q <= {26'd0, next_slot_i};
      if (restarts_i) {node_q, level_q, offset_q} <= {root_i, root_level_q, next_index_i};
    end
  end

  logic unused;
  assign unused = ^body_i;
endmodule
