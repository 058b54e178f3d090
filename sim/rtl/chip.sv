// What all the modules share: words and cells (isa/word.h, isa/cell.h), the memory map
// (sim/memory_map.h), and the bundles of wires between the sequencer and the units.
//
// Each clock belongs to one unit, the `selected` one. It sees the `busses`, and answers with an
// `effect`: what is to happen at the clock's end. The others answer with zeros. The sequencer
// raises `go_i` if the effect takes place, and the unit changes its own registers only then. Since
// `go_i` comes late in the clock, nothing but the enable of those registers may depend on it.
//
// To reach a cell, a unit sets `reach` in its effect. The next time that it has a clock, however
// long a miss has taken, `granted` is set and the cell is in `contents`. It cannot ask for another
// in that same clock, so `reach` is then ignored. A take can also come back without `granted`; the
// unit then asks again.
package chip;

  typedef logic [63:0] word_t;
  typedef logic [25:0] number_t;  // of a cell
  typedef logic [24:0] depth_t;  // of either stack
  typedef logic [23:0] address_t;  // of a code word
  typedef logic [10:0] place_t;  // on the data stack, from its top; or a count of words on chip

  typedef enum logic [4:0] {
    TYPE_INTEGER = 5'd0,
    TYPE_FLOAT = 5'd1,
    TYPE_CHARACTER = 5'd2,
    TYPE_SYMBOL = 5'd3,
    TYPE_ROUTINE = 5'd4,
    TYPE_UNBOUND = 5'd5,
    TYPE_CONS = 5'd8,
    TYPE_VECTOR = 5'd9,
    TYPE_STRING = 5'd10,
    TYPE_ARRAY = 5'd11,
    TYPE_BIGNUM = 5'd12,
    TYPE_CLOSURE = 5'd13,
    TYPE_TABLE = 5'd14,
    TYPE_PART = 5'd15
  } type_e;

  typedef enum logic [3:0] {
    CELL_UNUSED,
    CELL_FREE,
    CELL_CONS,
    CELL_FOREVER,
    CELL_SHORT_0,
    CELL_SHORT_1,
    CELL_SHORT_2,
    CELL_SHORT_3,
    CELL_ROOT,
    CELL_BRANCH,
    CELL_LEAF,
    CELL_TABLE,
    CELL_LOCATOR,
    CELL_ENTRY,
    CELL_GLOBALS
  } kind_e;

  // Where a table and a locator keep their parts: the lowest bit of each in the cell's body.
  localparam int TABLE_OLDEST = 64, TABLE_NEWEST = 96, TABLE_COUNT = 128, TABLE_IDENTITY = 160;
  localparam int LOCATOR_ENTRY = 0, LOCATOR_NEWER = 32, LOCATOR_OLDER = 64, LOCATOR_CHAIN = 96;
  localparam int LOCATOR_HASH = 128, LOCATOR_OWNER = 160;

  localparam logic [63:0] NIL = {32'd0, 32'h19};
  localparam logic [63:0] T = {32'd1, 32'h19};
  localparam logic [63:0] FUNARG = {32'd2, 32'h19};
  localparam logic [63:0] UNBOUND = {32'd0, 32'h29};

  localparam logic [63:0] MAP_BOOT = 64'h0400_0000;
  localparam logic [63:0] MAP_ASSISTS = 64'h0400_0400;
  localparam logic [63:0] MAP_DSTACK = 64'h0800_0000;
  localparam logic [63:0] MAP_ISTACK = 64'h4000_0000;
  localparam logic [63:0] MAP_CELLS = 64'h8000_0000;

  typedef struct packed {
    logic [191:0] body;  // three words, or six parts, the first lowest
    number_t chain;
    logic listed;
    logic dead;
    logic [3:0] kind;
    logic [31:0] count;
  } cell_t;

  typedef enum logic [2:0] {
    REACH_NONE,
    REACH_CELL,  // the cell of that number, whatever it holds
    REACH_FOLLOW,  // the cell that a pointer names, trapping if it is stale or dangling
    REACH_INCREMENT,  // the same, and one is added to its count
    REACH_TAKE,  // a new cell of `kind`, with a count of 1
    REACH_CLAIM,  // the cell of that number, as a new locator if it is not busy
    REACH_RELEASE  // the allocator's own: decrements the cell, or buries it
  } reach_e;

  typedef struct packed {
    logic [2:0] how;  // a reach_e
    logic [3:0] kind;
    logic [15:0] level;
    logic [2:0] sort;  // the low bits of the pointer's type
    number_t number;
  } reach_t;

  // What a unit can do to the first word of the cell that it has been granted.
  typedef enum logic [2:0] {
    HEADER_SAME,
    HEADER_DECREMENT,  // the count is above 1
    HEADER_RECYCLE,  // it goes on the free list
    HEADER_HIDE,  // it looks dead, and its count is `link`
    HEADER_SHOW,  // it is alive again, with a count of 1
    HEADER_CHAIN  // its chain begins at `link`
  } header_e;

  // Whose words a transaction carries.
  typedef enum logic [2:0] {
    PARTY_WORD,  // the selected unit's: it gives the word, or finds it in `loaded`
    PARTY_BOOT,
    PARTY_DSTACK,
    PARTY_ISTACK,
    PARTY_ICACHE,
    PARTY_DCACHE,
    PARTY_BUFFER
  } party_e;

  // A transaction that is asked for in this clock. The machine then waits until it is over.
  typedef struct packed {
    logic start;
    logic writes;
    logic evicts;  // the data cache's old line goes to the write buffer
    logic [2:0] party;
    logic [6:0] bytes;  // with none, there is only the eviction
    logic [63:0] address;
  } transfer_t;

  // The transaction on the pins: the eight bytes at `index` are next, and go now if `moves` is set.
  typedef struct packed {
    logic moves;
    logic writes;
    logic [2:0] party;
    logic [2:0] index;
    word_t data;  // of a read
  } beat_t;

  typedef struct packed {
    logic [7:0] opcode;
    word_t operand;  // with the two words behind it, which may be its extensions
    word_t top0;  // the top of the data stack,
    word_t top1;  // and the words below it, as far as they are on chip
    word_t top2;
    word_t top3;
    depth_t depth;
    place_t on_chip;
    logic [2:0] room;  // words that can be pushed with no spill and no trap, up to 4
    depth_t pending;  // the instruction stack's depth
    number_t cell_limit;
    logic may_anchor;  // the instruction's scope can have an anchor,
    logic [15:0] next_level;  // which would have this level
    logic granted;
    logic claimed;  // a REACH_CLAIM found the cell not busy
    number_t number;  // of the cell that is granted
    cell_t contents;
    logic [31:0] mixed;  // the mixer's latest result
    word_t loaded;  // the latest word that a unit has read through the memory port,
    logic refused;  // unless there was no device at its address
  } busses_t;

  // Things that happen, for performance counters outside the chip (sim/counters.h).
  typedef struct packed {
    logic allocation;
    logic copy_on_write;
    logic table_access;
    logic table_probe;
    logic region_begins;
    logic region_ends;
  } events_t;

  typedef struct packed {
    // The unit's work is over, with no trap or assist; if not, the clock is charged to `stall`.
    logic done;
    logic [3:0] stall;
    logic [4:0] trap;  // stops the machine, once the rest of the effect has taken place
    word_t wanted;  // for the trap's report
    word_t found;
    logic assist;  // the firmware must take the instruction over

    logic moves;  // the next two take place; they may be known earlier than this
    logic [5:0] change;  // in the data stack's depth: from -16 to 16, in two's complement
    logic [2:0] sets;  // bit P: after that change, place P gets the word `setP`
    word_t set0;
    word_t set1;
    word_t set2;
    logic [1:0] pokes;  // bit P: the data stack's deep port P writes the word `setP`
    logic fill;  // one word is needed, and none is on chip
    logic spill;  // room for one word is needed, and there is none
    logic [3:0] normalizes;  // places that are anchored: the deepest is reached, and made normal

    reach_t reach;
    logic write;  // the granted cell gets this body; a new cell's is empty if not
    logic [191:0] body;
    logic [2:0] header;  // a header_e
    number_t link;
    logic detach;  // the granted cell is a locator that must leave its chain

    // Before the next instruction, the words at these places are made normal. Then the pointers
    // that have been killed are released, `kill1` first. See `killed`.
    logic [1:0] owed;
    logic [29:0] kill0;
    logic [29:0] kill1;
    logic anchor;  // puts `top0` in escrow if `may_anchor` is set, and is counted as refused if not

    logic calls;  // a closure has been spread, and this was its routine
    address_t callee;

    logic mixes_top;  // starts the mixer on the top two words,
    logic mixes_home;  // or on this hash and the granted table or locator
    logic [31:0] hash;

    logic reads;  // a word through the memory port,
    logic writes;  // or writes `set2`
    logic [63:0] address;

    events_t events;
  } effect_t;

  // The chip's status pins. They describe the clock that has just ended.
  typedef struct packed {
    logic halted;
    logic [4:0] trap;  // not TRAP_NONE once the machine has stopped at one
    logic [3:0] stall;  // STALL_NONE if the clock completed an instruction,
    logic [7:0] opcode;  // which was this one
    events_t events;
    logic count_update;
    logic locator_passed;
    logic allocator_clock;  // the clock was part of an allocation or a release,
    logic allocator_claim;  // or it and the one before were,
    logic allocator_done;  // and it was the last of them
    logic anchor_made;
    logic anchor_refused;
    logic line_fetched;
    logic shifted_in;
    logic ring_turn;
    logic fresh_line;
  } status_t;

  // Each of these looks at only a part of its word.
  /* verilator lint_off UNUSEDSIGNAL */

  function automatic logic is_integer(input logic [63:0] word);
    is_integer = !word[0];
  endfunction

  function automatic logic is_pointer(input logic [63:0] word);
    is_pointer = word[1:0] == 2'b11;
  endfunction

  function automatic logic is_normal(input logic [63:0] word);
    is_normal = word[2:0] == 3'b011;
  endfunction

  function automatic logic is_anchored(input logic [63:0] word);
    is_anchored = word[2:0] == 3'b111;
  endfunction

  // `which` is any type but TYPE_INTEGER.
  function automatic logic is(input logic [63:0] word, input logic [4:0] which);
    is = word[0] && word[7:3] == which;
  endfunction

  function automatic logic [4:0] type_of(input logic [63:0] word);
    type_of = word[0] ? word[7:3] : 5'd0;
  endfunction

  function automatic logic [15:0] level_of(input logic [63:0] word);
    level_of = word[31:16];
  endfunction

  function automatic logic [25:0] number_of(input logic [63:0] pointer);
    number_of = pointer[57:32];
  endfunction

  function automatic logic [63:0] unanchored(input logic [63:0] pointer);
    unanchored = {pointer[63:32], 16'd0, pointer[15:3], 1'b0, pointer[1:0]};
  endfunction

  // What `eq` compares and `hash` mixes.
  function automatic logic [63:0] identity(input logic [63:0] word);
    identity = is_pointer(word) ? unanchored(word) : word;
  endfunction

  // For `kill0` and `kill1`: whether the word is to be released, its sort and its cell.
  function automatic logic [29:0] killed(input logic [63:0] word);
    killed = {is_normal(word), word[5:3], word[57:32]};
  endfunction

  // These five make a reach_t.
  function automatic logic [51:0] follow(input logic [63:0] pointer);
    follow = {chip::REACH_FOLLOW, 4'd0, pointer[31:16], pointer[5:3], pointer[57:32]};
  endfunction

  function automatic logic [51:0] increment(input logic [63:0] pointer);
    increment = {chip::REACH_INCREMENT, 4'd0, pointer[31:16], pointer[5:3], pointer[57:32]};
  endfunction

  function automatic logic [51:0] access(input logic [25:0] number);
    access = {chip::REACH_CELL, 23'd0, number};
  endfunction

  function automatic logic [51:0] claim(input logic [25:0] number);
    claim = {chip::REACH_CLAIM, chip::CELL_LOCATOR, 19'd0, number};
  endfunction

  function automatic logic [51:0] take(input logic [3:0] kind);
    take = {chip::REACH_TAKE, kind, 45'd0};
  endfunction

  // Bit P: part P of a cell is the number of a cell that it owns. A word's is its upper half.
  function automatic logic [5:0] children(input logic [3:0] kind, input logic [191:0] body);
    logic [5:0] words, parts;
    words = {is_pointer(body[191:128]), 1'b0, is_pointer(body[127:64]), 1'b0,
             is_pointer(body[63:0]), 1'b0};
    for (int part = 0; part < 6; part++) parts[part] = body[32*part+:26] != 26'd0;
    case (kind)
      chip::CELL_FOREVER, chip::CELL_SHORT_1: children = words & 6'b000010;
      chip::CELL_CONS, chip::CELL_SHORT_2, chip::CELL_ENTRY: children = words & 6'b001010;
      chip::CELL_SHORT_3, chip::CELL_LEAF, chip::CELL_GLOBALS: children = words;
      chip::CELL_ROOT: children = parts & 6'b011111;
      chip::CELL_BRANCH: children = parts;
      chip::CELL_TABLE: children = words & 6'b000010 | parts & 6'b000100;
      chip::CELL_LOCATOR: children = parts & 6'b000011;
      default: children = 6'd0;
    endcase
  endfunction

  // The places from which `permute` and its wide form take their words, four bits to each.
  function automatic logic [63:0] sources_of(input logic wide, input logic [63:0] operand);
    sources_of = {32'hfedcba98, 32'd0};
    for (int place = 0; place < 8; place++) sources_of[4*place+:3] = operand[3*place+:3];
    if (wide) sources_of = operand;
  endfunction

  function automatic logic [4:0] reach_of(input logic [63:0] sources);
    reach_of = 5'd1;
    for (int place = 1; place < 16; place++) begin
      if (sources[4*place+:4] != place[3:0]) reach_of = place[4:0] + 5'd1;
    end
  endfunction

  // Whether what is read through `parent` inherits its level.
  function automatic logic inherits(input logic [63:0] parent);
    inherits = parent[2:0] == 3'b111 && parent[7:3] != chip::TYPE_ARRAY;
  endfunction

  /* verilator lint_on UNUSEDSIGNAL */

  // A word read from a cell, as seen under the anchor at `level`. Only pointers change.
  function automatic logic [63:0] anchored(input logic [63:0] word, input logic [15:0] level);
    anchored = is_pointer(word) ? word | {32'd0, level, 16'd4} : word;
  endfunction

  // A copy of `child`, which stays in the object at `parent`. Unless it inherits a level, a pointer
  // is `owed`.
  function automatic logic [63:0] handed_out(input logic [63:0] child, input logic [63:0] parent);
    handed_out = anchored(child, inherits(parent) ? level_of(parent) : 16'd0);
  endfunction

  function automatic logic is_owed(input logic [63:0] child, input logic [63:0] parent);
    is_owed = is_pointer(child) && !inherits(parent);
  endfunction

  function automatic logic [63:0] immediate(input logic [4:0] which, input logic [31:0] payload);
    immediate = {payload, 24'd0, which, 3'b001};
  endfunction

  function automatic logic [63:0] pointer_to(input logic [4:0] which, input logic [25:0] number);
    pointer_to = {6'd0, number, 24'd0, which, 3'b011};
  endfunction

  function automatic logic [63:0] from_natural(input logic [31:0] value);
    from_natural = {31'd0, value, 1'b0};
  endfunction

  function automatic logic [63:0] from_truth(input logic truth);
    from_truth = truth ? chip::T : chip::NIL;
  endfunction

  // Whether `as-TYPE` turns a value into a mutable array, or back: the vector unit's work.
  function automatic logic converts(input logic [4:0] from, input logic [4:0] to);
    converts = from >= chip::TYPE_VECTOR && from <= chip::TYPE_BIGNUM && to >= chip::TYPE_VECTOR &&
        to <= chip::TYPE_BIGNUM && (from == chip::TYPE_ARRAY) != (to == chip::TYPE_ARRAY);
  endfunction

  // A depth plus a small amount, in two's complement, that comes late: it only has to pick the
  // depth's upper bits from three that are ready.
  function automatic logic [24:0] stepped(input logic [24:0] depth, input logic [5:0] amount);
    logic [5:0] low;
    low = {1'b0, depth[4:0]} + {1'b0, amount[4:0]};
    stepped = {
      low[5] == amount[5] ? depth[24:5] : low[5] ? depth[24:5] + 20'd1 : depth[24:5] - 20'd1,
      low[4:0]
    };
  endfunction

  function automatic logic [63:0] map_dstack(input logic [24:0] index);
    map_dstack = chip::MAP_DSTACK | {36'd0, index, 3'd0};
  endfunction

endpackage
