// The pointer-tag unit (sim/units/tag_unit.h): the stack of anchors, the checks on a pointer that
// is followed, the words that are owed an increment, and the release of an anchor.
module tag_unit #(
    parameter int LEVELS = 64,
    parameter int PER_SCOPE = 4
) (
    input logic clk_i,
    input logic rst_ni,

    input  chip::reach_t reach_i,
    output logic         stale_o,
    input  chip::reach_t request_i,
    input  chip::cell_t  contents_i,
    output logic         dangling_o,

    input  logic [23:0]  scope_i,       // the instruction's operand
    input  chip::depth_t pending_i,
    output logic         may_anchor_o,
    output logic [15:0]  level_o,
    output logic         due_o,
    input  logic         lands_i,
    input  chip::depth_t landing_i,
    output logic         made_o,
    output logic         refused_o,

    input  logic          go_i,
    input  chip::effect_t effect_i,
    input  chip::busses_t busses_i,
    input  logic          settles_i,    // it is selected for the words that are owed,
    input  logic          unanchors_i,  // or for the anchor that is due
    output chip::effect_t effect_o,
    output logic          owes_o,
    output logic          rests_o,      // if this clock's effect takes place, nothing will be owed
    input  chip::depth_t  depth_i,
    output chip::place_t  place_o,
    input  chip::word_t   deep_i
);
  localparam int SIBLINGS = $clog2(PER_SCOPE + 1);
  localparam int BITS = 29 + 25 + 25 + SIBLINGS;

  typedef enum logic [1:0] {
    STEP_BEGIN,
    STEP_RESULTS,
    STEP_RESULT_READ,
    STEP_RESULT_NORMAL
  } step_e;

  logic [LEVELS*BITS-1:0] anchors_q;  // the top one lowest
  logic [15:0] level_q;
  logic [1:0] owed_q, owed_d;
  step_e step_q, step_d;
  chip::depth_t scan_q, scan;
  logic counted_q;

  logic [28:0] escrow;
  chip::depth_t floor, mark;
  logic [SIBLINGS-1:0] siblings;
  assign {escrow, floor, siblings, mark} = anchors_q[BITS-1:0];
  assign level_o = level_q;
  assign due_o = level_q != 0 && pending_i <= mark;

  assign stale_o = (reach_i.how == chip::REACH_FOLLOW || reach_i.how == chip::REACH_INCREMENT) &&
      reach_i.level > level_q;

  logic fits;
  always_comb begin
    case (contents_i.kind)
      chip::CELL_CONS, chip::CELL_FOREVER: fits = request_i.sort == 3'd0;
      chip::CELL_SHORT_0, chip::CELL_SHORT_1, chip::CELL_SHORT_2, chip::CELL_SHORT_3,
      chip::CELL_ROOT:
      fits = request_i.sort >= 3'd1 && request_i.sort <= 3'd5;
      chip::CELL_TABLE: fits = request_i.sort == 3'd6;
      chip::CELL_BRANCH, chip::CELL_LEAF, chip::CELL_LOCATOR, chip::CELL_ENTRY:
      fits = request_i.sort == 3'd7;
      default: fits = 1'b0;
    endcase
  end
  assign dangling_o = (contents_i.dead || !fits) && (request_i.how == chip::REACH_FOLLOW ||
      request_i.how == chip::REACH_INCREMENT || request_i.how == chip::REACH_RELEASE);

  // The anchor that the instruction's scope would have.
  logic [7:0] scope_reach;
  logic joins, wanted;
  chip::depth_t new_mark, new_floor;
  logic [SIBLINGS-1:0] new_siblings;
  logic [29:0] new_escrow;
  assign scope_reach = scope_i[23:16];
  assign new_mark = pending_i + ~{9'd0, scope_i[15:0]};
  assign new_floor = depth_i > {17'd0, scope_reach} ? depth_i - {17'd0, scope_reach} : '0;
  assign joins = level_q != 0 && pending_i + ~mark == {9'd0, scope_i[15:0]};
  assign new_siblings = (joins ? siblings : '0) + 1'b1;
  assign new_escrow = chip::killed(busses_i.top0);
  assign may_anchor_o = scope_reach != 8'hff && level_q != LEVELS[15:0] &&
      !(joins && siblings == PER_SCOPE[SIBLINGS-1:0]);
  assign wanted = go_i && effect_i.anchor && scope_reach != 8'hff;
  assign made_o = wanted && may_anchor_o;
  assign refused_o = wanted && !may_anchor_o;

  // The result that the release has come to.
  chip::depth_t place;
  chip::word_t result;
  logic escapes, advances;
  assign scan = step_q == STEP_BEGIN ? floor : scan_q;
  assign place = depth_i + ~scan;
  assign place_o = place[10:0];
  assign result = step_q == STEP_RESULT_READ ? busses_i.loaded : deep_i;
  assign escapes = chip::is_anchored(result) && chip::level_of(result) >= level_q;

  always_comb begin
    effect_o = '0;
    step_d = step_q;
    advances = 1'b0;
    if (settles_i) begin
      effect_o.stall = tables::STALL_HEAP;
      effect_o.normalizes = {2'd0, owed_q};
    end else if (unanchors_i) begin
      effect_o.stall = tables::STALL_ANCHOR;
      effect_o.address = chip::map_dstack(scan);
      if (step_q == STEP_BEGIN) step_d = STEP_RESULTS;
      if (scan >= depth_i) begin
        effect_o.done = 1'b1;
        effect_o.kill0 = {1'b1, escrow};
        step_d = STEP_BEGIN;
      end else if (step_q == STEP_RESULT_NORMAL) begin
        effect_o.writes = 1'b1;
        effect_o.set2 = counted_q ? chip::unanchored(busses_i.loaded) : busses_i.loaded;
        advances = 1'b1;
        step_d = STEP_RESULTS;
      end else if (step_q != STEP_RESULT_READ && place >= {14'd0, busses_i.on_chip}) begin
        effect_o.reads = 1'b1;
        step_d = STEP_RESULT_READ;
      end else if (escapes && !busses_i.granted) begin
        effect_o.reach = chip::increment(result);
        effect_o.stall = tables::STALL_HEAP;
      end else if (step_q == STEP_RESULT_READ) step_d = STEP_RESULT_NORMAL;
      else begin
        effect_o.pokes = {1'b0, busses_i.granted};
        effect_o.set0 = chip::unanchored(deep_i);
        advances = 1'b1;
      end
    end
  end

  always_comb begin
    owed_d = owed_q | effect_i.owed;
    if (settles_i && busses_i.granted) owed_d = {1'b0, owed_q == 2'b11};
  end
  assign owes_o  = owed_q != 0;
  assign rests_o = owed_d == 0;

  always_ff @(posedge clk_i) begin
    if (go_i) owed_q <= owed_d;
    if (go_i && unanchors_i) begin
      step_q <= step_d;
      scan_q <= scan + {24'd0, advances};
      counted_q <= busses_i.granted;
    end
    if (made_o) begin
      anchors_q <=
          (LEVELS * BITS)'({anchors_q, new_escrow[28:0], new_floor, new_siblings, new_mark});
      level_q   <= level_q + 16'd1;
    end else if (go_i && unanchors_i && effect_o.done) begin
      anchors_q <= anchors_q >> BITS;
      level_q   <= level_q - 16'd1;
    end else if (lands_i && landing_i < mark) anchors_q[24:0] <= landing_i;
    if (!rst_ni) begin
      level_q <= '0;
      owed_q  <= '0;
      step_q  <= STEP_BEGIN;
    end
  end

  logic unused;
  assign unused = ^{effect_i, busses_i, reach_i, request_i, contents_i, new_escrow};
endmodule
